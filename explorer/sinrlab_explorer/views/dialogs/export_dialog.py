"""Figures with a preview, and the data behind them."""

import dataclasses
import re
from functools import partial
from typing import Any

import streamlit as st

from sinrlab.analysis.networks import KINDS
from sinrlab.errors import InputError
from sinrlab.files import maps, schedules
from sinrlab.files.formats import dimacs, graphml, native
from sinrlab.solving.result import Result
from sinrlab_explorer.figures import tables
from sinrlab_explorer.figures.export import CARRIERS, FORMATS, MOST_FRAMES, Figure
from sinrlab_explorer.figures.gallery import Subject
from sinrlab_explorer.figures.page import FACES, PRESETS
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.snippet import python_for
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.state import exports, tasks
from sinrlab_explorer.state.pools import LONG, Task
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import can_play
from sinrlab_explorer.views.dialogs.downloads import download
from sinrlab_explorer.views.html import error, muted, show
from sinrlab_explorer.views.panels import compare_panel, hunt_panel, sweep_panel

_NAMES = {"pdf": "PDF", "svg": "SVG", "png": "PNG", "tex": "TikZ", "html": "HTML"}
_PUBLISHED = {"page": "Web page", "handout": "Handout", "slides": "Slides"}
_PRESETS = {"column": "one column", "wide": "two columns", "slide": "slide"}


def body(session: Session) -> None:
    outcome = session.solver.outcome(session.document)
    lesson = lesson_of(session.document.view)
    parts = ["Figure", "Data", "Python", *(["Lesson"] if lesson else [])]
    part = st.segmented_control(
        "Export", parts, default="Figure", required=True, label_visibility="collapsed"
    )
    solving = outcome.task is not None and not outcome.task.done
    if part != "Lesson" and not outcome.solved and outcome.task is not None and solving:
        return _wait_for(outcome.task, "Waiting for the answer")
    if part != "Lesson" and solving:
        show(muted("The solver is still at work. This is the best answer so far."))
    try:
        if part == "Data" and not outcome.solved:
            raise InputError(f"There is no schedule to export. {outcome.trouble}")
        if part == "Figure":
            _figure(session, outcome.result)
        elif part == "Data":
            _data(session, outcome.result)
        elif part == "Lesson" and lesson:
            _lesson(session, lesson)
        else:
            code, needs_file = python_for(outcome.result, _as_shown(session, session.document.view.page))
            st.code(code, "python", height=min(420, 60 + 21 * code.count("\n")))
            if needs_file:
                download(
                    session,
                    "scene.json, which this reads",
                    partial(native.to_json, outcome.result.instance),
                    "scene.json",
                )
    except InputError as refusal:
        error(refusal)
    return None


def _figure(session: Session, result: Result) -> None:
    document, view = session.document, session.document.view
    charts = {"compare": compare_panel.subject(session), "sweep": sweep_panel.subject(session)}
    charts["hunt"] = hunt_panel.subject(session)
    playable = can_play(document)
    names = [name for name in VIEWS if name != "player" or playable] + [
        name for name in charts if charts[name] is not None
    ]
    usual = "player" if view.step is not None and view.page == "plane" else view.page
    left, right = st.columns([1, 2.2], gap="medium")
    with left:
        name = st.selectbox("View", names, names.index(usual) if usual in names else 0)
        preset = st.segmented_control(
            "Size",
            list(PRESETS),
            default="wide",
            required=True,
            format_func=_PRESETS.__getitem__,
            **_kept("size"),
        )
        first, second = st.columns(2)
        width = (
            first.text_input("Width", placeholder="or 84mm, 3.3in", max_chars=12, **_kept("width")).strip()
            or None
        )
        font = second.segmented_control("Font", FACES, default="sans", required=True, **_kept("font"))
        first, second = st.columns([2, 1])
        title = first.text_input("Title", placeholder="none", max_chars=200, live=True)
        unit = second.text_input("Unit", view.unit, placeholder="m", max_chars=20, live=True)
        first, second = st.columns(2)
        subject: Subject = charts.get(name) or result
        if name == "player" and result.trace is None:
            subject = session.solver.outcome(document.viewed(step=0)).result
        switches: dict[str, Any] = {
            "legend": first.checkbox("Legend", True, **_kept("legend")),
            "caption": second.checkbox("Parameters", True, **_kept("parameters")),
            "greyscale": first.checkbox("Greyscale", **_kept("greyscale")),
            "transparent": second.checkbox("Transparent", **_kept("transparent")),
        }
        if "$" in title or any("$" in link for link in result.instance.ids):
            switches["math"] = st.checkbox("Set $…$ as mathematics".replace("$", r"\$"))
        view = _as_shown(session, name).updated(unit=unit)
        if (
            name == "plane"
            and view.window is not None
            and st.checkbox("All links, with this zoom as an inset")
        ):
            view = view.updated(inset=view.window, window=None)
        carry = name not in charts and st.checkbox(
            "Carry the instance inside",
            help="The SVG, PDF or PNG then holds all links and settings, and reopens here when dropped.",
        )
        steps = (
            len(subject.trace.steps)
            if name == "player" and isinstance(subject, Result) and subject.trace
            else 0
        )
        shown = view.updated(step=steps - 1) if steps and view.step is None else view
        figure = Figure(subject, name, shown, preset, title, carry=False, width=width, font=font, **switches)
        whole = dataclasses.replace(figure, view=view.updated(step=None))
        with right, st.spinner("Drawing the figure"):
            preview, warned = session.errands.run(partial(exports.preview, figure))
        show(*map(muted, warned))
        with st.container(horizontal=True, gap="xsmall"):
            for form, label in _NAMES.items():
                chosen = dataclasses.replace(figure, carry=carry and form in CARRIERS)
                _offer(session, label, chosen, name, form)
            if steps > MOST_FRAMES:
                st.caption(f"All steps can be exported together for runs of up to {MOST_FRAMES}.")
            elif steps:
                _offer(session, "All steps (PDF)", whole, "steps", "pdf")
                _offer(session, "All steps (GIF)", whole, "steps", "gif")
    with right, st.container(key="preview", horizontal_alignment="center"):
        st.image(preview, output_format="PNG")
        inches = figure.page.width / 72
        size = f"{inches:.3g} in ({25.4 * inches:.0f} mm) wide, with {figure.page.font:.2g} pt type."
        st.caption(size, text_alignment="center")


