"""Homework: how each goal stands, and the file to hand in."""

import re
from functools import partial

import streamlit as st

from sinrlab_explorer.lessons.homework import hand_in
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.dialogs.downloads import download
from sinrlab_explorer.views.html import facts, muted, show, tag

_PATIENCE = 20  # seconds


def body(session: Session) -> None:
    view = session.document.view
    if (lesson := lesson_of(view)) is None:
        return
    data = hand_in(lesson, session.document)
    name = re.sub(r"\W+", "_", f"{lesson.name} {view.student}")[:80]
    download(session, "Download the hand-in", data, f"{name}.json", "application/json", type="primary")
    task = session.solver.task("marks", data, partial(tasks.marking, lesson, data), delay=0)
    with st.spinner("Checking your goals"):
        task.wait(_PATIENCE)
    if (marks := task.value) is None:
        return show(muted(task.error or "The check is taking long. The file is complete all the same."))
    states = [
        (f"step {at}", "✓ done" if one.met else one.reason if one.changed_too_much else "○ not yet")
        for at, one in marks.steps.items()
    ]
    return show(tag("p", f"{marks.student}: {marks.score} of {len(states)} goals met."), facts(states))
