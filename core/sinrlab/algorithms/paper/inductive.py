"""The three algorithms of Proposition 4.2, on any graph and ordering."""

from collections.abc import Callable

import numpy as np

from sinrlab.graphs.adjacency import Adjacency
from sinrlab.model.arrays import Floats, Ints, compiled


def first_fit_colours(graph: Adjacency, order: Ints) -> Ints:
    """Give each vertex in turn the least colour that no neighbour has.

    A run of twins, such as the copies of one link, needs the neighbours of its first vertex only.
    """
    repeats = graph.twins(order)
    next_twin = np.full(graph.n, -1, np.int64)
    next_twin[order[:-1][repeats]] = order[1:][repeats]
    colours = np.full(graph.n, -1, np.int64)
    taken_by = np.full(graph.n + 2, -1, np.int64)
    for batch in graph.batches(np.delete(order, np.flatnonzero(repeats) + 1)):
        _colour(batch.vertices, batch.starts, batch.neighbours, next_twin, colours, taken_by)
    return colours


@compiled
def _colour(
    vertices: Ints, starts: Ints, neighbours: Ints, next_twin: Ints, colours: Ints, taken_by: Ints
) -> None:
    """Colour these vertices and their twins.

    ``taken_by[c + 1] == v`` means that a neighbour of v has the colour c, so the array never needs
    clearing. Uncoloured neighbours, whose colour is −1, write to the unused first entry.
    """
    for at in range(len(vertices)):
        v = vertices[at]
        for edge in range(starts[at], starts[at + 1]):
            taken_by[colours[neighbours[edge]] + 1] = v
        twin, colour = v, 0
        while twin >= 0:
            if taken_by[colour + 1] != v:
                colours[twin] = colour
                twin = next_twin[twin]
            colour += 1


def independent_set(graph: Adjacency, order: Ints) -> Ints:
    """Keep each vertex in turn unless a neighbour is already kept."""
    blocked = np.zeros(graph.n, bool)
    kept = []
    for vertex, neighbours in graph.lists(order):
        if not blocked[vertex]:
            kept.append(vertex)
            blocked[neighbours] = True
    return np.array(kept, dtype=np.int64)


def residual_stack(
    graph: Adjacency, order: Ints, weight: Floats, watch: Callable[[int, Ints, Floats], None] | None = None
) -> Ints:
    """The push phase of the local-ratio algorithm (Theorem A.1). Returns the stack, bottom first.

    Popping is `independent_set` on the reversed stack. `watch` sees each vertex, the later
    neighbours that it charged (none if it was not pushed), and the residual weights.
    """
    residual = weight.astype(float)
    waiting = np.ones(graph.n, bool)
    stack = []
    for vertex, neighbours in graph.lists(order):
        waiting[vertex] = False
        later = neighbours[:0]
        if residual[vertex] > 0:
            stack.append(vertex)
            later = neighbours[waiting[neighbours]]
            residual[later] -= residual[vertex]
        if watch is not None:
            watch(vertex, later, residual)
    return np.array(stack, dtype=np.int64)
