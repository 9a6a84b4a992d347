"""Bar charts that stand below the links: of affectances against their limits, and of lengths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sinrlab.analysis import explain
from sinrlab.errors import InputError
from sinrlab.formatting import shown, shown_lg
from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.log_polar import centre_row
from sinrlab_explorer.figures.projection import magnitude
from sinrlab_explorer.figures.scene import Areas, Axis, Formula, Labels, Lines, Panel
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.text.lettering import short

MAX_BARS = 8
_HALF_HEIGHT = 0.3  # of a bar, where each has a lane of height 1


@dataclass(frozen=True)
class Bar:
    """A bar made of `parts`, laid end to end. It fails if it is longer than its `limit`."""

    name: str
    parts: Sequence[float] | Floats
    text: str
    limit: float | None = None
    limit_text: str = ""


def _is_narrow(context: PlotContext) -> bool:
    """Return whether the page has little room for its size of type, as on a phone or in one column."""
    return context.page.width < 40 * context.page.font


def _bar_chart(context: PlotContext, title: str, bars: list[Bar], width: float, axis: Axis) -> Panel:
    """Draw the bars from top to bottom, cut off at `width`, with their texts in a column on the right."""
    palette = context.palette
    names = Axis(ticks=[(-lane, bar.name) for lane, bar in enumerate(bars)])
    right = width * (1.95 if _is_narrow(context) else 1.3)
    panel = Panel((0, right, 0.5 - len(bars), 0.5), aspect=0.05, x=axis, y=names, title=title, framed=False)
    panel.min_ems = 2.2 * len(bars)
    for lane, bar in enumerate(bars):
        low, high = -lane - _HALF_HEIGHT, -lane + _HALF_HEIGHT
        fails = bar.limit is not None and sum(bar.parts) > bar.limit * (1 + 1e-9)
        colour = palette.failure if fails else palette.series[0]
        ends = np.cumsum([0, *bar.parts]).clip(0, width)
        pieces = boxes(ends[:-1], ends[1:], low, high)
        if bar.limit is not None:
            panel.marks.append(Areas(boxes(0, bar.limit, low, high), palette.faint))
        panel.marks += [Areas(pieces[::2], colour), Areas(pieces[1::2], colour, 0.65)]
        text = f"{bar.text}: too much" if fails else bar.text
        text_colour = palette.failure if fails else palette.text
        panel.marks.append(Labels(np.array([[width, -lane]]), [text], text_colour, ("e",), gap=8, bold=True))
        if bar.limit is not None:
            mark = np.array([[[bar.limit, low - 0.14], [bar.limit, high + 0.14]]])
            place, ground = np.array([[bar.limit, -lane]]), palette.ground
            name, ink = Formula(bar.limit_text), ground if fails else palette.text
            # It stands before the mark in a bar that is too long, and behind the mark otherwise.
            limit = Labels(place, [name], ink, ("w" if fails else "e",), 0.9, 5, bold=fails)
            panel.marks += [Lines(mark, palette.text, 2), *([limit] if bar.limit_text else [])]
    return panel


def product(context: PlotContext) -> Panel:
    """Chart the affectances of two links on each other, and their product, which no power changes."""
    rows = np.arange(2) if len(context.instance) == 2 else np.sort(context.selected)
    if len(rows) != 2:
        raise InputError("Select two links, to see the product of their affectances.")
    result, (v, w) = context.result, (short(context.instance.ids[row]) for row in rows)
    lg = explain.lg_affectances(result.network, rows, rows, explain.row_powers(result))
    on_v, on_w, lg_limit = float(lg[0, 1]), float(lg[1, 0]), -math.log2(result.settings.beta)
    if not math.isfinite(on_v + on_w):
        raise InputError("One of these two affectances is zero or infinite.")
    # The axis is logarithmic. Its ends depend on the product alone, so that it holds still under any power.
    decade, extremes = math.log2(10), (on_v + on_w, 2 * lg_limit, 0)
    first, last = math.floor(min(extremes) / decade - 0.5), math.ceil(max(extremes) / decade)

    def bar(name: str, lg_value: float, lg_most: float, symbol: str) -> Bar:
        length, limit = lg_value / decade - first, lg_most / decade - first
        return Bar(
            name,
            [length],
            shown_lg(lg_value),
            limit,
            symbol if _is_narrow(context) else f"limit {symbol}",
        )

    bars = [
        bar(f"{w} on {v}", on_v, lg_limit, "1/β"),
        bar(f"{v} on {w}", on_w, lg_limit, "1/β"),
        bar("product", on_v + on_w, 2 * lg_limit, "1/β²"),
    ]
    powers = range(first, last + 1, 1 + (last - first) // (3 if _is_narrow(context) else 12))
    axis = Axis(ticks=[(power - first, shown_lg(power * decade)) for power in powers])
    return _bar_chart(context, "Affectance, on a logarithmic scale", bars, last - first, axis)


def _affectances(context: PlotContext, row: int) -> tuple[explain.Reception, Floats]:
    """Return how a link is received in its slot, and the affectance of each interferer on it."""
    reception = explain.reception(context.result, row, context.picked_slot)
    if reception is None:
        raise InputError(f"Link {short(context.instance.ids[row])} is in no slot, so it has no load.")
    return reception, reception.shares / context.result.network.reference


def _load_bar(name: str, parts: Floats, limit: float, limit_text: str) -> Bar:
    """Return a bar whose largest parts stand apart, and whose many small ones are joined."""
    return Bar(name, [*parts[:12], parts[12:].sum()], shown(parts.sum()), limit, limit_text)


def halves(context: PlotContext) -> Panel:
    """Chart one link's load in the two halves of Lemma 4.5: from its own length group, and from the rest."""
    row = centre_row(context.instance, context.view)
    if row is None:
        raise InputError("There is no link.")
    reception, parts = _affectances(context, row)
    own = context.geometry.group[reception.interferers] == context.geometry.group[row]
    limit = 1 / context.result.settings.beta
    bars = [
        _load_bar("own group", parts[own], limit / 2, "1/(2β)"),
        _load_bar("other groups", parts[~own], limit / 2, "1/(2β)"),
        _load_bar("together", np.array([parts[own].sum(), parts[~own].sum()]), limit, "1/β"),
    ]
    title = f"Affectance on {short(context.instance.ids[row])}, from the links of its slot"
    return _bar_chart(context, title, bars, 1.2 * limit, Axis(ticks=[]))


