"""What the browser sends: numbered edits, the drag in progress, and where its camera points.

The browser repeats every edit until its number comes back, so none is lost and none counts twice.
"""

import base64
import dataclasses
import logging
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from sinrlab.checkpoints import TooCostly, checkpoint, within
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import METRICS
from sinrlab_explorer.document import editing
from sinrlab_explorer.document.document import Document, History, opened
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.reading import lesson_of, parse_lesson
from sinrlab_explorer.state import navigation, studying, tasks
from sinrlab_explorer.state.pools import LONG
from sinrlab_explorer.state.session import SESSIONS, Notice, Session
from sinrlab_explorer.state.turns import MOST_SECONDS

Edit = Mapping[str, Any]

_log = logging.getLogger(__name__)


def receive(session: Session, message: Any) -> None:
    browser = session.browser
    if (
        not isinstance(message, Mapping)
        or message.get("session") != session.id
        or message["nonce"] <= browser.nonce  # Streamlit repeats its last message at each run
    ):
        return
    browser.nonce, browser.dark, browser.preview = message["nonce"], bool(message["dark"]), None
    browser.sizes = {
        name: tuple(np.clip(size, 40, 4_000).tolist()) for name, size in message["sizes"].items()
    }
    if message["framing"] == session.framing and message["camera"]:
        session.attempt(
            partial(_set_camera, session, message.get("page", "plane"), message["camera"], message["zoomed"])
        )
    for edit in message["edits"]:
        if edit["n"] > browser.acknowledged:
            checkpoint()
            browser.acknowledged = edit["n"]
            try:
                done = within(MOST_SECONDS, partial(session.attempt, partial(apply, session, edit)))
                if isinstance(done, TooCostly):
                    session.notice = Notice("That would take too long to work out here.", is_error=True)
            except Exception:  # one broken edit must not hold up those behind it
                _log.exception("An edit failed")
                session.notice = Notice("That edit could not be made. Your work is unchanged.", is_error=True)
    if message["preview"]:
        try:
            browser.preview = previewed(session, message["preview"])
        except InputError:  # such as an end passing over the other end
            browser.preview = None


def apply(session: Session, edit: Edit) -> None:
    _EDITS[edit["op"]](session, edit)


def _set_camera(session: Session, page: str, camera: Any, zoomed: bool) -> None:
    if page == "plane":
        session.camera = View().updated(window=camera).window or session.camera
    if zoomed:
        session.change(dataclasses.replace(session.document, view=session.document.view.zoomed(page, camera)))


def previewed(session: Session, edit: Edit) -> Document:
    """The document as it would be after a drag of links, or of the γ slider."""
    if edit["op"] == "settings":
        return session.document.with_settings(power=edit["to"]["power"])
    return _drawn(session, edit)


def _drawn(session: Session, edit: Edit) -> Document:
    if edit["op"] == "add":
        return editing.added(
            session.document, session.projection, edit["tail"], edit["head"], str(edit["id"])
        )
    return editing.moved(session.document, session.projection, edit["links"])


def _select(session: Session, links: list[str], edge: list[str] | None = None) -> None:
    """Selecting opens the Why panel in place of Slots, and deselecting goes back."""
    panel = session.document.view.panel
    if panel in ("slots", "why", "lesson") and session.shows("why"):
        resting = "slots" if session.document.view.lesson is None else "lesson"
        panel = "why" if links or edge else resting
    session.view(selection=links, edge=edge, panel=panel)


def _pick(session: Session, edit: Edit) -> None:
    """A click on no link: select the edge under it, or nothing."""
    (edges, per_unit), nearest, edge = session.clickable_edges.get(edit["plot"], ([], np.ones(2))), 6.0, None
    for drawn in edges:
        if len(drawn.pairs):
            paths = np.clip((drawn.paths - np.array(edit["at"], dtype=float)) * per_unit, -1e9, 1e9)
            start, along = paths[:, :-1], np.diff(paths, axis=1)
            share_along = np.clip(
                -(start * along).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9), 0, 1
            )
            away = np.linalg.norm(start + share_along[..., None] * along, axis=2).min(axis=1)
            if away.min() < nearest:
                ids = session.document.instance.ids
                nearest, edge = (
                    away.min(),
                    [drawn.kind, *(ids[row] for row in drawn.pairs[away.argmin()] if row < len(ids))],
                )
    _select(session, [], edge if edge and len(edge) == 3 else None)


