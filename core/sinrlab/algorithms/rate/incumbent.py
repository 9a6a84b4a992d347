"""The best answer and the best bound so far, which `search` and `exact` both keep."""

from dataclasses import replace

import numpy as np

from sinrlab.algorithms.rate import fplinq
from sinrlab.algorithms.rate.first_fit import first_fit
from sinrlab.model.arrays import Bools, Floats
from sinrlab.model.network import Network
from sinrlab.model.rates import LoadTable
from sinrlab.solving.job import Answer, Job
from sinrlab.solving.rate_bounds import quick_rate_bound

MAX_LINKS = 2_000
_MIN_START_POWER = (
    1e-3  # the share of power from which a link that is off may grow, since zero would stay zero
)


def first_fit_answer(network: Network, job: Job) -> Answer:
    """The answer for more links than are tabulated."""
    note = f"Past {MAX_LINKS:,} links the answer is that of first fit, as far as it got in the time."
    return Answer(
        [first_fit(network, job.over)], quick_rate_bound(network), stopped=job.over(), notes=(note,)
    )


class Incumbent:
    """It starts from the better of first fit and FPLinQ.

    on: the best set at full power. x: the best shares of the full powers, which differ only under control.
    """

    def __init__(self, network: Network, job: Job) -> None:
        self.network, self.job = network, job
        self.table, self.bound = LoadTable.of(network), quick_rate_bound(network)
        self.on, self.x = np.zeros(network.n, np.bool_), np.zeros(network.n)
        self.on_value = self.value = 0.0
        self.offer(np.isin(np.arange(network.n), first_fit(network, job.over)))
        x = fplinq.iterated(self.table, np.ones(network.n), network.settings.gap, job.over)
        self.offer(fplinq.rounded(x) > 0)
        if network.control:
            self._offer_powers(x)

    def offer(self, on: Bools) -> None:
        """Keep this set if it is better. Under control, its powers are then tuned."""
        x = on.astype(float)
        if (value := self.table.value(x)) <= self.on_value:
            return
        self.on, self.on_value = on.copy(), value
        self._offer_powers(x)
        if self.network.control:
            self._offer_powers(
                fplinq.iterated(self.table, np.maximum(x, _MIN_START_POWER), over=self.job.over)
            )

    def _offer_powers(self, x: Floats) -> None:
        if (value := self.table.value(x)) > self.value:
            self.x, self.value = x, value
            self.job.report(self.answer())

    @property
    def solved(self) -> bool:
        return self.network.objective.meets(self.value, self.bound.value, self.network.weight)

    def answer(self, stopped: bool = False, notes: tuple[str, ...] = ()) -> Answer:
        found = fplinq.answer_of(self.network, self.table, self.x)
        return replace(found, bound=self.bound, stopped=stopped, notes=notes)
