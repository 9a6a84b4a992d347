"""Gains that are given, by a matrix or by measurements, and not worked out from positions."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sinrlab import limits
from sinrlab.caching import cached_property
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats, Ints

WIDEST_DB = 1_000.0


@dataclass(frozen=True, eq=False)
class Gains:
    """Power gains in dB: ``db[a, b]`` is from the radio a to the radio b, and −∞ where nothing arrives.

    senders, receivers: each link's row and column of `db`.
    nodes: the radios' names, if row a and column a are one and the same radio, as in measurements.
        Its gain to itself is then +∞. Without names, `db` is a matrix of senders against receivers.
    """

    db: Floats = field(repr=False)
    senders: Ints
    receivers: Ints
    nodes: tuple[str, ...] = ()

    @staticmethod
    def between_links(db: Floats) -> "Gains":
        """``db[w, v]`` is from link w's sender to link v's receiver. The array is kept, not copied."""
        _check_table(db, lambda a, b: f"from link {a} to link {b}")
        return Gains(db, np.arange(len(db)), np.arange(len(db)))

    @staticmethod
    def between_nodes(
        db: Floats, nodes: tuple[str, ...], senders: ArrayLike, receivers: ArrayLike
    ) -> "Gains":
        """`senders` and `receivers` are places in `nodes`. The diagonal of `db` is overwritten."""
        if np.shape(db) != (len(nodes), len(nodes)) or len(set(nodes)) != len(nodes):
            raise InputError(f"The gains have shape {np.shape(db)}, and need a different name for each row.")
        np.fill_diagonal(db, np.inf)
        _check_table(db, lambda a, b: f"from node {nodes[a]} to node {nodes[b]}")
        ends = np.array([senders, receivers], dtype=np.int64)
        if ((ends < 0) | (ends >= len(nodes))).any():
            raise InputError("A link names a node that the gains lack.")
        return Gains(db, ends[0], ends[1], nodes)

    def __len__(self) -> int:
        return len(self.senders)

    @property
    def own_db(self) -> Floats:
        """G_vv of each link."""
        return self.db[self.senders, self.receivers]

    @cached_property
    def has_zeros(self) -> bool:
        """Whether some radio hears nothing at all from another."""
        return bool(self.db.min(initial=0) == -np.inf)

    def take(self, rows: Ints) -> "Gains":
        """The gains of some links. The table is shared."""
        return Gains(self.db, self.senders[rows], self.receivers[rows], self.nodes)

    def compact(self) -> "Gains":
        """The same gains. A matrix between links then has exactly one row and one column for each."""
        every = np.arange(len(self.db))
        if self.nodes or (np.array_equal(self.senders, every) and np.array_equal(self.receivers, every)):
            return self
        return Gains.between_links(self.db[np.ix_(self.senders, self.receivers)])

    @cached_property
    def digest(self) -> bytes:
        gains = self.compact()
        digest = hashlib.blake2b(repr(self.nodes).encode(errors="replace"), digest_size=16)
        for array in (gains.senders, gains.receivers, *gains.db):
            digest.update((array + 0).tobytes())  # adding 0 turns −0.0 into 0.0
        return digest.digest()


def check_gain_count(count: int) -> None:
    if count > limits.GAIN_LINKS:
        raise InputError(f"There are gains for {count:,} links or nodes; the limit is {limits.GAIN_LINKS:,}.")


def _check_table(db: Floats, between: Callable[[int, int], str]) -> None:
    if db.ndim != 2 or db.shape[0] != db.shape[1]:
        raise InputError(f"A matrix of gains must be square; this one has shape {db.shape}.")
    check_gain_count(len(db))
    for a, row in enumerate(db):  # a row at a time, to spare the memory
        if np.abs(row).max() <= WIDEST_DB:
            continue
        for b in np.flatnonzero(~(np.abs(row) <= WIDEST_DB) & ~np.isinf(row))[:1].tolist():
            cause = "is not a number (NaN)" if np.isnan(row[b]) else f"is past ±{WIDEST_DB:,.0f} dB"
            raise InputError(f"The gain {between(a, b)} {cause}.")
    db.setflags(write=False)
