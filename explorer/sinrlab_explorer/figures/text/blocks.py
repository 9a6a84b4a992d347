"""Paragraphs, legends and pseudocode, as marks in page coordinates with y = 0 at the block's top."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.scene import Areas, Arrows, ColourBar, Dots, Key, Labels, Lines, Mark
from sinrlab_explorer.figures.shapes import boxes, flattened
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.text.lettering import width_in_ems, wrapped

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


def paragraph(text: str, width: float, page: Page, style: TextStyle, min_ems: float = 0) -> Block:
    """Wrapped text, with the height that a text `min_ems` long would need if that is more."""
    em = page.font * style.size
    room = width / em / page.letter_width / (1.12 if style.bold else 1)
    lines = wrapped(text, room)
    points = np.array([(0, -(at + 0.5) * LEADING * em) for at in range(len(lines))]).reshape(-1, 2)
    count = max(len(lines), int(np.ceil(min_ems / (0.9 * room))))
    labels = Labels(points, lines, style.colour, ("e",), style.size, 0, style.bold)
    return Block([labels], (count * LEADING + 0.25) * em if count else 0)


def legend(keys: list[Key], width: float, page: Page, palette: Palette) -> Block:
    em = 0.92 * page.font
    marks: list[Mark] = []
    x, y = 0.0, -0.75 * em
    for key in keys:
        glyph = (0.9 if key.glyph == "dot" else 1.1 if key.glyph == "area" else 2.3) * em
        length = glyph + (0.35 + page.letter_width * width_in_ems(key.text)) * em
        if x and x + length > width:
            x, y = 0.0, y - 1.4 * em
        first, *more = wrapped(key.text, ((width - glyph) / em - 0.35) / page.letter_width) or [""]
        ends = np.array([[x + 0.25 * em * (key.glyph == "arrow"), y], [x + glyph, y]])
        if key.glyph == "arrow":
            marks.append(Arrows(ends[:1], ends[1:], key.colour, 2.2 * page.scale, key.dash, shape=key.shape))
        elif key.glyph in ("line", "curve"):
            ends[:, 0] += np.array([0.5, -0.5]) * key.width * page.scale  # room for the round ends
            marks.append(Lines(ends[None], key.colour, key.width * page.scale, key.dash, key.opacity))
            if key.glyph == "curve":
                marks.append(Dots(ends.mean(axis=0)[None], key.colour, 0.6 * em, key.shape))
        elif key.glyph == "dot":
            marks.append(
                Dots(
                    ends.mean(axis=0)[None],
                    key.colour,
                    (0.9 if key.shape == "cross" else 0.7) * em,
                    key.shape,
                    key.opacity,
                )
            )
        else:
            swatch = boxes(x, x + glyph, y - 0.38 * em, y + 0.38 * em)
            marks += [Areas(swatch, key.colour, key.opacity), Lines(swatch, palette.muted, 0.4 * page.scale)]
        starts = np.array([x + glyph, y]) - np.outer(np.arange(1 + len(more)), [0, 1.25 * em])
        marks.append(Labels(starts, [first, *more], palette.text, ("e",), 0.92, 0.35 * em))
        y -= 1.25 * em * len(more)
        x += length + 0.9 * em
    return Block(marks, 0.9 * em - y if keys else 0)


def colour_bar(bar: ColourBar, width: float, page: Page, palette: Palette) -> Block:
    """The title beside the bar if there is room, and otherwise above it."""
    em, count = 0.92 * page.font, len(bar.colours)
    step = min(max(map(width_in_ems, bar.edges), default=0) * em + 0.9 * em, width / count)
    left = (page.letter_width * width_in_ems(bar.title) + 0.5) * em
    above = left + count * step > width
    left, top = (0, -1.5 * em) if above else (left, -0.3 * em)
    xs = left + step * np.arange(count + 1)
    cells, bottom = boxes(xs[:-1], xs[1:], top - 0.75 * em, top), top - 0.75 * em
    feet = np.column_stack([xs[1:-1], np.full(count - 1, bottom)])
    marks: list[Mark] = [Areas(cell[None], colour) for cell, colour in zip(cells, bar.colours, strict=True)]
    marks += [
        Lines(cells, palette.muted, 0.4 * page.scale),
        Labels(np.array([[0, -0.68 * em]]), [bar.title], palette.text, ("e",), 0.92, 0),
        Labels(feet, bar.edges, palette.muted, ("s",), 0.88, 0.15 * em),
    ]
    return Block(marks, 1.5 * em - bottom)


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
