"""The best set for the sum rate, with a proof. Branch and bound takes turns with the tabu search."""

from collections.abc import Generator, Iterator
from functools import cache

import numpy as np

from sinrlab.algorithms.rate.branching import best_set
from sinrlab.algorithms.rate.incumbent import MAX_LINKS, Incumbent, first_fit_answer
from sinrlab.algorithms.rate.search import compile_walks
from sinrlab.algorithms.rate.tabu import walks
from sinrlab.graphs.pairs import blocks
from sinrlab.model.arrays import Ints
from sinrlab.model.network import Network
from sinrlab.model.rates import LoadTable
from sinrlab.solving.job import Answer, Job, power_phrase
from sinrlab.solving.rate_bounds import rate_bound

_FIRST_BLOCK = 16
_SEARCH_SHARE = 0.25  # of the time

_POWERS_UNPROVED = "No set at full power is better. Other powers may be: they are tuned, not proved best."
_NOTHING_PROVED = "Neither the set nor its powers are proved best."


def run(network: Network, job: Job) -> Answer:
    if network.n > MAX_LINKS:
        return first_fit_answer(network, job)
    with job.paused():
        _compile()
    incumbent = Incumbent(network, job)
    turns, proof = walks(incumbent.table, incumbent.on, network.settings.seed), _proof(incumbent)
    searched, finished = 0.0, False
    while not (finished or incumbent.solved or job.over()):
        began = job.elapsed
        if searched < _SEARCH_SHARE * began:
            incumbent.offer(next(turns))
            searched += job.elapsed - began
        else:
            finished = next(proof, True) is True
    if incumbent.solved:
        return incumbent.answer()
    notes = (_POWERS_UNPROVED if finished else _NOTHING_PROVED,) if network.control else ()
    return incumbent.answer(not finished, notes)


def _proof(incumbent: Incumbent) -> Iterator[None]:
    """Solve ever larger blocks of links, and at last all of them, at full power.

    Leaving out the interference between blocks only raises rates, so their optima add up to a bound.
    Under control that is no bound, since a lower power can be better than both on and off.
    """
    network, table = incumbent.network, incumbent.table
    most = _FIRST_BLOCK
    while most < network.n and not network.control:
        parts = blocks(network, np.arange(network.n), most)
        total = yield from _sum_of_optima(table, parts)
        if total < incumbent.bound.value:
            power = power_phrase(network)
            reason = f"That adds up the optima of {len(parts):,} blocks of links, each alone {power}."
            incumbent.bound = rate_bound(total, "blocks", reason)
            incumbent.job.report(incumbent.answer())
        most *= 2
    incumbent.offer((yield from best_set(table)))
    if not network.control:
        reason = f"Branch and bound has ruled out every better set {power_phrase(network)}."
        incumbent.bound = rate_bound(incumbent.value, "branch and bound", reason)


def _sum_of_optima(table: LoadTable, parts: list[Ints]) -> Generator[None, None, float]:
    total = 0.0
    for part in parts:
        block = table.take(part)
        total += block.value((yield from best_set(block)).astype(float))
    return total


@cache
def _compile() -> None:
    compile_walks()
    list(best_set(LoadTable(np.zeros((1, 1)), np.ones(1), np.ones(1))))