def _few_rows(context: PlotContext) -> list[int]:
    """Return all links if each can have a bar, or else the selected ones, with the longest at the top."""
    rows = np.flatnonzero(context.kept) if context.kept.sum() <= MAX_BARS else context.selected
    if not 1 <= len(rows) <= MAX_BARS:
        raise InputError(f"Select 1 to {MAX_BARS} links, to see their bars.")
    return sorted(rows.tolist(), key=lambda row: -context.rank[row])


def loads(context: PlotContext) -> Panel:
    """Chart each link's total affectance in its slot, with a part for each interferer."""
    limit, ids = 1 / context.result.settings.beta, context.instance.ids
    bars = [
        _load_bar(f"link {short(ids[row])}", _affectances(context, row)[1], limit, "" if lane else "1/β")
        for lane, row in enumerate(_few_rows(context))
    ]
    return _bar_chart(context, "Affectance on each link, by source", bars, 1.2 * limit, Axis(ticks=[]))


def exponents(context: PlotContext) -> Panel:
    """Chart lg of each link's length, counted from the shortest link. Squaring a length doubles its bar."""
    rows, ids = _few_rows(context)[::-1], context.instance.ids
    lg_lengths = context.geometry.lg_length - context.geometry.lg_length.min()
    bars = [
        Bar(short(ids[row]), [lg_lengths[row]], Formula(magnitude(float(lg_lengths[row]), powers=True)))
        for row in rows
    ]
    title = "Length, in doublings of the shortest link"
    width = max(float(lg_lengths[rows].max()), 1)
    marks = range(0, int(width) + 1, 2 ** max(math.ceil(math.log2(width / 8)), 0))
    return _bar_chart(context, title, bars, width, Axis(ticks=[(at, str(at)) for at in marks], grid=True))
