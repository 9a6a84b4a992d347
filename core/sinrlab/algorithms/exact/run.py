"""The optimum, with a proof. Several methods take turns, and share the best answer and the best bound."""

from collections.abc import Iterator
from functools import cache
from itertools import islice

import numpy as np

from sinrlab.algorithms.baselines import first_fit
from sinrlab.algorithms.exact import capacity, scheduling
from sinrlab.algorithms.exact.growth import most_links
from sinrlab.algorithms.exact.incumbent import Standing
from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.kernels.warm_up import specimen
from sinrlab.algorithms.search.walks import improvements
from sinrlab.graphs.pairs import distinct
from sinrlab.model.network import Network
from sinrlab.solving.bounds import quick_bound
from sinrlab.solving.job import Answer, Job

_SEARCH_SHARE_SMALL, _SEARCH_SHARE_LARGE = 0.3, 3.0  # of the time that each proving method gets
_HEAD_START_SECONDS = 0.05  # most small instances are solved before the local search has a turn

_NEAR_THRESHOLD = "Some links come within rounding of β, too near to tell whether they can share a slot."


def run(network: Network, job: Job) -> Answer:
    if not network.n:
        return Answer([])
    _prepare(job, network, "start")
    standing, search = _start(network, job)
    standing.report()
    if not standing.solved and not job.over():
        _prepare(job, network, "provers")

    schedule = network.problem == "schedule"
    most = scheduling.MOST_LINKS if schedule else most_links(network)
    large = (len(distinct(network)[0]) if schedule else np.count_nonzero(network.weight)) > most
    share = _SEARCH_SHARE_LARGE if large else _SEARCH_SHARE_SMALL
    used = {} if standing.solved else dict.fromkeys(_provers(standing), 0.0)
    used[search] = _HEAD_START_SECONDS
    while not standing.solved and (large or len(used) > 1) and not job.over():
        method, began = min(used, key=used.__getitem__), job.elapsed
        if method is search:
            _prepare(job, network, "search")
        try:
            next(method)
            used[method] += (job.elapsed - began) / (share if method is search else 1)
        except StopIteration:
            del used[method]
        standing.report()

    if standing.solved:
        return standing.answer()
    if large:
        note = f"Past {most:,} links the answer comes from local search, and the bound from parts."
        return standing.answer(stopped=True, notes=(note,))
    return standing.answer(stopped=True) if len(used) > 1 else standing.answer(notes=(_NEAR_THRESHOLD,))


def _start(network: Network, job: Job) -> tuple[Standing, Iterator[object]]:
    """First fit with the quick bound, and the endless local search that goes on from there."""
    first = first_fit.run(network, Job(0))
    standing = Standing(network, job, first, quick_bound(network))

    def search() -> Iterator[object]:
        for found in improvements(Packer(network), first_fit.arrival_order(network), first):
            if found is not None:
                standing.offer(found)
            yield None

    return standing, search()


def _provers(standing: Standing) -> list[Iterator[object]]:
    return (scheduling if standing.network.problem == "schedule" else capacity).methods(standing)


def _prepare(job: Job, network: Network, stage: str) -> None:
    with job.paused():
        _rehearse(network.problem, network.control, stage)


@cache
def _rehearse(problem: str, control: bool, stage: str) -> None:
    """Compile or load the kernels of a stage."""
    standing, search = _start(specimen(problem, control), Job(0))
    stages: dict[str, list[Iterator[object]]]
    stages = {"start": [], "provers": _provers(standing), "search": [islice(search, 12)]}
    for method in stages[stage]:
        for _ in method:
            pass
