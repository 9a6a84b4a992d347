"""The Perron root and vector of a non-negative matrix that is given by its logarithms."""

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Floats
from sinrlab.model.geometry import exp2

_MAX_IMBALANCE_LG = 60
MAX_PLUS_SIZE = 400
"""Up to this size a lopsided matrix is first balanced in the max-plus algebra, which takes cubic time."""


def balanced(lg_matrix: Floats, lg_vector: Floats) -> Floats:
    """lg of the similar matrix D⁻¹ M D, with D = diag(vector)."""
    return lg_matrix + (lg_vector - lg_vector[:, None])


def perron(lg_matrix: Floats, lg_start: Floats) -> tuple[float, Floats]:
    """(lg ρ, lg vector) for a matrix of size 2 or more that is irreducible, and has no infinite entry.

    A general eigensolver is accurate only relative to the vector's largest entry, and powers can span
    hundreds of orders of magnitude. So the matrix is rescaled by the vector found so far, until all
    its row sums agree (Noda's inverse iteration, 1971). The root returned is the largest row sum,
    which is never below the true root, and which the vector attains.
    """
    vector = lg_start.copy()
    peaks = balanced(lg_matrix, vector).max(axis=1)
    sparse = np.count_nonzero(lg_matrix == -np.inf) > len(vector)  # the iteration is slow along long cycles
    if (sparse or np.ptp(peaks) > _MAX_IMBALANCE_LG) and len(vector) <= MAX_PLUS_SIZE:
        vector += _max_plus_vector(balanced(lg_matrix, vector))
    for _ in range(6):
        vector += _row_sums(balanced(lg_matrix, vector))[0] / 2
    sums, matrix = _row_sums(balanced(lg_matrix, vector))
    for _ in range(100):
        if np.ptp(sums) < 1e-12:
            break
        checkpoint()
        step = np.linalg.solve((1 + 1e-13) * np.eye(len(vector)) - matrix, np.ones(len(vector)))
        if not (step > 0).all():
            break
        trial = vector + np.log2(step / step.max())
        trial_sums, matrix = _row_sums(balanced(lg_matrix, trial))
        gain = sums.max() - trial_sums.max()
        if gain >= 0:
            vector, sums = trial, trial_sums
        if gain < 1e-14:
            break
    return float(sums.max()), vector - vector.max()


def arnoldi(matrix: Floats) -> tuple[float, Floats] | None:
    """As `perron`, for a large matrix of plain floats, in quadratic time. None if the row sums do not agree.

    ARPACK finds the vector's large entries, and multiplying by the matrix then settles the small ones.
    """
    from scipy.sparse.linalg import ArpackError, eigs

    try:
        roots, vectors = eigs(matrix, 1, which="LR", v0=np.ones(len(matrix)), maxiter=30)
    except ArpackError:
        return None
    vector = matrix @ np.abs(vectors[:, 0])
    for _ in range(100):
        image = matrix @ vector
        sums = np.log2(image / vector)
        if np.ptp(sums) < 1e-12:
            return float(sums.max()), np.log2(vector / vector.max())
        vector = (vector + image / abs(roots[0])) / 2
    return None


def _row_sums(lg_matrix: Floats) -> tuple[Floats, Floats]:
    """lg of the row sums, and the matrix divided by the largest of them."""
    peaks = lg_matrix.max(axis=1)
    matrix = exp2(lg_matrix - peaks[:, None])
    sums = peaks + np.log2(matrix.sum(axis=1))
    return sums, matrix * exp2(peaks - sums.max())[:, None]


def _max_plus_vector(weights: Floats) -> Floats:
    """The max-plus eigenvector, which gives every row the same largest entry (Karp, Floyd–Warshall)."""
    n = len(weights)
    walks = np.zeros((n + 1, n))
    for k in range(n):
        walks[k + 1] = (weights + walks[k]).max(axis=1)
    cycle_mean = ((walks[n] - walks[:n]) / (n - np.arange(n))[:, None]).min(axis=0).max()
    paths = weights - cycle_mean - 1e-6  # the margin keeps rounding from making a cycle positive
    for k in range(n):
        paths = np.maximum(paths, paths[:, k, None] + paths[k])
    return paths[:, np.argmax(np.diag(paths))]
