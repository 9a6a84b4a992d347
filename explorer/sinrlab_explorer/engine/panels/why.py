"""Why: about the selected link, set of links, or edge."""

from collections.abc import Iterator

import numpy as np

from sinrlab.analysis.explain import Reception, lg_affectances, missing_slots_text, obstacles, row_powers
from sinrlab.analysis.networks import KINDS
from sinrlab.errors import InputError
from sinrlab.formatting import counted, shown_db, shown_lg
from sinrlab.graphs.lengths import length_classes
from sinrlab.model.geometry import exp2
from sinrlab.model.powers import power_name
from sinrlab.model.units import DB_PER_LG
from sinrlab_explorer.engine.panels import rates
from sinrlab_explorer.engine.panels.html import (
    Html,
    button,
    button_row,
    facts,
    joined,
    link_button,
    link_list,
    muted,
    separated,
    slot_badge,
    tag,
    viewing,
)
from sinrlab_explorer.engine.panels.node import selected_node, timetable
from sinrlab_explorer.engine.panels.powers import iteration_button
from sinrlab_explorer.engine.panels.shrinking import suboptimal_button
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.visibility import shows
from sinrlab_explorer.figures.context import EXAMINED_LINKS, PlotContext
from sinrlab_explorer.figures.layers.interference import percent
from sinrlab_explorer.figures.layers.node_labels import short_name
from sinrlab_explorer.figures.scene import Formula

_FADING = "Its chance of reaching β under Rayleigh fading"
_INTERFERERS, _SLOTS = 6, 40


def why_panel(session: Session, context: PlotContext) -> Iterator[Html | None]:
    """Yield the parts of the panel."""
    if context.view.edge is not None:
        yield from _edge(context, *context.view.edge)
    elif context.single is not None:
        yield from _link(context, context.single)
    elif len(context.selected) and context.can_fail:
        if context.view.lesson is None and (node := selected_node(context)):
            yield from timetable(context, node)
        yield from _set(context)
    elif len(context.selected):
        yield from rates.set_rates(context)
        yield _moves(context, scheduling=False)
    elif not context.can_fail:
        yield muted("Click a link to see its rate, who interferes, and what switching it would do.")
    else:
        yield muted("Click a link to see its SINR, who interferes, and what keeps it out of the other slots.")
        yield muted(
            "Click an edge for the inequality behind it, or lasso some links to ask if they can share a slot."
        )
        yield suboptimal_button(session, context)


def _link(context: PlotContext, row: int) -> Iterator[Html | None]:
    result, reception = context.result, context.reception
    network = result.network
    yield tag(
        "h3",
        f"Link {context.instance.link_label(context.instance.ids[row])} ",
        reception and slot_badge(context, reception.slot),
    )
    rows = list(_description(context, row))
    if not context.can_fail:
        yield facts([*rates.link_facts(context, row), *rows])
        if reception is not None:
            yield from _interferers(context, reception)
        yield rates.flipped(context, row)
        yield _moves(context, scheduling=False)
        return
    if reception is not None and reception.sinr_db == np.inf:
        rows = [("SINR", "∞: nothing disturbs it"), *rows]
    elif reception is not None:
        verdict = tag(
            "b",
            ("✓ " if reception.passing else "✕ ") + shown_db(reception.margin_db, signed=True),
            class_="sl-good" if reception.passing else "sl-bad",
        )
        power = shown_db(reception.power_db) + ("m" if network.noisy else " of the slot’s largest")
        if network.given:
            members = result.slots[reception.slot].rows
            power = shown_db(result.power_db_of(reception.slot)[members == row][0])
            power += "m, given" if network.noisy else ", given"
        rows = [
            ("SINR", f"{shown_lg(reception.sinr_db / DB_PER_LG)}, against β = {network.beta:.4g}"),
            ("margin", verdict),
            ("with fading", tag("span", f"heard {reception.chance:.1%} of the time", title=_FADING)),
            ("power", power),
            *rows,
        ]
    elif row in network.out_of_range:
        needed = shown_db((network.row_lg_noise[row] + np.log2(network.target.beta)) * DB_PER_LG)
        given = shown_db(network.row_lg_power[row] * DB_PER_LG)
        yield tag("p", f"Out of range: even alone it needs {needed}m, and has {given}m.", class_="sl-bad")
        yield facts(rows)
        return
    moves = list(_other_slots(context, row)) if context.step is None else []
    in_lesson = context.view.lesson is not None  # its task is to move links, so that comes first
    if in_lesson:
        yield from moves
    yield facts(rows)
    if reception is not None and context.step is None:
        yield _unheard_neighbours(context, row, reception.slot)
    if reception is not None and (len(reception.interferers) or reception.noise_share):
        yield from _interferers(context, reception)
    has_little_company = reception is None or len(reception.interferers) < 3
    if context.step is None and len(context.instance) > 1 and has_little_company:
        yield _worst_of_all(context, row)
    if not in_lesson:
        yield from moves


