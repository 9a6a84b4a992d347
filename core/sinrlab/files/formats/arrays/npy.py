"""NumPy's .npy arrays. The header is checked and the numbers are viewed in place. Nothing is unpickled."""

import io
import math
import tokenize
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Array, Shape, check_array, without_unit_axes

NPY = b"\x93NUMPY"
START_BYTES = len(NPY) + 6 + limits.ARRAY_HEADER_BYTES  # enough for any header that is accepted


class Header(NamedTuple):
    shape: Shape
    fortran: bool
    dtype: np.dtype[Any]
    start: int


def recognises(source: Source) -> bool:
    return source.data.startswith(NPY)


def read(source: Source) -> Array:
    return Array(source.name, values_of(source.name, source.data, checked_header(source.name, source.data)))


def checked_header(name: str, data: bytes) -> Header:
    """Return the header of an array that can be used. `data` may be only the start of the file."""
    header = header_of(name, data)
    check_array(name, header.shape, header.dtype)
    return header


def values_of(name: str, data: bytes, header: Header) -> NDArray[Any]:
    shape, fortran, dtype, start = header
    if len(data) - start < math.prod(shape) * dtype.itemsize:
        raise InputError(f"{name}: there are fewer numbers than its shape needs. The file looks cut off.")
    return np.frombuffer(data, dtype, math.prod(shape), start).reshape(shape, order="F" if fortran else "C")


def header_of(name: str, data: bytes) -> Header:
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
    return Header(without_unit_axes(tuple(map(int, shape))), fortran, dtype, start + size)
