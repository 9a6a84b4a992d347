"""The instance's description and its slots, each with its worst SINR."""

import math
from collections.abc import Iterator

import numpy as np

from sinrlab.formatting import counted, listed, shown, shown_db, shown_lg
from sinrlab.model.description import describe_model
from sinrlab.model.slot import Slot
from sinrlab_explorer.document.editing import surplus_entries
from sinrlab_explorer.engine.panels.html import (
    Html,
    button,
    button_row,
    link_list,
    muted,
    separated,
    slot_badge,
    tag,
    viewing,
)
from sinrlab_explorer.engine.panels.links import changes_button
from sinrlab_explorer.engine.panels.rates import rate_list
from sinrlab_explorer.engine.panels.shrinking import failure_button
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.solver import Outcome
from sinrlab_explorer.engine.visibility import shows_whole_page
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.node_labels import known_by_nodes, short_name
from sinrlab_explorer.figures.view import SLOT_ORDERS

_PAGE, _FEW = 12, 8


def slots_panel(session: Session, context: PlotContext, outcome: Outcome) -> Iterator[Html | None]:
    """Yield the parts of the panel."""
    instance, result = context.instance, context.result
    if context.step is None and context.view.lesson is None:
        yield tag("h3", instance.title) if instance.title else None
        yield tag("p", instance.note) if instance.note else None
    if not len(instance):
        yield muted("Draw on the canvas, drop a file on it, or pick a sample.")
        return
    if "witness" in context.view.layers:
        bound = context.witnessed
        yield tag("p", tag("b", "The bound. "), bound.reason, " ", link_list(bound.witness, 12))
    for fault in result.faults:
        yield tag("p", fault, class_="sl-bad")
    if result.faults:
        yield _mending(session, context)
    if result.out_of_range:
        yield tag(
            "p",
            tag("b", "Out of range even alone: ", class_="sl-bad"),
            link_list(result.out_of_range, label=instance.link_label),
        )
        every = button({"op": "select", "links": list(result.out_of_range)}, "Select them", style="sl-link")
        yield muted("The figures leave them out. Lower the noise or β, or raise the largest power. ", every)
    if outcome.solved:
        yield from _slots(context) if context.can_fail else rate_list(context)
    if not shows_whole_page(context.view):
        return
    if outcome.solved:
        yield failure_button(session, context)
        if context.step is None and (changed := changes_button(session, context)):
            yield tag("p", changed)
    yield muted(_description(context))
    if result.separation is not None and len(instance) > 1:
        yield muted(context.remembered("guarantee", lambda: result.guarantee).text)
    yield from map(muted, result.notes)


def _description(context: PlotContext) -> str:
    """Return the size of the instance and its model, in one sentence."""
    instance, result = context.instance, context.result
    size = counted(len(instance), "link")
    if instance.has_positions and len(instance) > 1:
        delta = shown_lg(context.geometry.lg_delta)
        size += " of one length" if delta == "1" else f", the longest {delta} times the shortest (Δ)"
    parts = [size, describe_model(result.settings, instance)]
    if result.separation is not None:
        parts.append(f"separation z = {shown(result.separation)}")
    if result.rounds is not None:
        parts.append(counted(result.rounds, "round"))
    return "; ".join(parts).replace(" = ", "\u00a0=\u00a0") + "."  # so that no line breaks at the sign


def _mending(session: Session, context: PlotContext) -> Html:
    """Return buttons that lead from a faulty schedule to a valid one."""
    buttons = []
    if surplus := len(surplus_entries(session.document)):
        entries = "the entry that is" if surplus == 1 else f"the {surplus:,} entries that are"
        buttons.append(button({"op": "mend"}, f"Drop {entries} too many"))
    unplaced = np.flatnonzero((context.slot_of < 0) & ~context.out_of_range)
    if len(unplaced) and context.result.network.objective.serves_all:
        link = context.instance.ids[unplaced[0]]
        buttons.append(button({"op": "select", "links": [link]}, f"Find a slot for link {link}"))
    return button_row(*buttons)


