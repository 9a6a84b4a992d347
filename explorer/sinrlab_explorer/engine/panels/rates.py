"""What the panels say under the sum rate, where a link has a rate and nothing fails."""

from collections.abc import Iterator

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.formatting import counted, shown, shown_db
from sinrlab.model.slot import checked_slot, checked_value, slot_rates
from sinrlab_explorer.engine.panels.html import Html, button, facts, link_button, muted, tag
from sinrlab_explorer.figures.context import PlotContext

_LISTED = 12


def rate_list(context: PlotContext, lowest_first: bool = False) -> Iterator[Html]:
    """The links that are on, each with its rate."""
    rate, ids = context.rates, context.instance.ids
    rows = np.flatnonzero(context.kept & (context.slot_of >= 0))
    rows = rows[np.argsort(rate[rows] if lowest_first else -rate[rows], kind="stable")]
    title = f"links that are on, {'lowest' if lowest_first else 'highest'} first"
    yield tag("div", tag("span", title, class_="sl-grow"), "bit/s/Hz", class_="sl-head")
    for row in rows[:_LISTED].tolist():
        name = tag("span", "link ", tag("i", ids[row]), class_="sl-grow")
        yield button(
            {"op": "find", "text": f"link {ids[row]}"}, name, tag("span", shown(rate[row])), style="sl-row"
        )
    if len(rest := rate[rows[_LISTED:]]):
        yield muted(f"{len(rest):,} more, with {shown(rest.sum())} bit/s/Hz together.")
    if not len(rows):
        yield muted("No link is on.")


def link_facts(context: PlotContext, row: int) -> list[tuple[str, str]]:
    if (reception := context.reception) is None:
        return [("rate", "0: it is off")]
    return [
        ("rate", f"{shown(context.rates[row])} bit/s/Hz"),
        ("SINR", shown_db(reception.sinr_db)),
        ("power", f"{shown_db(reception.power_db)}m"),
    ]


def flipped(context: PlotContext, row: int) -> Html:
    """What the sum would be with this link switched, and the others at the powers they have."""
    result, on = context.result, context.slot_of[row] >= 0
    rows = np.setxor1d(np.flatnonzero(context.slot_of >= 0), [row])
    slot = checked_slot(result.network, rows, row_powers(result)[rows])
    value, text = checked_value(result.network, [slot]), result.network.objective.shown
    return tag(
        "p",
        f"With it {'off' if on else 'on'}, the sum would be {text(value)} in place of {text(result.value)}.",
    )


def set_rates(context: PlotContext) -> Iterator[Html]:
    """The selected links, sending with no others."""
    network, slot = context.result.network, context.selected_slot
    yield tag("h3", f"These {counted(len(context.selected), 'link')}, on by themselves")
    if slot is None:
        return
    total = network.objective.shown(checked_value(network, [slot]))
    ending = " at the largest power." if network.control else "."
    yield tag("p", f"Their sum rate is {total} bit/s/Hz{ending}")
    if len(slot.links) <= 30:
        rates = zip(slot.links, slot_rates(network, slot), strict=True)
        yield facts((link_button(link), shown(rate)) for link, rate in rates)
