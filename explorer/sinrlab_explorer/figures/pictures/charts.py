"""A comparison as a dot plot, one over a stack as bars, and a sweep as curves with confidence bands."""

from collections.abc import Callable, Sequence

import numpy as np

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweep_results import Point, Power
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.errors import InputError
from sinrlab.formatting import listed, shown
from sinrlab.model.arrays import Floats
from sinrlab.model.objectives import Objective
from sinrlab.model.powers import power_name
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.scene import (
    DASHES,
    Areas,
    Axis,
    Dots,
    Glyphs,
    Key,
    Labels,
    Lines,
    Mark,
    Panel,
    Scene,
)
from sinrlab_explorer.figures.shapes import OUTLINES, boxes
from sinrlab_explorer.figures.style import SHAPES, Ink, Palette

_LANES_SHARE = 0.86
_GRID_SHAPES = tuple(dict.fromkeys((SHAPES[0], "triangle", *SHAPES)))  # the first three are far apart in grey


def value_title(objective: Objective) -> str:
    """Return what an answer's value counts, for an axis or a column."""
    chooses_links = objective.can_fail and not objective.serves_all
    return f"{objective.quantity} served" if chooses_links else objective.quantity


def bound_title(objective: Objective) -> str:
    """Return the words for a bound on the optimum, for a row or a column."""
    return "best possible ≥" if objective.serves_all else "best possible ≤"


def _scale(
    values: Sequence[float], title: str, axes: str | None = None, start: float = 0
) -> tuple[Callable[[object], Floats], float, float, Axis]:
    """Return a mapping to the page, with its range and its axis. A linear axis reaches down to `start`.

    Unless `axes` chooses, the scale is logarithmic when the values span a factor of 12.
    """
    low, high = min(values), max(values)
    if low > 0 and (axes == "log" or (axes is None and high >= 12 * low)):
        pad = 0.06 * np.log10(high / low) or 0.1
        ticks = [(float(np.log10(mark)), shown(mark)) for mark in _log_ticks(low / 10**pad, high * 10**pad)]
        return (
            lambda v: np.log10(np.maximum(np.array(v, float), low / 2)),
            np.log10(low) - pad,
            np.log10(high) + pad,
            Axis(f"{title} (log scale)", ticks, grid=True),
        )
    low, high = min(low, start), max(high, start)
    pad = 0.06 * (high - low) or 1
    return lambda v: np.array(v, float), low - pad if start else low, high + pad, Axis(title, grid=True)


def _log_ticks(low: float, high: float) -> list[float]:
    """Return round numbers for a logarithmic axis. The shorter it is, the finer they are."""
    if high < 5 * low:
        step = 10.0 ** np.floor(np.log10((high - low) / 2))
        step *= next(digit for digit in (1, 2, 5) if high - low <= 6 * digit * step)
        return [float(step * count) for count in range(int(np.ceil(low / step)), int(high / step) + 1)]
    decades = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 1)
    return [digit * 10.0**decade for decade in decades for digit in ((1, 2, 5) if high < 8e3 * low else (1,))]


def comparison(entries: Sequence[Entry], palette: Palette, page: Page) -> Scene:
    """A row for each algorithm, and in it a lane for each power, so that no two markers touch."""
    solved = [(entry, entry.result) for entry in entries if entry.result is not None]
    if not solved:
        raise InputError("The comparison has no results to draw.")
    objective = solved[0][1].settings.objective
    names = [*dict.fromkeys(entry.algorithm for entry, _ in solved), bound_title(objective)]
    powers = list(dict.fromkeys(entry.power for entry, _ in solved))
    values = [value for entry, result in solved for value in (result.value, entry.bound or 0)]
    place, low, high, x = _scale(values, value_title(objective))
    if not all(result.is_feasible() for _, result in solved):
        high += 0.05 * (high - low)  # room for a cross
    y = Axis(ticks=[(-at, name) for at, name in enumerate(names)])
    # The tallest shape is 1.4 times its size, and the lanes take up _LANES_SHARE of a row.
    row_per_size = 1.4 * len(powers) * page.scale / _LANES_SHARE
    size = 8.0
    if page.height:
        size = min(
            size, max(page.height - (4 if page.screen else 11) * page.font, 1) / len(names) / row_per_size
        )
    row_ems = max(2.3, size * row_per_size / page.font)
    panel = Panel((low, high, 0.5 - len(names), 0.5), aspect=0.4, x=x, y=y, min_ems=row_ems * len(names))
    stripes = -np.arange(len(names))[::2]
    panel.marks.append(Areas(boxes(low, high, stripes - 0.5, stripes + 0.5), palette.faint, 0.5))
    legend = []
    for at, power in enumerate(powers):
        colour, shape = palette.ink(at).colour, SHAPES[at % len(SHAPES)]
        lift = _LANES_SHARE * (0.5 - (at + 0.5) / len(powers))
        mine = [(entry, result) for entry, result in solved if entry.power == power]
        lanes = [lift - names.index(entry.algorithm) for entry, _ in mine] + [lift + 1 - len(names)]
        points = np.column_stack([place([result.value for _, result in mine] + [mine[0][0].bound]), lanes])
        failed = [not result.is_feasible() for _, result in mine] + [False]
        crosses = np.tile(size * (1.4 * OUTLINES["cross"] + [1.35, 0]), (sum(failed), 1, 1))  # on its right
        panel.marks += [Dots(points, colour, size, shape), Glyphs(points[failed], crosses, palette.failure)]
        legend.append(Key(power_name(power), colour, "dot", shape=shape))
    if verdicts := sorted({result.verdict for _, result in solved} - {"feasible"}):
        legend.append(Key(" or ".join(verdicts), palette.failure, "dot", shape="cross"))
    return Scene([[panel]], legend)


