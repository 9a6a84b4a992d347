"""What the paper proves about a result, and why it does not when it does not."""

import math
from dataclasses import dataclass

import numpy as np

from sinrlab.algorithms.online import possible_groups
from sinrlab.algorithms.registry import algorithm
from sinrlab.algorithms.result import Result
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import proven_separation
from sinrlab.model.constants import is_fading, necessary_separation
from sinrlab.model.units import shown


@dataclass(frozen=True)
class Guarantee:
    """`feasible`: proved in advance. `ratio`: proved against the optimum under power control."""

    feasible: bool
    ratio: float | None
    text: str


def graph_of(result: Result) -> ConflictGraph | None:
    """The graph that the result's algorithm worked on."""
    kind = algorithm(result.settings.algorithm).graph
    if kind is None or result.separation is None:
        return None
    return ConflictGraph(
        result.network, kind, result.separation, online=result.settings.algorithm == "online"
    )


def inductiveness_bound(graph: ConflictGraph) -> tuple[float | None, str]:
    """The paper's bound on k with its formula (Observation 3.6, Lemmas 4.4 and 4.9), or why it has none."""
    network, metric = graph.network, graph.network.instance.metric
    if network.beta < 3**network.alpha:
        return None, f"The paper’s bound assumes β ≥ 3^α = {shown(3**network.alpha)}."
    if metric.doubt or network.noisy:
        return None, "The paper’s bound assumes a metric, and no noise."
    if graph.kind == "h" and network.oblivious != "mean":
        return None, "The paper bounds H(S) only under mean power."
    spread = 1 + 2 * graph.z / necessary_separation(network.alpha, network.beta)
    # C describes packings in the limit of small balls, and is below 1 in the plane; a link counts itself.
    bound = max(1.0, metric.packing * 2 ** min(metric.dimension * math.log2(spread), 1000))
    if graph.kind == "udg":
        return bound, "C(1 + 2z/z₂)^A"
    if network.bidirectional:
        return bound + 1, "C(1 + 2z/z₂)^A + 1"
    return bound + 2 * (math.log2(max(network.geometry.lg_delta, 1)) + 2), "C(1 + 2z/z₂)^A + 2(lg lg Δ + 2)"


def guarantee(result: Result) -> Guarantee:
    network, settings = result.network, result.settings
    graph = graph_of(result)
    if graph is None:
        sure = algorithm(settings.algorithm).true_sinr and not result.supplied
        return Guarantee(
            sure, None, "Feasible by construction." if sure else "The paper proves nothing about this."
        )
    if not is_fading(network.instance.metric, network.alpha):
        return Guarantee(
            False, None, "Nothing is proved: α does not exceed the metric’s dimension (Remark 3.2)."
        )
    if doubt := network.instance.metric.doubt:
        return Guarantee(False, None, f"Nothing is proved: {doubt}.")
    if network.noisy:
        return Guarantee(False, None, "Nothing is proved: the paper assumes no noise.")
    if network.beta < 1:
        return Guarantee(False, None, "Nothing is proved: the paper’s proofs need β ≥ 1.")
    proven = proven_separation(network, graph.kind, graph.online)
    if graph.z < proven:
        return Guarantee(
            False, None, f"Checked, not proved: z = {shown(graph.z)} is under the proven {shown(proven)}."
        )
    k, why = inductiveness_bound(graph)
    if k is None:
        return Guarantee(True, None, f"Proved feasible. {why}")
    if graph.online and settings.problem == "capacity":
        if settings.delta is None or network.geometry.lg_delta > math.log2(settings.delta):
            return Guarantee(
                True, None, "Proved feasible. With Δ unknown, the expected ratio is O(log^(1+ε) Δ)."
            )
        expected = shown(k * possible_groups(settings.delta))
        return Guarantee(
            True, None, f"Proved feasible, and within {expected} times the optimum in expectation."
        )
    ratio = k * len(np.unique(graph.part))
    return Guarantee(True, ratio, f"Proved feasible, and within {shown(ratio)} times the optimum.")