def _kept(name: str) -> dict[str, Any]:
    """For a widget whose choice outlives the dialog: a paper's figures share their size and style."""
    return {"key": f"figure_{name}", "persist_state": "session"}


def _offer(session: Session, label: str, figure: Figure, name: str, form: str) -> None:
    download(session, label, partial(figure.to_bytes, form), f"{name}.{form}", FORMATS[form], slow=True)


def _lesson(session: Session, lesson: Lesson) -> None:
    st.caption("The whole lesson as it was written, in one file that needs no server.")
    form = st.segmented_control(
        "Publish as", list(_PUBLISHED), default="page", required=True, format_func=_PUBLISHED.__getitem__
    )
    view = session.document.view
    work = partial(tasks.publishing, lesson, form, view.student)
    task = session.solver.task("publish", (view.lesson, view.lesson_text, form, view.student), work, LONG, 0)
    if not task.done:
        _wait_for(task, "Working out every step")
        return
    if task.value is None:
        raise InputError(task.error or "The work was stopped.")
    show(*map(muted, task.value.warnings))
    ending = "html" if form == "page" else "pdf"
    name = re.sub(r"[^\w-]+", "_", lesson.name)[:80] + ("" if form == "page" else f"-{form}")
    download(session, "Download", task.value.data, f"{name}.{ending}", FORMATS[ending], type="primary")


@st.fragment(run_every=1)
def _wait_for(task: Task, what: str) -> None:
    """The page does not poll for a task that was started inside a dialog."""
    if task.done:
        st.rerun()
    show(muted(f"{what}: {task.clock}"))


def _as_shown(session: Session, name: str) -> View:
    """The view with the window on screen: unless zoomed, the bulk of the links. By slot shows all."""
    view = session.document.view
    bulk = session.projection.bulk(session.document.instance)
    return view.updated(window=None if name == "slots" else view.window or bulk)


def _data(session: Session, result: Result) -> None:
    st.caption("The schedule, with each link’s power and SINR")
    with st.container(horizontal=True):
        download(
            session, "Schedule (CSV)", partial(schedules.schedule_csv, result), "schedule.csv", "text/csv"
        )
        download(
            session,
            "Schedule (JSON)",
            partial(schedules.schedule_json, result),
            "schedule.json",
            "application/json",
        )
        if result.instance.origin:
            download(session, "Map (GeoJSON)", partial(maps.to_geojson, result), "schedule.geojson")
            download(session, "Map (KML)", partial(maps.to_kml, result), "schedule.kml")
    if found := compare_panel.entries(session):
        st.caption("The comparison")
        with st.container(horizontal=True):
            download(session, "Comparison (LaTeX)", tables.comparison_latex(found), "comparison.tex")
            download(
                session,
                "Comparison (CSV)",
                tables.records_csv(tables.comparison_records(found)),
                "comparison.csv",
                "text/csv",
            )
    else:
        show(muted("Run a comparison in the Compare view to get it as a LaTeX table."))
    if (done := sweep_panel.subject(session)) is not None:
        download(
            session, "Sweep (CSV)", tables.records_csv(tables.sweep_records(done)), "sweep.csv", "text/csv"
        )
    labels = {
        kind: name.replace("_z", ":small[z]").replace("_q", ":small[q]") for kind, name in KINDS.items()
    }
    if kind := st.segmented_control("Pick a graph to download", list(KINDS), format_func=labels.__getitem__):
        graph = result.instance, kind, result.settings
        session.errands.run(partial(exports.check_graph, *graph))
        as_graphml = partial(exports.graph_file, *graph, graphml.write_graph)
        as_dimacs = partial(exports.graph_file, *graph, dimacs.write_graph)
        with st.container(horizontal=True):
            download(session, "GraphML", as_graphml, f"{kind}.graphml", "application/xml", slow=True)
            download(session, "DIMACS", as_dimacs, f"{kind}.col", slow=True)
