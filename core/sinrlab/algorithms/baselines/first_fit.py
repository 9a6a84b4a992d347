"""First fit on the true SINR: each link takes the first slot that stays feasible."""

from dataclasses import replace

import numpy as np

from sinrlab.algorithms.baselines.first_fit_steps import narrate
from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.model.arrays import Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job


def arrival_order(network: Network) -> Ints:
    """Longest first for a schedule. For capacity heaviest first, ties in inductive order."""
    if network.objective.serves_all:
        return network.order[::-1].copy()
    return network.order[np.argsort(-network.weight[network.order], kind="stable")]


def run(network: Network, job: Job) -> Answer:
    order, packer = arrival_order(network), Packer(network)
    answer = packer.first_fit(order)
    return replace(answer, trace=narrate(packer, order, answer.slots)) if job.traced else answer
