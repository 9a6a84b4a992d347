"""NumPy's .npz: a zip archive of .npy arrays. It also saves a scene whose gains are too many for JSON."""

import io
import math
import zipfile
import zlib

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import strict_json
from sinrlab.files.draft import check_size
from sinrlab.files.formats import native
from sinrlab.files.formats.arrays import npy
from sinrlab.files.formats.arrays.variables import check_unpacked, check_variable_count, chosen_variable
from sinrlab.files.loaded import Loaded
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Array, check_array
from sinrlab.formatting import quoted
from sinrlab.model.instance import Instance

_ZIP = b"PK\x03\x04"
_SCENE, _GAINS = "sinrlab_scene", "gain_db_tx_rx"
_DAMAGE = (OSError, EOFError, ValueError, OverflowError, RuntimeError, zlib.error, zipfile.BadZipFile)


def starts_as_npz(data: bytes) -> bool:
    """Return whether the first member is named *.npy.

    Its name starts at byte 30, and byte 26 has the length.
    """
    return data.startswith(_ZIP) and data[30 : 30 + int.from_bytes(data[26:28], "little")].endswith(b".npy")


def recognises(source: Source) -> bool:
    return starts_as_npz(source.data) or (source.data.startswith(_ZIP) and b".npyPK" in source.data[-10_000:])


def read(source: Source) -> Array | Loaded:
    # Each member has one entry in the directory, which is at the end.
    check_variable_count(source.name, source.data.count(b"PK\x01\x02"))
    try:
        return _read(source, zipfile.ZipFile(io.BytesIO(source.data)))
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{source.name}: the .npz archive is damaged or cut off.") from None


def to_npz(instance: Instance) -> bytes:
    """Return the native JSON as an array of bytes, and beside it the table of gains."""
    text = native.to_json(instance, with_table=False).encode()
    check_size("the list of links", len(text))
    arrays: dict[str, np.ndarray] = {_SCENE: np.frombuffer(text, np.uint8)}
    if instance.gains is not None:
        arrays[_GAINS] = instance.gains.compact().db
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    return packed.getvalue()


def _read(source: Source, archive: zipfile.ZipFile) -> Array | Loaded:
    members = {one.filename[:-4]: one for one in archive.infolist() if one.filename.endswith(".npy")}
    if any(one.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for one in members.values()):
        raise InputError(f"{source.name}: it is packed by a method that NumPy does not use. Unpack it first.")
    names = {key: f"{source.name}, variable {quoted(key)}" for key in members}
    headers = {}
    for key, member in members.items():
        with archive.open(member) as stream:
            headers[key] = npy.header_of(names[key], stream.read(npy.START_BYTES))

    def array(key: str) -> Array:
        header = headers[key]
        if key != _SCENE:
            check_array(names[key], header.shape, header.dtype)
        size = header.start + math.prod(header.shape) * header.dtype.itemsize
        check_unpacked(source, size)
        with archive.open(members[key]) as stream:
            return Array(names[key], npy.values_of(names[key], stream.read(size + 1), header))

    if _SCENE not in members or source.options.variable:
        return array(chosen_variable(source, {key: header.shape for key, header in headers.items()}))
    shape, dtype = headers[_SCENE].shape, headers[_SCENE].dtype
    if dtype != np.uint8 or len(shape) != 1 or not 0 <= shape[0] <= limits.FILE_BYTES:
        raise InputError(f"{names[_SCENE]}: this is not the text of a scene.")
    scene = strict_json.parse(array(_SCENE).values.tobytes().decode(), source.name)
    table = array(_GAINS).values if _GAINS in members else None
    if table is not None and (table.dtype.kind != "f" or table.ndim != 2):
        raise InputError(f"{names[_GAINS]}: this is not a matrix of decibels.")
    return native.from_object(scene, source.name, table)
