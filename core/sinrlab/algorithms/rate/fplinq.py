"""FPLinQ (Shen and Yu 2017): fractional programming on powers, which are then rounded to on or off."""

from collections.abc import Callable

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.network import Network
from sinrlab.model.rates import LoadTable
from sinrlab.solving.job import Answer, Job, never

_ITERATIONS = 100
_NO_RATE = 1e-12  # the iteration only approaches a power of zero, so a link with less than this is off


def run(network: Network, job: Job) -> Answer:
    if network.n > limits.GAIN_LINKS:
        raise InputError(f"fplinq takes up to {limits.GAIN_LINKS:,} links; there are {network.n:,}.")
    table = LoadTable.of(network)
    x = iterated(table, np.ones(network.n), signal=network.settings.gap)
    return answer_of(network, table, x if network.control else rounded(x))


def iterated(table: LoadTable, x: Floats, signal: float = 1, over: Callable[[], bool] = never) -> Floats:
    """Better shares of the full powers, starting from `x`.

    `signal` is g_vv in the table's units: Γ for the published rule, which knows no gap, and 1 to heed it.
    """
    for _ in range(_ITERATIONS):
        if over():
            break
        disturbance = table.noise + x @ table.added
        z = signal * x / disturbance
        worth = table.weight * (1 + z) * signal
        y = np.sqrt(worth * x) / (disturbance + signal * x)
        cost = table.added @ y**2 + signal * y**2
        root = np.divide(y * np.sqrt(worth), cost, out=np.zeros(len(x)), where=cost > 0)
        x = np.minimum(root, 1) ** 2
    return x


def rounded(x: Floats) -> Floats:
    return (np.sqrt(x) > 0.5).astype(float)


def answer_of(network: Network, table: LoadTable, x: Floats) -> Answer:
    """The links that these shares of the full powers turn on, with their powers."""
    on = np.flatnonzero((x == 1) | (table.rates(x) > _NO_RATE))
    return Answer([on], lg_powers=[network.lg_power[on] + np.log2(x[on])])
