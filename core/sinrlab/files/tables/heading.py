"""Find a table among rows of cells: title rows, the header, comments, and the data."""

import itertools
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.options import CHOICES
from sinrlab.files.source import Source, Vocabulary
from sinrlab.files.spelling import TOTAL
from sinrlab.files.tables.numbers import is_number
from sinrlab.files.tables.table import Table, check_shape
from sinrlab.files.tables.wkt import WKT
from sinrlab.formatting import counted, quoted

# A spreadsheet's error values, such as #N/A, are cells and not comments.
_COMMENT = re.compile(r"\s*+(?:%|//|#(?!N/A|(?:DIV/0|VALUE|REF|NUM|NULL)!|NAME\?))")
_UNITS = re.compile(r"[(\[]?(?:-|–|[kcm]?m|ft|met(?:er|re)s|deg(?:rees)?|°|dBm?|m?W|units?)?[)\]]?")
_MARK = re.compile(r"\s*(?:#+|%+|//+)\s*")
_NAMING_ROLES = (None, "id", "name", "node", "source", "target", "link")


class Row(NamedTuple):
    """A row that is not blank. A comment keeps its mark."""

    line: int
    cells: list[str]
    comment: bool


@dataclass(frozen=True)
class Heading:
    """The data start at line `start`. `labels` is None if no header was found."""

    labels: tuple[str, ...] | None
    start: int
    width: int
    notes: tuple[str, ...] = ()


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def width_of(cells: Sequence[str]) -> int:
    """Return the number of cells up to the last one that is filled."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def known_labels(cells: Sequence[str], vocabulary: Vocabulary) -> int:
    """Return how many roles the row names, or 0 if it does not look like a header."""
    filled = [cell for cell in cells[:200] if cell.strip()]
    roles = len({vocabulary(cell) for cell in filled if not is_number(cell)} - {None})
    wide = len(filled) > 8 and roles >= 2
    return roles if roles >= 4 or wide or (roles >= 2 and 2 * roles >= len(filled)) else 0


def find_heading(source: Source, sample: list[Row]) -> Heading:
    """Return the heading, from the first rows of a file."""
    name, options = source.name, source.options
    for row in sample:
        check_shape(name, columns=width_of(row.cells))
    data = [row for row in sample if not row.comment] or sample
    if not data:
        raise InputError(f"{name}: there is nothing in it.")
    if options.header:
        chosen = next((row for row in sample if row.line == options.header), None)
        if chosen is None:
            raise InputError(f"{name}: line {options.header} is not among its first rows, or is blank.")
        return _under(chosen, _labels(chosen))
    body = data[len(data) // 2 :]
    width = Counter(width_of(row.cells) for row in body).most_common(1)[0][0]
    numbers = statistics.median_low(_numbers(row) for row in body)
    first = next((row for row in data if _is_data(row, width, numbers)), data[0])
    if not numbers:  # geometry may be all that tells the data from the header
        first = next((row for row in data if any(map(WKT.fullmatch, row.cells))), first)
    if options.header is None:
        if heading := _named(sample, data, width, source.vocabulary, name):
            return heading
        above = [row for row in data if row.line < first.line]
        if above and width_of(above[-1].cells) >= width and not _numbers(above[-1]):
            return _under(above[-1], _labels(above[-1]))
    notes = []
    if skipped := [row for row in data if row.line < first.line]:
        what = f"{counted(len(skipped), 'row')} above line {first.line}"
        notes.append(f"{name}: skipped {what} as a title, starting with {quoted(skipped[0].cells[0])}.")
    rows = [row.cells for row in data if row.line >= first.line]
    even = len(set(map(len, rows))) == 1  # if all rows are equally long, empty last cells are data
    width = max(map(width_of, rows)) if even else max(width, width_of(first.cells))
    if options.header is None:
        _ask_if_numbered(name, first, data)
    return Heading(None, first.line, width, tuple(notes))


def _numbers(row: Row) -> int:
    return sum(map(is_number, row.cells[:50]))


def _is_data(row: Row, width: int, numbers: int) -> bool:
    own, filled = _numbers(row), sum(bool(cell.strip()) for cell in row.cells[:50])
    if own * 2 > filled and (filled > 1 or width == 1):
        return True
    return width_of(row.cells) >= width and (own > 0 or numbers == 0)


def _labels(row: Row) -> list[str]:
    cells = row.cells[: width_of(row.cells)]
    if row.comment:
        rest = _MARK.sub("", cells[0], count=1)
        cells = [rest or "#", *cells[1:]]
    return [cell.strip() for cell in cells]


def _under(row: Row, labels: list[str]) -> Heading:
    return Heading(tuple(labels), row.line + 1, len(labels))


def _stacked(upper: Row, lower: Row) -> list[str]:
    """Return the labels of a header on two rows, such as Sender and Receiver over x, y, x, y."""
    below = [cell.strip() for cell in lower.cells[: width_of(lower.cells)]]
    filled = [label for label in below if label]
    if _numbers(lower) or len(set(filled)) == len(filled) or max(map(len, filled)) > 20:
        return []
    labels, group = [], ""
    for own, label in itertools.zip_longest(upper.cells[: width_of(upper.cells)], below, fillvalue=""):
        group = own.strip() or group
        labels.append(f"{group} {label}" if label and below.count(label) > 1 else label or own.strip())
    return labels


def _named(sample: list[Row], data: list[Row], width: int, known: Vocabulary, name: str) -> Heading | None:
    """Return the row that names the most roles. NumPy and gnuplot put it in a comment."""
    for upper, lower in itertools.pairwise(data[:20]):
        alone = max(3, known_labels(upper.cells, known), known_labels(lower.cells, known))
        if known_labels(labels := _stacked(upper, lower), known) > alone:
            return _under(lower, labels)
    best, most = None, 0
    for row in data:
        roles = 0 if _numbers(row) * 2 > width_of(row.cells) else known_labels(row.cells, known)
        if roles > most:
            best, most = row, roles
    if best is not None:
        labels = _labels(best)
        for row in data:
            if row.line < best.line and _numbers(row) >= max(3, len(labels) - 1):
                raise InputError(
                    f"{name}, line {row.line}: numbers stand above the header, line {best.line}."
                )
        return _under(best, labels)
    start = next((row.line for row in data if not row.comment and width_of(row.cells) >= width), None)
    for row in reversed(sample):
        if row.comment and (start is None or row.line < start):
            labels = _labels(row)
            words = re.split(r"[\s,;|]+", " ".join(labels).removeprefix("# ").rpartition(":")[2].strip())
            for found in (labels, labels[1:] if labels[0] == "#" else [], words):
                if (len(found) == width or start is None) and known_labels(found, known):
                    return _under(row, found)
    return None


def _ask_if_numbered(name: str, first: Row, data: list[Row]) -> None:
    """Ask if the first row could be either labels or data.

    pandas labels nameless columns 0, 1, 2, …, which may also be a link.
    """
    cells = [cell.strip() for cell in first.cells[: width_of(first.cells)]]
    labels = cells[1:] if cells[0] == "" else cells
    below = [row for row in data if row.line > first.line]
    if len(labels) > 1 and below and labels == list(map(str, range(len(labels)))):
        whole = all(cell.strip().lstrip("-").isdecimal() for cell in below[0].cells if cell.strip())
        if cells[0] == "" or not whole:
            table = Table(name, _numbered(len(cells)), [row.cells for row in (first, *below)], str)
            raise table.question(
                f"{name}, line {first.line}: {', '.join(labels[:4])} may be column labels or data. "
                f'Set the option header to {first.line} or "none".',
                "header",
                (str(first.line), "none"),
            )


def _numbered(width: int) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(width))


def tabulate(source: Source, rows: Iterable[Row], heading: Heading, unit: str) -> Table:
    """Return the table under a heading. `unit` is "line" or "row", for messages."""
    name, options, notes = source.name, source.options, source.notes
    header = heading.labels or _numbered(heading.width)
    width, again = len(header), list(heading.labels or ())
    named_first = source.vocabulary(header[0]) in _NAMING_ROLES if heading.labels else width not in (2, 4)
    kept: list[list[str]] = []
    lines: list[int] = []
    commented: list[int] = []  # kept rows that could also be comments
    beside = ""
    for line, cells, comment in rows:
        if line < heading.start or cells == again:  # joined files repeat their header
            continue
        if comment:
            if options.comments == "skip" or not (named_first and _may_be_data(cells, width)):
                continue
            commented.append(len(kept))
        if len(cells) > width and (filled := width_of(cells)) > width:
            # In text, extra cells with no gap before them may be a row that a stray delimiter has shifted.
            if not heading.labels or (unit == "line" and cells[width].strip()):
                raise InputError(f"{name}, {unit} {line}: {_too_wide(cells, filled, heading)}")
            beside = beside or f"{name}, {unit} {line}: ignored cells to the right of the table."
        kept.append(cells)
        lines.append(line)
        if len(kept) % 4096 == 0:
            check_count(len(kept), name, "rows")
    check_count(len(kept), name, "rows")
    if not kept and not heading.labels:
        raise InputError(f"{name}: there is nothing in it but comments.")
    notes += [*heading.notes, beside] if beside else heading.notes
    if len(kept) > 1 and not commented:
        if TOTAL.fullmatch(kept[-1][0].strip()) and named_first and any(map(is_number, kept[-1])):
            notes.append(f"{name}, {unit} {lines.pop()}: skipped {quoted(kept.pop()[0])} as a row of totals.")
        if heading.labels and len(kept) > 1 and _gives_units(kept[0], kept[1]):
            notes.append(f"{name}, {unit} {lines.pop(0)}: skipped a row of units.")
            del kept[0]
    table = Table(name, header, kept, lambda row: f"{unit} {lines[row]}", heading.labels is not None)
    if options.comments is None and 0 < len(commented) < len(kept):
        raise table.question(
            f"{table.place(commented[0])}: {quoted(kept[commented[0]][0])} may be an id, or may start a "
            'comment. Set the option comments to "keep" or "skip".',
            "comments",
            CHOICES["comments"],
        )
    return table


def _too_wide(cells: list[str], filled: int, heading: Heading) -> str:
    wanted = "the header has" if heading.labels else "other rows have"
    message = f"there are {filled} cells, but {wanted} {heading.width}."
    if all(map(is_number, cells[1:9])):
        message += " A decimal comma needs quotes, or semicolons between cells."
    return message


def _gives_units(cells: list[str], below: list[str]) -> bool:
    units = [cell.strip() for cell in cells]
    over_numbers = any(unit and is_number(cell) for unit, cell in zip(units, below, strict=False))
    return over_numbers and all(map(_UNITS.fullmatch, units))


def _may_be_data(cells: list[str], width: int) -> bool:
    """Return whether a row that starts like a comment could be data.

    `#7,0,0,1,1` may be the link #7. `# 7,0,0,1,1` is a comment.
    """
    mark = _MARK.match(cells[0])
    joined = mark is not None and mark.end() < len(cells[0]) and not mark[0][-1].isspace()
    filled = width_of(cells)
    if not joined or not 1 < filled <= width:
        return False
    numbers = sum(map(is_number, cells[1:]))
    return numbers >= min(2, width - 1) or (
        filled == width and not any(" " in cell.strip() for cell in cells)
    )
