"""The engine's HTML inside Streamlit's own dialogs."""

import streamlit as st

from sinrlab_explorer.engine.panels.html import alert, tag


def show(*children: object) -> None:
    """Show pieces of HTML. Plain text is escaped."""
    st.html(tag("div", *children, class_="sl-block"))


def error(cause: object) -> None:
    """Show an error. Unlike st.error, this does not read the message as Markdown."""
    show(alert(str(cause)))
