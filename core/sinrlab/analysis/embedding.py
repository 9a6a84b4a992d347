"""The same links under another metric."""

import numpy as np

from sinrlab import limits
from sinrlab.checkpoints import checkpoint
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import distance_table, named_metric

_ALL_EIGENPAIRS = 400  # nodes
_BLOCK, _KRYLOV_STEPS = 8, 7


def node_positions(table: Floats) -> Floats:
    """Points in the plane whose distances are near the table's (classical scaling)."""
    if len(table) < 2 or not table.any():
        return np.zeros((len(table), 2))
    squared = (table / table.max()) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    values, vectors = _largest_eigenpairs(-centred / 2)
    points = vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0)) * table.max()
    return points * np.where(points[np.abs(points).argmax(axis=0), [0, 1]] < 0, -1, 1)


def _largest_eigenpairs(matrix: Floats) -> tuple[Floats, Floats]:
    """At least two, the largest last. All of a large matrix would take seconds, with no checkpoint."""
    if len(matrix) <= _ALL_EIGENPAIRS:
        return np.linalg.eigh(matrix)
    blocks = [np.linalg.qr(np.random.default_rng(0).normal(size=(len(matrix), _BLOCK)))[0]]
    for _ in range(_KRYLOV_STEPS):
        checkpoint()
        blocks.append(np.linalg.qr(matrix @ blocks[-1])[0])
    basis = np.linalg.qr(np.hstack(blocks))[0]
    values, vectors = np.linalg.eigh(basis.T @ matrix @ basis)
    return values, basis @ vectors


def with_metric(instance: Instance, name: str) -> Instance:
    """Coordinates are dropped or padded with 0. "table" tabulates the present distances."""
    old = instance.metric
    if name == old.name:
        return instance
    if not instance.has_positions:
        raise InputError("These links have only gains, so they have no metric.")
    if instance.is_exact:
        raise InputError("Coordinates past float64 can be kept only on the line.")
    ends = np.concatenate([instance.senders, instance.receivers])
    if name == "table":
        points, node = np.unique(ends, axis=0, return_inverse=True)
        if not 0 < len(points) <= limits.TABLE_NODES:
            raise InputError(f"A table needs 2 to {limits.TABLE_NODES:,} nodes; there are {len(points):,}.")
        distances = old.distance(points[:, None], points)
        metric = distance_table(distances, dimension=old.dimension, packing=old.packing)
        ends = node.reshape(-1, 1).astype(float)
    else:
        metric = named_metric(name)
        if old.table is not None:
            ends = node_positions(old.table)[ends[:, 0].astype(int)]
        ends = np.pad(ends, ((0, 0), (0, 2)))[:, : metric.axes]
    senders, receivers = ends[: len(instance)], ends[len(instance) :]
    return instance.replace(senders=senders, receivers=receivers, metric=metric, end_names=instance.end_names)
