"""Edits of the links and of their slots, the selection, and undo."""

from collections.abc import Callable

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import METRICS
from sinrlab.solving.result import Result
from sinrlab_explorer.document import editing, powers
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Notice, Session
from sinrlab_explorer.engine.visibility import shows
from sinrlab_explorer.figures.projection import Projection
from sinrlab_explorer.figures.view import View

_EDGE_REACH_PIXELS = 6.0


def _after_gesture(document: Document, result: Result, projection: Projection, edit: Edit) -> Document:
    """Return the document after a drag on the canvas, or of a slider. `result` is the one on screen."""
    if edit["op"] == "turn":
        return powers.turned(document, result, edit["value"], edit.get("link"))
    if edit["op"] == "setting":
        return document.with_settings(**{edit["name"]: edit["value"]})
    if edit["op"] == "add":
        return editing.added(document, projection, edit["tail"], edit["head"], str(edit["id"]))
    return editing.moved(document, projection, edit["links"])


def previewed(document: Document, result: Result, projection: Projection, edit: Edit) -> Document | None:
    """Return the document as it would be if the gesture ended now, or None if it could not end here."""
    try:
        return _after_gesture(document, result, projection, edit)
    except InputError:  # such as an end that is passing over the other end
        return None


def rest(session: Session, edit: Edit) -> None:
    """The hand rests during a gesture, so the next frame shows its edit in full, without making it."""
    session.preview = previewed(session.document, session.shown.result, session.canvas_projection, edit)


def _draw(session: Session, edit: Edit) -> None:
    filtered = session.document.view.only is not None
    document = _after_gesture(session.document, session.shown.result, session.canvas_projection, edit)
    session.change(document, merge=bool(edit.get("merge")))
    if filtered and session.document.view.only is None:
        session.notice = Notice("All links are shown again, so that the filter cannot hide the new one.")


def _select(session: Session, links: list[str], edge: list[str] | None = None) -> None:
    """Selecting opens the Why panel in place of Slots, and deselecting goes back."""
    view = session.document.view
    panel = view.panel
    if panel in ("slots", "why", "lesson") and shows(view, "why"):
        resting = "slots" if view.lesson is None else "lesson"
        panel = "why" if links or edge else resting
    session.view(selection=links, edge=edge, panel=panel)


def _pick(session: Session, edit: Edit) -> None:
    """A click on no link selects the edge under it, or else nothing."""
    graphs, pixels_per_unit = session.clickable_edges.get(edit["plot"], ([], np.ones(2)))
    ids, nearest, edge = session.document.instance.ids, _EDGE_REACH_PIXELS, None
    for drawn in graphs:
        if not len(drawn.pairs):
            continue
        # With the click at the origin, find the nearest point of each segment of each edge.
        paths = np.clip((drawn.paths - np.array(edit["at"], dtype=float)) * pixels_per_unit, -1e9, 1e9)
        start, along = paths[:, :-1], np.diff(paths, axis=1)
        share = np.clip(-(start * along).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9), 0, 1)
        away = np.linalg.norm(start + share[..., None] * along, axis=2).min(axis=1)
        pair = drawn.pairs[away.argmin()]
        if away.min() < nearest and pair.max() < len(ids):
            nearest, edge = away.min(), [drawn.kind, *(ids[row] for row in pair)]
    _select(session, [], edge)


def _clear(session: Session, edit: Edit) -> None:
    old = session.document
    metric = old.instance.metric if old.instance.metric.name in METRICS else "euclidean"
    view = View(layers=old.view.layers, snap=old.view.snap)
    session.show(Document(Instance(metric=metric, settings=old.settings), view))


def _set_value(session: Session, edit: Edit) -> None:
    session.change(editing.valued(session.document, edit["column"], edit["value"]))


def _assign(session: Session, edit: Edit) -> None:
    result = session.solve().result
    session.change(editing.assigned(session.document, result, edit["slot"], session.document.view.slot))


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "add": _draw,
    "move": _draw,
    "reverse": lambda session, edit: session.change(editing.reversed_links(session.document)),
    "delete": lambda session, edit: session.change(editing.deleted(session.document)),
    "value": _set_value,
    "assign": _assign,
    "mend": lambda session, edit: session.change(editing.without_surplus_entries(session.document)),
    "clear": _clear,
    "undo": lambda session, edit: session.travel(session.history.undo),
    "redo": lambda session, edit: session.travel(session.history.redo),
    "select": lambda session, edit: _select(session, edit["links"]),
    "pick": _pick,
}
