"""Tabu search for the sum rate, until the time limit."""

from functools import cache

import numpy as np

from sinrlab.algorithms.rate.incumbent import MAX_LINKS, Incumbent, first_fit_answer
from sinrlab.algorithms.rate.tabu import walks
from sinrlab.model.network import Network
from sinrlab.model.rates import LoadTable
from sinrlab.solving.job import Answer, Job


def run(network: Network, job: Job) -> Answer:
    if network.n > MAX_LINKS:
        return first_fit_answer(network, job)
    with job.paused():
        compile_walks()
    incumbent = Incumbent(network, job)
    turns = walks(incumbent.table, incumbent.on, network.settings.seed)
    while not incumbent.solved and not job.over():
        incumbent.offer(next(turns))
    return incumbent.answer(stopped=not incumbent.solved)


@cache
def compile_walks() -> None:
    next(walks(LoadTable(np.zeros((1, 1)), np.ones(1), np.ones(1)), np.ones(1, np.bool_), 0))