def _clear(session: Session, edit: Edit) -> None:
    old = session.document
    metric = old.instance.metric if old.instance.metric.name in METRICS else "euclidean"
    view = View(layers=old.view.layers, snap=old.view.snap)
    session.show(Document(Instance(metric=metric, settings=old.settings), view))


def _toggle_layer(session: Session, edit: Edit) -> None:
    session.view(layers=list(set(session.document.view.layers) ^ {edit["name"]}))


def _assign(session: Session, edit: Edit) -> None:
    result = session.solver.outcome(session.document).result
    session.change(editing.assigned(session.document, result, edit["slot"], session.document.view.slot))


def _restore(session: Session, edit: Edit) -> None:
    """What the browser had saved. It starts the history, so undo does not lead to the opening sample."""

    def saved(entry: Edit) -> Document:
        loaded = session.errands.decode(entry["token"], "The autosaved drawing")
        document = opened(dataclasses.replace(loaded, view=entry["view"]), session.document.settings)
        lesson_of(document.view)
        if document.view.schedule is None and session.own and document.view.schedule_by == str(session.own):
            return document.with_settings(algorithm=session.own)
        return document

    if draft := str(edit.get("draft") or ""):
        parse_lesson(drafting.NAME, draft)
        session.draft = draft
    earlier = SESSIONS.get(str(edit.get("session")))
    if edit.get("current") is not None:
        session.history = History(saved(edit["current"]))
        session.set_aside = saved(edit["aside"]) if edit.get("aside") else None
    elif earlier is not None:  # it was too large for the browser to keep
        session.history, session.set_aside = History(earlier.document), earlier.set_aside
    if (
        earlier is not None
        and earlier is not session
        and earlier.document.instance == session.document.instance
    ):
        session.take_over(earlier)
    session.frame()
    if edit["camera"]:  # the server restarted under an open page, whose view must not jump
        _set_camera(session, "plane", edit["camera"], zoomed=False)


def _shrink(session: Session, edit: Edit) -> None:
    document = session.document
    session.solver.drop("shrink")
    slots = document.view.schedule
    if slots is not None and edit.get("slot") is not None:
        slots = slots[edit["slot"] : edit["slot"] + 1]
    work = partial(tasks.shrinking, document.instance, edit["trouble"], slots)
    session.solver.task("shrink", (document.instance, document.view.schedule), work, LONG, 0)


def _stop(session: Session, edit: Edit) -> None:
    if edit["purpose"] in session.solver.tasks:
        session.solver.tasks[edit["purpose"]][1].stop()


def _refuse(session: Session, edit: Edit) -> None:
    raise InputError(str(edit["text"])[:500])


_EDITS: dict[str, Callable[[Session, Edit], object]] = {
    **navigation.EDITS,
    **studying.EDITS,
    "add": lambda session, edit: session.change(_drawn(session, edit)),
    "move": lambda session, edit: session.change(_drawn(session, edit)),
    "reverse": lambda session, edit: session.change(editing.reversed_links(session.document)),
    "delete": lambda session, edit: session.change(editing.deleted(session.document)),
    "value": lambda session, edit: session.change(
        editing.valued(session.document, edit["column"], edit["value"])
    ),
    "assign": _assign,
    "clear": _clear,
    "undo": lambda session, edit: session.travel(session.history.undo),
    "redo": lambda session, edit: session.travel(session.history.redo),
    "select": lambda session, edit: _select(session, edit["links"]),
    "pick": _pick,
    "layer": _toggle_layer,
    "view": lambda session, edit: session.view(**edit["to"]),
    "settings": lambda session, edit: session.configure(**edit["to"]),
    "restore": _restore,
    "link": lambda session, edit: session.open(session.errands.decode(edit["token"])),
    "open": lambda session, edit: session.open_files(
        [(name, base64.b64decode(data)) for name, data in edit["files"]]
    ),
    "shrink": _shrink,
    "stop": _stop,
    "refuse": _refuse,
    "any_graph": lambda session, edit: setattr(session, "dialog", "graph"),
    "hand_in": lambda session, edit: setattr(session, "dialog", "hand in"),
    "dismiss": lambda session, edit: setattr(session, "notice", None),
}
