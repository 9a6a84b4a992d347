"""The points of a TSPLIB file."""

import math
import re

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.source import Source
from sinrlab.files.tables.table import Table, Typed
from sinrlab.formatting import quoted

_KEYWORD = re.compile(r"(?<![^\r\n])[ \t]*+(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*+:[ \t]*+(\w++)")
_SECTION = re.compile(r"(?<![^\r\n])[ \t]*+(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION[ \t:]*+")
_LINE = re.compile(r"\S[^\r\n]*+")
_METRICS = {"MAN_2D": "l1", "MAX_2D": "linf"}


def recognises(source: Source) -> bool:
    return bool(_KEYWORD.search(source.text, 0, 10_000) and _SECTION.search(source.text, 0, 10_000))


def read(source: Source) -> list[Table]:
    name, text = source.name, source.text
    stated = dict(_KEYWORD.findall(text, 0, 10_000))
    kind = stated.get("EDGE_WEIGHT_TYPE", "")
    section = next((found for found in _SECTION.finditer(text) if found[1] == "NODE_COORD"), None)
    if section is None:
        raise InputError(
            f"{name}: this TSPLIB file has no positions. One with a NODE_COORD_SECTION would open."
        )
    header = ["node", *(("lat", "lon") if kind == "GEO" else "xyz" if kind.endswith("3D") else "xy")]
    rows: list[list[str]] = []
    for line in _LINE.finditer(text, section.end()):
        if line[0][0].isalpha():  # EOF, or the next section
            break
        node, *cells = line[0].split(None, len(header))
        place = f"{name}, point {len(rows) + 1}"
        if len(cells) != len(header) - 1:
            raise InputError(f"{place}: {quoted(line[0])} is not a number and {len(header) - 1} coordinates.")
        rows.append([node, *(Typed(_degrees(cell, place) if kind == "GEO" else cell) for cell in cells)])
        check_count(len(rows), name, "points")
    if stated.get("DIMENSION", str(len(rows))).lstrip("0") != str(len(rows)):
        raise InputError(
            f"{name}: its DIMENSION is {quoted(stated.get('DIMENSION'))}, but it has {len(rows):,} points. "
            "The file may be cut off."
        )
    if kind in _METRICS:
        header, rows = [*header, "metric"], [[*row, _METRICS[kind]] for row in rows]
    elif kind not in ("EUC_2D", "EUC_3D", "CEIL_2D", "GEO", ""):
        source.notes.append(f"{name}: distances are Euclidean, and not those of {quoted(kind)}.")
    return [Table(name, tuple(header), rows, lambda row: f"point {row + 1}", coordinates="plane")]


def _degrees(cell: str, place: str) -> float:
    """Convert TSPLIB's degrees and minutes to degrees. TSPLIB writes 38°24′ as 38.24."""
    try:
        fraction, whole = math.modf(float(cell))
    except ValueError:
        raise InputError(f"{place}: {quoted(cell)} is not a number.") from None
    return whole + fraction * 100 / 60
