"""The links as an editable table, for the keyboard and for exact numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import distance_table
from sinrlab.model.node_names import NAME_COLUMNS
from sinrlab_explorer.document.editing import with_table
from sinrlab_explorer.document.link_table import columns_of, edited
from sinrlab_explorer.engine.panels.html import muted
from sinrlab_explorer.engine.session import Notice, Session
from sinrlab_explorer.hosts.streamlit.elements import show
from sinrlab_explorer.hosts.streamlit.pages import Page

_MAX_NODES = 60


@dataclass
class _Editor:
    """Streamlit's editor reports all changes since `base`, and keeps its focus while its `number` stays.

    latest: the fingerprint of the links after its last change.
    """

    base: Instance
    latest: str
    number: int


def _change_links(page: Page, make: Callable[[], Instance]) -> bool:
    """Give the page new links, and return whether they were accepted."""

    def change(session: Session) -> bool:
        try:
            session.change(with_table(session.document, make()))
        except InputError as refusal:
            session.notice = Notice(str(refusal), is_error=True)
            return False
        return True

    return bool(page.apply(change))


def body(page: Page) -> None:
    import pandas as pd

    instance = page.session.document.instance
    if page.session.document.view.only is not None:
        kept = page.apply(lambda session: instance.take(session.context().kept.nonzero()[0]))
        st.dataframe(pd.DataFrame(columns_of(kept)), hide_index=True, row_height=28, height=480)
        show(muted("These links pass the filter. Show all to edit the table."))
        return
    editor = st.session_state.get("editor")
    is_current = editor is not None and editor.latest == instance.fingerprint
    if editor is None or not is_current or f"table {editor.number}" not in st.session_state:
        number = editor.number + 1 if editor else 0
        editor = st.session_state.editor = _Editor(instance, instance.fingerprint, number)
    key = f"table {editor.number}"

    def apply() -> None:
        accepted = _change_links(page, partial(edited, editor.base, st.session_state[key]))
        # The table is rebuilt from the links after a refusal, and if an end has got another name.
        links = page.session.document.instance
        editor.latest = links.fingerprint if accepted and links.end_names == editor.base.end_names else ""

    columns, movable = columns_of(editor.base), instance.gains is None
    widths: dict[str, Any] = {
        name: st.column_config.Column(name.removesuffix("_db"), width=74 if len(name) > 2 else 58)
        for name in columns
    }
    if movable:
        read_only = [name for name in NAME_COLUMNS if name in columns]
    else:
        read_only = [name for name in columns if name not in ("id", "weight", "demand", "power_db")]
    st.data_editor(
        pd.DataFrame(columns),
        key=key,
        num_rows="dynamic" if movable else "delete",
        disabled=read_only,
        hide_index=True,
        column_order=sorted(columns, key=lambda name: name in ("weight", "demand", *NAME_COLUMNS)),
        column_config=None if instance.is_exact else widths,
        row_height=28,
        height=240 if instance.metric.table is not None else 480,
        on_change=apply,
    )
    adding = "fill in the last row to add a link, " if movable else ""
    show(muted(f"Type in a cell, {adding}or tick rows and press Delete."))
    if instance.metric.table is not None:
        _distances(page, instance, editor)


def _distances(page: Page, instance: Instance, editor: _Editor) -> None:
    """Show the table of distances between nodes, and its two constants."""
    import pandas as pd

    metric = instance.metric
    parts: dict[str, Any] = {
        "distances": metric.table,
        "dimension": metric.dimension,
        "packing": metric.packing,
    }
    keys = {part: f"{part} {editor.number}" for part in parts}

    def change(part: str, value: Any) -> None:
        changed: dict[str, Any] = parts | {part: value, "nodes": metric.nodes}
        _change_links(page, lambda: instance.replace(metric=distance_table(**changed)))
        editor.latest = ""  # all widgets start again from the page's links

    def change_constant(part: str) -> None:
        change(part, st.session_state[keys[part]])

    def change_distances() -> None:
        table = np.array(metric.table)
        for row, cells in st.session_state[keys["distances"]]["edited_rows"].items():
            for node, distance in cells.items():
                column = int(node.removeprefix("#"))
                table[int(row), column] = table[column, int(row)] = np.nan if distance is None else distance
        change("distances", table)

    labels = {"dimension": "Doubling dimension (A)", "packing": "Packing constant (C)"}
    for place, (part, label) in zip(st.columns(2), labels.items(), strict=True):
        place.number_input(
            label, value=parts[part], format="%g", key=keys[part], on_change=change_constant, args=(part,)
        )
    if len(metric.nodes) > _MAX_NODES:
        show(muted(f"Distances between up to {_MAX_NODES} nodes can be edited here, and more in the file."))
        return
    names = [f"#{at}" for at in range(len(metric.nodes))]
    config: dict[str, Any] = {
        name: st.column_config.NumberColumn(node, width=54, format="%.4g")
        for name, node in zip(names, metric.nodes, strict=True)
    }
    st.data_editor(
        pd.DataFrame(metric.table, index=list(metric.nodes), columns=names),
        key=keys["distances"],
        column_config=config,
        disabled=["_index"],
        row_height=28,
        height=220,
        on_change=change_distances,
    )
