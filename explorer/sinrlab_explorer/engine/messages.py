"""What the browser sends to the engine, checked as it is read from JSON."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sinrlab.errors import InputError
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.scene import Window
from sinrlab_explorer.figures.view import PAGES, View

Edit = Mapping[str, Any]
"""One action of the user. "op" names it in one of the `EDITS` tables, and "n" is its number."""

_USUAL_SIZES = {"main": (760.0, 440.0), "strip": (760.0, 118.0)}  # until the browser reports its own


@dataclass(frozen=True)
class Screen:
    """The browser's theme, the size of each plot in pixels, and the address of the page."""

    dark: bool = False
    sizes: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    address: str = ""

    def page(self, view: View, plot: str = "main") -> Page:
        """Return the page that the "main" plot or the "strip" is laid out on."""
        width, height = self.sizes.get(plot, _USUAL_SIZES[plot])
        font, scale = (19, 1.6) if view.presenting else (13.5, 1)
        return Page(width, height, font, scale, screen=True)


@dataclass(frozen=True)
class Camera:
    """What the browser shows of one view. It counts only if `framing` is still the session's own."""

    page: str
    window: Window
    zoomed: bool
    framing: int


@dataclass(frozen=True)
class Update:
    """The browser's edits and state. The engine answers with a frame.

    The browser repeats every edit until its number comes back, so none is lost and none counts twice.
    The `nonce` comes back too, and tells the browser which of its updates a frame answers.
    `preview` is the edit of a gesture that is under way, sent when the hand rests.
    """

    edits: tuple[Edit, ...] = ()
    nonce: int = 0
    screen: Screen = Screen()
    camera: Camera | None = None
    preview: Edit | None = None


@dataclass(frozen=True)
class PreviewRequest:
    """An edit that is still under the hand. Requests of one gesture have the same `gesture` number."""

    edit: Edit
    window: Window | None = None
    gesture: int = 0


def parse_message(data: Any) -> Update | PreviewRequest:
    """Return the message in a browser's JSON. Raises InputError if our own page could not have sent it."""
    try:
        if "gesture" in data:
            return PreviewRequest(dict(data["edit"]), _window(data["window"]), int(data["gesture"]))
        sizes = {name: _size(data["sizes"][name]) for name in _USUAL_SIZES.keys() & data["sizes"].keys()}
        return Update(
            tuple(dict(edit) | {"n": int(edit["n"]), "op": str(edit["op"])} for edit in data["edits"]),
            int(data["nonce"]),
            Screen(bool(data["dark"]), sizes, str(data["address"])[:2_000]),
            _camera(data["camera"]),
            dict(data["preview"]) if data["preview"] else None,
        )
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(f"The message is malformed: {error!r}") from None


def _size(pixels: Any) -> tuple[float, float]:
    width, height = (float(min(max(math.floor(side), 40), 4_000)) for side in pixels)
    return width, height


def _window(value: Any) -> Window | None:
    """A browser can zoom in so far that its window has no width. That counts as no window."""
    try:
        return View().updated(window=value).window
    except InputError:
        return None


def _camera(data: Any) -> Camera | None:
    if not data or data["page"] not in PAGES or (window := _window(data["window"])) is None:
        return None
    return Camera(data["page"], window, bool(data["zoomed"]), int(data["framing"]))
