"""The graph H(S), one length class at a time (Theorems 4.7, 4.11 and A.1)."""

import dataclasses

from sinrlab.algorithms.paper import narration, parts
from sinrlab.algorithms.paper.inductive import independent_set, residual_stack
from sinrlab.algorithms.paper.separation import run_on_graph
from sinrlab.formatting import listed, shown
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job
from sinrlab.solving.trace import Step, Trace

_PSEUDOCODE = (
    "for each link, shortest first:",
    "  skip it if its residual is ≤ 0",
    "  push it; charge later neighbours",
    "pop each link:",
    "  skip it if a neighbour is kept",
    "  otherwise keep it",
)


def run(network: Network, job: Job) -> Answer:
    return run_on_graph(network, job, "h", solve_in_inductive_order)


def solve_in_inductive_order(graph: ConflictGraph, traced: bool) -> Answer:
    """Run the algorithm of Proposition 4.2 that suits the problem, on each part of the graph."""
    if graph.network.objective.serves_all:
        return parts.schedule(graph, traced)
    if not graph.network.objective.weighted:
        return parts.greedy(graph, graph.network.order, "shortest", traced)
    return _local_ratio(graph, traced)


def _local_ratio(graph: ConflictGraph, traced: bool) -> Answer:
    """Popping tests independence in the graph. Testing feasibility, as printed, loses the guarantee."""
    network = graph.network
    steps: list[Step] = []
    pushed: list[int] = []

    def watch(v: int, later: Ints, residual: Floats) -> None:
        name, left, link = network.name(v), shown(residual[v], 7), narration.rows(graph, [v])
        if residual[v] <= 0:
            text = f"Link {name} is skipped: its residual weight is {left}."
            steps.append(Step(1, text, link, stack=tuple(pushed)))
            return
        pushed.extend(link)
        charged = narration.rows(graph, later)
        effect = f"which is taken from {listed([network.name(w) for w in later])}"
        effect = effect if charged else "and has no later neighbour"
        text = f"Link {name} is pushed with residual weight {left}, {effect}."
        changes = tuple(zip(charged, residual[later].tolist(), strict=True))
        steps.append(Step(2, text, link, charged, stack=tuple(pushed), residual=changes))

    order = parts.part_by_part(graph, network.order)
    popped = residual_stack(graph, order, network.weight, watch if traced else None)[::-1].copy()
    kept = independent_set(graph, popped)
    if not traced:
        return parts.best_part(graph, kept, None)
    weights = tuple(zip(network.row.tolist(), network.weight.tolist(), strict=True))
    steps.insert(0, Step(0, narration.opening(graph), stack=(), residual=weights))
    for count, step in enumerate(narration.selection(graph, popped, kept, skip_line=4), start=1):
        steps.append(dataclasses.replace(step, stack=tuple(pushed[:-count])))
    return parts.best_part(graph, kept, Trace((*_PSEUDOCODE, parts.return_line(graph)), steps))
