"""Proposition 4.2 on its own: any graph, ordering and hereditary property."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sinrlab.algorithms.paper.inductive import first_fit_colours, independent_set, residual_stack
from sinrlab.algorithms.paper.parts import slots_of
from sinrlab.arguments import optional_functions
from sinrlab.errors import InputError
from sinrlab.formatting import listed
from sinrlab.graphs.adjacency import Lists
from sinrlab.model.objectives import named_objective
from sinrlab.model.units import quantity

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

    Parameters
    ----------
    graph : an undirected NetworkX graph. Each of its independent sets must have the property.
    order : every node once. By default, the graph's own order.
    problem : "schedule", "capacity" or "weighted".
    holds : whether a frozenset of nodes has the property. By default, whether it is independent.
    weights : each node's weight. By default, its "weight" attribute, or 1.

    Returns
    -------
    An `InductiveSolution`: the `sets`, their `value`, and the range from `k_least` to `k_most` in which
    the order's inductiveness lies. The value is within a factor `k_most` of the optimum.

    Examples
    --------
    >>> import networkx as nx
    >>> solve_inductive(nx.path_graph(3), problem="weighted", weights={0: 1, 1: 5, 2: 1})
    InductiveSolution(sets=((1,),), value=5, k_least=1, k_most=1)
    """
    import networkx as nx

    objective = named_objective(problem)
    if not objective.can_fail:
        raise InputError(f"A graph has no SINRs, so it has no {problem} problem.")
    if not isinstance(graph, nx.Graph):
        raise InputError(f"A NetworkX graph is needed; got {type(graph).__name__}.")
    optional_functions(holds=holds)
    if weights is not None and not hasattr(weights, "get"):
        raise InputError(f"The weights must be a dictionary by node; got {type(weights).__name__}.")
    nodes = list(graph) if order is None else list(order) if np.iterable(order) else [order]
    if not all(isinstance(node, Hashable) for node in nodes):
        raise InputError("The order must be a flat list of the graph's nodes.")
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
    if objective.serves_all:
        chosen = slots_of(first_fit_colours(lists, forward[::-1])) if nodes else []
    elif not objective.weighted:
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
    least, most = np.max([(0, 0), *ranges], axis=0).tolist()
    return InductiveSolution(sets, objective.value(chosen, weight), least, most)


def _largest(nodes: list[Hashable], holds: Property) -> tuple[int, int]:
    """Bounds on Π(nodes), by depth-first search. A set that lacks the property is never extended."""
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
