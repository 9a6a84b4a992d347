"""The affectance matrix: a row for each victim, a column for each source."""

import math

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.analysis.interference import largest_shares
from sinrlab.errors import InputError
from sinrlab.formatting import shown_db, shown_lg
from sinrlab.model.arrays import Ints
from sinrlab_explorer.figures.colouring import tips
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.interference import percent
from sinrlab_explorer.figures.scene import (
    Areas,
    Axis,
    ColourBar,
    Formula,
    Handles,
    Key,
    Labels,
    Lines,
    Panel,
    Scene,
)
from sinrlab_explorer.figures.shapes import boxes, cell_runs
from sinrlab_explorer.figures.style import text_on
from sinrlab_explorer.figures.text.lettering import short

_MAX_CELLS, _MAX_NAMED = 120, 60  # along a side
_STEPS = (0.001, 0.01, 0.1, 0.3, 1 + 1e-9)


def matrix(context: PlotContext) -> Scene:
    palette, by_slot = context.palette, context.view.matrix_order == "slot"
    turns = np.append(
        np.argsort(context.sorted_slots), len(context.result.slots)
    )  # links in no slot come last
    blocks = turns[context.slot_of] if by_slot else context.geometry.group
    order = np.lexsort((context.rank, blocks))
    order = order[context.kept[order]]
    count = len(order)
    x0, x1, y0, y1 = window = context.window("matrix", (0, max(count, 1), -max(count, 1), 0))
    step = max(1, math.ceil(min(max(x1 - x0, y1 - y0), count) / _MAX_CELLS))
    columns, lines = _cell_edges(x0, x1, step, count), _cell_edges(-y1, -y0, step, count)
    sources, victims = order[columns[0] : columns[-1]], order[lines[0] : lines[-1]]
    try:
        shares = context.affordable(
            "matrix",
            lambda: largest_shares(
                context.result.network, sources, victims, row_powers(context.result), step
            ),
            (sources.tobytes(), victims.tobytes(), step),
        )
    except InputError as error:
        pairs = len(sources) * len(victims)
        return Scene([[Panel(window)]], notes=[f"{pairs:,} pairs are in sight. {error} Zoom in, or filter."])

    x = Axis(f"source, by {context.view.matrix_order}", _ticks(context, order, columns, 1))
    panel = Panel(window, x=x, y=Axis("victim", _ticks(context, order, lines, -1)), tight=True)
    colours = (palette.ground, palette.faint, *(palette.ramp[at] for at in (1, 3, 4, 6)))
    level = np.searchsorted(_STEPS, shares, side="right")
    panel.marks += [
        Areas(cell_runs(level == at, columns, -lines), colours[at]) for at in range(1, len(colours))
    ]

    cuts = np.flatnonzero(np.diff(blocks[order], prepend=-(2**40), append=2**40)) if count else np.zeros(1)
    frames = boxes(cuts[:-1], cuts[1:], -cuts[1:], -cuts[:-1])[np.diff(cuts) >= step]
    weight = 1 if step == 1 else 0.5
    panel.marks += [Lines(frames, palette.ground, 3.4 * weight), Lines(frames, palette.text, 1.4 * weight)]
    chosen = np.flatnonzero(np.isin(order, context.selected))
    for strip in (boxes(0, count, -chosen - 1, -chosen), boxes(chosen, chosen + 1, -count, 0)):
        panel.marks.append(
            Lines(strip, palette.failure, 1.4) if len(chosen) <= 20 else Areas(strip, palette.accent, 0.3)
        )
    if len(chosen):
        low, high = float(chosen.min() - 8), float(chosen.max() + 9)
        panel.close_up = (low, high, -high, -low)
    if min(context.page.width, context.page.height or math.inf) / (x1 - x0) > 4.4 * context.page.font:
        for at, colour in enumerate(colours[1:], start=1):
            down, across = np.nonzero(level == at)
            middles = np.column_stack([columns[across] + 0.5, -lines[down] - 0.5])
            texts = list(map(percent, shares[down, across]))
            panel.marks.append(
                Labels(
                    middles,
                    texts,
                    text_on(colour),
                    size=0.88,
                    gap=0,
                    choices=[("c",)] * len(texts),
                    over_links=True,
                )
            )

    lanes = np.column_stack([np.zeros(len(lines) - 1), -0.5 - lines[:-1]])
    texts = tips(context, order[lines[:-1]])
    if step == 1 and shares.size:
        loudest = sources[shares.argmax(axis=1)]
        texts = [
            f"{text} · most from link {context.instance.ids[row]}: {percent(share)}" if share else text
            for text, row, share in zip(texts, loudest, shares.max(axis=1), strict=True)
        ]
    panel.handles = Handles(order[lines[:-1]], lanes, lanes + np.array([count, 0]), texts)
    notes = [f"A cell shows the largest of {step} × {step} pairs."] if step > 1 else []
    if context.result.network.control:
        notes.append("Each link has the power of its own slot.")
    title = Formula("affectance over 1/β") if context.can_fail else "interference over the signal"
    bar = ColourBar(title, colours, tuple(map(percent, _STEPS)))
    legend = [Key("one slot" if by_slot else "one length group", palette.text)] if len(frames) else []
    return Scene([[panel]], legend, notes, [bar])


def _cell_edges(low: float, high: float, step: int, count: int) -> Ints:
    """The borders of the cells that meet this stretch of a side."""
    first, last = (
        int(min(max(value, 0), count))
        for value in (math.floor(low / step) * step, math.ceil(high / step) * step)
    )
    return np.append(np.arange(first, last, step), last)


def _block_name(context: PlotContext, row: int) -> str:
    if context.view.matrix_order == "length":
        gains = context.instance.gains
        return shown_lg(context.geometry.lg_length[row], 2) if gains is None else shown_db(gains.own_db[row])
    return f"slot {context.slot_name(context.slot_of[row])}" if context.slot_of[row] >= 0 else "none"


def _ticks(context: PlotContext, order: Ints, edges: Ints, sign: int) -> list[tuple[float, str]]:
    """Each link's id, or where they are too many, the slot or length of a few."""
    if edges[-1] - edges[0] > _MAX_NAMED:
        places = np.linspace(edges[0], edges[-1], 11)[1::2].astype(np.int64)
        return [(sign * (at + 0.5), _block_name(context, order[at])) for at in places.tolist()]
    return [
        (sign * (at + 0.5), short(context.instance.ids[order[at]], 8)) for at in range(edges[0], edges[-1])
    ]
