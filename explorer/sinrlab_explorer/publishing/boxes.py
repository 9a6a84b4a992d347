"""Parts of a printed page. Each has its origin at its top left, so its marks lie at negative y."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sinrlab_explorer.figures.scene import Mark
from sinrlab_explorer.figures.sheet import Placed, Sheet


@dataclass(frozen=True)
class Box:
    """A part of a page that is never broken. `header` is repeated above it if it starts a page."""

    height: float
    marks: list[Mark] = field(default_factory=list)
    panels: list[Placed] = field(default_factory=list)
    header: "Box | None" = None

    def moved(self, right: float, down: float = 0) -> "Box":
        """Return the box shifted to the right, with `down` more points of space above it."""
        panels = [
            dataclasses.replace(one, box=(one.box[0] + right, one.box[1] - down, one.box[2], one.box[3]))
            for one in self.panels
        ]
        marks = [_moved(mark, right, -down) for mark in self.marks]
        return Box(self.height + down, marks, panels, self.header and self.header.moved(right))


def of_sheet(sheet: Sheet) -> Box:
    """Return a composed figure as a box."""
    return Box(0, sheet.page_marks, sheet.panels).moved(0, sheet.height)


def overlaid(boxes: Iterable[Box]) -> Box:
    """Return one box of these, all with the same origin."""
    parts = list(boxes)
    marks, panels = [m for box in parts for m in box.marks], [p for box in parts for p in box.panels]
    return Box(max((box.height for box in parts), default=0), marks, panels)


def stacked(boxes: Iterable[Box]) -> Box:
    """Return one box of these, each under the one before."""
    placed: list[Box] = []
    for box in boxes:
        placed.append(box.moved(0, placed[-1].height if placed else 0))
    return overlaid(placed)


def kept_together(boxes: list[Box], height: float) -> list[Box]:
    """Return the boxes as one if they fit a page of this height, and otherwise as they are."""
    return [stacked(boxes)] if sum(box.height for box in boxes) <= height else boxes


def paged(boxes: Iterable[Box], height: float) -> list[Box]:
    """Put the boxes under each other, on as many pages of this height as they need."""
    pages: list[list[Box]] = [[]]
    for box in boxes:
        if pages[-1] and sum(one.height for one in pages[-1]) + box.height > height:
            if not box.marks and not box.panels:
                continue
            pages.append([box.header] if box.header else [])
        pages[-1].append(box)
    return [stacked(page) for page in pages]


def _moved(mark: Mark, right: float, up: float) -> Mark:
    changes: dict[str, Any] = {}
    by = np.array([right, up])
    for name in ("points", "paths", "tails", "heads"):
        if (places := getattr(mark, name, None)) is not None:
            changes[name] = [path + by for path in places] if isinstance(places, list) else places + by
    return dataclasses.replace(mark, **changes)
