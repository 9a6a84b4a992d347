"""A picture as marks. Positions are data coordinates; sizes are screen pixels, which a Page scales."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from sinrlab.model.arrays import Floats, Ints

Window = tuple[float, float, float, float]
"""x0, x1, y0, y1."""

Paths = Floats | list[Floats]
"""Polylines: an array (paths, points, 2), or a list of (points, 2) arrays."""

DASHES: dict[str, tuple[float, ...]] = {
    "solid": (),
    "dash": (4, 2.2),
    "dot": (1, 1.8),
    "dashdot": (5, 1.6, 1, 1.6),
}
"""On and off lengths, in line widths."""


SUBSCRIPT = re.compile(r"(?<![a-z0-9_]{2})_(\w)")
"""A subscript in a Formula. It follows a symbol, so a user's name such as my_algo has none."""


class Formula(str):
    """Our own text, whose symbols are set as mathematics, and in which ``_x`` is a subscript.

    Every string but this and MathText is drawn letter for letter."""


class MathText(str):
    """An annotation's text, in which what stands between $ signs is mathematics."""


@dataclass(frozen=True)
class Lines:
    paths: Paths
    colour: str
    width: float = 1
    dash: str = "solid"
    opacity: float = 1
    keep_clear: bool = False  # labels keep off these lines, as they keep off links


@dataclass(frozen=True)
class Areas:
    """Filled by the non-zero rule: overlaps merge, and a ring that runs the other way is a hole."""

    paths: Paths
    colour: str
    opacity: float = 1


@dataclass(frozen=True)
class Arrows:
    """From a mark of `shape` at the tail to a head."""

    tails: Floats
    heads: Floats
    colour: str
    width: float = 2
    dash: str = "solid"
    opacity: float = 1
    shape: str | None = "circle"
    both_ways: bool = False


@dataclass(frozen=True)
class Dots:
    points: Floats
    colour: str
    size: float = 7
    shape: str = "circle"
    opacity: float = 1


@dataclass(frozen=True)
class Glyphs:
    """A filled outline at each point, which keeps its size under zoom: (points, corners, 2), in pixels."""

    points: Floats
    outlines: Floats
    colour: str
    opacity: float = 1


@dataclass(frozen=True)
class Labels:
    """Text on one compass side ("n", "se", … or "c") of each point, `gap` away. `size` is in ems.

    With `choices`, each label takes the first of its sides where it covers nothing, or is left out.
    It may then stand `reach` steps further off, at the end of a line, or as a last resort `over_links`.
    """

    points: Floats
    texts: Sequence[str]
    colour: str
    sides: Sequence[str] = ("c",)
    size: float = 1
    gap: float = 3
    bold: bool = False
    upright: bool = False  # turned to read from bottom to top
    choices: Sequence[Sequence[str]] | None = None
    italic: bool = False  # for ids, so that none is taken for a slot's number
    reach: int = 0
    over_links: bool = False
    backing: str | None = None  # the colour behind a label that stands over links
    rows: Ints | None = None  # the link that each text names, so that pointing at the text finds the link

    def side(self, index: int) -> str:
        return self.sides[index % len(self.sides)]


@dataclass(frozen=True)
class Badges:
    """Numbered discs on the tails of arrows, where there is room."""

    tails: Floats
    heads: Floats
    texts: Sequence[str]
    colours: Sequence[str]
    rows: Ints | None = None  # the link that each disc belongs to
    size: float = 1  # multiplies the size of the discs and of their numbers


@dataclass(frozen=True)
class Callout:
    """An annotation's text. It takes the first of its `places` that is free, or else the least covered.

    A place is a point, and the direction from it to the text. With an `offset`, the middle of the text is
    that many ems from the first point instead. `number` is the annotation's index in the view, if it has one.
    """

    text: str
    places: Sequence[tuple[tuple[float, float], tuple[float, float]]]
    offset: tuple[float, float] | None = None
    number: int | None = None


