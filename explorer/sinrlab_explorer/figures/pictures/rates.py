"""The rate of every link that is on, the highest first."""

import numpy as np

from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.pictures.nodes import add_nodes, in_sight
from sinrlab_explorer.figures.scene import Axis, Lines, Panel, Scene
from sinrlab_explorer.figures.study import Study


def rates(study: Study) -> Scene:
    rate = study.rates
    rows = np.flatnonzero(study.kept & (study.slot_of >= 0))
    rows = rows[np.argsort(-rate[rows], kind="stable")]
    points = np.full((len(rate), 2), np.nan)
    points[rows] = np.column_stack([np.arange(len(rows)), rate[rows]])
    top = 1.12 * float(rate[rows].max(initial=0)) or 1.0
    window = study.window("margins", (-1, max(len(rows), 1), 0, top), across_only=True)
    panel = Panel(
        window,
        aspect=0.6 if study.page.width < 330 else 0.4,
        x=Axis("links that are on, by rate", []),
        y=Axis("rate (bit/s/Hz)", grid=True),
    )
    visible = in_sight(study, panel, points)
    inks, room = colouring(study, visible, "dot"), study.page.pixels / (window[1] - window[0])
    for some, ink, opacity in inks.batches(visible) if room > 2 else ():
        stems = np.stack([points[some] * [1, 0], points[some]], axis=1)
        panel.marks.append(Lines(stems, ink.colour, min(1.2, room / 3), opacity=0.55 * opacity))
    add_nodes(study, panel, inks, points, float(np.clip(0.85 * room, 3.5, 9)), ("n",))
    return Scene([[panel]], inks.legend, inks.notes, inks.bars)
