"""MATLAB's .mat files up to version 7. SciPy reads one array, whose tags and size were checked here."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.formats.arrays.variables import check_unpacked, check_variable_count, chosen_variable
from sinrlab.files.loaded import quoted
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Array, Shape, check_array

_HEADER_BYTES = 128
_ORDERS = {b"IM": "<", b"MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_NUMERIC_CLASSES = range(6, 16)
_COMPLEX = 0x800
_ITEM_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}  # by the type in a tag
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
    except (KeyError, ValueError, TypeError, OSError, OverflowError, struct.error, zlib.error):
        raise InputError(f"{source.name}: the MATLAB file is damaged or cut off.") from None


def _read(source: Source, order: str) -> Array:
    from scipy.io import loadmat

    variables = _variables(source, order)
    if not variables:
        raise InputError(
            f"{source.name} holds no plain array of numbers. Save the matrix as a variable of its own: "
            "outside any struct or cell, and through full() if it is sparse."
        )
    key = chosen_variable(source, {key: variable.shape for key, variable in variables.items()})
    name, (element, shape, size) = f"{source.name}, variable {quoted(key)}", variables[key]
    check_array(name, shape, np.dtype(float))
    check_unpacked(source, max(size, 8 * math.prod(shape)))
    body = _unpacked(element, size, order).body
    flags, _, _, *numbers = _first(body, order, 5)
    if len(numbers) != 1 + bool(struct.unpack_from(order + "I", flags.body)[0] & _COMPLEX):
        raise ValueError
    for part in numbers:  # SciPy trusts these tags, and a wrong one can crash it
        if not part.size == len(part.body) == _ITEM_BYTES[part.kind] * math.prod(shape):
            raise ValueError
    alone = b"".join([source.data[:_HEADER_BYTES], struct.pack(order + "II", _MATRIX, len(body)), body])
    del body, flags, numbers, part, _
    with warnings.catch_warnings(action="ignore"):
        values = loadmat(io.BytesIO(alone))[key]
    if not isinstance(values, np.ndarray):
        raise ValueError
    return Array(name, values)


def _variables(source: Source, order: str) -> dict[str, _Variable]:
    """The arrays of numbers, from the first bytes of each variable."""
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
            shape = tuple(np.frombuffer(sides.body, order + "i4").tolist())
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
