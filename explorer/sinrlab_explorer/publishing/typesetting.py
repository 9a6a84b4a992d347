"""Markdown as lines of type, for paper."""

import dataclasses
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from markdown_it.tree import SyntaxTreeNode
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.scene import Areas, Labels, Lines, Mark
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.text.fonts import FAMILIES, MATH_FONTS, families_for
from sinrlab_explorer.figures.text.lettering import BASELINE, break_lines, printable
from sinrlab_explorer.lessons.html import LINK_ADDRESS, display_parts, markdown_parser
from sinrlab_explorer.publishing.boxes import Box, overlaid, stacked
from sinrlab_explorer.publishing.formulas import EM, Outline, outline


@dataclass(frozen=True)
class Style:
    """The look of some letters. `size` is in points."""

    size: float
    bold: bool = False
    italic: bool = False
    colour: str = LIGHT.text

    def but(self, **changes: float | str) -> "Style":
        return dataclasses.replace(self, **changes)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Run:
    """Letters of one style, or a formula. A line may break after a space, and must after a newline."""

    content: str | Outline
    style: Style


@dataclass(frozen=True)
class Typesetter:
    """Sets text for sheets of this page's face and font. Each method gives a box for each line."""

    page: Page

    def markdown(self, text: str, width: float, style: Style) -> list[Box]:
        return self._blocks(SyntaxTreeNode(markdown_parser().parse(text)), width, style)

    def plain(self, text: str, width: float, style: Style) -> list[Box]:
        return self.lines([Run(text, style)], width)

    def lines(self, runs: list[Run], width: float, centred: bool = False) -> list[Box]:
        """Break the runs into lines of at most this width."""
        space = 0.25 * max((run.style.size for run in runs), default=0)  # a line's last space may overhang
        broken = break_lines(
            self._words(runs, width),
            lambda word: sum(map(self._width, word)),
            width + space,
            ends_line=lambda word: word[-1].content == "\n",
        )
        lines = [[run for word in words for run in word] for words in broken]
        return [
            self._line(line).moved((width - sum(map(self._width, line))) / 2 if centred else 0)
            for line in lines
        ]

    def _blocks(self, parent: SyntaxTreeNode, width: float, style: Style) -> list[Box]:
        boxes: list[Box] = []
        for node in parent.children:
            boxes += self._block(node, width, style)
            boxes.append(Box((0.15 if parent.type == "list_item" else 0.5) * style.size))
        return boxes

    def _block(self, node: SyntaxTreeNode, width: float, style: Style) -> Iterator[Box]:
        indent = min(1.5 * style.size, width / 8)
        if node.type in ("bullet_list", "ordered_list"):
            for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
                sign = self._line([Run("•" if node.type == "bullet_list" else f"{number}.", style)])
                first, *rest = [box.moved(indent) for box in self._blocks(item, width - indent, style)] or [
                    Box(0)
                ]
                yield from (overlaid([sign, first]), *rest)
        elif node.type == "blockquote":
            yield from (
                box.moved(indent) for box in self._blocks(node, width - indent, style.but(italic=True))
            )
        elif node.type == "table":
            yield from self._table(node, width, style)
        elif node.type == "math_block":
            yield from self._display(node.content, width, style)
        elif node.type in ("fence", "code_block"):
            yield from self.plain(node.content, width, style.but(colour=LIGHT.muted))
        elif node.type == "hr":
            yield _rule(width)
        else:
            style = style.but(bold=True) if node.type == "heading" else style
            runs: list[Run] = []
            for part in node.children[0].children:
                if part.type == "math_inline_double":
                    yield from self.lines(runs, width) + self._display(part.content, width, style)
                    runs = []
                else:
                    runs += self._runs(part, style)
            yield from self.lines(runs, width)

    def _display(self, source: str, width: float, style: Style) -> list[Box]:
        runs = [
            run
            for part in display_parts(source)
            for run in (Run("      ", style), self._formula(part, True, style))
        ]
        return [Box(0.2 * style.size), *self.lines(runs[1:], width, centred=True), Box(0.2 * style.size)]

    def _table(self, table: SyntaxTreeNode, width: float, style: Style) -> Iterator[Box]:
        """Yield a box for each row. The header stays with the first, and is repeated on further pages."""
        rows = [
            [list(self._runs(cell, style.but(bold=cell.type == "th"))) for cell in row.children]
            for part in table.children
            for row in part.children
        ]
        gap = style.size
        wanted = np.max([[sum(map(self._width, cell)) + 1.2 * gap for cell in row] for row in rows], axis=0)
        if wanted.sum() > width:  # narrow columns keep their width, and the others share the rest
            wide = wanted > width / len(wanted)
            wanted[wide] *= (width - wanted[~wide].sum()) / wanted[wide].sum()
        lines = []
        for row in rows:
            cells = zip(row, wanted.tolist(), (np.cumsum(wanted) - wanted).tolist(), strict=True)
            line = overlaid(stacked(self.lines(cell, room - gap)).moved(left) for cell, room, left in cells)
            lines.append(stacked([line, _rule(float(wanted.sum()) - gap)]))
        yield stacked(lines[:2])
        yield from (dataclasses.replace(line, header=lines[0]) for line in lines[2:])

    def _runs(self, node: SyntaxTreeNode, style: Style) -> Iterator[Run]:
        if node.type in ("softbreak", "hardbreak"):
            yield Run(" " if node.type == "softbreak" else "\n", style)
        elif node.type.startswith("math"):
            yield self._formula(node.content, False, style)
        elif node.type in ("text", "code_inline"):
            yield Run(node.content, style if node.type == "text" else style.but(colour=LIGHT.muted))
        else:
            address = str(node.attrs["href"]) if node.type == "link" else ""
            is_name = address.startswith(LINK_ADDRESS)
            inner = style.but(
                bold=style.bold or is_name or node.type == "strong",
                italic=style.italic or is_name or node.type == "em",
            )
            for child in node.children:
                yield from self._runs(child, inner)
            if address and not is_name and node.markup != "autolink":
                yield Run(f" ({address})", style)

    def _formula(self, source: str, display: bool, style: Style) -> Run:
        return Run(outline(source, display, MATH_FONTS[self.page.face]) or " ".join(source.split()), style)

    def _words(self, runs: list[Run], width: float) -> Iterator[list[Run]]:
        """Yield the runs between possible breaks. A word wider than a line is cut, and a formula shrunk."""
        word: list[Run] = []
        for run in runs:
            if isinstance(run.content, Outline):
                word.append(
                    Run(run.content, run.style.but(size=min(run.style.size, width / run.content.width)))
                )
                continue
            for text in re.findall(r"\n|[^ \n]+ *| +", run.content.replace("\u200b", "")):
                style = run.style
                if not _has_letters(text, self.page.face, style.bold, style.italic):
                    style = style.but(bold=False, italic=False)
                too_long = self._width(Run(text, style)) > width
                for piece in text if too_long else [text]:
                    word.append(Run(piece, style))
                    if too_long or piece[-1] in " \n":
                        yield word
                        word = []
        if word:
            yield word

    def _width(self, run: Run) -> float:
        if isinstance(run.content, Outline):
            return run.content.width * run.style.size
        return _width_in_ems(run.content, self.page.face, run.style.bold, run.style.italic) * run.style.size

    def _line(self, runs: list[Run]) -> Box:
        """Set one line. Neighbouring letters of one style become one piece of text."""
        joined: list[Run] = []
        for run in runs:
            last = joined[-1] if joined else None
            if (
                last
                and last.style == run.style
                and isinstance(last.content, str)
                and isinstance(run.content, str)
            ):
                joined[-1] = Run(last.content + run.content, run.style)
            else:
                joined.append(run)
        formulas = [(run.content, run.style.size) for run in runs if isinstance(run.content, Outline)]
        size = max(run.style.size for run in runs)
        above = max([size, *((one.ascent + 0.15) * points for one, points in formulas)])
        below = max([0.35 * size, *((one.descent + 0.1) * points for one, points in formulas)])
        marks: list[Mark] = []
        left = 0.0
        for run in joined:
            marks.append(self._mark(run, left, -above))
            left += self._width(run)
        return Box(above + below, marks)

    def _mark(self, run: Run, left: float, baseline: float) -> Mark:
        style = run.style
        if isinstance(run.content, Outline):
            rings = [
                np.array(ring) * style.size / EM + [left, baseline] for ring in run.content.path.to_polygons()
            ]
            return Areas(rings, style.colour)
        middle = np.array([[left, baseline + BASELINE * style.size]])
        size = style.size / self.page.font
        return Labels(middle, [run.content], style.colour, ("e",), size, 0, style.bold, italic=style.italic)


def _rule(width: float) -> Box:
    return Box(4, [Lines(np.array([[[0, -2], [width, -2]]]), LIGHT.idle, 0.5)])


def _font(families: list[str], bold: bool, italic: bool) -> FontProperties:
    return FontProperties(families, "italic" if italic else "normal", weight=700 if bold else 400, size=100)


def _has_letters(text: str, face: str, bold: bool, italic: bool) -> bool:
    """Return whether this style has all of the letters. Bold and italic fonts lack many signs, such as ≤."""
    if text.isascii():
        return True
    font = get_font(findfont(_font([FAMILIES[face]], bold, italic)))
    return all(font.get_char_index(ord(letter)) for letter in printable(text))


@lru_cache(maxsize=16_384)
def _width_in_ems(text: str, face: str, bold: bool, italic: bool) -> float:
    """Return the width of a text in ems. It is measured between two bars, so that its spaces count."""
    families = families_for(face, [text])[0] if not text.isascii() else [FAMILIES[face]]
    font = _font(families, bold, italic)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        whole, bars = (
            text_to_path.get_text_width_height_descent(f"|{one}|", font, ismath=False)[0]
            for one in (printable(text), "")
        )
    return (whole - bars) / 100
