"""The exact test of power control, for a slot that grows by one link at a time.

Let A be the matrix of loads among a slot's links. Some powers serve them iff ρ(A) < 1, and the least
such powers are (I − A)⁻¹ · noise (Zander 1992; Foschini and Miljanic 1993). A new link adds a row and a
column to A. ρ stays under 1 iff the Schur complement of the new corner is positive, and the new inverse
follows from the old in quadratic time. This is the bordering method (Faddeev and Faddeeva 1963).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.loads import Loads, exchange
from sinrlab.model.arrays import Bools, Floats, Ints, compiled

_WORK = 1_000_000  # entries of the inverse read between two pauses


class _Slot(NamedTuple):
    """The members so far, with their (I − A)⁻¹ and their least powers."""

    members: Ints
    inverse: Floats
    power: Floats


def fill_controlled(loads: Loads, offered: Ints, kept: Bools) -> Iterator[None]:
    """Mark each link that leaves ρ(A) < 1 and the least powers under P_max. Pauses now and then."""
    count, at, size = len(offered), 0, 0
    slot = _Slot(np.empty(count, np.int64), np.empty((count, count)), np.empty(count))
    while at < count:
        at, size = _advance(loads, offered, kept, slot, at, size)
        yield None


@compiled
def _advance(loads: Loads, offered: Ints, kept: Bools, slot: _Slot, first: int, size: int) -> tuple[int, int]:
    """Go on from ``offered[first]``. Return the next place in `offered`, and the slot's size.

    For a newcomer v, `given` is the new column of A (its loads on the members) and `taken` the new row.
    Tests are written as ``not x > 0`` so that a NaN, from an infinite load times zero, refuses the link.
    """
    members, inverse, power = slot
    count, work = len(offered), _WORK
    given, taken, column, row = np.empty(count), np.empty(count), np.empty(count), np.empty(count)
    for at in range(first, count):
        if work <= 0:
            return at, size
        v = offered[at]
        exchange(loads, v, members[:size], given, taken)
        # The Schur complement is 1 − taken · inverse · given. No term is negative, so a part bounds the sum.
        diagonal = 0.0
        for i in range(size):
            diagonal += taken[i] * inverse[i, i] * given[i]
        if not diagonal < 1:  # the diagonal alone settles most refusals
            continue
        work -= size * size
        # column[i] is how much member i must raise its power for each unit of v's power.
        complement, need = 1.0, loads.noise[v]
        for i in range(size):
            column[i] = _dot(inverse[i], given, size)
            complement -= taken[i] * column[i]
            need += taken[i] * power[i]
            if not complement > 0:
                break
        if not complement > 0:
            continue
        # This is v's least power. Neither it nor any member's new power may pass P_max.
        need /= complement
        fits = size == 0 or need <= loads.ceiling[v]
        for i in range(size):
            fits &= power[i] + column[i] * need <= loads.ceiling[members[i]]
        if not fits:
            continue
        # Keep v: update the inverse by the rank-one term column · row, and give it a new row and column.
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
    return count, size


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
