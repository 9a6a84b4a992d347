"""A Scene laid out on a Page: every box, tick and label has its place, so all renderers agree."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.scene import (
    Areas,
    Arrows,
    Axis,
    Badges,
    Callouts,
    Dots,
    Formula,
    Glyphs,
    Labels,
    Lines,
    LinkTarget,
    Mark,
    Panel,
    Scene,
    Window,
)
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.text import blocks
from sinrlab_explorer.figures.text.blocks import TextStyle
from sinrlab_explorer.figures.text.lettering import width_in_ems, wrapped
from sinrlab_explorer.figures.text.placing import LabelPlacer

TICK_EMS = 0.88
Ticks = list[tuple[float, str]]


@dataclass(frozen=True)
class Placed:
    """A panel in its box (left, bottom, width, height), with sizes in page units and labels placed."""

    panel: Panel
    box: tuple[float, float, float, float]
    window: Window
    marks: list[Mark]
    x_ticks: Ticks
    y_ticks: Ticks
    link_targets: list[LinkTarget]  # the discs and labels that were placed for links
    text_boxes: dict[int, Window]  # of the annotations' texts, by their index in the view

    @property
    def per_unit(self) -> Floats:
        return np.array(self.box[2:]) / [self.window[1] - self.window[0], self.window[3] - self.window[2]]

    def on_page(self, points: Floats) -> Floats:
        return (points - [self.window[0], self.window[2]]) * self.per_unit + self.box[:2]


@dataclass(frozen=True)
class Sheet:
    """`page_marks` are the titles, legend and caption, in page coordinates from the bottom left."""

    page: Page
    palette: Palette
    height: float
    panels: list[Placed]
    page_marks: list[Mark]

    def texts(self) -> list[str]:
        marks = [*self.page_marks, *(mark for placed in self.panels for mark in placed.marks)]
        ticks = [text for placed in self.panels for _, text in placed.x_ticks + placed.y_ticks]
        return [*(text for mark in marks if isinstance(mark, Labels) for text in mark.texts), *ticks]


def axis_marks(placed: Placed, sheet: Sheet) -> tuple[list[Lines], list[Lines | Labels]]:
    """Return a panel's grid, and its frame with the ticks, for renderers that have no axes of their own.

    The marks are in page coordinates.
    """
    (left, bottom, width, height), page, palette = placed.box, sheet.page, sheet.palette
    grid: list[Lines] = []
    frame: list[Lines | Labels] = []
    if placed.panel.framed:
        frame.append(
            Lines(boxes(left, left + width, bottom, bottom + height), palette.muted, 0.7 * page.scale)
        )
    axes = ((placed.panel.x, placed.x_ticks, "s"), (placed.panel.y, placed.y_ticks, "w"))
    for along, (axis, ticks, side) in enumerate(axes):
        if axis is None or not ticks:
            continue
        feet = np.tile(placed.window[::2], (len(ticks), 1)).astype(float)
        feet[:, along] = [value for value, _ in ticks]
        feet, inward = placed.on_page(feet), np.eye(2)[1 - along]
        if axis.grid:
            across = np.stack([feet, feet + inward * [width, height]], axis=1)
            grid.append(Lines(across, palette.faint, 0.8 * page.scale))
        strokes = np.stack([feet, feet - inward * 0.25 * page.font], axis=1)
        frame.append(Lines(strokes, palette.muted, 0.7 * page.scale))
        frame.append(
            Labels(feet, [text for _, text in ticks], palette.muted, (side,), TICK_EMS, 0.45 * page.font)
        )
    return grid, frame


def fills_canvas(panel: Panel, page: Page) -> bool:
    """On screen the plane fills its canvas, and its ticks stand inside."""
    return page.screen and panel.aspect is None and not (panel.tight or panel.title)


def compose(scene: Scene, page: Page, palette: Palette) -> Sheet:
    """Lay the scene out: the title, then the rows of panels, then the legend, colour bars and caption."""
    checkpoint()
    pad = 0 if page.screen else 0.35 * page.font * (4 if page.height else 1)
    full = page.width - 2 * pad
    above: list[blocks.Block] = []
    below: list[blocks.Block] = []
    code = blocks.code(list(scene.pseudocode), scene.pseudocode_line, page, palette)
    beside = (
        blocks.code_width(list(scene.pseudocode), page) + page.font
        if scene.pseudocode and page.width > 400
        else 0
    )
    legend = blocks.legend(
        [] if page.screen else scene.legend, beside - page.font if beside else full, page, palette
    )
    if not page.screen:
        ours = Formula(
            " ".join([scene.caption, *(note for note in scene.notes if isinstance(note, Formula))])
        )
        plain = " ".join(note for note in scene.notes if not isinstance(note, Formula))
        above = [blocks.paragraph(scene.title, full, page, TextStyle(palette.text, 1.1, bold=True))]
        below = [
            blocks.paragraph(scene.step_text, full, page, TextStyle(palette.text), scene.step_text_ems),
            *([] if beside else [code, legend]),
            *(blocks.colour_bar(bar, full, page, palette) for bar in scene.bars),
            blocks.paragraph(ours, full, page, TextStyle(palette.muted, 0.88)),
            blocks.paragraph(plain, full, page, TextStyle(palette.muted, 0.88)),
        ]
    columns, gap = max(map(len, scene.rows)), 0.6 * page.font
    cell = (full - beside - gap * (columns - 1)) / columns
    margins = [np.max([_margins(panel, page, cell) for panel in row], axis=0) for row in scene.rows]
    heights = np.array(
        [_height(row[0], cell - m[0] - m[1], page) for row, m in zip(scene.rows, margins, strict=True)]
    )
    fixed = 2 * pad + sum(block.height for block in above + below) + sum(m[2] + m[3] for m in margins)
    fixed += gap * (len(scene.rows) - 1) + (0.4 * page.font if below else 0)
    if page.height is not None:
        room = max(page.height - fixed, 2.0 * len(heights))
        held = np.array([row[0].min_ems > 0 for row in scene.rows]) & (len(heights) > 1)
        heights[held] = np.minimum(heights[held], 0.35 * room)
        heights[~held] *= (room - heights[held].sum()) / heights[~held].sum()
    height = page.height or math.ceil(fixed + heights.sum())

    marks: list[Mark] = []
    top = height - pad
    for block in above:
        marks += block.at(pad, top)
        top -= block.height
    if beside:
        side_left = page.width - pad - beside + page.font
        marks += code.at(side_left, top) + legend.at(side_left, top - code.height - page.font)
    placed = []
    for row, (left, right, over, under), tall in zip(scene.rows, margins, heights, strict=True):
        for at, panel in enumerate(row):
            box = (pad + at * (cell + gap) + left, top - over - tall, max(cell - left - right, 1), tall)
            placed.append(_place(panel, box, page))
            marks += _titles(placed[-1], (left, under), cell, page, palette)
            if panel.inset is not None:
                (x0, y0), (x1, y1) = placed[-1].on_page(np.reshape(panel.inset[1], (2, 2)).T).tolist()
                placed.append(_place(panel.inset[0], (x0, y0, x1 - x0, y1 - y0), page))
        top -= over + tall + under + gap
    top += gap - 0.4 * page.font
    for block in below:
        marks += block.at(pad, top)
        top -= block.height
    return Sheet(page, palette, height, placed, marks)


def _margins(panel: Panel, page: Page, cell: float) -> tuple[float, float, float, float]:
    """Return the room that a panel's ticks and titles need on its left, right, top and bottom."""
    if fills_canvas(panel, page):
        return 0, 0, 0, 0
    em, rim = page.font, 0.6 * page.font if page.screen and panel.framed else 0.5
    left = right = top = bottom = rim
    if panel.y is not None:
        ticks = _ticks(panel.y, *panel.window[2:], 6) if panel.y.ticks is None else panel.y.ticks
        widest = max((width_in_ems(text) for _, text in ticks), default=0)
        if panel.y.ticks is None:  # the final numbers may have one more digit
            widest = (widest + 0.7) * page.letter_width
        left += (widest * TICK_EMS + 0.5) * em
        top += 0.4 * em
        if panel.y.title:
            left += 1.4 * em
    if panel.x is not None:
        if panel.x.ticks is None or len(panel.x.ticks):
            bottom += 1.5 * em
        if panel.x.title:
            bottom += 1.4 * em
    if panel.title:
        top += (len(wrapped(panel.title, cell / em / 0.92 / page.letter_width)) * 1.2 + 0.1) * em - 0.8 * rim
    return left, right, top, bottom


