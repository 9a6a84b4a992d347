"""The palettes: light, dark and greyscale."""

import math
from dataclasses import dataclass

from sinrlab_explorer.figures.scene import DASHES

SHAPES = ("circle", "square", "diamond", "triangle", "star", "triangle-down", "bowtie")
_DASHES = tuple(DASHES)


@dataclass(frozen=True)
class Ink:
    """How a link is drawn: its colour, the dash of its shaft and the shape at its sender."""

    colour: str
    dash: str = "solid"
    shape: str = "circle"


@dataclass(frozen=True)
class Palette:
    """`series` starts with Okabe and Ito's colours and goes on with Tol's; red is kept for failure."""

    ground: str
    text: str
    muted: str
    idle: str
    faint: str
    accent: str
    failure: str
    close_edge: str
    link_edge: str
    load: str  # interference
    noise: str
    loudness: str  # power
    series: tuple[str, ...]
    ramp: tuple[str, ...]  # from little to much
    density: tuple[str, ...]  # from few links to many, all paler than a link
    diverging: tuple[str, ...]  # four steps below a threshold, four above
    grey: bool = False

    @property
    def ink_count(self) -> int:
        """How many different inks there are before they repeat."""
        return math.lcm(len(self.series), len(_DASHES), len(SHAPES)) if self.grey else len(self.series)

    def ink(self, index: int) -> Ink:
        """Greyscale cycles through 3 tones, 4 dashes and 7 shapes."""
        colour = self.series[index % len(self.series)]
        return Ink(colour, _DASHES[index % 4], SHAPES[index % len(SHAPES)]) if self.grey else Ink(colour)


def _colours(text: str) -> tuple[str, ...]:
    return tuple(f"#{code}" for code in text.split())


LIGHT = Palette(
    ground="#ffffff",
    text="#1f2733",
    muted="#66707f",
    idle="#a0a8b4",
    faint="#e6e9ee",
    accent="#f5c518",
    failure="#d62718",
    close_edge="#7a3fd1",
    link_edge="#0b7f86",
    load="#c4500f",
    noise="#4a5fa8",
    loudness="#0b7f86",
    density=_colours("dce8f3 b9d2e8 8fb6da 6396c6 3c73ab"),
    series=_colours("0072b2 e69f00 009e73 cc79a7 56b4e9 882255 999933 332288 44aa99 8c5a2b aa4499 555f6e"),
    ramp=_colours("e3d534 8fcf4c 35b779 21918c 31688e 443983 440154"),
    diverging=_colours("e9b981 f2d0a7 f8e3ca fdf4e9 d6e7f3 b7d5ea 96c0e0 74a9d4"),
)
DARK = Palette(
    ground="#11151c",
    text="#e8ebf0",
    muted="#9aa4b2",
    idle="#687382",
    faint="#262d38",
    accent="#f5c518",
    failure="#ff6254",
    close_edge="#c39bff",
    link_edge="#4fd6dd",
    load="#ff9d5c",
    noise="#9db0ff",
    loudness="#4fd6dd",
    density=_colours("1a2838 213a54 2b5078 3a6a9e 5289c4"),
    series=_colours("3f9be0 f0ad1f 1fbf8f e08dbb 9bd8fa c9548c c2c24a 9187f0 7fdcc9 c48d5a d774d0 a9b3c2"),
    ramp=_colours("5a4a9e 3f6fae 2596a0 35b779 8fcf4c d5e021 fff59a"),
    diverging=_colours("5c3d17 493217 362818 221d19 1b3247 204565 265883 2d6ca3"),
)
GREY = Palette(
    ground="#ffffff",
    text="#000000",
    muted="#5c5c5c",
    idle="#a8a8a8",
    faint="#e4e4e4",
    accent="#9a9a9a",
    failure="#000000",
    close_edge="#6e6e6e",
    link_edge="#3a3a3a",
    load="#303030",
    noise="#8c8c8c",
    loudness="#404040",
    density=_colours("ebebeb d2d2d2 b4b4b4 929292 6c6c6c"),
    series=_colours("000000 777777 454545"),
    ramp=_colours("d0d0d0 b2b2b2 949494 747474 535353 303030 000000"),
    diverging=_colours("ffffff fafafa f3f3f3 ebebeb d2d2d2 c2c2c2 b2b2b2 a2a2a2"),
    grey=True,
)


def text_on(colour: str) -> str:
    """Black or white, whichever reads better on this colour."""
    red, green, blue = ((int(colour[at : at + 2], 16) / 255) ** 2.2 for at in (1, 3, 5))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.22 else "#ffffff"
