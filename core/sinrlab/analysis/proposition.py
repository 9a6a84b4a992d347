"""Proposition 4.2 on its own: any graph, ordering and hereditary property."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sinrlab.algorithms.paper.inductive import first_fit_colours, independent_set, residual_stack
from sinrlab.algorithms.paper.parts import slots_of
from sinrlab.errors import InputError
from sinrlab.graphs.adjacency import Lists
from sinrlab.model.settings import Settings
from sinrlab.model.units import listed, quantity

if TYPE_CHECKING:
    import networkx as nx

Property = Callable[[frozenset[Hashable]], bool]

_TESTS = 2_000  # calls of the property for one neighbourhood


@dataclass(frozen=True)
class InductiveSolution:
    """Sets that have the property. The ordering's k lies from `k_least` to `k_most`.

    The value is within a factor `k_most` of the optimum. The two differ when a neighbourhood
    is too large to search.
    """

    sets: tuple[tuple[Hashable, ...], ...]
    value: float
    k_least: int
    k_most: int


def solve_inductive(
    graph: "nx.Graph",
    order: Sequence[Hashable] | None = None,
    *,
    problem: str = "schedule",
    holds: Property | None = None,
    weights: Mapping[Hashable, float] | None = None,
) -> InductiveSolution:
    """Partition the nodes into sets with a hereditary property, or find a large or heavy such set.

    Every independent set of the graph must have the property `holds`, which defaults to
    independence itself. `order` defaults to the graph's own order of nodes, and `weights` to
    the nodes' "weight" attribute, or 1.

    >>> import networkx as nx
    >>> solve_inductive(nx.path_graph(3), problem="weighted", weights={0: 1, 1: 5, 2: 1})
    InductiveSolution(sets=((1,),), value=5.0, k_least=1, k_most=1)
    """
    problem = Settings(problem=problem).problem
    nodes = list(graph if order is None else order)
    place = {node: at for at, node in enumerate(nodes)}
    if len(nodes) != len(graph) or place.keys() != set(graph):
        odd = [str(node) for node in (*graph, *place) if (node in graph) != (node in place)]
        culprits = f" Missing or unknown: {listed(odd)}." if odd else ""
        raise InputError(f"The order must list every node of the graph once.{culprits}")
    if graph.is_directed() or any(graph.has_edge(node, node) for node in nodes):
        raise InputError("The graph must be undirected, with no edge from a node to itself.")
    neighbours = {node: set(graph[node]) for node in nodes}
    test = holds or (lambda members: all(neighbours[node].isdisjoint(members) for node in members))
    lists = Lists([[place[other] for other in graph[node]] for node in nodes])
    forward = np.arange(len(nodes), dtype=np.int64)
    weight = np.ones(len(nodes))
    if problem == "schedule":
        chosen = slots_of(first_fit_colours(lists, forward[::-1])) if nodes else []
    elif problem == "capacity":
        chosen = [independent_set(lists, forward)]
    else:
        given = dict(graph.nodes(data="weight", default=1)) if weights is None else weights
        weight = np.array([quantity(given.get(node), f"The weight of {node!r}") for node in nodes])
        chosen = [np.sort(independent_set(lists, residual_stack(lists, forward, weight)[::-1]))]
    sets = tuple(tuple(nodes[at] for at in members) for members in chosen)
    for members in sets:
        if members and not test(frozenset(members)):
            names = listed([str(node) for node in members])
            raise InputError(f"The graph does not fit the property: the independent set {names} lacks it.")
    ranges = [
        _largest([node, *(other for other in graph[node] if place[other] > at)], test)
        for at, node in enumerate(nodes)
    ]
    least, most = (
        max(side, default=0) for side in ([low for low, _ in ranges], [high for _, high in ranges])
    )
    return InductiveSolution(
        sets, len(sets) if problem == "schedule" else math.fsum(weight[chosen[0]]), least, most
    )


def _largest(nodes: list[Hashable], holds: Property) -> tuple[int, int]:
    """Bounds on Π(nodes), by a depth-first search that heredity prunes."""
    best = tests = 0
    open_branches: list[tuple[frozenset[Hashable], int]] = [(frozenset(), 0)]
    while open_branches and tests < _TESTS:
        members, at = open_branches.pop()
        best = max(best, len(members))
        if len(members) + len(nodes) - at > best:
            open_branches.append((members, at + 1))
            tests += 1
            if holds(members | {nodes[at]}):
                open_branches.append((members | {nodes[at]}, at + 1))
    return best, max([best, *(len(members) + len(nodes) - at for members, at in open_branches)])
