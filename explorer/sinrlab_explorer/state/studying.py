"""Going through a lesson: its edits, and the values of the facts in its text."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from sinrlab.checkpoints import TooCostly, within
from sinrlab.errors import InputError
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.facts import SCREEN_FACTS, Values, evaluate
from sinrlab_explorer.lessons.lesson import Lesson, Step
from sinrlab_explorer.lessons.reading import built_in, lesson_of
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import seconds_at_once

Edit = Mapping[str, Any]


def known_values(session: Session, step: Step, start: Document, now: Document) -> Values:
    """The facts so far. A worker finds the slow ones, and the page is drawn again when it has."""
    values: Values = {}
    for purpose, document, pinned in (("pinned facts", start, True), ("facts", now, False)):
        links, seen = document.instance, document.view
        facts = [fact for fact in step.facts if fact.pinned == pinned]
        view = View(schedule=seen.schedule, power_db=seen.power_db, selection=seen.selection, step=seen.step)
        key = facts, links, view
        if session.page.facts.get(purpose, (None,))[0] != key:
            quick = [fact for fact in facts if not fact.is_slow(links)]
            found = within(seconds_at_once(), partial(evaluate, quick, links, view))
            session.page.facts[purpose] = key, {} if isinstance(found, TooCostly) else found
        values |= session.page.facts[purpose][1]
        slow = [fact for fact in facts if fact not in values]
        if slow and (pinned or session.browser.preview is None):
            view = view if any(fact.name in SCREEN_FACTS for fact in slow) else View()
            work = partial(tasks.evaluating, slow, links, view)
            values |= session.solver.task(purpose, (slow, links, view), work, delay=0.05).value or {}
    return values


def _in_lesson(change: Callable[[Lesson, Document, Edit], Document]) -> Callable[[Session, Edit], None]:
    def apply(session: Session, edit: Edit) -> None:
        if lesson := lesson_of(session.document.view):
            session.show(change(lesson, session.document, edit))

    return apply


def _solved(lesson: Lesson, current: Document, edit: Edit) -> Document:
    solution = lesson.step(current.view).solution
    if solution is None or lesson.homework:
        return current
    return solution.applied(lesson.reset(current)).viewed(help="answer")


def _signed(lesson: Lesson, current: Document, edit: Edit) -> Document:
    """Another name means other instances, so the work starts again. Undo brings it back."""
    if not str(edit["name"]).strip():
        raise InputError("Type your name or number first.")
    return lesson.document(0, str(edit["name"]).strip()[:200])


def _leave(session: Session, edit: Edit) -> None:
    own = session.set_aside or session.document
    panel = "slots" if own.view.panel == "lesson" else own.view.panel
    presenting = session.document.view.presenting
    cleared = {"lesson": None, "lesson_text": None, "student": "", "work": (), "help": ""}
    session.change(own.viewed(**cleared, panel=panel, presenting=presenting))
    session.set_aside = None


def _open(session: Session, edit: Edit) -> None:
    """A student who comes by a link has never seen the opening scene, so undo does not lead there."""
    untouched = edit.get("n") == 1 and not session.history.past and session.document.view.lesson is None
    session.show(built_in(edit["name"]).document(edit.get("step", 0)))
    if untouched:
        session.history.past.clear()


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "lesson": _open,
    "lesson_step": _in_lesson(lambda lesson, current, edit: lesson.turned(current, edit["step"])),
    "reset_step": _in_lesson(lambda lesson, current, edit: lesson.reset(current)),
    "solve_step": _in_lesson(_solved),
    "sign": _in_lesson(_signed),
    "leave_lesson": _leave,
}
