"""The file that a student hands in, and its marking. Nothing in it is believed but the scenes."""

import json
from dataclasses import dataclass

from sinrlab.errors import InputError
from sinrlab.files import strict_json
from sinrlab.files.loaded import quoted
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.lessons.goals import Judgement, forbidden_changes
from sinrlab_explorer.lessons.lesson import Lesson, with_work
from sinrlab_explorer.lessons.reading import MOST_LINKS

FORMAT, VERSION = "sinrlab hand-in", 1
MOST_BYTES = 2_000_000


@dataclass(frozen=True)
class Marks:
    """A judgement for each step with a goal, by its number from 1."""

    student: str
    steps: dict[int, Judgement]

    @property
    def score(self) -> int:
        return sum(one.met for one in self.steps.values())


def hand_in(lesson: Lesson, current: Document) -> bytes:
    scenes = {str(number + 1): token for number, token in sorted(lesson.work(current).items())}
    content = {"format": FORMAT, "version": VERSION, "lesson": lesson.title, "student": current.view.student}
    return json.dumps(content | {"scenes": scenes}, indent=1).encode()


def graded_steps(lesson: Lesson) -> list[int]:
    return [number for number, step in enumerate(lesson.steps, 1) if step.goal]


def mark(lesson: Lesson, data: bytes) -> Marks:
    """Raises InputError if the file as a whole cannot be used. A damaged scene loses only its own step."""
    if len(data) > MOST_BYTES:
        raise InputError(f"It is over the limit of {MOST_BYTES:,} bytes.")
    try:
        content = strict_json.parse(data.decode("utf-8-sig"), "The file")
    except UnicodeDecodeError:
        raise InputError("It is not UTF-8 text, so it is not a hand-in.") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("It is not a hand-in: one is made by the button Hand in.")
    if content.get("version") != VERSION:
        raise InputError(
            f"It has version {quoted(content.get('version'))}, and this sinrlab knows {VERSION}."
        )
    if content.get("lesson") != lesson.title:
        raise InputError(f"It is for the lesson {quoted(content.get('lesson'))}.")
    student, scenes = content.get("student"), content.get("scenes")
    if not isinstance(student, str) or not student.strip() or not isinstance(scenes, dict):
        raise InputError("It names no student, or holds no scenes.")
    student = student[:200].encode(errors="replace").decode()
    return Marks(
        student, {at: _judged(lesson, at - 1, student, scenes.get(str(at))) for at in graded_steps(lesson)}
    )


def _judged(lesson: Lesson, number: int, student: str, token: object) -> Judgement:
    if token is None:
        return Judgement(False, "not attempted")
    step, start = lesson.steps[number], lesson.document(number, student)
    try:
        now = with_work(start, str(token))
    except InputError as error:
        return Judgement(False, str(error).rstrip("."))
    if now.instance.demands.sum() > start.instance.demands.sum() + MOST_LINKS:
        return Judgement(False, f"over {MOST_LINKS:,} links were added")
    too_much = any(forbidden_changes(start, now, step.may_change or frozenset()))
    return step.judged(start, now, {} if too_much else step.values(start, now))
