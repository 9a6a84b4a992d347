"""Sum rates over a stack of layouts, each contender's as a share of FPLinQ's and of the bound."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinrlab.errors import InputError
from sinrlab.formatting import counted
from sinrlab.model.arrays import Bools
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.settings import Settings
from sinrlab.solving.checking import check
from sinrlab.solving.registry import RATE_BASELINE, RATE_CONTENDERS, algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve

SUPPLIED = "supplied"


@dataclass(frozen=True)
class Contender:
    """An algorithm, or the supplied array, under one power.

    Attributes
    ----------
    values : tuple of float
        Its sum rate on each layout.
    baselines, bounds : tuple of float
        On each layout and under this power, the sum rate of `fplinq` and the best bound that was proved.
    seconds : float or None
        Its mean time for a layout, or None for the supplied array.
    settings, layout
        The settings, and the first layout, from which the model is described.
    """

    algorithm: str
    power: str | float
    values: tuple[float, ...] = field(repr=False)
    baselines: tuple[float, ...] = field(repr=False)
    bounds: tuple[float, ...] = field(repr=False)
    seconds: float | None
    settings: Settings = field(repr=False)
    layout: Instance | None = field(default=None, repr=False, compare=False)

    @property
    def mean(self) -> float:
        return float(np.mean(self.values))

    @property
    def share_of_fplinq(self) -> float | None:
        """A ratio of means, as is `share_of_bound`. None if that would divide by zero."""
        return sum(self.values) / sum(self.baselines) if any(self.baselines) else None

    @property
    def share_of_bound(self) -> float | None:
        return sum(self.values) / sum(self.bounds) if any(self.bounds) else None


def compare_stack(
    stack: list[Instance],
    names: list[str],
    powers: list[Any],
    on: ArrayLike | None,
    progress: Callable[[list[Contender]], None] | None,
    stop: Callable[[], bool] | None,
    overrides: dict[str, Any],
) -> list[Contender]:
    """Do the work of `compare` for a list of layouts. One counts only once all contenders finish it."""
    if not stack:
        raise InputError("The list of instances is empty.")
    chosen = [settings_for(layout, overrides) for layout in stack]
    if any(settings.objective.can_fail for settings in chosen):
        raise InputError(
            "A stack of layouts, or an on/off array, is compared by sum rate: set the problem to rate."
        )
    first = chosen[0]
    named = [first.updated(algorithm=name).algorithm for name in names or RATE_CONTENDERS]
    entries = [algorithm(name, first.problem) for name in dict.fromkeys([RATE_BASELINE.name, *named])]
    levels = [first.updated(power=power).power or RATE_BASELINE.power for power in powers or [first.power]]
    marked = None if on is None else _on_off(on, stack)
    tallies = {power: _Tally(first.updated(power=power), stack[0]) for power in levels}

    def contenders() -> list[Contender]:
        return [contender for tally in tallies.values() for contender in tally.contenders()]

    for number, (layout, settings) in enumerate(zip(stack, chosen, strict=True)):
        layout = layout.replace(settings=settings)
        results: dict[str | float, dict[str, Result]] = {power: {} for power in tallies}
        for power, found in results.items():
            for entry in entries:
                found[entry.name] = solve(layout, algorithm=entry.name, power=power, stop=stop)
                if stop is not None and stop():
                    return contenders()
            if marked is not None:
                links = [layout.ids[row] for row in np.flatnonzero(marked[number])]
                found[SUPPLIED] = check(layout, [links], power=power)
        for power, found in results.items():
            tallies[power].add(found)
        if progress is not None:
            progress(contenders())
    return contenders()


class _Tally:
    """The numbers so far under one power. Results are not kept, since a stack can be large."""

    def __init__(self, settings: Settings, layout: Instance) -> None:
        self.settings, self.layout = settings, layout
        self.values: dict[str, list[float]] = {}
        self.seconds: dict[str, list[float]] = {}
        self.bounds: list[float] = []

    def add(self, results: dict[str, Result]) -> None:
        proved = [result.bound for result in results.values() if result.own_bound is not None]
        self.bounds.append(min(proved or [results[RATE_BASELINE.name].bound]))
        for name, result in results.items():
            self.values.setdefault(name, []).append(result.value)
            self.seconds.setdefault(name, []).append(result.seconds)

    def contenders(self) -> list[Contender]:
        power, bounds = self.settings.power or RATE_BASELINE.power, tuple(self.bounds)
        baselines = tuple(self.values.get(RATE_BASELINE.name, ()))
        means = {name: float(np.mean(times)) for name, times in self.seconds.items() if name != SUPPLIED}
        return [
            Contender(
                str(name),
                power,
                tuple(values),
                baselines,
                bounds,
                means.get(name),
                self.settings,
                self.layout,
            )
            for name, values in self.values.items()
        ]


def _on_off(on: ArrayLike, stack: list[Instance]) -> Bools:
    try:
        array = np.atleast_2d(np.asarray(on))
    except ValueError:
        raise InputError("The on/off array has rows of different lengths.") from None
    if array.dtype.kind not in "biuf":
        raise InputError("The on/off array must hold the numbers 0 and 1.")
    for layout in stack:
        if array.shape != (len(stack), len(layout)):
            raise InputError(
                f"The on/off array has shape {array.shape}. "
                f"It needs a row for each of {counted(len(stack), 'layout')}, "
                f"and a column for each of {counted(len(layout), 'link')}."
            )
    for row, column in np.argwhere((array != 0) & (array != 1))[:1].tolist():
        raise InputError(
            f"The on/off array has {array[row, column]:g} for layout {row}, link {column}. "
            "Round it to 0 or 1."
        )
    return array == 1
