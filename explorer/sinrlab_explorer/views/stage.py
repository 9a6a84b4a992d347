"""The stage: the verdict, the canvas, the panel and a lesson's text."""

from dataclasses import dataclass

import streamlit as st

from sinrlab.files.loaded import Loaded
from sinrlab_explorer.canvas.component import canvas_data, mount
from sinrlab_explorer.canvas.pictures import has_strip, kept_plot, pictures, plot_of
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.scene import Panel, Scene
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import PICTURES, View
from sinrlab_explorer.state.pools import Task
from sinrlab_explorer.state.session import Notice, Session
from sinrlab_explorer.state.solver import unsolved
from sinrlab_explorer.state.turns import TURNS
from sinrlab_explorer.views.blocks import blocks, panel_titles
from sinrlab_explorer.views.html import alert, button, place, show, viewing
from sinrlab_explorer.views.panels import compare_panel, hunt_panel, sweep_panel
from sinrlab_explorer.views.panels.lesson_panel import LessonText, lesson_panel, lesson_text
from sinrlab_explorer.views.panels.table_panel import table_panel

_CHARTS = {"compare": compare_panel, "sweep": sweep_panel, "hunt": hunt_panel}


@dataclass(frozen=True)
class Layout:
    """What Streamlit draws of the stage. The rest is in the canvas's data.

    widgets: the page, if its panel is made of Streamlit's widgets.
    """

    lesson: LessonText | None
    has_panel: bool
    widgets: str | None


def stage(session: Session) -> None:
    """Draw it in a run of Streamlit."""
    session.page.layout = None  # the run may be cut short
    seen = _catch_up(session)
    session.solve()
    layout = _layout(session)
    with st.container(key="stage"):  # styles/layout.css arranges these, and hides the empty ones
        top, text, picture, side = (
            st.container(key=key) for key in ("verdict", "lesson", "canvas_column", "side")
        )
    with top:
        place("verdict", "sl-verdict")
        place("notices", "sl-block sl-notices")
    if layout.lesson is not None:
        with text:
            lesson_panel(session, layout.lesson)
    if layout.widgets is not None:
        with side, st.container(key="wide_panel"):
            _widgets(session, layout.widgets)
    elif layout.has_panel:
        with side, st.container(key="panel"):
            place("panels")
            place("panel")
    with picture:
        place("views", "sl-views")
        mount(_data(session, seen))
    session.page.layout = layout


def stage_data(session: Session) -> bytes | None:
    """The canvas's data alone, or None if Streamlit has to draw something too."""
    seen = _catch_up(session)
    layout = _layout(session)
    if layout != session.page.layout or layout.widgets is not None:
        return None
    return _data(session, seen, late_strip=has_strip(session) and TURNS.behind)


def _layout(session: Session) -> Layout:
    page = session.document.view.page
    return Layout(lesson_text(session), bool(panel_titles(session)), None if page in PICTURES else page)


def _widgets(session: Session, page: str) -> None:
    if page in _CHARTS:
        return _CHARTS[page].panel(session)
    show(style="sl-spacer")
    return table_panel(session)


def _data(session: Session, seen: dict[Task, int], late_strip: bool = False) -> bytes:
    """A late strip spares a quarter of the work. The odd version makes the page ask again."""
    outcome = session.solve()
    study = session.study()
    view, html = study.view, blocks(session, study, outcome)
    subject = _CHARTS[view.page].subject(session) if view.page in _CHARTS else None
    if subject is None:
        plots = {
            place: kept_plot(place, name, seen_as, session.screen(place))
            for place, (name, seen_as) in pictures(session, study).items()
            if not (late_strip and place == "strip")
        }
    else:
        plain = View(layers=view.layers, window=session.document.view.window, windows=view.windows)
        chart = scene_of(subject, "plane", plain, study.palette, session.screen(), {})
        plots = {"main": plot_of(chart, study, session.screen())}
    is_plane = subject is None and view.page not in PICTURES[1:]
    version = "late" if late_strip else session.solver.stamp(seen)
    return canvas_data(session, study, plots, html, is_plane, version)


def _catch_up(session: Session) -> dict[Task, int]:
    """Take in the finished work that changes the document. Returns the tasks' versions from before."""
    seen = session.solver.versions()
    _adopt_shrunk(session)
    hunt_panel.adopt_find(session)
    session.follow_own_file()
    return seen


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
    session.page.layout = None
    plain = viewing(page="plane", panel="slots", layers=[], selection=[], step=None)
    text = f"sinrlab could not draw this because {cause}. Your work is safe: undo, or save it."
    show(alert(text), button(plain, "Show the links alone"))
    study = PlotContext(unsolved(session.document.instance), View(), LIGHT, session.projection)
    empty = {"main": plot_of(Scene([[Panel((0, 1, 0, 1))]]), study, session.screen())}
    mount(canvas_data(session, study, empty, {}, False, session.solver.stamp()))
