"""Places for labels and slot numbers where they cover nothing."""

import dataclasses
import itertools
import math

import numpy as np
from numpy.typing import NDArray

from sinrlab.model.arrays import Floats, Ints
from sinrlab_explorer.figures.scene import (
    Areas,
    Arrows,
    Badges,
    Callout,
    Callouts,
    Dots,
    Glyphs,
    Labels,
    Lines,
    LinkTarget,
    Mark,
    Window,
)
from sinrlab_explorer.figures.shapes import head_length
from sinrlab_explorer.figures.style import text_on
from sinrlab_explorer.figures.text.lettering import COMPASS, offset, width_in_ems

# What a cell of the grid holds. A label prefers empty cells, and may cover an edge if it must.
_EDGE, _LINK, _TEXT = 1, 2, 4
_UNDER = {level: bytes(range(level)) for level in (_EDGE, _LINK, _TEXT)}  # the cells that may be covered
_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1))
_CALLOUT_GAPS = (0.36, 0.8)  # in heights of the text; the second clears a slot's disc
_TURNS = [
    math.pi + turn * math.pi / 4 for turn in (0, 1, -1, 2, -2, 3, -3)
]  # from behind a tail to beside it


class LabelPlacer:
    """Turns a panel's badges and free labels into fixed marks. Sizes are in page units.

    It keeps a fine grid over the panel, and marks the cells that edges, links and text cover. Each label in
    turn takes the first of its possible places whose cells are free.
    """

    def __init__(self, window: Window, size: Floats, font: float, letter_width: float = 1) -> None:
        self._origin = np.array([window[0], window[2]])
        self._per_unit = size / [window[1] - window[0], window[3] - window[2]]
        self._font, self._cell = font, font / 7
        self._taken = np.zeros(np.ceil(size / self._cell).astype(int), np.int8)
        self._letter_width = max(letter_width, 0.95)  # mathematics is wide in every face
        self.link_targets: list[LinkTarget] = []
        self.text_boxes: dict[int, Window] = {}

    def keep_clear(self, box: Window) -> None:
        low, high = np.maximum(self._page(np.reshape(box, (2, 2)).T) / self._cell, 0).astype(int)
        self._taken[low[0] : high[0] + 1, low[1] : high[1] + 1] = _TEXT

    def placed(self, marks: list[Mark]) -> list[Mark]:
        free = [
            isinstance(mark, Badges | Callouts) or (isinstance(mark, Labels) and bool(mark.choices))
            for mark in marks
        ]
        if not any(free):
            return marks
        self._occupy([mark for mark, moves in zip(marks, free, strict=True) if not moves])
        placed: list[Mark] = []
        for mark, moves in zip(marks, free, strict=True):
            if isinstance(mark, Badges):
                placed += self._badges(mark)
            elif isinstance(mark, Callouts):
                placed += self._callouts(mark)
            else:
                placed += self._labels(mark) if moves and isinstance(mark, Labels) else [mark]
        return placed

    def _page(self, points: Floats) -> Floats:
        return np.clip((points - self._origin) * self._per_unit, -1e6, 1e6)

    def _data(self, points: list[tuple[float, float]]) -> Floats:
        return self._origin + np.reshape(points, (-1, 2)) / self._per_unit

    def _occupy(self, marks: list[Mark]) -> None:
        arrows = [mark for mark in marks if isinstance(mark, Arrows) and mark.opacity == 1]
        if 0 < sum(len(mark.tails) for mark in arrows) <= 400:
            ends = np.concatenate([np.stack([mark.tails, mark.heads], axis=1) for mark in arrows])
            self._stroke(ends, _LINK)
            self._stamp(self._page(ends.reshape(-1, 2)), 0.3 * head_length(arrows[0].width), _LINK)
        lines = [
            m.paths
            for m in marks
            if isinstance(m, Lines) and isinstance(m.paths, np.ndarray) and m.paths.shape[1] == 2
        ]
        if 0 < sum(map(len, lines)) <= 400:
            self._stroke(np.concatenate(lines), _EDGE)
        for mark in marks:
            if isinstance(mark, Lines) and mark.keep_clear and len(mark.paths) <= 120:
                paths = np.asarray(mark.paths)
                self._stroke(np.stack([paths[:, :-1], paths[:, 1:]], axis=2).reshape(-1, 2, 2), _LINK)
            elif isinstance(mark, Lines) and len(mark.paths) == 1 and len(mark.paths[0]) in (4, 5):
                corners = mark.paths[0]  # of a scale bar, or of an inset's frame
                self._stroke(np.stack([corners[:-1], corners[1:]], axis=1), _LINK)
            elif isinstance(mark, Dots) and mark.opacity == 1 and len(mark.points) <= 2_000:
                self._stamp(self._page(mark.points), 0.35 * mark.size, _LINK)
            elif isinstance(mark, Glyphs) and mark.opacity >= 0.3:
                self._stamp((self._page(mark.points)[:, None] + mark.outlines).reshape(-1, 2), 0, _LINK)

    def _stroke(self, segments: Floats, what: int) -> None:
        starts, ends = self._page(segments[:, 0]), self._page(segments[:, 1])
        counts = np.minimum(np.abs(ends - starts).max(axis=1) / self._cell / 2, 2_000).astype(int) + 2
        which = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which]) / (counts[which] - 1)
        self._stamp(starts[which] + share[:, None] * (ends - starts)[which], 0, what)

    def _stamp(self, points: Floats, radius: float, what: int) -> None:
        cells, reach = np.floor(points / self._cell).astype(int), int(radius / self._cell)
        if reach:
            cells = (
                cells[:, None] + np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
            ).reshape(-1, 2)
        x, y = cells.T
        inside = (x >= 0) & (y >= 0) & (x < self._taken.shape[0]) & (y < self._taken.shape[1])
        self._taken[x[inside], y[inside]] |= what

    def _claim(self, x: float, y: float, width: float, height: float, avoid: int) -> bool:
        """Take the box with this middle for text, unless it leaves the panel or holds `avoid` or worse."""
        cell = self._cell
        x0, x1 = round((x - width / 2) / cell), round((x + width / 2) / cell)
        y0, y1 = round((y - height / 2) / cell), round((y + height / 2) / cell)
        if x0 < 0 or y0 < 0 or x1 > self._taken.shape[0] or y1 > self._taken.shape[1]:
            return False
        box = self._taken[x0:x1, y0:y1]
        if box.tobytes().translate(None, _UNDER[avoid]):
            return False
        box[:] = _TEXT
        return True

    def _add_target(
        self, rows: Ints | None, index: int, middle: tuple[float, float], width: float, height: float
    ) -> None:
        """Record the box of a placed disc or label, if it belongs to a link."""
        if rows is not None:
            x, y = self._data([middle])[0].tolist()
            self.link_targets.append(LinkTarget(int(rows[index]), x, y, width / 2, height / 2))

    def _labels(self, labels: Labels) -> list[Mark]:
        size = labels.size * self._font
        tries = [(_EDGE, 0.0)]  # each is what the label must not cover, and how far off it stands
        distances = [0.9 * size * step for step in range(labels.reach + 1)]
        tries += [(_LINK, away) for away in distances]
        if labels.over_links:
            tries += [(_TEXT, away) for away in distances]
        points, texts, sides, leaders, backs = [], [], [], [], []
        for index, ((x, y), text, choices) in enumerate(
            zip(self._page(labels.points).tolist(), labels.texts, labels.choices or (), strict=True)
        ):
            width, height = (width_in_ems(text) * (1.1 if labels.bold else 1) + 0.25) * size, 1.05 * size
            for avoid, away, side in ((*one, side) for one in tries for side in choices if text):
                (right, lift), (across, up) = offset(side, labels.gap + away), COMPASS[side]
                middle = x + right + across * width / 2, y + lift + up * height / 2
                if self._claim(*middle, width, height, avoid):
                    self._add_target(labels.rows, index, middle, width, height)
                    shift = offset(side, away)
                    points.append((x + shift[0], y + shift[1]))
                    backs += [(middle[0] + a * width / 2, middle[1] + b * height / 2) for a, b in _CORNERS]
                    texts.append(text)
                    sides.append(side)
                    if away:
                        leaders += [(x, y), (x + right, y + lift)]
                    break
        lines = Lines(self._data(leaders).reshape(-1, 2, 2), labels.colour, self._font / 22, opacity=0.6)
        backing = [Areas(self._data(backs).reshape(-1, 4, 2), labels.backing, 0.85)] if labels.backing else []
        return [
            *backing,
            lines,
            dataclasses.replace(
                labels, points=self._data(points), texts=texts, sides=sides, choices=None, rows=None
            ),
        ]

    def _callouts(self, mark: Callouts) -> list[Mark]:
        """Place the annotations' texts. Those that the user has placed come first."""
        if mark.obstacles:
            starts, ends = [path[:-1] for path in mark.obstacles], [path[1:] for path in mark.obstacles]
            self._stroke(np.stack([np.concatenate(starts), np.concatenate(ends)], axis=1), _LINK)
        size = mark.size * self._font
        points, texts, sides, backs = [], [], [], []
        for callout in sorted(mark.callouts, key=lambda one: one.offset is None):
            width = (width_in_ems(callout.text) * self._letter_width + 0.15) * size
            height = 1.2 * size
            if (place := self._callout_place(callout, width, height)) is None:
                continue
            x, y, side = place
            corners = [(x + a * width / 2, y + b * height / 2) for a, b in _CORNERS]
            cells = self._cells(x, y, width, height)
            if cells.any():
                backs += corners
            cells[:] = _TEXT
            points.append((x - COMPASS[side][0] * width / 2, y))
            texts.append(callout.text)
            sides.append(side)
            if callout.number is not None:
                (x0, y0), (x1, y1) = self._data(corners[::2]).tolist()
                self.text_boxes[callout.number] = x0, x1, y0, y1
        return [
            Areas(self._data(backs).reshape(-1, 4, 2), mark.backing, 0.8),
            Labels(self._data(points), texts, mark.colour, sides, mark.size, gap=0),
        ]

    def _callout_place(
        self, callout: Callout, width: float, height: float
    ) -> tuple[float, float, str] | None:
        """Return the middle of the text and the side to align it by, or None if it is out of the window."""
        (left, bottom), (across, up) = self._origin.tolist(), self._per_unit.tolist()
        right, top = (count * self._cell for count in self._taken.shape)
        best, least = None, math.inf
        for gap, ((x, y), (dx, dy)) in itertools.product(_CALLOUT_GAPS, callout.places):
            x, y = (x - left) * across, (y - bottom) * up
            if callout.offset is not None:
                x, y = x + callout.offset[0] * self._font, y + callout.offset[1] * self._font
            if not (-self._font <= x <= right + self._font and -self._font <= y <= top + self._font):
                if callout.offset is not None:
                    return None
                continue
            side = "c"
            if callout.offset is None:
                angle = math.atan2(dy * across, dx * up)  # a normal scales the other way from a line
                dx, dy = math.cos(angle), math.sin(angle)
                # The box touches the line through the point that is at right angles to the direction.
                reach = gap * height + abs(dx) * width / 2 + abs(dy) * height / 2
                x, y = x + dx * reach, y + dy * reach
                side = "e" if dx > 0.7 else "w" if dx < -0.7 else "c"
            x, y = min(max(x, width / 2), right - width / 2), min(max(y, height / 2), top - height / 2)
            covered = sum(self._cells(x, y, width, height).tobytes().translate(None, b"\0"))
            if callout.offset is not None or not covered:
                return x, y, side
            if covered < least:
                best, least = (x, y, side), covered
        return best

    def _cells(self, x: float, y: float, width: float, height: float) -> NDArray[np.int8]:
        """Return the part of the grid under the box with this middle."""
        x0, y0 = max(round((x - width / 2) / self._cell), 0), max(round((y - height / 2) / self._cell), 0)
        return self._taken[
            x0 : round((x + width / 2) / self._cell), y0 : round((y + height / 2) / self._cell)
        ]

    def _badges(self, badges: Badges) -> list[Mark]:
        """A badge sits on the tail of a long arrow. Otherwise it stands off, where it touches no link."""
        tails, heads = self._page(badges.tails), self._page(badges.heads)
        lengths = np.hypot(*(heads - tails).T)
        discs: dict[tuple[str, float], list[tuple[float, float]]] = {}
        numbers: dict[str, list[tuple[tuple[float, float], str]]] = {}
        for at, (text, colour) in enumerate(zip(badges.texts, badges.colours, strict=True)):
            size = badges.size * self._font * (0.85 + 0.36 * max(len(text), 1) ** 1.15)
            for x, y, avoid in self._badge_places(at, tails, heads, lengths, size):
                if self._claim(x, y, 0.9 * size, 0.9 * size, avoid):
                    self._add_target(badges.rows, at, (x, y), size, size)
                    discs.setdefault((colour, size), []).append((x, y))
                    numbers.setdefault(text_on(colour), []).append(((x, y), text))
                    break
        marks: list[Mark] = [
            Dots(self._data(points), colour, size) for (colour, size), points in discs.items()
        ]
        for colour, members in numbers.items():
            points, texts = self._data([point for point, _ in members]), [text for _, text in members]
            marks.append(Labels(points, texts, colour, size=0.88 * badges.size, gap=0, bold=True))
        return marks

    def _badge_places(
        self, at: int, tails: Floats, heads: Floats, lengths: Floats, size: float
    ) -> list[tuple[float, float, int]]:
        (x, y), (head_x, head_y), length = tails[at].tolist(), heads[at].tolist(), float(lengths[at])
        if not length:
            return [(x, y, _TEXT)]
        places = []
        for along in (0, 1.2 * size):  # on the shaft, if the tail is a relay or lies on another link's end
            spot = x + (head_x - x) * along / length, y + (head_y - y) * along / length
            if length > along + 2.2 * size:
                covers_head = np.hypot(*(heads - spot).T) < 0.9 * size
                covers_short = (np.hypot(*(tails - spot).T) < 0.9 * size) & (lengths < 2.2 * size)
                places += [] if (covers_head | covers_short).any() else [(*spot, _TEXT)]
        ahead, away = math.atan2(head_y - y, head_x - x), 0.86 * size
        return places + [
            (x + away * math.cos(ahead + turn), y + away * math.sin(ahead + turn), _LINK) for turn in _TURNS
        ]
