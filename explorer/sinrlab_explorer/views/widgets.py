"""Streamlit widgets that show the document and change it, and hold no truth of their own."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sinrlab_explorer.state.session import Session


def bound(
    session: Session,
    widget: Any,
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    **options: Any,
) -> None:
    """Show `value`, and hand the user's choice to `apply`. A refused choice springs back."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: session.attempt(lambda: apply(st.session_state[key])), **options)


def for_setting(
    session: Session, widget: Any, label: str, name: str, value: Any = ..., **options: Any
) -> None:
    """A widget for the setting of this name. `value` overrides how it is shown."""
    shown = getattr(session.document.settings, name) if value is ... else value
    bound(session, widget, label, name, shown, lambda chosen: session.configure(**{name: chosen}), **options)


def for_view(session: Session, widget: Any, label: str, name: str, **options: Any) -> None:
    value = getattr(session.document.view, name)
    bound(session, widget, label, name, value, lambda chosen: session.view(**{name: chosen}), **options)