def _slots(context: PlotContext) -> Iterator[Html | None]:
    result, picked = context.result, context.picked_slot
    rows, numbers = context.placed
    count = len(result.slots)
    order = context.sorted_slots.tolist()
    first = (0 if picked is None else order.index(picked)) // _PAGE * _PAGE
    lines, by_nodes = [], known_by_nodes(context.instance)
    for number in order[first : first + _PAGE]:
        slot, members = result.slots[number], rows[numbers == number]
        if context.step is not None and not len(members):
            continue
        names = [short_name(context.instance, row) for row in members[:12]]
        fits = not by_nodes or len(members) == 1 or len(listed(names)) <= 30
        links = listed(names, 12) if len(members) <= 9 and fits else counted(len(members), "link")
        worst = _worst_sinr(slot) if context.step is None else ""
        cells = (
            slot_badge(context, number),
            tag("span", links, class_="sl-grow"),
            tag("span", worst, class_="" if slot.feasible else "sl-bad"),
        )
        edit = _picking(None if number == picked else number)
        pressed = str(number == picked).lower()
        lines.append(button(edit, *cells, style="sl-row", aria_pressed=pressed, data_slot=number + 1))
    if count > 1 and context.step is None and (count > _FEW or picked is not None):
        yield _slot_controls(context)
    beta = shown_db(10 * math.log10(result.network.beta))
    column = f"worst SINR (needs {beta})" if context.step is None else None
    if lines or column:
        yield tag("div", tag("span", "slot and links", class_="sl-grow"), column, class_="sl-head")
        yield tag("div", *lines, class_="sl-slots")
    if count > _PAGE:
        pages = [
            button(_picking(order[start]), "‹ Previous" if start < first else "Next ›")
            for start in (first - _PAGE, first + _PAGE)
            if 0 <= start < count
        ]
        yield tag("p", f"{first + 1} to {min(first + _PAGE, count)} of {count:,}. ", *pages)
        failing = [
            button(_picking(number), result.slot_name(number), style="sl-link sl-bad")
            for number in result.failing_slots[:12]
        ]
        more = f"and {len(result.failing_slots) - 12:,} more" if len(result.failing_slots) > 12 else None
        if failing:
            yield tag("p", "Failing: ", separated(" ", failing), " ", more)
    if picked is not None and context.step is None:
        if context.instance.named_ends:
            yield tag("p", link_list(result.slots[picked].links, 60, context.instance.link_label))
        yield button_row(
            button({"op": "select", "links": list(result.slots[picked].links)}, "Ask about this set"),
            button({"op": "layer", "name": "field"}, "SINR field"),
            button({"op": "layer", "name": "zones"}, "Zones"),
        )


def _worst_sinr(slot: Slot) -> str:
    if slot.worst_sinr_db == math.inf:
        return "alone"
    if slot.undecided:
        return "not decided"
    return ("" if slot.feasible else "✕ ") + shown_db(slot.worst_sinr_db)


def _picking(number: int | None) -> dict[str, object]:
    return {"op": "slot", "number": number}


def _slot_controls(context: PlotContext) -> Html:
    """Step or play through the slots, sort them, and show one alone."""
    signs = {"first": "«", "previous": "‹", "next": "›", "last": "»"}
    steps = []
    for to, sign in signs.items():
        label = f"{to.capitalize()} slot"
        steps.append(button({"op": "step_slot", "to": to}, sign, aria_label=label, title=label))
    play = tag(
        "button", type="button", class_="sl-button sl-cycle", data_cycle="slots", aria_label="Play the slots"
    )
    picked, only = context.picked_slot, context.view.only
    alone = only is not None and only[0] == "slot"
    edit = viewing(only=None) if alone else {"op": "filter", "kind": "slot", "value": picked}
    focus = None
    if picked is not None:
        focus = button(edit, f"Only slot {context.result.slot_name(picked)}", aria_pressed=str(alone).lower())
    sorting = [tag("span", "sort by", class_="sl-muted")]
    for by in SLOT_ORDERS:
        pressed = str(by == context.view.slot_order).lower()
        sorting.append(button(viewing(slot_order=by), by, aria_pressed=pressed, aria_label=f"Sort by {by}"))
    return tag("div", button_row(*steps[:2], play, *steps[2:], focus), button_row(*sorting))
