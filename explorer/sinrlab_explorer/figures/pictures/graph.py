"""The conflict graph in a free layout: a spring layout of each component, packed in rows."""

from contextlib import suppress

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats, Ints
from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.edges import EdgeFilter, edge_marks, sample
from sinrlab_explorer.figures.pictures.nodes import add_nodes
from sinrlab_explorer.figures.scene import Panel, Scene
from sinrlab_explorer.figures.study import Study

_MOST_NODES, _MOST_EDGES = 600, 4_000


def graph(study: Study) -> Scene:
    count = len(study.instance)
    kinds = study.graph_layers or [study.conflict_kind]
    shown = np.arange(count) < _MOST_NODES
    pairs = np.empty((0, 2), np.int64)
    for kind in kinds:
        with suppress(InputError):  # edge_marks writes the reason in a note
            pairs = np.concatenate([pairs, sample(study, kind).pairs])
    points = np.full((count, 2), np.nan)
    points[shown] = study.remembered(
        "layout", lambda: _layout(shown.sum(), pairs[shown[pairs].all(axis=1)]), kinds
    )

    low, high = (points[shown].min(axis=0), points[shown].max(axis=0)) if count else (np.zeros(2), np.ones(2))
    panel = Panel((low[0] - 0.9, high[0] + 0.9, low[1] - 0.9, high[1] + 0.9), framed=False)
    inks = colouring(study, "dot")
    wanted = EdgeFilter(kinds, shown, _MOST_EDGES, both_ends=True)
    edges = edge_marks(study, inks, wanted, lambda some: points[some])
    panel.marks, panel.edges = edges.marks, edges.drawn
    size = 14 if count <= 80 else float(np.clip(130 / min(count, _MOST_NODES) ** 0.5, 5, 11))
    add_nodes(
        study, panel, inks, points, size, ("ne", "nw", "se", "sw", "n", "s", "e", "w") if count <= 80 else ()
    )
    notes = [f"The first {_MOST_NODES} links are drawn, {count - _MOST_NODES:,} left out."] * (
        count > _MOST_NODES
    )
    return Scene([[panel]], inks.legend + edges.legend, notes + inks.notes + edges.notes)


def _layout(count: int, pairs: Ints) -> Floats:
    import networkx as nx

    whole = nx.empty_graph(count)
    whole.add_edges_from(pairs.tolist())
    components = sorted(map(sorted, nx.connected_components(whole)), key=len, reverse=True)
    shapes = []
    for nodes in components:
        part = whole.subgraph(nodes)
        placed = (
            nx.kamada_kawai_layout(part)
            if 1 < len(nodes) <= 60
            else nx.spring_layout(part, seed=0, method="force")
        )
        shape = np.array([placed[node] for node in nodes]) * 0.85 * (len(nodes) - 1) ** 0.5
        shape = shape - shape.mean(axis=0)
        shape = shape @ np.linalg.eigh(shape.T @ shape)[1][:, ::-1]  # turn the long axis horizontal
        shapes.append(shape - shape.min(axis=0))
    sizes = [shape.max(axis=0) + 1.4 for shape in shapes]
    row_width = max([(1.9 * sum(w * h for w, h in sizes)) ** 0.5, *(w for w, _ in sizes)])
    points = np.zeros((count, 2))
    x = y = tallest = 0.0
    for nodes, shape, (width, height) in zip(components, shapes, sizes, strict=True):
        if x + width > row_width * 1.15:
            x, y, tallest = 0.0, y + tallest, 0.0
        points[nodes] = (shape + np.array([x, y])) * [1, -1]
        x, tallest = x + width, max(tallest, height)
    return points
