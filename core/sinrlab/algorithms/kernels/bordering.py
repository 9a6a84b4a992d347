"""The exact test of power control, for a slot that grows by one link at a time."""

import numpy as np

from sinrlab.algorithms.kernels.loads import Field, exchange
from sinrlab.model.arrays import Bools, Floats, Ints, compiled


@compiled
def fill_controlled(field: Field, offered: Ints) -> Bools:
    """Keep each link that leaves ρ(A) < 1 and the least powers under P_max, for the matrix of loads A.

    (I − A)⁻¹ grows by bordering: a link fits iff its Schur complement is positive.
    """
    count = len(offered)
    kept = np.zeros(count, np.bool_)
    members, inverse = np.empty(count, np.int64), np.empty((count, count))
    given, taken, power = np.empty(count), np.empty(count), np.empty(count)
    column, row = np.empty(count), np.empty(count)
    size = 0
    for at in range(count):
        v = offered[at]
        exchange(field, v, members[:size], given, taken)
        echo = 0.0
        for i in range(size):
            echo += taken[i] * inverse[i, i] * given[i]
        if not echo < 1:  # the diagonal alone settles most refusals
            continue
        complement, need = 1.0, field.noise[v]
        for i in range(size):
            column[i] = _dot(inverse[i], given, size)
            complement -= taken[i] * column[i]
            need += taken[i] * power[i]
            if not complement > 0:
                break
        if not complement > 0:
            continue
        need /= complement
        fits = size == 0 or need <= field.ceiling[v]
        for i in range(size):
            fits &= power[i] + column[i] * need <= field.ceiling[members[i]]
        if not fits:
            continue
        for i in range(size):
            row[i] = 0.0
        for i in range(size):
            _add(row, inverse[i], taken[i] / complement, size)
        for i in range(size):
            _add(inverse[i], row, column[i], size)
            inverse[i, size], inverse[size, i] = column[i] / complement, row[i]
            power[i] += column[i] * need
        inverse[size, size], power[size], members[size], kept[at] = 1 / complement, need, v, True
        size += 1
    return kept


@compiled
def _dot(a: Floats, b: Floats, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += a[i] * b[i]
    return total


@compiled
def _add(target: Floats, source: Floats, factor: float, size: int) -> None:
    for i in range(size):
        target[i] += factor * source[i]