def _description(context: PlotContext, row: int) -> Iterator[tuple[str, str]]:
    network = context.result.network
    if not network.propagation.power_law:
        yield "own gain", shown_db(network.propagation.lg_own_gain[row] * DB_PER_LG)
    if context.instance.has_positions:
        group = context.geometry.group[row : row + 1]
        yield "length", shown_lg(context.geometry.lg_length[row], 4)
        yield "by length", f"group {group[0]}, class {length_classes(network, group)[0]}"
    yield "in the order", f"{context.rank[row] + 1:,} of {len(context.instance):,}"


def _unheard_neighbours(context: PlotContext, row: int, number: int) -> Html | None:
    """Name the other links of its slot that fail, since they may be out of sight."""
    slot, instance = context.result.slots[number], context.instance
    unheard = [instance.ids[other] for other in slot.rows[~slot.passing] if other != row]
    if not unheard:
        return None
    names = link_list(unheard, _INTERFERERS, lambda link: short_name(instance, instance.rows[link]))
    return tag("p", "Not heard in the same slot: ", names, ".", class_="sl-bad")


def _interferers(context: PlotContext, reception: Reception) -> Iterator[Html]:
    measure = "share of what it tolerates" if context.can_fail else "against its signal"
    yield tag("div", tag("span", "who interferes", class_="sl-grow"), measure, class_="sl-head")
    loudest = zip(reception.interferers[:_INTERFERERS], reception.shares[:_INTERFERERS], strict=True)
    lines: list[tuple[str, float]] = [
        (link_button(context.instance.ids[row], short_name(context.instance, row)), share)
        for row, share in loudest
    ]
    if len(rest := reception.shares[_INTERFERERS:]):
        lines.append((counted(len(rest), "other"), rest.sum()))
    if reception.noise_share:
        lines.append(("noise", reception.noise_share))
    for name, share in lines:
        bar = tag("span", tag("i", style=f"width:{100 * min(share, 1):.0f}%"), class_="sl-bar")
        yield tag(
            "div",
            tag("span", name, class_="sl-name"),
            bar,
            tag("span", percent(share)),
            class_="sl-share sl-by-nodes" if context.instance.end_names else "sl-share",
        )
    if len(reception.interferers) and context.view.only is None and context.view.lesson is None:
        ids = [
            context.instance.ids[row] for row in (*context.selected, *reception.interferers[:_INTERFERERS])
        ]
        yield tag("div", button(viewing(only=["links", ids]), "Show only these links", style="sl-link"))


def _worst_of_all(context: PlotContext, row: int) -> Html:
    """For a link with little company in its slot: who would disturb it most, were they to send too."""
    ids, everyone = context.instance.ids, np.arange(len(context.instance))
    network = context.result.network
    lg_affectance = lg_affectances(network, everyone, everyone[[row]], row_powers(context.result))[0]
    shares = network.beta * exp2(lg_affectance.clip(max=900))
    worst = [other for other in np.argsort(-shares, kind="stable")[:4].tolist() if other != row][:3]
    named = []
    for other in worst:
        share = "∞" if shares[other] > 1e200 else percent(shares[other])
        named.append(joined(link_button(ids[other], short_name(context.instance, other)), f" ({share})"))
    return muted("Of all links, these would disturb it most: ", separated(", ", named), ".")


