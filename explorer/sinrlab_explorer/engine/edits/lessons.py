"""Edits that go through a lesson."""

import contextlib
from collections.abc import Callable

from sinrlab.errors import InputError
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.autosave import work_id
from sinrlab_explorer.engine.edits.opening import saved_document
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Notice, Session
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.drafting import PERSONAL_OPTIONS
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.reading import built_in, lesson_of
from sinrlab_explorer.lessons.syllabus import SHORT_PATH


def _in_lesson(change: Callable[[Lesson, Document, Edit], Document]) -> Callable[[Session, Edit], None]:
    """Turn a function that returns the lesson's next document into an edit."""

    def apply(session: Session, edit: Edit) -> None:
        if lesson := lesson_of(session.document.view):
            session.show(change(lesson, session.document, edit))
            session.autosave.keep(session.document)

    return apply


def _solved(lesson: Lesson, current: Document, edit: Edit) -> Document:
    solution = lesson.step(current.view).solution
    if solution is None or lesson.homework:
        return current
    return solution.applied(lesson.reset(current)).viewed(help="answer")


def _sign(session: Session, edit: Edit) -> None:
    """Start the homework under the name that was typed, or go on where that student left it.

    The edit brings the homework that this browser has kept, the newest first.
    """
    lesson = lesson_of(session.document.view)
    name = str(session.forms.get("sign", {}).get("name", "")).strip()[:200]
    if lesson is None:
        return
    if not name:
        raise InputError("Type your name or number first.")
    fresh = lesson.document(0, name)
    earlier = session.autosave.edited_document(work_id(fresh))
    for scene in edit.get("homework", ()):
        with contextlib.suppress(InputError):  # a damaged entry must not keep anyone from their homework
            saved_view = View().updated(**scene["view"])
            if earlier is None and work_id(Document(fresh.instance, saved_view)) == work_id(fresh):
                earlier = saved_document(session, scene)
    session.show(fresh if earlier is None else earlier.viewed(student=name))
    session.autosave.keep(session.document)
    if earlier is not None:
        session.notice = Notice(f"This is the work of {session.document.view.student}, as it was left.")


def _change_name(session: Session, edit: Edit) -> None:
    """Ask for the name again. The work under the old name stays in the list of recent work."""
    view = session.document.view
    if lesson := lesson_of(view):
        session.autosave.keep(session.document)
        session.forms["sign"] = {"name": view.student}
        session.show(lesson.document(0))


def _leave(session: Session, edit: Edit) -> None:
    own = session.set_aside or session.document
    panel = "slots" if own.view.panel == "lesson" else own.view.panel
    presenting = session.document.view.presenting
    cleared = {name: getattr(View(), name) for name in PERSONAL_OPTIONS}
    session.change(own.viewed(**cleared | {"panel": panel, "presenting": presenting}))
    session.set_aside = None


def _open(session: Session, edit: Edit) -> None:
    """A student who comes by a link has never seen the opening scene, so undo does not lead there."""
    untouched = edit.get("n") == 1 and not session.history.past and session.document.view.lesson is None
    lesson = session.host.lessons.get(edit["name"]) or built_in(edit["name"])
    session.show(lesson.document(edit.get("step", 0)))
    wanted = bool(edit.get("short_path", session.follows_short_path))
    session.follows_short_path = wanted and lesson.name in SHORT_PATH
    if untouched:
        session.history.past.clear()


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "lesson": _open,
    "lesson_step": _in_lesson(lambda lesson, current, edit: lesson.turned(current, edit["step"])),
    "reset_step": _in_lesson(lambda lesson, current, edit: lesson.reset(current)),
    "solve_step": _in_lesson(_solved),
    "sign": _sign,
    "change_name": _change_name,
    "leave_lesson": _leave,
}
