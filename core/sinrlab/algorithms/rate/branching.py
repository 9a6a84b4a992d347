"""Branch and bound over on and off, in short turns so that it can be stopped."""

import math
from collections.abc import Generator

import numpy as np

from sinrlab.model.arrays import Bools, Floats, Ints, compiled
from sinrlab.model.rates import LoadTable, rate_at

_PAIRS_PER_SLICE = 4_000_000
_NEW, _TRIED_ON, _TRIED_BOTH = 0, 1, 2


def best_set(table: LoadTable) -> Generator[None, None, Bools]:
    """Yields between turns, and returns an optimal set.

    This is Russian doll search: the last link is solved first, then the last two, and so on. Each optimum
    bounds what those links can add later, since interference only lowers rates.
    """
    n = len(table.noise)
    order = np.argsort(-table.weight * rate_at(table.noise), kind="stable")
    table = table.take(order)
    later = np.cumsum(table.added[::-1], axis=0)[::-1].copy()
    optima, best = np.zeros(n + 1), np.zeros(n, np.bool_)
    for first in reversed(range(n)):
        # Only sets with the first link on can beat the optimum of the links after it.
        optima[first] = optima[first + 1]
        on, state, loads = np.arange(n) == first, np.zeros(n + 1, np.int64), np.empty((n + 1, n))
        loads[first + 1] = table.noise + table.added[first]
        depth, nodes = first + 1, 1 + _PAIRS_PER_SLICE // n**2
        while depth > first:
            depth = _branch(
                table.added, later, table.weight, optima, best, on, state, loads, first, depth, nodes
            )
            yield
    return best[np.argsort(order)]


@compiled
def _branch(
    added: Floats,
    later: Floats,
    weight: Floats,
    optima: Floats,
    best: Bools,
    on: Bools,
    state: Ints,
    loads: Floats,
    first: int,
    depth: int,
    nodes: int,
) -> int:
    """Go on for so many nodes, and give the depth reached. The links before `depth` are decided.

    `optima[k]` is the optimum of the links from k on, in nats, and `later[k]` the load that they all add.
    """
    n = len(weight)
    slope = np.empty(n)
    for _ in range(nodes):
        load = loads[depth]
        if state[depth] == _NEW:
            # Score the links that are on so far. Give up this branch if the rest cannot make it the best.
            value = 0.0
            for v in range(first, depth):
                if on[v]:
                    value += weight[v] * math.log1p(1 / load[v])
            if value > optima[first]:
                optima[first] = value
                for v in range(n):
                    best[v] = on[v] and v < depth
            needed = optima[first] - value
            if (
                depth == n
                or optima[depth] <= needed
                or _max_gain(added, later[depth], weight, on, load, depth, slope) <= needed
            ):
                state[depth] = _TRIED_BOTH
        if state[depth] == _TRIED_BOTH:
            depth -= 1
            if depth == first:
                break
            continue
        # Try the next link on first, and off on the second visit.
        on[depth] = state[depth] == _NEW
        state[depth] = _TRIED_ON if on[depth] else _TRIED_BOTH
        for v in range(n):
            loads[depth + 1, v] = load[v] + added[depth, v] if on[depth] else load[v]
        depth += 1
        state[depth] = _NEW
    return depth


@compiled
def _max_gain(
    added: Floats, later: Floats, weight: Floats, on: Bools, load: Floats, depth: int, slope: Floats
) -> float:
    """A bound on what the undecided links can add to the sum.

    A rate is convex in its load, so it lies under the chord from the load now to the load with all of
    them on. The chord's slope charges each undecided link for the harm that it must do.
    """
    for v in range(depth):
        slope[v] = 0.0
        if on[v] and later[v] > 0:
            lost = math.log1p(1 / load[v]) - math.log1p(1 / (load[v] + later[v]))
            slope[v] = weight[v] * lost / later[v]
    total = 0.0
    for u in range(depth, len(weight)):
        gain = weight[u] * math.log1p(1 / load[u])
        for v in range(depth):
            gain -= slope[v] * added[u, v]
        total += max(gain, 0.0)
    return total
