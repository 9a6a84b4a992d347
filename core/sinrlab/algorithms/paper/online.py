"""Online scheduling (Corollary 3.10) and capacity (Corollary 3.11). Links arrive in input order.

Nothing here may depend on a later link: d is 2^(group − 1), and the random choice is made first.
"""

import math

import numpy as np

from sinrlab.algorithms.paper import narration, parts
from sinrlab.algorithms.paper.inductive import independent_set
from sinrlab.algorithms.paper.separation import run_on_graph
from sinrlab.formatting import counted
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import length_groups
from sinrlab.model.constants import possible_groups
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab.solving.job import Answer, Job
from sinrlab.solving.trace import Step, Trace

_SCHEDULING = (
    "fix z before any link arrives",
    "as each link arrives:",
    "  skip its group’s slots with a neighbour",
    "  take the first other one",
    "  or open a new slot",
)
_CAPACITY = (
    "draw i; serve the i-th new group",
    "as each link arrives:",
    "  refuse it if of another group",
    "  refuse it if a neighbour is kept",
    "  otherwise keep it",
)


def run(network: Network, job: Job) -> Answer:
    return run_on_graph(network, job, "udg", _solve, online=True)


def _drawn_group(settings: Settings) -> tuple[int, str]:
    """i, counted from 1, and how it was drawn."""
    rng = np.random.default_rng(settings.seed)
    if settings.delta is None:
        return int(rng.zipf(1 + settings.epsilon)), f"with probability ∝ 1/i^{1 + settings.epsilon:g}"
    count = possible_groups(settings.delta)
    return int(rng.integers(count)) + 1, f"evenly from 1 to {count}, as Δ ≤ {settings.delta:g}"


def _solve(graph: ConflictGraph, traced: bool) -> Answer:
    arrivals = np.arange(graph.n, dtype=np.int64)
    network = graph.network
    if network.objective.serves_all:
        return parts.colour(graph, arrivals, _SCHEDULING if traced else None)

    drawn, how = _drawn_group(network.settings)
    group_of = length_groups(network)
    groups = list(dict.fromkeys(group_of.tolist()))
    offered = arrivals[group_of == groups[drawn - 1]] if drawn <= len(groups) else arrivals[:0]
    kept = independent_set(graph, offered)
    draw = f"i = {drawn} was drawn {how}"
    notes = [f"{draw}, and {counted(len(groups), 'length group')} arrived. Another seed draws again."]
    if network.settings.delta is not None and network.geometry.lg_delta > math.log2(network.settings.delta):
        notes.append("The lengths differ by more than the Δ that was promised, so no ratio applies.")
    trace = None
    if traced:
        decided = dict(
            zip(offered.tolist(), narration.selection(graph, offered, kept, skip_line=3), strict=True)
        )
        steps = [Step(0, f"{draw}: only new group number {drawn} will be served.")]
        for v, group in enumerate(group_of.tolist()):
            text = (
                f"Link {network.name(v)} is refused: its group is new group number {groups.index(group) + 1}."
            )
            steps.append(decided.get(v) or Step(2, text, narration.rows(graph, [v])))
        trace = Trace(_CAPACITY, steps)
    return Answer([kept], notes=tuple(notes), trace=trace)
