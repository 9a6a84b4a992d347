"""Tables as text: CSV, TSV, and columns lined up with spaces."""

import csv
import dataclasses
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import spelling
from sinrlab.files.draft import check_count
from sinrlab.files.loaded import not_a_known_format
from sinrlab.files.options import DELIMITERS
from sinrlab.files.source import Source, Vocabulary
from sinrlab.files.tables.heading import (
    Heading,
    Row,
    find_heading,
    is_comment,
    known_labels,
    tabulate,
    width_of,
)
from sinrlab.files.tables.numbers import is_number
from sinrlab.files.tables.table import SAMPLE_ROWS, Table, check_shape
from sinrlab.files.tables.wkt import WKT
from sinrlab.model.instance import Instance

_LINE = re.compile(r"[^\r\n]++(?:\r\n?|\n)?|\r\n?|\n")
_EXCEL_HINT = re.compile(r'"?sep=([,;|\t])"?[,;\t]*[\r\n]', re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|([^ \t\r\n\u00a0]+)')
_REMARK = re.compile(r"[ \t]#(?:\s|\Z)")
_LONGEST_PREAMBLE = 10_000
_RULE = re.compile(r"[-=+|:\s]++")
_LABEL_GAPS = (re.compile(r"\s+(?![\s(\[])"), re.compile(r"\s{2,}|\t"))
_TWO_NUMBERS = re.compile(r"\d[ \t]+[+-]?\d")


def read(source: Source) -> list[Table]:
    name, text, options = source.name, source.text, source.options
    lines = max(text.count("\n"), text.count("\r"))
    if lines > limits.LINES:
        raise InputError(f"{name}: there are more lines than the limit of {limits.LINES:,}.")
    hint = _EXCEL_HINT.match(text)
    if hint:
        text = text[hint.end() - 1 :]
    if options.delimiter:
        delimiter = DELIMITERS[options.delimiter]
    else:
        delimiter = hint[1] if hint else _delimiter(name, text, source.vocabulary)
    sample = _sample(name, text, delimiter)
    heading = find_heading(source, sample)
    if delimiter == " ":
        heading = _with_spaced_labels(text, heading, len(sample[-1].cells))
    if not (options.mapping or options.delimiter or options.header is not None):
        _check_is_table(source, sample, heading)
    marks = text.count(delimiter) + (text.count("\t") if delimiter == " " else 0)
    if lines >= limits.LINKS or marks + lines > limits.CELLS:  # count before keeping anything
        count = cells = 0
        for row in _rows(name, text, delimiter):
            count += row.line >= heading.start and not row.comment
            cells += len(row.cells)
            if count > limits.LINKS or cells > limits.CELLS:
                check_count(count, name, "rows")
                check_shape(name, cells=cells)
    table = tabulate(source, _rows(name, text, delimiter), heading, "line")
    return [dataclasses.replace(table, delimiter=delimiter, unfinished=not text.endswith(("\n", "\r")))]


def _check_is_table(source: Source, sample: list[Row], heading: Heading) -> None:
    """Refuse text such as a report, which has no known header and no usual number of cells in a row."""
    if heading.labels and known_labels(heading.labels, source.vocabulary):
        return
    rows = [row for row in sample if not row.comment]
    widths = Counter(len(row.cells) for row in rows)
    is_uneven = len({len(row.cells) for row in rows if row.line >= heading.start}) > 1
    if is_uneven and len(widths) > 2 and 2 * max(widths.values()) <= widths.total():
        raise not_a_known_format(source.name)


def to_csv(instance: Instance) -> str:
    """Return the links as a plain table. The title, note and settings are not in it.

    >>> print(to_csv(Instance([(0, 0)], [(3, 4.5)], ids=["=1+1"])), end="")
    id,sx,sy,rx,ry,weight,demand
    '=1+1,0,0,3,4.5,1,1
    """
    metric = instance.metric
    if instance.gains is not None:
        raise InputError(
            f"CSV cannot hold gains. Save as .npz, or up to {limits.SAVED_GAINS:,} links as JSON."
        )
    if metric.table is not None:
        raise InputError("CSV cannot hold a table of distances. Save as JSON instead.")
    columns: dict[str, list[object]] = {"id": list(instance.ids)}
    for end, points in (("s", instance.senders), ("r", instance.receivers)):
        for axis, values in zip("xyz", points.T.tolist(), strict=False):
            columns[end + axis] = list(map(spelling.coordinate, values))
    columns["weight"] = list(map(spelling.number, instance.weights.tolist()))
    columns["demand"] = instance.demands.tolist()
    if metric.norm != 2:  # a column survives a spreadsheet, which a comment may not
        columns["metric"] = [metric.name] * len(instance)
    if instance.power_db is not None:
        columns["power_db"] = list(map(spelling.number, instance.power_db.tolist()))
    names = instance.name_columns()
    return spelling.csv_text([*columns, *names], zip(*columns.values(), *names.values(), strict=True))


def _rows(name: str, text: str, delimiter: str) -> Iterator[Row]:
    lines = enumerate(map(re.Match.group, _LINE.finditer(text)), 1)
    for number, line in lines:
        if len(line) > limits.LINE_CHARACTERS:
            raise InputError(_too_long(name, number))
        if "---" in line and _RULE.fullmatch(line):
            continue
        comment = is_comment(line)
        if delimiter == " ":
            cells = _words(line if comment or "#" not in line else _REMARK.split(line, maxsplit=1)[0])
        elif '"' not in line:
            cells = line.rstrip("\r\n").split(delimiter)
        else:
            more = iter(()) if comment else lines
            cells = _quoted(name, number, line, more, delimiter, strict=not comment)
        if cells and (cells[0].strip() or "".join(cells).strip()):
            if '"' in line and is_comment(cells[0]) and width_of(cells) == 1:
                comment = True  # a spreadsheet quotes a comment that has a delimiter in it
            yield Row(number, cells, comment)


def _with_spaced_labels(text: str, heading: Heading, width: int) -> Heading:
    """Return the heading with its labels split again.

    Labels such as `x (m)` or `Sender X` contain spaces that do not separate columns.
    """
    if heading.labels and heading.width > width:
        line = next(itertools.islice(_LINE.finditer(text), heading.start - 2, None))[0]
        for gap in _LABEL_GAPS:
            if len(labels := gap.split(line.lstrip("#% \t").strip())) == width:
                return Heading(tuple(labels), heading.start, width)
    return heading


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or inside.replace('""', '"') for inside, bare in _WORD.findall(line)]