def shares(contenders: Sequence[Contender], palette: Palette) -> Scene:
    """A bar for each contender's mean as a share of FPLinQ's, and a dot for the bound under its power."""
    drawn = [(one, 100 * share) for one in contenders if (share := one.share_of_fplinq) is not None]
    if not drawn:
        raise InputError("There are no shares to draw, since the sum rate of fplinq is 0.")
    powers = list(dict.fromkeys(one.power for one, _ in drawn))
    names = [
        f"{one.algorithm}, {power_name(one.power)}" if len(powers) > 1 else one.algorithm for one, _ in drawn
    ]
    lanes, lengths = -np.arange(len(drawn), dtype=float), np.array([share for _, share in drawn])
    bounds = np.array([100 * sum(one.bounds) / sum(one.baselines) for one, _ in drawn])
    panel = Panel(
        (0, 1.06 * bounds.max(), 0.5 - len(drawn), 0.5),
        aspect=0.4,
        x=Axis("mean sum rate (% of fplinq)", grid=True),
        y=Axis(ticks=list(zip(lanes.tolist(), names, strict=True))),
        min_ems=2.3 * len(drawn),
    )
    legend = []
    for at, power in enumerate(powers):
        mine, colour = np.array([one.power == power for one, _ in drawn]), palette.ink(at).colour
        panel.marks.append(
            Areas(boxes(0, lengths[mine], lanes[mine] - 0.34, lanes[mine] + 0.34), colour, 0.4)
        )
        legend.append(Key(power_name(power), colour, "dot", shape="square", opacity=0.4))
    starts, texts = np.column_stack([0 * lanes, lanes]), [f"{length:.1f}%" for length in lengths]
    panel.marks += [
        Lines(np.array([[[100, 0.5], [100, 0.5 - len(drawn)]]]), palette.muted, 1, "dash"),
        Dots(np.column_stack([bounds, lanes]), palette.text, 7, "diamond"),
        Labels(starts, texts, palette.text, choices=[("e",)] * len(texts), over_links=True),
    ]
    return Scene([[panel]], [*legend, Key("bound", palette.text, "dot", shape="diamond")])


