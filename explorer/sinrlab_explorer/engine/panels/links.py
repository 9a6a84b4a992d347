"""Links: the tightest ones, the filters, and changes from another answer."""

from collections.abc import Iterator

import numpy as np

from sinrlab.formatting import counted, shown_db, shown_lg
from sinrlab.graphs.lengths import length_classes
from sinrlab_explorer.engine.panels.html import Html, button, button_row, muted, slot_badge, tag, viewing
from sinrlab_explorer.engine.panels.rates import rate_list
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.panels import answer_name
from sinrlab_explorer.figures.view import filter_name

_LISTED = 10
_MARGINS_DB = (0, 1, 3, 10)


def links_panel(session: Session, context: PlotContext) -> Iterator[Html | None]:
    """Yield the parts of the panel."""
    yield from _tightest(context) if context.can_fail else rate_list(context, lowest_first=True)
    yield tag("div", "show only", class_="sl-head")
    groups = np.unique(context.geometry.group)
    if context.can_fail:
        yield _filters(context, "margin up to", "margin", {level: f"{level} dB" for level in _MARGINS_DB})
    if context.instance.has_positions:
        lengths = {group: shown_lg(group) for group in groups[:40].tolist()}
        yield _filters(context, "group, ℓ up to", "group", lengths)
        classes = np.unique(length_classes(context.result.network, groups)).tolist()
        yield _filters(context, "class", "class", {label: str(label) for label in classes[:40]})
    yield tag("div", "changes", class_="sl-head")
    explanation = "Then switch the power or the algorithm, or drop a schedule, to see which links move"
    pin = button({"op": "compare", "pin": True}, "Pin this answer", title=explanation)
    yield tag("p", changes_button(session, context), " ", pin)


def _tightest(context: PlotContext) -> Iterator[Html | None]:
    margin, ids = context.margins_db, context.instance.ids
    rows = np.flatnonzero(context.kept & (margin < np.inf))
    yield tag("div", tag("span", "links of least margin", class_="sl-grow"), "SINR over β", class_="sl-head")
    for row in rows[np.argsort(margin[rows], kind="stable")[:_LISTED]].tolist():
        style = "sl-margin sl-bad" if context.failing[row] else "sl-margin"
        yield button(
            {"op": "find", "text": f"link {ids[row]}"},
            tag("span", "link ", tag("i", context.instance.link_label(ids[row])), class_="sl-grow"),
            slot_badge(context, int(context.slot_of[row])) if context.slot_of[row] >= 0 else None,
            tag("span", shown_db(margin[row], signed=True), class_=style),
            style="sl-row",
        )
    yield None if len(rows) else muted("No link has anything to overcome: each is alone, or in no slot.")


def _filters(context: PlotContext, label: str, kind: str, choices: dict[int, str]) -> Html:
    def choice(value: int, text: str) -> Html:
        active = context.view.only == (kind, value)
        edit = viewing(only=None) if active else {"op": "filter", "kind": kind, "value": value}
        return button(edit, text, aria_pressed=str(active).lower(), aria_label=f"{label} {text}")

    return button_row(tag("span", label, class_="sl-muted"), *(choice(*one) for one in choices.items()))


def changes_button(session: Session, context: PlotContext) -> Html | None:
    """Offered once a switch has led from one answer to another."""
    if len(session.answers) < 2 or context.view.baseline is not None:
        return None
    return button({"op": "compare"}, "Show what changed", title=f"From {answer_name(session.answers[0][1])}")


def chips(session: Session, context: PlotContext) -> Html:
    """On the canvas: whatever makes it show less than everything, each with its way back."""
    view, found = context.view, []
    if view.alone and session.set_aside is not None:
        whole = counted(len(session.set_aside.instance), "link")
        text = f"{len(context.instance):,} of {whole}, solved alone"
        found.append((text, button({"op": "come_back"}, "Back to all", style="sl-link")))
    if view.only is not None:
        name = filter_name(view.only, context.result.slot_names)
        text = f"Only {name}: {counted(context.kept.sum(), 'link')}"
        found.append((text, button(viewing(only=None), "Show all", style="sl-link")))
    if context.changed is not None:
        other = view.baseline_name or "the other answer"
        text = f"{counted(context.changed.sum(), 'link')} changed from {other}"
        found.append((text, button(viewing(baseline=None, baseline_name=""), "Hide", style="sl-link")))
    if view.compares_algorithms and view.page == "plane" and view.lesson is None:
        found.append(("Algorithms side by side", button(viewing(side_by_side=[]), "Hide", style="sl-link")))
    if "witness" in view.layers and view.lesson is None:
        found.append(("The bound’s witness", button({"op": "witness"}, "Hide", style="sl-link")))
    return tag("div", *(tag("span", text, way_back, class_="sl-chip") for text, way_back in found))
