"""From a lesson to its file."""

import warnings
from dataclasses import dataclass

from sinrlab.errors import InputError
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.publishing import printed, web
from sinrlab_explorer.publishing.content import published_steps


@dataclass(frozen=True)
class Publication:
    """A published file. `warnings` say what could not be shown as it was written."""

    data: bytes
    warnings: list[str]


def publish(lesson: Lesson, form: str, student: str = "", indexed: bool = False) -> Publication:
    """Turn a lesson into a file that needs no server.

    `form` is "page", "handout" or "slides". Homework needs the name of its `student`. An `indexed` page
    links to the index beside it.
    """
    student = student.strip() if lesson.homework else ""
    if lesson.homework and not student:
        raise InputError("Homework has other links for each student, so it needs a student's name.")
    title = f"{lesson.title} · {student}" if student else lesson.title
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        steps = published_steps(lesson, student)
        if form == "page":
            data = web.lesson_page(title, steps, indexed).encode(errors="replace")
        else:
            data = {"handout": printed.handout, "slides": printed.slides}[form](title, steps)
    messages = (str(one.message) for one in warned if one.category is UserWarning)
    return Publication(data, list(dict.fromkeys(messages)))
