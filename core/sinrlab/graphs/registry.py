"""Every conflict graph. A new one needs a subclass of `NetworkGraph`, and a row in `GRAPHS`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from sinrlab.graphs.adjacency import NetworkGraph
from sinrlab.graphs.all_lengths import AllLengthsGraph
from sinrlab.graphs.conflict import ConflictGraph, DiscGraph
from sinrlab.graphs.independence import link_graph
from sinrlab.graphs.lengths import proven_separation
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings


@dataclass(frozen=True)
class GraphKind:
    """What the rest of sinrlab may know about a conflict graph.

    name: how flags, layers and `sinrlab.graph` name it. The graph that is built has it as its `kind`.
    symbol: its symbol in the paper, such as "U_z".
    label: its name on a switch, with the words first and the symbol second.
    help: one sentence that says which links it joins.
    build: makes a graph that has no separation. `analysis.networks.adjacency` builds a graph of either sort.
    with_separation: makes a graph that has one, from the network, z, and whether it is for online use.
    proven_separation: returns the z that the paper proves, given the network, this name and "online".
    power: what a graph with a separation is built under, if the settings name no power.
    settings: the names of the settings of the method that it depends on.
    needs_positions: it cannot be built from gains alone.
    in_paper: the paper defines it. Any other graph has its switch in a fold, unless the algorithm uses it.
    """

    name: str
    symbol: str
    label: str
    help: str
    build: Callable[[Instance, Settings], NetworkGraph] | None = None
    with_separation: Callable[[Network, float, bool], ConflictGraph] | None = None
    proven_separation: Callable[[Network, str, bool], float] | None = None
    power: str = "mean"
    settings: tuple[str, ...] = ()
    needs_positions: bool = False
    in_paper: bool = True

    @property
    def uses_separation(self) -> bool:
        return self.with_separation is not None

    def separation_for(self, asked: str | float, online: bool = False) -> str | float:
        """Return the separation that is used when this one is asked for.

        It is fitted if none is proven, and proven if the links are not known in advance.
        """
        if asked == "proven" and self.proven_separation is None:
            return "fitted"
        return "proven" if asked == "fitted" and online else asked

    def on(self, network: Network, separation: str | float, online: bool = False) -> ConflictGraph:
        """Build the graph on this network, with a separation that is a number or "proven"."""
        assert self.with_separation is not None
        if separation == "proven" and self.proven_separation is not None:
            separation = self.proven_separation(network, self.name, online)
        return self.with_separation(network, float(separation), online)

    def applies_to(self, instance: Instance) -> bool:
        """Return whether the graph can be built for these links."""
        return instance.has_positions or not self.needs_positions


GRAPHS = {
    kind.name: kind
    for kind in (
        GraphKind(
            "udg",
            "U_z",
            "Unit-disc graph (U_z)",
            "Joins links of one length group whose senders are closer than z·d.",
            with_separation=partial(DiscGraph, "udg"),
            proven_separation=proven_separation,
            power="uniform",
            settings=("separation",),
            needs_positions=True,
        ),
        GraphKind(
            "h",
            "H(S)",
            "Length-class graph (H(S))",
            "Joins links of one length group whose senders are within z·d, and links of different groups "
            "of one class if either affects the other by 1/τ or more.",
            with_separation=partial(DiscGraph, "h"),
            proven_separation=proven_separation,
            settings=("separation",),
            needs_positions=True,
        ),
        GraphKind(
            "gf",
            "G_f",
            "All-lengths graph (G_f)",
            "Joins links of any lengths that are near each other, and asks more room of unlike lengths.",
            with_separation=AllLengthsGraph,
            settings=("separation", "graph_exponent"),
            in_paper=False,
        ),
        GraphKind(
            "gq",
            "G_q",
            "Link graph (G_q)",
            "Joins links that cannot share a slot under any powers.",
            link_graph,
        ),
    )
}

GRAPH_SETTINGS = tuple(dict.fromkeys(name for kind in GRAPHS.values() for name in kind.settings))
"""The names of the settings of the method that some graph depends on."""


def usual_graph(instance: Instance) -> str:
    """Return the name of the graph with a separation that is shown when none is asked for."""
    return "h" if instance.has_positions else "gf"
