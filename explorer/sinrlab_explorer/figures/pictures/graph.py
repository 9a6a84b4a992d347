"""The conflict graph in a free layout: each component on its own, and the components in rows."""

import math

import numpy as np

from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.arrays import Floats, Ints
from sinrlab.numerics import component_labels, shortest_paths
from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.edges import listed_edges, straight_edges
from sinrlab_explorer.figures.page import widened
from sinrlab_explorer.figures.pictures.nodes import add_nodes, in_sight
from sinrlab_explorer.figures.scene import Panel, Scene
from sinrlab_explorer.figures.windows import around

_MAX_SPRING_LINKS, _MAX_SPRING_COMPONENT = 200, 60  # springs take too long for more
_MAX_IN_CIRCLE = 12
_SPRING_ROUNDS = 150


def graph(context: PlotContext) -> Scene:
    kinds = context.graph_layers or [_unasked_kind(context)]
    rows, page = np.flatnonzero(context.kept), context.page
    shape = page.height / page.width if page.height else 0.9 if page.width < 330 else 0.5

    def layout() -> Floats:
        pairs = np.concatenate([np.empty((0, 2), np.int64), *listed_edges(context, kinds, []).values()])
        points = np.zeros((len(context.instance), 2))
        points[rows] = _layout(context.ends[0][rows], np.searchsorted(rows, pairs), shape)
        return points

    points = context.remembered("layout", layout, (kinds, context.kept.tobytes(), page.screen or shape))
    (x0, y0), (x1, y1) = (points.min(axis=0), points.max(axis=0)) if len(rows) else ((0, 0), (1, 1))
    window = context.window("graph", (x0 - 1, x1 + 1, y0 - 1, y1 + 1))
    panel = Panel(window := widened(window, page.shape(window)), framed=False)
    inks = colouring(context, in_sight(context, panel, points), "dot")
    if len(focus := context.in_focus(inks.bright)):
        panel.close_up = around(points[focus], least=10)
    edges = straight_edges(context, inks, kinds, points, window)
    panel.marks, panel.edges = edges.marks, edges.drawn
    size = float(np.clip(0.55 * page.pixels / (window[1] - window[0]), 2.5, 14))
    add_nodes(context, panel, inks, points, size, ("ne", "nw", "se", "sw", "n", "s", "e", "w"))
    return Scene([[panel]], inks.legend + edges.legend, inks.notes + edges.notes, inks.bars)


def _unasked_kind(context: PlotContext) -> str:
    """Return the graph to draw when no layer names one. On gains alone, that is one with no z to fit."""
    if context.instance.has_positions or context.result.graph is not None:
        return context.conflict_kind
    return next(name for name, kind in GRAPHS.items() if not kind.uses_separation)


def _layout(senders: Floats, pairs: Ints, shape: float) -> Floats:
    """Neighbouring nodes end up about 1 apart. The nodes with no edge form one block."""
    count = len(senders)
    if not count:
        return senders
    label = component_labels(count, pairs)
    alone = np.bincount(label)[label] == 1
    if count > _MAX_SPRING_LINKS:
        label[alone] = -1
    order = np.argsort(label, kind="stable")
    components = sorted(np.split(order, np.flatnonzero(np.diff(label[order])) + 1), key=len, reverse=True)
    shapes = [
        _by_springs(len(nodes), np.searchsorted(nodes, pairs[np.isin(pairs[:, 0], nodes)]))
        if count <= _MAX_SPRING_LINKS and 2 < len(nodes) <= _MAX_SPRING_COMPONENT
        else _by_position(senders[nodes])
        for nodes in components
    ]
    shapes = [one - one.min(axis=0) for one in shapes]
    sizes = [one.max(axis=0) + 1.6 for one in shapes]
    row_width = max([(sum(w * h for w, h in sizes) / shape) ** 0.5, *(w for w, _ in sizes)])
    points = np.zeros((count, 2))
    x = y = tallest = 0.0
    for nodes, placed, (width, height) in zip(components, shapes, sizes, strict=True):
        if x + width > row_width * 1.15:
            x, y, tallest = 0.0, y + tallest, 0.0
        points[nodes] = placed + np.array([x, -y - height + 1.6])
        x, tallest = x + width, max(tallest, height)
    return points


def _by_springs(count: int, pairs: Ints) -> Floats:
    """Kamada and Kawai's layout, turned the long way across and spread until no two nodes touch.

    Their energy is minimised by stress majorisation (Gansner, Koren and North 2004), starting from a circle.
    """
    lengths = np.full((count, count), np.inf)
    lengths[pairs[:, 0], pairs[:, 1]] = lengths[pairs[:, 1], pairs[:, 0]] = 1
    hops = shortest_paths(lengths)
    stiffness = 1 / np.where(hops > 0, hops, np.inf) ** 2
    inverse = np.linalg.inv(np.diag(stiffness.sum(axis=1)) - stiffness + 1)  # adding 1 centres the layout
    # Points are complex numbers here. The radii differ, since a symmetric start could not leave its symmetry.
    turns = np.arange(count) / count
    places = (1 + turns / 10) * np.exp(2j * np.pi * turns)
    for _ in range(_SPRING_ROUNDS):
        gaps = places[:, None] - places
        places = inverse @ (stiffness * hops * gaps / np.maximum(np.abs(gaps), 1e-12)).sum(axis=1)
    points = np.column_stack([places.real, places.imag])
    points *= 0.85 * (count - 1) ** 0.5 / np.abs(points).max()
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    points *= np.where(points[0] > 0, -1, 1)  # the sign of an eigenvector depends on the machine
    nearest = np.linalg.norm(points[:, None] - points, axis=2)[hops > 0].min()
    return points * float(np.clip(1 / max(nearest, 1e-9), 1, 2))


def _by_position(senders: Floats) -> Floats:
    """A small circle, or a grid filled column by column from west to east, so that near links stay near."""
    count = len(senders)
    if count <= _MAX_IN_CIRCLE:
        angles = 2 * math.pi * np.arange(count) / count
        return np.column_stack([np.cos(angles), np.sin(angles)]) * 0.6 / math.sin(math.pi / max(count, 2))
    tall = math.ceil(count**0.5)
    column = np.argsort(np.argsort(senders[:, 0], kind="stable")) // tall
    line = np.argsort(np.lexsort((senders[:, 1], column))) % tall
    # A little disorder keeps edges from running along each other.
    return np.column_stack([column, line]) + np.random.default_rng(0).uniform(-0.17, 0.17, (count, 2))
