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
    weight, heard = network.weight, noise_loads(network)  # each link's load from the noise and the kept links
    order = falling_order(lg(weight * rate_at(heard)))
    kept, total = np.empty(0, np.int64), 0.0
    # For each link, the kept link that it hears most, that link's load on it, and its load on that link.
    victim, from_victim, on_victim = np.zeros(network.n, np.int64), np.zeros(network.n), np.zeros(network.n)
    for at, v in enumerate(order):
        if len(kept) and over():
            break
        # Most links that stay off would cost one neighbour more than they bring, which is quick to see.
        gain, load = weight[v] * rate_at(heard[v]), heard[victim[v]]
        if weight[victim[v]] * (rate_at(load) - rate_at(load + on_victim[v])) > gain:
            continue
        raised = heard[kept] + added_loads(network, v, kept)
        if (value := float(weight[kept] @ rate_at(raised) + gain)) <= total * (1 + ROUNDING):
            continue
        heard[kept] = raised
        kept, total, waiting = np.append(kept, v), value, order[at + 1 :]
        added = added_loads(network, v, waiting)
        heard[waiting] += added
        is_louder = added > from_victim[waiting]
        near = waiting[is_louder]
        victim[near], from_victim[near], on_victim[near] = v, added[is_louder], added_loads(network, near, v)
    return kept
