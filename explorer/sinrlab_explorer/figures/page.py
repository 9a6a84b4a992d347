"""The page that a picture stands on: a canvas on screen, or a figure on paper."""

import dataclasses
import re
from dataclasses import dataclass

import numpy as np

from sinrlab.errors import InputError
from sinrlab_explorer.figures.scene import Window

FACES = ("sans", "serif")
_POINTS = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pt": 72 / 72.27, "bp": 1}
_NARROWEST, _WIDEST = 40, 2_000  # mm


@dataclass(frozen=True)
class Page:
    """Points on paper, pixels on screen. Without a height, the picture takes what it needs.

    font: the size of type. scale: multiplies the sizes of marks. face: one of FACES.
    screen: the page round the canvas shows the legend. math: users' text may hold $…$.
    tex: LaTeX will set the text, in the document's own font.
    """

    width: float
    height: float | None
    font: float
    scale: float
    screen: bool = False
    face: str = "sans"
    math: bool = False
    tex: bool = False

    @property
    def pixels(self) -> float:
        """About how wide a panel is, in the pixels that marks are sized in."""
        return self.width / self.scale * (1 if self.screen else 0.88)

    @property
    def letter_width(self) -> float:
        """Of this face, against the estimates in lettering.py. TeX’s small type is wider than STIX."""
        return 1 if self.face == "sans" else 1.04 if self.tex else 0.84

    def shape(self, window: Window) -> float:
        """About the height over the width that a panel with equal axes gets."""
        if self.height:
            return self.height / self.width * (1 if self.screen else 0.75)
        x0, x1, y0, y1 = window
        return float(np.clip((y1 - y0) / (x1 - x0), 0.3, 1.25 if self.width < 330 else 0.72))


def widened(window: Window, shape: float) -> Window:
    """The smallest window of this height over width that holds the given one, in its middle."""
    x0, x1, y0, y1 = window
    half = max(x1 - x0, (y1 - y0) / shape) / 2
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    return x - half, x + half, y - half * shape, y + half * shape


# 3.375 in and 7 in fit the columns of IEEE and APS papers. A slide is 13.33 × 7.5 in.
PRESETS = {
    "column": Page(243, None, 8, 0.55),
    "wide": Page(504, None, 8.5, 0.7),
    "slide": Page(960, 540, 17, 1.3),
}


def paper(preset: str, width: str | None = None, font: str = "sans", math: bool = False) -> Page:
    """A preset's page, or with a `width` such as "84mm", one of that width and a fitted height."""
    if preset not in tuple(PRESETS):
        raise InputError(f"Unknown preset {preset!r}. Choose one of: {', '.join(PRESETS)}.")
    if font not in FACES:
        raise InputError(f"Unknown font {font!r}. Choose one of: {', '.join(FACES)}.")
    page = PRESETS[preset]
    if width is not None:
        points, widths = _points(width), [one.width for one in PRESETS.values()]
        size = float(np.interp(points, widths, [one.font for one in PRESETS.values()]))
        page = Page(
            points, None, size, float(np.interp(points, widths, [one.scale for one in PRESETS.values()]))
        )
    return dataclasses.replace(page, face=font, math=bool(math))


def _points(width: object) -> float:
    parts = re.fullmatch(rf"(\d+\.?\d*|\.\d+) ?({'|'.join(_POINTS)})", str(width).strip().lower())
    if parts is None:
        raise InputError(
            f"A width is a number with its unit, such as 84mm or 3.3in; got {str(width)[:40]!r}."
        )
    points = float(parts[1]) * _POINTS[parts[2]]
    if not _NARROWEST <= round(points / _POINTS["mm"], 6) <= _WIDEST:
        raise InputError(f"A figure can be from {_NARROWEST} mm to {_WIDEST:,} mm wide; got {width}.")
    return points
