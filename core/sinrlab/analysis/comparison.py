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
from sinrlab.solving.registry import algorithm, resolved, solvers_of
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab.user_code import OwnAlgorithm

USUAL_POWERS = ("uniform", "mean", "linear", "control")


@dataclass(frozen=True)
class Entry:
    """One run of a comparison.

    Attributes
    ----------
    algorithm, power
        What was run.
    result : Result or None
        None if the algorithm gave no answer. `refusal` then says why.
    bound : float or None
        The best bound that any run of the comparison proved for this power.
    """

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
    instance : Instance, or list of Instance
        The links. For the sum rate, this may be a list of layouts.
    algorithms : str, callable, or several, optional
        Names or your own functions. The default is all that solve the problem, or for a list of layouts
        those that are made for the sum rate.
    powers : str, float, or several, optional
        Names of powers, or values of γ. The default is uniform, mean, linear and control, or for a list
        of layouts its own power.
    on : array of shape (layouts, n), optional
        For a list of layouts, one more contender. It has 1 where a link is on, and 0 elsewhere.
    progress : callable, optional
        Called with the list so far, after each run or each layout.
    stop : callable, optional
        Once it returns true, the comparison ends with the list so far.
    **settings
        Fields of `Settings`, which override the instance's own. `time_limit` is for each run.

    Returns
    -------
    list of Entry
        One for each algorithm and power, with its `result`, `bound` and `ratio`.
    list of Contender
        For a list of layouts. Each has its `mean` over them, `share_of_fplinq` and `share_of_bound`.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 9)], [(1, 0), (1, 9)])
    >>> [(entry.algorithm, entry.result.value) for entry in compare(links, ["h", "first-fit"], "mean")]
    [('h', 2), ('first-fit', 1)]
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
