"""The scale bar, and the pointers to links outside the window."""

import math

import numpy as np

from sinrlab.model.arrays import Bools
from sinrlab.model.units import shown
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Glyphs, Labels, Lines, Mark, Window

_SIDES = {"w": (1, 0), "s": (0, 1), "e": (-1, 0), "n": (0, -1)}  # of its label, and where a pointer points


def scale_bar(context: PlotContext, window: Window) -> list[Mark]:
    """A round length, in the lower right corner."""
    x0, x1, y0, _ = window
    pixel = (x1 - x0) / context.page.pixels
    longest = min(90, context.page.pixels / 4) * pixel
    decade = 10.0 ** math.floor(math.log10(longest))
    length = decade * next(digit for digit in (5, 2, 1) if digit * decade <= 1.00001 * longest)
    right, y, tick = x1 - 10 * pixel, y0 + (26 if context.page.screen else 11) * pixel, 4 * pixel
    bar = [(right - length, y + tick), (right - length, y), (right, y), (right, y + tick)]
    unit = context.view.unit
    text = (
        f"{shown(length / 1000)} km" if unit == "m" and length >= 1000 else f"{shown(length)} {unit}".strip()
    )
    label = Labels(
        np.array([bar[1]]),
        [text],
        context.palette.muted,
        size=0.88,
        gap=6,
        choices=[("w",)],
        over_links=True,
        backing=context.palette.ground,
    )
    return [Lines(np.array([bar]), context.palette.muted, 1.2), label]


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
        text, choices = [f"{(side == at).sum():,} more"], [(list(_SIDES)[at],)]
        marks.append(Glyphs(point, triangle, context.palette.muted))
        marks.append(
            Labels(
                point,
                text,
                context.palette.muted,
                size=0.88,
                gap=7,
                choices=choices,
                over_links=True,
                backing=context.palette.ground,
            )
        )
    return marks
