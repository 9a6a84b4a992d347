"""Neighbours in U_z and H(S) by a grid of senders, so that no edge list is ever stored."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.graphs.adjacency import Adjacency, Batch
from sinrlab.model.arrays import Floats, Ints, compiled
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network

_CELLS = 2**30  # along one axis at most, so that a cell's key fits in 64 bits
_BATCH_EDGES = 2**18


class _Sorted(NamedTuple):
    """The copies sorted by part, group and cell. All arrays follow that order.

    spans: for each copy, where its part starts and ends, and then its group.
    radius: z·d. reach: P^(1/α). hearing: ℓ·τ^(1/α) / reach.
    So w affects v by 1/τ or more when d_wv ≤ reach[w] · hearing[v].
    """

    copies: Ints
    cell: Ints
    spans: Ints
    ends: Floats
    radius: Floats
    reach: Floats
    hearing: Floats
    norm: float
    bidirectional: bool


class Grid(Adjacency):
    """A cell is at least z·d wide, so a sender's neighbours in its group lie in the 3 × 3 cells round it.

    Pairs from different groups of one part are all tested; their lengths differ by Λ or more,
    so large instances have few.
    """

    def __init__(self, network: Network, part: Ints, radius: Floats, lg_tau: float) -> None:
        self.n, geometry = network.n, network.geometry
        assert geometry.scaled is not None
        ends = geometry.scaled[:, :, network.row]
        offset = ends[0, :2] - ends[0, :2].min(axis=1, keepdims=True)
        column, line = (offset / np.maximum(radius * 1.000001, offset.max() / _CELLS)).astype(np.int64) + 1
        cell = column * (2 * _CELLS) + line
        group = part * 2**22 + geometry.group[network.row]
        copies = np.lexsort((cell, group)).astype(np.int64)
        spans = [
            np.searchsorted(label, label, side)
            for label in (part[copies], group[copies])
            for side in ("left", "right")
        ]
        reach = exp2((network.lg_power - network.lg_power.max()) / network.alpha)
        length = np.ldexp(geometry.length[network.row], -geometry.lg_unit)
        hearing = length / reach * 2 ** min(lg_tau / network.alpha, 500)
        self._place = np.argsort(copies).astype(np.int64)
        self._sorted = _Sorted(
            copies,
            cell[copies],
            np.column_stack(spans).astype(np.int64),
            np.ascontiguousarray(ends[:, :, copies]),
            radius[copies],
            reach[copies],
            hearing[copies],
            float(geometry.metric.norm),
            network.bidirectional,
        )

    def batches(self, vertices: Ints) -> Iterator[Batch]:
        return filled_batches(
            vertices,
            self.n,
            lambda some, starts, found: _fill(self._sorted, self._place[some], starts, found),
        )


def filled_batches(vertices: Ints, n: int, fill: Callable[[Ints, Ints, Ints], int]) -> Iterator[Batch]:
    """Yield batches from a loop that writes the arrays of a `Batch`, and returns how many vertices it did."""
    while len(vertices):
        checkpoint()
        starts = np.zeros(len(vertices) + 1, np.int64)
        found = np.empty(min(n * len(vertices), _BATCH_EDGES) + n, np.int64)
        done = fill(vertices, starts, found)
        yield Batch(vertices[:done], starts[: done + 1], found[: starts[done]])
        vertices = vertices[done:]


@compiled
def distance(dx: float, dy: float, dz: float, norm: float) -> float:
    if norm == 2:
        return np.sqrt(dx * dx + dy * dy + dz * dz)
    return abs(dx) + abs(dy) if norm == 1 else max(abs(dx), abs(dy))


@compiled
def lower_bound(key: Ints | Floats, low: int, high: int, wanted: float) -> int:
    """Return the first index from `low` to `high` whose key is at least `wanted`, by binary search."""
    while low < high:
        middle = (low + high) // 2
        if key[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def _fill(grid: _Sorted, places: Ints, starts: Ints, found: Ints) -> int:
    """Write neighbour lists until `found` might overflow, and return how many were written."""
    copies, cell, spans, ends, radius, reach, hearing, norm, bidirectional = grid
    xs, ys, zs = ends[0, 0], ends[0, 1], ends[0, 2]
    count = 0
    for at in range(len(places)):
        if count + len(copies) > len(found):
            return at
        v = places[at]
        part_low, part_high, low, high = spans[v, 0], spans[v, 1], spans[v, 2], spans[v, 3]
        # Its own group: the three cells of each column have consecutive keys, so they are one range.
        for column in range(-1, 2):
            middle = cell[v] + column * 2 * _CELLS
            for w in range(
                lower_bound(cell, low, high, middle - 1), lower_bound(cell, low, high, middle + 2)
            ):
                apart = distance(xs[w] - xs[v], ys[w] - ys[v], zs[w] - zs[v], norm)
                found[count] = copies[w]
                count += (apart < radius[v]) & (w != v)  # keeps the entry, with no branch
        # The part's other groups: test both directions, or all four pairs of ends if bidirectional.
        for other in range(part_low, part_high - (high - low)):
            w = other if other < low else other + (high - low)
            on_v, on_w = reach[w] * hearing[v], reach[v] * hearing[w]
            for pair in range(4 if bidirectional else 2):
                end_w, end_v = pair % 2, (1 - pair % 2 if pair < 2 else pair % 2)
                dx, dy = ends[end_w, 0, w] - ends[end_v, 0, v], ends[end_w, 1, w] - ends[end_v, 1, v]
                apart = distance(dx, dy, ends[end_w, 2, w] - ends[end_v, 2, v], norm)
                if apart <= (max(on_v, on_w) if bidirectional else on_w if pair else on_v):
                    found[count] = copies[w]
                    count += 1
                    break
        starts[at + 1] = count
    return len(places)
