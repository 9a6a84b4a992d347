"""The scale bar, and the pointers to links outside the window."""

import math

import numpy as np

from sinrlab.formatting import shown
from sinrlab.model.arrays import Bools, Floats
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Glyphs, Labels, Lines, Mark, Window
from sinrlab_explorer.figures.text.lettering import width_in_ems
from sinrlab_explorer.figures.windows import in_window

_SIDES = {"w": (1, 0), "s": (0, 1), "e": (-1, 0), "n": (0, -1)}  # of its label, and where a pointer points


def scale_bar(context: PlotContext, window: Window, movable: bool) -> list[Mark]:
    """Return a bar of a round length, for the lower right corner. Draw it under the links.

    If it is `movable`, it goes to the place along the bottom or the top that the fewest links cross.
    """
    page, unit = context.page, context.view.unit
    x0, x1, y0, y1 = window
    pixel = (x1 - x0) / page.pixels
    longest = min(90, page.pixels / 4) * pixel
    decade = 10.0 ** math.floor(math.log10(longest))
    length = decade * next(digit for digit in (5, 2, 1) if digit * decade <= 1.00001 * longest)
    if unit == "m" and length >= 1000:
        text = f"{shown(length / 1000)} km"
    else:
        text = f"{shown(length)} {unit}".strip()

    right, y = x1 - 10 * pixel, y0 + (26 if page.screen else 11) * pixel
    if movable:
        em = 0.88 * page.font / page.scale * pixel
        width = length + 6 * pixel + (width_in_ems(text) + 0.5) * em
        tails, heads = (end[context.kept] for end in context.ends)

        def crossings(place: tuple[float, float]) -> int:
            box = (place[0] - width, place[0] + 0.3 * em, place[1] - 0.8 * em, place[1] + 0.8 * em)
            return int(in_window(tails, heads, box).sum())

        rights = np.linspace(right, min(x0 + 10 * pixel + width, right), 7).tolist()
        right, y = min([(x, level) for level in (y, y1 - 11 * pixel) for x in rights], key=crossings)

    tick, palette = 4 * pixel, context.palette
    bar = np.array([(right - length, y + tick), (right - length, y), (right, y), (right, y + tick)])
    label = _label(context, bar[1], text, "w", gap=6)
    return [Lines(bar[None], palette.muted, 1.2), label]


def _label(context: PlotContext, point: Floats, text: str, side: str, gap: float) -> Labels:
    colour, ground = context.palette.muted, context.palette.ground
    return Labels(
        point[None], [text], colour, size=0.88, gap=gap, choices=[(side,)], over_links=True, backing=ground
    )


def pointers(context: PlotContext, window: Window, outside: Bools) -> list[Mark]:
    """On each edge of the window, how many links lie beyond it."""
    x0, x1, y0, y1 = window
    centre, half = np.array([x0 + x1, y0 + y1]) / 2, np.array([x1 - x0, y1 - y0]) / 2
    tails, heads = context.ends
    away = ((tails[outside] + heads[outside]) / 2 - centre) / half
    directions = np.array(list(_SIDES.values()), dtype=float)
    side = np.argmax(away @ directions.T, axis=1)
    # The left and bottom edges leave room for the axes' numbers.
    margins = np.array([12, 12, 48, 30]) * (x1 - x0) / context.page.pixels
    marks: list[Mark] = []
    for at in np.unique(side):
        ahead, across = directions[at], directions[at][::-1]
        along = np.clip(np.median(away[side == at] / (away[side == at] @ ahead)[:, None], axis=0), -0.7, 0.7)
        point = (centre + (ahead + np.abs(across) * along) * half - ahead * margins[at])[None]
        triangle = np.array([[6 * ahead, 6 * across - 4 * ahead, -6 * across - 4 * ahead]])
        marks.append(Glyphs(point, triangle, context.palette.muted))
        marks.append(_label(context, point[0], f"{(side == at).sum():,} more", list(_SIDES)[at], gap=7))
    return marks
