"""Whether an array or a table could be a matrix of gains. If so, the user is asked."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrlab.errors import InputError
from sinrlab.files.options import ReadOptions
from sinrlab.files.spelling import unguarded
from sinrlab.files.tables.arrays import Array, suits_coordinates, suits_gains
from sinrlab.files.tables.columns import label_roles
from sinrlab.files.tables.numbers import read_numbers
from sinrlab.files.tables.table import Table
from sinrlab.model.arrays import Floats

_LAYOUTS_LOOKED_AT = 20


def as_matrix(content: Array | Table, options: ReadOptions, paired: bool) -> Array | None:
    """Return the numbers, if the user says that they are gains or if they could well be.

    paired: there is a second file, so three columns may be a table of nodes.
    """
    stated = options.gains in ("tx-rx", "rx-tx") or options.between is not None
    if options.gains == "no" or (not stated and (options.mapping or options.coordinates) and not paired):
        return None
    array = content if isinstance(content, Array) else _square(content, options)
    if array is None or not suits_gains(shape := array.values.shape):
        return None
    if stated or array.ids:
        return array
    if isinstance(content, Array):
        has_other_reading = suits_coordinates(shape)
    else:
        may_be_nodes = paired and (shape[0] == 3 or bool(options.mapping))
        has_other_reading = shape[0] in (2, 4) or may_be_nodes or content.labelled
        first = array.values[:, 0]
        if shape[0] != 4 and first[0] in (0, 1) and np.array_equal(first, first[0] + np.arange(len(first))):
            return None  # the first column numbers the rows
    return array if not has_other_reading or options.gain_unit or looks_like_gains(array.values) else None


def looks_like_gains(values: NDArray[Any]) -> bool:
    """Return whether a square array, or half of the first layouts in a stack, looks like gains."""
    if values.dtype.kind == "c":
        return True
    if values.shape[-1] != values.shape[-2]:  # the last axis counts the layouts
        values = np.moveaxis(values, 2, 0)
    layouts = values[:_LAYOUTS_LOOKED_AT] if values.ndim == 3 else values[None]
    with np.errstate(all="ignore"):
        votes = [_like_gains(layout[:50, :50].astype(float)) for layout in layouts]
    return 2 * sum(votes) >= len(votes)


def _like_gains(values: Floats) -> bool:
    own, others = values.diagonal(), values[~np.eye(len(values), dtype=bool)]
    if len(values) < 2 or np.isnan(values).all():
        return False
    if len(values) > 2 and not np.nan_to_num(own).any() and (others <= -20).all():
        return True  # signal strengths between nodes
    if len(values) == 4 and np.hypot(*(values[:, :2] - values[:, 2:]).T).max() < np.ptp(values) / 3:
        return False  # as coordinates these are short links, which gains would give only by chance
    if _stands_out(values) and (own != 0).all():
        return True
    if values.max() <= -20 and own.min() >= -200:  # decibels
        return bool(own.mean() >= others.mean() + 6)
    like_losses = values.min() >= 20 and values.max() <= 250
    if like_losses and (_stands_out(-values) or own.mean() <= others.mean() - 10):
        return True
    if own.min() <= 0 or others.min() < 0 or (values == np.round(values)).all():
        return False
    if values.max() <= 0.01 or np.median(own) >= 5 * np.median(others):
        return True
    # Draws of fading have no strong diagonal, but they are near 1 and have many digits.
    return bool(len(values) == 4 and values.max() <= 10 and (values != np.round(values, 3)).mean() > 0.5)


def _stands_out(values: Floats) -> bool:
    """Return whether each entry of the diagonal is the largest in its row, or each in its column."""
    others = np.where(np.eye(len(values), dtype=bool), -np.inf, values)
    sides = [(values.diagonal() > others.max(axis=axis)).all() for axis in (0, 1)]
    return bool(any(sides) if len(values) > 2 else all(sides))


def _square(table: Table, options: ReadOptions) -> Array | None:
    """Return the numbers of a square table, whose rows and columns may have names."""
    side, width = len(table.rows), len(table.header)
    if side < 2 or width not in (side, side + 1):
        return None
    first = width - side
    names = [unguarded(cell) for cell in table.column(0)] if first else None
    order = list(range(first, width))  # of the table's columns, so that they match its rows
    if names:
        columns = {label.casefold(): at for at, label in enumerate(table.header[1:], 1)}
        exact = list(table.header[1:]) == names
        same_names = exact or (len(columns) == side and columns.keys() == {name.casefold() for name in names})
        if not (table.labelled and (same_names or not table.header[0])):
            return None
        if same_names and not exact:
            order = [columns[name.casefold()] for name in names]
    if table.labelled and sum(map(bool, label_roles(table.header[first:]))) > 1:
        return None
    cells = [[row[at] for at in order if at < len(row)] for row in table.rows]
    for kind in (float, complex):
        try:
            values = np.array([[kind(_python_form(cell)) for cell in row] for row in cells])
            break
        except ValueError:
            continue
    else:
        try:
            values = read_numbers(table, order, options.decimal, [])
        except InputError:
            if options.gains in ("tx-rx", "rx-tx"):
                raise
            return None
    if values.shape != (side, side):
        return None
    return Array(table.name, values, lambda row, column: table.place(row, order[column]), names)


def _python_form(cell: str) -> str:
    """Return the number as Python spells it. MATLAB writes the imaginary unit as i."""
    cell = cell.strip()
    return cell[:-1] + "j" if cell.endswith("i") else cell
