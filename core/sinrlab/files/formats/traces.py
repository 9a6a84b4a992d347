"""Readings between nodes as testbeds and simulators write them: k7, TOSSIM and EMANE's event logs."""

import dataclasses
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.formats import delimited
from sinrlab.files.gains.readings import EventLog, Readings
from sinrlab.files.source import Source
from sinrlab.files.tables.table import Table
from sinrlab.formatting import counted, quoted
from sinrlab.model.units import quantity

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
    """Read a k7 trace: one line of JSON that describes the experiment, and then CSV."""
    text = source.text[source.text.index("\n") :]  # the line break stays, so lines keep their numbers
    options = dataclasses.replace(source.options, encoding=None, delimiter="comma", header=2)
    (table,) = delimited.read(dataclasses.replace(source, data=text.encode(), options=options))
    return [Readings(**vars(table))]


def read_tossim(source: Source) -> list[Table]:
    """Read lines of ``gain SENDER RECEIVER DB`` and ``noise NODE FLOOR VARIANCE``."""
    rows, lines, floors = [], [], 0
    for line, words in _lines(source):
        if words[0] == "gain" and len(words) == 4:
            rows.append(words[1:])
            lines.append(line)
            check_count(len(rows), source.name, "readings")
        elif words[0] == "noise":
            floors += 1
        else:
            raise InputError(f"{source.name}, line {line}: TOSSIM's lines are: gain SENDER RECEIVER DB.")
    if floors:
        source.notes.append(f"{source.name}: its noise floors were not used. The setting noise gives one.")
    return [Readings(source.name, ("source", "target", "gain"), rows, lambda row: f"line {lines[row]}")]


def read_eel(source: Source) -> list[Table]:
    """Return the path losses that hold at the start, or at the time that the option where gives.

    A line is ``TIME nem:SENDER pathloss nem:RECEIVER,LOSS[,LOSS BACK] …``. As in EMANE, one number sets
    both directions, and a later event replaces an earlier one.
    """
    name, events = source.name, sorted(_path_loss_events(source), key=lambda event: event.time)
    if not events:
        raise InputError(f"{name}: this is an EMANE event log, but it has no pathloss event.")
    start, end = events[0].time, events[-1].time
    asked = [value for label, value in source.options.conditions if label.casefold() in ("time", "1")]
    if len(asked) > 1:
        raise InputError(f"{name}: the option where can give only one time.")
    time = quantity(asked[0], f"{name}: the time") if asked else start
    if time < start:
        raise InputError(f"{name}: its first pathloss event is at time {start:g}.")
    if not asked and end > start:
        source.notes.append(
            f"{name}: these are the losses at its start, time {start:g}. Later events change them. "
            f"For another moment, set the option where, as in time={end:.15g}."
        )
    latest = {(event.sender, event.receiver): event for event in events if event.time <= time}
    shown_time = asked[0] if asked else f"{start:g}"
    rows = [[shown_time, event.sender, event.receiver, event.loss] for event in latest.values()]
    lines = [event.line for event in latest.values()]
    return [EventLog(name, ("time", "source", "target", "pathloss"), rows, lambda row: f"line {lines[row]}")]


class _Event(NamedTuple):
    """The path loss in one direction, from a time on."""

    time: float
    sender: str
    receiver: str
    loss: str
    line: int


def _path_loss_events(source: Source) -> list[_Event]:
    events, others = [], 0
    for line, words in _lines(source):
        if len(words) < 3 or words[2].lower() != "pathloss":
            others += 1
            continue
        place, node = f"{source.name}, line {line}", words[1].removeprefix("nem:")
        # EMANE applies the events at time -Inf before the run starts.
        time = 0.0 if words[0].lower() == "-inf" else quantity(words[0], f"{place}: the time")
        for word in words[3:]:
            entry = _PATH_LOSS.fullmatch(word)
            if entry is None:
                raise InputError(f"{place}: {quoted(word)} is not of the form nem:12,71.")
            events.append(_Event(time, node, entry[1], entry[2], line))
            events.append(_Event(time, entry[1], node, entry[3] or entry[2], line))
        check_count(len(events) // 2, source.name, "readings")
    if others and events:
        source.notes.append(f"{source.name}: skipped {counted(others, 'event')} other than pathloss.")
    return events


def _lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(io.StringIO(source.text, newline=None), 1):
        if number > limits.LINES or len(line) > limits.LINE_CHARACTERS:
            raise InputError(
                f"{source.name}, line {number}: the limit is {limits.LINES:,} lines "
                f"of {limits.LINE_CHARACTERS:,} characters."
            )
        if words := line.partition("#")[0].split():
            yield number, words
