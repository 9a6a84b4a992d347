"""Bounds on the optimum that are cheap enough to go with every answer."""

import math
from collections.abc import Callable

import numpy as np

from sinrlab.formatting import counted
from sinrlab.graphs.cliques import heavy_clique, light_cover
from sinrlab.graphs.pairs import Pairs, blocks, distinct
from sinrlab.model.arrays import Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Bound, never, power_phrase, rounded_up
from sinrlab.solving.rate_bounds import quick_rate_bound

_MATRIX_LINKS = 1_200
_PAIRS = 3_000_000  # looked at in each stage of a larger instance
_CLIQUE_WORK = 10_000_000


def quick_bound(network: Network, over: Callable[[], bool] = never) -> Bound:
    """A true bound from the pairs of links that cannot share a slot.

    The same input gives the same bound, unless `over` ends the work early with a weaker one.
    """
    if not network.n:
        return Bound(0, "clique", "There are no links to serve.")
    if network.objective.uses_rates:
        return quick_rate_bound(network)
    if network.objective.serves_all:
        return clique_bound(network, conflict_clique(network, over))
    pairs = Pairs(network)
    parts = _parts(network, np.arange(network.n))
    prices = [math.fsum(network.weight[part].tolist()) for part in parts]
    for at, part in enumerate(parts):
        if at and over():
            break
        prices[at] = light_cover(pairs.conflicts(part), network.weight[part])[0]
    everything = network.value([np.arange(network.n)])
    value = rounded_up(network, math.fsum(prices))
    if value >= everything:
        reason = "That is what all the links in range add up to."
        return Bound(rounded_up(network, everything), "all links", reason)
    reason = (
        f"The links fall into groups of which a slot holds at most one link each {power_phrase(network)}."
    )
    return Bound(value, "clique cover", reason)


def clique_bound(network: Network, clique: Ints) -> Bound:
    """The bound from copies of distinct links that pairwise cannot share a slot."""
    value = int(network.instance.demands[network.row[clique]].sum())
    if len(clique) == 1:
        reason = f"Link {network.name(clique[0])} alone needs {counted(value, 'slot')}."
    else:
        demands = f", and their demands add up to {value:,}" if value > len(clique) else ""
        power = power_phrase(network)
        reason = f"There are {len(clique):,} links that each need a different slot {power}{demands}."
    return Bound(value, "clique", reason, tuple(network.name(copy) for copy in np.sort(clique)))


def conflict_clique(network: Network, over: Callable[[], bool] = never) -> Ints:
    """First copies of links that pairwise cannot share a slot, with as much demand as can be found."""
    pairs = Pairs(network)
    links, _ = distinct(network)
    demand = network.instance.demands[network.row].astype(float)
    parts = _parts(network, links)
    cliques: list[Ints] = []
    for part in parts:
        if cliques and over():
            break
        cliques.append(part[heavy_clique(pairs.conflicts(part), demand[part], 0, _CLIQUE_WORK // len(parts))])
    cliques.sort(key=lambda clique: -demand[clique].sum())
    best = cliques[0]
    if len(parts) == 1:
        return best

    # The blocks cut cliques apart, so look at all the neighbours of some links: those of the best clique
    # so far, one from each crowded block, and long links, whose neighbours lie far off.
    longest = links[np.argsort(-network.lg_length[links], kind="stable")[: len(cliques)]]
    seeds = [
        int(seed)
        for clique, long in zip(cliques, longest, strict=True)
        for seed in (clique[0], clique[-1], long)
    ][::-1]
    tried: set[int] = set()
    pairs_left = _PAIRS
    while seeds and pairs_left > 0 and not over():
        seed = seeds.pop()
        if seed in tried:
            continue
        tried.add(seed)
        coupling = pairs.coupling(np.array([seed]), links)[0]
        neighbours = np.flatnonzero(coupling > 1)
        neighbours = np.append(
            links[neighbours[np.argsort(-coupling[neighbours], kind="stable")[:_MATRIX_LINKS]]], seed
        )
        pairs_left -= 2 * len(links) + len(neighbours) ** 2
        found = heavy_clique(
            pairs.conflicts(neighbours), demand[neighbours], demand[best].sum(), _CLIQUE_WORK // 10
        )
        if len(found):
            best = neighbours[found]
            seeds += best[np.argsort(network.lg_length[best], kind="stable")[:3]].tolist()
    return best


def _parts(network: Network, links: Ints) -> list[Ints]:
    most = _MATRIX_LINKS if len(links) <= _MATRIX_LINKS else max(64, min(_PAIRS // len(links), _MATRIX_LINKS))
    return blocks(network, links, most)
