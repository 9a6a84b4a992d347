"""Mount the canvas, and put together what it is sent."""

import base64
import json
from typing import Any

import numpy as np
import streamlit as st

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab_explorer import server
from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.renderers.to_html import legend_html
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.figures.style import Page
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.state.document import Document
from sinrlab_explorer.state.editing import next_number
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import can_play

_KEY = "canvas"
_SIZES = {"main": (760.0, 440.0), "strip": (760.0, 118.0)}  # until the browser reports its own
_LIVE_LINKS = 2_500  # up to here, the graph and the colours follow a drag
_LOADER = """
export default function (component) {
  import(new URL("sinrlab/canvas/main.js", document.baseURI)).then((canvas) => canvas.render(component));
}
"""
_component = st.components.v2.component("sinrlab_canvas", js=_LOADER, isolate_styles=False)


def last_message() -> Any:
    return (st.session_state.get(_KEY) or {}).get("message")


def screen(session: Session, plot: str = "main") -> Page:
    width, height = session.browser.sizes.get(plot, _SIZES[plot])
    large = session.document.view.presenting
    return Page(width, height, 19 if large else 13.5, 1.6 if large else 1, screen=True)


def canvas(
    session: Session, study: Study, main: Scene, strip: Scene | None, is_plane: bool, version: str
) -> None:
    """`version` is the solver's stamp from before drawing, so that a later result causes a redraw."""
    document, history = session.document, session.history
    instance, view, trace = study.instance, study.view, study.result.trace
    chosen, page = study.selected, "plane" if is_plane else view.page
    data = {
        "session": session.id,
        "acknowledged": session.browser.acknowledged,
        "nonce": session.browser.nonce,
        "dark": session.browser.dark,
        "version": version,
        "busy": session.solver.busy or version != session.solver.stamp(),
        "origin": server.origin,
        "saved": {
            "current": _saved(session, "current", document),
            "aside": _saved(session, "aside", session.set_aside),
        },
        "mostBytes": limits.FILE_BYTES,
        "links": len(document.instance),
        "nextId": next_number(document.instance.ids),
        "plots": {
            "main": _plot(session, study, "main", main),
            "strip": strip and _plot(session, study, "strip", strip),
        },
        "legend": legend_html(main.legend, main.notes),
        "camera": sum(map(len, main.rows)) == 1
        and {
            "page": page,
            "framing": session.framing,
            "window": main.rows[0][0].window,
            "zoomed": document.view.window_of(page) is not None,
            "equal": main.rows[0][0].aspect is None,
        },
        "plane": is_plane
        and {
            "equal": study.projection.equal,
            "editable": study.projection.editable,
            "live": instance.demands.sum().item() <= _LIVE_LINKS,
            "previewed": session.browser.preview is not None,
        },
        "selection": list(document.view.selection),
        "selected": _common(study) if len(chosen) else None,
        "snap": view.snap,
        "presenting": view.presenting,
        "canUndo": bool(history.past),
        "canRedo": bool(history.future),
        "canPlay": can_play(document) and view.page in PICTURES,
        "player": trace
        and study.step
        and {"step": study.step_number, "steps": len(trace.steps), "text": study.step.text},
    }
    _component(
        key=_KEY,
        data=json.dumps(data, allow_nan=False, ensure_ascii=False).encode(errors="replace"),
        on_message_change=lambda: None,
    )


def _plot(session: Session, study: Study, name: str, scene: Scene) -> dict[str, Any]:
    sheet = compose(scene, screen(session, name), study.palette)
    session.drawn[name] = sheet.panels[0]
    plot: dict[str, Any] = {"figure": json.dumps(figure_json(sheet)), "handles": None}
    if len(sheet.panels) == 1 and (handles := sheet.panels[0].panel.handles) is not None:
        rows, ids = handles.rows.tolist(), study.instance.ids
        ends = base64.b64encode(np.hstack([handles.tails, handles.heads]).astype("<f8").tobytes()).decode()
        plot["handles"] = {"ids": [ids[row] for row in rows], "ends": ends, "tips": handles.tips}
    return plot


def _common(study: Study) -> dict[str, Any]:
    """The selected links' weight and demand where they agree, and the first one's colour."""
    columns = {
        "weight": study.instance.weights[study.selected],
        "demand": study.instance.demands[study.selected],
    }
    inks = colouring(study)
    values = {name: column[0].item() if np.ptp(column) == 0 else "" for name, column in columns.items()}
    return {**values, "colour": inks.inks[inks.ink_of[study.selected[0]]].colour}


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
    return {"token": kept[1], "view": document.view.to_data()}
