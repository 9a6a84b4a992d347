"""Links from a matrix of gains. Its order is never guessed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrlab.errors import InputError
from sinrlab.files.draft import Draft
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import CHOICES, ReadOptions
from sinrlab.files.tables.arrays import Array, Stack
from sinrlab.formatting import counted, shown, shown_db
from sinrlab.model.arrays import Floats
from sinrlab.model.gains import WIDEST_DB, Gains

UNITS = {
    "power": "power gains",
    "amplitude": "amplitudes, whose squares are the power gains",
    "db": "gains in dB",
    "loss-db": "losses in dB",
}

Cell = Callable[[int, int], str]

_PREVIEW = 8
_BLOCK = 256  # rows converted at once, so that a large matrix is never held a third time


def links_of(array: Array, options: ReadOptions, notes: list[str], has_other_reading: bool) -> Stack:
    """Return the layouts of a square array, or of a stack of them."""
    name, layouts = array.name, array.values
    stacked = layouts.ndim == 3
    if not stacked:
        layouts = layouts[None]
    elif layouts.shape[1] != layouts.shape[2]:
        layouts = np.moveaxis(layouts, 2, 0)
        notes.append(f"{name}: its last axis was taken to count the layouts.")
    elif len(layouts) == layouts.shape[1] > 1:
        notes.append(f"{name}: its axes are equally long, and the first was taken to count the layouts.")
    ids = array.ids or list(map(str, range(layouts.shape[1])))

    def cell_in(number: int) -> Cell:
        within = f"layout {number}, " if stacked else ""
        return array.cell or (lambda row, column: f"{name}, {within}row {row}, column {column}")

    # One layout settles the unit for all.
    first = options.layout if isinstance(options.layout, int) and options.layout < len(layouts) else 0
    if options.gains is None:
        raise _order_question(name, layouts[first], ids, options, has_other_reading)
    unit = _unit(name, layouts[first], ids, cell_in(first), options, notes)

    def layout(number: int, _: list[str]) -> Draft:
        cell = cell_in(number)
        db = _decibels(layouts[number], unit, options.gains == "rx-tx", cell)
        return Draft.of_gains(name, Gains.between_links(db), lambda row: cell(row, row), ids=ids)

    return Stack(name, len(layouts), layout, stacked)


def in_db(values: NDArray[Any], unit: str) -> Floats:
    """Return power gains in dB. A negative power gives NaN."""
    with np.errstate(all="ignore"):
        numbers = np.abs(values.astype(complex)) if values.dtype.kind == "c" else np.asarray(values, float)
        if unit == "power":
            return 10 * np.log10(numbers)
        if unit == "amplitude":
            return 20 * np.log10(np.abs(numbers))
    return numbers if unit == "db" else -numbers


def _decibels(values: NDArray[Any], unit: str, transposed: bool, cell: Cell) -> Floats:
    """Return the gains in dB as ``[sender, receiver]``. A refusal names the place as the file has it."""
    db = np.empty(values.shape)
    as_in_file = db.T if transposed else db
    for start in range(0, len(db), _BLOCK):
        block = in_db(values[start : start + _BLOCK], unit)
        usable = (np.abs(block) <= WIDEST_DB) | np.isinf(block)
        if not usable.all():
            row, column = np.argwhere(~usable)[0].tolist()
            raise InputError(f"{cell(start + row, column)}: {_fault(values[start + row, column], unit)}.")
        as_in_file[start : start + _BLOCK] = block
    for row in np.flatnonzero(np.isinf(db.diagonal()))[:1].tolist():
        size = "zero" if db[row, row] < 0 else "infinite"
        raise InputError(
            f"{cell(row, row)}: the diagonal holds each link's own gain, and this one is {size}."
        )
    return db


def _fault(value: Any, unit: str) -> str:
    if np.isnan(value):
        nothing = {"db": "-inf", "loss-db": "inf"}.get(unit, "0")
        return f"the gain is missing or NaN. Where nothing arrives, write {nothing}"
    if unit == "power" and value < 0:
        return f"a power gain cannot be negative, and this is {value:g}"
    return f"{value:g} is past the limit of ±{WIDEST_DB:,.0f} dB"


def _likely_unit(values: NDArray[Any]) -> str:
    if values.dtype.kind == "c":
        return "amplitude"
    corner = values[:200, :200].astype(float)
    if (corner.diagonal() < 0).all() or 4 * (corner < 0).sum() > 3 * corner.size:
        return "db"
    if (corner < 0).any():
        return "amplitude"
    weak_diagonal = len(corner) > 1 and np.median(corner.diagonal()) < np.median(corner)
    return "loss-db" if weak_diagonal and corner.min() >= 10 else "power"


def _unit(
    name: str, values: NDArray[Any], ids: list[str], cell: Cell, options: ReadOptions, notes: list[str]
) -> str:
    if values.dtype.kind == "c":
        if options.gain_unit not in (None, "amplitude"):
            raise InputError(f'{name}: complex numbers are amplitudes, not "{options.gain_unit}".')
        notes.append(f"{name}: each complex number h was read as the power gain |h|².")
        return "amplitude"
    if options.gain_unit:
        return options.gain_unit
    with np.errstate(all="ignore"):
        likely = _likely_unit(values)
    if likely == "power":
        notes.append(
            f"{name}: the numbers were read as power gains. If they are not, set the option gain_unit "
            'to "amplitude", "db" or "loss-db".'
        )
        return likely
    units = CHOICES["gain_unit"]
    cause = f"{name}: the diagonal is smaller than the rest, as with losses"
    if likely != "loss-db":
        row, column = np.argwhere(values[:200, :200] < 0)[0].tolist()
        cause, units = (
            f"{cell(row, column)}: {values[row, column]:g} is negative, so it is no power gain",
            units[1:],
        )
    meanings = {
        unit: f"{UNITS[unit]}. Link {ids[0]}'s own gain is {shown_db(float(in_db(values[0, :1], unit)[0]))}."
        for unit in units
        if not np.isnan(values[0, 0])
    }
    message = f"{cause}. What are the numbers? Set the option gain_unit."
    raise Ambiguous(message, "gain_unit", units, *_preview(values, ids), meanings)


def _order_question(
    name: str, values: NDArray[Any], ids: list[str], options: ReadOptions, has_other_reading: bool
) -> Ambiguous:
    with np.errstate(all="ignore"):
        unit = options.gain_unit or _likely_unit(values)
    meanings = {
        "tx-rx": f"a row is a sender, and a column a receiver.{_strongest(values[:, 0], unit, ids)}",
        "rx-tx": f"a row is a receiver, and a column a sender.{_strongest(values[0], unit, ids)}",
    }
    if has_other_reading:
        meanings["no"] = "these are coordinates, not gains."
    message = (
        f"{name} {'could be' if has_other_reading else 'looks like'} a matrix of gains between "
        f"{counted(len(values), 'link')}, taken here as {UNITS[unit]}. "
        "Is a row a sender or a receiver? Set the option gains."
    )
    return Ambiguous(message, "gains", meanings, *_preview(values, ids), meanings)


def _strongest(arriving: NDArray[Any], unit: str, ids: list[str]) -> str:
    """Return a sentence on the first link, given all that arrives at its receiver."""
    db = in_db(arriving, unit)
    if len(db) < 2 or not np.isfinite(db[0]) or np.isnan(db).any():
        return ""
    loudest = 1 + int(np.argmax(db[1:]))
    if np.isneginf(db[loudest]):
        return f" Link {ids[0]} hears no other link."
    gap = float(db[0]) - float(db[loudest])
    return (
        f" Link {ids[0]}'s strongest interferer is link {ids[loudest]}, "
        f"{shown_db(abs(gap))} {'below' if gap >= 0 else 'above'} its signal at equal powers."
    )


def _preview(values: NDArray[Any], ids: list[str]) -> tuple[list[str], list[list[str]]]:
    corner = values[:_PREVIEW, :_PREVIEW].astype(complex if values.dtype.kind == "c" else float).tolist()
    return ids[:_PREVIEW], [
        [f"{value:.2g}" if isinstance(value, complex) else shown(value) for value in row] for row in corner
    ]
