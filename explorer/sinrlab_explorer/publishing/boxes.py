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
    """A page never breaks inside a box."""

    height: float
    marks: list[Mark] = field(default_factory=list)
    panels: list[Placed] = field(default_factory=list)

    def moved(self, right: float, down: float = 0) -> "Box":
        panels = [
            dataclasses.replace(one, box=(one.box[0] + right, one.box[1] - down, one.box[2], one.box[3]))
            for one in self.panels
        ]
        return Box(self.height + down, [_moved(mark, right, -down) for mark in self.marks], panels)


def of_sheet(sheet: Sheet) -> Box:
    return Box(0, sheet.page_marks, sheet.panels).moved(0, sheet.height)


def overlaid(boxes: Iterable[Box]) -> Box:
    parts = list(boxes)
    marks, panels = [m for box in parts for m in box.marks], [p for box in parts for p in box.panels]
    return Box(max((box.height for box in parts), default=0), marks, panels)


def stacked(boxes: Iterable[Box]) -> Box:
    placed: list[Box] = []
    for box in boxes:
        placed.append(box.moved(0, placed[-1].height if placed else 0))
    return overlaid(placed)


def paged(boxes: Iterable[Box], height: float) -> list[Box]:
    """The boxes under each other, on as many pages of this height as they need."""
    pages: list[list[Box]] = [[]]
    for box in boxes:
        if pages[-1] and sum(one.height for one in pages[-1]) + box.height > height:
            if not box.marks and not box.panels:
                continue
            pages.append([])
        pages[-1].append(box)
    return [stacked(page) for page in pages]


def _moved(mark: Mark, right: float, up: float) -> Mark:
    changes: dict[str, Any] = {}
    by = np.array([right, up])
    for name in ("points", "paths", "tails", "heads"):
        if (places := getattr(mark, name, None)) is not None:
            changes[name] = [path + by for path in places] if isinstance(places, list) else places + by
    return dataclasses.replace(mark, **changes)
