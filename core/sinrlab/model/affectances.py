"""A large slot's affectances as a matrix of plain floats, for power control to multiply by many times."""

import math

import numpy as np

from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import RECEIVER, SENDER, exp2
from sinrlab.model.network import Network

_MAX_LINKS = 5_000  # the matrix then takes 200 MB
_ROWS = 16  # made at once, so that they stay in the processor's cache
_SMALL, _LARGE = 1e-100, 1e100
_DISTANCES = {1: "cityblock", 2: "euclidean", math.inf: "chebyshev"}


def affectance_matrix(network: Network, rows: Ints, lg_power: Floats) -> Floats | None:
    """a_w(v) at ``[v, w]`` for these instance rows, with a zero diagonal.

    None unless the gains follow the power law, and the matrix fits in memory and well inside floats.
    """
    from scipy.spatial.distance import cdist

    geometry, n = network.geometry, len(rows)
    if not network.propagation.power_law or geometry.scaled is None or n > _MAX_LINKS:
        return None
    if len(np.unique(rows)) < n or np.ptp(lg_power) > math.log2(_LARGE):
        return None
    ends = geometry.scaled[:, : geometry.metric.axes, rows].transpose(0, 2, 1).copy()
    length, metric = np.ldexp(geometry.length[rows], -geometry.lg_unit), _DISTANCES[geometry.metric.norm]
    reach = exp2((lg_power - lg_power.max()) / network.alpha)  # P^(1/α)
    matrix = np.empty((n, n))
    for low in range(0, n, _ROWS):
        victims = slice(low, low + _ROWS)
        distance = cdist(ends[RECEIVER, victims], ends[SENDER], metric)
        if network.bidirectional:
            for end_v, end_w in (SENDER, SENDER), (SENDER, RECEIVER), (RECEIVER, RECEIVER):
                distance = np.minimum(distance, cdist(ends[end_v, victims], ends[end_w], metric))
        with np.errstate(all="ignore"):
            ratio = np.outer(length[victims] / reach[victims], reach) / distance
            np.fill_diagonal(ratio[:, victims], 1)
            block = ratio * ratio * ratio if network.alpha == 3 else ratio**network.alpha
        if not _SMALL < block.min() <= block.max() < _LARGE:
            return None
        matrix[victims] = block
    np.fill_diagonal(matrix, 0)
    return matrix
