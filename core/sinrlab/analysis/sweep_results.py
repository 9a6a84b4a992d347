"""What a sweep gives: its runs, their means, and their ratios to the optimum or to a bound on it."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sinrlab.analysis.journal import Run
from sinrlab.arguments import one_or_many
from sinrlab.errors import InputError
from sinrlab.formatting import counted
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab.solving.registry import ALGORITHMS, algorithm

AXES = ("linear", "log")

Power = str | float | None
Case = tuple[float, int, Power]
"""One instance under one power: the parameter's value, the seed and the power."""


@dataclass(frozen=True)
class Point:
    """The mean over seeds, with its 95% confidence interval (Student's t, cut at 0; NaN for one seed)."""

    x: float
    algorithm: str
    mean: float
    low: float
    high: float
    runs: int
    infeasible: int
    power: Power = None


@dataclass(frozen=True)
class Refusal:
    """A run that gave no answer: its generator or its algorithm refused, failed, or ran out of time."""

    x: float
    algorithm: str
    seed: int
    reason: str
    power: Power = None


@dataclass(frozen=True)
class Sweep:
    """A sweep, as far as it has got.

    Attributes
    ----------
    vary, kind, n, values, algorithms, seeds, options, ratio, labels, axes
        What was asked for, as in the arguments of `sweep`.
    compared_powers : tuple
        The argument `powers`. It is empty if each algorithm ran under one power.
    settings : Settings
        What all the runs share.
    planned : int
        The number of runs in the whole sweep.
    runs : list of Run
        Those that gave an answer.
    reference_runs : list of Run
        The runs of `exact` that were made only to find the optimum for the ratios.
    refusals : list of Refusal
        The runs that gave no answer. The means leave them out.
    example : Instance or None
        One link from a user's generator, from which a caption can tell the metric and the kind of gains.
    """

    vary: str
    kind: str
    n: int | None
    settings: Settings
    planned: int
    runs: list[Run] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    values: tuple[float, ...] = ()
    algorithms: tuple[str, ...] = ()
    seeds: int = 0
    options: Mapping[str, float] | None = None
    compared_powers: tuple[Power, ...] = ()
    ratio: str | None = None
    reference_runs: list[Run] = field(default_factory=list)
    labels: tuple[str, ...] = ()
    axes: str | None = None
    example: Instance | None = field(default=None, compare=False, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A sweep that an earlier release pickled lacks these lists."""
        vars(self).update({"refusals": [], "reference_runs": []} | state)

    @property
    def finished(self) -> int:
        """The number of runs that are over, with or without an answer."""
        return len(self.runs) + len(self.reference_runs) + len(self.refusals)

    def powers(self) -> dict[str, str | float]:
        """Return the power that each algorithm ran under, which is its own default if the sweep set none.

        The dictionary is empty if the sweep varies the power, or compares several.
        """
        if self.vary == "gamma" or self.compared_powers:
            return {}
        names = self.algorithms or [run.algorithm for run in self.runs if run.algorithm in ALGORITHMS]
        return {name: self.settings.power or algorithm(name, self.settings.problem).power for name in names}

    def series(self) -> list[tuple[str, Power]]:
        """Return the algorithm of each curve, with its power if several are compared, and otherwise None."""
        names = self.algorithms or dict.fromkeys(run.algorithm for run in self.runs)
        return [(str(name), power) for name in names for power in self.compared_powers or [None]]

    def styled(self, labels: Iterable[str] | None = None, axes: str | None = None) -> "Sweep":
        """Return a copy with other `labels` or `axes`, as in the arguments of `sweep`. None keeps one."""
        if axes is not None and (not isinstance(axes, str) or axes not in AXES):
            raise InputError(f"The axes of a sweep are linear or log; got {axes!r}.")
        names = self.labels if labels is None else tuple(one_or_many(labels))
        if not all(isinstance(name, str) and name.strip() for name in names):
            raise InputError("Each label must be some text.")
        curves, algorithms = len(self.series()), len({name for name, _ in self.series()})
        if len(names) not in (0, algorithms, curves):
            each_curve = f", or for each of the {curves} curves" if curves > algorithms else ""
            raise InputError(
                f"Give a label for each algorithm, which makes {algorithms}{each_curve}; "
                f"got {counted(len(names), 'label')}."
            )
        return dataclasses.replace(self, labels=names, axes=axes or self.axes)

    def label(self, name: str, power: Power = None) -> str:
        """Return what the curve of this algorithm and power is called: its label, or else the algorithm."""
        if not self.labels:
            return name
        series = self.series()
        place = series.index((name, power if self.compared_powers else None))
        return self.labels[place * len(self.labels) // len(series)]  # an algorithm's curves may share one

    def references(self) -> dict[Case, tuple[float, bool]]:
        """Return what the runs of each case are divided by, and whether that is proved to be the optimum.

        It is the best bound that any run on the same instance under the same power has proved.
        """
        found: dict[Case, tuple[float, bool]] = {}
        for run in (*self.runs, *self.reference_runs):
            case = (run.x, run.seed, run.power)
            if run.optimal:
                found[case] = (run.value, True)
            elif run.bound is not None:
                bound, is_optimum = found.get(case, (run.bound, False))
                if not is_optimum:
                    found[case] = (self.settings.objective.tighter(bound, run.bound), False)
        shown = {(run.x, run.seed, run.power) for run in self.runs}
        return {case: reference for case, reference in found.items() if case in shown}

    @property
    def ratio_to(self) -> str | None:
        """What the ratios are truly to: "optimum" if that is proved in every case, or else "bound"."""
        if self.ratio is None:
            return None
        proved = [is_optimum for _, is_optimum in self.references().values()]
        return "optimum" if proved and all(proved) else "bound"

    def table(self) -> list[Point]:
        """Return a point for each algorithm, power and value that has at least one run.

        With `ratio`, a point is the mean of its runs' ratios.
        """
        from scipy.special import stdtrit

        references = self.references() if self.ratio else {}
        cells: dict[tuple[str, Power, float], list[Run]] = {}
        for run in self.runs:
            cells.setdefault((run.algorithm, run.power, run.x), []).append(run)
        points = []
        for (name, power, x), runs in cells.items():
            values, count = np.array([run.value for run in runs], dtype=float), len(runs)
            if self.ratio:  # a bound is 0 only if no link can be served, and then nothing is lost
                bounds = np.array([references[x, run.seed, power][0] for run in runs], dtype=float)
                values = np.divide(values, bounds, out=np.ones(count), where=bounds > 0)
            mean = float(values.mean())
            half = (
                float(stdtrit(count - 1, 0.975) * values.std(ddof=1)) / count**0.5 if count > 1 else math.nan
            )
            infeasible = sum(not run.feasible for run in runs)
            points.append(Point(x, name, mean, max(mean - half, 0.0), mean + half, count, infeasible, power))
        return points
