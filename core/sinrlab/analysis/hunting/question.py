"""What a hunt looks for, and how one instance fares."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sinrlab.analysis.hunting.moves import lengths, span
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.objectives import Objective
from sinrlab.model.settings import Settings
from sinrlab.solving.own.running import AlgorithmError
from sinrlab.solving.registry import PROVER
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve

if TYPE_CHECKING:
    from sinrlab.analysis.hunting.loads import Loads

ROOM = 0.98
"""The optimum may load a slot up to this, so that a find does not rest on the last digits."""

MAX_SPAN = 1e10  # past this, floats keep too few digits of the shortest link


@dataclass(frozen=True)
class Trial:
    """The algorithm on one instance. `failure` is "", "infeasible" or "error"; the last has no result."""

    links: Instance
    value: float
    failure: str = ""
    result: Result | None = None


@dataclass(frozen=True)
class Record:
    """An instance with its ratio by the quick optimum. A failure counts as an infinite ratio."""

    links: Instance
    ratio: float
    failure: str = ""

    @property
    def rank(self) -> tuple[bool, float, float]:
        return bool(self.failure), self.ratio, -span(self.links)


def ratio(objective: Objective, value: float, optimum: float) -> float:
    """How many times worse the value is."""
    larger, smaller = (value, optimum) if objective.serves_all else (optimum, value)
    return 1.0 if larger == smaller else larger / smaller if smaller else math.inf


@dataclass(frozen=True)
class Question:
    """start: the given links, or none, with the settings of the algorithm.

    against: the power of the optimum. spread: the largest Δ. failing: the ratio does not matter.
    """

    start: Instance
    n: int
    against: str | float
    spread: float
    failing: bool

    @property
    def settings(self) -> Settings:
        return self.start.settings

    @property
    def copies(self) -> int:
        return int(self.settings.objective.copies(self.start.demands).sum()) + self.n - len(self.start)

    def settled_by(self, record: Record) -> bool:
        """Whether nothing can beat it."""
        most = math.inf if self.settings.objective.weighted or self.failing else self.copies
        return bool(record.failure) or (record.ratio >= most and not self.failing)

    def loads(self, links: Instance, limit: float = ROOM) -> "Loads | None":
        """Under the optimum's power. None if the links are too unequal, or some cannot be heard at all."""
        length = lengths(links)
        if length.max() > self.spread * length.min() or span(links) > MAX_SPAN:
            return None
        loads = loads_under(links, self.against, limit)
        heard = loads and not len(loads.network.out_of_range) and (loads.noise * loads.power < limit).all()
        return loads if heard else None

    def trial(self, links: Instance) -> Trial | None:
        """None if the algorithm's own power leaves a link out of range, or is not defined."""
        settings = self.settings
        if settings.algorithm == PROVER.name:
            own = loads_under(links, settings.power, 1 + TOLERANCE)
            return None if own is None or len(own.network.out_of_range) else Trial(links, quick_optimum(own))
        try:
            result = solve(links)
        except AlgorithmError:
            return Trial(links, math.nan, "error")
        except InputError:
            return None
        if result.out_of_range:
            return None
        return Trial(links, result.value, "" if result.feasible else "infeasible", result)

    def record(self, links: Instance, limit: float = ROOM) -> Record | None:
        loads = self.loads(links, limit)
        if loads is None or (trial := self.trial(links)) is None:
            return None
        if trial.failure:
            return Record(links, math.inf, trial.failure)
        return Record(links, ratio(self.settings.objective, trial.value, quick_optimum(loads)))


def loads_under(links: Instance, power: str | float | None, limit: float) -> "Loads | None":
    """None where the power is not defined, as psi and log are not for lengths up to 1."""
    from sinrlab.analysis.hunting.loads import Loads  # brings in Numba

    settings = links.settings if power == links.settings.power else links.settings.updated(power=power)
    try:
        return Loads(Network(links, settings).target, limit)
    except InputError:
        return None


def quick_optimum(loads: "Loads") -> float:
    network = loads.network
    if network.objective.serves_all:
        return loads.fewest_slots()
    if not network.objective.uses_rates:
        return loads.heaviest_slot()[0]
    return solve(network.instance, algorithm=PROVER.name, power=network.power).value
