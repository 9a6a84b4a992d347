"""Branch and bound for the heaviest feasible set.

A set grows one link at a time, and keeps the list of links that can still join it. Those are covered by
cliques of links that exclude each other. A set takes at most one link from each clique, which bounds
what it can still gain, and a branch that cannot beat the best set is dropped. This is the colouring bound
of maximum-clique search (Tomita and Seki 2003). The work comes in slices, so the caller can watch the clock.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.exact.greedy_sets import GreedySets
from sinrlab.algorithms.exact.growth import Rules, States, clashes, join, states_of
from sinrlab.graphs.cliques import cover
from sinrlab.model.arrays import Bools, Floats, Ints, compiled

SLICE = 2_000_000
"""Work between two looks at the clock, counted in pairs of links."""


class _Stack(NamedTuple):
    """Level d holds the set ``path[:d]``. Of ``links[d, :size[d]]``, which fit, ``left[d]`` are untried."""

    states: States
    weight: Floats
    holding: int
    path: Ints
    held: Floats
    links: Ints
    size: Ints
    left: Ints
    totals: Floats  # [d, i]: the most that links[d, :i + 1] can add
    prefix_bounds: Floats
    clash: Bools
    classes: Ints


class Heaviest:
    """A search among some links for feasible sets that weigh more than `beat`.

    Each set found raises `beat`, so the last one is the heaviest. If `holding` names a link, the search
    lists instead every maximal set over `beat` that holds that link.

    ``prefix_bounds[v]`` bounds the sets among links 0 … v. With them, the last link is tried first.
    """

    def __init__(
        self,
        rules: Rules,
        weight: Floats,
        among: Ints,
        beat: float,
        holding: int = -1,
        prefix_bounds: Floats | None = None,
    ) -> None:
        n, levels = len(weight), len(among) + 2
        self.beat = float(beat)
        self._stack = _Stack(
            states_of(rules, levels),
            weight,
            int(holding),
            path=np.empty(levels, np.int64),
            held=np.zeros(levels),
            links=np.empty((levels, n), np.int64),
            size=np.full(levels, len(among)),
            left=np.full(levels, len(among)),
            totals=np.empty((levels, n)),
            prefix_bounds=np.empty(0) if prefix_bounds is None else prefix_bounds,
            clash=np.empty((n, n), np.bool_),
            classes=np.empty((n, n + 1), np.int64),
        )
        self._stack.links[0, : len(among)] = among
        self._depth, self._fresh = 0, True
        self.spent = 0

    @property
    def done(self) -> bool:
        return self._depth < 0

    @property
    def bound(self) -> float:
        """No feasible set weighs more. It needs a first `advance`, and no `holding`."""
        stack = self._stack
        if self.done:
            return self.beat
        open_ = (
            stack.held[d] + stack.totals[d, stack.left[d] - 1]
            for d in range(self._depth + 1)
            if stack.left[d]
        )
        return float(max(self.beat, *open_, 0))

    def advance(self, work: int = SLICE) -> Bools:
        """Search on. Returns the sets found, one a row."""
        found = np.zeros((32, len(self._stack.weight)), np.bool_)
        self._depth, self.beat, count, unused = _advance(
            self._stack, self._depth, self._fresh, self.beat, work, found
        )
        self._fresh = False
        self.spent += work - unused
        return found[:count]

    def __iter__(self) -> Iterator[Bools]:
        while not self.done:
            yield self.advance()


def heaviest(rules: Rules, weight: Floats, work: int) -> tuple[Ints, Heaviest]:
    """The heaviest set that about `work` steps find, and the search, which can go on."""
    links = np.arange(len(weight))
    sets = GreedySets(rules, weight, links, np.random.default_rng(0), work // 8).sets
    best = sets[np.argmax(sets @ weight)]
    search = Heaviest(rules, weight, links, weight[best].sum())
    while not search.done and search.spent < max(work, 1):
        best = [best, *search.advance(work - search.spent)][-1]
    return np.flatnonzero(best), search


@compiled
def _advance(
    stack: _Stack, depth: int, fresh: bool, beat: float, work: int, found: Bools
) -> tuple[int, float, int, int]:
    """Continue the search from `depth`, and mark each set that is found in the next row of `found`.

    `fresh` says that the level at `depth` has just been entered, and has no bounds yet. Returns the depth
    reached (−1 at the end), the weight to beat, the number of sets found, and the work that is left.
    """
    states, weight, holding, path, held, links, size, left, totals, prefix_bounds, clash, classes = stack
    excluded, prices = np.empty(len(weight)), np.empty(len(weight))
    count = 0
    while depth >= 0:
        if fresh:
            fresh, untried = False, links[depth, : left[depth]]
            clashes(states, depth, path[:depth], untried, weight, (clash, excluded))
            # Insertion sort. Heavy links that exclude much go last, and so are tried first, which
            # lowers the bound for the rest soonest. Prefix bounds need the links in their given order.
            for i in range(0 if len(prefix_bounds) else len(untried)):
                v, at = untried[i], i
                excluded[v] = np.inf if v == holding else excluded[v] * weight[v]
                while at and excluded[untried[at - 1]] > excluded[v]:
                    untried[at] = untried[at - 1]
                    at -= 1
                untried[at] = v
            # Bound what each prefix of the untried links can add.
            cover(clash, untried, weight, prices, classes, totals[depth])
            for i in range(len(untried) if len(prefix_bounds) else 0):
                totals[depth, i] = min(totals[depth, i], prefix_bounds[untried[i]])
            work -= 20 + size[depth] * (size[depth] + depth)
        if work <= 0 or count == len(found):
            break
        last = left[depth] - 1
        # Go up if nothing is left to try, or if nothing that is left can beat the best set.
        held_link_done = depth == 0 and holding >= 0 and last < size[0] - 1
        if last < 0 or held_link_done or held[depth] + totals[depth, last] <= beat:
            depth -= 1
            continue
        # Add the last untried link. The next level gets those before it that still fit.
        v = path[depth] = links[depth, last]
        left[depth] = last
        following = links[depth + 1]
        for i in range(last):
            following[i] = links[depth, i]
        listed = last
        if holding >= 0:  # links tried before still tell whether a set is maximal
            for i in range(last + 1, size[depth]):
                following[listed] = links[depth, i]
                listed += 1
        fitting = join(states, depth, depth + 1, path[: depth + 1], following[:listed], following)
        # `join` keeps the order, so the links that are still untried come first. Count them.
        untouched = 0
        for i in range(last):
            untouched += untouched < fitting and following[untouched] == links[depth, i]
        depth += 1
        size[depth], left[depth], held[depth], fresh = fitting, untouched, held[depth - 1] + weight[v], True
        if held[depth] > beat and not fitting:  # a maximal set that is heavy enough
            for u in path[:depth]:
                found[count, u] = True
            count += 1
            if holding < 0:
                beat = held[depth]
    return depth, beat, count, work
