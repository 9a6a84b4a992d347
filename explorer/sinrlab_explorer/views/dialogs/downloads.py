"""Download buttons, whose files are made without holding up other pages."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from sinrlab.model.instance import Instance
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.turns import BULK, TURNS

_SMALL_COPIES, _SMALL_TABLE = 2_000, 200  # any file of their links or slots takes under a tenth of a second

Content = str | bytes


def is_small(instance: Instance) -> bool:
    tables = (instance.metric.table, None if instance.gains is None else instance.gains.db)
    side = max((len(table) for table in tables if table is not None), default=0)
    return instance.demands.sum() <= _SMALL_COPIES and side <= _SMALL_TABLE and not instance.is_exact


def download(
    session: Session,
    label: str,
    data: Content | Callable[[], Content],
    name: str,
    mime: str = "text/plain",
    slow: bool = False,
    **options: Any,
) -> None:
    """A picklable function in place of the data is called on the click.

    A worker calls it if the scene is large, or if it is `slow` even for a small one.
    """
    if callable(data):
        apart = slow or not is_small(session.document.instance)
        data = partial(session.downloads.run if apart else _in_turn, data)
    st.download_button(label, data, name, mime, on_click="ignore", icon=":material/download:", **options)


def _in_turn(make: Callable[[], Content]) -> Content:
    with TURNS.take("downloads", BULK):
        return make()
