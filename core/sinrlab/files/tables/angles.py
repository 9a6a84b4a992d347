"""Latitude and longitude in degrees, minutes and seconds: as text in one cell, or split over columns."""

import dataclasses
import re

from sinrlab.errors import InputError
from sinrlab.files.loaded import located
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.labels import role_of, squeezed
from sinrlab.files.tables.numbers import is_number, tidy
from sinrlab.files.tables.table import Table
from sinrlab.formatting import listed, quoted

HEMISPHERES = {
    "lat": {"n": 1, "north": 1, "s": -1, "south": -1},
    "lon": {"e": 1, "east": 1, "w": -1, "west": -1},
}
_PARTS = {
    "minutes": re.compile(r"(.*?)(?:minutes?|mins?|mm?)"),
    "seconds": re.compile(r"(.*?)(?:seconds?|secs?|ss?)"),
    "hemisphere": re.compile(r"(.*?)(?:hemisphere|hemi?|h|direction|dir|ns|ew|ref)"),
    "degrees": re.compile(r"(.*?)(?:degrees?|degs?|dd?|)"),
}
_BARE = re.compile(r"min(?:ute)?s?|sec(?:ond)?s?|hemi(?:sphere)?|ns|ew")  # of the angle to their left
_MARKS = "°º'′\"″"
_EXPONENT = re.compile(r"[+-]?\d+(?:[.,]\d*)?[eE][+-]?\d\d?")
_WHOLE = re.compile(r"[+-]?\d+(?:[.,]0*)?[°º]?")
_SIDE = "north|south|east|west|[nsew]"
_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>{_SIDE})? \s* (?P<sign>[+-])? (?P<degrees>{_NUMBER})
    (?: (?:\s*(?:[°º˚:d-]|deg)\s* | \s+) (?P<minutes>{_NUMBER})
        (?: (?:\s*['′’:m-]\s* | \s+) (?P<seconds>{_NUMBER}) \s* (?:["″”]|''|′′|’’)? | \s*['′’m]? )
      | \s*(?:[°º˚]|deg)? )
    \s* (?P<after>{_SIDE})?""",
    re.VERBOSE,
)
_LETTERED_SECONDS = re.compile(r"(m\s*[\d.,]+)s")  # in 44d58m10s, the s is not south


def angle(text: str, axis: str) -> float:
    """Return degrees north or east. `axis` is "lat" or "lon".

    >>> angle("44°30′36″S", "lat"), angle("W 0 30", "lon"), angle("-0:45:00", "lon")
    (-44.51, -0.5, -0.75)
    """
    found = _ANGLE.fullmatch(_LETTERED_SECONDS.sub(r'\1"', " ".join(tidy(text[:100]).lower().split())))
    if found is None or (found["before"] and found["after"]):
        raise InputError(f"{quoted(text)} is not a number, nor an angle such as 44°58'10.5\"N.")
    parts = [float(part.replace(",", ".")) for part in found.group("degrees", "minutes", "seconds") if part]
    if any(part % 1 for part in parts[:-1]):
        raise InputError(f"in {quoted(text)}, only the last part may have a fraction.")
    if any(part > 60 for part in parts[1:]):  # rounding gives exactly 60
        raise InputError(f"in {quoted(text)}, the minutes or seconds are over 60.")
    sign = -1 if found["sign"] == "-" else 1
    if side := found["before"] or found["after"]:
        if side not in HEMISPHERES[axis]:
            raise InputError(f"{quoted(text)} is not a {'latitude' if axis == 'lat' else 'longitude'}.")
        if found["sign"] == "-" and HEMISPHERES[axis][side] > 0:
            raise InputError(f"in {quoted(text)}, the sign contradicts the hemisphere.")
        sign = HEMISPHERES[axis][side]
    return sign * sum(part / 60**place for place, part in enumerate(parts))


def angle_cells(table: Table, axes: dict[int, str]) -> tuple[Table, dict[tuple[int, int], float]]:
    """Take the angles that are not plain numbers out of some columns. They come back by row and column."""
    angles = {}
    rows = list(table.rows)
    for column, axis in axes.items():
        for row, cell in enumerate(table.column(column)):
            if not is_number(cell) and any(map(str.isdigit, cell)):
                with located(table.place(row, column)):
                    angles[row, column] = angle(cell, axis)
                rows[row] = [*rows[row][:column], "0", *rows[row][column + 1 :]]
    return dataclasses.replace(table, rows=rows), angles


def with_joined_angles(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    """Join the columns of each angle into that of its degrees. The others stay in place, but empty."""
    mapped = {str(label).casefold() for label in options.mapping.values()}
    for role, parts in _split_angles(table).items():
        degrees = parts.pop("degrees", None)
        if degrees is None:
            continue
        cells = table.column(degrees)
        if "minutes" not in parts or not are_whole(
            list(filter(is_number, cells)) or cells
        ):  # beside decimal degrees, lat_min is a bound
            parts = {part: column for part, column in parts.items() if part == "hemisphere"}
        if "hemisphere" in parts and not any(
            cell.lower() in HEMISPHERES[role[-3:]] for cell in table.column(parts["hemisphere"])
        ):
            del parts["hemisphere"]
        columns = [parts[part] for part in _PARTS if part in parts]
        if not columns or any({table.header[at].casefold(), str(at + 1)} & mapped for at in columns):
            continue
        titles = listed([quoted(table.header[column]) for column in (degrees, *columns)])
        notes.append(f"{table.name}: the columns {titles} were read as one angle.")
        header = ["" if column in columns else label for column, label in enumerate(table.header)]
        if role_of(header[degrees]) != role and header[degrees].casefold() not in mapped:
            header[degrees] = role
        rows = [list(row) for row in table.rows]
        for row, pieces in enumerate(zip(cells, *map(table.column, columns), strict=True)):
            if any(pieces[:-1] if "hemisphere" in parts else pieces):
                by_column = dict(zip((degrees, *columns), pieces, strict=True))
                rows[row][degrees] = _joined(table, row, by_column, parts.get("hemisphere"))
            for column in columns:
                if column < len(rows[row]):
                    rows[row][column] = ""
        table = dataclasses.replace(table, header=tuple(header), rows=rows)
    return table


def _joined(table: Table, row: int, cells: dict[int, str], hemisphere: int | None) -> str:
    """Return the parts of one angle, by column, as the text that `angle` reads."""
    words = []
    for column, cell in cells.items():
        word = tidy(cell)
        if not word:
            raise InputError(f"{table.place(row, column)}: this part of the angle is missing.")
        if not (word.isalpha() if column == hemisphere else is_number(word.rstrip(_MARKS))):
            raise InputError(f"{table.place(row, column)}: {quoted(cell)} cannot be this part of an angle.")
        words.append(_plain(word))
    return " ".join(words)


def _plain(word: str) -> str:
    """Return a number without its exponent."""
    return f"{float(word.replace(',', '.')):.12f}" if _EXPONENT.fullmatch(word) else word


def are_whole(cells: list[str]) -> bool:
    return any(cells) and all(_WHOLE.fullmatch(_plain(tidy(cell))) for cell in cells if cell)


def _split_angles(table: Table) -> dict[str, dict[str, int]]:
    """Return, for each role in degrees, the column of each of its parts."""
    found: dict[str, dict[str, int]] = {}
    left = ""
    for column, label in enumerate(table.header if table.labelled else ()):
        word, before, left = squeezed(label), left, ""
        for part, pattern in _PARTS.items():
            if stem := pattern.fullmatch(word):
                role = before if _BARE.fullmatch(word) and not stem[1] else role_of(stem[1]) or ""
                if role.endswith(("lat", "lon")):
                    found.setdefault(role, {}).setdefault(part, column)
                    left = role
                    break
    return found
