"""The links as an editable table, for the keyboard and for exact numbers."""

from typing import Any

import numpy as np
import streamlit as st

from sinrlab.model.metrics import distance_table
from sinrlab_explorer.document.link_table import columns_of, edited
from sinrlab_explorer.state.page_state import TableEditor
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import muted, show
from sinrlab_explorer.views.widgets import bound

_MOST_NODES = 60


def table_panel(session: Session) -> None:
    import pandas as pd

    instance = session.document.instance
    if session.document.view.only is not None:
        kept = instance.take(session.study().kept.nonzero()[0])
        st.dataframe(pd.DataFrame(columns_of(kept)), hide_index=True, row_height=28, height=500)
        return show(muted("These links pass the filter. Show all to edit the table."))
    editor = session.page.table_editor
    if (
        editor is None
        or editor.latest != instance.fingerprint
        or f"table {editor.number}" not in st.session_state
    ):
        editor = session.page.table_editor = TableEditor(
            instance, instance.fingerprint, editor.number + 1 if editor else 0
        )
    key, current = f"table {editor.number}", editor

    def apply() -> None:
        current.latest = ""  # if the change is refused, the table is rebuilt from the unchanged links
        changed = edited(current.base, st.session_state[key])
        session.change(session.document.with_links(changed.replace(settings=session.document.settings)))
        session.notice, current.latest = None, changed.fingerprint

    columns = columns_of(editor.base)
    config: dict[str, Any] = {
        name: st.column_config.Column(width=74 if len(name) > 2 else 58)
        for name in columns
        if not instance.is_exact
    }
    drawn = instance.gains is None
    st.data_editor(
        pd.DataFrame(columns),
        key=key,
        num_rows="dynamic" if drawn else "delete",
        disabled=[] if drawn else [name for name in columns if name not in ("id", "weight", "demand")],
        hide_index=True,
        column_config=config,
        row_height=28,
        height=260 if instance.metric.table is not None else 500,
        on_change=session.attempt,
        args=(apply,),
    )
    adding = "fill in the last row to add a link, " * drawn
    show(muted(f"Type in a cell, {adding}or tick rows and press Delete."))
    if instance.metric.table is not None:
        _distances(session)
    return None


def _distances(session: Session) -> None:
    import pandas as pd

    metric = session.document.instance.metric

    def change(**changes: Any) -> None:
        parts: dict[str, Any] = {
            "distances": metric.table,
            "dimension": metric.dimension,
            "packing": metric.packing,
            "nodes": metric.nodes,
        }
        table = distance_table(**parts | changes)
        session.change(session.document.with_links(session.document.instance.replace(metric=table)))

    left, right = st.columns(2)
    with left:
        bound(
            session,
            st.number_input,
            "A · doubling dimension",
            "dimension",
            metric.dimension,
            lambda a: change(dimension=a),
            format="%g",
        )
    with right:
        bound(
            session,
            st.number_input,
            "C · packing constant",
            "packing",
            metric.packing,
            lambda c: change(packing=c),
            format="%g",
        )
    if len(metric.nodes) > _MOST_NODES:
        show(muted(f"Distances between up to {_MOST_NODES} nodes can be edited here, and more in the file."))
        return
    key = f"distances {session.document.instance.fingerprint}"

    def apply() -> None:
        table = np.array(metric.table)
        for row, cells in st.session_state[key]["edited_rows"].items():
            for node, distance in cells.items():
                column = int(node.removeprefix("#"))
                table[int(row), column] = table[column, int(row)] = np.nan if distance is None else distance
        change(distances=table)

    names = [f"#{at}" for at in range(len(metric.nodes))]
    config: dict[str, Any] = {
        name: st.column_config.NumberColumn(node, width=54, format="%.4g")
        for name, node in zip(names, metric.nodes, strict=True)
    }
    frame = pd.DataFrame(metric.table, index=list(metric.nodes), columns=names)
    st.data_editor(
        frame,
        key=key,
        column_config=config,
        disabled=["_index"],
        row_height=28,
        height=240,
        on_change=session.attempt,
        args=(apply,),
    )
