"""The row of menus, and the dialogs that they open."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from sinrlab.checkpoints import TooCostly, within
from sinrlab_explorer.addresses import is_local
from sinrlab_explorer.document.samples import samples
from sinrlab_explorer.lessons.reading import built_in, catalogue
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.turns import MOST_SECONDS
from sinrlab_explorer.views.dialogs import (
    export_dialog,
    generate_dialog,
    graph_dialog,
    hand_in_dialog,
    open_dialog,
    share_dialog,
    writing_dialog,
)
from sinrlab_explorer.views.html import error, show, tag

_DIALOGS: dict[str, tuple[str, Callable[[Session], None]]] = {
    "generate": ("Generate", generate_dialog.body),
    "open": ("Open", open_dialog.body),
    "export": ("Export", export_dialog.body),
    "share": ("Save and share", share_dialog.body),
    "graph": ("Proposition 4.2 on any graph", graph_dialog.body),
    "write": ("Write a lesson", writing_dialog.body),
    "hand in": ("Hand in", hand_in_dialog.body),
}
_WRITE = "Write a lesson…"
_BUTTONS = {"generate": "casino", "open": "folder_open", "export": "image", "share": "share"}


def top_bar(session: Session) -> None:
    lessons = {
        f"{number} · {lesson.title}": name for number, (name, lesson) in enumerate(catalogue().items(), 1)
    }
    presenting = session.document.view.presenting

    def menu(label: str, options: list[str], icon: str, choose: Callable[[str], None]) -> None:
        st.menu_button(
            label,
            options,
            key=label,
            icon=f":material/{icon}:",
            type="tertiary",
            on_click=lambda: session.attempt(lambda: choose(st.session_state[label])),
        )

    def choose_lesson(title: str) -> None:
        if title == _WRITE:
            session.dialog = "write"
        else:
            session.show(built_in(lessons[title]).document(0))

    with st.container(key="top", horizontal=True, vertical_alignment="center", wrap=False):
        show("sinr", tag("b", "lab"), style="sl-logo")
        menu("Samples", list(samples()), "scatter_plot", lambda title: session.open(samples()[title]))
        menu("Lessons", [*lessons, _WRITE], "school", choose_lesson)
        buttons = _BUTTONS | ({"write": "edit_note"} if session.draft else {})
        if presenting:  # a class still needs the QR code
            buttons = {} if is_local(share_dialog.page_address()) else {"share": _BUTTONS["share"]}
        for name, icon in buttons.items():
            st.button(
                _DIALOGS[name][0],
                icon=f":material/{icon}:",
                type="tertiary",
                on_click=setattr,
                args=(session, "dialog", name),
            )
        if presenting and session.parts is None:
            st.toggle("Switches", key="switches")
        st.button(
            "Stop presenting" if presenting else "Present",
            icon=":material/co_present:",
            type="tertiary",
            on_click=session.attempt,
            args=(lambda: session.view(presenting=not presenting),),
        )


def dialogs(session: Session) -> None:
    def dismissed() -> None:
        session.dialog = session.question = None

    if session.dialog is not None:
        title, body = _DIALOGS[session.dialog]
        width: Literal["large", "medium"] = "large" if session.dialog in ("export", "write") else "medium"
        st.dialog(title, width=width, on_dismiss=dismissed)(_in_turn)(session, body)


def _in_turn(session: Session, body: Callable[[Session], None]) -> None:
    """A dialog is run again by itself, apart from the page round it."""
    with session.turn():
        if isinstance(within(MOST_SECONDS, lambda: body(session)), TooCostly):
            error("That would take too long to work out here. The command line has no such limit.")
