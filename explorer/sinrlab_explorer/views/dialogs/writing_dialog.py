"""Write a lesson: add the scene on screen as a step, give it a text, and take the file or its link."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.parts import PARTS
from sinrlab_explorer.lessons.reading import parse_lesson
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.dialogs.downloads import download
from sinrlab_explorer.views.dialogs.share_dialog import LONGEST_LINK, page_address
from sinrlab_explorer.views.html import error, muted, remark, show
from sinrlab_explorer.views.widgets import bound

Content = dict[str, Any]

_PATIENCE = 5  # seconds for the preview's numbers
_TEXT_HELP = "Markdown, with `$formulas$`, `[[a]]` for a link’s name, and numbers such as `{{sinr a}}`."
_GOAL_HELP = "One condition a line, such as `answer <= 3` or `outcome == 'feasible'`."
_FREEDOMS = ("move", "add", "delete", "weight", "demand")


def body(session: Session) -> None:
    if session.page.draft_changed:  # the page round the dialog autosaves the draft
        session.page.draft_changed = False
        st.rerun()
    content = drafting.tables(session.draft)
    count = len(content["steps"])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button(
            f"Add the scene on screen as step {count + 1}",
            type="secondary" if count else "primary",
            on_click=_change,
            args=(session, partial(_add_scene, session)),
        )
        if count:
            _field(session, st.text_input, "Title", "title", None)
            _choose_step(session, count)
    with st.container():  # always there, or an error would move the form and so fold it shut
        if session.page.draft_error:
            error(session.page.draft_error)
    if not count:
        return show(muted("Close this to set up each next scene. The draft is kept in this browser."))
    number = min(session.page.draft_step, count - 1)
    lesson = parse_lesson(drafting.NAME, session.draft)
    form, preview = st.columns(2)
    with form:
        _form(session, number)
    _take_away(session, lesson, number)
    with preview:
        _preview(session, lesson, number)
    return None


def _change(session: Session, change: Callable[[Content], object]) -> None:
    """A change that would break the lesson is refused, and what was typed stays in its box."""
    content = drafting.tables(session.draft)
    change(content)
    try:
        session.draft, session.page.draft_error = drafting.written(content), ""
    except InputError as refusal:
        session.page.draft_error = "Not saved yet" + str(refusal).removeprefix(f"The lesson {drafting.NAME}")
    session.page.draft_changed = True


def _add_scene(session: Session, content: Content) -> None:
    document = session.document
    if document.view.page == "plane":
        document = document.viewed(window=session.camera)
    session.page.draft_step, session.page.draft_refused = len(content["steps"]), {}
    content["steps"].append({"text": "", **drafting.scene_table(document)})


def _choose_step(session: Session, count: int) -> None:
    def choose(number: int) -> None:
        session.page.draft_step, session.page.draft_error, session.page.draft_refused = number, "", {}

    options = {"options": range(count), "format_func": lambda at: str(at + 1), "width": 90}
    bound(
        session,
        st.selectbox,
        "Step",
        "draft step",
        min(session.page.draft_step, count - 1),
        choose,
        **options,
    )


def _field(session: Session, widget: Any, label: str, key: str, number: int | None, **options: Any) -> None:
    """A box for one key of a step, or with no `number`, of the lesson. An empty box drops the key."""

    def table(content: Content) -> Content:
        return content if number is None else content["steps"][number]

    def store(chosen: Any) -> None:
        value = [line for line in chosen.splitlines() if line.strip()] if key == "goal" else chosen

        def change(content: Content) -> None:
            table(content)[key] = value
            if not value and number is not None:
                del table(content)[key]

        _change(session, change)
        session.page.draft_refused.pop(key, None)
        if session.page.draft_error:
            session.page.draft_refused[key] = chosen

    saved = table(drafting.tables(session.draft)).get(key, [] if "options" in options else "")
    value = session.page.draft_refused.get(key, "\n".join(saved) if key == "goal" else saved)
    bound(session, widget, label, f"draft {number} {key}", value, store, **options)


def _form(session: Session, number: int) -> None:
    _field(session, st.text_area, "Text", "text", number, help=_TEXT_HELP, height=150)
    _field(session, st.text_input, "Task", "task", number)
    _field(session, st.multiselect, "Show only", "show", number, options=PARTS, placeholder="everything")
    with st.expander("Goal, hint and answer", key="draft_goal", on_change="rerun"):
        _field(session, st.text_area, "Goal", "goal", number, help=_GOAL_HELP, height=68)
        options = {"options": _FREEDOMS, "placeholder": "only slots, and the controls shown"}
        _field(session, st.multiselect, "The student may", "may_change", number, **options)
        _field(session, st.text_input, "Hint", "hint", number)
        _field(session, st.text_input, "Answer", "answer", number)


def _preview(session: Session, lesson: Lesson, number: int) -> None:
    step, start = lesson.steps[number], lesson.document(number)
    work = partial(tasks.previewing_step, step, start)
    task = session.solver.task("draft", (step.facts, start.instance, start.view), work, delay=0)
    task.wait(_PATIENCE)
    values, picture = task.value or ({}, None)
    with st.container(key="lesson_text_preview", border=True):
        st.markdown(step.text.markdown(values) or "The text will show here.")
        if step.task:
            st.markdown("**Try it.** " + step.task.markdown(values))
        if step.goal and step.judged(start, start, values).met:
            show(remark("The goal is met before the student does anything."))
        if picture is not None:
            st.image(picture, width="stretch")


def _take_away(session: Session, lesson: Lesson, number: int) -> None:
    def remove(content: Content) -> None:
        del content["steps"][number]

    def earlier(content: Content) -> None:
        content["steps"].insert(number - 1, content["steps"].pop(number))
        session.page.draft_step = number - 1

    with st.container(horizontal=True):
        download(session, "Lesson (TOML)", session.draft, f"{drafting.NAME}.toml", type="primary")
        if st.button("Try it"):
            session.show(lesson.document(number))
            session.dialog = None
            st.rerun()
        st.button("Move earlier", disabled=not number, on_click=_change, args=(session, earlier))
        st.button("Remove this step", on_click=_change, args=(session, remove))
    first = lesson.document(0)
    link = f"{page_address()}/#scene={share.encode(first.instance, first.view.to_data())}"
    if len(link) <= LONGEST_LINK:
        st.caption("A link that holds the whole lesson:")
        st.code(link, None)
    else:
        show(muted("The lesson is too large for a link. Pass the file on."))
