"""Columns of text as numbers. The decimal mark is settled for a table as a whole."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.tables.table import Table, Typed
from sinrlab.formatting import quoted
from sinrlab.model.arrays import Floats

_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d.,]++(?:[eE][+-]?\d++)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ \u00a0\u2009\u202f'’]\d{3})++(?:[.,]\d*)?")
_SPACES = str.maketrans("", "", " \u00a0\u2009\u202f'’")
_TYPOGRAPHIC = {0x2212: "-", 0x2013: "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}
_REMARK = re.compile(r"(?<=\s)#.*", re.DOTALL)
_OTHER = {".": ",", ",": "."}


def is_number(cell: str) -> bool:
    """Return whether the cell is a number under either decimal mark."""
    return _NUMBER.fullmatch(tidy(cell)) is not None


def tidy(cell: str) -> str:
    """Return the cell without a typographic minus, a spreadsheet's apostrophe, a remark, or spaces in
    thousands.
    """
    if "#" in cell:
        cell = _REMARK.sub("", cell)
    cell = cell.strip().removeprefix("'").translate(_TYPOGRAPHIC)
    return cell.translate(_SPACES) if _SPACED.fullmatch(cell) else cell


def read_numbers(table: Table, columns: Sequence[int], decimal: str | None, notes: list[str]) -> Floats:
    """Return an array ``[row, column]``, with NaN for an empty cell.

    Any other cell must be a finite number.
    """
    cells = {column: table.column(column) for column in columns}
    plain = {column: None if decimal == "," else _plain(cells[column]) for column in columns}
    if decimal is None:
        settled = table.delimiter not in (";", "\t") and all(part is not None for part in plain.values())
        decimal = "." if settled else _decimal_mark(table, cells, notes)
    found = np.empty((len(table.rows), len(columns)))
    for at, column in enumerate(columns):
        values = plain[column] if decimal == "." else None
        found[:, at] = _spelled(table, column, cells[column], decimal) if values is None else values
    return found


def _plain(cells: list[str]) -> Floats | None:
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return values if np.isfinite(values).all() and "_" not in "".join(cells) else None


def _marked(cells: dict[int, list[str]], mark: str) -> Iterator[tuple[int, int, str]]:
    """Yield the numbers whose last point or comma is `mark`."""
    for column, texts in cells.items():
        for row, cell in enumerate(texts):
            if mark in cell and not isinstance(cell, Typed):
                text = tidy(cell)
                if text.rfind(mark) > text.rfind(_OTHER[mark]) and _NUMBER.fullmatch(text):
                    yield row, column, text


def _decimal_mark(table: Table, cells: dict[int, list[str]], notes: list[str]) -> str:
    """Return the table's decimal mark.

    1.5, 1,234.5 and 1,234,567 each settle it; 1.234 and 1,234 are ambiguous.
    """
    shows: dict[str, str] = {}
    ambiguous: dict[str, str] = {}
    for mark, other in _OTHER.items():
        for row, column, text in _marked(cells, mark):
            grouped = _GROUPED[mark].fullmatch(text)
            if text.count(mark) > 1 and not grouped:
                continue  # a date, perhaps: it is refused later as text
            if grouped and text.count(mark) == 1:
                if mark not in ambiguous:
                    ambiguous[mark] = f"{table.place(row, column)}: {quoted(text)}"
                continue
            shown = other if grouped else mark
            if shown not in shows:
                shows[shown] = f"{quoted(text)} ({table.where(row)}, {table.title(column)})"
            if not grouped:
                break
    if len(shows) == 2:
        raise InputError(
            f"{table.name}: {shows['.']} has a decimal point but {shows[',']} has a decimal comma. Use one."
        )
    if shows:
        mark = next(iter(shows))
        if _OTHER[mark] in ambiguous:
            notes.append(f"{ambiguous[_OTHER[mark]]} was read as thousands, because of {shows[mark]}.")
        return mark
    doubt = ambiguous.get(",") or (ambiguous.get(".") if table.delimiter == ";" else None)
    if doubt:
        message = f'{doubt} may be a decimal or may mark thousands. Set the option decimal to "." or ",".'
        raise table.question(message, "decimal", ".,")
    if ambiguous and table.delimiter == "\t":
        notes.append(f'{ambiguous["."]} was read as a decimal. For thousands, set the option decimal to ",".')
    return "."


def _spelled(table: Table, column: int, cells: list[str], decimal: str) -> list[float]:
    group = _OTHER[decimal]
    values = []
    for row, cell in enumerate(cells):
        if not cell:
            values.append(math.nan)
            continue
        text = cell
        if not isinstance(cell, Typed):
            text = cell if _NUMBER.fullmatch(cell) else tidy(cell)
            whole, mark, fraction = text.partition(decimal)
            if group in whole:
                whole = whole.replace(group, "") if _GROUPED[group].fullmatch(whole) else "?"
            text = whole + "." * len(mark) + fraction
        try:
            value = float(text.replace("_", "?"))
        except ValueError:
            hint = f' with the decimal mark "{decimal}"' if is_number(cell) and cell.count(group) == 1 else ""
            if table.unfinished and row == len(cells) - 1 and (is_number(cell + "0")):
                hint += ". The file looks cut off"
            raise InputError(f"{table.place(row, column)}: {quoted(cell)} is not a number{hint}.") from None
        if not math.isfinite(value):
            cause = "NaN is not a number" if math.isnan(value) else f"{quoted(cell)} is not a finite number"
            raise InputError(f"{table.place(row, column)}: {cause}.")
        values.append(value)
    return values
