"""Search for the links on which the chosen algorithm does worst."""

from functools import partial
from typing import Any

import streamlit as st

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab.analysis.hunting.find import Find
from sinrlab.analysis.hunting.run import MAX_LINKS, USUAL_LINKS
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import METRICS
from sinrlab.model.powers import power_name
from sinrlab.model.units import counted
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.pools import LONG, Task
from sinrlab_explorer.state.session import Notice, Session
from sinrlab_explorer.views.html import button, muted, progress, show, tag, viewing

_READABLE_SPREAD = 16.0
_SAME_POWER = "the same power"
_GOALS = {"suboptimal": "the worst ratio", "failing": "a failure"}
_RANDOM, _DRAWING = "random links", "the drawing"


def _key(session: Session) -> tuple[object, ...]:
    """A change to the drawing or its settings ends the hunt, so that no find replaces newer work."""
    return session.document.instance, session.document.opening


def _task(session: Session) -> Task | None:
    return session.solver.current("hunt", _key(session))


def _find(session: Session) -> Find | None:
    """The best of a hunt that is running, or else the find that is now the drawing."""
    if (task := _task(session)) is not None and task.value is not None:
        return task.value
    links, find = session.page.find or (None, None)
    return find if links == session.document.instance else None


def subject(session: Session) -> list[Result] | None:
    find = _find(session)
    return None if find is None else find.results


def _troubled(find: Find, trouble: str) -> bool:
    return find.failed or (trouble != "failing" and find.ratio > 1)


def adopt_find(session: Session) -> None:
    """When the hunt ends, its find becomes the drawing, in one step that can be undone."""
    task = _task(session)
    if task is None or not task.done or task.error:
        return
    session.solver.drop("hunt")
    find, document = task.value, session.document
    if find is None:
        return
    if not _troubled(find, session.page.hunted):
        text = f"No trouble was found in {counted(find.tried, 'move')}. A longer hunt may find some."
        session.notice = Notice(text)
        return
    kept = ("page", "layers", "snap", "presenting", "all_controls", "lesson", "lesson_text", "lesson_step")
    view = View(**{name: getattr(document.view, name) for name in (*kept, "student", "work")})
    links = find.instance.replace(settings=document.settings)
    session.change(Document(links, view))
    session.page.find = links, find


def panel(session: Session) -> None:
    task, find = _task(session), _find(session)
    running = task is not None and not task.done
    settings, in_lesson = session.document.settings, session.parts is not None
    plan: dict[str, Any] = {"n": USUAL_LINKS, "spread": _READABLE_SPREAD, "time_limit": 10}
    start = _RANDOM
    if not in_lesson:
        intro = (
            f"Search for links on which {settings.algorithm} under {power_name(settings.power)} does worst."
        )
        show(muted(intro))
        with st.expander("What to hunt", expanded=find is None and not running):
            start, plan = _choices(session)
    begin = partial(_start, session, start, plan)
    st.button("Hunt", type="primary", key="hunt", disabled=running, on_click=session.attempt, args=(begin,))
    if task is not None and running:
        show(progress("hunt", task, "hunting"), tag("p", find.summary()) if find else None)
    elif task is not None and task.error:
        show(tag("p", task.error, class_="sl-bad"))
    elif find is not None:
        room = (
            "It survives small moves of every end." if find.steady else "Small moves of the ends may undo it."
        )
        show(
            tag("p", tag("b", find.summary())),
            muted(f"{room} It is now the drawing, and Export has this figure."),
            tag(
                "p",
                button(viewing(page="plane"), "Edit it"),
                button({"op": "undo"}, "Back to my drawing"),
                class_="sl-buttons",
            ),
        )


def _choices(session: Session) -> tuple[str, dict[str, Any]]:
    left, right = st.columns(2)
    start = left.selectbox("Start from", (_RANDOM, _DRAWING))
    trouble = right.selectbox("Look for", list(_GOALS), format_func=_GOALS.__getitem__)
    against = st.selectbox("Against the optimum under", (_SAME_POWER, *USUAL_POWERS))
    left, middle, right = st.columns(3)
    n = left.number_input("Links", 2, MAX_LINKS, USUAL_LINKS, disabled=start == _DRAWING)
    usual = _READABLE_SPREAD if start == _RANDOM else None
    hint = "A larger Δ allows worse ratios, but the short links are then hard to see."
    spread = middle.number_input("Largest Δ", 1.01, 1e10, usual, 1.0, "%g", placeholder="any", help=hint)
    seconds = right.number_input("Seconds", 1, 600, 10)
    st.caption("To set one power’s optimum against another’s, choose the algorithm exact.")
    plan = {
        "n": None if start == _DRAWING else n,
        "trouble": trouble,
        "spread": spread,
        "time_limit": seconds,
    }
    return start, plan | {"against_power": None if against == _SAME_POWER else against}


def _start(session: Session, start: str, plan: dict[str, Any]) -> None:
    links = session.document.instance
    if start == _RANDOM:
        metric = links.metric if links.metric.name in METRICS else "euclidean"
        links = Instance(metric=metric, settings=links.settings)
    session.view(step=None, baseline=None)  # they are about the drawing, which the hunt's picture replaces
    session.solver.drop("hunt")
    session.solver.task("hunt", _key(session), partial(tasks.hunting, links, plan), LONG, 0)
    session.page.hunted, session.notice = plan.get("trouble", "suboptimal"), None
