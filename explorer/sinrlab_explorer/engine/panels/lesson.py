"""A lesson's step: its text, its task and goal, and the controls that it needs."""

from functools import partial

from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine import work
from sinrlab_explorer.engine.panels.controls import step_controls
from sinrlab_explorer.engine.panels.html import Html, button, button_row, joined, muted, tag, viewing
from sinrlab_explorer.engine.panels.inputs import Form
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.facts import SCREEN_FACTS, Values
from sinrlab_explorer.lessons.goals import Judgement
from sinrlab_explorer.lessons.html import to_html
from sinrlab_explorer.lessons.lesson import Lesson, Step
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.lessons.syllabus import SHORT_PATH


def lesson_panel(session: Session) -> Html | None:
    """Return the panel of the open lesson, if there is one."""
    now = session.preview or session.document
    if (lesson := lesson_of(now.view)) is None:
        return None
    view, step, start = now.view, lesson.step(now.view), lesson.start_of(now.view)
    if lesson.homework and not view.student:
        return _ask_for_name(session, lesson)
    values = known_values(session, step, start, now)
    judgement = step.judged(start, now, values)
    task = joined(
        prose("**Try it.** " + step.task.markdown(values)) if step.task else None,
        _goal(lesson, view, judgement, values),
        _help(lesson, step, "answer" if step.goal and judgement.met else view.help, values),
    )
    body = tag(
        "div",
        tag("div", prose(step.text.markdown(values)), class_="sl-lesson-text"),
        tag("div", task, class_="sl-lesson-task" if step.task or step.goal else ""),
        tag("div", step_controls(session), class_="sl-lesson-controls"),
        _other_way_on(session, lesson, view),
        _foot(lesson, view),
        class_="sl-lesson-body sl-block",
        data_key=f"{lesson.name} {lesson.number(view)}",  # so that a new step is scrolled to its top
    )
    return joined(
        tag("div", _heading(lesson, view), _navigation(session, lesson, view), class_="sl-block"), body
    )


def prose(markdown: str) -> Html:
    """Return a lesson's Markdown as HTML."""
    return tag("div", Html(to_html(markdown)), class_="sl-prose")


def known_values(session: Session, step: Step, start: Document, now: Document) -> Values:
    """Return the values of the step's facts, as far as they are known. A worker finds the slow ones."""
    values: Values = {}
    for purpose, document, pinned in (("pinned facts", start, True), ("facts", now, False)):
        links, seen = document.instance, document.view
        view = View(schedule=seen.schedule, power_db=seen.power_db, selection=seen.selection, step=seen.step)
        view = view.updated(slot=seen.slot, round=seen.round)
        facts = [fact for fact in step.facts if fact.pinned == pinned]
        quick = [fact for fact in facts if not fact.is_slow(links)]
        evaluating = partial(work.evaluating, quick, links, view)
        if job := session.jobs.inline(purpose, (quick, links, view), evaluating):
            values |= job.value or {}
        slow = [fact for fact in facts if fact not in values]
        if slow and (pinned or session.preview is None):
            if not any(fact.name in SCREEN_FACTS for fact in slow):
                view = View()  # so that selecting a link does not start the work again
            evaluating = partial(work.evaluating, slow, links, view)
            values |= session.jobs.run(purpose, (slow, links, view), evaluating, delay=0.05).value or {}
    return values


def _heading(lesson: Lesson, view: View) -> Html:
    place = f"{lesson.number(view) + 1} of {len(lesson.steps)}"
    return tag("h3", tag("span", lesson.title, class_="sl-grow"), " ", tag("small", place, class_="sl-muted"))


def _next_lessons(session: Session, lesson: Lesson) -> tuple[str | None, str | None]:
    """Return the names of the next lesson in the whole course, and of the next on the short path."""

    def after(names: list[str]) -> str | None:
        return names[names.index(lesson.name) + 1] if lesson.name in names[:-1] else None

    if lesson.homework or not session.host.offers(lesson):
        return None, None
    return after(list(session.host.lessons)), after(list(SHORT_PATH))


def _other_way_on(session: Session, lesson: Lesson, view: View) -> Html | None:
    """Where the short path and the whole course part, offer the way that "Next lesson" does not take."""
    if lesson.number(view) + 1 < len(lesson.steps):
        return None
    in_course, on_path = _next_lessons(session, lesson)
    if session.follows_short_path and lesson.name == SHORT_PATH[-1]:
        return muted("The short path ends here. The other lessons are in the menu.")
    if in_course is None or on_path in (None, in_course):
        return None
    if session.follows_short_path:
        lead, name = "You are on the short path. The whole course goes on with ", in_course
    else:
        lead, name = "Short of time? The short path goes on with ", str(on_path)
    edit = {"op": "lesson", "name": name, "short_path": not session.follows_short_path}
    return muted(lead, button(edit, session.host.lessons[name].title, style="sl-link"))


