"""The link graph G_q (section 2)."""

import math
from collections.abc import Iterator

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.formatting import shown_apart, shown_lg
from sinrlab.graphs.adjacency import Batch, NetworkGraph, blocks, matrix_batches
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.instance import Instance
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.settings import Settings

_MATRIX_COPIES = 300


class LinkGraph(NetworkGraph):
    """v ~ w iff d_vw · d_wv < q² ℓ_v ℓ_w.

    With the default q = β^(1/α), adjacent links share no slot under any power (Lemma 2.1).
    A pair within the check's tolerance of equality can share one, and so is not adjacent.
    """

    kind = "gq"

    def __init__(self, network: Network, q: float | None = None) -> None:
        self.network, self.n = network, network.n
        self.lg_q = math.log2(network.beta) / network.alpha if q is None else math.log2(q)

    def _adjacent(self, v: Ints, w: Ints) -> Bools:
        network = self.network
        threshold = 2 * (math.log2(1 + TOLERANCE) - network.alpha * self.lg_q)
        return network.lg_mutual_gain(v, w) > threshold

    def batches(self, vertices: Ints) -> Iterator[Batch]:
        return matrix_batches(vertices, self.n, self._adjacent)

    def edges(self, among: Bools) -> Iterator[Ints]:
        """Adjacent links have their senders within (q + 2) times the longer one's length."""
        network, geometry = self.network, self.network.geometry
        if not network.propagation.power_law or geometry.scaled is None or self.n <= _MATRIX_COPIES:
            yield from super().edges(among)
            return
        from scipy.spatial import KDTree

        copies = np.flatnonzero(among)
        rows = network.row[copies]
        senders = geometry.scaled[0][:, rows].T
        length = np.ldexp(geometry.length[rows], -geometry.lg_unit)
        tree = KDTree(senders)
        for block in blocks(np.arange(len(copies)), len(copies) // 4):
            checkpoint()
            lists = tree.query_ball_point(senders[block], (2**self.lg_q + 2.001) * length[block], p=np.inf)
            longer, shorter = np.repeat(block, list(map(len, lists))), np.concatenate(list(lists))
            rank = geometry.rank[rows[longer]] - geometry.rank[rows[shorter]]
            once = (rank > 0) | ((rank == 0) & (longer > shorter))
            pairs = np.sort(np.column_stack([copies[longer[once]], copies[shorter[once]]]), axis=1)
            yield pairs[self._adjacent(pairs[:, 0], pairs[:, 1])]

    def inequality(self, v: int, w: int) -> list[str]:
        """The rule behind the edge, and then its numbers."""
        network = self.network
        if not network.propagation.power_law:
            product = shown_lg(float(network.lg_mutual_gain(v, w)) + 2 * math.log2(network.beta))
            return [
                "Joined when β² G_wv G_vw > G_vv G_ww. No powers let such a pair share a slot.",
                f"The left side is {product} times the right.",
            ]
        there, back = (
            float(network.geometry.lg_distance(network.row[a], network.row[b], network.bidirectional))
            for a, b in ((v, w), (w, v))
        )
        left, right = shown_apart(there + back, 2 * self.lg_q + network.lg_length[v] + network.lg_length[w])
        lengths = f"{shown_lg(network.lg_length[v])} · {shown_lg(network.lg_length[w])}"
        return [
            "Joined when d_vw · d_wv < q² ℓ_v ℓ_w, with q = β^(1/α). No powers let such a pair share a slot.",
            f"{shown_lg(there)} · {shown_lg(back)} = {left} < {right} = {shown_lg(self.lg_q)}² · {lengths}.",
        ]


def link_graph(instance: Instance, settings: Settings) -> LinkGraph:
    """Build G_q. It is about any powers, so the power that the settings name plays no part."""
    return LinkGraph(Network(instance, settings.updated(power="control")))