def _height(panel: Panel, width: float, page: Page) -> float:
    x0, x1, y0, y1 = panel.window
    own = (y1 - y0) / (x1 - x0)
    tallest = 2.5 if panel.inset else 2.0 if page.width < 330 else 1.25 if panel.title else 0.75
    aspect = panel.aspect or float(np.clip(own, 0.05 if panel.tight else 0.3, tallest))
    return float(max(aspect * width, panel.min_ems * page.font))


def _place(panel: Panel, box: tuple[float, float, float, float], page: Page) -> Placed:
    """Fit the panel's window to its box, and place its labels and ticks."""
    left, bottom, width, height = box
    x0, x1, y0, y1 = window = panel.window
    if panel.aspect is None:
        unit = max((x1 - x0) / width, (y1 - y0) / height)
        if panel.tight:
            spare_x, spare_y = width - (x1 - x0) / unit, height - (y1 - y0) / unit
            box = left, bottom, width, height = (
                left + spare_x / 2,
                bottom + spare_y,
                width - spare_x,
                height - spare_y,
            )
        else:
            x, y = (x0 + x1) / 2, (y0 + y1) / 2
            window = (
                x - unit * width / 2,
                x + unit * width / 2,
                y - unit * height / 2,
                y + unit * height / 2,
            )
    marks = [_scaled(mark, page.scale) for mark in panel.marks if not _is_empty(mark)]
    placer = LabelPlacer(window, np.array([width, height]), page.font, page.letter_width)
    if panel.inset is not None:
        placer.keep_clear(panel.inset[1])
    marks = placer.placed(marks)
    em = TICK_EMS * page.font
    x_ticks = _spaced(_ticks(panel.x, *window[:2], width / (6 * em)), window[:2], width / em, across=True)
    y_ticks = _spaced(_ticks(panel.y, *window[2:], height / (5 * em)), window[2:], height / em, across=False)
    marks = [mark for mark in marks if not _is_empty(mark)]
    return Placed(panel, box, window, marks, x_ticks, y_ticks, placer.link_targets, placer.text_boxes)


