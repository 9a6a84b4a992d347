"""The HTML round the canvas: the verdict, the notices, the tabs and the panel.

The blocks travel with the canvas's pictures, so an edit can change them without a run of Streamlit.
"""

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.view import PAGES, PICTURES
from sinrlab_explorer.lessons.parts import PANELS
from sinrlab_explorer.state.session import Notice, Session
from sinrlab_explorer.state.solver import Outcome
from sinrlab_explorer.views.html import Html, alert, button, joined, setting, tabs, tag, viewing
from sinrlab_explorer.views.panels.links_panel import links_panel
from sinrlab_explorer.views.panels.order_panel import order_panel
from sinrlab_explorer.views.panels.slots_panel import pseudocode, slots_panel
from sinrlab_explorer.views.panels.why_panel import why_panel
from sinrlab_explorer.views.verdict import verdict

_PAGE_NAMES = {name: "By slot" if name == "slots" else name.capitalize() for name in PAGES}
_PANEL_NAMES = {"slots": "Slots", "why": "Why", "order": "Inductiveness"}
_NOTICE_LINES = 4


def blocks(session: Session, study: PlotContext, outcome: Outcome) -> dict[str, Html]:
    """By the name of each block's place on the stage."""
    trouble = alert(outcome.trouble) if outcome.trouble else None
    found = {
        "verdict": verdict(session, study, outcome),
        "notices": joined(_notice(session.notice), trouble),
        "views": joined(_views(session, study), _switches(session, study)),
    }
    if study.view.page in PICTURES and (titles := panel_titles(session)):
        current = study.view.panel if study.view.panel in titles else next(iter(titles))
        entries = [(text, viewing(panel=name), name == current) for name, text in titles.items()]
        found["panels"] = joined(tabs("Panels", entries), pseudocode(study))
        found["panel"] = _panel(session, study, outcome, current)
    return found


def panel_titles(session: Session) -> dict[str, str]:
    """The panels on offer, by name. The player's pseudocode needs the place of one."""
    named = {name: _PANEL_NAMES[name] for part, name in PANELS.items() if session.shows(part)}
    if not session.document.settings.objective.thresholded:
        named.pop("order", None)
    if session.document.view.lesson is None:
        return named | {"links": "Links"}
    return named or ({} if session.document.view.step is None else {"slots": "Slots"})


def _panel(session: Session, study: PlotContext, outcome: Outcome, name: str) -> Html:
    if name == "links":
        return joined(*links_panel(session, study))
    if name == "slots":
        return joined(*slots_panel(session, study, outcome))
    return joined(*(why_panel(study) if name == "why" else order_panel(session, study)))


def _views(session: Session, study: PlotContext) -> Html | None:
    current = study.view.page
    pages = [name for name in PAGES if name in ("plane", current) or session.shows(name)]
    titles = _PAGE_NAMES if study.thresholded else _PAGE_NAMES | {"margins": "Rates"}
    entries = [(titles[name], viewing(page=name), name == current) for name in pages]
    return tabs("Views", entries) if len(pages) > 1 else None


def _switches(session: Session, study: PlotContext) -> Html | None:
    """Switches beside the tabs: the power while the sidebar is hidden, or the matrix's order."""
    view, power = study.view, study.result.settings.power
    if session.sidebar_hidden and session.parts is None:
        return tabs(
            "Power",
            [(name, setting(power=name), name == power) for name in USUAL_POWERS],
        )
    if view.page == "matrix":
        return tabs(
            "Order",
            [(f"by {by}", viewing(matrix_order=by), by == view.matrix_order) for by in ("slot", "length")],
        )
    return None


def _notice(notice: Notice | None) -> Html | None:
    if notice is None:
        return None
    text = notice.text.splitlines()
    folded = [] if notice.is_error or len(text) <= _NOTICE_LINES else text[_NOTICE_LINES - 1 :]
    lines = tag("ul", *(tag("li", line) for line in (*folded, *notice.details)))
    summary = f"{len(folded)} more notes" if folded else "List them"
    details = tag("details", tag("summary", summary), lines) if folded or notice.details else None
    close = button({"op": "dismiss"}, "×", style="sl-dismiss", aria_label="Dismiss")
    style = "sl-notice sl-error" if notice.is_error else "sl-notice"
    return tag(
        "div",
        close,
        tag("p", "\n".join(text[: len(text) - len(folded)])),
        details,
        class_=style,
        role="alert" if notice.is_error else "status",
    )
