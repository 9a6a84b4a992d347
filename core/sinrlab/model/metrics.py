"""The spaces that links live in (section 3.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sinrlab import limits
from sinrlab.caching import cached_property
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.numerics import shortest_paths


@dataclass(frozen=True, eq=False)
class Metric:
    """A metric with its doubling dimension (A) and packing constant (C).

    Under a table of distances, a point has one coordinate: the number of its node.
    """

    name: str
    title: str
    axes: int
    norm: float
    dimension: float
    packing: float
    table: Floats | None = field(default=None, repr=False)
    nodes: tuple[str, ...] = field(default=(), repr=False)

    def distance(self, a: Floats, b: Floats) -> Floats:
        """Distances between points, whose coordinates lie along the last axis."""
        if self.table is not None:
            return self.table[a[..., 0].astype(np.int64), b[..., 0].astype(np.int64)]
        combine = {1: np.add, 2: np.hypot, math.inf: np.maximum}[self.norm]
        total = np.abs(a[..., 0] - b[..., 0])
        for axis in range(1, self.axes):
            total = combine(total, np.abs(a[..., axis] - b[..., axis]))
        return total

    @cached_property
    def triangle_failure(self) -> str | None:
        """Why the proofs, which need the triangle inequality, cannot be trusted for this table."""
        if self.table is None:
            return None
        if len(self.table) > 600:
            return "the table is too large to test for the triangle inequality"
        shortest = shortest_paths(self.table)
        for a, b in np.argwhere(self.table > shortest * (1 + 1e-6))[:1]:
            return (
                f"the table breaks the triangle inequality between nodes {self.nodes[a]} and {self.nodes[b]}"
            )
        return None


METRICS = {
    metric.name: metric
    for metric in (
        Metric("euclidean", "Euclidean plane", 2, 2, 2, math.pi * math.sqrt(3) / 6),
        Metric("l1", "plane under L1", 2, 1, 2, 1),
        Metric("linf", "plane under L∞", 2, math.inf, 2, 1),
        Metric("line", "line", 1, 2, 1, 1),
        Metric("space", "3-space", 3, 2, 3, math.pi / math.sqrt(18)),
    )
}


NO_POSITIONS = Metric("none", "gains without positions", 0, 2, math.inf, 1)
"""Of links that are known only by their gains. Their points have no coordinates."""


def named_metric(name: str) -> Metric:
    if not isinstance(name, str) or name not in METRICS:
        raise InputError(f"Unknown metric {name!r}. Choose one of: {', '.join(METRICS)}.")
    return METRICS[name]


def distance_table(
    distances: ArrayLike, *, dimension: float, packing: float, nodes: Sequence[str] | None = None
) -> Metric:
    """Make a metric from the distances between its nodes, with the A and C that you state for it.

    Parameters
    ----------
    distances : a symmetric square with a zero diagonal.
    dimension, packing : the doubling dimension A and the packing constant C, for the paper's constants.
    nodes : a name for each row; by default its number.

    Returns
    -------
    A value for the `metric` of an `Instance`, whose senders and receivers are then row numbers.

    Examples
    --------
    >>> distance_table([[0, 1], [1, 0]], dimension=1, packing=1).nodes
    ('0', '1')
    """
    try:
        table = np.array(distances, dtype=float)
        dimension, packing = float(dimension), float(packing)
    except (TypeError, ValueError, OverflowError):
        raise InputError("A table of distances is a square of numbers, with numbers for A and C.") from None
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise InputError(f"A table of distances must be square; this one has shape {table.shape}.")
    if len(table) > limits.TABLE_NODES:
        raise InputError(f"The table has {len(table):,} nodes; the limit is {limits.TABLE_NODES:,}.")
    names = tuple(map(str, range(len(table)) if nodes is None else nodes))
    if len(names) != len(table) or len(set(names)) != len(names):
        raise InputError(f"The table has {len(table)} rows and needs as many different node names.")
    if not (0 < dimension <= 64 and 0 < packing <= 1e12):
        raise InputError(
            "The doubling dimension A must lie in (0, 64] and the packing constant C in (0, 1e12]."
        )
    for wrong, cause in (
        (~((table >= 0) & (table <= limits.COORDINATE)), "is negative or not finite"),
        (np.diag(np.diag(table) != 0), "is not 0"),
        (~np.isclose(table, table.T, rtol=1e-9, atol=0), "differs from the distance back"),
    ):
        if wrong.any():
            a, b = np.argwhere(wrong)[0]
            raise InputError(f"The distance from node {names[a]} to node {names[b]} {cause}.")
    table.setflags(write=False)
    return Metric("table", "table of distances", 1, 2, dimension, packing, table, names)
