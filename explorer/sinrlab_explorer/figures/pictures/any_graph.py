"""A graph without links, in its given order, coloured by the sets of Proposition 4.2."""

from collections.abc import Sequence

import numpy as np

from sinrlab_explorer.figures.scene import Badges, Dots, Labels, Lines, Panel, Scene
from sinrlab_explorer.figures.shapes import arcs
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.text.lettering import short


def any_graph(
    order: Sequence[str], edges: Sequence[tuple[str, str]], sets: Sequence[Sequence[str]], palette: Palette
) -> Scene:
    place = {node: at for at, node in enumerate(order)}
    points = np.column_stack([np.arange(len(order), dtype=np.float64), np.zeros(len(order))])
    ends = np.array([[place[one], place[other]] for one, other in edges], dtype=float).reshape(-1, 2)
    panel = Panel((-0.5, len(order) - 0.5, -0.26, 1), aspect=0.22, framed=False)
    panel.marks += [
        Lines(arcs(ends, len(order)), palette.muted, 1 if len(edges) < 100 else 0.3),
        Dots(points, palette.idle, 8),
    ]
    for number, members in enumerate(sets):
        mine, colour = points[[place[node] for node in members]], palette.ink(number).colour
        panel.marks.append(Dots(mine, colour, 9))
        panel.marks.append(Badges(mine, mine, [str(number + 1)] * len(mine), [colour] * len(mine)))
    names = [short(node, 10) for node in order]
    panel.marks.append(Labels(points, names, palette.text, gap=11, choices=[("s",)] * len(names)))
    return Scene([[panel]])
