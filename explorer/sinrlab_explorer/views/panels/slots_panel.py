"""The instance's description and its slots, each with its worst SINR; and the player's pseudocode."""

import math
from collections.abc import Iterator

from sinrlab.model.own_algorithm import OwnAlgorithm
from sinrlab.model.units import counted, listed, shown, shown_db, shown_lg
from sinrlab.solving.registry import algorithm
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.view import SLOT_ORDERS
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import Outcome
from sinrlab_explorer.views.html import Html, button, link_list, muted, progress, slot_badge, tag, viewing
from sinrlab_explorer.views.panels.links_panel import changes_button
from sinrlab_explorer.views.panels.rate_panels import rate_list
from sinrlab_explorer.views.verdict import best_known

_PAGE, _FEW = 12, 8


def slots_panel(session: Session, study: PlotContext, outcome: Outcome) -> Iterator[Html | None]:
    instance, result = study.instance, study.result
    if study.step is None and study.view.lesson is None:
        yield tag("h3", instance.title) if instance.title else None
        yield tag("p", instance.note) if instance.note else None
    if not len(instance):
        yield muted("Draw on the canvas, drop a file on it, or pick a sample.")
        return
    if "witness" in study.view.layers:
        yield tag(
            "p", tag("b", "The bound. "), study.witnessed.reason, " ", link_list(study.witnessed.witness, 12)
        )
    for fault in result.faults:
        yield tag("p", fault, class_="sl-bad")
    if result.out_of_range:
        yield tag("p", tag("b", "Out of range even alone: ", class_="sl-bad"), link_list(result.out_of_range))
        every = button({"op": "select", "links": list(result.out_of_range)}, "Select them", style="sl-link")
        yield muted("The figures leave them out. Lower the noise or β, or raise the largest power. ", every)
    if outcome.solved:
        yield from _slots(study) if study.thresholded else rate_list(study)
    if session.parts is not None:
        return
    if outcome.solved:
        yield _shrink(session, study)
        yield (
            tag("p", changed) if (changed := changes_button(session, study)) and study.step is None else None
        )
    sizes = [counted(len(instance), "link")]
    sizes += [f"Δ = {shown_lg(study.geometry.lg_delta)}"] * instance.has_positions
    sizes += [f"z = {shown(result.separation)}"] if result.separation is not None else []
    sizes += [counted(result.rounds, "round")] if result.rounds is not None else []
    sizes += [instance.metric.title] * (instance.metric.name != "euclidean")
    sizes += [result.network.propagation.title] * (
        instance.has_positions and not result.network.propagation.power_law
    )
    sizes += ["bidirectional"] * result.settings.bidirectional + ["with noise"] * result.network.noisy
    yield muted(" · ".join(sizes))
    if result.separation is not None and len(instance) > 1:
        yield muted(study.remembered("guarantee", lambda: result.guarantee).text)
    yield from map(muted, result.notes)


def _slots(study: PlotContext) -> Iterator[Html | None]:
    result, picked = study.result, study.picked_slot
    rows, numbers = study.placed
    count = len(result.slots)
    order = study.sorted_slots.tolist()
    first = (0 if picked is None else order.index(picked)) // _PAGE * _PAGE
    lines = []
    for number in order[first : first + _PAGE]:
        slot, members = result.slots[number], rows[numbers == number]
        if study.step is not None and not len(members):
            continue
        worst = (
            "alone"
            if slot.worst_sinr_db == math.inf
            else ("" if slot.feasible else "✕ ") + shown_db(slot.worst_sinr_db)
        )
        names = [study.instance.ids[row] for row in members[:12]]
        cells = (
            slot_badge(study, number),
            tag(
                "span",
                listed(names, 12) if len(members) <= 9 else counted(len(members), "link"),
                class_="sl-grow",
            ),
            tag("span", worst if study.step is None else "", class_="" if slot.feasible else "sl-bad"),
        )
        edit = _picking(None if number == picked else number)
        lines.append(
            button(
                edit, *cells, style="sl-row", aria_pressed=str(number == picked).lower(), data_slot=number + 1
            )
        )
    if count > 1 and study.step is None and (count > _FEW or picked is not None):
        yield _slot_controls(study)
    beta = shown_db(10 * math.log10(result.network.beta))
    column = f"worst SINR (β = {beta})" if study.step is None else None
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
            button(_picking(number), str(number + 1), style="sl-link sl-bad")
            for number in result.failing_slots[:12]
        ]
        more = f"and {len(result.failing_slots) - 12:,} more" if len(result.failing_slots) > 12 else None
        yield (
            tag("p", "Failing: ", *(part for one in failing for part in (one, " ")), more)
            if failing
            else None
        )
    if picked is not None and study.step is None:
        select = {"op": "select", "links": list(result.slots[picked].links)}
        yield tag(
            "p",
            button(select, "Ask about this set"),
            button({"op": "layer", "name": "field"}, "SINR field"),
            button({"op": "layer", "name": "zones"}, "Zones"),
            class_="sl-buttons",
        )


