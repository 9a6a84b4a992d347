"""Links in inductive order along a line, banded by group and class, with edges as arcs."""

import numpy as np

from sinrlab.graphs.lengths import length_classes
from sinrlab.model.units import shown_lg
from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.edges import EdgeFilter, edge_marks
from sinrlab_explorer.figures.pictures.nodes import add_nodes
from sinrlab_explorer.figures.scene import Areas, Labels, Panel, Scene
from sinrlab_explorer.figures.shapes import arcs, boxes
from sinrlab_explorer.figures.study import Study

_MOST_ARCS, _MOST_DOTS = 300, 1_200
_TOP, _BOTTOM, _CLASS_STRIP = 1.0, -0.85, 0.08


def ordering(study: Study, tall: bool = False) -> Scene:
    """`tall` is for a picture that has the whole canvas, where the band below the line can be thinner."""
    geometry, palette = study.instance.geometry, study.palette
    count = len(study.instance)
    place = study.rank.astype(float)
    inks = colouring(study, "dot")
    bottom = _BOTTOM * (0.3 if tall else 1)
    panel = Panel((-0.5, max(count, 1) - 0.5, bottom, _TOP), aspect=0.2, framed=False, least_ems=11)

    groups, sizes = np.unique(geometry.group, return_counts=True)
    classes = length_classes(study.result.network, groups)
    right = np.cumsum(sizes) - 0.5
    left = right - sizes
    panel.marks.append(Areas(boxes(left[::2], right[::2], bottom, _TOP), palette.faint, 0.55))
    strip_top = bottom * (1 - _CLASS_STRIP)
    for at, label in enumerate(np.unique(classes)):
        mine, inset = classes == label, 0.002 * count
        tone = palette.ramp[1:][at * 2 % 6 + at // 3 % 2]
        if study.view.colour_by == "class":
            tone = inks.inks[inks.ink_of[np.argmax(geometry.group == groups[mine][0])]].colour
        panel.marks.append(Areas(boxes(left[mine] + inset, right[mine] - inset, bottom, strip_top), tone))

    wanted = EdgeFilter(study.graph_layers, np.ones(count, bool), _MOST_ARCS)
    edges = edge_marks(study, inks, wanted, lambda pairs: arcs(place[pairs], count))
    panel.marks += edges.marks
    panel.edges = edges.drawn
    size = float(np.clip(420 / max(count, 1), 2.5, 14))
    points = np.column_stack([place, np.zeros(count)])
    stride = -(-count // _MOST_DOTS)  # more dots than that would hide each other
    if stride > 1:
        spare = (study.rank % stride > 0) & ~study.failing & ~study.out_of_range
        spare[study.selected] = False
        points[spare] = np.nan
        edges.notes.append(f"In the ordering, one link in {stride} is drawn.")
    add_nodes(study, panel, inks, points, size, ("s",) if count <= 60 else ())

    # Wide bands are named first; a label is left out where it does not fit.
    widest = np.argsort(-sizes, kind="stable")[:40]
    anchors = np.column_stack([(left + right)[widest] / 2, np.full(len(widest), strip_top)])
    names = [
        f"ℓ ≤ {shown_lg(float(groups[at]))} · class {classes[at]}"
        if sizes[at] > count / 6.5
        else f"class {classes[at]}"
        for at in widest
    ]
    panel.marks.append(Labels(anchors, names, palette.muted, size=0.85, gap=2, choices=[("n",)] * len(names)))
    return Scene([[panel]], inks.legend + edges.legend, inks.notes + edges.notes)
