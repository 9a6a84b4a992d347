"""The file that a student hands in, and its marking. Nothing in it is believed but the scenes."""

import dataclasses
import json
from collections.abc import Hashable
from dataclasses import dataclass

from sinrlab.errors import InputError
from sinrlab.files import strict_json
from sinrlab.formatting import quoted
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.lessons.goals import Judgement, forbidden_changes
from sinrlab_explorer.lessons.lesson import HOMEWORK_EDITION, Lesson, with_work
from sinrlab_explorer.lessons.reading import MAX_LINKS, first_edition

FORMAT = "sinrlab hand-in"
MAX_BYTES = 2_000_000


@dataclass(frozen=True)
class Marks:
    """The marks of one hand-in. Steps are numbered from 1.

    steps: a judgement for each step with a goal.
    scenes: for each such step in which the student changed the links or the slots, a key that is equal for
        identical scenes.
    edition: the edition of the homework that it was marked against.
    """

    student: str
    steps: dict[int, Judgement]
    scenes: dict[int, Hashable]
    edition: int

    @property
    def score(self) -> int:
        return sum(one.met for one in self.steps.values())


def hand_in(lesson: Lesson, current: Document) -> bytes:
    """Return the file of a student's work. Its version is the edition of the homework."""
    scenes = {str(number + 1): token for number, token in sorted(lesson.work(current).items())}
    content = {"format": FORMAT, "version": lesson.edition, "lesson": lesson.title}
    return json.dumps(content | {"student": current.view.student, "scenes": scenes}, indent=1).encode()


def graded_steps(lesson: Lesson) -> list[int]:
    """Return the numbers, from 1, of the steps that have a goal."""
    return [number for number, step in enumerate(lesson.steps, 1) if step.goal]


def mark(lesson: Lesson, data: bytes) -> Marks:
    """Mark a hand-in, by working out each goal again from its scene.

    Raises InputError if the file as a whole cannot be used. A damaged scene loses only its own step.
    """
    if len(data) > MAX_BYTES:
        raise InputError(f"It is over the limit of {MAX_BYTES:,} bytes.")
    try:
        content = strict_json.parse(data.decode("utf-8-sig"), "The file")
    except UnicodeDecodeError:
        raise InputError("It is not UTF-8 text, so it is not a hand-in.") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("It is not a hand-in: one is made by the button Hand in.")
    if (version := content.get("version")) not in (1, HOMEWORK_EDITION):
        raise InputError(
            f"It has version {quoted(version)}, and this sinrlab knows 1 and {HOMEWORK_EDITION}."
        )
    lesson = first_edition(lesson) if version == 1 else dataclasses.replace(lesson, edition=HOMEWORK_EDITION)
    if content.get("lesson") != lesson.title:
        raise InputError(f"It is for the lesson {quoted(content.get('lesson'))}.")
    student, scenes = content.get("student"), content.get("scenes")
    if not isinstance(student, str) or not student.strip() or not isinstance(scenes, dict):
        raise InputError("It names no student, or holds no scenes.")
    student = student[:200].encode(errors="replace").decode()
    marks = Marks(student, {}, {}, lesson.edition)
    for number in graded_steps(lesson):
        step, start = lesson.steps[number - 1], lesson.document(number - 1, student)
        try:
            now = _handed_in(start, scenes.get(str(number)))
        except InputError as error:
            marks.steps[number] = Judgement(False, str(error).rstrip("."))
            continue
        # A scene with forbidden changes fails anyway, and its facts could take long.
        changed_too_much = any(forbidden_changes(start, now, step.may_change or frozenset()))
        marks.steps[number] = step.judged(
            start, now, {} if changed_too_much else step.goal_values(start, now)
        )
        if _scene_key(now) != _scene_key(start):
            marks.scenes[number] = _scene_key(now)
    return marks


def _handed_in(start: Document, token: object) -> Document:
    if token is None:
        raise InputError("not attempted")
    now = with_work(start, str(token))
    if now.instance.demands.sum() > start.instance.demands.sum() + MAX_LINKS:
        raise InputError(f"over {MAX_LINKS:,} links were added")
    return now


def _scene_key(document: Document) -> Hashable:
    """Return the links and the slots made by hand, whatever the order of the slots and within them."""
    slots = sorted(tuple(sorted(slot)) for slot in document.view.schedule or ())
    return document.instance.fingerprint, tuple(slots)
