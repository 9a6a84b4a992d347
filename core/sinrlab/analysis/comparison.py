"""Algorithms against powers on one instance, or on a stack of them."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, overload

from numpy.typing import ArrayLike

from sinrlab.analysis.stacks import Contender, compare_stack
from sinrlab.arguments import one_or_many, optional_functions
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.own_algorithm import OwnAlgorithm
from sinrlab.solving.registry import algorithm, resolved, solvers_of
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
        if self.result is None or self.bound is None or not self.result.keeps_margin:
            return None
        network = self.result.network
        if network.objective.meets(self.result.value, self.bound, network.weight):
            return 1.0
        small, large = sorted((self.result.value, self.bound))
        return large / small if small else math.inf


Names = Iterable[str] | None
Powers = Iterable[str | float] | float | None


@overload
def compare(
    instance: Instance, /, algorithms: Names = None, powers: Powers = None, **settings: Any
) -> list[Entry]: ...
@overload
def compare(
    instance: Sequence[Instance], /, algorithms: Names = None, powers: Powers = None, **settings: Any
) -> list[Contender]: ...
def compare(
    instance: Instance | Sequence[Instance],
    /,
    algorithms: Names = None,
    powers: Powers = None,
    *,
    on: ArrayLike | None = None,
    progress: Callable[[list[Any]], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> list[Entry] | list[Contender]:
    """Run each algorithm under each power. Quick algorithms go first.

    Parameters
    ----------
    instance : the links. For the sum rate it can be a list of layouts. Each item returned then has the
        `mean` over them, its `share_of_fplinq` and its `share_of_bound`.
    algorithms : a name or a function, or several. By default all that solve the problem, or for a list
        the sum rate's own.
    powers : a power or several, each a name or a γ. By default the usual four, or for a list its own.
    on : for a list, one more contender: an array of shape (layouts, n), with 1 where a link is on.
    progress : called with the items so far, after each run or each layout.
    stop : once it returns true, the comparison ends with the items so far.
    **settings : fields of `Settings`, which override the instance's own. `time_limit` is for each run.
    """
    optional_functions(progress=progress, stop=stop)
    names = [] if algorithms is None else resolved(one_or_many(algorithms))
    if not isinstance(instance, list | tuple):
        if on is not None:
            raise InputError("An on/off array goes with a list of instances, which may be a list of one.")
        return _compare_one(instance, names, powers, progress, stop, settings)
    levels = [] if powers is None else one_or_many(powers)
    return compare_stack(list(instance), names, levels, on, progress, stop, settings)


def _compare_one(
    instance: Any,
    names: list[str],
    powers: Powers,
    progress: Callable[[list[Entry]], None] | None,
    stop: Callable[[], bool] | None,
    settings: dict[str, Any],
) -> list[Entry]:
    chosen = settings_for(instance, settings)
    names = [
        chosen.updated(algorithm=name).algorithm for name in names or solvers_of(chosen.problem, instance)
    ]
    entries = [algorithm(name, chosen.problem) for name in dict.fromkeys(names)]
    powers = USUAL_POWERS if powers is None else one_or_many(powers)
    levels = list(dict.fromkeys(chosen.updated(power=power).power or "mean" for power in powers))
    instance = instance.replace(settings=chosen)
    runs: dict[tuple[str, str | float], Result | str] = {}
    bounds: dict[str | float, float] = {}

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
                if not entry.slow and not isinstance(entry.name, OwnAlgorithm):
                    _warm_up(instance, entry.name, power)
                runs[entry.name, power] = result = solve(
                    instance, algorithm=entry.name, power=power, stop=stop
                )
            except InputError as error:
                runs[entry.name, power] = str(error)
                continue
            if power not in bounds or result.own_bound is not None:
                bounds[power] = chosen.objective.tighter(result.bound, bounds.get(power, result.bound))
            if progress is not None:
                progress(table())
    return table()


def _warm_up(instance: Instance, name: str, power: str | float) -> None:
    """Solve a few of the links, so that the time of the real run does not include compiling."""
    with contextlib.suppress(InputError):
        few = instance.take(range(min(len(instance), 16)))
        solve(few.replace(demands=few.demands.clip(max=2)), algorithm=name, power=power)
