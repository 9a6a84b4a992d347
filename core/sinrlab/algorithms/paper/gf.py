"""Proposition 4.2 on G_f, which needs no length groups or classes."""

from sinrlab.algorithms.paper.h import solve_in_inductive_order
from sinrlab.algorithms.paper.separation import run_on_graph
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job


def run(network: Network, job: Job) -> Answer:
    return run_on_graph(network, job, "gf", solve_in_inductive_order)
