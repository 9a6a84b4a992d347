"""Every conflict graph. A new one needs a subclass of `NetworkGraph`, and a row in `GRAPHS`."""

from collections.abc import Callable
from dataclasses import dataclass

from sinrlab.graphs.adjacency import NetworkGraph
from sinrlab.graphs.conflict import class_graph, unit_disc_graph
from sinrlab.graphs.independence import link_graph
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings


@dataclass(frozen=True)
class GraphKind:
    """What the rest of sinrlab may know about a conflict graph.

    name: how flags, layers and `sinrlab.graph` name it. The graph that is built has it as its `kind`.
    symbol: its symbol in the paper, such as "U_z".
    label: its name on a switch, with the words first and the symbol second.
    help: one sentence that says which links it joins.
    build: makes the graph. Call `analysis.networks.adjacency`, which first finds a fitted separation.
    needs_positions: it cannot be built from gains alone.
    uses_separation: it depends on the separation z.
    """

    name: str
    symbol: str
    label: str
    help: str
    build: Callable[[Instance, Settings], NetworkGraph]
    needs_positions: bool = False
    uses_separation: bool = False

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
            unit_disc_graph,
            needs_positions=True,
            uses_separation=True,
        ),
        GraphKind(
            "h",
            "H(S)",
            "Length-class graph (H(S))",
            "Joins links of one length group whose senders are within z·d, and links of different groups "
            "of one class if either affects the other by 1/τ or more.",
            class_graph,
            needs_positions=True,
            uses_separation=True,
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
