"""Outlines of the small shapes, and marks reduced to lines and areas at a known scale."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from sinrlab.model.arrays import Bools, Floats
from sinrlab_explorer.figures.scene import Areas, Arrows, Dots, Glyphs, Labels, Lines, Mark, Window


def _ring(corners: int, radii: tuple[float, ...], turn: float = 0) -> Floats:
    angles = np.linspace(0, 2 * math.pi, corners, endpoint=False) + math.radians(turn)
    return np.resize(radii, corners)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


_ARM = np.array([[0.11, 0], [0.47, 0.36], [0.36, 0.47]])
_CIRCLE = _ring(28, (0.5,))[[*range(28), 0]]
OUTLINES = {
    "circle": _ring(28, (0.5,)),
    "square": _ring(4, (0.64,), 45),
    "diamond": _ring(4, (0.66,)),
    "triangle": _ring(3, (0.7,), 90),
    "star": _ring(10, (0.75, 0.33), 90),
    "triangle-down": _ring(3, (0.7,), 270),
    "bowtie": np.array([(0, 0.1), (-0.55, 0.5), (-0.55, -0.5), (0, -0.1), (0.55, -0.5), (0.55, 0.5)]),
    "cross": np.concatenate([_ARM @ np.linalg.matrix_power([[0, 1], [-1, 0]], turn) for turn in range(4)]),
    "ring": np.concatenate([_CIRCLE, 0.8 * _CIRCLE[::-1]]),
}
"""Anticlockwise, for a size of 1."""


def sectors(inner: Floats, outer: Floats, start: Floats, stop: Floats) -> Floats:
    """Parts of rings, between two radii and from one share of a turn to another, clockwise from the top."""
    corners = 2 + int(14 * (stop - start).max(initial=0))
    angles = 2 * math.pi * np.linspace(start, stop, corners, axis=1)
    rim = np.stack([np.sin(angles), np.cos(angles)], axis=-1)
    return np.concatenate([inner[:, None, None] * rim, outer[:, None, None] * rim[:, ::-1]], axis=1)


OUTLINES["gauge"] = sectors(*np.array([[0.4], [0.64], [0], [0.7]]))[0]


def bows(starts: Floats, ends: Floats) -> Floats:
    """Slightly bent paths, which nobody takes for a link or an edge."""
    share, along = np.linspace(0, 1, 7)[:, None], (ends - starts)[:, None]
    return starts[:, None] + share * along + 0.3 * share * (1 - share) * along[..., ::-1] * [1, -1]


def cell_runs(marked: Bools, xs: ArrayLike, ys: ArrayLike) -> Floats:
    """The marked cells of a grid with these borders, as one rectangle for each run along a line."""
    xs, ys = np.asarray(xs), np.asarray(ys)
    change = np.diff(marked.astype(np.int8), axis=1, prepend=0, append=0)
    (line, start), stop = np.nonzero(change > 0), np.nonzero(change < 0)[1]
    return boxes(xs[start], xs[stop], ys[line], ys[line + 1])


def boxes(x0: ArrayLike, x1: ArrayLike, y0: ArrayLike, y1: ArrayLike) -> Floats:
    """Closed rectangles; the four arguments broadcast."""
    left, right, bottom, top = np.broadcast_arrays(*map(np.atleast_1d, (x0, x1, y0, y1)))
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    return np.stack([np.column_stack(corner) for corner in corners], axis=1).astype(float)


def head_length(width: float) -> float:
    return 3.4 * width + 1.6 * min(width, 1.6)


def directions(arrows: Arrows, per_unit: Floats) -> tuple[Floats, Floats]:
    """Unit vectors and lengths on the page. `per_unit` is page units for one data unit, in x and y."""
    along = (arrows.heads - arrows.tails) * per_unit
    length = np.hypot(along[:, 0], along[:, 1])
    return np.where(length[:, None] > 0, along, [1, 0]) / np.where(length > 0, length, 1)[:, None], length


def shafts(arrows: Arrows, per_unit: Floats, short: bool) -> Lines:
    """`short` stops each inside its head, so that the tip stays sharp."""
    ends = arrows.heads
    if short:
        unit, length = directions(arrows, per_unit)
        ends = ends - unit * np.minimum(0.6 * head_length(arrows.width), length)[:, None] / per_unit
    return Lines(
        np.stack([arrows.tails, ends], axis=1), arrows.colour, arrows.width, arrows.dash, arrows.opacity
    )


def tail_dots(arrows: Arrows) -> list[Dots]:
    size = (2.5 if arrows.dash == "solid" and arrows.shape == "circle" else 3.2) * arrows.width
    return [Dots(arrows.tails, arrows.colour, size, arrows.shape, arrows.opacity)] if arrows.shape else []


def halves(arrows: Arrows) -> Arrows:
    """Two-way arrows as two arrows each, from the middle outwards."""
    middles = np.tile((arrows.tails + arrows.heads) / 2, (2, 1))
    heads = np.concatenate([arrows.heads, arrows.tails])
    return dataclasses.replace(arrows, tails=middles, heads=heads, shape=None, both_ways=False)


def head_sizes(arrows: Arrows, length: Floats) -> Floats:
    return np.clip(0.8 * length, 0.55 * head_length(arrows.width), head_length(arrows.width))


def flattened(mark: Mark, per_unit: Floats, coarse: bool = False) -> Iterator[Lines | Areas | Labels]:
    """Yield the lines, areas and text that make up a mark.

    `coarse` is for the canvas, whose units are pixels and which is redrawn at each zoom. It leaves out
    the detail that is too small to see there: the heads of many tiny arrows, and corners of small dots.
    """
    if isinstance(mark, Arrows) and mark.both_ways:
        yield from flattened(halves(mark), per_unit, coarse)
    elif isinstance(mark, Arrows):
        unit, length = directions(mark, per_unit)
        size = head_sizes(mark, length)[:, None]
        if coarse and len(size) > 100 and np.median(size) <= 4:
            yield dataclasses.replace(shafts(mark, per_unit, short=False), width=1.6 * mark.width)
            return
        yield shafts(mark, per_unit, short=True)
        back, side = unit * size / per_unit, 0.38 * unit[:, ::-1] * [-1, 1] * size / per_unit
        heads = np.stack([mark.heads, mark.heads - back + side, mark.heads - back - side], axis=1)
        yield Areas(heads, mark.colour, mark.opacity)
        for dots in tail_dots(mark):
            yield from flattened(dots, per_unit, coarse)
    elif isinstance(mark, Dots):
        outline = OUTLINES[mark.shape]
        if mark.shape == "circle" and mark.size < 10:
            outline = outline[::4] if coarse and mark.size < 5 else outline[::2]
        yield Areas(mark.points[:, None] + outline * mark.size / per_unit, mark.colour, mark.opacity)
    elif isinstance(mark, Glyphs):
        yield Areas(mark.points[:, None] + mark.outlines / per_unit, mark.colour, mark.opacity)
    elif isinstance(mark, Lines | Areas | Labels):
        yield mark


def clipped(mark: Lines | Areas, window: Window, margin: float) -> Lines | Areas:
    """The mark, cut off `margin` window sizes outside the window. TeX and browsers fail on far points."""
    paths = mark.paths
    if not len(paths):
        return mark
    x0, x1, y0, y1 = window
    pad = margin * np.array([x1 - x0, y1 - y0])
    low, high = np.array([x0, y0]) - pad, np.array([x1, y1]) + pad
    if isinstance(paths, np.ndarray):
        if ((paths >= low) & (paths <= high)).all():
            return mark
        least, most = paths.min(axis=1), paths.max(axis=1)
    else:
        least, most = (
            np.array([path.min(axis=0) for path in paths]),
            np.array([path.max(axis=0) for path in paths]),
        )
    near = ((most >= low) & (least <= high)).all(axis=1)
    far = near & ((least < low - 2 * pad) | (most > high + 2 * pad)).any(axis=1)
    if isinstance(paths, np.ndarray) and not far.any():
        return dataclasses.replace(mark, paths=paths[near])
    kept: list[Floats] = []
    for at in np.flatnonzero(near):  # in their order, so that a hole still follows its outline
        kept += _cut(paths[at], isinstance(mark, Areas), low, high) if far[at] else [paths[at]]
    return dataclasses.replace(mark, paths=kept)


def _cut(path: Floats, closed: bool, low: Floats, high: Floats) -> Iterator[Floats]:
    """Yield the parts of a line or a polygon that lie in the box between two corners."""
    pieces = [np.concatenate([path, path[:1]]) if closed else path]
    for axis in (0, 1):
        for border, side in ((low[axis], 1), (high[axis], -1)):
            pieces = [part for piece in pieces for part in _one_side(piece, axis, border, side)]
            if closed and pieces:  # its parts are joined along the border (Sutherland and Hodgman)
                pieces = [np.concatenate([*pieces, pieces[0][:1]])]
    yield from pieces


def _one_side(path: Floats, axis: int, border: float, side: int) -> Iterator[Floats]:
    """Yield the parts of a line that lie on one side of a border, each up to where it crosses that."""

    def crossing(inner: Floats, outer: Floats) -> Floats:
        near, far = sorted((inner, outer), key=lambda point: abs(point[axis] - border))  # for precision
        point = near + (border - near[axis]) / (far[axis] - near[axis]) * (far - near)
        point[axis] = border
        return point

    inside = side * (path[:, axis] - border) >= 0
    for start, stop in np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2):
        entry = [crossing(path[start], path[start - 1])] if start > 0 else []
        leaving = [crossing(path[stop - 1], path[stop])] if stop < len(path) else []
        yield np.array([*entry, *path[start:stop], *leaving])


def arcs(ends: Floats, count: float) -> Floats:
    """Arcs of height under 1 between pairs of places on a line, of which `count` places are in sight."""
    reach = np.abs(ends[:, 1] - ends[:, 0])
    turn = np.linspace(0, np.pi, 37 if len(ends) <= 40 else 19 if len(ends) <= 300 else 11)
    height = 0.95 * (reach / max(reach.max(initial=0), count / 3, 1)) ** 0.6
    x = ends.mean(axis=1)[:, None] + reach[:, None] / 2 * np.cos(turn)
    return np.stack([x, height[:, None] * np.sin(turn)], axis=-1)
