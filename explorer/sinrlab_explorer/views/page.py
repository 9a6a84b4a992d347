"""The whole page. A switch runs all of it again, and a gesture at most the stage."""

import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from sinrlab.checkpoints import TooCostly, within
from sinrlab.compiling.loops import interpreted
from sinrlab_explorer import server
from sinrlab_explorer.canvas.component import last_message
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.state import starting
from sinrlab_explorer.state.messages import receive
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.spare_cores import SPARE_CORES
from sinrlab_explorer.state.turns import MOST_SECONDS, TURNS
from sinrlab_explorer.views.controls import controls
from sinrlab_explorer.views.stage import bare_stage, stage, stage_data
from sinrlab_explorer.views.top_bar import dialogs, top_bar
from sinrlab_explorer.warmup import compile_gestures, gestures_compiled

_STYLES = Path(__file__).parent / "styles"


def draw_page() -> None:
    st.set_page_config("sinrlab", str(_STYLES / "icon.svg"), "wide", initial_sidebar_state=272)
    if "session" not in st.session_state:
        st.session_state.session = Session(server.first_document or opening_document())
    session: Session = st.session_state.session
    starting.begin()
    if TURNS.crowded:
        SPARE_CORES.start()  # as the class comes in, so that it is ready for their edits
    with session.turn():
        _page(session)


def _page(session: Session) -> None:
    receive(session, last_message())
    session.page.switches = bool(st.session_state.get("switches"))
    optional = {
        "presenting": session.document.view.presenting,
        "plain": session.parts is not None,
        "no_sidebar": session.sidebar_hidden,
    }
    chosen = [name for name, applies in optional.items() if applies]
    st.html(_style("page", "layout", "canvas", "panels", "lesson", *chosen, "narrow"))
    session.page.outside_stage = _outside(session)
    top_bar(session)
    if session.parts is None:
        controls(session)
    with st.container():
        if _must_compile(session):
            with st.spinner(
                "Starting the solvers. The first start compiles them, which takes a little longer."
            ):
                compile_gestures()
    _stage(session)
    dialogs(session)
    st.button("Run again", key="run_again")  # hidden; see canvas/static/streamlit.js


@st.fragment
def _stage(session: Session) -> None:
    with session.turn():
        receive(session, last_message())
        if _needs_whole_run(session):
            st.rerun()
        if not _undrawable(session):
            _guarded(session, stage)
            if _undrawable(session):
                st.rerun()  # which clears away what was half drawn
        else:
            bare_stage(session, _undrawable(session))


def answer(session: Session, message: Any) -> bytes | None:
    """To a message on the direct line: the canvas's data, or None if it takes a run of Streamlit."""
    with session.turn():
        receive(session, message)
        if _needs_whole_run(session) or _undrawable(session):
            return None
        return _guarded(session, stage_data)


def _guarded(session: Session, draw: Callable[[Session], bytes | None]) -> bytes | None:
    """Draw within the limit of time. If that fails, the document is marked as undrawable."""
    try:
        with interpreted(starting.interprets(session.document.instance)):
            if not isinstance(data := within(MOST_SECONDS, lambda: draw(session)), TooCostly):
                return data
        cause = "it would take too long"
    except Exception as error:
        logging.getLogger(__name__).exception("The stage could not be drawn")
        cause = "it needs too much memory" if isinstance(error, MemoryError) else "of an internal error"
    session.page.undrawable, session.browser.preview = (session.document, cause), None
    return None


def _undrawable(session: Session) -> str:
    """Why the document could not be drawn, if it could not."""
    document, cause = session.page.undrawable or (None, "")
    return cause if document == session.document else ""


def _needs_whole_run(session: Session) -> bool:
    return session.page.outside_stage != _outside(session) or _must_compile(session)


def _must_compile(session: Session) -> bool:
    return not (gestures_compiled() or starting.interprets(session.document.instance))


def _outside(session: Session) -> tuple[object, ...]:
    """All that the page shows outside the stage."""
    document, view = session.document, session.document.view
    shown = view.layers, view.colour_by, view.presenting, view.lesson, session.parts is None
    links = document.instance
    dialog = session.dialog and (session.dialog, links)  # it may have opened before an edit arrived
    return document.settings, links.metric, links.gains is None, shown, dialog


@cache
def _style(*names: str) -> str:
    return (
        "<style>"
        + "".join((_STYLES / f"{name}.css").read_text(encoding="utf-8") for name in names)
        + "</style>"
    )
