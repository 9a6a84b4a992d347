"""Links: the tightest ones, the filters, and changes from another answer."""

from collections.abc import Iterator

import numpy as np

from sinrlab.graphs.lengths import length_classes
from sinrlab.model.units import counted, shown_db, shown_lg
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.panels import answer_name
from sinrlab_explorer.figures.view import filter_name
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import Html, button, muted, slot_badge, tag, viewing
from sinrlab_explorer.views.panels.rate_panels import rate_list

_LISTED = 10
_MARGINS_DB = (0, 1, 3, 10)


def links_panel(session: Session, study: PlotContext) -> Iterator[Html | None]:
    yield from _tightest(study) if study.thresholded else rate_list(study, lowest_first=True)
    yield tag("div", "show only", class_="sl-head")
    groups = np.unique(study.geometry.group)
    if study.thresholded:
        yield _filters(study, "margin up to", "margin", {level: f"{level} dB" for level in _MARGINS_DB})
    if study.instance.has_positions:
        lengths = {group: shown_lg(group) for group in groups[:40].tolist()}
        yield _filters(study, "group, ℓ up to", "group", lengths)
        classes = np.unique(length_classes(study.result.network, groups)).tolist()
        yield _filters(study, "class", "class", {label: str(label) for label in classes[:40]})
    yield tag("div", "changes", class_="sl-head")
    explanation = "Then switch the power or the algorithm, or drop a schedule, to see which links move"
    yield tag(
        "p",
        changes_button(session, study),
        " ",
        button({"op": "compare", "pin": True}, "Pin this answer", title=explanation),
    )


def _tightest(study: PlotContext) -> Iterator[Html | None]:
    margin, ids = study.margins_db, study.instance.ids
    rows = np.flatnonzero(study.kept & (margin < np.inf))
    yield tag("div", tag("span", "links of least margin", class_="sl-grow"), "SINR over β", class_="sl-head")
    for row in rows[np.argsort(margin[rows], kind="stable")[:_LISTED]].tolist():
        yield button(
            {"op": "find", "text": f"link {ids[row]}"},
            tag("span", "link ", tag("i", ids[row]), class_="sl-grow"),
            slot_badge(study, int(study.slot_of[row])) if study.slot_of[row] >= 0 else None,
            tag(
                "span",
                shown_db(margin[row], signed=True),
                class_="sl-margin" + " sl-bad" * bool(study.failing[row]),
            ),
            style="sl-row",
        )
    yield None if len(rows) else muted("No link has anything to overcome: each is alone, or in no slot.")


def _filters(study: PlotContext, label: str, kind: str, choices: dict[int, str]) -> Html:
    def choice(value: int, text: str) -> Html:
        active = study.view.only == (kind, value)
        edit = viewing(only=None) if active else {"op": "filter", "kind": kind, "value": value}
        return button(edit, text, aria_pressed=str(active).lower(), aria_label=f"{label} {text}")

    return tag(
        "p",
        tag("span", label, class_="sl-muted"),
        *(choice(*one) for one in choices.items()),
        class_="sl-buttons",
    )


def changes_button(session: Session, study: PlotContext) -> Html | None:
    """Offered once a switch has led from one answer to another."""
    if len(session.answers) < 2 or study.view.baseline is not None:
        return None
    return button(
        {"op": "compare"}, "Show what changed", title=f"From {answer_name(session.answers[0].result)}"
    )


def chips(session: Session, study: PlotContext) -> Html:
    """On the canvas: whatever makes it show less than everything, each with its way back."""
    view, found = study.view, []
    if view.alone and session.set_aside is not None:
        text = f"{len(study.instance):,} of {counted(len(session.set_aside.instance), 'link')}, solved alone"
        found.append((text, button({"op": "come_back"}, "Back to all", style="sl-link")))
    if view.only is not None:
        text = f"Only {filter_name(view.only)}: {counted(study.kept.sum(), 'link')}"
        found.append((text, button(viewing(only=None), "Show all", style="sl-link")))
    if study.changed is not None:
        text = (
            f"{counted(study.changed.sum(), 'link')} changed from {view.baseline_name or 'the other answer'}"
        )
        found.append((text, button(viewing(baseline=None, baseline_name=""), "Hide", style="sl-link")))
    if "witness" in view.layers and view.lesson is None:
        found.append(("The bound’s witness", button({"op": "witness"}, "Hide", style="sl-link")))
    return tag("div", *(tag("span", text, way_back, class_="sl-chip") for text, way_back in found))
