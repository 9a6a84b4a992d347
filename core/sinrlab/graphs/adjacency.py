"""A graph as the algorithms see it: neighbour lists, a bounded batch at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.network import Network


class Batch(NamedTuple):
    """The neighbours of ``vertices[i]`` are ``neighbours[starts[i]:starts[i + 1]]``."""

    vertices: Ints
    starts: Ints
    neighbours: Ints


class Adjacency(ABC):
    """A graph on 0 … n−1 that need never hold all its edges."""

    n: int

    @abstractmethod
    def batches(self, vertices: Ints) -> Iterator[Batch]:
        """The neighbours of these vertices, in this order."""

    def twins(self, vertices: Ints) -> Bools:
        """For each vertex but the first: is it known to be joined to the one before, with the same others?"""
        return np.zeros(len(vertices[1:]), bool)

    def lists(self, vertices: Ints) -> Iterator[tuple[int, Ints]]:
        for batch in self.batches(vertices):
            starts = batch.starts.tolist()
            for at, vertex in enumerate(batch.vertices.tolist()):
                yield vertex, batch.neighbours[starts[at] : starts[at + 1]]

    def neighbours(self, vertex: int) -> Ints:
        return next(self.lists(np.array([vertex], dtype=np.int64)))[1]

    def edges(self, among: Bools) -> Iterator[Ints]:
        """The edges between the marked vertices, as (m, 2) arrays with the smaller vertex first."""
        for batch in self.batches(np.flatnonzero(among)):
            first = np.repeat(batch.vertices, np.diff(batch.starts))
            keep = (first < batch.neighbours) & among[batch.neighbours]
            yield np.column_stack([first[keep], batch.neighbours[keep]])


class NetworkGraph(Adjacency):
    """A conflict graph on the copies of a network. `kind` is its name in the registry of graphs."""

    kind: str
    network: Network

    @abstractmethod
    def inequality(self, v: int, w: int) -> list[str]:
        """Return sentences that state the rule behind the edge from v to w, and then its numbers."""


class Lists(Adjacency):
    """A graph given by its neighbour lists."""

    def __init__(self, neighbours: Sequence[Sequence[int]]) -> None:
        self.n = len(neighbours)
        self._neighbours = neighbours

    def batches(self, vertices: Ints) -> Iterator[Batch]:
        lists = [self._neighbours[vertex] for vertex in vertices]
        starts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        yield Batch(vertices, starts, np.array([w for row in lists for w in row], dtype=np.int64))


def matrix_batches(vertices: Ints, n: int, adjacent: Callable[[Ints, Ints], Bools]) -> Iterator[Batch]:
    """Batches from a test of adjacency that broadcasts, applied to all n for each vertex."""
    for block in blocks(vertices, n):
        checkpoint()
        matrix = adjacent(block[:, None], np.arange(n))
        starts = np.concatenate([[0], np.cumsum(matrix.sum(axis=1))]).astype(np.int64)
        yield Batch(block, starts, np.ascontiguousarray(np.nonzero(matrix)[1], dtype=np.int64))


def blocks(vertices: Ints, n: int) -> Iterator[Ints]:
    """Runs of vertices small enough for a matrix against all n."""
    step = max(1, 2**19 // max(n, 1))
    return (vertices[at : at + step] for at in range(0, len(vertices), step))
