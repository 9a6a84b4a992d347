"""Paragraphs, legends and pseudocode, as marks in page coordinates with y = 0 at the block's top."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from sinrlab_explorer.figures.lettering import width_in_ems, wrapped
from sinrlab_explorer.figures.scene import Areas, Arrows, Dots, Key, Labels, Lines, Mark
from sinrlab_explorer.figures.shapes import boxes, flattened
from sinrlab_explorer.figures.style import Page, Palette

LEADING = 1.3


@dataclass(frozen=True)
class Block:
    marks: list[Mark]
    height: float

    def at(self, left: float, top: float) -> list[Mark]:
        shift = np.array([left, top])
        return [
            dataclasses.replace(mark, points=mark.points + shift)
            if isinstance(mark, Labels)
            else dataclasses.replace(mark, paths=np.asarray(mark.paths) + shift)
            for compound in self.marks
            for mark in flattened(compound, np.ones(2))
        ]


@dataclass(frozen=True)
class TextStyle:
    colour: str
    size: float = 1  # in ems
    bold: bool = False


def paragraph(text: str, width: float, page: Page, style: TextStyle, least_ems: float = 0) -> Block:
    """Wrapped text, with the height that a text `least_ems` long would need if that is more."""
    em = page.font * style.size
    room = width / em / (1.12 if style.bold else 1)
    lines = wrapped(text, room)
    points = np.array([(0, -(at + 0.5) * LEADING * em) for at in range(len(lines))]).reshape(-1, 2)
    count = max(len(lines), int(np.ceil(least_ems / (0.9 * room))))
    labels = Labels(points, lines, style.colour, ("e",), style.size, 0, style.bold)
    return Block([labels], (count * LEADING + 0.25) * em if count else 0)


def legend(keys: list[Key], width: float, page: Page, palette: Palette) -> Block:
    em = 0.92 * page.font
    marks: list[Mark] = []
    x, y = 0.0, -0.75 * em
    for key in keys:
        glyph = (0.9 if key.glyph == "dot" else 1.1 if key.glyph == "area" else 2.3) * em
        length = glyph + (0.35 + width_in_ems(key.text)) * em
        if x and x + length > width:
            x, y = 0.0, y - 1.4 * em
        ends = np.array([[x + 0.25 * em * (key.glyph == "arrow"), y], [x + glyph, y]])
        if key.glyph == "arrow":
            marks.append(Arrows(ends[:1], ends[1:], key.colour, 2.2 * page.scale, key.dash, shape=key.shape))
        elif key.glyph == "line":
            marks.append(Lines(ends[None], key.colour, 1.4 * page.scale, key.dash))
        elif key.glyph == "dot":
            marks.append(
                Dots(
                    ends.mean(axis=0)[None],
                    key.colour,
                    (0.9 if key.shape == "cross" else 0.7) * em,
                    key.shape,
                )
            )
        else:
            swatch = boxes(x, x + glyph, y - 0.38 * em, y + 0.38 * em)
            marks += [Areas(swatch, key.colour, key.opacity), Lines(swatch, palette.muted, 0.4 * page.scale)]
        marks.append(Labels(ends[1:], [key.text], palette.text, ("e",), 0.92, 0.35 * em))
        x += length + 0.9 * em
    return Block(marks, 0.9 * em - y if keys else 0)


def code_width(lines: list[str], page: Page) -> float:
    return (
        max((_indent(line) + width_in_ems(line.strip()) + 0.8 for line in lines), default=0)
        * 0.92
        * page.font
    )


def _indent(line: str) -> float:
    return 0.3 + 0.5 * (len(line) - len(line.lstrip()))


def code(lines: list[str], marked: int, page: Page, palette: Palette) -> Block:
    em = 0.92 * page.font
    step = 1.5 * em
    points = np.array([(_indent(line) * em, -(at + 0.5) * step) for at, line in enumerate(lines)]).reshape(
        -1, 2
    )
    bar = Areas(boxes(0, code_width(lines, page), -(marked + 1) * step, -marked * step), palette.accent, 0.4)
    text = Labels(points, [line.strip() for line in lines], palette.text, ("e",), 0.92, 0)
    return Block([bar, text], len(lines) * step + 0.4 * em) if lines else Block([], 0)
