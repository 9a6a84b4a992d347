"""The conflict graphs of an instance, as NetworkX graphs."""

from itertools import combinations, product
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab.arguments import one_of
from sinrlab.errors import InputError
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.independence import LinkGraph
from sinrlab.graphs.lengths import length_classes, proven_separation
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab.solving.job import Job
from sinrlab.solving.registry import ALGORITHMS

if TYPE_CHECKING:
    import networkx as nx

KINDS = {"udg": "U_z", "h": "H(S)", "gq": "G_q", "gprime": "G′(L)"}
MOST_EDGES = 3_000_000


def adjacency(instance: Instance, kind: str, settings: Settings) -> ConflictGraph | LinkGraph:
    """The graph "udg", "h" or "gq". A fitted z is the one that the graph's offline algorithm finds."""
    if kind == "gq":  # G_q is about any powers, so the named one plays no part
        return LinkGraph(Network(instance, settings.updated(power="control")))
    entry = next(one for one in ALGORITHMS.values() if one.graph == kind and not one.online)
    network = Network(instance, settings, entry.power).thresholded.target
    if not instance.has_positions:
        return ConflictGraph(network, kind, 1.0)  # which refuses, with the reason
    if settings.separation == "fitted":
        z = entry.run(network, Job(settings.time_limit)).separation if network.n else None
        return ConflictGraph(network, kind, z or 1.0)
    z = proven_separation(network, kind) if settings.separation == "proven" else float(settings.separation)
    return ConflictGraph(network, kind, z)


def graph(instance: Instance, kind: str = "h", /, **settings: Any) -> "nx.Graph":
    """A conflict graph, with a node for each link's id.

    Parameters
    ----------
    instance : the links.
    kind : "udg" for U_z, "h" for H(S), "gq" for G_q, or "gprime" for G′(L).
    **settings : fields of `Settings`, which override the instance's own. G_q ignores the power.

    Returns
    -------
    Nodes carry `group`, `length_class`, `place` (in the inductive order), `weight`, `demand` and
    `out_of_range`. A link that is out of range has no edges. Edges of H(S) carry `kind`: "near"
    inside a group, "close" between groups, and in G′(L) "class" between classes.
    ``graph.graph`` has the `order` and, except for G_q, `z`.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)], ids=["a", "b"])
    >>> list(graph(links, "gq").edges)
    [('a', 'b')]
    """
    import networkx as nx

    one_of(kind, KINDS, "graph")
    source = adjacency(instance, "h" if kind == "gprime" else kind, settings_for(instance, settings))
    network, ids = source.network, instance.ids
    groups, rank = network.geometry.group, network.propagation.rank
    in_range = np.isin(np.arange(len(instance)), network.row)
    classes = length_classes(network, groups)
    result = nx.Graph(kind=kind, order=[ids[row] for row in np.argsort(rank)])
    if isinstance(source, ConflictGraph):
        result.graph["z"] = source.z
    columns: dict[str, Any] = {"group": groups, "length_class": classes, "place": rank}
    columns |= {"weight": instance.weights, "demand": instance.demands, "out_of_range": ~in_range}
    for row, name in enumerate(ids):
        result.add_node(name, **{key: column[row].item() for key, column in columns.items()})

    joined_classes = np.unique(classes) if kind == "gprime" else ()
    members = [np.flatnonzero((classes == label) & in_range) for label in joined_classes]
    count = sum(len(a) * len(b) for a, b in combinations(members, 2))
    found = [np.empty((0, 2), np.int64)]
    for pairs in source.edges(network.first_copies):
        found.append(network.row[pairs])
        if (count := count + len(pairs)) > MOST_EDGES:
            raise InputError(f"{KINDS[kind]} has over {MOST_EDGES:,} edges here, which is too many to list.")
    edges = np.concatenate(found)
    for v, w in edges[np.lexsort(edges.T[::-1])].tolist():
        labels = {"kind": "near" if groups[v] == groups[w] else "close"} if kind in ("h", "gprime") else {}
        result.add_edge(ids[v], ids[w], **labels)
    for a, b in combinations(members, 2):
        result.add_edges_from(((ids[v], ids[w]) for v, w in product(a, b)), kind="class")
    return result
