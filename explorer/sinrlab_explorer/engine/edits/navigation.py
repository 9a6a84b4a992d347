"""Edits that find the way about a large instance: flying, filtering, stepping and comparing."""

from collections.abc import Callable

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.units import quantity
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Notice, Session
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.layers.node_labels import known_by_nodes
from sinrlab_explorer.figures.pictures.panels import answer_name
from sinrlab_explorer.figures.view import PICTURES, View
from sinrlab_explorer.figures.windows import in_window


def _fit(session: Session, edit: Edit) -> None:
    """Show all links that pass the filter. With no window, the plane would show only the bulk of them."""
    page, projection, document = edit.get("page") or "plane", session.projection, session.document
    window = None
    if page == "around" and document.view.lesson is None:  # a lesson keeps the rings that it chose
        session.view(octaves=None)
    if page == "plane" and document.view.only is not None and projection.equal:
        rows = np.flatnonzero(session.context().kept)
        window = projection.fit(document.instance.take(rows) if len(rows) else document.instance)
    elif page == "plane" and projection.bulk(document.instance) is not None:
        window = projection.fit(document.instance)
    session.look(page, window)


def _fly(session: Session) -> None:
    """Move the camera of the view in front to the links that stand out. Around moves its centre instead."""
    view = session.document.view
    if view.page == "around" and view.selection and view.lesson is None:
        session.view(centre=view.selection[0], octaves=None)
    page = session.document.view.page if session.document.view.page in PICTURES else "plane"
    window = picture(session.context(), page, session.screen.page(session.document.view)).rows[0][0].close_up
    if window is not None:
        session.look(page, window)


def _find(session: Session, edit: Edit) -> None:
    """Select a link by its id, or the links at a node. "link 7" and "node 7" say which is meant."""
    text, instance = str(edit["text"]).strip(), session.document.instance
    word, _, rest = text.partition(" ")
    kind, name = "", text
    if word.lower() in ("link", "node") and text not in instance.rows:
        kind, name = word.lower(), rest.strip()
    links = [] if kind == "link" else _links_at(instance, name)
    if name in instance.rows and kind != "node" and not (links and known_by_nodes(instance)):
        links = [name]
    if not links:
        raise InputError(f"There is no {kind or 'link or node'} {name[:60]!r}.")
    layers = _without_witness(session.document.view)
    session.view(
        selection=links, edge=None, panel=edit.get("panel", "why"), layers=layers, slot=None, baseline=None
    )
    if not (context := session.context()).kept[context.selected].all():
        session.view(only=None)
    session.notice = None
    _fly(session)


def _without_witness(view: View) -> list[str]:
    """The witness of the bound dims all else, so it gives way to the next question."""
    return [layer for layer in view.layers if layer != "witness"]


def _links_at(instance: Instance, text: str) -> list[str]:
    """Return the links at a node, or those from one node to another if the text is like "p → q"."""
    if not text or not instance.named_ends:
        return []
    wanted = tuple(name.strip() for name in text.replace("->", "→").split("→"))
    named = zip(instance.ids, instance.named_ends, strict=True)
    return [link for link, pair in named if text in pair or pair == wanted]


def _witness(session: Session, edit: Edit) -> None:
    """Show where the bound comes from, or stop showing it."""
    view = session.document.view
    session.view(layers=list(set(view.layers) ^ {"witness"}))
    if "witness" not in view.layers:
        session.view(selection=[], only=None, panel="lesson" if view.panel == "lesson" else "slots")
        if len(session.document.instance) > 60:
            _fly(session)


def _filter(session: Session, edit: Edit) -> None:
    kind, view = edit["kind"], session.document.view
    value = view.selection if kind == "links" else quantity(edit["value"], f"The {kind}")
    session.view(only=(kind, value), slot=value if kind == "slot" else None, windows=[])
    if view.page != "plane":
        session.framing += 1
    context = session.context()
    in_sight = in_window(*context.ends, session.camera)[context.kept]
    if view.page == "plane" and len(in_sight) and not (in_sight.all() if kind == "slot" else in_sight.any()):
        _fit(session, {})


def _step_slot(session: Session, edit: Edit) -> None:
    """To the "first", "previous", "next" or "last" slot in the view's order. A slot filter follows."""
    context = session.context()
    order = context.sorted_slots.tolist()
    if not order:
        return
    here = None if context.picked_slot is None else order.index(context.picked_slot)
    places = {"first": 0, "last": -1, "next": 0 if here is None else here + 1, "previous": (here or 0) - 1}
    _pick_slot(session, order[places[edit["to"]] % len(order)])


def _pick_slot(session: Session, number: int | None) -> None:
    only = session.document.view.only
    if only is not None and only[0] == "slot":
        only = None if number is None else ("slot", number)
    session.view(slot=number, only=only)


def _compare(session: Session, edit: Edit) -> None:
    """Show changes from the answer before the last switch, or with `pin`, from the present one."""
    if not session.solve().solved:
        raise InputError("There is no answer to compare yet.")
    result = session.answers[-1 if edit.get("pin") else 0][1]
    session.view(
        baseline=[slot.links for slot in result.slots],
        baseline_name=answer_name(result),
        slot=None,
        selection=[],
        layers=_without_witness(session.document.view),
    )


def _solve_alone(session: Session, edit: Edit) -> None:
    whole, view = session.document, session.document.view
    rows = sorted(whole.instance.rows[link] for link in set(view.selection) if link in whole.instance.rows)
    if view.lesson is not None or not rows:
        raise InputError("Select some links of your own drawing to solve them alone.")
    if not view.alone:
        session.set_aside = whole
    layers = tuple(_without_witness(view))
    part = View(page=view.page, layers=layers, colour_by=view.colour_by, unit=view.unit, alone=True)
    session.show(Document(whole.instance.take(rows), part))


def _come_back(session: Session, edit: Edit) -> None:
    part, whole = session.document, session.set_aside
    if whole is None or not part.view.alone:
        return
    session.show(whole)
    rows = [row for row, link in enumerate(whole.instance.ids) if link in part.instance.rows]
    if whole.instance.take(rows).fingerprint != part.instance.fingerprint:
        session.notice = Notice("Your edits to the selection stayed behind. Undo returns to them.")


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "fit": _fit,
    "find": _find,
    "witness": _witness,
    "filter": _filter,
    "slot": lambda session, edit: _pick_slot(session, edit["number"]),
    "step_slot": _step_slot,
    "compare": _compare,
    "alone": _solve_alone,
    "come_back": _come_back,
}
