"""Links among bare points: to the nearest neighbour, along a spanning tree, or in consecutive pairs."""

from collections.abc import Sequence

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import Draft, Place, check_coordinates
from sinrlab.formatting import listed, quoted
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.metrics import Metric


def connect(
    name: str,
    points: Floats,
    place: Place,
    metric: Metric,
    rule: str,
    nodes: list[str] | None,
    root: str | None,
) -> Draft:
    """Return links by the given rule. `nodes` names the points, and a tree points to the node `root`.

    A point with no position or no partner is reported as a link left out.
    """
    check_coordinates(points, place)
    count = len(points)
    placed = np.flatnonzero(~np.isnan(points).any(axis=1))
    if len(placed) < 2:
        raise InputError(f"{name}: links need at least two points, and there are {len(placed)}.")
    senders = np.arange(count)
    receivers = np.full(count, count)
    if rule == "pairs":
        senders, receivers = senders[::2], senders[::2] + 1
    elif rule == "nearest":
        receivers[placed] = placed[_nearest(points[placed], metric)]
    else:
        if len(placed) > limits.TREE_POINTS:
            raise InputError(f"{name}: the limit for a spanning tree is {limits.TREE_POINTS:,} points.")
        if nodes is not None:
            first = placed[0] if root is None else root_among(nodes, root, name)
            if first not in placed:
                raise InputError(f"{place(first)}: the root {quoted(root)} has no position.")
            placed, root = np.append(first, placed[placed != first]), nodes[first]
        receivers[placed] = placed[_parents(points[placed], metric)]
        senders, receivers = np.delete(senders, placed[0]), np.delete(receivers, placed[0])
    padded = np.vstack([points, np.full(metric.axes, np.nan)])
    ends = np.stack([padded[senders], padded[receivers]], axis=1)
    names = None
    if nodes is not None:
        padded_nodes = [*nodes, ""]
        names = [(padded_nodes[a], padded_nodes[b]) for a, b in zip(senders, receivers, strict=True)]
    return Draft(
        name,
        ends,
        lambda row: place(int(senders[row])),
        metric,
        end_names=names,
        root=root if rule == "tree" else None,
    )


def root_among(nodes: Sequence[str], root: str, name: str) -> int:
    """Return the index of the root among the nodes of the file `name`, or raise InputError."""
    if root not in nodes:
        raise InputError(
            f"{name}: the root {quoted(root)} is not one of its nodes, which are "
            f"{listed(list(map(quoted, nodes)), 4)}."
        )
    return nodes.index(root)


def _nearest(points: Floats, metric: Metric) -> Ints:
    """Return, for each point, the nearest one at another position."""
    from scipy.spatial import KDTree

    spots, first, spot_of = np.unique(points + 0.0, axis=0, return_index=True, return_inverse=True)
    if len(spots) == 1:
        return np.zeros(len(points), np.int64)
    scaled = np.ldexp(spots, -int(np.frexp(np.abs(spots).max())[1]))  # squares must not overflow
    two = KDTree(scaled).query(scaled, k=2, p=metric.norm)[1]
    other = np.where(two[:, 0] == np.arange(len(spots)), two[:, 1], two[:, 0])
    return first[other][spot_of.ravel()]


def _parents(points: Floats, metric: Metric) -> Ints:
    """Return Prim's minimum spanning tree, rooted at the first point.

    It needs no matrix and suits any metric.
    """
    parents = np.zeros(len(points), np.int64)
    outside = np.arange(1, len(points))
    spots, gap = np.asfortranarray(points[1:]).copy(order="F"), np.full(len(outside), np.inf)
    newest = 0
    for left in range(len(outside), 0, -1):
        distance = metric.distance(spots[:left], points[newest])
        closer = np.flatnonzero(distance < gap[:left])
        gap[closer], parents[outside[closer]] = distance[closer], newest
        at = int(np.argmin(gap[:left]))
        newest = int(outside[at])
        outside[at], spots[at], gap[at] = outside[left - 1], spots[left - 1], gap[left - 1]
    return parents
