"""The size of text, and places for labels where they cover nothing."""

import dataclasses
import math
import unicodedata
from functools import cache
from itertools import product

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.scene import Arrows, Badges, Dots, Formula, Labels, Lines, Mark, Window
from sinrlab_explorer.figures.shapes import head_length
from sinrlab_explorer.figures.style import text_on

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
        return 1.1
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


class LabelPlacer:
    """Turns a panel's badges and free labels into fixed marks. Sizes are in page units."""

    # What a cell of the grid holds. A label prefers empty cells, then may cover an edge, then a link.
    _EDGE, _LINK, _TEXT = 1, 2, 4

    def __init__(self, window: Window, size: Floats, font: float) -> None:
        self._origin = np.array([window[0], window[2]])
        self._per_unit = size / [window[1] - window[0], window[3] - window[2]]
        self._font, self._cell = font, font / 7
        self._taken = np.zeros(np.ceil(size / self._cell).astype(int), np.int8)

    def placed(self, marks: list[Mark]) -> list[Mark]:
        if not any(isinstance(mark, Badges) or (isinstance(mark, Labels) and mark.choices) for mark in marks):
            return marks
        placed: list[Mark] = []
        for mark in marks:
            if isinstance(mark, Badges):
                placed += self._badges(mark)
            elif isinstance(mark, Labels) and mark.choices is not None:
                placed.append(self._labels(mark))
            else:
                placed.append(mark)
                self._occupy(mark)
        return placed

    def _page(self, points: Floats) -> Floats:
        return np.clip((points - self._origin) * self._per_unit, -1e6, 1e6)

    def _occupy(self, mark: Mark) -> None:
        if isinstance(mark, Arrows) and mark.opacity == 1 and len(mark.tails) <= 2_000:
            self._stroke(np.stack([mark.tails, mark.heads], axis=1), self._LINK)
            self._stamp(self._page(mark.heads), 0.4 * head_length(mark.width), self._LINK)
        elif isinstance(mark, Lines) and isinstance(mark.paths, np.ndarray) and mark.paths.shape[1] == 2:
            self._stroke(mark.paths[:150], self._EDGE)
        elif isinstance(mark, Dots) and mark.opacity == 1:
            self._stamp(self._page(mark.points), 0.35 * mark.size, self._LINK)

    def _stroke(self, segments: Floats, what: int) -> None:
        starts, ends = self._page(segments[:, 0]), self._page(segments[:, 1])
        steps = int(min(np.abs(ends - starts).max() / self._cell / 2, 300)) + 2
        self._stamp(np.linspace(starts, ends, steps).reshape(-1, 2), 0, what)

    def _stamp(self, points: Floats, radius: float, what: int) -> None:
        reach = np.arange(-int(radius / self._cell), int(radius / self._cell) + 1)
        around = np.stack(np.meshgrid(reach, reach), axis=-1).reshape(-1, 2)
        cells = (np.floor(points / self._cell).astype(int)[:, None] + around).reshape(-1, 2)
        cells = cells[((cells >= 0) & (cells < self._taken.shape)).all(axis=1)]
        self._taken[cells[:, 0], cells[:, 1]] |= what

    def _claim(self, x: float, y: float, width: float, height: float, avoid: int) -> bool:
        cell = self._cell
        x0, x1 = round((x - width / 2) / cell), round((x + width / 2) / cell)
        y0, y1 = round((y - height / 2) / cell), round((y + height / 2) / cell)
        if min(x0, y0) < 0 or x1 > self._taken.shape[0] or y1 > self._taken.shape[1]:
            return False
        if self._taken[x0:x1, y0:y1].max(initial=0) >= avoid:
            return False
        self._taken[x0:x1, y0:y1] |= self._TEXT
        return True

    def _labels(self, labels: Labels) -> Labels:
        size, kept, sides = labels.size * self._font, [], []
        for at, ((x, y), text) in enumerate(
            zip(self._page(labels.points).tolist(), labels.texts, strict=True)
        ):
            width, height = (width_in_ems(text) * (1.1 if labels.bold else 1) + 0.25) * size, 1.05 * size
            choices = labels.choices[at] if labels.choices and text else ()
            for avoid, side in product((self._EDGE, self._LINK, self._TEXT), choices):
                (right, lift), (across, up) = offset(side, labels.gap), COMPASS[side]
                if self._claim(
                    x + right + across * width / 2, y + lift + up * height / 2, width, height, avoid
                ):
                    kept.append(at)
                    sides.append(side)
                    break
        texts = [labels.texts[at] for at in kept]
        return dataclasses.replace(labels, points=labels.points[kept], texts=texts, sides=sides, choices=None)

    def _badges(self, badges: Badges) -> list[Mark]:
        """A badge sits behind an arrow that it would hide, and moves up its shaft to leave a relay clear."""
        tails, heads = self._page(badges.tails), self._page(badges.heads)
        groups: dict[tuple[str, float], list[tuple[Floats, str]]] = {}
        middles, lengths = (tails + heads) / 2, np.hypot(*(heads - tails).T)
        for at, (text, colour) in enumerate(zip(badges.texts, badges.colours, strict=True)):
            tail, head, length = tails[at], heads[at], float(lengths[at])
            size = self._font * (0.9 + 0.28 * max(len(text), 1) ** 1.15)
            ahead = (head - tail) / length * size if length else np.zeros(2)
            relay = length and (np.abs(heads - tail).max(axis=1) < 0.6 * size).any()
            places = [tail] * (not relay and not 0 < length < 1.4 * size)
            places += [tail + 1.2 * ahead] * (length > 2.6 * size)
            beside = 0.62 * ahead[::-1] * [1, -1]
            others = np.delete(middles, at, axis=0)[np.delete(lengths, at) < 2 * size]
            for centre in [*places, tail - 0.62 * ahead, tail + beside, tail - beside]:
                hides = length and (np.hypot(*(others - centre).T) < 0.7 * size).any()  # another short link
                if not hides and self._claim(centre[0], centre[1], 0.9 * size, 0.9 * size, self._TEXT):
                    groups.setdefault((colour, size), []).append(
                        (self._origin + centre / self._per_unit, text)
                    )
                    break
        marks: list[Mark] = []
        lettering: dict[str, list[tuple[Floats, str]]] = {}
        for (colour, size), members in groups.items():
            marks.append(Dots(np.array([point for point, _ in members]), colour, size))
            lettering.setdefault(text_on(colour), []).extend(members)
        for colour, members in lettering.items():
            points, texts = np.array([point for point, _ in members]), [text for _, text in members]
            marks.append(Labels(points, texts, colour, size=0.8, gap=0, bold=True))
        return marks