def sweep(done: Sweep, palette: Palette) -> Scene:
    """A curve for each algorithm and power, through the means over the seeds."""
    table = done.table()
    if not table:
        raise InputError("The sweep has no runs to draw.")
    xs = sorted({point.x for point in table})
    is_log = xs[0] > 0 and (done.axes == "log" or (done.axes is None and xs[-1] >= 8 * xs[0]))
    spread = np.log10 if is_log else np.asarray
    pad = 0.05 * float(np.ptp(spread(xs))) or 0.5
    x = Axis(
        PARAMETERS[done.vary] + (" (log scale)" if is_log else ""), [(float(spread(v)), shown(v)) for v in xs]
    )
    if not is_log and (np.diff(xs) < 1.5 * pad).any():  # the values are too close to label
        x = Axis(x.title)
    tops = [point.high for point in table if point.runs > 1]
    title = value_title(done.settings.objective)
    if done.ratio:
        title = f"{title.partition(' (')[0]} / {done.ratio_to}"  # a ratio has no unit
    start = 1 if done.ratio and done.settings.objective.serves_all else 0
    place, low, high, y = _scale([point.mean for point in table] + tops, title, done.axes, start)
    window = (float(spread(xs[0])) - pad, float(spread(xs[-1])) + pad, low, high)
    curves: dict[tuple[str, Power], list[Point]] = {}
    for point in table:
        curves.setdefault((point.algorithm, point.power if done.compared_powers else None), []).append(point)
    inks, legend = _sweep_inks(done, list(curves), palette)
    crowded = len(curves) > 4
    panel = Panel(window, aspect=0.8 if crowded and done.compared_powers else 0.55, x=x, y=y)
    # Curves often coincide, so the dots that are drawn first are large enough to show under the others.
    sizes = dict.fromkeys(_GRID_SHAPES[:2], 9.0) if crowded else {SHAPES[0]: 11.0}
    bands: list[Mark] = []
    for series, points in curves.items():
        ink = inks[series]
        curve = np.column_stack([spread([one.x for one in points]), place([one.mean for one in points])])
        banded = [point for point in points if point.runs > 1]
        outline = [(one.x, one.low) for one in banded] + [(one.x, one.high) for one in reversed(banded)]
        if outline:
            band = np.column_stack([spread([x for x, _ in outline]), place([y for _, y in outline])])
            bands.append(Areas([band], ink.colour, 0.06 if crowded else 0.18))
        panel.marks += [
            Lines([curve], ink.colour, 1.5 if crowded else 2, ink.dash),
            Dots(curve[[point.infeasible > 0 for point in points]], palette.failure, 17, "cross"),
            Dots(curve, ink.colour, sizes.get(ink.shape, 6.5), ink.shape),
        ]
    panel.marks[:0] = bands
    failing = [_curve_name(done, point.algorithm, point.power) for point in table if point.infeasible]
    if failing:
        text = f"some runs of {listed(list(dict.fromkeys(failing)))} infeasible"
        legend.append(Key(text, palette.failure, "dot", shape="cross"))
    notes = _coinciding(done, curves)
    if tops:
        notes.append(f"Means over {max(point.runs for point in table)} seeds, with 95% confidence bands.")
    return Scene([[panel]], legend, notes)


def _coinciding(done: Sweep, curves: dict[tuple[str, Power], list[Point]]) -> list[str]:
    """Return a sentence for each group of curves that have the same points, and so hide each other."""
    groups: dict[tuple[tuple[float, str], ...], list[str]] = {}
    for series, points in curves.items():
        path = tuple((point.x, f"{point.mean:.9g}") for point in points)  # equal but for rounding errors
        groups.setdefault(path, []).append(_curve_name(done, *series))
    return [f"These curves coincide: {listed(names)}." for names in groups.values() if len(names) > 1]


def _sweep_inks(
    done: Sweep, drawn: list[tuple[str, Power]], palette: Palette
) -> tuple[dict[tuple[str, Power], Ink], list[Key]]:
    """Return how to draw each of these curves, and the legend.

    Where several algorithms meet several powers, the colour and the marker say the algorithm, and the
    dash says the power. The marker does in grey what the colour cannot.
    """
    series, powers, dashes = done.series(), done.compared_powers, list(DASHES)
    is_grid = 1 < len(powers) <= len(dashes) and len(series) > len(powers)
    shapes, inks = _GRID_SHAPES if is_grid else SHAPES, {}
    for at, one in enumerate(series):
        colour, dash = divmod(at, len(powers)) if is_grid else (at, at)
        inks[one] = Ink(palette.ink(colour).colour, dashes[dash % len(dashes)], shapes[colour % len(shapes)])
    if is_grid and len(done.labels) < len(series):
        legend = [
            Key(done.label(name, power), inks[name, power].colour, "dot", shape=inks[name, power].shape)
            for name, power in dict(drawn).items()  # one for each algorithm
        ]
        return inks, legend + [
            Key(power_name(power), palette.text, dash=dash)
            for power, dash in zip(powers, dashes, strict=False)
        ]
    return inks, [
        Key(_curve_name(done, *one), inks[one].colour, "curve", inks[one].dash, inks[one].shape)
        for one in drawn
    ]


def _curve_name(done: Sweep, name: str, power: Power) -> str:
    """Return a curve's label, followed by its power if the label alone does not tell it from the others."""
    if done.compared_powers and len(done.labels) < len(done.series()):
        return f"{done.label(name, power)} ({power_name(power)})"
    return done.label(name, power)
