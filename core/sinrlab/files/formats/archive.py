"""The file inside a gzip or zip archive. A KMZ is a zip around a KML file."""

import dataclasses
import gzip
import io
import re
import zipfile
import zlib
from typing import IO

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.source import Source
from sinrlab.formatting import listed, quoted

_GZIP, _ZIP, _EMPTY_ZIP = b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06"
# Folders, what macOS and Windows add, and the text that accompanies a data set.
_NOT_DATA = re.compile(r"(?:^|/)(?:\Z|__MACOSX/|\.[^./]|thumbs\.db|desktop\.ini|readme|licen[cs]e)", re.I)
_OTHER_ARCHIVES = {
    "mimetype": "an OpenDocument file. Save the table as xlsx or CSV",
    ".shp": "a shapefile. Export the layer as GeoJSON or KML",
    ".pkl": "a Python pickle, which is never opened. Save the links as CSV or .npy",
}
_DAMAGE = (OSError, EOFError, ValueError, OverflowError, NotImplementedError, zlib.error, zipfile.BadZipFile)


def recognises(source: Source) -> bool:
    """Return whether this is an archive around another file.

    A workbook and an .npz are zip archives too, but have readers of their own.
    """
    if not source.data.startswith((_ZIP, _EMPTY_ZIP)):
        return source.data.startswith(_GZIP)
    if source.data.count(b"PK\x01\x02") > limits.WORKBOOK_PARTS:
        raise InputError(
            f"{source.name}: the archive has more parts than the limit of {limits.WORKBOOK_PARTS:,}."
        )
    try:
        names = zipfile.ZipFile(io.BytesIO(source.data)).namelist()
    except _DAMAGE:
        return b"[Content_Types].xml" not in source.data and b"xl/" not in source.data[:2000]
    return not any(name == "[Content_Types].xml" or name.endswith(".npy") for name in names)


def read(source: Source) -> Source:
    name, packed = source.name, io.BytesIO(source.data)
    try:
        if source.data.startswith(_GZIP):
            return dataclasses.replace(source, data=_within_limit(name, gzip.GzipFile(fileobj=packed)))
        archive = zipfile.ZipFile(packed)
        part = _data_part(name, archive.infolist())
        data = _within_limit(name, archive.open(part))
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{name}: the archive is damaged or cut off. Fetch or pack it again.") from None
    return dataclasses.replace(source, name=f"{name}, file {quoted(part.filename)}", data=data)


def _within_limit(name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Return all that the stream unpacks to.

    It is measured first, so that one past the limit costs no memory.
    """
    size = 0
    with stream:
        while chunk := stream.read(1 << 20):
            size += len(chunk)
            if size > limits.DECOMPRESSED_BYTES:
                raise InputError(
                    f"{name}: it unpacks to more than the limit of {limits.DECOMPRESSED_BYTES:,} bytes."
                )
        stream.seek(0)
        return stream.read(size)


def _data_part(name: str, parts: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
    """Return the only file with data, or the main document of a KMZ."""
    parts = [part for part in parts if not _NOT_DATA.search(part.filename)]
    for ending, what in _OTHER_ARCHIVES.items():
        if any(part.filename.lower().endswith(ending) for part in parts):
            raise InputError(f"{name}: this seems to be {what}.")
    maps = [part for part in parts if part.filename.lower().endswith(".kml")]
    parts = [part for part in maps if part.filename == "doc.kml"] or maps or parts
    if not parts:
        raise InputError(f"{name}: this zip archive holds no file with data.")
    if len(parts) > 1:
        raise InputError(
            f"{name}: this zip archive holds {listed([quoted(part.filename) for part in parts])}. "
            "Unpack it, and open one file, or a table of nodes with a table of links."
        )
    if parts[0].flag_bits & 1:
        raise InputError(f"{name}: this zip archive needs a password. Unpack it first.")
    if parts[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name}: this zip archive is packed by a method that is not read. Unpack it first.")
    return parts[0]
