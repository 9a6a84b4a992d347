"""Changes to a document's links and hand-made schedule. Points are as drawn."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.units import quantity
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document, without
from sinrlab_explorer.figures.projection import GAINS_ARE_FIXED, Projection


def next_number(ids: Iterable[str]) -> int:
    """One more than the largest id that is a number."""
    return 1 + max((int(name) for name in ids if name.isdecimal() and len(name) < 12), default=0)


def _point(drawn: Sequence[Any]) -> tuple[float, float]:
    x, y = (quantity(value, "A coordinate") for value in drawn)
    return x, y


def _ends(instance: Instance) -> np.ndarray:
    """A copy that can be changed. On the line, a dropped end may need exact numbers."""
    if instance.gains is not None:
        raise InputError(GAINS_ARE_FIXED)
    small_line = instance.metric.name == "line" and len(instance) <= 400
    return np.array([instance.senders, instance.receivers], dtype=object if small_line else float)


def added(document: Document, projection: Projection, tail: Any, head: Any, name: str) -> Document:
    instance = document.instance
    name = str(next_number(instance.ids)) if name in instance.rows else name
    ends = _ends(instance)
    like = 0 if instance.is_exact else None
    new = np.array([[projection.point(_point(end), like)] for end in (tail, head)], dtype=ends.dtype)
    senders, receivers = np.concatenate([ends, new], axis=1)
    columns = {"weights": np.append(instance.weights, 1), "demands": np.append(instance.demands, 1)}
    grown = instance.replace(senders=senders, receivers=receivers, ids=[*instance.ids, name], **columns)
    return document.with_links(grown).viewed(selection=[name], edge=None)


def moved(document: Document, projection: Projection, moves: Sequence[Mapping[str, Any]]) -> Document:
    """Each move has an `id`, and a new `tail`, `head` or both."""
    instance, ends = document.instance, _ends(document.instance)
    for move in moves:
        row = instance.row(move["id"])
        for side, key in enumerate(("tail", "head")):
            if key in move:
                ends[side, row] = projection.point(_point(move[key]), ends[side, row, -1])
    changed = instance.replace(senders=ends[0], receivers=ends[1])
    return document.with_links(changed).viewed(selection=[move["id"] for move in moves], edge=None)


def _selected(document: Document) -> np.ndarray:
    chosen = set(document.view.selection)
    return np.array([name in chosen for name in document.instance.ids], dtype=bool)


def reversed_links(document: Document) -> Document:
    ends, chosen = _ends(document.instance), _selected(document)
    ends[:, chosen] = ends[::-1, chosen]
    return document.with_links(document.instance.replace(senders=ends[0], receivers=ends[1]))


def deleted(document: Document) -> Document:
    return document.with_links(document.instance.take(np.flatnonzero(~_selected(document)))).viewed(edge=None)


def valued(document: Document, column: str, value: object) -> Document:
    """Give the selected links this "weight" or "demand"."""
    old = {"weight": document.instance.weights, "demand": document.instance.demands}[column]
    new = np.where(_selected(document), quantity(value, f"The {column}"), old)
    return document.with_links(document.instance.replace(**{f"{column}s": new}))


def assigned(document: Document, result: Result, slot: int | None, source: int | None) -> Document:
    """Put the selected links in this slot (one past the last opens one; None is no slot).

    A link with several copies moves one: that of the `source` slot, or else its first.
    """
    view, instance = document.view, document.instance
    start = view.schedule if view.schedule is not None else [one.links for one in result.slots]
    powers = view.power_db or [[0.0] * len(links) for links in start]
    slots = [dict(zip(links, levels, strict=True)) for links, levels in zip(start, powers, strict=True)] + [
        {}
    ]
    target = None if slot is None else slots[min(slot, len(slots) - 1)]
    for link in view.selection:
        homes = [number for number, members in enumerate(slots) if link in members]
        if link not in instance.rows or (target is not None and link in target):
            continue
        wanted = instance.demands[instance.rows[link]] if document.settings.objective.serves_all else 1
        leaves = homes and (target is None or len(homes) >= wanted)
        level = slots[source if source in homes else homes[0]].pop(link) if leaves else None
        if target is not None:
            target[link] = max(target.values(), default=0.0) if level is None else level
    schedule = tuple(tuple(members) for members in slots)
    power_db = view.power_db and tuple(tuple(members.values()) for members in slots)
    return dataclasses.replace(
        document,
        view=without(view.updated(schedule=schedule, power_db=power_db, step=None, schedule_by=""), set()),
    )
