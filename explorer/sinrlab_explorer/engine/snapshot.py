"""All that the pictures are drawn from, as one immutable value."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sinrlab.model.instance import Instance
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.messages import Screen
from sinrlab_explorer.figures.colouring import steady_colours
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.projection import Projection
from sinrlab_explorer.figures.scene import Window
from sinrlab_explorer.figures.style import DARK, LIGHT


@dataclass(frozen=True)
class Shown:
    """The result on screen, the palette entry of each slot, and what pictures have computed from it."""

    result: Result
    opening: str
    colours: tuple[int, ...]
    memo: dict[Any, Any] = field(default_factory=dict)

    def followed_by(self, document: Document, result: Result) -> "Shown":
        """Return what to show for a new result. Within one drawing, the slots keep their colours."""
        if self.opening != document.opening:
            return Shown(result, document.opening, document.view.colours)
        if self.result is result:
            return self
        return Shown(result, self.opening, steady_colours(self.result, self.colours, result))


@dataclass(frozen=True)
class Snapshot:
    """A document with its result, as one browser sees it. `camera` is the window on the plane."""

    document: Document
    shown: Shown
    projection: Projection
    camera: Window
    screen: Screen

    def context(self, preview: Document | None = None) -> PlotContext:
        """Return the context for drawing the document, or a `preview` of it during a gesture."""
        document, window = preview or self.document, self.camera
        if not self.projection.equal:  # on the line, the camera moves only sideways
            window = (*window[:2], *self.projection.fit(document.instance)[2:])
        view = dataclasses.replace(document.view, window=window, colours=self.shown.colours)
        palette = DARK if self.screen.dark else LIGHT
        context = PlotContext(self.shown.result, view, palette, self.projection, self.shown.memo)
        context.page = self.screen.page(view)
        context.previewing = preview is not None
        if preview and self.projection.equal and _has_moved(self.document.instance, preview.instance):
            context.hidden = context.single  # the browser draws the link under the hand itself
        return context


def _has_moved(before: Instance, after: Instance) -> bool:
    return not (
        np.array_equal(before.senders, after.senders) and np.array_equal(before.receivers, after.receivers)
    )
