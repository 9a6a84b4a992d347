"""Links as dots, for the pictures that do not show their positions."""

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.colouring import Colouring, tips
from sinrlab_explorer.figures.pictures.plane import LABELLED_LINKS, failure_marks, short, slot_badges
from sinrlab_explorer.figures.scene import Dots, Handles, Labels, Mark, Panel
from sinrlab_explorer.figures.study import Study


def add_nodes(
    study: Study, panel: Panel, inks: Colouring, points: Floats, size: float, sides: tuple[str, ...]
) -> None:
    """A dot for each row whose point is finite, with its slot, id, halo and failure. Ids try `sides`."""
    shown = np.isfinite(points[:, 0] + points[:, 1])
    rows, layers = np.flatnonzero(shown), study.view.layers
    numbered = "numbers" in layers and size >= 12 and study.result.network.objective.serves_all
    marks: list[Mark] = [
        Dots(points[h.rows[shown[h.rows]]], h.colour, size + 12, opacity=0.45) for h in inks.halos
    ]
    plain = min(size, 9) if numbered else size
    marks += [
        Dots(points[some], ink.colour, plain, ink.shape, opacity)
        for some, ink, opacity in inks.batches(shown)
    ]
    marks += failure_marks(study, points, shown, size + 8)
    named = np.flatnonzero(shown & inks.bright)
    if numbered:
        marks.append(slot_badges(study, inks, named, points, points))
    if "ids" in layers and sides and len(named) <= LABELLED_LINKS:
        names = [short(study.instance.ids[row], 10) for row in named]
        gap = 11 if numbered else size / 2 + 3
        marks.append(
            Labels(points[named], names, study.palette.text, size=0.9, gap=gap, choices=[sides] * len(named))
        )
    panel.marks += marks
    panel.handles = Handles(rows, points[rows], points[rows], tips(study, rows))
