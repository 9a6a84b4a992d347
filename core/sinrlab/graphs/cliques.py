"""Heavy cliques and light covers by cliques, in a graph given by its adjacency matrix."""

import math
from typing import NamedTuple

import numpy as np

from sinrlab.model.arrays import Bools, Floats, Ints, compiled


@compiled
def cover(joined: Bools, vertices: Ints, weight: Floats, prices: Floats, classes: Ints, total: Floats) -> int:
    """Cover the vertices in order by cliques, whose prices add up to at least each vertex's weight.

    An independent set meets a clique at most once, so none among the first i + 1 vertices weighs
    more than ``total[i]``. Row c of `classes` gets a clique's size and then its members.
    Returns the number of cliques.
    """
    count, paid = 0, 0.0
    for i in range(len(vertices)):
        v = vertices[i]
        # Put v into each clique that it is fully joined to, until their prices cover its weight.
        owed = weight[v]
        for c in range(count):
            if owed <= 0:
                break
            size, at = classes[c, 0], 1
            while at <= size and joined[v, classes[c, at]]:
                at += 1
            if at > size:
                classes[c, 0], classes[c, at] = at, v
                owed -= prices[c]
        if owed > 0:  # the rest becomes the price of a new clique
            classes[count, 0], classes[count, 1], prices[count] = 1, v, owed
            count += 1
            paid += owed
        total[i] = paid
    return count


def light_cover(conflict: Bools, weight: Floats) -> tuple[float, Ints]:
    """The price of the cheapest cover found, and the vertex that began each of its cliques."""
    n = len(weight)
    prices, classes, total = np.empty(n), np.empty((n, n + 1), np.int64), np.empty(n)
    degree = conflict.sum(axis=1)
    least, firsts = math.inf, np.empty(0, np.int64)
    orders = [np.argsort(degree, kind="stable")]
    if n and weight.min() < weight.max():
        orders += [np.lexsort((degree, -weight)), np.argsort(-weight / (1 + degree), kind="stable")]
    for order in orders:
        count = cover(conflict, order, weight, prices, classes, total)
        price = math.fsum(prices[:count].tolist())
        if price < least:
            least, firsts = price, classes[:count, 1].copy()
    return least, firsts


class _Stack(NamedTuple):
    """``levels[d]`` lists the vertices that extend the clique at depth d. See `cover` for the next two."""

    levels: Ints
    totals: Floats
    classes: Ints
    best: Ints


def heavy_clique(conflict: Bools, weight: Floats, beat: float, work: int) -> Ints:
    """The heaviest clique that `work` steps find, or nothing if it weighs no more than `beat`."""
    order = _core_first(conflict, weight)
    n = len(order)
    apart = ~conflict[order][:, order]
    levels, classes = np.empty((n + 1, n), np.int64), np.empty((n, n + 1), np.int64)
    stack = _Stack(levels, np.empty((n + 1, n)), classes, np.empty(n, np.int64))
    size = _branch(np.ascontiguousarray(apart), weight[order], float(beat), work, stack)
    return order[stack.best[:size]]


@compiled
def _core_first(conflict: Bools, weight: Floats) -> Ints:
    """Degeneracy order: remove the vertex with the lightest neighbourhood until none is left, and reverse."""
    n = len(weight)
    around, order = np.empty(n), np.empty(n, np.int64)
    for v in range(n):
        around[v] = weight[v]
        for w in range(n):
            around[v] += conflict[v, w] * weight[w]
    for place in range(n - 1, -1, -1):
        v = 0
        for w in range(n):
            if around[w] < around[v]:
                v = w
        order[place], around[v] = v, np.inf
        for w in range(n):
            around[w] -= conflict[v, w] * weight[v]
    return order


@compiled
def _branch(apart: Bools, weight: Floats, beat: float, work: int, stack: _Stack) -> int:
    """Branch and bound with colouring (Tomita and Seki 2003), after a greedy clique from the core."""
    levels, totals, classes, best = stack
    n = len(weight)
    prices, held = np.empty(n), np.empty(n + 1)
    left, path = np.empty(n + 1, np.int64), np.empty(n, np.int64)
    size, held[0] = 0, 0.0
    # Greedy cliques from the first few vertices give a weight to beat.
    for start in range(min(n, 32)):
        depth, mass = 0, 0.0
        for step in range(n):
            v, at = (start + step) % n, 0
            while at < depth and not apart[v, path[at]]:
                at += 1
            if at == depth:
                path[depth] = v
                depth, mass = depth + 1, mass + weight[v]
        if mass > beat:
            beat, size = mass, depth
            for at in range(size):
                best[at] = path[at]
    # Depth-first search. path[:depth] is a clique of weight held[depth], and the first left[depth] vertices
    # of levels[depth] are still to be tried. Covering them by independent sets bounds what they can add.
    for v in range(n):
        levels[0, v] = v
    depth, left[0] = 0, n
    cover(apart, levels[0, :n], weight, prices, classes, totals[0])
    while depth >= 0 and work > 0:
        last = left[depth] - 1
        if last < 0 or held[depth] + totals[depth, last] <= beat:
            depth -= 1
            continue
        v, count = levels[depth, last], 0
        left[depth], path[depth] = last, v
        for at in range(last):  # the next level keeps the untried neighbours of v
            levels[depth + 1, count] = levels[depth, at]
            count += not apart[v, levels[depth, at]]
        depth += 1
        left[depth], held[depth] = count, held[depth - 1] + weight[v]
        if held[depth] > beat:
            beat, size = held[depth], depth
            for at in range(size):
                best[at] = path[at]
        work -= last + count * cover(apart, levels[depth, :count], weight, prices, classes, totals[depth])
    return size
