"""What algorithms need of a conflict graph, and the paper's two: U_z (Definition 3.3) and H(S) (§4.2)."""

import math
from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from sinrlab.caching import cached_property
from sinrlab.compiling.loops import is_interpreting
from sinrlab.formatting import shown_apart, shown_lg
from sinrlab.graphs.adjacency import Adjacency, Batch, NetworkGraph, matrix_batches
from sinrlab.graphs.grid import Grid
from sinrlab.graphs.lengths import length_classes, length_groups, shortest_in_group
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.constants import closeness
from sinrlab.model.geometry import SENDER, exp2
from sinrlab.model.network import Network

_TIE = 1e-12  # logarithms of affectances this close are taken as equal
_MAX_MATRIX_COPIES = 600  # without a compiler, testing all pairs in NumPy is quicker than the grid's loops


class ConflictGraph(NetworkGraph):
    """A graph with a separation z, which an algorithm can colour or pack.

    part: a label for each copy. No edge joins two parts, and each part gets slots of its own.
    part_name: "group" or "class", or "" if the graph is solved whole.
    online: the graph may not depend on links that arrive later.
    """

    part_name = ""

    def __init__(self, network: Network, z: float, online: bool = False) -> None:
        self.network, self.z, self.online, self.n = network, z, online, network.n
        self.part: Ints = np.zeros(network.n, np.int64)

    def twins(self, vertices: Ints) -> Bools:
        """Copies of one link are twins."""
        rows = self.network.row[vertices]
        return rows[1:] == rows[:-1]

    @abstractmethod
    def reason(self, v: int, w: int) -> str:
        """Say why copy v is adjacent to copy w, with the numbers, as a clause about v."""


class DiscGraph(ConflictGraph):
    """U_z of every length group (`kind` "udg"), or H(S) of every class ("h"), on a network's copies.

    No edge joins two *parts*: groups for U_z, classes for H(S). The unit d is the shortest
    length in a link's own group, or 2^(group − 1) when `online`. Both graphs come from the positions and
    the power law, whatever the gains that the slots are then checked on.
    """

    def __init__(self, kind: str, network: Network, z: float, online: bool = False) -> None:
        super().__init__(network, z, online)
        self.kind = kind
        self.group = length_groups(network)
        self.part = length_classes(network) if kind == "h" else self.group
        self.part_name = "class" if kind == "h" else "group"
        shortest = network.row[shortest_in_group(network)]
        self.lg_radius = math.log2(z) + (self.group - 1.0 if online else network.geometry.lg_length[shortest])
        # Senders at z·d, within rounding, are joined in H(S) and not in U_z.
        tie = min(network.geometry.rounding * (1 + 4 / z), 1e-5)
        self._lg_within = self.lg_radius + math.log2(1 + tie if kind == "h" else 1 - tie)
        self.lg_tau = math.log2(closeness(network.beta, network.n))

    def batches(self, vertices: Ints) -> Iterator[Batch]:
        if (is_interpreting() and self.n <= _MAX_MATRIX_COPIES) or self._grid is None:
            return matrix_batches(vertices, self.n, self._adjacent)
        return self._grid.batches(vertices)

    def lists(self, vertices: Ints) -> Iterator[tuple[int, Ints]]:
        """The grid's neighbours are sorted as the matrix's are, so that a trace names the same ones."""
        for vertex, neighbours in super().lists(vertices):
            yield vertex, np.sort(neighbours) if self.n <= _MAX_MATRIX_COPIES else neighbours

    def twins(self, vertices: Ints) -> Bools:
        """Copies of one link are twins, and so are links with the same two ends."""
        rows, ends = self.network.row[vertices], self.network.geometry.scaled
        if ends is None:
            return super().twins(vertices)
        return np.count_nonzero(np.diff(ends.reshape(6, -1).take(rows, axis=1)), axis=0) == 0

    @cached_property
    def _grid(self) -> Adjacency | None:
        network = self.network.by_position
        if network.geometry.scaled is None or self.n == 0:
            return None
        radius = np.minimum(exp2(self._lg_within - network.geometry.lg_unit), 1e100)
        return Grid(network, self.part, radius, self.lg_tau + _TIE)

    def _adjacent(self, v: Ints, w: Ints) -> Bools:
        """The definition itself, in logarithms, for where the grid cannot serve."""
        network = self.network.by_position
        apart = network.geometry.lg_between(SENDER, network.row[v], SENDER, network.row[w])
        near = apart < self._lg_within[v]
        close = np.maximum(network.lg_affectance(v, w), network.lg_affectance(w, v)) >= -self.lg_tau - _TIE
        return (
            np.where(self.group[v] == self.group[w], near, close) & (self.part[v] == self.part[w]) & (v != w)
        )

    def reason(self, v: int, w: int) -> str:
        network = self.network.by_position
        other = network.name(w)
        if network.row[v] == network.row[w]:
            return "another copy of it is there"
        if self.group[v] == self.group[w]:
            apart = float(network.geometry.lg_between(SENDER, network.row[v], SENDER, network.row[w]))
            distance, radius = shown_apart(apart, self.lg_radius[v])
            relation = "within" if self.kind == "h" else "under"
            return f"its sender is {distance} from link {other}’s, {relation} z·d = {radius}"
        given, taken = float(network.lg_affectance(v, w)), float(network.lg_affectance(w, v))
        amount, threshold = shown_apart(max(given, taken), -self.lg_tau)
        direction = f"it affects link {other}" if given >= taken else f"link {other} affects it"
        law = "" if network is self.network else " under the power law"
        return f"{direction} by {amount}{law}, at least 1/τ = {threshold}"

    def inequality(self, v: int, w: int) -> list[str]:
        """The rule behind the edge, and then its numbers."""
        if self.group[v] == self.group[w]:
            sign = "≤" if self.kind == "h" else "<"
            unit = f"z = {self.z:.4g}, d = {shown_lg(self.lg_radius[v] - math.log2(self.z))}"
            rule = f"Same length group ({self.group[v]}): joined when d(s_v, s_w) {sign} z·d, with {unit}."
        else:
            rule = (
                f"Groups {self.group[v]} and {self.group[w]} of one class: joined when "
                f"max(a_v(w), a_w(v)) ≥ 1/τ, with τ = 2βn = {shown_lg(self.lg_tau)}."
            )
        return [rule, f"Link {self.network.name(v)}: {self.reason(v, w)}."]
