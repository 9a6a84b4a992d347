"""The conflict graphs of an instance, as NetworkX graphs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab.arguments import one_of
from sinrlab.checkpoints import checkpoint
from sinrlab.errors import InputError
from sinrlab.graphs.adjacency import NetworkGraph
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import length_classes
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.arrays import Ints
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab.solving.job import Job
from sinrlab.solving.registry import ALGORITHMS

if TYPE_CHECKING:
    import networkx as nx

KINDS = {name: kind.symbol for name, kind in GRAPHS.items()} | {"gprime": "G′(L)"}
"""The symbols of the graphs that can be exported. G′(L) is H(S) with all pairs of different classes added."""

MAX_EDGES = 3_000_000

_EDGE_KINDS = ("near", "close", "class")
_BLOCK = 20_000


def adjacency(instance: Instance, kind: str, settings: Settings) -> NetworkGraph:
    """Build the graph of this name in `GRAPHS`, or raise InputError with the reason that there is none."""
    entry = GRAPHS[kind]
    if not entry.applies_to(instance):
        able = ", ".join(other.symbol for other in GRAPHS.values() if other.applies_to(instance))
        raise InputError(
            f"The edges of {entry.symbol} need positions, and these links have only gains. "
            f"These graphs work: {able}."
        )
    if entry.build is not None:
        return entry.build(instance, settings)
    separation = entry.separation_for(settings.separation)
    if separation == "fitted":
        separation = _fitted_separation(instance, kind, settings)
    return entry.on(Network(instance, settings, entry.power).thresholded.target, separation)


def _fitted_separation(instance: Instance, kind: str, settings: Settings) -> float:
    """Return the z that the offline algorithm of this graph finds."""
    entry = next((one for one in ALGORITHMS.values() if one.graph == kind and not one.online), None)
    if entry is None:
        raise InputError(f"No algorithm uses {KINDS[kind]}, so its z cannot be fitted. Choose a number.")
    network = Network(instance, settings, entry.power).thresholded.target
    if not network.n:
        return 1.0
    return entry.run(network, Job(settings.time_limit)).separation or 1.0


def graph(instance: Instance, kind: str = "h", /, **settings: Any) -> "nx.Graph":
    """Build a conflict graph, with a node for each link's id.

    Parameters
    ----------
    instance : the links.
    kind : "udg" for U_z, "h" for H(S), "gf" for G_f, "gq" for G_q, or "gprime" for G′(L).
    **settings : fields of `Settings`, which override the instance's own. G_q ignores the power.

    Returns
    -------
    A NetworkX graph.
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
    listing = edge_list(instance, kind, settings_for(instance, settings))
    listing.graph.add_edges_from(listing.edges())
    return listing.graph


@dataclass(frozen=True)
class EdgeList:
    """A graph whose edges stay in arrays: in NetworkX, each would take some 500 bytes.

    attributes: of the graph. columns: each has an attribute of the nodes.
    pairs: nodes by their place in `ids`. kinds: of each edge, if any.
    """

    ids: tuple[str, ...]
    attributes: dict[str, Any]
    columns: dict[str, Any]
    pairs: Ints
    kinds: Ints | None

    @cached_property
    def graph(self) -> "nx.Graph":
        """The nodes and the attributes alone."""
        import networkx as nx

        nodes = nx.Graph(**self.attributes)
        for row, name in enumerate(self.ids):
            nodes.add_node(name, **{key: column[row].item() for key, column in self.columns.items()})
        return nodes

    def edges(self) -> Iterator[tuple[str, str, dict[str, str]]]:
        ids, labels = self.ids, [{"kind": kind} for kind in _EDGE_KINDS]
        for at in range(0, len(self.pairs), _BLOCK):
            checkpoint()
            pairs = self.pairs[at : at + _BLOCK].tolist()
            kinds = [None] * len(pairs) if self.kinds is None else self.kinds[at : at + _BLOCK].tolist()
            for (v, w), kind in zip(pairs, kinds, strict=True):
                yield ids[v], ids[w], {} if kind is None else labels[kind]


def edge_list(instance: Instance, kind: str, settings: Settings, most: int = MAX_EDGES) -> EdgeList:
    """What `graph` describes. More than `most` edges are refused."""
    one_of(kind, KINDS, "graph")
    source = adjacency(instance, "h" if kind == "gprime" else kind, settings)
    network, ids = source.network, instance.ids
    groups, rank = network.geometry.group, network.propagation.rank
    in_range = np.isin(np.arange(len(instance)), network.row)
    classes = length_classes(network, groups)
    attributes: dict[str, Any] = {"kind": kind, "order": [ids[row] for row in np.argsort(rank)]}
    if isinstance(source, ConflictGraph):
        attributes["z"] = source.z
    columns: dict[str, Any] = {"group": groups, "length_class": classes, "place": rank}
    columns |= {"weight": instance.weights, "demand": instance.demands, "out_of_range": ~in_range}
    columns |= {name: np.array(values) for name, values in instance.name_columns().items()}

    joined_classes = np.unique(classes) if kind == "gprime" else ()
    members = [np.flatnonzero((classes == label) & in_range) for label in joined_classes]
    count = sum(len(a) * len(b) for a, b in combinations(members, 2))
    found = [np.empty((0, 2), np.int64)]
    for pairs in source.edges(network.first_copies):
        count += len(pairs)
        found += [network.row[pairs]] if count <= most else []
        if count > MAX_EDGES:
            break
    if count > most:
        size = f"over {MAX_EDGES:,}" if count > MAX_EDGES else f"{count:,}"
        raise InputError(
            f"{KINDS[kind]} has {size} edges here, which is too many to list: the limit is {most:,}."
        )
    within_classes = np.concatenate(found)
    between_classes = (
        np.stack(np.meshgrid(a, b, indexing="ij"), -1).reshape(-1, 2) for a, b in combinations(members, 2)
    )
    pairs = np.concatenate([within_classes[np.lexsort(within_classes.T[::-1])], *between_classes])
    kinds = (np.ptp(groups[pairs], axis=1) > 0).astype(np.int8) + (np.ptp(classes[pairs], axis=1) > 0)
    return EdgeList(ids, attributes, columns, pairs, kinds if kind in ("h", "gprime") else None)
