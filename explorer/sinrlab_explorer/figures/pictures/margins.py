"""Every link's SINR margin over β, slot by slot, the tightest link first."""

import numpy as np

from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.nodes import add_nodes, in_sight
from sinrlab_explorer.figures.pictures.rates import rates
from sinrlab_explorer.figures.scene import Areas, Axis, Formula, Key, Lines, Panel, Scene
from sinrlab_explorer.figures.shapes import boxes


def margins(context: PlotContext) -> Scene:
    if not context.can_fail:
        return rates(context)
    palette, margin, slot_of = context.palette, context.margins_db, context.slot_of
    rows = np.flatnonzero(context.kept & (slot_of >= 0) & ~np.isnan(margin))
    turn = np.argsort(context.sorted_slots)[slot_of[rows]]  # the place of each row's slot
    order = np.lexsort((margin[rows], turn))
    rows, turn = rows[order], turn[order]
    finite = margin[rows][np.isfinite(margin[rows])]
    low, high = max(finite.min(initial=0), -60), min(finite.max(initial=3), 80)
    pad = 0.09 * (high - low)
    above, below = (margin[rows] > high).any(), (margin[rows] < low).any()
    _, first, which = np.unique(turn, return_index=True, return_inverse=True)
    gap = max(1.0, len(rows) / max(len(first), 1) / 6)
    x = np.arange(len(rows)) + gap * which
    points = np.full((len(margin), 2), np.nan)
    points[rows] = np.column_stack(
        [x, np.where(margin > high, high + pad, np.where(margin < low, low - pad, margin))[rows]]
    )

    bottom, top = low - (2 if below else 1) * pad, high + (2.2 if above else 1.2) * pad
    window = context.window("margins", (-gap, float(x.max(initial=0)) + gap, bottom, top), across_only=True)
    left, right = window[:2]
    middles = (x[first] + x[np.append(first[1:], len(rows)) - 1]) / 2 if len(rows) else x
    named = np.flatnonzero((middles >= left) & (middles <= right))
    ticks = [
        (float(middles[at]), context.slot_name(slot_of[rows[first[at]]]))
        for at in named[:: 1 + len(named) // 200]
    ]
    panel = Panel(
        window,
        aspect=0.6 if context.page.width < 330 else 0.4,
        x=Axis("slot", ticks),
        y=Axis(Formula("SINR over β (dB)"), grid=True),
    )
    panel.marks += [
        Areas(boxes(left, right, bottom, 0), palette.failure, 0.07),
        Lines(np.array([[[left, 0], [right, 0]]]), palette.failure, 1.2),
    ]
    if above and not context.page.screen:
        panel.marks.append(
            Lines(np.array([[[left, high + pad / 2], [right, high + pad / 2]]]), palette.muted, 0.8, "dash")
        )
    visible = in_sight(context, panel, points)
    inks, room = colouring(context, visible, "dot"), context.page.pixels / (right - left)
    if len(focus := np.intersect1d(context.in_focus(inks.bright), rows)):
        panel.close_up = (points[focus, 0].min() - 15, points[focus, 0].max() + 15, bottom, top)
    if room > 2:
        for some, ink, opacity in inks.batches(visible):
            stems = np.stack([points[some] * [1, 0], points[some]], axis=1)
            panel.marks.append(Lines(stems, ink.colour, min(1.2, room / 3), opacity=0.55 * opacity))
    add_nodes(
        context,
        panel,
        inks,
        points,
        float(np.clip(0.85 * room, 3.5, 9)),
        ("n", "s") if context.page.screen else ("n",),
    )
    notes = []
    if above:
        notes.append(f"The top row is off the scale: alone in a slot, or over {high:.0f} dB.")
    if below:
        notes.append(f"The bottom row is off the scale: under {low:.0f} dB.".replace("-", "−"))
    legend = [*inks.legend, Key(Formula("SINR = β"), palette.failure)]
    return Scene([[panel]], legend, inks.notes + notes, inks.bars)
