"""The graph G_f, one conflict graph for links of all lengths.

It follows later work by Halldórsson and Tonoyan (arXiv 1411.1263 and 1502.05279). The rule was written down
from memory and not compared with those publications, so nothing is claimed for it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.caching import cached_property
from sinrlab.formatting import shown, shown_apart, shown_lg
from sinrlab.graphs.adjacency import Batch, matrix_batches
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.grid import distance, filled_batches, lower_bound
from sinrlab.model.arrays import Bools, Floats, Ints, compiled
from sinrlab.model.network import TOLERANCE, Network

_MAX_MATRIX_COPIES = 300  # up to this many, testing every pair is as quick as a search


class AllLengthsGraph(ConflictGraph):
    """v ~ w iff d_vw · d_wv < z² ℓ_v ℓ_w (ℓ_max / ℓ_min)^δ, with the pair's longer and shorter length.

    δ is the setting `graph_exponent`, and δ = 0 gives G_q with q = z. Under any model but the power law,
    each length and distance is the one that its gain implies, G^(−1/α), so no positions are needed.
    As in G_q, a pair within the check's tolerance of equality is not adjacent.
    """

    kind = "gf"

    def __init__(self, network: Network, z: float, online: bool = False) -> None:
        super().__init__(network, z, online)
        self.exponent = network.settings.graph_exponent
        self._lg_strict_z = math.log2(z) - math.log2(1 + TOLERANCE) / network.alpha

    def _adjacent(self, v: Ints, w: Ints) -> Bools:
        """Apply the definition, in logarithms. a_v(w) · a_w(v) is (ℓ_v ℓ_w / (d_vw · d_wv))^α."""
        network = self.network
        lg_ratio = np.abs(network.lg_length[v] - network.lg_length[w])
        lg_limit = 2 * self._lg_strict_z + self.exponent * lg_ratio
        return -network.lg_mutual_gain(v, w) / network.alpha < lg_limit

    def batches(self, vertices: Ints) -> Iterator[Batch]:
        network = self.network
        if (
            self.n <= _MAX_MATRIX_COPIES
            or not network.propagation.power_law
            or network.geometry.scaled is None
        ):
            return matrix_batches(vertices, self.n, self._adjacent)
        strips = self._strips
        return filled_batches(vertices, self.n, lambda *arrays: _fill(strips, *arrays))

    @cached_property
    def _strips(self) -> "_Strips":
        z = min(2**self._lg_strict_z, 1e100)  # that joins all pairs already, and more might overflow
        return _sort_into_strips(self.network, z, self.exponent)

    def _sides(self, v: int, w: int) -> tuple[float, float, float]:
        """Return lg d_vw, lg d_wv and lg of the rule's right side."""
        network = self.network
        lg_v, lg_w = float(network.lg_length[v]), float(network.lg_length[w])
        there = lg_w - float(network.lg_gain(v, w)) / network.alpha
        back = lg_v - float(network.lg_gain(w, v)) / network.alpha
        return there, back, 2 * math.log2(self.z) + lg_v + lg_w + self.exponent * abs(lg_v - lg_w)

    def reason(self, v: int, w: int) -> str:
        network, other = self.network, self.network.name(w)
        if network.row[v] == network.row[w]:
            return "another copy of it is there"
        there, back, limit = self._sides(v, w)
        if -math.inf in (there, back):
            return f"it shares a node with link {other}"
        product, least = shown_apart(there + back, limit)
        implied = "" if network.propagation.power_law else ", as the gains imply them,"
        return (
            f"its distances to and from link {other}{implied} multiply to {product}, "
            f"under the {least} that their lengths need"
        )

    def inequality(self, v: int, w: int) -> list[str]:
        rule = (
            "Joined when d_vw · d_wv < z² ℓ_v ℓ_w (longer ℓ / shorter ℓ)^δ, "
            f"with z = {self.z:.4g} and δ = {shown(self.exponent)}."
        )
        if not self.network.propagation.power_law:
            rule += " Each length and distance is the one that its gain G implies, G^(−1/α)."
        there, back, limit = self._sides(v, w)
        if -math.inf in (there, back):
            return [rule, "These two links share a node, which joins them at any z."]
        left, right = shown_apart(there + back, limit)
        lg_v, lg_w = self.network.lg_length[[v, w]]
        ratio = f"{shown_lg(abs(lg_v - lg_w))}^{shown(self.exponent)}"
        factors = f"{self.z:.4g}² · {shown_lg(lg_v)} · {shown_lg(lg_w)} · {ratio}"
        return [rule, f"{shown_lg(there)} · {shown_lg(back)} = {left} < {right} = {factors}."]


