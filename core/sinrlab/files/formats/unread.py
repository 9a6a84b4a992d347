"""Text in a known shape that is not read. It is refused by what it seems to be."""

import re
from typing import NoReturn

from sinrlab.errors import InputError
from sinrlab.files.source import Source

_AS_TABLE = "Save the links as a table with the columns sx, sy, rx, ry"
_STARTS = {
    r"\*(?i:vertices|network)\s": "a Pajek network. Export it as GraphML, GEXF or GML, with positions",
    r"(?:strict\s+)?(?:di)?graph\b[^\n{\[]{0,100}\s*+\{": f"a Graphviz graph. {_AS_TABLE}",
    r"\$GP(?:GGA|RMC|GSV|GSA),": "a GPS log (NMEA). Save the positions as a table with the columns lat, lon",
}
_NUMBERS = re.compile(r"[\d\s.eE+-]++")
_BLANK_LINE = re.compile(r"\n[ \t\r]*+\n")


def recognises(source: Source) -> bool:
    return _seems(source.text) is not None


def read(source: Source) -> NoReturn:
    raise InputError(f"{source.name}: this seems to be {_seems(source.text)}.")


def _seems(text: str) -> str | None:
    for start, what in _STARTS.items():
        if re.match(r"\s*+" + start, text):
            return what
    if _NUMBERS.fullmatch(text):
        blocks = [block.strip().split("\n", 2) for block in _BLANK_LINE.split(text, 100)]
        widths = [len(lines[1].split(None, 1000)) for lines in blocks if len(lines) > 1]
        if len(widths) > 2 and len(set(widths) - {1}) > 1:
            return (
                "several blocks of numbers with different widths and no labels, so it is not clear which "
                f"hold positions. {_AS_TABLE}, one link a row"
            )
    return None
