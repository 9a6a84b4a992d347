"""Streamlit widgets that show the document and change it, and keep no state of their own."""

from collections.abc import Callable
from itertools import count
from typing import Any

import streamlit as st

from sinrlab_explorer.state.session import Session

_widgets = count()


def bound(
    session: Session,
    widget: Any,
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    **options: Any,
) -> None:
    """Show `value`, and hand the user's choice to `apply`. A refused choice is reset.

    The browser sends every widget's value with each gesture, so an outdated value can arrive late and
    look like a choice. To ignore it, a value that changes from elsewhere gets a widget with a new key.
    Streamlit also reports a widget that left the page as changed, so an unchanged value is ignored too.
    """
    known = session.page.widgets
    current, last = known.get(key, (key, None))
    if current not in st.session_state or last != value:
        current = f"{key}-{next(_widgets)}"
    known[key] = current, value

    def changed() -> None:
        chosen = st.session_state[current]
        if known[key][0] == current and known[key][1] != chosen:
            known[key] = current, chosen
            session.attempt(lambda: apply(chosen))

    if widget == st.selectbox:
        options["index"] = list(options["options"]).index(value)
    else:
        options["default" if "options" in options else "value"] = value
    widget(label, key=current, on_change=changed, **options)


def for_setting(
    session: Session, widget: Any, label: str, name: str, value: Any = ..., **options: Any
) -> None:
    """A widget for the setting of this name. `value` overrides how it is shown."""
    shown = getattr(session.document.settings, name) if value is ... else value
    bound(session, widget, label, name, shown, lambda chosen: session.configure(**{name: chosen}), **options)


def for_view(session: Session, widget: Any, label: str, name: str, **options: Any) -> None:
    value = getattr(session.document.view, name)
    bound(session, widget, label, name, value, lambda chosen: session.view(**{name: chosen}), **options)