@dataclass(frozen=True)
class Callouts:
    """Texts that are never left out. They keep off the `obstacles`, which are the annotations' own lines."""

    callouts: Sequence[Callout]
    obstacles: Sequence[Floats]
    colour: str
    backing: str  # the colour behind a text that has to cover something
    size: float = 1  # in ems


Mark = Lines | Areas | Arrows | Dots | Glyphs | Labels | Badges | Callouts


@dataclass(frozen=True)
class Axis:
    """Without `ticks`, round numbers are chosen. On screen, the `unit` follows each of them."""

    title: str = ""
    ticks: Sequence[tuple[float, str]] | None = None
    grid: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Handles:
    """Where each link (an instance row) can be pointed at, and what it then says."""

    rows: Ints
    tails: Floats
    heads: Floats
    tips: Sequence[str]
    paths: Floats | None = None  # if the links are curves


@dataclass(frozen=True)
class LinkTarget:
    """A numbered disc or a label that belongs to a link. Pointing at it counts as pointing at the link.

    `row` is the link's row in the instance. The centre (`x`, `y`) is in data coordinates. The half-sizes
    are in page units, which on screen are pixels; for a disc, both are its radius.
    """

    row: int
    x: float
    y: float
    half_width: float
    half_height: float


@dataclass(frozen=True)
class DrawnEdges:
    kind: str
    pairs: Ints
    paths: Floats


@dataclass(frozen=True)
class DrawnAnnotation:
    """Where the view's annotation of this index is drawn. The offset of its text counts from `origin`."""

    number: int
    anchors: Floats
    outline: Floats
    origin: tuple[float, float]


@dataclass
class Panel:
    """One pair of axes. `aspect` is height over width on paper; None keeps both axes to one scale."""

    window: Window
    marks: list[Mark] = field(default_factory=list)
    aspect: float | None = None
    x: Axis | None = None
    y: Axis | None = None
    title: str = ""
    framed: bool = True
    min_ems: float = 0  # the height that its own labels need
    tight: bool = False  # keep equal axes by shrinking the frame, and not by widening the window
    handles: Handles | None = None
    link_width: float = 2.4  # the canvas draws the link under the hand as wide
    edges: list[DrawnEdges] = field(default_factory=list)
    annotations: list[DrawnAnnotation] = field(default_factory=list)
    close_up: Window | None = None  # where the camera goes to see the links that stand out
    # A grid zooms on both axes, inside this window, down to so many columns and so many rows.
    zoom_limits: tuple[Window, int, int] | None = None
    inset: "tuple[Panel, Window] | None" = None  # a magnified part, and the box that it fills in this panel


@dataclass(frozen=True)
class Key:
    """An entry of the legend. `glyph` is "arrow", "line", "area", "dot" or "curve", a line with a dot."""

    text: str
    colour: str
    glyph: str = "line"
    dash: str = "solid"
    shape: str = "circle"
    opacity: float = 1
    width: float = 1.5  # of a line


@dataclass(frozen=True)
class ColourBar:
    """Steps of colour from low to high. ``edges[i]`` names the value between colours i and i + 1."""

    title: str
    colours: tuple[str, ...]
    edges: tuple[str, ...]


@dataclass
class Scene:
    """Rows of panels, with their legend and text.

    `notes` say how to read the picture. The player sets `step_text`, `pseudocode` and the line of it
    that is running. `step_text_ems` is the length of its longest sentence, so that all frames line up.
    `legend_lines` is the height to keep for the legend on screen. It must depend on the switches alone,
    so that the canvas keeps its size during an edit.
    """

    rows: list[list[Panel]]
    legend: list[Key] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    bars: list[ColourBar] = field(default_factory=list)
    title: str = ""
    caption: str = ""
    step_text: str = ""
    step_text_ems: float = 0
    pseudocode: Sequence[str] = ()
    pseudocode_line: int = -1
    legend_lines: int = 2
