"""Quick pictures of an edit under the hand: strokes for a bitmap, the legend and the verdict."""

import dataclasses
import logging
from typing import Any

from sinrlab.checkpoints import TooCostly, within
from sinrlab_explorer.engine.edits.drawing import previewed
from sinrlab_explorer.engine.messages import PreviewRequest
from sinrlab_explorer.engine.panels.verdict import preview_verdict
from sinrlab_explorer.engine.plots import pictures
from sinrlab_explorer.engine.snapshot import Shown, Snapshot
from sinrlab_explorer.engine.solver import preview_outcome
from sinrlab_explorer.figures.colouring import selected_colour
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.renderers.to_html import legend_html
from sinrlab_explorer.figures.renderers.to_painter import strokes
from sinrlab_explorer.figures.sheet import compose

MAX_PREVIEW_SECONDS = 1.0

_log = logging.getLogger(__name__)


class Gesture:
    """The previews of one drag. They are drawn from a snapshot, so they cannot change the session."""

    def __init__(self, number: int, snapshot: Snapshot) -> None:
        self.number, self.document = number, snapshot.document
        self._snapshot = snapshot

    @property
    def shown(self) -> Shown:
        """The result of the last preview, with its colours."""
        return self._snapshot.shown

    def preview(self, request: PreviewRequest) -> dict[str, Any]:
        """Return the preview. It is empty if the edit is impossible, or would take too long to draw."""
        try:
            preview = within(MAX_PREVIEW_SECONDS, lambda: self._draw(request))
        except Exception:
            _log.exception("A preview could not be drawn")
            return {}
        return {} if isinstance(preview, TooCostly) else preview

    def _draw(self, request: PreviewRequest) -> dict[str, Any]:
        snapshot = self._snapshot
        document = previewed(snapshot.document, snapshot.shown.result, snapshot.projection, request.edit)
        if document is None:
            return {}
        outcome = preview_outcome(document)
        # The next preview takes its colours from this one, so that they stay put during the drag.
        shown = snapshot.shown.followed_by(document, outcome.result)
        snapshot = dataclasses.replace(snapshot, shown=shown, camera=request.window or snapshot.camera)
        self._snapshot = snapshot
        context = snapshot.context(document)
        context.preview_only = True
        preview: dict[str, Any] = {"verdict": preview_verdict(context, outcome), "plots": {}}
        preview["colour"] = selected_colour(context)
        for place, (name, seen_as) in pictures(context).items():
            page = snapshot.screen.page(context.view, place)
            scene = picture(seen_as, name, page)
            # Strokes are keyed by their index, so that a patch holds only those that changed.
            drawn = strokes(compose(scene, page, context.palette))
            preview["plots"][place] = {str(index): stroke for index, stroke in enumerate(drawn)}
            if place == "main":
                preview["legend"] = legend_html(scene)
        return preview
