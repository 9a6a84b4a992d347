"""Sheets of an xlsx workbook as tables. The archive is measured before openpyxl sees it."""

import copy
import dataclasses
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.source import Source
from sinrlab.files.tables.heading import (
    Row,
    find_heading,
    is_comment,
    known_labels,
    tabulate,
    width_of,
)
from sinrlab.files.tables.records import cell
from sinrlab.files.tables.sheets import chosen_sheets, sheet_question
from sinrlab.files.tables.table import SAMPLE_ROWS, NodesAndLinks, Table, check_shape
from sinrlab.formatting import listed, quoted

_CHUNK = 1 << 16
_FILLED_ROW = re.compile(
    rb"</(?:\w{1,9}:)?(?:v|is)>\s*</(?:\w{1,9}:)?c>(?:\s*<[^<>]*/>)*+\s*</(?:\w{1,9}:)?row>"
)
_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
# The start of a row, of a shared string, or of an entry in the calculation chain.
_ROW_OR_STRING = re.compile(rb'<(?:\w{1,9}:)?(?:row[ />]|si>|c r="\w+" i=)')
_UNREAD_PARTS = (
    "xl/media/",
    "xl/embeddings/",
    "xl/charts/",
    "xl/drawings/",
    "xl/pivotcache/",
    "docprops/thumb",
)
_MAX_TAGS_AT_ONCE = 100_000


def recognises(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04")


def read(source: Source) -> list[Table] | NodesAndLinks:
    """Return the chosen sheets, or else the only one with a known header, or those of nodes and links."""
    import openpyxl

    name, data = source.name, source.data
    try:
        _measure(name, data, source.notes)
        with warnings.catch_warnings(action="ignore"):  # they concern styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            tables = []
            for sheet in _sheets(source, book.worksheets):
                title = f"{name}, sheet {quoted(sheet.title)}" if len(book.worksheets) > 1 else name
                part = dataclasses.replace(source, name=title)
                heading = find_heading(part, _sample(title, sheet))
                tables.append(tabulate(part, _rows(title, sheet), heading, "row"))
            return NodesAndLinks(*tables) if len(tables) == 2 and source.options.sheet else tables
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each have many ways to fail
        raise InputError(f"{name}: the workbook is damaged or cut off. Save it again, or as CSV.") from None


def _measure(name: str, data: bytes, notes: list[str]) -> None:
    if data.count(b"PK\x01\x02") > limits.WORKBOOK_PARTS:
        raise InputError(f"{name}: the archive has more parts than the limit of {limits.WORKBOOK_PARTS:,}.")
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "[Content_Types].xml" not in archive.namelist() or not any(
        re.fullmatch(r"xl/workbook\w*\.xml", part) for part in archive.namelist()
    ):
        raise InputError(
            f"{name}: this archive is not an xlsx workbook. Unpack it, or save the table as xlsx or CSV "
            "(an .npz as .npy)."
        )
    too_large = f"{name}: it unpacks to more than the limit of {limits.DECOMPRESSED_BYTES:,} bytes."
    if sum(part.file_size for part in archive.infolist()) > limits.DECOMPRESSED_BYTES:
        raise InputError(too_large)
    size = tags = 0
    for part in archive.infolist():
        counts = _PartCounts(name)
        for chunk in _chunks(archive, part):
            size += len(chunk)
            if size > limits.DECOMPRESSED_BYTES:
                raise InputError(too_large)
            if b"<!ENTITY" in chunk:
                raise InputError(f"{name}: XML that declares entities is not read.")
            if not part.filename.lower().startswith(_UNREAD_PARTS) and not part.filename.endswith(".bin"):
                tags += counts.add(chunk, notes)
                check_shape(name, cells=tags)


@dataclasses.dataclass
class _PartCounts:
    """Counts in one XML part. `run` counts the tags that openpyxl would hold in memory at once."""

    name: str
    depth: int = 0
    rows: int = 0
    filled_rows: int = 0
    run: int = 0

    def add(self, chunk: bytes, notes: list[str]) -> int:
        """Check the chunk against the limits, and return how many tags it opens."""
        closed = chunk.count(b"</")
        opened = chunk.count(b"<") - closed - chunk.count(b"<!") - chunk.count(b"<?")
        self.depth += opened - closed - chunk.count(b"/>")
        if self.depth > limits.NESTING:
            raise InputError(
                f"{self.name}: the XML is nested deeper than the limit of {limits.NESTING} levels."
            )
        self.run = 0 if _ROW_OR_STRING.search(chunk) else self.run + opened
        self.rows += chunk.count(b"<row")
        if self.run > _MAX_TAGS_AT_ONCE or self.rows > limits.LINES:
            raise InputError(f"{self.name}: it has more formatting or rows than the limit. Save it as CSV.")
        self.filled_rows += len(_FILLED_ROW.findall(chunk))
        check_count(self.filled_rows - 1, self.name, "rows")
        if _UNCOMPUTED.search(chunk):
            notes.append(f"{self.name}: formulas that were saved without a value were read as empty cells.")
        return opened


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """Yield all that the part really unpacks to, whatever size it states, cut between rows or tags."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    unbounded = copy.copy(part)
    unbounded.file_size = 2**62
    rest = b""
    with archive.open(unbounded) as stream:
        while chunk := stream.read(_CHUNK):
            chunk = rest + chunk
            cut = chunk.rfind(b"row>") + 4 if b"row>" in chunk else chunk.rfind(b">") + 1 or len(chunk)
            yield chunk[:cut]
            rest = chunk[cut:]
    yield rest


def _sheets(source: Source, sheets: list[Any]) -> list[Any]:
    name, options, vocabulary = source.name, source.options, source.vocabulary
    by_title = {sheet.title: sheet for sheet in sheets}
    source.sheets.extend(by_title)
    if chosen := chosen_sheets(source, list(by_title)):
        return [by_title[title] for title in chosen]
    samples = {sheet.title: _sample(name, sheet) for sheet in sheets}
    filled = [sheet for sheet in sheets if samples[sheet.title]]
    if not filled:
        raise InputError(f"{name}: there is nothing in it.")
    roles = {
        sheet.title: {vocabulary(label) for label in row.cells}
        for sheet in filled
        for row in reversed(samples[sheet.title])
        if known_labels(row.cells, vocabulary)
    }
    linking = [title for title, found in roles.items() if {"source", "target"} <= found and "sx" not in found]
    placing = [title for title, found in roles.items() if found & {"x", "lat"}]
    if options.sheet is None:
        if len(filled) == 1:
            return filled
        # Points alone are not links, so another sheet may well name their ends.
        is_complete = len(roles) == 1 and (not placing or options.connect is not None)
        if is_complete or (len(roles) == 2 and len(linking) == len(placing) == 1 and linking != placing):
            if others := [quoted(sheet.title) for sheet in filled if sheet.title not in roles]:
                source.notes.append(f"{name}: ignored sheets with no known header: {listed(others)}.")
            return [sheet for sheet in filled if sheet.title in roles]
    raise sheet_question(source, [sheet.title for sheet in filled], "sheet")


def _sample(name: str, sheet: Any) -> list[Row]:
    return list(itertools.islice(_rows(name, sheet), SAMPLE_ROWS))


def _rows(name: str, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # many programs state them wrongly
    seen = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > limits.LINES:
            raise InputError(f"{name}: there are more rows than the limit of {limits.LINES:,}.")
        if values:
            seen += len(values)
            check_shape(name, cells=seen)
            cells = list(map(cell, values))
            if width := width_of(cells):
                yield Row(number, cells[:width], is_comment(cells[0]))
