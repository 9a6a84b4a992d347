"""Seeded anytime local search on the true SINR. The moves depend on the seed, never on the clock."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import cycle
from threading import Event

import numpy as np

from sinrlab.algorithms.baselines.first_fit import arrival_order
from sinrlab.algorithms.kernels.fill import STOPPED, Packer
from sinrlab.algorithms.kernels.warm_up import tiny_network
from sinrlab.algorithms.search.coarse import coarse_improvements
from sinrlab.algorithms.search.walks import improvements
from sinrlab.compiling.loops import is_interpreting
from sinrlab.model.network import Network
from sinrlab.solving.bounds import quick_bound
from sinrlab.solving.job import Answer, Bound, Job, meets, never, rounding_notes

_REPORTING_SHARE = 0.2  # of the time, since each report is checked in full
_CAPACITY_REPORT_SECONDS = 0.1


def run(network: Network, job: Job) -> Answer:
    with job.paused():
        _compile_first_fit(network.objective.name, network.control)
    search, reporter = _Search(network, job.over), _Reporter(network, job)
    reporter.offer(search.best)
    if not job.over():
        with job.paused():
            _compile_walks(network.objective.name, network.control)
    done = Event()
    # Power control is never worse than mean power, because that search runs alongside. Compiled loops let
    # it have a thread. Interpreted ones gain nothing from that, and a browser has none, so they take turns.
    mean_slices = search.with_mean_power(done) if network.control else iter(())
    threaded = network.control and not is_interpreting()
    with ThreadPoolExecutor(1) as pool:
        try:
            mean_search = pool.submit(deque, mean_slices, 0) if threaded else None
            bound = quick_bound(network, job.over)
            while not search.reached(bound.value) and not job.over():
                search.advance()
                if not threaded:
                    next(mean_slices, None)
                reporter.offer(search.overall, bound)
        finally:
            done.set()
    if mean_search is not None:
        mean_search.result()
    elif network.control:
        deque(mean_slices, 0)  # it takes in its last answer, and ends
    best = search.overall
    value = network.value(best.slots)
    stopped = not (search.reached(bound.value) or meets(network, value, bound.value))
    return replace(
        best, bound=bound, stopped=stopped, notes=best.notes + rounding_notes(network, value, bound.value)
    )


class _Search:
    """First fit's answer, and then the best of the walks."""

    def __init__(self, network: Network, over: Callable[[], bool] = never) -> None:
        self.network, self._packer, order = network, Packer(network), arrival_order(network)
        first = self._packer.first_fit(order, over)
        self.best = replace(first, notes=(STOPPED,) if first.stopped else ())
        self.value = network.value(first.slots)
        streams = improvements(self._packer, order, self.best), coarse_improvements(network)
        self._streams = cycle([stream for stream in streams if stream is not None])
        self._under_mean: tuple[float, Answer] | None = None

    def advance(self) -> bool:
        """Do one slice of work. Returns whether it found a better answer."""
        found = next(next(self._streams))
        if found is None:
            return False
        value = self.network.value(found.slots)
        if better := self.network.objective.better(value, self.value):
            self.best, self.value = found, value
        return better

    def reached(self, bound: float) -> bool:
        """Whether the answer meets this bound, or has every link in one slot."""
        slots = self.best.slots
        return len(slots[0]) == self.network.n or meets(self.network, self.value, bound)

    @property
    def overall(self) -> Answer:
        """The best answer, that of the search with mean power included."""
        other = self._under_mean
        return (
            other[1]
            if other is not None and self.network.objective.better(other[0], self.value)
            else self.best
        )

    def with_mean_power(self, done: Event) -> Iterator[None]:
        """Run the search that mean power would get, for as long as it might win. Yields between slices."""
        network = self.network
        mean = Network(network.instance, network.settings.updated(power="mean")).target
        if not mean.n or (network.objective.serves_all and mean.n < network.n):
            return  # mean power leaves links out of range, so it has no schedule to offer
        copy = np.arange(mean.n) if mean.n == network.n else np.searchsorted(network.row, mean.row)
        search, better, bound = _Search(mean, done.is_set), True, None
        while True:
            if better:
                slots = search.best.slots
                powers = None if self._packer.exact else [mean.lg_power[slot] for slot in slots]
                self._under_mean = (
                    search.value,
                    Answer([copy[slot] for slot in slots], lg_powers=powers, notes=search.best.notes),
                )
            if done.is_set():
                return
            bound = bound or quick_bound(mean, done.is_set)
            if search.reached(bound.value) or self.reached(bound.value):
                return
            yield
            better = search.advance()


class _Reporter:
    """Passes on each new answer, but holds it back while reports would take too much of the time."""

    def __init__(self, network: Network, job: Job) -> None:
        self._job, self._due = job, 0.0
        self._pause = 0.0 if network.objective.serves_all else _CAPACITY_REPORT_SECONDS
        self._last: Answer | None = None

    def offer(self, answer: Answer, bound: Bound | None = None) -> None:
        began = time.perf_counter()
        if answer is not self._last and began >= self._due:
            self._last = answer
            self._job.report(replace(answer, bound=bound))
            self._due = began + max(self._pause, min((time.perf_counter() - began) / _REPORTING_SHARE, 3))


@cache
def _compile_first_fit(problem: str, control: bool) -> None:
    _Search(tiny_network(problem, control))


@cache
def _compile_walks(problem: str, control: bool) -> None:
    network = tiny_network(problem, control)
    quick_bound(network)
    search = _Search(network)
    for _ in range(12):  # past the pauses of its start, and into the walk
        search.advance()