def _other_slots(context: PlotContext, row: int) -> Iterator[Html | None]:
    result = context.result
    scheduling = result.network.objective.serves_all
    exponent = 3 if result.network.control else 2
    cost = sum(len(slot.rows) ** exponent for slot in result.slots[:_SLOTS])
    most = 2 if cost > 2e8 else _SLOTS
    first = context.picked_slot if most < len(result.slots) else None
    found = context.remembered("obstacles", lambda: obstacles(result, row, most, first), (row, first))
    if scheduling and (missing := missing_slots_text(result, row, found)):
        yield tag("p", missing, class_="sl-bad")
    if found:
        yield tag("div", "what keeps it out", class_="sl-head")
    for obstacle in found:
        label = f"Move to slot {result.slot_name(obstacle.slot)}"
        move = button({"op": "assign", "slot": obstacle.slot}, "Move", aria_label=label)
        reason = tag("span", obstacle.text, class_="sl-grow")
        yield tag("div", slot_badge(context, obstacle.slot), reason, move, class_="sl-obstacle")
    if len(found) == most < len(result.slots) - 1:
        yield muted(f"Only {most} of the other slots are listed. Pick a slot in Slots to list it first.")
    yield _moves(context, scheduling)


def _moves(context: PlotContext, scheduling: bool) -> Html:
    if not scheduling:
        chosen = context.slot_of[context.selected] >= 0
        return button_row(
            None if chosen.all() else button({"op": "assign", "slot": 0}, "Choose"),
            button({"op": "assign", "slot": None}, "Leave out") if chosen.any() else None,
        )
    result, picked = context.result, context.picked_slot
    moves = [button({"op": "assign", "slot": len(result.slots)}, "Move to a new slot")]
    if picked is not None:
        moves.append(button({"op": "assign", "slot": picked}, f"Move to slot {result.slot_name(picked)}"))
    return button_row(*moves)


def _set(context: PlotContext) -> Iterator[Html | None]:
    yield tag("h3", f"Can these {counted(len(context.selected), 'link')} share a slot?")
    verdict, network = context.set_verdict, context.result.network
    if context.view.lesson is None:
        only = button({"op": "filter", "kind": "links"}, "Show only these")
        yield button_row(only, button({"op": "alone"}, "Solve them alone"))
    if verdict is None:
        yield muted(
            f"Sets of up to {EXAMINED_LINKS} links are examined. Move more to a slot to have them checked."
        )
    else:
        slot, best = verdict.slot, verdict.best
        if not network.control:
            worst = f"The worst SINR is {shown_lg(slot.worst_sinr_db / DB_PER_LG)}."
            yield _answer(slot.feasible, f"under {power_name(network.power)}", worst)
            if not slot.feasible:
                unheard = [link for link, heard in zip(slot.links, slot.passing, strict=True) if not heard]
                victims = link_list(unheard, label=context.instance.link_label)
                yield facts(
                    [("victims", victims), ("minimal failing subset", _subset(context, verdict.culprits))]
                )
        if best.undecided:
            yield tag("p", tag("b", "Not decided, under the best powers. "), verdict.reason)
        else:
            yield _answer(best.feasible, "under the best powers", verdict.reason)
        if context.view.page != "iteration" and shows(context.view, "iteration"):
            yield tag("p", iteration_button("Watch the senders look for powers"))
        if verdict.hopeless:
            yield facts([("minimal failing subset", _subset(context, verdict.hopeless))])
        if best.feasible:
            unit = "m" if network.noisy else ""
            yield tag("div", "the least powers" if network.noisy else "the best powers", class_="sl-head")
            powers = zip(best.links[:30], best.power_db, strict=False)
            yield facts((f"link {link}", shown_db(level) + unit) for link, level in powers)
    yield _moves(context, network.objective.serves_all)


def _subset(context: PlotContext, links: tuple[str, ...]) -> Html:
    return tag(
        "span",
        link_list(links, label=context.instance.link_label),
        " ",
        button({"op": "select", "links": list(links)}, "Select"),
    )


def _answer(yes: bool, condition: str, detail: str) -> Html:
    word, style = ("✓ Yes", "sl-good") if yes else ("✕ No", "sl-bad")
    return tag("p", tag("b", f"{word}, {condition}. ", class_=style), detail)


def _edge(context: PlotContext, kind: str, first: str, second: str) -> Iterator[Html]:
    yield tag("h3", Formula(f"Edge of {KINDS[kind]}: "), link_button(first), " – ", link_button(second))
    try:
        graph, rows = context.graph(kind), context.rows((first, second))
    except InputError as error:
        yield muted(str(error))
        return
    if len(rows) == 2 and np.isin(rows, graph.network.row).all():
        v, w = np.searchsorted(graph.network.row, rows).tolist()
        if w in graph.neighbours(v):
            rule, numbers = graph.inequality(v, w)
            yield muted(Formula(rule))
            yield tag("p", numbers)
            return
    yield muted("These links are no longer joined.")
