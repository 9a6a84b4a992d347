"""Seeded anytime local search on the true SINR. The moves depend on the seed, never on the clock."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import cycle
from threading import Event

import numpy as np

from sinrlab.algorithms.baselines.first_fit import arrival_order
from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.kernels.warm_up import specimen
from sinrlab.algorithms.search.coarse import coarse_improvements
from sinrlab.algorithms.search.walks import improvements, merit
from sinrlab.model.network import Network
from sinrlab.solving.bounds import quick_bound
from sinrlab.solving.job import Answer, Bound, Job

_REPORTING_SHARE = 0.2  # of the time, since each report is checked in full
_CAPACITY_REPORT_SECONDS = 0.1


def run(network: Network, job: Job) -> Answer:
    with job.paused():
        _compile_first_fit(network.problem, network.control)
    search, reporter = _Search(network), _Reporter(network, job)
    reporter.offer(search.best)
    if not job.over():
        with job.paused():
            _compile_walks(network.problem, network.control)
    done = Event()
    with ThreadPoolExecutor(1) as pool:
        try:
            # Power control is never worse than mean power, because that search runs alongside.
            shadow = pool.submit(search.shadow, done) if network.control else None
            bound = quick_bound(network)
            while not search.reached(bound.value) and not job.over():
                search.advance()
                reporter.offer(search.overall, bound)
        finally:
            done.set()
    if shadow is not None:
        shadow.result()
    best = search.overall
    return replace(best, bound=bound, stopped=not _reaches(network, merit(network, best.slots), bound.value))


class _Search:
    """First fit's answer, and then the best of the walks."""

    def __init__(self, network: Network) -> None:
        self.network, self._packer, order = network, Packer(network), arrival_order(network)
        self.best = replace(self._packer.answer(self._packer.pack(order)), notes=())
        self.merit = merit(network, self.best.slots)
        streams = improvements(self._packer, order, self.best), coarse_improvements(network)
        self._streams = cycle([stream for stream in streams if stream is not None])
        self._under_mean: tuple[float, Answer] | None = None

    def advance(self) -> bool:
        """Do one slice of work. Returns whether it found a better answer."""
        found = next(next(self._streams))
        if found is None or (reached := merit(self.network, found.slots)) <= self.merit:
            return False
        self.best, self.merit = found, reached
        return True

    def reached(self, target: float) -> bool:
        unbeatable = 1 if self.network.problem == "schedule" else self.network.n
        size = len(self.best.slots if self.network.problem == "schedule" else self.best.slots[0])
        return size == unbeatable or _reaches(self.network, self.merit, target)

    @property
    def overall(self) -> Answer:
        """The best answer, the shadow's included."""
        other = self._under_mean
        return other[1] if other is not None and other[0] > self.merit else self.best

    def shadow(self, done: Event) -> None:
        """Run the search that mean power would get, for as long as it might win."""
        network = self.network
        mean = Network(network.instance, network.settings.updated(power="mean"))
        if not mean.n or (network.problem == "schedule" and mean.n < network.n):
            return  # mean power leaves links out of range, so it has no schedule to offer
        copy = np.arange(mean.n) if mean.n == network.n else np.searchsorted(network.row, mean.row)
        search, better, bound = _Search(mean), True, None
        while True:
            if better:
                slots = search.best.slots
                powers = None if self._packer.exact else [mean.lg_power[slot] for slot in slots]
                self._under_mean = search.merit, Answer([copy[slot] for slot in slots], lg_powers=powers)
            if done.is_set():
                return
            bound = bound or quick_bound(mean)
            if search.reached(bound.value) or self.reached(bound.value):
                return
            better = search.advance()


def _reaches(network: Network, found: float, target: float) -> bool:
    return found >= (-target if network.problem == "schedule" else target * (1 - 1e-11))


class _Reporter:
    """Passes on each new answer, holding it back while reports would crowd out the search."""

    def __init__(self, network: Network, job: Job) -> None:
        self._job, self._due = job, 0.0
        self._pause = 0.0 if network.problem == "schedule" else _CAPACITY_REPORT_SECONDS
        self._last: Answer | None = None

    def offer(self, answer: Answer, bound: Bound | None = None) -> None:
        began = time.monotonic()
        if answer is not self._last and began >= self._due:
            self._last = answer
            self._job.report(replace(answer, bound=bound))
            self._due = began + max(self._pause, min((time.monotonic() - began) / _REPORTING_SHARE, 3))


@cache
def _compile_first_fit(problem: str, control: bool) -> None:
    _Search(specimen(problem, control))


@cache
def _compile_walks(problem: str, control: bool) -> None:
    network = specimen(problem, control)
    quick_bound(network)
    search = _Search(network)
    for _ in range(12):  # past the pauses of its start, and into the walk
        search.advance()
