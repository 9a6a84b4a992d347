"""Columns that have no role, but look like part of a position. To ignore one could misplace every link."""

import re
from collections.abc import Sequence

from sinrlab.files.tables.angles import HEMISPHERES, are_whole
from sinrlab.files.tables.labels import squeezed
from sinrlab.files.tables.numbers import is_number
from sinrlab.files.tables.table import Table
from sinrlab.formatting import quoted

_AXIS = "(?:[xy]|easting|northing|lat|latitude|lon|lng|long|longitude)"
_SHIFT = "(?:offset|off|delta|shift|frac|fraction|decimals?|remainder)"
_ADDED = re.compile(rf".*{_AXIS}{_SHIFT}(?:k?m)?|.*{_SHIFT}{_AXIS}(?:k?m)?")
_OF_ANGLE = re.compile(r".*(?:minutes?|seconds?|(?:min|sec)s?(?:lat|lon).*|(?:lat|lon).*(?:min|sec)s?)")
_ZONE = re.compile(r".*utm.*zone.*|.*(?:grid|mga)(?:zone|square)|epsg|srid|crs")
_UNDER_SIXTY = re.compile(r"[0-5]?\d(?:[.,]\d*)?")
_AS_ANGLE = "label the parts as in lat deg, lat min, lat sec and lat hemisphere"


def check_unused(table: Table, placing: dict[str, int], unused: list[int], offered: Sequence[str]) -> None:
    """Ask about the first such column. `placing` has the column of each role that gives a position."""
    angles = {role: column for role, column in placing.items() if role.endswith(("lat", "lon"))}
    whole = [column for column in angles.values() if unused and are_whole(table.column(column))]
    followed = len(whole) == len(angles) and all(
        column + 1 in unused and _are_minutes(table.column(column + 1)) for column in whole
    )
    gridded = any("easting" in squeezed(table.header[column]) for column in placing.values())
    for column in unused:
        word, cells = squeezed(table.header[column]), table.column(column)
        values = {cell.lower() for cell in cells} - {""}
        if (followed and column - 1 in whole) or (
            whole and _OF_ANGLE.fullmatch(word) and _are_minutes(cells)
        ):
            what, fix = "minutes or seconds of an angle", _AS_ANGLE
        elif any(_flips(values, role[-3:], table, at) for role, at in angles.items()):
            what, fix = "a hemisphere", _AS_ANGLE
        elif _ADDED.fullmatch(word) and any(is_number(value) and value.strip("0.,") for value in values):
            what, fix = "part of a coordinate", "add it to the coordinate in the file"
        elif not angles and len(values) > 1 and (_ZONE.fullmatch(word) or (gridded and word == "zone")):
            what, fix = "the map zone, which differs between rows", "convert the positions to degrees"
        else:
            continue
        plain = ",".join(f"{role}={at + 1}" for role, at in placing.items())
        raise table.question(
            f"{table.name}: the column {quoted(table.header[column] or column + 1)} looks like {what}. "
            f"If it is, {fix}. To ignore it, set the option columns to {plain}.",
            "columns",
            offered,
        )


def _are_minutes(cells: list[str]) -> bool:
    return any(cells) and all(_UNDER_SIXTY.fullmatch(cell) for cell in cells if cell)


def _flips(values: set[str], axis: str, table: Table, column: int) -> bool:
    """Return whether the values are hemispheres, and say south or west of angles that have no sign."""
    sides = HEMISPHERES[axis]
    if not (values <= sides.keys() and any(sides[value] < 0 for value in values)):
        return False
    return all(is_number(cell) and cell[0] not in "-−" for cell in table.column(column) if cell)
