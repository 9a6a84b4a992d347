"""NumPy's .npy arrays. The header is checked and the numbers are viewed in place. Nothing is unpickled."""

import io
import math
import tokenize
import warnings

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import Draft, check_count, metric_for
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.source import Source
from sinrlab.files.tables.link_tables import from_table
from sinrlab.files.tables.table import Table, Typed

NPY = b"\x93NUMPY"

_MOST_CHOICES = 1_000


def recognises(source: Source) -> bool:
    return source.data.startswith(NPY)


def read(source: Source) -> Draft:
    """Links from shape (n, 4) or (layouts, n, 4), with columns sx, sy, rx, ry; points from (n, 2)."""
    name, data, options = source.name, source.data, source.options
    shape, fortran, dtype, start = _header(name, data)
    if dtype.kind not in "fiu":
        held = (
            "Python objects, which are never unpickled" if dtype.hasobject else f"values of type {dtype.name}"
        )
        raise InputError(f"{name}: the array holds {held}. Save an array of real numbers.")
    if not ((len(shape) in (2, 3) and shape[-1] == 4) or shape[1:] == (2,)) or min(shape) < 0:
        raise InputError(
            f"{name}: the array has shape {str(shape)[:60]}. It must be (n, 4), (layouts, n, 4), "
            "or (n, 2) for points."
        )
    check_count(shape[-2], name, "rows")
    if len(data) - start < math.prod(shape) * dtype.itemsize:
        raise InputError(f"{name}: there are fewer numbers than its shape needs. The file looks cut off.")
    if len(shape) == 3 and 0 in shape:
        raise InputError(f"{name}: the array is empty.")
    array = np.frombuffer(data, dtype, math.prod(shape), start).reshape(shape, order="F" if fortran else "C")
    within = ""
    if array.ndim == 3:
        layout = _layout(name, len(array), options)
        array, within = array[layout], f"layout {layout}, "
    with np.errstate(all="ignore"):
        values = array.astype(float)
    for row, column in np.argwhere(~np.isfinite(values))[:1].tolist():
        cause = "NaN is not a number" if np.isnan(values[row, column]) else "the number is not finite"
        raise InputError(f"{name}, {within}row {row}, column {column}: {cause}.")
    if shape[-1] == 4 and not options.mapping and options.coordinates in (None, "plane"):
        metric = metric_for(2, options.metric, name)
        return Draft(name, values.reshape(-1, 2, 2), lambda row: f"{name}, {within}row {row}", metric)
    header = ("sx", "sy", "rx", "ry") if shape[-1] == 4 else ("x", "y")
    rows: list[list[str]] = [list(map(Typed, row)) for row in values.tolist()]
    return from_table(Table(name, header, rows, lambda row: f"{within}row {row}"), options, source.notes)


def _header(name: str, data: bytes) -> tuple[tuple[int, ...], bool, np.dtype[np.generic], int]:
    version = data[len(NPY) : len(NPY) + 1]
    if version not in (b"", b"\1", b"\2", b"\3"):
        raise InputError(f"{name}: .npy version {version[0]} is not one that sinrlab reads (1 to 3).")
    start = len(NPY) + (4 if version == b"\1" else 6)
    size = int.from_bytes(data[len(NPY) + 2 : start], "little")
    if size > limits.ARRAY_HEADER_BYTES:
        raise InputError(
            f"{name}: its header is longer than the limit of {limits.ARRAY_HEADER_BYTES:,} bytes."
        )
    if len(data) < start + size:
        raise InputError(f"{name}: the header is incomplete. The file looks cut off.")
    parse = np.lib.format.read_array_header_1_0 if version == b"\1" else np.lib.format.read_array_header_2_0
    try:
        with warnings.catch_warnings(action="ignore"):
            shape, fortran, dtype = parse(io.BytesIO(data[len(NPY) + 2 : start + size]))
    except (ValueError, TypeError, IndexError, SyntaxError, RecursionError, MemoryError, tokenize.TokenError):
        raise InputError(f"{name}: the header of the array is damaged.") from None
    return tuple(map(int, shape)), fortran, dtype, start + size


def _layout(name: str, count: int, options: ReadOptions) -> int:
    layout = int(options.layout or 0)
    if (options.layout is None and count > 1) or layout >= count:
        raise Ambiguous(
            f"{name} holds {count:,} layouts. Set the option layout to a number from 0 to {count - 1}.",
            "layout",
            map(str, range(min(count, _MOST_CHOICES))),
        )
    return layout