def _picking(number: int | None) -> dict[str, object]:
    return {"op": "slot", "number": number}


def _slot_controls(study: PlotContext) -> Html:
    """Step or play through the slots, sort them, and show one alone."""
    signs = {"first": "«", "previous": "‹", "next": "›", "last": "»"}
    steps = [
        button(
            {"op": "step_slot", "to": to},
            sign,
            aria_label=f"{to.capitalize()} slot",
            title=f"{to.capitalize()} slot",
        )
        for to, sign in signs.items()
    ]
    play = tag(
        "button", type="button", class_="sl-button sl-cycle", data_cycle="slots", aria_label="Play the slots"
    )
    picked, only = study.picked_slot, study.view.only
    alone = only is not None and only[0] == "slot"
    edit = viewing(only=None) if alone else {"op": "filter", "kind": "slot", "value": picked}
    focus = (
        None if picked is None else button(edit, f"Only slot {picked + 1}", aria_pressed=str(alone).lower())
    )
    sorting = [
        button(
            viewing(slot_order=by),
            by,
            aria_pressed=str(by == study.view.slot_order).lower(),
            aria_label=f"Sort by {by}",
        )
        for by in SLOT_ORDERS
    ]
    return tag(
        "div",
        tag("p", *steps[:2], play, *steps[2:], focus, class_="sl-buttons"),
        tag("p", tag("span", "sort by", class_="sl-muted"), *sorting, class_="sl-buttons"),
    )


def _shrink(session: Session, study: PlotContext) -> Html | None:
    result, document = study.result, session.document
    if task := session.solver.current("shrink", (document.instance, document.view.schedule)):
        return tag("p", progress("shrink", task, "shrinking"))
    if study.step is not None or (algorithm(document.settings.algorithm).slow and not result.supplied):
        return None
    explanation = "Cut the instance down to a minimal one that still shows this"
    if result.failing_slots and document.view.power_db is None:
        slot = study.picked_slot if study.picked_slot in result.failing_slots else result.failing_slots[0]
        text = f"Shrink to the failure of slot {slot + 1}" if result.supplied else "Shrink to a failure"
        return tag("p", button({"op": "shrink", "trouble": "failing", "slot": slot}, text, title=explanation))
    best = best_known(session, result)[0]
    if best is not None and result.network.objective.better(best, result.value) and result.is_feasible():
        return tag(
            "p",
            button(
                {"op": "shrink", "trouble": "suboptimal"},
                "Shrink to why it is not optimal",
                title=explanation,
            ),
        )
    return None


def pseudocode(study: PlotContext) -> Html | None:
    trace, step, ids = study.result.trace, study.step, study.instance.ids
    if trace is None or step is None:
        return None
    lines = (
        tag("div", line, class_="sl-running" * (at == step.line)) for at, line in enumerate(trace.pseudocode)
    )
    stack = None
    if step.stack is not None:
        left = trace.residuals(study.step_number or 0)
        cards = (
            tag("span", tag("b", ids[row]), f" ({shown(left[row], 4)})", class_="sl-card")
            for row in reversed(step.stack)
        )
        stack = tag(
            "p", "Stack, top first, with residual weights: " if step.stack else "The stack is empty.", *cards
        )
    source = " sl-source" * isinstance(study.result.settings.algorithm, OwnAlgorithm)
    return tag("div", tag("div", *lines, class_="sl-code" + source), stack)
