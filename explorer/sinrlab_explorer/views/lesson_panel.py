"""A lesson's step, with its numbers worked out from the links on screen."""

import re
from functools import partial

import streamlit as st

from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.lessons.facts import PLACEHOLDER, evaluate, parse_facts
from sinrlab_explorer.lessons.lesson import catalogue, lesson_of
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import button, show, tag


def lesson_panel(session: Session, study: Study) -> None:
    view, links = study.view, study.instance
    lesson = lesson_of(view)
    if lesson is None:
        return
    step, number = lesson.step(view), min(view.lesson_step, len(lesson.steps) - 1)
    facts = parse_facts(f"{step.text}\n{step.task}")
    slow = {inside: fact for inside, fact in facts.items() if fact.is_slow(links)}
    quick = {inside: fact for inside, fact in facts.items() if inside not in slow}
    values = dict(study.remembered("facts", lambda: evaluate(quick, links), quick))
    if slow and session.browser.preview is None:
        values |= (
            session.solver.task("facts", (links, slow), partial(evaluate, slow, links), delay=0.05).value
            or {}
        )

    names = list(catalogue())
    following = names[names.index(lesson.name) + 1 :] if lesson.source is None else []
    back = button({"op": "lesson_step", "step": number - 1}, "‹ Back", disabled=number == 0, data_turn="back")
    onward, forward = None, partial(button, style="sl-button sl-primary", data_turn="onward")
    if number + 1 < len(lesson.steps):
        onward = forward({"op": "lesson_step", "step": number + 1}, "Next ›")
    elif following:
        onward = forward({"op": "lesson", "name": following[0]}, "Next lesson ›")
    place = tag("span", f"{number + 1} of {len(lesson.steps)}", class_="sl-muted sl-grow")
    leave = button({"op": "leave_lesson"}, "Leave", title="Back to your own drawing")
    show(tag("h3", lesson.title), tag("p", back, onward, place, leave, class_="sl-buttons"))
    with st.container(key="lesson_text"):
        st.markdown(_filled(step.text, values))
    if step.task:
        with st.container(key="lesson_task"):
            st.markdown("**Try it.** " + _filled(step.task, values))


def _filled(text: str, values: dict[str, str]) -> str:
    """Lessons travel in share links, so they may not make the reader's browser fetch an image."""
    return re.sub(r"!(?=\[)", "!\u200b", PLACEHOLDER.sub(lambda found: values.get(found[1], "…"), text))