class _Strips(NamedTuple):
    """The copies of each length group, cut into upright strips and sorted by y within each strip.

    copies, row, ends, sizes: in that sorted order. place: where each copy is in it.
    sizes: for each copy, ℓ, z·ℓ^((1+δ)/2) and ℓ^((1−δ)/2). Two links are joined when √(d_vw · d_wv) is
        under their *reach*: the second number of the longer link times the third of the shorter.
    starts: where each strip begins. x_range, largest: its senders' least and greatest x, and greatest sizes.
    """

    copies: Ints
    place: Ints
    row: Ints
    ends: Floats
    sizes: Floats
    starts: Ints
    x_range: Floats
    largest: Floats
    norm: float
    bidirectional: bool


def _sort_into_strips(network: Network, z: float, exponent: float) -> _Strips:
    geometry = network.geometry
    assert geometry.scaled is not None
    ends, group = geometry.scaled[:, :, network.row], geometry.group[network.row]
    x, y = ends[0, 0], ends[0, 1]
    strips = []
    for label in np.unique(group):
        members = np.flatnonzero(group == label)
        count = math.ceil(math.sqrt(len(members)) / 3)
        for strip in np.array_split(members[np.argsort(x[members])], count):
            strips.append(strip[np.argsort(y[strip])])
    copies = np.concatenate(strips).astype(np.int64)
    length = np.ldexp(geometry.length[network.row], -geometry.lg_unit)
    sizes = np.column_stack([length, z * length ** ((1 + exponent) / 2), length ** ((1 - exponent) / 2)])
    return _Strips(
        copies,
        np.argsort(copies).astype(np.int64),
        network.row[copies],
        np.ascontiguousarray(ends[:, :, copies]),
        sizes[copies],
        np.cumsum([0, *map(len, strips)], dtype=np.int64),
        np.array([(x[strip].min(), x[strip].max()) for strip in strips]),
        np.array([sizes[strip].max(axis=0) for strip in strips]),
        float(geometry.metric.norm),
        network.bidirectional,
    )


@compiled
def _fill(strips: _Strips, vertices: Ints, list_starts: Ints, found: Ints) -> int:
    """Write neighbour lists until `found` might overflow, and return how many were written."""
    copies, place, row, ends, sizes, starts, x_range, largest, norm, bidirectional = strips
    ys = ends[0, 1]

    def between(end_v: int, v: int, end_w: int, w: int) -> float:
        dx, dy = ends[end_v, 0, v] - ends[end_w, 0, w], ends[end_v, 1, v] - ends[end_w, 1, w]
        return distance(dx, dy, ends[end_v, 2, v] - ends[end_w, 2, w], norm)

    count = 0
    for at in range(len(vertices)):
        if count + len(copies) > len(found):
            return at
        v = place[vertices[at]]
        x, y = ends[0, 0, v], ys[v]
        for strip in range(len(largest)):
            # One of a neighbour's two distances is under the reach, so its sender is within this radius.
            reach = max(sizes[v, 1] * largest[strip, 2], sizes[v, 2] * largest[strip, 1])
            radius = 1.001 * (reach + sizes[v, 0] + largest[strip, 0])
            if x_range[strip, 0] - x > radius or x - x_range[strip, 1] > radius:
                continue
            w = lower_bound(ys, starts[strip], starts[strip + 1], y - radius)
            while w < starts[strip + 1] and ys[w] - y <= radius:
                there, back = between(0, v, 1, w), between(0, w, 1, v)
                if bidirectional:
                    there = back = min(there, back, between(0, v, 0, w), between(1, v, 1, w))
                reach = max(sizes[v, 1] * sizes[w, 2], sizes[v, 2] * sizes[w, 1])
                if w != v and (np.sqrt(there * back) < reach or row[w] == row[v]):
                    found[count] = copies[w]
                    count += 1
                w += 1
        list_starts[at + 1] = count
    return len(vertices)
