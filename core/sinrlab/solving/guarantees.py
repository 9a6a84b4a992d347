"""What can be promised about an answer before it is checked. Each registry entry names one of these."""

import math
from dataclasses import dataclass

import numpy as np

from sinrlab.formatting import shown
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import proven_separation
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.constants import is_fading, necessary_separation, possible_groups
from sinrlab.model.network import Network


@dataclass(frozen=True)
class Guarantee:
    """`feasible`: proved in advance. `ratio`: proved against the optimum under power control."""

    feasible: bool
    ratio: float | None
    text: str


def unproved(graph: ConflictGraph | None = None) -> Guarantee:
    return Guarantee(False, None, "The paper proves nothing about this.")


def checked_only(graph: ConflictGraph | None) -> Guarantee:
    """For an algorithm on a graph that is not the paper's."""
    return Guarantee(False, None, "No guarantee is claimed for this graph, so the check decides.")


def by_construction(graph: ConflictGraph | None) -> Guarantee:
    """For an algorithm that tests the SINR inequality itself."""
    return Guarantee(True, None, "Feasible by construction.")


def inductive_ratio(graph: ConflictGraph | None) -> Guarantee:
    """Theorems 3.9, 4.7 and A.1: within k of the optimum in each part, so k times the parts in all."""
    if graph is None:
        return unproved()
    if (refusal := _feasibility_unproved(graph)) is not None:
        return Guarantee(False, None, refusal)
    k, why = inductiveness_bound(graph)
    if k is None:
        return Guarantee(True, None, f"Proved feasible, but with no ratio to the optimum. {why}")
    ratio = k * len(np.unique(graph.part))
    return Guarantee(True, ratio, f"Proved feasible, and within {shown(ratio)} times the optimum.")


def online_ratio(graph: ConflictGraph | None) -> Guarantee:
    """Corollaries 3.10 and 3.11. For capacity one group is drawn, so the ratio holds only on average."""
    offline = inductive_ratio(graph)
    if graph is None or offline.ratio is None or graph.network.objective.serves_all:
        return offline
    delta = graph.network.settings.delta
    if delta is None or graph.network.geometry.lg_delta > math.log2(delta):
        return Guarantee(True, None, "Proved feasible. With Δ unknown, the expected ratio is O(log^(1+ε) Δ).")
    expected = shown(offline.ratio / len(np.unique(graph.part)) * possible_groups(delta))
    return Guarantee(True, None, f"Proved feasible, and within {expected} times the optimum in expectation.")


def _feasibility_unproved(graph: ConflictGraph) -> str | None:
    """Why the paper does not prove the graph's independent sets feasible, if it does not."""
    network = graph.network
    if not is_fading(network.instance.metric, network.alpha):
        return "The paper guarantees nothing here: α does not exceed the metric’s dimension (Remark 3.2)."
    if (departure := _departure(network)) is not None:
        return f"The paper guarantees nothing here: {departure}."
    if network.beta < 1:
        return "The paper guarantees nothing here: its proofs need β ≥ 1."
    proven = proven_separation(network, graph.kind, graph.online)
    if graph.z < proven:
        return (
            f"The paper’s guarantee needs z ≥ {shown(proven)}. With z = {shown(graph.z)}, only "
            "computing each link’s SINR shows whether it is heard."
        )
    return None


def _departure(network: Network) -> str | None:
    """How the network departs from the paper's model, if it does."""
    if not network.propagation.power_law:
        return f"it assumes the power law, and this is {network.propagation.title}"
    if network.given:
        return "it assumes powers that follow the lengths, and these are given"
    return network.instance.metric.triangle_failure or ("it assumes no noise" if network.noisy else None)


def inductiveness_bound(graph: ConflictGraph) -> tuple[float | None, str]:
    """The paper's bound on k with its formula (Observation 3.6, Lemmas 4.4 and 4.9), or why it has none."""
    network, metric = graph.network, graph.network.instance.metric
    if GRAPHS[graph.kind].proven_separation is None:
        return None, f"The paper has no bound for {GRAPHS[graph.kind].symbol}."
    if network.beta < 3**network.alpha:
        return None, f"The paper’s bound assumes β ≥ 3^α = {shown(3**network.alpha)}."
    if network.given:
        return None, "The paper’s bound assumes powers that follow the lengths."
    if _departure(network):
        return None, "The paper’s bound assumes the power law in a metric, and no noise."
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
