"""The rate of every link that is on, the highest first."""

import numpy as np

from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.nodes import add_nodes, in_sight
from sinrlab_explorer.figures.scene import Axis, Lines, Panel, Scene


def rates(context: PlotContext) -> Scene:
    rate = context.rates
    rows = np.flatnonzero(context.kept & (context.slot_of >= 0))
    rows = rows[np.argsort(-rate[rows], kind="stable")]
    points = np.full((len(rate), 2), np.nan)
    points[rows] = np.column_stack([np.arange(len(rows)), rate[rows]])
    top = 1.12 * float(rate[rows].max(initial=0)) or 1.0
    window = context.window("margins", (-1, max(len(rows), 1), 0, top), across_only=True)
    panel = Panel(
        window,
        aspect=0.6 if context.page.width < 330 else 0.4,
        x=Axis("links that are on, by rate", []),
        y=Axis("rate (bit/s/Hz)", grid=True),
    )
    visible = in_sight(context, panel, points)
    inks, room = colouring(context, visible, "dot"), context.page.pixels / (window[1] - window[0])
    for some, ink, opacity in inks.batches(visible) if room > 2 else ():
        stems = np.stack([points[some] * [1, 0], points[some]], axis=1)
        panel.marks.append(Lines(stems, ink.colour, min(1.2, room / 3), opacity=0.55 * opacity))
    add_nodes(context, panel, inks, points, float(np.clip(0.85 * room, 3.5, 9)), ("n",))
    return Scene([[panel]], inks.legend, inks.notes, inks.bars)
