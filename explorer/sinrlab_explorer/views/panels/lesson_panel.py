"""A lesson's step: its text, its task and goal, and the controls that it needs."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from sinrlab_explorer.lessons.facts import Values
from sinrlab_explorer.lessons.goals import Judgement
from sinrlab_explorer.lessons.lesson import Lesson, Step
from sinrlab_explorer.lessons.reading import catalogue, lesson_of
from sinrlab_explorer.state.messages import apply
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.studying import known_values
from sinrlab_explorer.views.controls import step_controls
from sinrlab_explorer.views.html import Html, button, joined, muted, show, tag, viewing


@dataclass(frozen=True)
class LessonText:
    """All that the panel says. What is not Html is Markdown. Without a `step`, it asks for a name."""

    head: Html
    step: int | None = None
    text: str = ""
    task: str = ""
    progress: Html | None = None
    help: str = ""
    foot: Html | None = None
    boxed: bool = False  # there is a task or a goal


def lesson_text(session: Session) -> LessonText | None:
    now = session.browser.preview or session.document
    if (lesson := lesson_of(now.view)) is None:
        return None
    view, step, start = now.view, lesson.step(now.view), lesson.start_of(now.view)
    if lesson.homework and not view.student:
        leave = button({"op": "leave_lesson"}, "Leave")
        request = tag("p", "Your name or number decides which links you get. ", leave)
        return LessonText(joined(tag("h3", lesson.title), request))
    values = known_values(session, step, start, now)
    judgement = step.judged(start, now, values)
    return LessonText(
        head=joined(_heading(session, lesson), _navigation(session, lesson)),
        step=lesson.number(view),
        text=step.text.markdown(values),
        task="**Try it.** " + step.task.markdown(values) if step.task else "",
        progress=_progress(session, lesson, step, judgement, values),
        help=_help(lesson, step, "answer" if step.goal and judgement.met else view.help, values),
        foot=_all_controls(session, lesson, step),
        boxed=bool(step.task or step.goal),
    )


def lesson_panel(session: Session, said: LessonText) -> None:
    if said.step is None:
        show(said.head)
        return _ask_name(session)
    with st.container(key="lesson_head"):
        show(said.head)
    # A key of its own for each step, so that the next one starts scrolled to its top.
    with st.container(key=f"lesson_body_{said.step}"):
        with st.container(key="lesson_text"):
            st.markdown(said.text)
        with st.container(key="lesson_task" if said.boxed else None):
            if said.task:
                st.markdown(said.task)
            show(said.progress)
            if said.help:
                st.markdown(said.help)
        with st.container(key="lesson_controls"):
            step_controls(session)
        show(said.foot)
    return None


def _heading(session: Session, lesson: Lesson) -> Html:
    place = f"{lesson.number(session.document.view) + 1} of {len(lesson.steps)}"
    return tag("h3", tag("span", lesson.title, class_="sl-grow"), " ", tag("small", place, class_="sl-muted"))


def _navigation(session: Session, lesson: Lesson) -> Html:
    number, names = lesson.number(session.document.view), list(catalogue())
    following = names[names.index(lesson.name) + 1 :] if lesson.source is None else []
    back = button({"op": "lesson_step", "step": number - 1}, "‹ Back", disabled=number == 0, data_turn="back")
    onward, forward = None, partial(button, style="sl-button sl-primary", data_turn="onward")
    if number + 1 < len(lesson.steps):
        onward = forward({"op": "lesson_step", "step": number + 1}, "Next ›")
    elif following and not lesson.homework:
        onward = forward({"op": "lesson", "name": following[0]}, "Next lesson ›")
    return tag(
        "p",
        back,
        onward,
        button({"op": "hand_in"}, "Hand in") if lesson.homework else None,
        tag("span", class_="sl-grow"),
        button({"op": "reset_step"}, "Reset", title="Start this step again"),
        button({"op": "leave_lesson"}, "Leave", title="Back to your own drawing"),
        class_="sl-buttons",
    )


def _progress(session: Session, lesson: Lesson, step: Step, judgement: Judgement, values: Values) -> Html:
    """Whether the goal is met, and the buttons that help."""
    state = None
    if judgement.changed_too_much:
        text = f"This step does not allow for that: {judgement.reason}. Undo, or press Reset."
        state = tag("span", text, class_="sl-bad")
    elif step.goal and judgement.met:
        state = tag("b", "✓ Done", class_="sl-good")
    elif step.goal:
        known = all(fact in values for condition in step.goal for fact in condition.facts)
        state = tag("span", "○ Not yet" if known else "Checking…", class_="sl-muted")
    offered, asked = [], session.document.view.help
    if not (step.goal and judgement.met):
        if step.hint:
            offered.append(_toggle("hint", asked))
        if step.answer and not lesson.homework:
            offered.append(_toggle("answer", asked))
        if step.solution and not lesson.homework and (asked == "answer" or not step.answer):
            offered.append(button({"op": "solve_step"}, "Show me"))
    status = tag("span", state, class_="sl-grow sl-goal", data_met=step.goal and str(judgement.met).lower())
    return tag("p", status, *offered, class_="sl-buttons") if state or offered else Html()


def _toggle(kind: str, asked: str) -> Html:
    pressed = asked == kind
    return button(viewing(help="" if pressed else kind), kind.capitalize(), aria_pressed=str(pressed).lower())


def _help(lesson: Lesson, step: Step, kind: str, values: Values) -> str:
    prose = {"hint": step.hint, "answer": None if lesson.homework else step.answer}.get(kind)
    return prose.markdown(values) if prose else ""


def _all_controls(session: Session, lesson: Lesson, step: Step) -> Html | None:
    view = session.document.view
    if lesson.homework:
        return muted(f"The instances are those of {view.student}.")
    if step.show is None:
        return None
    text = "Only this step’s controls" if view.all_controls else "All controls"
    return muted(button(viewing(all_controls=not view.all_controls), text, style="sl-link"))


def _ask_name(session: Session) -> None:
    def sign() -> None:
        session.attempt(lambda: apply(session, {"op": "sign", "name": st.session_state.student}))

    with st.form("signing", border=False):
        st.text_input("Your name or number", key="student", max_chars=200)
        st.form_submit_button("Start", type="primary", on_click=sign)
