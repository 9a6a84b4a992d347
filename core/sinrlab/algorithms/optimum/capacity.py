"""The methods that close in on the heaviest slot. Each is a generator that yields between slices."""

import math
from collections.abc import Iterator

import numpy as np

from sinrlab.algorithms.bounds import rounded_up, under, whole
from sinrlab.algorithms.job import Answer
from sinrlab.algorithms.optimum.growth import most_links, rules_of
from sinrlab.algorithms.optimum.heaviest import SLICE, heaviest
from sinrlab.algorithms.optimum.largest import trimmed
from sinrlab.algorithms.optimum.pairs import Pairs, blocks
from sinrlab.algorithms.optimum.standing import Standing
from sinrlab.model.arrays import Ints

_FIRST_BLOCK = 16


def methods(standing: Standing) -> list[Iterator[object]]:
    network = standing.network
    pairs, links = Pairs(network), np.flatnonzero(network.weight)
    at_once = [_at_once(standing, pairs, links)] if len(links) <= most_links(network) else []
    return [*at_once, _by_blocks(standing, pairs, links)]


def _at_once(standing: Standing, pairs: Pairs, links: Ints) -> Iterator[object]:
    network = standing.network
    weight = network.weight[links]
    best, search = heaviest(rules_of(pairs, links), weight, SLICE)
    reason = f"A search of the feasible sets {under(network)} rules out anything better."
    past_ties = 1 if whole(weight) else 1 + 1e-14
    offered = None
    while True:
        if best is not offered and network.value([links[best]]) > standing.value:
            standing.offer(Answer([trimmed(network, links[best])]))
        offered = best
        if search.done:
            break
        standing.prove(rounded_up(network, search.bound), "branch and bound", reason)
        yield None
        search.beat = max(search.beat, standing.value * past_ties)
        for found in search.advance()[-1:]:
            best = np.flatnonzero(found)
    standing.prove(max(standing.value, network.value([links[best]])), "branch and bound", reason)


def _by_blocks(standing: Standing, pairs: Pairs, links: Ints) -> Iterator[object]:
    """Part of a feasible set is feasible, so the optima of the parts add up to a bound."""
    network = standing.network
    most, slices = _FIRST_BLOCK, 1
    while most < len(links) and most <= most_links(network):
        parts, optima = blocks(network, links, most), []
        for part in parts:
            yield None
            _, search = heaviest(rules_of(pairs, part), network.weight[part], SLICE // 8)
            for _ in range(slices):
                if not search.done:
                    yield search.advance()
            optima.append(search.bound)
        reason = (
            f"The links were split into {len(parts):,} regions, and this is the sum of what each could hold "
            f"alone {under(network)}."
        )
        standing.prove(rounded_up(network, math.fsum(optima)), "regions", reason)
        most, slices = 2 * most, 4 * slices
