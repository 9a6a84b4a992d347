"""The methods that close in on the heaviest slot. Each is a generator that yields between slices."""

import math
from collections.abc import Iterator

import numpy as np

from sinrlab.algorithms.exact.growth import max_links, rules_of
from sinrlab.algorithms.exact.heaviest import SLICE, Heaviest, heaviest
from sinrlab.algorithms.exact.incumbent import Incumbent
from sinrlab.algorithms.exact.largest import feasible_prefix
from sinrlab.graphs.pairs import Pairs, along_longest_axis, blocks
from sinrlab.model.arrays import Ints
from sinrlab.solving.job import Answer, power_phrase, rounded_up, rounding

_FIRST_BLOCK = 16


def methods(incumbent: Incumbent) -> list[Iterator[object]]:
    network = incumbent.network
    pairs, links = Pairs(network), np.flatnonzero(network.weight)
    ways = (_at_once, _by_russian_dolls, _by_blocks) if len(links) <= max_links(network) else (_by_blocks,)
    return [way(incumbent, pairs, links) for way in ways]


def _at_once(incumbent: Incumbent, pairs: Pairs, links: Ints) -> Iterator[object]:
    network = incumbent.network
    weight = network.weight[links]
    best, search = heaviest(rules_of(pairs, links), weight, SLICE)
    past_ties = 1 + rounding(network) / 100  # skips sets that tie but for rounding; the bound allows for it
    offered = None
    while True:
        if best is not offered and network.value([links[best]]) > incumbent.value:
            incumbent.offer(Answer([feasible_prefix(network, links[best])]))
        offered = best
        if search.done:
            break
        _searched(incumbent, search.bound)
        yield None
        search.beat = max(search.beat, incumbent.value * past_ties)
        for found in search.advance()[-1:]:
            best = np.flatnonzero(found)
    _searched(incumbent, max(incumbent.value, network.value([links[best]])))


def _by_russian_dolls(incumbent: Incumbent, pairs: Pairs, links: Ints) -> Iterator[object]:
    """Russian dolls (Östergård 2002): solve for the first 1, 2, 3, … links, each bounded by those before.

    Unlike a clique cover, those bounds allow for interference adding up, which helps on regular layouts.
    """
    network = incumbent.network
    links = along_longest_axis(network, links)
    rules, weight = rules_of(pairs, links), network.weight[links]
    prefix_bounds, best, most = np.empty(len(links)), links[:0], 0.0
    for last in range(len(links)):
        prefix_bounds[last] = most + weight[last]
        search = Heaviest(rules, weight, np.arange(last + 1), most, prefix_bounds=prefix_bounds)
        for found in search:
            best = links[found[-1]] if len(found) else best
            yield None
        most = prefix_bounds[last] = search.beat
        if network.value([best]) > incumbent.value:
            incumbent.offer(Answer([feasible_prefix(network, best)]))
    _searched(incumbent, max(incumbent.value, network.value([best])))


def _searched(incumbent: Incumbent, value: float) -> None:
    reason = f"A search of the feasible sets {power_phrase(incumbent.network)} rules out anything better."
    incumbent.prove(rounded_up(incumbent.network, value), "branch and bound", reason)


def _by_blocks(incumbent: Incumbent, pairs: Pairs, links: Ints) -> Iterator[object]:
    """Part of a feasible set is feasible, so the optima of the parts add up to a bound."""
    network = incumbent.network
    most, slices = _FIRST_BLOCK, 1
    while most < len(links) and most <= max_links(network):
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
            f"alone {power_phrase(network)}."
        )
        incumbent.prove(rounded_up(network, math.fsum(optima)), "regions", reason)
        most, slices = 2 * most, 4 * slices
