"""Unit-disc graphs, one length group at a time (Theorems 3.7 to 3.9)."""

import numpy as np

from sinrlab.algorithms.paper import parts
from sinrlab.algorithms.paper.separation import run_on_graph
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job


def run(network: Network, job: Job) -> Answer:
    return run_on_graph(network, job, "udg", _solve)


def _solve(graph: ConflictGraph, traced: bool) -> Answer:
    network = graph.network
    if network.objective.serves_all:
        return parts.schedule(graph, traced)
    order = network.order[np.argsort(-network.weight[network.order], kind="stable")]
    return parts.greedy(graph, order, "heaviest" if network.objective.weighted else "shortest", traced)
