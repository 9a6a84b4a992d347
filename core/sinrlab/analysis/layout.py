"""Places in the plane for radios that are known only by their gains: those that hear each other lie near.

The strongest gains of each radio are turned into distances by a power law. Shortest paths over those
give the distances to a few pivots, Pivot MDS gives a first layout (Brandes and Pich 2006), and
stress majorisation refines it.
"""

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.gains import Gains
from sinrlab.numerics import shortest_paths

_NEIGHBOURS, _PIVOTS, _SWEEPS = 8, 40, 80
_MAX_DENSE_RADIOS = 400  # up to here no SciPy is needed, so the site can draw them
_DB_PER_DECADE = 30  # of distance
_MAX_DB_BELOW, _MAX_DB_ABOVE = 60, 3  # about the median link. The second keeps short links long enough to see


def layout_from_gains(gains: Gains) -> tuple[Floats, Floats]:
    """A point for each row of the table, and one for each column. The layout is about 100 wide."""
    side = len(gains.db)
    count = side if gains.nodes else 2 * side
    if not len(gains):
        return np.zeros((side, 2)), np.zeros((side, 2))
    rows, columns = _strong_pairs(gains)
    level = np.clip(gains.db[rows, columns] - np.median(gains.own_db), -_MAX_DB_BELOW, _MAX_DB_ABOVE)
    near, far, length = rows, columns + count - side, 10 ** (-level / _DB_PER_DECADE)
    pivots = np.random.default_rng(0).permutation(count)[:_PIVOTS]
    paths = _distances_to(pivots, count, near, far, length)
    paths[np.isinf(paths)] = 1.3 * max(paths[np.isfinite(paths)].max(), length.max())
    points = _pivot_mds(paths)
    everyone, pivot = np.nonzero(paths)
    points = _majorised(
        points,
        np.concatenate([near, far, everyone]),
        np.concatenate([far, near, pivots[pivot]]),
        np.concatenate([length, length, paths[everyone, pivot]]),
    )
    points = (points - points.min(axis=0)) * 100 / np.ptp(points, axis=0).max()
    return points[:side], points[count - side :]


def _distances_to(pivots: Ints, count: int, near: Ints, far: Ints, length: Floats) -> Floats:
    """Return ``[radio, pivot]``: the shortest paths over these undirected edges."""
    if count <= _MAX_DENSE_RADIOS:
        lengths = np.full((count, count), np.inf)
        lengths[near, far] = length
        return shortest_paths(np.minimum(lengths, lengths.T))[:, pivots]
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    return dijkstra(coo_array((length, (near, far)), shape=(count, count)).tocsr(), False, pivots).T


def _strong_pairs(gains: Gains) -> tuple[Ints, Ints]:
    """The links themselves, and each row's strongest gains."""
    side, most = len(gains.db), min(_NEIGHBOURS, len(gains.db) - 1)
    strongest = []
    for row in gains.db:
        checkpoint()
        strongest.append(np.argpartition(-row, most)[: most + 1].copy())  # a view would keep the whole row
    columns = np.concatenate(strongest)
    rows = np.repeat(np.arange(side), most + 1)
    heard = (gains.db[rows, columns] > -np.inf) & ((rows != columns) | (not gains.nodes))
    pairs = np.concatenate([rows[heard] * side + columns[heard], gains.senders * side + gains.receivers])
    return np.divmod(np.unique(pairs), side)


def _pivot_mds(paths: Floats) -> Floats:
    squared = paths**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    points = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    points *= paths.max() / np.ptp(points, axis=0).max()
    return points + np.random.default_rng(0).normal(0, 1e-3 * paths.max(), points.shape)  # parts twins


def _majorised(points: Floats, moved: Ints, anchors: Ints, lengths: Floats) -> Floats:
    """Each point goes to the weighted mean of the places at which each of its lengths would be right."""
    weight = 1 / lengths**2
    total = np.maximum(np.bincount(moved, weight, len(points)), 1e-300)
    for _ in range(_SWEEPS):
        checkpoint()
        gap = points[moved] - points[anchors]
        wanted = points[anchors] + gap * (lengths / np.maximum(np.hypot(*gap.T), 1e-12))[:, None]
        mean = np.column_stack([np.bincount(moved, weight * axis, len(points)) / total for axis in wanted.T])
        points = (points + mean) / 2
    return points
