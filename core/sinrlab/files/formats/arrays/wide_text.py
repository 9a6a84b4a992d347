"""A matrix as text that has too many columns for a table. NumPy parses it."""

import io
import re

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.loaded import located
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Array
from sinrlab.model.gains import check_gain_count

_FEWEST_COLUMNS = 200
_NUMBER = r"(?:[-+]?(?:[\d.]++(?:e[-+]?\d++)?|inf|nan))"
_FIRST_ROW = re.compile(
    rf"(?:[#%].*+\n|\s)*+({_NUMBER}(?:(?:, *+|[ \t]++){_NUMBER}){{{_FEWEST_COLUMNS},}}+)[ \t\r]*+\n", re.I
)


def recognises(source: Source) -> bool:
    options = source.options
    as_table = options.gains == "no" or options.mapping or options.header or options.decimal == ","
    row = None if as_table else _FIRST_ROW.match(source.text)
    return row is not None and not re.match(r"0[,\s]+1[,\s]+2[,\s]+3[,\s]", row[1])  # labels, perhaps


def read(source: Source) -> Array:
    name, first = source.name, _FIRST_ROW.match(source.text)
    assert first is not None
    delimiter = "," if "," in first[1] else None
    side = first[1].count(",") + 1 if delimiter else len(first[1].split(maxsplit=100_000))
    with located(name):
        check_gain_count(side)
    values, lines = np.empty((side, side)), list[int]()
    for number, line in enumerate(io.StringIO(source.text), 1):
        if line.isspace() or line.lstrip().startswith(("#", "%")):
            continue
        cells = line.split(delimiter, side)
        if len(cells) != side or len(lines) == side:
            raise InputError(
                f"{name}, line {number}: this does not fit a matrix of {side:,} × {side:,} gains."
            )
        try:
            values[len(lines)] = cells
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {str(error)[:80]}.") from None
        lines.append(number)
    if len(lines) < side:
        raise InputError(f"{name}: gains must be square, and this table is {len(lines):,} × {side:,}.")
    return Array(name, values, lambda row, column: f"{name}, line {lines[row]}, column {column + 1}")
