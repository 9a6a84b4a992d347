"""The whole page. A gesture runs only the stage again; a switch runs all of it."""

import logging
from functools import cache
from pathlib import Path

import streamlit as st

from sinrlab.checkpoints import TooCostly, within
from sinrlab.compiling.loops import interpreted
from sinrlab_explorer import server
from sinrlab_explorer.canvas.component import last_message
from sinrlab_explorer.samples import opening_document
from sinrlab_explorer.state import starting
from sinrlab_explorer.state.messages import receive
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.turns import MOST_SECONDS, TURNS
from sinrlab_explorer.views.controls import controls
from sinrlab_explorer.views.stage import bare_stage, stage
from sinrlab_explorer.views.top_bar import dialogs, sidebar_hidden, top_bar
from sinrlab_explorer.warmup import compile_gestures, gestures_compiled

_STYLES = Path(__file__).parent / "styles"


def draw_page() -> None:
    st.set_page_config("sinrlab", str(_STYLES / "icon.svg"), "wide", initial_sidebar_state=272)
    if "session" not in st.session_state:
        st.session_state.session = Session(server.first_document or opening_document())
    session: Session = st.session_state.session
    starting.begin()
    with TURNS.take(session.id):
        _page(session)


def _page(session: Session) -> None:
    receive(session, last_message())
    optional = {
        "presenting": session.document.view.presenting,
        "plain": session.parts is not None,
        "no_sidebar": sidebar_hidden(session),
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


@st.fragment
def _stage(session: Session) -> None:
    with TURNS.take(session.id):
        receive(session, last_message())
        if session.page.outside_stage != _outside(session) or _must_compile(session):
            st.rerun()
        document, cause = session.page.undrawable or (None, "")
        if document == session.document:
            return bare_stage(session, cause)
        try:
            with interpreted(starting.interprets(session.document.instance)):
                if not isinstance(within(MOST_SECONDS, lambda: stage(session)), TooCostly):
                    return None
            cause = "it would take too long"
        except Exception as error:
            logging.getLogger(__name__).exception("The stage could not be drawn")
            cause = "it needs too much memory" if isinstance(error, MemoryError) else "of an internal error"
        session.page.undrawable, session.browser.preview = (session.document, cause), None
    st.rerun()


def _must_compile(session: Session) -> bool:
    return not (gestures_compiled() or starting.interprets(session.document.instance))


def _outside(session: Session) -> tuple[object, ...]:
    """All that the page shows outside the stage."""
    document, view = session.document, session.document.view
    shown = view.layers, view.colour_by, view.presenting, view.lesson, session.parts is None
    return document.settings, document.instance.metric, document.instance.gains is None, shown, session.dialog


@cache
def _style(*names: str) -> str:
    return (
        "<style>"
        + "".join((_STYLES / f"{name}.css").read_text(encoding="utf-8") for name in names)
        + "</style>"
    )
