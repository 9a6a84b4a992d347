"""First fit for the sum rate: by falling weighted rate alone, keep a link if the sum rises."""

from collections.abc import Callable

import numpy as np

from sinrlab.model.arrays import Ints, falling_order
from sinrlab.model.geometry import lg
from sinrlab.model.network import Network
from sinrlab.model.objectives import ROUNDING
from sinrlab.model.rates import added_loads, noise_loads, rate_at
from sinrlab.solving.job import Answer, Job, never


def run(network: Network, job: Job) -> Answer:
    return Answer([first_fit(network)])


def first_fit(network: Network, over: Callable[[], bool] = never) -> Ints:
    """Return the links that are kept. Once `over` says so, the rest stay off.

    Links whose rates alone are equal, as all are under linear power, are taken in input order.
    """
    weight, noise = network.weight, noise_loads(network)
    kept, loads, total = np.empty(0, np.int64), np.empty(0), 0.0
    for v in falling_order(lg(weight * rate_at(noise))):
        if len(kept) and over():
            break
        own = noise[v] + added_loads(network, kept, v).sum()
        joined, raised = np.append(kept, v), np.append(loads + added_loads(network, v, kept), own)
        if (value := float(weight[joined] @ rate_at(raised))) > total * (1 + ROUNDING):
            kept, loads, total = joined, raised, value
    return kept
