"""The outcome of a hunt, checked through `solve`."""

import math
from dataclasses import dataclass, field

from sinrlab.analysis.hunting.question import Question, ratio
from sinrlab.formatting import counted, listed, shown
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.solving.own.running import AlgorithmError
from sinrlab.solving.registry import PROVER
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve


@dataclass(frozen=True)
class Find:
    """The worst instance that a hunt found. It carries its settings, so `solve` repeats `result`.

    result: the algorithm's answer, or None if a user's function gave none; `error` then says why.
    optimum: the answer of `exact`. tried: the moves that the hunt tried.
    steady: the trouble survived small random moves of every end.
    """

    instance: Instance
    result: Result | None = field(repr=False)
    optimum: Result = field(repr=False)
    error: str = ""
    tried: int = 0
    steady: bool = False

    @property
    def failed(self) -> bool:
        """Whether the algorithm gave an infeasible or invalid answer, or none."""
        return self.result is None or not self.result.feasible

    @property
    def ratio(self) -> float:
        """How many times worse than `optimum` the answer is; infinite if it failed."""
        if self.result is None or self.failed:
            return math.inf
        return ratio(self.result.network.objective, self.result.value, self.optimum.value)

    @property
    def results(self) -> list[Result]:
        """The answer and the optimum, for a figure of both."""
        return [self.optimum] if self.result is None else [self.result, self.optimum]

    def summary(self) -> str:
        """'On 6 links, first-fit under mean power gives 4 slots, where …'."""
        settings, result, optimum = self.instance.settings, self.result, self.optimum
        who = "the optimum" if settings.algorithm == PROVER.name else settings.algorithm
        start = f"On {counted(len(self.instance), 'link')}, {who} under {power_name(settings.power)}"
        if result is None:
            return f"{start} gives no answer. {self.error}"
        if self.failed:
            slots = [
                f"The slot of {listed(result.slots[at].links)} fails." for at in result.failing_slots[:1]
            ]
            return " ".join([f"{start} gives {result.headline()}.", *slots, *result.faults[:3]])
        other = (
            "" if optimum.settings.power == settings.power else f" under {power_name(optimum.settings.power)}"
        )
        best = "the proven optimum" if optimum.is_optimal() else "the best answer found"
        served = sum(len(slot.rows) for slot in result.slots)
        answer = settings.objective.described(result.value, served, len(self.instance))
        value = settings.objective.shown(optimum.value)
        times = f"a ratio of {shown(self.ratio)}" if self.ratio < math.inf else "no ratio bounds that"
        return f"{start} gives {answer}, and {best}{other} is {value}: {times}."


def checked_find(question: Question, links: Instance, tried: int, steady: bool = False) -> Find:
    """Nothing that the search worked out is used here."""
    optimum = solve(links, algorithm=PROVER.name, power=question.against)
    try:
        result = solve(links)
    except AlgorithmError as error:
        return Find(links, None, optimum, str(error), tried, steady)
    return Find(links, result, optimum, "", tried, steady)
