"""Changes to a document's links and hand-made schedule. Points are as drawn."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, islice, product
from string import ascii_lowercase
from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.schedule import Supplied, Surplus
from sinrlab.model.instance import Instance
from sinrlab.model.units import DB_PER_LG, quantity
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document, without_links
from sinrlab_explorer.figures.annotations import Annotation
from sinrlab_explorer.figures.layers.annotations import usual_text
from sinrlab_explorer.figures.projection import GAINS_ARE_FIXED, Projection
from sinrlab_explorer.figures.view import View


def next_number(ids: Iterable[str]) -> int:
    """One more than the largest id that is a number."""
    return 1 + max((int(name) for name in ids if name.isdecimal() and len(name) < 12), default=0)


def usual_power_db(instance: Instance) -> float:
    """Return the given power of a new link: the median of the others, or else the largest power or 0 dB."""
    if instance.power_db is not None and len(instance):
        return round(float(np.median(instance.power_db)), 1)
    settings = instance.settings
    return 10 * math.log10(settings.max_power) if settings.noise and settings.max_power else 0.0


def letter_ids() -> Iterator[str]:
    """Return the ids a to z, aa, ab and so on, without end."""
    return ("".join(word) for size in count(1) for word in product(ascii_lowercase, repeat=size))


def fresh_ids(ids: Sequence[str], wanted: int) -> list[str]:
    """Return ids for new links: letters among lettered links, as a number could be taken for a slot's."""
    if all(len(name) <= 2 and name.isalpha() for name in ids):
        taken = set(ids)
        return list(islice((word for word in letter_ids() if word not in taken), wanted))
    first = next_number(ids)
    return [str(number) for number in range(first, first + wanted)]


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
    """Add a link and select it. A filter is cleared, since it might hide the new link."""
    instance = document.instance
    name = fresh_ids(instance.ids, 1)[0] if name in instance.rows else name
    ends = _ends(instance)
    like = 0 if instance.is_exact else None
    new = np.array([[projection.point(_point(end), like)] for end in (tail, head)], dtype=ends.dtype)
    senders, receivers = np.concatenate([ends, new], axis=1)
    columns = {"weights": np.append(instance.weights, 1), "demands": np.append(instance.demands, 1)}
    if instance.power_db is not None or document.settings.power == "given":
        given = np.empty(0) if instance.power_db is None else instance.power_db
        columns["power_db"] = np.append(given, usual_power_db(instance))
    grown = instance.replace(senders=senders, receivers=receivers, ids=[*instance.ids, name], **columns)
    return document.with_links(grown).viewed(selection=[name], edge=None, only=None)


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
    """Swap the sender and the receiver of each selected link."""
    ends, chosen = _ends(document.instance), _selected(document)
    ends[:, chosen] = ends[::-1, chosen]
    return document.with_links(document.instance.replace(senders=ends[0], receivers=ends[1]))


def deleted(document: Document) -> Document:
    """Delete the selected links."""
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
    # Only given powers go with a link. Any others are worked out anew, as Why assumed that they would be.
    brought = view.power_db if result.network.given else None
    powers = brought or [[0.0] * len(links) for links in start]
    # Each slot maps its links to their powers. The empty one at the end may become a new slot.
    slots = [dict(zip(links, levels, strict=True)) for links, levels in zip(start, powers, strict=True)]
    slots.append({})
    target = None if slot is None else slots[min(slot, len(slots) - 1)]
    wanted = document.settings.objective.copies(instance.demands)
    for link in view.selection:
        if link not in instance.rows or (target is not None and link in target):
            continue
        homes = [number for number, members in enumerate(slots) if link in members]
        if homes and (target is None or len(homes) >= wanted[instance.rows[link]]):
            slots[source if source in homes else homes[0]].pop(link)
        if target is not None:
            target[link] = float(result.network.row_lg_power[instance.rows[link]] * DB_PER_LG)
    changed = view.updated(
        schedule=[tuple(members) for members in slots],
        power_db=brought and [tuple(members.values()) for members in slots],
        slot_names=view.slot_names and (*view.slot_names, str(next_number(view.slot_names))),
        step=None,
        schedule_by="",
    )
    return dataclasses.replace(document, view=without_links(changed))


def _supplied(view: View) -> Supplied:
    powers = None if view.power_db is None else list(map(list, view.power_db))
    return Supplied(list(map(list, view.schedule or ())), powers)


def surplus_entries(document: Document) -> list[Surplus]:
    """Return the entries of a supplied schedule that name an unknown link, or a link once too often."""
    return _supplied(document.view).surplus(document.instance)


def without_surplus_entries(document: Document) -> Document:
    """Drop unknown links from a supplied schedule, and keep only the first entries of a repeated link."""
    view = document.view
    mended = _supplied(view).without(surplus_entries(document))
    # The slots keep their numbers even if one of them is left empty and so disappears.
    names = view.slot_names or [str(number + 1) for number in range(len(mended.slots))]
    view = view.updated(schedule=mended.slots, power_db=mended.power_db, slot_names=names, slot=None)
    return dataclasses.replace(document, view=without_links(view))


def renamed(document: Document, names: Mapping[str, str]) -> Document:
    """Give links new ids, which `names` maps their old ones to, wherever the document names them."""

    def rename(links: Iterable[str]) -> list[str]:
        return [names.get(link, link) for link in links]

    view = document.view
    changes: dict[str, Any] = {"selection": rename(view.selection)}
    for option in ("schedule", "baseline"):
        if (slots := getattr(view, option)) is not None:
            changes[option] = [rename(slot) for slot in slots]
    changes["annotations"] = [_renamed_annotation(annotation, names) for annotation in view.annotations]
    if view.centre is not None:
        changes["centre"] = names.get(view.centre, view.centre)
    if view.edge is not None:
        changes["edge"] = [view.edge[0], *rename(view.edge[1:])]
    if view.only is not None and view.only[0] == "links":
        changes["only"] = ["links", rename(view.only[1])]
    instance = document.instance.replace(ids=rename(document.instance.ids))
    return dataclasses.replace(document, instance=instance, view=view.updated(**changes))


def _renamed_annotation(old: Annotation, names: Mapping[str, str]) -> Annotation:
    """A text that the user has not changed, such as d_wv, takes the new ids too."""
    new = old.renamed(names)
    return dataclasses.replace(new, text=usual_text(new)) if old.text == usual_text(old) else new


def with_table(document: Document, edited: Instance) -> Document:
    """Take over the links of an edited table. A row that has only changed its id is the same link renamed."""
    old = document.instance
    if len(edited) == len(old) and edited.ids != old.ids:
        document = renamed(document, dict(zip(old.ids, edited.ids, strict=True)))
    return document.with_links(edited.replace(settings=document.settings))