def _going_back(session: Session, lesson: Lesson, number: int) -> dict[str, object] | None:
    """Return the edit that leads to the step before, which may be the last of the previous lesson."""
    if number > 0:
        return {"op": "lesson_step", "step": number - 1}
    names = list(SHORT_PATH if session.follows_short_path else session.host.lessons)
    if lesson.homework or not session.host.offers(lesson) or lesson.name not in names[1:]:
        return None
    name = names[names.index(lesson.name) - 1]
    previous = session.host.lessons[name]
    return None if previous.homework else {"op": "lesson", "name": name, "step": len(previous.steps) - 1}


def _navigation(session: Session, lesson: Lesson, view: View) -> Html:
    number = lesson.number(view)
    in_course, on_path = _next_lessons(session, lesson)
    following = on_path if on_path and session.follows_short_path else in_course
    going_back = _going_back(session, lesson, number)
    back = button(going_back or {}, "‹ Back", disabled=going_back is None, data_turn="back")
    onward, forward = None, partial(button, style="sl-button sl-primary", data_turn="onward")
    if number + 1 < len(lesson.steps):
        onward = forward({"op": "lesson_step", "step": number + 1}, "Next ›")
    elif following:
        onward = forward({"op": "lesson", "name": following}, "Next lesson ›")
    hand_in = button({"op": "dialog", "name": "hand in"}, "Hand in", data_key="hand in")
    return button_row(
        back,
        onward,
        hand_in if lesson.homework else None,
        tag("span", class_="sl-grow"),
        button({"op": "reset_step"}, "Reset", title="Start this step again"),
        button({"op": "leave_lesson"}, "Leave", title="Back to your own drawing"),
    )


def _goal(lesson: Lesson, view: View, judgement: Judgement, values: Values) -> Html | None:
    """Return whether the goal is met, and the buttons that help."""
    step, state = lesson.step(view), None
    if judgement.changed_too_much:
        text = f"This step does not allow for that: {judgement.reason}. Undo, or press Reset."
        state = tag("span", text, class_="sl-bad")
    elif step.goal and judgement.met:
        state = tag("b", "✓ Done", class_="sl-good")
    elif step.goal:
        known = all(fact in values for condition in step.goal for fact in condition.facts)
        state = tag("span", "○ Not yet" if known else "Checking…", class_="sl-muted")
    offered = []
    if not (step.goal and judgement.met):
        if step.hint:
            offered.append(_toggle("hint", view.help))
        if step.answer and not lesson.homework:
            offered.append(_toggle("answer", view.help))
        if step.solution and not lesson.homework and (view.help == "answer" or not step.answer):
            offered.append(button({"op": "solve_step"}, "Show me"))
    status = tag("span", state, class_="sl-grow sl-goal", data_met=step.goal and str(judgement.met).lower())
    return button_row(status, *offered) if state or offered else None


def _toggle(kind: str, asked: str) -> Html:
    pressed = asked == kind
    return button(viewing(help="" if pressed else kind), kind.capitalize(), aria_pressed=str(pressed).lower())


def _help(lesson: Lesson, step: Step, kind: str, values: Values) -> Html | None:
    text = {"hint": step.hint, "answer": None if lesson.homework else step.answer}.get(kind)
    return prose(text.markdown(values)) if text else None


def _foot(lesson: Lesson, view: View) -> Html | None:
    if lesson.homework:
        change = button({"op": "change_name"}, "Correct the name", style="sl-link")
        return muted(f"These links are those of {view.student}. ", change)
    if lesson.step(view).show is None:
        return None
    text = "Only this step’s controls" if view.all_controls else "All controls"
    return muted(button(viewing(all_controls=not view.all_controls), text, style="sl-link"))


def _ask_for_name(session: Session, lesson: Lesson) -> Html:
    name = Form(session, "sign", {"name": ""}).text_box("Your name or number", "name", maxlength=200)
    start = button({"op": "sign"}, "Start", style="sl-button sl-primary", type="submit")
    explanation = (
        "Your name or number decides which links you get, so give the one that your teacher expects. "
        "If you have worked under it in this browser, you go on where you left off."
    )
    form = tag("form", name, button_row(start, button({"op": "leave_lesson"}, "Leave")))
    return tag("div", tag("h3", lesson.title), tag("p", explanation), form, class_="sl-block")
