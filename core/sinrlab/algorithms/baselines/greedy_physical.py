"""GreedyPhysical (Brar, Blough and Santi 2006): first fit, links with the most pairwise conflicts first."""

import math

import numpy as np

from sinrlab.algorithms.baselines.threshold_rule import for_objective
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
            count[at] = np.delete(demand, at)[
                network.lg_gain(v, others) + network.lg_gain(others, v) > most
            ].sum()
    else:
        count = _count(loads, links, demand, network.control)
    return (count + demand - 1)[loads.link]


@compiled
def _count(loads: Loads, links: Ints, demand: Ints, control: bool) -> Ints:
    count, given, taken = np.zeros(len(links), np.int64), np.empty(len(links)), np.empty(len(links))
    for at in range(len(links)):
        exchange(loads, links[at], links[:at], given, taken)
        room = 1 - loads.noise[links[at]]
        for i in range(at):
            if not (
                given[i] * taken[i] <= 1
                if control
                else taken[i] <= room and given[i] <= 1 - loads.noise[links[i]]
            ):
                count[at] += demand[i]
                count[i] += demand[at]
    return count
