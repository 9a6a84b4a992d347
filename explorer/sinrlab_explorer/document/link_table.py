"""The links as the columns of a table, and back."""

from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model import dyadic
from sinrlab.model.instance import Instance
from sinrlab_explorer.document.editing import next_number, usual_power_db


def _end_names(instance: Instance) -> tuple[list[str], list[str]]:
    if instance.metric.table is not None:
        return ["sender"], ["receiver"]
    axes = "xyz"[: instance.metric.axes]
    return [f"s{axis}" for axis in axes], [f"r{axis}" for axis in axes]


def columns_of(instance: Instance) -> dict[str, Any]:
    columns: dict[str, Any] = {"id": np.array(instance.ids, dtype=str)}
    for names, ends in zip(_end_names(instance), (instance.senders, instance.receivers), strict=True):
        for name, values in zip(names, ends.T, strict=True):
            if instance.metric.table is not None:
                values = np.array(instance.metric.nodes)[values.astype(int)]
            columns[name] = list(map(dyadic.written, values)) if instance.is_exact else values
    if (gains := instance.gains) is not None:
        columns["gain (dB)"] = gains.own_db
    columns |= {"weight": instance.weights, "demand": instance.demands}
    if instance.power_db is not None:
        columns["power_db"] = instance.power_db
    if instance.metric.table is None or instance.end_names:  # a table's own nodes are in sender and receiver
        columns |= instance.name_columns()
    return columns


def edited(base: Instance, changes: dict[str, Any]) -> Instance:
    """The base with an editor's changes. An added row that lacks an end is still being typed, and waits."""
    columns = {
        name: list(values) if isinstance(values, list) else values.tolist()
        for name, values in columns_of(base).items()
    }
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    for at, cells in changes["edited_rows"].items():
        rows[int(at)] |= cells
    gone = set(changes["deleted_rows"])
    kept = [at for at in range(len(rows)) if at not in gone]
    rows = [rows[at] for at in kept]
    if base.gains is not None:
        return base.take(kept).replace(ids=[row["id"] or "" for row in rows], **_amounts(base, rows))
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
                needed = "node of the table" if nodes else "number"
                raise InputError(f"Link {row['id']} needs a {needed} in {name}.")
    ends = {
        key: [[nodes.get(row[name], row[name]) for name in names] for row in rows]
        for key, names in (("senders", senders), ("receivers", receivers))
    }
    ids = [row["id"] for row in rows]
    renamed = base.take(kept).replace(ids=ids[: len(kept)])  # first, so that the names can follow the ends
    return renamed.replace(ids=ids, **ends, **_amounts(base, rows))


def _amounts(base: Instance, rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the weights, demands and given powers of the rows. An empty cell takes the usual value."""
    amounts = {
        f"{name}s": [1 if row.get(name) is None else row[name] for row in rows]
        for name in ("weight", "demand")
    }
    if base.power_db is not None:
        usual = usual_power_db(base)
        amounts["power_db"] = [usual if row.get("power_db") is None else row["power_db"] for row in rows]
    return amounts
