"""MATLAB's .mat files up to version 7. SciPy reads one array, whose tags and size were checked here."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinrlab.errors import InputError
from sinrlab.files.formats.arrays.variables import check_unpacked, check_variable_count, chosen_variable
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Array, Shape, check_array, without_unit_axes
from sinrlab.formatting import quoted

_HEADER_BYTES = 128
_ORDERS = {b"IM": "<", b"MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_SPARSE = 5
_NUMERIC_CLASSES = range(_SPARSE, 16)
_COMPLEX = 0x800
# NumPy's type for each type that a tag can state.
_DTYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_START_BYTES = 4_096  # enough for the flags, shape and name of a variable


class _Element(NamedTuple):
    """The format's building block: a tag with a type and a size, and then the body."""

    kind: int
    size: int
    body: memoryview


class _Variable(NamedTuple):
    element: _Element
    shape: Shape
    size: int  # unpacked


def starts_as_mat(data: bytes) -> bool:
    return data.startswith((b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"))


def recognises(source: Source) -> bool:
    return starts_as_mat(source.data)


def read(source: Source) -> Array:
    if source.data.startswith(b"MATLAB 7.3"):
        raise InputError(
            f"{source.name}: this is a MATLAB 7.3 file, which is HDF5. In MATLAB, load it and "
            "save the array again with save('gains.mat', 'G', '-v7')."
        )
    try:
        return _read(source, _ORDERS[source.data[_HEADER_BYTES - 2 : _HEADER_BYTES]])
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, OSError, OverflowError, struct.error, zlib.error):
        raise InputError(f"{source.name}: the MATLAB file is damaged or cut off.") from None


def _read(source: Source, order: str) -> Array:
    from scipy.io import loadmat

    variables = _variables(source, order)
    if all(math.prod(variable.shape) == 1 for variable in variables.values()):
        raise InputError(
            f"{source.name} holds no plain array of numbers. Save the matrix as a variable of its own: "
            "outside any struct or cell."
        )
    key = chosen_variable(source, {key: variable.shape for key, variable in variables.items()})
    name, (element, shape, size) = f"{source.name}, variable {quoted(key)}", variables[key]
    check_array(name, shape, np.dtype(float))
    check_unpacked(source, max(size, 8 * math.prod(shape)))
    body = _unpacked(element, size, order).body
    flags, _, _, *numbers = _first(body, order, 7)
    if struct.unpack_from(order + "I", flags.body)[0] & 0xFF == _SPARSE:
        return Array(name, _from_sparse(numbers, shape, order))
    if len(numbers) != 1 + bool(struct.unpack_from(order + "I", flags.body)[0] & _COMPLEX):
        raise ValueError
    for part in numbers:  # SciPy trusts these tags, and a wrong one can crash it
        if not part.size == len(part.body) == np.dtype(_DTYPES[part.kind]).itemsize * math.prod(shape):
            raise ValueError
    alone = b"".join([source.data[:_HEADER_BYTES], struct.pack(order + "II", _MATRIX, len(body)), body])
    del body, flags, numbers, part, _
    with warnings.catch_warnings(action="ignore"):
        values = loadmat(io.BytesIO(alone))[key]
    if not isinstance(values, np.ndarray):
        raise ValueError
    return Array(name, values.reshape(shape))


def _from_sparse(parts: list[_Element], shape: Shape, order: str) -> NDArray[Any]:
    """Return the full matrix from compressed sparse columns: rows, column starts, and values."""
    rows, starts, real, *imaginary = (np.frombuffer(part.body, order + _DTYPES[part.kind]) for part in parts)
    counts: NDArray[Any] = np.diff(starts.astype(np.int64))
    count = int(counts.sum())
    if len(shape) != 2 or (counts < 0).any() or count > len(rows) or (rows[:count] < 0).any():
        raise ValueError
    values = real[:count] + 1j * imaginary[0][:count] if imaginary else real[:count].astype(float)
    matrix = np.zeros(shape, values.dtype)
    matrix[rows[:count], np.repeat(np.arange(shape[1]), counts)] = values
    return matrix


def _variables(source: Source, order: str) -> dict[str, _Variable]:
    """Return the arrays of numbers, from the first bytes of each variable."""
    found = {}
    for count, element in enumerate(_elements(memoryview(source.data)[_HEADER_BYTES:], order), 1):
        check_variable_count(source.name, count)
        matrix = _unpacked(element, _START_BYTES, order)
        if len(element.body) < element.size or matrix.kind != _MATRIX:
            raise ValueError
        flags, *rest = _first(matrix.body, order, 3)
        if struct.unpack_from(order + "I", flags.body)[0] & 0xFF in _NUMERIC_CLASSES:
            sides, name = rest
            if (flags.kind, flags.size, sides.kind) != (6, 8, 5):
                raise ValueError
            shape = without_unit_axes(tuple(np.frombuffer(sides.body, order + "i4").tolist()))
            if name.size:  # MATLAB keeps data of its own in a variable with no name
                found[bytes(name.body).decode("latin-1")] = _Variable(element, shape, matrix.size)
    return found


def _unpacked(element: _Element, most: int, order: str) -> _Element:
    if element.kind != _COMPRESSED:
        return element
    (inner,) = _first(memoryview(zlib.decompressobj().decompress(element.body, most + 8)), order, 1)
    return inner


def _first(data: memoryview, order: str, count: int) -> list[_Element]:
    return [element for _, element in zip(range(count), _elements(data, order), strict=False)]


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # a body of up to four bytes shares the eight of its tag
            yield _Element(kind & 0xFFFF, kind >> 16, data[at + 4 : at + 4 + min(kind >> 16, 4)])
            at += 8
        else:
            yield _Element(kind, size, data[at + 8 : at + 8 + size])
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
