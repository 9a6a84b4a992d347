"""The size of text, its lines, and the sides of a point that it can stand on."""

import math
import unicodedata
from functools import cache

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.scene import Formula

COMPASS = {
    "e": (1, 0), "ne": (1, 1), "n": (0, 1), "nw": (-1, 1),
    "w": (-1, 0), "sw": (-1, -1), "s": (0, -1), "se": (1, -1), "c": (0, 0),
}  # fmt: skip

_WIDTHS = {" iljI.,:;'’|·/": 0.32, "tfr()[]!-ℓ": 0.41, "mwMW@%…—": 0.98, "=≤≥<>×−+&#^~∞": 0.84, "csz": 0.55}


@cache
def _letter_width(letter: str) -> float:
    for letters, width in _WIDTHS.items():
        if letter in letters:
            return width
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.2  # a full em, even after Page.letter_width
    return 0.42 if unicodedata.category(letter) == "No" else 0.73 if letter.isupper() else 0.63


def width_in_ems(text: str) -> float:
    """An estimate for DejaVu Sans, which is wider than the fonts that stand in for it."""
    return sum(map(_letter_width, text))


def printable(text: str) -> str:
    """With a stand-in for each control character, which XML and TeX refuse."""
    return "".join(letter if letter.isprintable() else " " if letter.isspace() else "�" for letter in text)


def wrapped(text: str, ems: float) -> list[str]:
    """Lines of at most this width. Only a word that is too long itself is broken."""
    lines = [""]
    for word in text.split():
        joined = f"{lines[-1]} {word}".strip()
        if width_in_ems(joined) <= ems:
            lines[-1] = joined
            continue
        lines.append("")
        for letter in word:
            if lines[-1] and width_in_ems(lines[-1] + letter) > ems:
                lines.append("")
            lines[-1] += letter
    return [Formula(line) if isinstance(text, Formula) else line for line in lines if line]


def sides_across(directions: Floats) -> list[tuple[str, ...]]:
    """For lines in these directions, the sides to try for a label: across the line first."""
    names = list(COMPASS)[:8]
    eighths = np.rint(np.arctan2(directions[:, 1], directions[:, 0]) / (math.pi / 4)).astype(int) % 4
    return [tuple(names[(eighth + turn) % 8] for turn in (2, 6, 1, 3, 5, 7, 0, 4)) for eighth in eighths]


def offset(side: str, gap: float) -> tuple[float, float]:
    across, up = COMPASS[side]
    step = gap * (0.7 if across and up else 1)
    return across * step, up * step


def short(name: str, most: int = 16) -> str:
    """An id on one line, cut to fit a label."""
    name = " ".join(name.split()) or name
    return name if len(name) <= most else name[: most - 1] + "…"
