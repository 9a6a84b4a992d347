"""The tabs above the canvas, the side panel with its own tabs, and the notices."""

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.controls import sidebar_is_shown
from sinrlab_explorer.engine.panels.html import (
    Entry,
    Html,
    alert,
    button,
    joined,
    setting,
    tabs,
    tag,
    viewing,
)
from sinrlab_explorer.engine.panels.links import links_panel
from sinrlab_explorer.engine.panels.order import order_panel
from sinrlab_explorer.engine.panels.pseudocode import pseudocode
from sinrlab_explorer.engine.panels.slots import slots_panel
from sinrlab_explorer.engine.panels.why import why_panel
from sinrlab_explorer.engine.session import Notice, Session
from sinrlab_explorer.engine.solver import Outcome
from sinrlab_explorer.engine.visibility import shows, shows_whole_page
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.projection import Line
from sinrlab_explorer.figures.text.lettering import short
from sinrlab_explorer.figures.view import PAGES
from sinrlab_explorer.lessons.parts import PANELS

_PAGES_IN_SIGHT = ("plane", "ordering", "graph", "slots")
_FULL_PROGRAM_PAGES = ("table", "sweep", "hunt")
_PANEL_TITLES = {"slots": "Slots", "why": "Why", "order": "Inductiveness", "links": "Links and filters"}
_PANELS_IN_SIGHT = ("slots", "why")
_NOTICE_LINES = 4


def _tabs(label: str, entries: dict[str, Entry], in_sight: tuple[str, ...], whole_page: bool) -> Html:
    """On the whole page, the rarer tabs are in a menu. A lesson's step shows all of its few."""
    first = [entry for name, entry in entries.items() if name in in_sight or not whole_page]
    return tabs(label, first, [entry for entry in entries.values() if entry not in first])


def view_tabs(session: Session, context: PlotContext) -> Html:
    """Return the tabs that choose the view, and any switch that stands beside them."""
    view, document = context.view, session.document
    entries = {}
    for name in PAGES:
        picture = VIEWS.get(name)
        applies = picture is None or not picture.why_not(document.instance, document.settings)
        if name in _FULL_PROGRAM_PAGES and not session.host.is_full_program:
            applies = name == "hunt" and not shows_whole_page(view)  # a lesson's hunt is small enough
        if name in ("plane", view.page) or (applies and shows(view, name)):
            title = picture.label_for(document.settings) if picture else name.capitalize()
            entries[name] = (title, viewing(page=name), name == view.page)
    row = _tabs("Views", entries, _PAGES_IN_SIGHT, shows_whole_page(view)) if len(entries) > 1 else None
    return joined(row, _switch_beside_tabs(session, context), _scale_switch(context))


def _scale_switch(context: PlotContext) -> Html | None:
    """Return the choice of scale on the line, or in Around the button that moves the centre."""
    view, projection = context.view, context.projection
    if view.page == "around" and context.single is not None:
        link = context.instance.ids[context.single]
        if link != view.centre and shows_whole_page(view):
            return button(viewing(centre=link, octaves=None), f"Centre on {short(link)}")
    if view.page == "plane" and isinstance(projection, Line) and len(context.instance) > 1:
        names = {"true": "True scale", "log": "Logarithmic", "order": "Order"}
        scales = [(text, viewing(scale=name), name == projection.scale) for name, text in names.items()]
        return inputs.segments("Scale", scales, show_label=False)
    return None


def _switch_beside_tabs(session: Session, context: PlotContext) -> Html | None:
    view, power = context.view, context.result.settings.power
    if shows_whole_page(view) and not sidebar_is_shown(session):
        powers = [(name, setting(power=name), name == power) for name in USUAL_POWERS]
        return inputs.segments("Power", powers, show_label=False)
    if view.page == "matrix":
        orders = [
            (f"by {by}", viewing(matrix_order=by), by == view.matrix_order) for by in ("slot", "length")
        ]
        return inputs.segments("Order", orders, show_label=False)
    return None


def side_panel(session: Session, context: PlotContext, outcome: Outcome) -> Html | None:
    """Return the panel beside a picture, with its tabs and the player's pseudocode."""
    view = context.view
    if not view.shows_picture or not (names := _panels_on_offer(context)):
        return None
    current = view.panel if view.panel in names else names[0]
    entries = {name: (_PANEL_TITLES[name], viewing(panel=name), name == current) for name in names}
    if current == "slots":
        parts = slots_panel(session, context, outcome)
    else:
        parts = {"why": why_panel, "order": order_panel, "links": links_panel}[current](session, context)
    row = _tabs("Panels", entries, _PANELS_IN_SIGHT, shows_whole_page(view))
    return joined(row, tag("div", pseudocode(context), *parts, class_="sl-block", data_key=current))


def _panels_on_offer(context: PlotContext) -> list[str]:
    view = context.view
    names = [name for part, name in PANELS.items() if shows(view, part)]
    if not context.can_fail and "order" in names:
        names.remove("order")
    if view.lesson is None:
        return [*names, "links"]
    if not names and view.step is not None:  # the player's pseudocode needs the place of a panel
        return ["slots"]
    return names


def notices(session: Session, trouble: str) -> Html:
    """Return the session's notice, and why the solver has no answer. A dialog shows the notice itself."""
    own = notice(session.notice) if session.dialog is None else None
    return joined(own, alert(trouble) if trouble else None)


def notice(shown: Notice | None) -> Html | None:
    """Return a notice with its close button. Most of a long one is folded away."""
    if shown is None:
        return None
    lines, folded = shown.text.splitlines(), list[str]()
    if not shown.is_error and len(lines) > _NOTICE_LINES:
        lines, folded = lines[: _NOTICE_LINES - 1], lines[_NOTICE_LINES - 1 :]
    details = None
    if folded or shown.details:
        items = tag("ul", *(tag("li", line) for line in (*folded, *shown.details)))
        summary = f"{len(folded)} more notes" if folded else "List them"
        details = tag("details", tag("summary", summary), items)
    close = button({"op": "dismiss"}, "×", style="sl-dismiss", aria_label="Dismiss")
    style, role = ("sl-notice sl-error", "alert") if shown.is_error else ("sl-notice", "status")
    return tag("div", close, tag("p", "\n".join(lines)), details, class_=style, role=role)