def _is_empty(mark: Mark) -> bool:
    if isinstance(mark, Callouts):
        return not mark.callouts
    if isinstance(mark, Lines | Areas):
        return not len(mark.paths) or mark.opacity == 0
    return not len(mark.tails if isinstance(mark, Arrows | Badges) else mark.points)


def _scaled(mark: Mark, scale: float) -> Mark:
    if isinstance(mark, Lines | Arrows):
        return dataclasses.replace(mark, width=mark.width * scale)
    if isinstance(mark, Glyphs):
        return dataclasses.replace(mark, outlines=mark.outlines * scale)
    if isinstance(mark, Dots):
        return dataclasses.replace(mark, size=mark.size * scale)
    return dataclasses.replace(mark, gap=mark.gap * scale) if isinstance(mark, Labels) else mark


def _ticks(axis: Axis | None, low: float, high: float, room: float) -> Ticks:
    """Return the axis's own ticks in this range, or else about `room` round numbers."""
    if axis is None or axis.ticks is not None:
        return [(value, text) for value, text in (axis.ticks or () if axis else ()) if low <= value <= high]
    rough = (high - low) / max(room, 2)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = decade * next(digit for digit in (1, 2, 5, 10) if digit * decade >= rough * 0.8)
    digits = max(6, math.ceil(math.log10(max(abs(low), abs(high)) / step)) + 1)
    values = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(value, f"{value:.{digits}g}".replace("-", "−")) for value in values]


def _spaced(ticks: Ticks, span: tuple[float, ...], ems: float, across: bool) -> Ticks:
    """Every k-th tick, for the least k at which no labels touch. Ticks that overhang the axis are dropped."""
    ticks = sorted(ticks)
    places = np.array([(value - span[0]) / (span[1] - span[0]) * ems for value, _ in ticks])
    halves = np.array([width_in_ems(text) / 2 + 0.15 if across else 0.52 for _, text in ticks])
    inside = (
        np.flatnonzero((places + halves <= ems + 0.5) & (places - halves >= -0.5))
        if across
        else np.arange(len(ticks))
    )
    for stride in range(1, len(inside) + 1):
        kept = inside[::stride]
        if (np.diff(places[kept]) >= halves[kept][1:] + halves[kept][:-1]).all():
            return [ticks[at] for at in kept]
    return []


def _titles(
    placed: Placed, margins: tuple[float, float], cell: float, page: Page, palette: Palette
) -> list[Mark]:
    panel, (left, bottom, width, height), em = placed.panel, placed.box, page.font
    lines = wrapped(panel.title, cell / em / 0.92 / page.letter_width)
    spots = [(left, bottom + height + (len(lines) - at - 0.35) * 1.2 * em) for at in range(len(lines))]
    marks: list[Mark] = [Labels(np.array(spots), lines, palette.text, ("e",), 0.92, 0)] if lines else []
    rim = 0.6 * em if page.screen else 0
    if panel.x is not None and panel.x.title:
        spot = [left + width / 2, bottom - margins[1] + rim + 0.65 * em]
        marks.append(Labels(np.array([spot]), [panel.x.title], palette.text, size=0.92))
    if panel.y is not None and panel.y.title:
        spot = [left - margins[0] + rim + 0.65 * em, bottom + height / 2]
        marks.append(Labels(np.array([spot]), [panel.y.title], palette.text, size=0.92, upright=True))
    return marks
