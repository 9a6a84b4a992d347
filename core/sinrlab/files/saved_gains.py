"""Given gains in a native file or a share link."""

from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import spelling
from sinrlab.model.arrays import Floats
from sinrlab.model.gains import Gains

_INFINITE = 9_999.0  # stands for ±∞ dB, which JSON lacks; it is past any gain that is accepted


def finite_table(gains: Gains) -> Floats:
    """Return the table of a compact `Gains`, if it is small enough to be saved this way."""
    if len(gains.db) > limits.SAVED_GAINS:
        raise InputError(
            f"JSON, a link or a figure holds gains for up to {limits.SAVED_GAINS:,} links or nodes; "
            f"there are {len(gains.db):,}. Save them as .npz."
        )
    return np.clip(gains.db, -_INFINITE, _INFINITE)


def gains_head(gains: Gains) -> dict[str, Any]:
    """Return the saved keys of the gains other than their table. A matrix between links has none."""
    if not gains.nodes:
        return {}
    return {"nodes": gains.nodes, "senders": gains.senders.tolist(), "receivers": gains.receivers.tolist()}


def table_rows(gains: Gains) -> list[list[float]]:
    return [list(map(spelling.number, row)) for row in finite_table(gains).tolist()]


def read_gains(head: Any, table: Any) -> Gains:
    try:
        db = np.array(table, dtype=float).reshape(len(table), -1 if len(table) else 0)
        nodes = tuple(map(str, head.get("nodes", ())))
        ends = np.array([head["senders"], head["receivers"]], dtype=np.int64) if nodes else None
        if ends is not None and ends.ndim != 2:
            raise ValueError
    except (TypeError, ValueError, KeyError, AttributeError, OverflowError):
        raise InputError(
            '"gains" needs a square "db", and with "nodes", also "senders" and "receivers".'
        ) from None
    db[db >= _INFINITE], db[db <= -_INFINITE] = np.inf, -np.inf
    return Gains.between_links(db) if ends is None else Gains.between_nodes(db, nodes, *ends)
