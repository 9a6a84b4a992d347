"""The size of text, its lines, and the sides of a point that it can stand on."""

import math
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.scene import Formula, Labels, MathText
from sinrlab_explorer.figures.text.mathematics import runs

Word = TypeVar("Word")

BASELINE = 0.36  # how far the baseline is below the middle of a line, in ems

COMPASS = {
    "e": (1, 0), "ne": (1, 1), "n": (0, 1), "nw": (-1, 1),
    "w": (-1, 0), "sw": (-1, -1), "s": (0, -1), "se": (1, -1), "c": (0, 0),
}  # fmt: skip
SIDES = tuple(side for side in COMPASS if side != "c")

_WIDTHS = {
    " \u2009iljI.,:;'’|·/": 0.32,
    "tfr()[]!-ℓ": 0.41,
    "mwMW@%…—": 0.98,
    "=≤≥<>×−+&#^~∞": 0.84,
    "csz": 0.55,
}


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
    if isinstance(text, MathText):
        return sum(run.size * width_in_ems(run.text) for run in runs(text))
    return sum(map(_letter_width, text))


def printable(text: str) -> str:
    """With a stand-in for each control character, which XML and TeX refuse."""
    return "".join(letter if letter.isprintable() else " " if letter.isspace() else "�" for letter in text)


def break_lines(
    words: Iterable[Word],
    measure: Callable[[Word], float],
    width: float,
    ends_line: Callable[[Word], bool] = lambda word: False,
) -> list[list[Word]]:
    """Fill each line with as many words as fit. A word includes the space after it, and is never split."""
    lines: list[list[Word]] = [[]]
    used = 0.0
    for word in words:
        if lines[-1] and used + measure(word) > width:
            lines.append([])
            used = 0
        lines[-1].append(word)
        used += measure(word)
        if ends_line(word):
            lines.append([])
            used = 0
    return [line for line in lines if line]


def wrapped(text: str, ems: float) -> list[str]:
    """Return lines of at most this width. Only a word that is too long for a line of its own is split."""
    words: list[str] = []
    for word in text.split():
        *parts, last = ("".join(letters) for letters in break_lines(word, _letter_width, ems))
        words += [*parts, last + " "]
    lines = break_lines(words, lambda word: width_in_ems(word.rstrip() + " "), ems + _letter_width(" "))
    kind = Formula if isinstance(text, Formula) else str
    return [kind("".join(line).rstrip()) for line in lines]


class TextPosition(NamedTuple):
    """Where a text stands relative to the point that it labels, in page units.

    `right` and `up` lead from that point to a point on the baseline. `align` says whether this is the
    text's "left" end, its "center" or its "right" end.
    """

    text: str
    right: float
    up: float
    align: Literal["left", "center", "right"]


def text_positions(labels: Labels, font: float) -> Iterator[TextPosition]:
    """Yield the position of each text of these labels. All renderers place their text with this."""
    size = labels.size * font
    for at, text in enumerate(labels.texts):
        (across, above), (right, up) = COMPASS[labels.side(at)], offset(labels.side(at), labels.gap)
        if labels.upright:  # turned a quarter anticlockwise, so the baseline is on the right
            yield TextPosition(text, right + BASELINE * size, up, "center")
        else:
            baseline = up + (0.5 * above - BASELINE) * size
            yield TextPosition(text, right, baseline, ("center", "left", "right")[across])


def sides_across(directions: Floats) -> list[tuple[str, ...]]:
    """For lines in these directions, the sides to try for a label: across the line first."""
    eighths = np.rint(np.arctan2(directions[:, 1], directions[:, 0]) / (math.pi / 4)).astype(int) % 4
    return [tuple(SIDES[(eighth + turn) % 8] for turn in (2, 6, 1, 3, 5, 7, 0, 4)) for eighth in eighths]


def offset(side: str, gap: float) -> tuple[float, float]:
    across, up = COMPASS[side]
    step = gap * (0.7 if across and up else 1)
    return across * step, up * step


def short(name: str, most: int = 16) -> str:
    """An id on one line, cut to fit a label."""
    name = " ".join(name.split()) or name
    return name if len(name) <= most else name[: most - 1] + "…"
