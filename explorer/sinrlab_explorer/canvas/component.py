"""Mount the canvas, and put together what it is sent."""

import itertools
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.model.own_algorithm import OwnAlgorithm
from sinrlab_explorer import lines, server
from sinrlab_explorer.canvas.pictures import Plot
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.editing import next_number
from sinrlab_explorer.figures.colouring import selected_colour
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import can_play
from sinrlab_explorer.views.panels.links_panel import chips

_KEY = "canvas"
_LIVE_LINKS = 2_500  # up to here, the graph and the colours follow a drag
_LOADER = """
export default function (component) {
  import(new URL("sinrlab/canvas/main.js", document.baseURI)).then((canvas) => canvas.render(component));
}
"""
_component = st.components.v2.component("sinrlab_canvas", js=_LOADER, isolate_styles=False)
_serials = itertools.count(1)  # the data go by two ways, so a newer one may overtake an older


def last_message() -> Any:
    return (st.session_state.get(_KEY) or {}).get("message")


def mount(data: bytes) -> None:
    _component(key=_KEY, data=data, on_message_change=lambda: None)


def canvas_data(
    session: Session,
    study: PlotContext,
    plots: Mapping[str, Plot],
    blocks: Mapping[str, str],
    is_plane: bool,
    version: str,
) -> bytes:
    """As JSON. `version` is the solver's stamp from before drawing, so that a later result is drawn too."""
    document, history, main = session.document, session.history, plots["main"]
    session.clickable_edges = {place: plot.edges for place, plot in plots.items()}
    instance, view, trace = study.instance, study.view, study.result.trace
    chosen, page = study.selected, "plane" if is_plane else view.page
    data = {
        "session": session.id,
        "serial": next(_serials),
        "acknowledged": session.browser.acknowledged,
        "nonce": session.browser.nonce,
        "dark": session.browser.dark,
        "version": version,
        "busy": session.solver.busy or version != session.solver.stamp(),
        "origin": server.origin,
        "saved": {
            "current": _saved(session, "current", document),
            "aside": _saved(session, "aside", session.set_aside),
            "draft": session.draft,
            "session": session.id,
        },
        "mostLetters": lines.MOST_LETTERS,
        "mostBytes": limits.FILE_BYTES,
        "links": len(document.instance),
        "nextId": next_number(document.instance.ids),
        "plots": {place: plot.data for place, plot in plots.items()},
        "blocks": blocks,
        "legend": main.legend,
        "chips": chips(session, study),
        "live": instance.demands.sum().item() <= _LIVE_LINKS and view.page in (*PICTURES, "table"),
        "previewed": session.browser.preview is not None,
        "camera": main.window is not None
        and {
            "page": page,
            "framing": session.framing,
            "window": view.window if is_plane else main.window,
            "zoomed": document.view.window_of(page) is not None,
            "equal": main.equal,
        },
        "plane": is_plane
        and {
            "equal": study.projection.equal,
            "editable": study.projection.editable,
        },
        "selection": list(document.view.selection),
        "selected": _common(study) if len(chosen) else None,
        "snap": view.snap,
        "presenting": view.presenting,
        "canUndo": bool(history.past),
        "canRedo": bool(history.future),
        "canPlay": can_play(document) and view.page in PICTURES and session.shows("steps"),
        "plain": session.parts is not None,
        "allowed": _allowed(session),
        "canAsk": session.shows("why"),
        "canLasso": _needs_lasso(session),
        "player": trace
        and study.step
        and {"step": study.step_number, "steps": len(trace.steps), "text": study.step.text},
    }
    return json.dumps(data, allow_nan=False, ensure_ascii=False).encode(errors="replace")


def _allowed(session: Session) -> list[str] | None:
    """The edits that the canvas offers, written as in a step's `may_change`. None stands for all."""
    view, links = session.document.view, session.document.instance
    lesson = lesson_of(view)
    if links.gains is not None:
        return ["delete", "weight", "demand", "clear"]
    if lesson is None or session.parts is None or (allowed := lesson.step(view).may_change) is None:
        return None
    given = lesson.start_of(view).instance.rows
    own = [f"{edit} {name}" for name in links.ids if name not in given for edit in ("move", "delete")]
    return [*sorted(allowed), *own]


def _needs_lasso(session: Session) -> bool:
    """Whether a set of links is of any use: to Why, or to the text of a lesson's step."""
    lesson = lesson_of(session.document.view)
    if lesson is None or session.shows("why"):
        return True
    step = lesson.step(session.document.view)
    return step.may_change is None or any(fact.name in ("selection", "selected") for fact in step.facts)


def _common(study: PlotContext) -> dict[str, Any]:
    """The selected links' weight and demand where they agree, and the first one's colour."""
    columns = {
        "weight": study.instance.weights[study.selected],
        "demand": study.instance.demands[study.selected],
    }
    values = {name: column[0].item() if np.ptp(column) == 0 else "" for name, column in columns.items()}
    return {**values, "colour": selected_colour(study)}


def _saved(session: Session, name: str, document: Document | None) -> dict[str, Any] | None:
    """For the browser's own storage. The links are packed again only when they change."""
    if document is None:
        return None
    kept = session.page.autosave_tokens.get(name)
    if kept is None or kept[0] is not document.instance:
        try:
            kept = session.page.autosave_tokens[name] = document.instance, share.encode(document.instance)
        except InputError:  # megabytes of ids; the page says that it cannot autosave
            return None
    view = document.view
    if isinstance(document.settings.algorithm, OwnAlgorithm) and view.schedule is None:
        view = view.updated(schedule_by=str(document.settings.algorithm))  # which `restore` goes back to
    return {"token": kept[1], "view": view.to_data()}
