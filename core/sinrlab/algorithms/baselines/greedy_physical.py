"""GreedyPhysical (Brar, Blough and Santi 2006): first fit, links with the most pairwise conflicts first."""

import math

import numpy as np

from sinrlab.algorithms.baselines.threshold_rule import for_objective
from sinrlab.algorithms.kernels.blocks import Blocks
from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.kernels.loads import Loads, exchange
from sinrlab.model.arrays import Ints, compiled
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job


def run(network: Network, job: Job) -> Answer:
    packer = Packer(network, whole=network.objective.weighted)
    order = np.argsort(-_conflicts(packer), kind="stable")
    return packer.answer(for_objective(network, packer.first_fit(order).slots))


def _conflicts(packer: Packer) -> Ints:
    """For each copy, the number of others with which it cannot share a slot.

    Under control these are the pairs that no powers serve even without noise.
    """
    network, loads = packer.network, packer.loads
    _, links, demand = np.unique(loads.link, return_index=True, return_counts=True)
    if network.control and not packer.fits_floats:
        most = -2 * math.log2(loads.scale)
        count = np.empty(len(links), np.int64)
        for at, v in enumerate(links):
            others = np.delete(links, at)
            count[at] = np.delete(demand, at)[network.lg_mutual_gain(v, others) > most].sum()
    else:
        count = _count_nearby(network, loads, links, demand)
    return (count + demand - 1)[loads.link]


def _count_nearby(network: Network, loads: Loads, links: Ints, demand: Ints) -> Ints:
    """The conflicts of each link. Two blocks are skipped if the bounds on their loads rule out any."""
    blocks, count, control = Blocks(network, loads, links), np.zeros(len(links), np.int64), network.control
    room = np.array([1 - loads.noise[members].max() for members in blocks.members])
    for block, members in enumerate(blocks.members):
        given, taken = blocks.max_loads(block)
        with np.errstate(all="ignore"):
            apart = given * taken < 1 if control else (given < room) & (taken < room[block])
        earlier = [blocks.members[other] for other in np.flatnonzero(~apart[:block])]
        _count(loads, np.concatenate([*earlier, members]), len(members), demand, control, count)
    return count


@compiled
def _count(loads: Loads, copies: Ints, last: int, demand: Ints, control: bool, count: Ints) -> None:
    """Add to `count` the conflicts of each of the `last` copies with those before it."""
    given, taken = np.empty(len(copies)), np.empty(len(copies))
    link, noise = loads.link, loads.noise
    for at in range(len(copies) - last, len(copies)):
        v = copies[at]
        exchange(loads, v, copies[:at], given, taken)
        for i in range(at):
            w = copies[i]
            if not (
                given[i] * taken[i] <= 1 if control else taken[i] <= 1 - noise[v] and given[i] <= 1 - noise[w]
            ):
                count[link[v]] += demand[link[w]]
                count[link[w]] += demand[link[v]]
