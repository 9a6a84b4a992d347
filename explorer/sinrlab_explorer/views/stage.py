"""The verdict, the canvas, the panel and a lesson's text."""

import streamlit as st

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab.files.loaded import Loaded
from sinrlab_explorer.canvas.component import canvas
from sinrlab_explorer.canvas.pictures import scenes
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.scene import Panel, Scene
from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import PAGES, PICTURES, View
from sinrlab_explorer.lessons.parts import PANELS
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.state.session import Notice, Session
from sinrlab_explorer.state.solver import Outcome, unsolved
from sinrlab_explorer.views.html import Html, alert, button, setting, show, tabs, tag, viewing
from sinrlab_explorer.views.panels import compare_panel, hunt_panel, sweep_panel
from sinrlab_explorer.views.panels.lesson_panel import lesson_panel
from sinrlab_explorer.views.panels.links_panel import links_panel
from sinrlab_explorer.views.panels.order_panel import order_panel
from sinrlab_explorer.views.panels.slots_panel import pseudocode, slots_panel
from sinrlab_explorer.views.panels.table_panel import table_panel
from sinrlab_explorer.views.panels.why_panel import why_panel
from sinrlab_explorer.views.top_bar import sidebar_hidden
from sinrlab_explorer.views.verdict import verdict

_PAGE_NAMES = {name: "By slot" if name == "slots" else name.capitalize() for name in PAGES}
_PANEL_NAMES = {"slots": "Slots", "why": "Why", "order": "Inductiveness"}
_NOTICE_LINES = 4
_CHARTS = {"compare": compare_panel, "sweep": sweep_panel, "hunt": hunt_panel}


def stage(session: Session) -> None:
    seen = session.solver.versions()
    _adopt_shrunk(session)
    hunt_panel.adopt_find(session)
    session.follow_own_file()
    outcome = session.solve()
    study = session.study()
    view = study.view
    lesson, panels = lesson_of(view), _panels(session)
    with st.container(key="stage"):  # styles/layout.css arranges these, and hides the empty ones
        top, text, picture, side = (
            st.container(key=key) for key in ("verdict", "lesson", "canvas_column", "side")
        )
    with top:
        show(verdict(session, study, outcome), style="sl-verdict")
    if lesson is not None:
        with text:
            lesson_panel(session, lesson)
    with top:
        trouble = alert(outcome.trouble) if outcome.trouble else None
        show(_notice(session.notice), trouble, style="sl-block sl-notices")
    if panels or view.page not in PICTURES:
        with side, st.container(key="panel" if view.page in PICTURES else "wide_panel"):
            _panel(session, study, outcome, panels)
    with picture:
        pages = [name for name in PAGES if name in ("plane", view.page) or session.shows(name)]
        titles = _PAGE_NAMES if study.thresholded else _PAGE_NAMES | {"margins": "Rates"}
        entries = [(titles[name], viewing(page=name), name == view.page) for name in pages]
        show(tabs("Views", entries) if len(pages) > 1 else None, _switches(session, study), style="sl-views")
        subject = _CHARTS[view.page].subject(session) if view.page in _CHARTS else None
        if subject is None:
            main, strip = scenes(session, study)
        else:
            plain = View(layers=view.layers, window=session.document.view.window, windows=view.windows)
            main, strip = scene_of(subject, "plane", plain, study.palette, session.screen(), {}), None
        is_plane = subject is None and view.page not in PICTURES[1:]
        canvas(session, study, main, strip, is_plane, session.solver.stamp(seen))


def _panels(session: Session) -> dict[str, str]:
    """The titles of the panels on offer, by name. The player's pseudocode needs the place of one."""
    named = {name: _PANEL_NAMES[name] for part, name in PANELS.items() if session.shows(part)}
    if not session.document.settings.objective.thresholded:
        named.pop("order", None)
    if session.document.view.lesson is None:
        return named | {"links": "Links"}
    return named or ({} if session.document.view.step is None else {"slots": "Slots"})


def _panel(session: Session, study: Study, outcome: Outcome, names: dict[str, str]) -> None:
    view = study.view
    if view.page == "table":
        show(style="sl-spacer")
        return table_panel(session)
    if view.page in _CHARTS:
        return _CHARTS[view.page].panel(session)
    current = view.panel if view.panel in names else next(iter(names))
    show(
        tabs("Panels", [(text, viewing(panel=name), name == current) for name, text in names.items()]),
        pseudocode(study),
    )
    if current == "links":
        show(*links_panel(session, study))
    elif current == "slots":
        show(*slots_panel(session, study, outcome))
    else:
        show(*(why_panel(study) if current == "why" else order_panel(session, study)))
    return None


def _switches(session: Session, study: Study) -> Html | None:
    """Switches beside the tabs: the power while the sidebar is hidden, or the matrix's order."""
    view, power = study.view, study.result.settings.power
    if sidebar_hidden(session) and session.parts is None:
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


def _adopt_shrunk(session: Session) -> None:
    document = session.document
    task = session.solver.current("shrink", (document.instance, document.view.schedule))
    if task is None or not task.done:
        return
    session.solver.drop("shrink")
    if task.value is not None:
        view = View(layers=document.view.layers, schedule=task.value.slots)
        session.open(Loaded(task.value.instance.replace(settings=document.settings), view.to_data()))
        session.notice = Notice("Shrunk. Undo brings the whole instance back.")
    elif task.error:
        session.notice = Notice(task.error, is_error=True)


def bare_stage(session: Session, cause: str) -> None:
    """No picture, but undo, the switches and saving all still work."""
    document = session.document
    plain = viewing(page="plane", panel="slots", layers=[], selection=[], step=None)
    text = f"sinrlab could not draw this because {cause}. Your work is safe: undo, or save it."
    show(alert(text), button(plain, "Show the links alone"))
    study = Study(unsolved(document.instance), View(), LIGHT, session.projection)
    canvas(
        session,
        study,
        Scene([[Panel((0, 1, 0, 1))]]),
        None,
        False,
        session.solver.stamp(),
    )
