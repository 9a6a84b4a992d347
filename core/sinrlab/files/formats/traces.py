"""Readings between nodes as testbeds and simulators write them: k7, TOSSIM and EMANE's event logs."""

import dataclasses
import io
import re
from collections.abc import Iterator

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.formats import delimited
from sinrlab.files.gains.readings import Readings
from sinrlab.files.loaded import quoted
from sinrlab.files.source import Source
from sinrlab.files.tables.table import Table
from sinrlab.model.units import counted

_COMMENTS = r"(?:#.*+\n|\s)*+"
_K7 = re.compile(r"(\{.*\})[ \t\r]*+\n(?=.{0,200}\bsrc\b)(?=.{0,200}\bdst\b)(?=.{0,200}rssi)\w")
_TOSSIM = re.compile(_COMMENTS + r"(?:noise[ \t].*+\s++)*+gain[ \t]++\d++[ \t]++\d++[ \t]++[-+\d]")
_EEL = re.compile(_COMMENTS + r"[-+\w.]++[ \t]++nem:\d++[ \t]++\w")
_PATH_LOSS = re.compile(r"nem:(\d+),([^,]+)(?:,([^,]+))?")


def is_k7(source: Source) -> bool:
    return _K7.match(source.text) is not None


def is_tossim(source: Source) -> bool:
    return _TOSSIM.match(source.text) is not None


def is_eel(source: Source) -> bool:
    return _EEL.match(source.text) is not None


def read_k7(source: Source) -> list[Table]:
    """One line of JSON that describes the experiment, and then CSV."""
    text = source.text[source.text.index("\n") :]  # the line break stays, so lines keep their numbers
    options = dataclasses.replace(source.options, encoding=None, delimiter="comma", header=2)
    (table,) = delimited.read(dataclasses.replace(source, data=text.encode(), options=options))
    return [Readings(**vars(table))]


def read_tossim(source: Source) -> list[Table]:
    """Lines of ``gain SENDER RECEIVER DB`` and ``noise NODE FLOOR VARIANCE``."""
    rows, floors = [], 0
    for line, words in _lines(source):
        if words[0] == "gain" and len(words) == 4:
            rows.append([*words[1:], str(line)])
            check_count(len(rows), source.name, "readings")
        elif words[0] == "noise":
            floors += 1
        else:
            raise InputError(f"{source.name}, line {line}: TOSSIM's lines are: gain SENDER RECEIVER DB.")
    if floors:
        source.notes.append(f"{source.name}: its noise floors were not used. The setting noise gives one.")
    return _readings(source, ("source", "target", "gain"), rows)


def read_eel(source: Source) -> list[Table]:
    """Lines of ``TIME nem:SENDER pathloss nem:RECEIVER,LOSS[,LOSS BACK] …``, among other events."""
    rows, others = [], 0
    for line, words in _lines(source):
        if len(words) < 3 or words[2].lower() != "pathloss":
            others += 1
            continue
        time, sender = words[0], words[1].removeprefix("nem:")
        for word in words[3:]:
            entry = _PATH_LOSS.fullmatch(word)
            if entry is None:
                raise InputError(f"{source.name}, line {line}: {quoted(word)} is not of the form nem:12,71.")
            rows.append([time, sender, entry[1], entry[2], str(line)])
            if entry[3]:
                rows.append([time, entry[1], sender, entry[3], str(line)])
        check_count(len(rows), source.name, "readings")
    if not rows:
        raise InputError(f"{source.name}: this is an EMANE event log, but it has no pathloss event.")
    if others:
        source.notes.append(f"{source.name}: skipped {counted(others, 'event')} other than pathloss.")
    return _readings(source, ("time", "source", "target", "pathloss"), rows)


def _lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(io.StringIO(source.text, newline=None), 1):
        if number > limits.LINES or len(line) > limits.LINE_CHARACTERS:
            raise InputError(
                f"{source.name}, line {number}: the limit is {limits.LINES:,} lines "
                f"of {limits.LINE_CHARACTERS:,} characters."
            )
        if words := line.partition("#")[0].split():
            yield number, words


def _readings(source: Source, header: tuple[str, ...], rows: list[list[str]]) -> list[Table]:
    """Each of `rows` ends with the number of its line."""
    lines = [row.pop() for row in rows]
    return [Readings(source.name, header, rows, lambda row: f"line {lines[row]}")]
