"""The links as an editable table, for the keyboard and for exact numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from sinrlab.errors import InputError
from sinrlab.model import dyadic
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import distance_table
from sinrlab_explorer.state.editing import next_number
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import muted, show
from sinrlab_explorer.views.widgets import bound

_MOST_NODES = 60


@dataclass
class _Editor:
    """Streamlit's editor reports all changes since `base`. It keeps its focus while only it changes the links."""

    base: Instance
    latest: str
    number: int


def table_panel(session: Session) -> None:
    import pandas as pd

    instance = session.document.instance
    editor: _Editor | None = session.scratch.get("editor")
    if (
        editor is None
        or editor.latest != instance.fingerprint
        or f"table {editor.number}" not in st.session_state
    ):
        editor = session.scratch["editor"] = _Editor(
            instance, instance.fingerprint, editor.number + 1 if editor else 0
        )
    key, current = f"table {editor.number}", editor

    def apply() -> None:
        changed = edited(current.base, st.session_state[key])
        session.change(session.document.with_links(changed.replace(settings=session.document.settings)))
        session.notice, current.latest = None, changed.fingerprint

    columns = _columns(editor.base)
    config: dict[str, Any] = {
        name: st.column_config.Column(width=74 if name in ("weight", "demand") else 58)
        for name in columns
        if not instance.is_exact
    }
    show(
        muted(
            "Type in a cell, add a link in the last row, or tick rows and press Delete. A new row counts once it has both ends."
        )
    )
    st.data_editor(
        pd.DataFrame(columns), key=key, num_rows="dynamic", hide_index=True, column_config=config, row_height=28,
        height=260 if instance.metric.table is not None else 540, on_change=session.attempt, args=(apply,),
    )  # fmt: skip
    if instance.metric.table is not None:
        _distances(session)


def _end_names(instance: Instance) -> tuple[list[str], list[str]]:
    if instance.metric.table is not None:
        return ["sender"], ["receiver"]
    axes = "xyz"[: instance.metric.axes]
    return [f"s{axis}" for axis in axes], [f"r{axis}" for axis in axes]


def _columns(instance: Instance) -> dict[str, Any]:
    columns: dict[str, Any] = {"id": np.array(instance.ids, dtype=str)}
    for names, ends in zip(_end_names(instance), (instance.senders, instance.receivers), strict=True):
        for name, values in zip(names, ends.T, strict=True):
            if instance.metric.table is not None:
                values = np.array(instance.metric.nodes)[values.astype(int)]
            columns[name] = list(map(dyadic.written, values)) if instance.is_exact else values
    return columns | {"weight": instance.weights, "demand": instance.demands}


def edited(base: Instance, changes: dict[str, Any]) -> Instance:
    """The base with an editor's changes. An added row that lacks an end is still being typed, and waits."""
    columns = {
        name: list(values) if isinstance(values, list) else values.tolist()
        for name, values in _columns(base).items()
    }
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    for at, cells in changes["edited_rows"].items():
        rows[int(at)] |= cells
    gone = set(changes["deleted_rows"])
    rows = [row for at, row in enumerate(rows) if at not in gone]
    senders, receivers = _end_names(base)
    rows += [
        dict(row)
        for row in changes["added_rows"]
        if all(row.get(name) is not None for name in senders + receivers)
    ]
    number = next_number(str(row.get("id")) for row in rows)
    nodes = {name: at for at, name in enumerate(base.metric.nodes)}
    for row in rows:
        if not row.get("id"):
            row["id"], number = str(number), number + 1
        for name in senders + receivers:
            if row[name] is None or (nodes and row[name] not in nodes):
                raise InputError(
                    f"Link {row['id']} needs a {'node of the table' if nodes else 'number'} in {name}."
                )
    ends = {
        key: [[nodes.get(row[name], row[name]) for name in names] for row in rows]
        for key, names in (("senders", senders), ("receivers", receivers))
    }
    sizes = {
        f"{name}s": [1 if row.get(name) is None else row[name] for row in rows]
        for name in ("weight", "demand")
    }
    return base.replace(ids=[row["id"] for row in rows], **ends, **sizes)


def _distances(session: Session) -> None:
    import pandas as pd

    metric = session.document.instance.metric

    def change(**changes: Any) -> None:
        parts = {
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
        show(
            muted(
                f"Distances between up to {_MOST_NODES} nodes can be edited here; edit larger tables in the file."
            )
        )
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
