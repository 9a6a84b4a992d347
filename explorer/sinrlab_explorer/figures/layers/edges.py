"""The edges of the conflict graphs: one by one where there is room, and otherwise in bundles."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sinrlab.errors import InputError
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.arrays import Floats, Ints
from sinrlab_explorer.figures.colouring import Colouring
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.annotations import edge_causes
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import DrawnEdges, Formula, Key, Lines, Mark, Window
from sinrlab_explorer.figures.windows import in_window

MAX_EDGES = 1_500  # drawn one by one among the links of the plane
_MAX_BARE_EDGES = 20_000  # the same in the Graph view, where they hide nothing
_MAX_LISTED = 5_000_000
_MAX_BUNDLES = 900
_BUNDLE_WIDTHS = {1: 0.6, 10: 1.6, 100: 3.4, 1_000: 6.5}  # by the least number of edges


@dataclass
class EdgeMarks:
    marks: list[Mark] = field(default_factory=list)
    drawn: list[DrawnEdges] = field(default_factory=list)
    legend: list[Key] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    marks_selected: bool = True  # False where the distances behind the selected edge are drawn instead


def draw_edges(kind: str, context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw the edges of one conflict graph between the senders."""
    found = straight_edges(context, drawing.inks, [kind], context.ends[0], drawing.panel.window)
    drawing.under += found.marks
    drawing.panel.edges += found.drawn
    drawing.scene.legend += found.legend
    drawing.scene.notes += found.notes


def edges_of(context: PlotContext, kind: str) -> Ints:
    """The edges between the links that pass the filter, as pairs of rows. It may raise InputError."""
    graph = context.graph(kind)

    def collect() -> Ints | None:
        found, count = [np.empty((0, 2), np.int64)], 0
        for pairs in graph.edges(graph.network.first_copies & context.kept[graph.network.row]):
            found.append(graph.network.row[pairs])
            if (count := count + len(pairs)) > _MAX_LISTED:
                return None
        return np.concatenate(found)

    pairs = context.affordable(("edges", kind), collect, context.kept.tobytes())
    if pairs is None:
        raise InputError(f"It has over {_MAX_LISTED:,} edges: filter the links, or lower z.")
    return pairs


def listed_edges(context: PlotContext, kinds: list[str], notes: list[str]) -> dict[str, Ints]:
    """The edges of each of these graphs. One that has no list gets a note instead."""
    found = {}
    for kind in kinds:
        try:
            found[kind] = edges_of(context, kind)
        except InputError as error:
            notes.append(Formula(f"{GRAPHS[kind].symbol} is not drawn. {error}"))
    return found


def straight_edges(
    context: PlotContext, inks: Colouring, kinds: list[str], points: Floats, window: Window
) -> EdgeMarks:
    """Every edge that crosses the window, between these points of the rows."""
    found = EdgeMarks(marks_selected=points is not context.ends[0] or not edge_causes(context))
    for kind, pairs in listed_edges(context, kinds, found.notes).items():
        if not in_window(points, points, window).all():
            pairs = pairs[in_window(points[pairs[:, 0]], points[pairs[:, 1]], window)]
        if len(pairs) > (MAX_EDGES if points is context.ends[0] else _MAX_BARE_EDGES):
            cell = 24 * (window[1] - window[0]) / context.page.pixels
            _add_bundles(context, found, kind, bundles(points, pairs, cell), bool(inks.bright.all()))
            pairs = pairs[(pairs == context.single).any(axis=1)]
        add_edges(context, inks, found, kind, pairs, lambda some: points[some])
    return found


def add_edges(
    context: PlotContext,
    inks: Colouring,
    found: EdgeMarks,
    kind: str,
    pairs: Ints,
    route: Callable[[Ints], Floats],
) -> None:
    """Draw these edges one by one. `route` gives the paths of pairs of rows."""
    palette, group, paths = context.palette, context.geometry.group, route(pairs)
    found.drawn.append(DrawnEdges(kind, pairs, paths))
    everything, name = np.ones(len(pairs), bool), f"{GRAPHS[kind].symbol} edge"
    if kind == "h":  # it has two sorts of edge
        between = group[pairs[:, 0]] != group[pairs[:, 1]]
        styles = [
            (~between, "conflict in H(S), similar lengths", palette.muted, "solid", 1.0),
            (between, "conflict in H(S), very different lengths", palette.close_edge, "dash", 1.6),
        ]
    elif GRAPHS[kind].uses_separation:
        # Such graphs share a colour, so those that are shown together differ in their dashes.
        others = [one for one in context.graph_layers if GRAPHS[one].uses_separation and one != "h"]
        place = ("h" in context.view.layers) + (others.index(kind) if kind in others else 0)
        styles = [(everything, name, palette.muted, ("solid", "dashdot", "dash")[place % 3], 1.0)]
    else:
        # A few dotted edges would be lost under those of another graph, so they are drawn wider.
        easily_lost = len(context.graph_layers) > 1 and len(pairs) <= 10
        styles = [(everything, name, palette.link_edge, "dot", 3.6 if easily_lost else 1.6)]
    bright = inks.bright[pairs].all(axis=1)
    for chosen, text, colour, dash, width in styles:
        if chosen.any():
            opacity = float(np.clip(6 * width / chosen.sum() ** 0.5, 0.2, 0.85))
            found.marks += [
                Lines(paths[chosen & ~bright], colour, width, dash, opacity * 0.25),
                Lines(paths[chosen & bright], colour, width, dash, opacity),
            ]
            found.legend.append(Key(Formula(text), colour, "line", dash))
    edge = context.view.edge
    if (
        edge is not None
        and edge[0] == kind
        and found.marks_selected
        and len(pair := context.rows(edge[1:])) == 2
    ):
        found.marks.append(Lines(route(np.sort(pair)[None]), palette.text, 2.6))


def bundles(points: Floats, pairs: Ints, cell: float) -> tuple[Floats, Ints]:
    """Edges merged by the grid cells of their ends: each bundle's path, and its number of edges.

    The cells grow until the bundles are few. A bundle runs between the centres of mass of two cells.
    """
    while True:
        cells = np.floor((points - points.min(axis=0)) / cell)
        label = np.unique(cells[:, 0] * (cells[:, 1].max() + 1) + cells[:, 1], return_inverse=True)[1]
        size = np.bincount(label)
        first, second = label[pairs[:, 0]], label[pairs[:, 1]]
        keys = np.minimum(first, second) * len(size) + np.maximum(first, second)
        keys, counts = np.unique(keys, return_counts=True)
        if len(keys) <= _MAX_BUNDLES:
            centres = np.column_stack([np.bincount(label, axis) / size for axis in points.T])
            return centres[np.column_stack(np.divmod(keys, len(size)))], counts
        cell *= max(1.3, (len(keys) / _MAX_BUNDLES) ** 0.35)


def _add_bundles(
    context: PlotContext, found: EdgeMarks, kind: str, merged: tuple[Floats, Ints], bright: bool
) -> None:
    paths, counts = merged
    colour = context.palette.muted if GRAPHS[kind].uses_separation else context.palette.link_edge
    level = np.searchsorted(list(_BUNDLE_WIDTHS), counts, side="right") - 1
    for at, (least, width) in enumerate(_BUNDLE_WIDTHS.items()):
        if (level == at).any():
            found.marks.append(Lines(paths[level == at], colour, width, opacity=0.22 if bright else 0.07))
            found.legend.append(Key(f"{least:,}+ edges", colour, "line", opacity=0.4, width=width))
    found.notes.append(Formula(f"{GRAPHS[kind].symbol}: {counts.sum():,} edges in sight, in bundles."))
