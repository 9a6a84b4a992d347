"""Inductiveness (Definition 4.1), measured."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sinrlab.algorithms.exact.largest import largest_feasible
from sinrlab.analysis.networks import adjacency
from sinrlab.errors import InputError
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.arrays import Ints
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.solving.guarantees import inductiveness_bound

_WORK = 20_000  # the search's budget for one link's neighbourhood
_LINKS_SEARCHED = 40  # for k; the others are bounded by their number of later neighbours


@dataclass(frozen=True)
class Neighbourhood:
    """A link's later neighbours, and the largest set found among them and the link that some powers allow.

    Links are instance rows. Π lies from ``len(largest)`` to `most`.
    """

    row: int
    later: Ints
    largest: Ints
    most: int


@dataclass(frozen=True)
class Inductiveness:
    """k lies from `least` to `most`. `bound` is the paper's, and `formula` explains it or its absence."""

    worst: Neighbourhood
    most: int
    bound: float | None
    formula: str

    @property
    def least(self) -> int:
        return len(self.worst.largest)


def _later(graph: ConflictGraph, v: int, neighbours: Ints) -> Ints:
    rank, row = graph.network.propagation.rank, graph.network.row
    return np.unique(row[neighbours][rank[row[neighbours]] > rank[row[v]]])


def later_counts(graph: ConflictGraph) -> Ints:
    """For each instance row, the number of its neighbours that come later in the inductive order."""
    rank, row = graph.network.propagation.rank, graph.network.row
    counts = np.zeros(len(rank), np.int64)
    for pairs in graph.edges(graph.network.first_copies):
        first, second = row[pairs].T
        counts += np.bincount(np.where(rank[first] < rank[second], first, second), minlength=len(rank))
    return counts


def neighbourhood(graph: ConflictGraph, row: int) -> Neighbourhood:
    """Π for the link of this row, which must be in range."""
    v = int(np.searchsorted(graph.network.row, row))
    later = _later(graph, v, graph.neighbours(v))
    settings = graph.network.settings.updated(power="control", problem="capacity")
    controlled = Network(graph.network.instance, settings).target
    found, most = largest_feasible(controlled, np.searchsorted(controlled.row, np.append(later, row)), _WORK)
    return Neighbourhood(row, later, np.sort(controlled.row[found]), most)


def measured(graph: ConflictGraph) -> Inductiveness:
    """The largest Π. Crowded neighbourhoods are searched first."""
    if not graph.n:
        raise InputError("Inductiveness needs at least one link that is in range.")
    copies = np.flatnonzero(graph.network.first_copies)
    sizes = 1 + later_counts(graph)[graph.network.row[copies]]
    searched: list[Neighbourhood] = []
    least = most = 0
    allowed = _LINKS_SEARCHED if sizes.max() > 24 else 10 * _LINKS_SEARCHED
    for at in np.argsort(-sizes, kind="stable"):
        if sizes[at] <= least or len(searched) == allowed:
            most = max(most, int(sizes[at]))
            break
        searched.append(neighbourhood(graph, int(graph.network.row[copies[at]])))
        least, most = max(least, len(searched[-1].largest)), max(most, searched[-1].most)
    return Inductiveness(max(searched, key=lambda one: len(one.largest)), most, *inductiveness_bound(graph))


def inductiveness(instance: Instance, kind: str = "h", /, **settings: Any) -> Inductiveness:
    """Measure the inductiveness k of a conflict graph in the inductive order, and give the paper's bound.

    Parameters
    ----------
    instance : the links.
    kind : "h" for H(S), "udg" for U_z, or "gf" for G_f.
    **settings : fields of `Settings`, which override the instance's own.

    Returns
    -------
    An `Inductiveness`. k lies from its `least` to its `most`, `worst` is the neighbourhood that shows
    `least`, and `bound` is the paper's bound, or None if its assumptions do not hold.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 40)], [(4, 0), (4, 40)])
    >>> inductiveness(links, "udg").least  # the two are neighbours, and yet can share a slot
    2
    """
    able = [name for name, entry in GRAPHS.items() if entry.uses_separation]
    known = isinstance(kind, str) and kind in able
    graph = adjacency(instance, kind, settings_for(instance, settings)) if known else None
    if not isinstance(graph, ConflictGraph):
        raise InputError(f"Inductiveness is measured for the graphs {', '.join(able)}; got {kind!r}.")
    return measured(graph)
