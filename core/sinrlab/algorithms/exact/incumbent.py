"""The best answer and the best bound of a run so far."""

import math
import time

from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Bound, Job

_QUIET_SECONDS = 0.1


class Standing:
    """It starts from an answer and a bound, and keeps whatever is strictly better."""

    def __init__(self, network: Network, job: Job, first: Answer, bound: Bound) -> None:
        self.network, self._job = network, job
        self.best, self.bound = first, bound
        self.value = network.value(first.slots)
        self._sign = 1 if network.problem == "schedule" else -1
        self._news, self._quiet_until = True, -math.inf

    @property
    def solved(self) -> bool:
        return self._sign * (self.value - self.bound.value) <= 0

    def offer(self, answer: Answer) -> None:
        """Keep a feasible answer if it is better."""
        value = self.network.value(answer.slots)
        if self._sign * (value - self.value) < 0:
            self.best, self.value, self._news = answer, value, True

    def prove(self, value: float, kind: str, reason: str) -> None:
        """Keep a true bound if it is better."""
        if self._sign * (value - self.bound.value) > 0:
            self.bound, self._news = Bound(value, kind, reason), True

    def report(self) -> None:
        """Pass on any news, but spend no more than a fifth of the time on it."""
        now = time.monotonic()
        if self._news and now >= self._quiet_until:
            self._job.report(self.answer())
            self._news = False
            self._quiet_until = now + max(_QUIET_SECONDS, 5 * (time.monotonic() - now))

    def answer(self, stopped: bool = False, notes: tuple[str, ...] = ()) -> Answer:
        best = self.best
        return Answer(best.slots, self.bound, best.lg_powers, stopped=stopped, notes=best.notes + notes)
