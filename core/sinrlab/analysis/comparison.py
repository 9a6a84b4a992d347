"""Algorithms against powers on one instance."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from sinrlab.errors import InputError
from sinrlab.model.instance import Instance, settings_for
from sinrlab.solving.registry import algorithm, solvers_of
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve

USUAL_POWERS = ("uniform", "mean", "linear", "control")


@dataclass(frozen=True)
class Entry:
    """One run. `bound` is the best proved for this power. `refusal` says why there is no result."""

    algorithm: str
    power: str | float
    result: Result | None
    bound: float | None = None
    refusal: str = ""

    @property
    def ratio(self) -> float | None:
        """How many times worse than the bound, so at least 1. None for an infeasible answer."""
        if self.result is None or self.bound is None or not self.result.is_feasible():
            return None
        small, large = sorted((self.result.value, self.bound))
        return large / small if small else math.inf if large else 1.0


def compare(
    instance: Instance,
    /,
    algorithms: Iterable[str] | None = None,
    powers: Iterable[str | float] = USUAL_POWERS,
    *,
    progress: Callable[[list[Entry]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> list[Entry]:
    """Run each algorithm (by default, all that solve the problem) under each power.

    The time limit is for each run. Quick algorithms go first; `progress` sees the entries so
    far, and `stop` ends the comparison with them.
    """
    chosen = settings_for(instance, settings)
    algorithms = [algorithms] if isinstance(algorithms, str) else algorithms
    powers = [powers] if isinstance(powers, str | float) else powers
    usable = solvers_of(chosen.problem)
    entries = [algorithm(name, chosen.problem) for name in dict.fromkeys(algorithms or usable)]
    levels = list(dict.fromkeys(chosen.updated(power=power).power or "mean" for power in powers))
    instance = instance.replace(settings=chosen)
    runs: dict[tuple[str, str | float], Result | str] = {}
    bounds: dict[str | float, float] = {}
    tighter = max if chosen.problem == "schedule" else min

    def table() -> list[Entry]:
        keys = [(entry.name, power) for entry in entries for power in levels if (entry.name, power) in runs]
        return [
            Entry(*key, None, refusal=run)
            if isinstance(run := runs[key], str)
            else Entry(*key, run, bounds[key[1]])
            for key in keys
        ]

    for entry in sorted(entries, key=lambda entry: entry.slow):
        for power in levels:
            if stop is not None and stop():
                return table()
            try:
                runs[entry.name, power] = result = solve(
                    instance, algorithm=entry.name, power=power, stop=stop
                )
            except InputError as error:
                runs[entry.name, power] = str(error)
                continue
            if power not in bounds or result.own_bound is not None:
                bounds[power] = tighter(result.bound, bounds.get(power, result.bound))
            if progress is not None:
                progress(table())
    return table()
