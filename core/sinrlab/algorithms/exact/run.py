"""The optimum, with a proof. Several methods take turns, and share the best answer and the best bound."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import islice

import numpy as np

from sinrlab.algorithms.baselines.first_fit import arrival_order
from sinrlab.algorithms.exact import capacity, scheduling
from sinrlab.algorithms.exact.growth import max_links
from sinrlab.algorithms.exact.incumbent import Incumbent
from sinrlab.algorithms.exact.master import HAS_LP_SOLVER
from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.kernels.warm_up import tiny_network
from sinrlab.algorithms.search.walks import improvements
from sinrlab.compiling.loops import is_interpreting, slowdown
from sinrlab.graphs.pairs import distinct
from sinrlab.model.network import Network
from sinrlab.solving.bounds import quick_bound
from sinrlab.solving.job import Answer, Job, rounding_notes

_SEARCH_SHARE_SMALL, _SEARCH_SHARE_LARGE = 0.3, 3.0  # of the time that each proving method gets
_HEAD_START_SECONDS = 0.05  # most small instances are solved before the local search has a turn

_NEAR_THRESHOLD = "Some links come within rounding of β, too near to tell whether they can share a slot."
_NO_LP_SOLVER = "The bound is true, but the full program may find a better one, by linear programming."


def run(network: Network, job: Job) -> Answer:
    if not network.n:
        return Answer([])
    _prepare(job, network, "start")
    incumbent, search = _start(network, job)
    incumbent.report()
    if proving := not incumbent.solved and not job.over():
        _prepare(job, network, "provers")

    schedule = network.objective.serves_all
    most = scheduling.MAX_LINKS if schedule else max_links(network)
    if schedule:  # only the relaxation treats the copies of a link as one
        large = (len(distinct(network)[0]) if HAS_LP_SOLVER else network.n) > most
    else:
        large = bool(np.count_nonzero(network.weight) > most)
    share = _SEARCH_SHARE_LARGE if large else _SEARCH_SHARE_SMALL
    used = dict.fromkeys(_provers(incumbent) if proving else [], 0.0)
    used[search] = _HEAD_START_SECONDS * slowdown()
    while proving and not incumbent.solved and (large or len(used) > 1) and not job.over():
        method, began = min(used, key=used.__getitem__), job.elapsed
        if method is search:
            _prepare(job, network, "search")
        try:
            next(method)
            used[method] += (job.elapsed - began) / (share if method is search else 1)
        except StopIteration:
            del used[method]
        incumbent.report()

    if incumbent.solved:
        return incumbent.answer()
    notes = rounding_notes(network, incumbent.value, incumbent.bound.value)
    if schedule and not HAS_LP_SOLVER:
        notes += (_NO_LP_SOLVER,)
    if large:
        notes += (f"Past {most:,} links the answer comes from local search, and the bound from parts.",)
    stopped = bool(large) or not proving or len(used) > 1
    return incumbent.answer(stopped, notes if stopped else notes or (_NEAR_THRESHOLD,))


def _start(network: Network, job: Job) -> tuple[Incumbent, Iterator[object]]:
    """First fit with the quick bound, and the endless local search that goes on from there."""
    packer, order = Packer(network), arrival_order(network)
    first = packer.first_fit(order, job.over)
    incumbent = Incumbent(network, job, first, quick_bound(network, job.over))

    def search() -> Iterator[object]:
        for found in improvements(packer, order, first):
            if found is not None:
                incumbent.offer(found)
            yield None

    return incumbent, search()


def _provers(incumbent: Incumbent) -> list[Iterator[object]]:
    return (scheduling if incumbent.network.objective.serves_all else capacity).methods(incumbent)


def _prepare(job: Job, network: Network, stage: str) -> None:
    if is_interpreting():
        return
    with job.paused():
        _compile(network.objective.name, network.control, stage)


@cache
def _compile(problem: str, control: bool, stage: str) -> None:
    """Compile or load the kernels of a stage."""
    incumbent, search = _start(tiny_network(problem, control), Job(math.inf))
    stages: dict[str, list[Iterator[object]]]
    stages = {"start": [], "provers": _provers(incumbent), "search": [islice(search, 12)]}
    for method in stages[stage]:
        for _ in method:
            pass
