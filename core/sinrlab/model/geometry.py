"""Lengths and distances of an instance, as logarithms so that no scale overflows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinrlab import limits
from sinrlab.caching import cached_property
from sinrlab.errors import InputError
from sinrlab.model import dyadic
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.metrics import NO_POSITIONS, Metric

SENDER, RECEIVER = 0, 1
NEEDS_POSITIONS = "This needs positions, and these links have only gains."

# Squares of ratios up to 2^200, and their products, stay inside float64.
_NARROW_LG = 200

# Rotating or moving a drawing rounds its coordinates, so a length is known only to a few of their
# last digits. That allowance is kept between these shares of the length.
_LAST_DIGITS = 8
_MIN_SHARE, _MAX_SHARE = 1e-12, 1e-6


def lg(values: ArrayLike) -> Floats:
    """Base-2 logarithm, −∞ at 0."""
    with np.errstate(divide="ignore"):
        return np.log2(values)


def exp2(values: ArrayLike) -> Floats:
    """2^values, ∞ past float64."""
    with np.errstate(over="ignore"):
        return np.exp2(values)


class Geometry:
    """Row arguments are integer arrays that broadcast against each other."""

    def __init__(self, senders: NDArray[Any], receivers: NDArray[Any], metric: Metric) -> None:
        self.metric = metric
        self._ends = np.stack([senders, receivers])
        self._exact = senders.dtype == object
        self.length = metric.distance(senders, receivers)
        self.lg_length: Floats
        self.group: Ints  # ⌈lg ℓ⌉, exact at powers of two
        if self._exact:
            self.lg_length = np.array([dyadic.lg(length) for length in self.length])
            self.group = np.array([dyadic.ceil_lg(length) for length in self.length], dtype=np.int64)
            self._allowance = np.zeros(len(self.length), dtype=object)
        else:
            self.lg_length = lg(self.length)
            self._allowance = self._rounding_of_lengths()
            mantissa, exponent = np.frexp(self.length - self._allowance)
            self.group = exponent.astype(np.int64) - (mantissa == 0.5)

    def _rounding_of_lengths(self) -> Floats:
        """How far each length may be off. One from a table, or that is itself a coordinate, is exact."""
        if self.metric.table is not None:
            return np.zeros(len(self.length))
        senders, receivers = self._ends
        differing = senders != receivers
        is_coordinate = (differing.sum(axis=1) == 1) & (differing & ((senders == 0) | (receivers == 0))).any(
            axis=1
        )
        rounding = _LAST_DIGITS * np.spacing(np.abs(self._ends).max(axis=(0, 2), initial=0))
        return np.clip(rounding, _MIN_SHARE * self.length, _MAX_SHARE * self.length) * ~is_coordinate

    @cached_property
    def rounding(self) -> float:
        """The share of a length by which the coordinates' rounding may have moved any link's end."""
        return float(np.max(self._allowance / self.length, initial=_MIN_SHARE))

    @property
    def lg_delta(self) -> float:
        """lg Δ, where Δ is the longest length over the shortest."""
        return float(np.ptp(self.lg_length)) if len(self.lg_length) else 0.0

    @cached_property
    def rank(self) -> Ints:
        """Each row's place in the inductive order: by length, ties (within rounding) in input order."""
        order = np.argsort(self.length, kind="stable")
        order = order[np.argsort(self.group[order], kind="stable")]
        allowance = self._allowance[order]
        longer = (np.diff(self.length[order]) > allowance[1:] + allowance[:-1]) | (
            np.diff(self.group[order]) > 0
        )
        tie = np.cumsum(np.append(0, longer))[: len(order)]
        return np.argsort(order[np.lexsort((order, tie))]).astype(np.int64)

    @cached_property
    def lg_unit(self) -> int:
        """`scaled` is in units of 2^lg_unit, near the shortest length."""
        return int(self.group.min()) if len(self.group) else 0

    @cached_property
    def scaled(self) -> Floats | None:
        """Coordinates for compiled loops: ``[SENDER or RECEIVER, axis, row]``, padded to 3 axes.

        Scaling by a power of two is exact. None for a table of distances and for instances that
        span too many scales for plain floats; those are small enough for a matrix.
        """
        if self.metric.table is None and not self._exact:
            widest = float(np.abs(self._ends).max(initial=0))
            if lg(widest) - self.lg_unit < _NARROW_LG:
                padded = np.zeros((2, 3, len(self.length)))
                padded[:, : self.metric.axes] = np.ldexp(self._ends, -self.lg_unit).transpose(0, 2, 1)
                return padded
        most = limits.WIDE_LINKS if self.metric.table is None else limits.TABLE_NODES
        if len(self.length) > most:
            kind = "that span over 60 orders of magnitude" if self.metric.table is None else "in a table"
            raise InputError(f"With distances {kind}, the limit is {most:,} links.")
        return None

    @cached_property
    def _exact_table(self) -> Floats:
        points = self._ends.ravel()
        table = np.array([[dyadic.lg(abs(a - b)) for b in points] for a in points])
        return table.reshape(2, len(self.length), 2, len(self.length))

    def lg_between(self, end_a: int, a: ArrayLike, end_b: int, b: ArrayLike) -> Floats:
        """lg of the distance from one end of the links `a` to one end of the links `b`."""
        a, b = np.asarray(a), np.asarray(b)
        if self._exact:
            return self._exact_table[end_a, a, end_b, b]
        # `take` gathers rows several times faster than indexing does.
        return lg(self.metric.distance(self._ends[end_a].take(a, axis=0), self._ends[end_b].take(b, axis=0)))

    def lg_distance(self, w: ArrayLike, v: ArrayLike, bidirectional: bool) -> Floats:
        """lg d_wv: from w's sender to v's receiver, or between their nearest ends."""
        least = self.lg_between(SENDER, w, RECEIVER, v)
        if bidirectional:
            for end_w, end_v in ((SENDER, SENDER), (RECEIVER, SENDER), (RECEIVER, RECEIVER)):
                least = np.minimum(least, self.lg_between(end_w, w, end_v, v))
        return least


class LengthsAlone(Geometry):
    """Of links without positions: each has the length that its gain implies, and there are no distances."""

    scaled = None

    def __init__(self, lg_length: Floats, rank: Ints) -> None:
        self.metric, self.lg_length, self.rank = NO_POSITIONS, lg_length, rank
        self.length, self.group = exp2(lg_length), np.ceil(lg_length).astype(np.int64)

    def lg_between(self, end_a: int, a: ArrayLike, end_b: int, b: ArrayLike) -> Floats:
        raise InputError(NEEDS_POSITIONS)
