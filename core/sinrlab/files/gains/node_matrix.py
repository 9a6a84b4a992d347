"""A square table of gains between nodes, as opposed to one between links."""

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.draft import check_ids
from sinrlab.files.gains.matrix import UNITS, in_db
from sinrlab.files.gains.readings import Measured, between_nodes
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.arrays import Array
from sinrlab.formatting import counted
from sinrlab.model.gains import WIDEST_DB

_MIN_LOSS_DB = 20  # between any two radios


def is_between_nodes(array: Array, options: ReadOptions, links_name_nodes: bool, notes: list[str]) -> bool:
    """Return whether the rows are nodes. Ask if they could be either nodes or links.

    A table between nodes has nothing to put on its diagonal. But a diagonal of 0 dB is also what a matrix
    between links has after each row is divided by its own gain.
    """
    if options.between is not None:
        return options.between == "nodes"
    values = array.values
    if values.ndim != 2 or len(values) < 2 or values.dtype.kind == "c":
        return False
    if links_name_nodes or np.isnan(values.diagonal()).all():
        return True
    if np.nan_to_num(values.diagonal()).any():
        return False
    if options.connect:
        return True
    others = values[~np.eye(len(values), dtype=bool)]
    if (np.abs(others[others != 0]) < _MIN_LOSS_DB).any() or not others.any():
        return False
    if array.cell is None:  # an array, which a program is more likely to have normalised
        notes.append(
            f"{array.name}: its rows were taken as links with an own gain of 0 dB. "
            'If they are nodes, set the option between to "nodes".'
        )
        return False
    meanings = {
        "nodes": f"signal strengths among {counted(len(values), 'node')}. The diagonal means nothing.",
        "links": f"gains among {counted(len(values), 'link')}, each with an own gain of 0 dB.",
    }
    message = f"{array.name} has zeros on its diagonal. Are its rows nodes or links? Set the option between."
    raise Ambiguous(message, "between", meanings, meanings=meanings)


def measured_matrix(array: Array, options: ReadOptions, notes: list[str]) -> Measured:
    """Return the gains between the nodes. The diagonal, empty cells and zeros count as no reading."""
    name = array.name
    if array.values.ndim != 2 or array.values.dtype.kind == "c":
        raise InputError(f"{name}: gains between nodes must be one square table of real numbers.")
    if options.conditions:
        raise InputError(f"{name}: the option where keeps rows of a table, not of a matrix of gains.")
    values = array.values.astype(float)
    nodes = tuple(array.ids or map(str, range(len(values))))
    check_ids(nodes, lambda _: name)
    np.fill_diagonal(values, 0)
    values[np.isnan(values)] = 0
    if options.gains is None and not np.array_equal(values, values.T):
        meanings = {"tx-rx": "a row is a sender.", "rx-tx": "a row is a receiver."}
        message = f"{name} is not symmetric. Is a row a sender or a receiver? Set the option gains."
        raise Ambiguous(message, "gains", meanings, meanings=meanings)
    if options.gains == "rx-tx":
        values = values.T
    if options.gain_unit is None and (values > 0).any():
        message = f"{name}: what are the numbers? Set the option gain_unit."
        raise Ambiguous(message, "gain_unit", UNITS, meanings={unit: f"{UNITS[unit]}." for unit in UNITS})
    unit = options.gain_unit or "db"
    gains = in_db(values, unit)
    senders, receivers = np.nonzero((values != 0) & ~np.isneginf(gains))
    gains = gains[senders, receivers]
    if not len(gains) or not (np.abs(gains) <= WIDEST_DB).all():
        raise InputError(f"{name}: its numbers cannot be {UNITS[unit]}.")
    notes.append(f"{name}: its rows were read as nodes, and its numbers as {UNITS[unit]}.")
    if options.tx_power is not None and unit == "db":
        notes.append(f"{name}: a gain is the number less the {options.tx_power:g} dBm that were sent.")
        gains -= float(options.tx_power)
    return between_nodes(name, nodes, senders, receivers, gains, options, notes)
