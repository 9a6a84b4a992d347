"""The largest feasible subset of some copies, or a range for its size."""

import math

import numpy as np

from sinrlab.algorithms.exact.growth import max_links, rules_of
from sinrlab.algorithms.exact.heaviest import heaviest
from sinrlab.graphs.cliques import light_cover
from sinrlab.graphs.pairs import Pairs, blocks
from sinrlab.model.arrays import Ints
from sinrlab.model.network import Network
from sinrlab.model.slot import checked_slot

_STEPS_PER_WORK = 50


def largest_feasible(network: Network, copies: Ints, work: int) -> tuple[Ints, int]:
    """The largest feasible subset found, and a size that none exceeds. The two agree once it is solved.

    A unit of work is about a microsecond, and the same input gives the same output.
    """
    links = copies[np.unique(network.row[copies], return_index=True)[1]]
    if len(links) <= 1:
        return links, len(links)
    pairs = Pairs(network)
    room = min(max(math.isqrt(work), 64), max_links(network))
    sample, covered = links, len(links)
    if len(links) > room:  # search only the shortest links, taking first one from each clique
        parts = blocks(network, links, min(max(8 * work // len(links), 64), 1024))
        firsts = np.concatenate(
            [part[light_cover(pairs.conflicts(part), np.ones(len(part)))[1]] for part in parts]
        )
        sample = links[np.lexsort((network.lg_length[links], ~np.isin(links, firsts)))[:room]]
        covered = len(firsts)
    best, search = heaviest(rules_of(pairs, sample), np.ones(len(sample)), work * _STEPS_PER_WORK)
    return feasible_prefix(network, np.sort(sample[best])), min(
        covered, int(search.bound) + len(links) - len(sample)
    )


def feasible_prefix(network: Network, copies: Ints) -> Ints:
    """The longest start of `copies` that passes the check, which is slightly stricter than `Pairs`."""
    while len(copies) > 1 and not checked_slot(network, network.row[copies]).feasible:
        copies = copies[:-1]
    return copies
