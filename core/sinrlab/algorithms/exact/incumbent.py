"""The best answer and the best bound of a run so far."""

import math
import time

from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Bound, Job, meets

_REPORT_SECONDS = 0.1


class Incumbent:
    """It starts from an answer and a bound, and keeps whatever is strictly better."""

    def __init__(self, network: Network, job: Job, first: Answer, bound: Bound) -> None:
        self.network, self._job = network, job
        self.best, self.bound = first, bound
        self.value = network.value(first.slots)
        self._changed, self._due = True, -math.inf

    @property
    def solved(self) -> bool:
        return meets(self.network, self.value, self.bound.value)

    def offer(self, answer: Answer) -> None:
        """Keep a feasible answer if it is better."""
        value = self.network.value(answer.slots)
        if self.network.objective.better(value, self.value):
            self.best, self.value, self._changed = answer, value, True

    def prove(self, value: float, kind: str, reason: str) -> None:
        """Keep a true bound if it is tighter."""
        if self.network.objective.better(self.bound.value, value):  # it promises less
            self.bound, self._changed = Bound(value, kind, reason), True

    def report(self) -> None:
        """Report any change, but spend no more than a fifth of the time on it."""
        now = time.perf_counter()
        if self._changed and now >= self._due:
            self._job.report(self.answer())
            self._changed = False
            self._due = now + max(_REPORT_SECONDS, 5 * (time.perf_counter() - now))

    def answer(self, stopped: bool = False, notes: tuple[str, ...] = ()) -> Answer:
        best = self.best
        return Answer(best.slots, self.bound, best.lg_powers, stopped=stopped, notes=best.notes + notes)