def _quoted(
    name: str, number: int, line: str, more: Iterator[tuple[int, str]], delimiter: str, strict: bool
) -> list[str]:
    """Return a row with quotes, inside which it may go on for more lines."""

    def lines() -> Iterator[str]:
        yield line
        size = len(line)
        for _, following in more:
            size += len(following)
            if size > limits.LINE_CHARACTERS:
                raise InputError(f"{_too_long(name, number)} Is a quote left open?")
            yield following
        if strict:
            raise InputError(f"{name}, line {number}: a quote is never closed. The file may be cut off.")

    return next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))


def _too_long(name: str, line: int) -> str:
    return f"{name}, line {line}: the row is longer than the limit of {limits.LINE_CHARACTERS:,} characters."


def _sample(name: str, text: str, delimiter: str) -> list[Row]:
    """Return the first rows, and the comments nearest to them."""
    found: list[Row] = []
    data = cells = 0
    for row in itertools.islice(_rows(name, text, delimiter), _LONGEST_PREAMBLE):
        if row.comment and not data and len(found) >= SAMPLE_ROWS:
            found.pop(SAMPLE_ROWS // 2)
        if not (row.comment and data and len(found) >= SAMPLE_ROWS):
            found.append(row)
        data += not row.comment
        cells += len(row.cells)
        if data == SAMPLE_ROWS or cells > limits.CELLS // 10:
            break
    return found


def _delimiter(name: str, text: str, vocabulary: Vocabulary) -> str:
    """Return the delimiter that gives the first lines the most known labels, and then the most numbers."""
    lines = (line[0] for line in _LINE.finditer(text) if not line[0].isspace())
    data = (line for line in itertools.islice(lines, _LONGEST_PREAMBLE) if not is_comment(line))
    first = list(itertools.islice(data, 60)) or list(itertools.islice(_LINE.findall(text[:20_000]), 60))
    splits = {mark: [_loosely(name, line[:2000], mark) for line in first] for mark in DELIMITERS.values()}
    labels = {
        mark: max((known_labels(cells, vocabulary) for cells in rows), default=0)
        for mark, rows in splits.items()
    }
    body = {mark: rows[len(rows) // 2 :] for mark, rows in splits.items()}
    for mark in "\t;|,":  # geometry has spaces and commas of its own
        if any(WKT.fullmatch(cell) for cells in body[mark] for cell in cells):
            return mark
    fitting = [
        mark
        for mark in "\t;|,"
        if 2 * sum(len(cells) > 1 for cells in body[mark]) >= max(1, len(body[mark]))
        or (labels[mark] and labels[mark] >= labels[" "])
    ]
    if not fitting:
        return " "

    def numbers(mark: str) -> int:
        return sum(is_number(cell) for cells in body[mark] for cell in cells[:50])

    best = max(fitting, key=lambda mark: (labels[mark], numbers(mark)))
    if best in "\t," and labels[" "] >= labels[best]:
        # Spaces with decimal commas, or columns lined up with a varying number of tabs and spaces.
        rows = [cells for cells in splits[best] if known_labels(cells, vocabulary)] + body[best]
        words = [cells for cells in splits[" "] if known_labels(cells, vocabulary)] + body[" "]
        even = len(set(map(len, words))) == 1
        joined = any(_TWO_NUMBERS.search(cell) for cells in body[best] for cell in cells)
        if best == "\t" and even and (joined or len(set(map(width_of, rows))) > 1):
            return " "
        decimals = joined and all(word.count(",") < 2 for cells in body[" "] for word in cells)
        if best == "," and (labels[" "] > labels[best] or (decimals and (even or not labels[best]))):
            return " "
    return best


def _loosely(name: str, line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _words(_REMARK.split(line, maxsplit=1)[0])
    return _quoted(name, 0, line, iter(()), delimiter, strict=False)
