"""Links as dots, for the pictures that do not show their positions."""

import numpy as np

from sinrlab.model.arrays import Bools, Floats
from sinrlab_explorer.figures.colouring import Colouring, tips
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.links import (
    LABELLED_LINKS,
    failure_marks,
    selected_first,
    slot_badges,
    slot_names_fit_discs,
)
from sinrlab_explorer.figures.scene import Dots, Handles, Labels, Mark, Panel
from sinrlab_explorer.figures.text.lettering import short

_MAX_SEPARATE_DOTS = 2_500  # past this, dots that would lie on each other are drawn as one


def add_nodes(
    context: PlotContext, panel: Panel, inks: Colouring, points: Floats, size: float, sides: tuple[str, ...]
) -> None:
    """A dot for each row that is in sight, with its slot, id, halo and failure. Ids try `sides`."""
    shown = in_sight(context, panel, points)
    if shown.sum() > _MAX_SEPARATE_DOTS:
        shown = _one_in_each_place(context, panel, inks, points, shown)
    rows, layers = np.flatnonzero(shown), context.view.layers
    numbered = "numbers" in layers and size >= 14 and context.result.network.objective.serves_all
    numbered = numbered and slot_names_fit_discs(context)
    marks: list[Mark] = [
        Dots(points[h.rows[shown[h.rows]]], h.colour, size + (12 if len(h.rows) < 40 else 4), opacity=0.45)
        for h in inks.halos
    ]
    plain = min(size, 9) if numbered else size
    marks += [
        Dots(points[some], ink.colour, plain, ink.shape, opacity)
        for some, ink, opacity in inks.batches(shown)
    ]
    marks += failure_marks(context, points, shown, size + 8 if size > 6 else 2 * size + 2)
    named = np.union1d(np.flatnonzero(shown & inks.bright), context.selected[shown[context.selected]])
    if len(named) > LABELLED_LINKS or size < 6:
        named = np.intersect1d(named, context.selected[:LABELLED_LINKS])
    if numbered:
        marks.append(slot_badges(context, inks, named, points, points))
    if "ids" in layers:
        names = [short(context.instance.ids[row], 10) for row in named]
        disc = 11 if context.page.screen else 0.87 * context.page.font / context.page.scale
        gap, colour = disc if numbered else size / 2 + 3, context.palette.text
        choices = [sides] * len(named)
        labels = Labels(
            points[named], names, colour, size=0.9, gap=gap, choices=choices, italic=True, rows=named
        )
        marks += selected_first(context, labels)
    panel.marks += marks
    panel.handles = Handles(rows, points[rows], points[rows], tips(context, rows))


def in_sight(context: PlotContext, panel: Panel, points: Floats) -> Bools:
    """The rows that pass the filter and whose point is in the panel's window, or just outside."""
    x0, x1, y0, y1 = panel.window
    low, high = np.array([x0, y0]), np.array([x1, y1])
    return context.kept & (np.abs(points - (low + high) / 2) <= 0.52 * (high - low)).all(axis=1)


def _one_in_each_place(
    context: PlotContext, panel: Panel, inks: Colouring, points: Floats, shown: Bools
) -> Bools:
    """Of the dots in one small cell, the one that matters most."""
    x0, x1, y0, y1 = panel.window
    matters = 2 * (context.failing | context.out_of_range) + inks.bright
    matters[context.selected] = 4
    rows = np.flatnonzero(shown)
    rows = rows[np.argsort(-matters[rows], kind="stable")]
    cells = np.floor(points[rows] / [x1 - x0, y1 - y0] * np.array([0.25, 0.15]) * context.page.pixels)
    return np.isin(
        np.arange(len(shown)), rows[np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]]
    )
