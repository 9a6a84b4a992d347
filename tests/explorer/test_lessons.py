"""Every built-in lesson, gone through in order with each task done. test_course_*.py check the words."""

import re
from pathlib import Path

import pytest

from sinrlab_explorer.lessons.proofreading import lesson_warnings
from sinrlab_explorer.lessons.reading import catalogue
from student import Student

DOCS = Path(__file__).parents[2] / "docs"
RELEASED = "sinr sums power sandwich far-away groups h weighted online bidirectional barrier constants"
COURSE = [name for name, lesson in catalogue().items() if not lesson.homework]


def all_is_known(student):
    texts = " ".join(student.reads(part) for part in ("text", "task", "hint"))
    ranges = [value for value in student.values.values() if re.fullmatch(r"[\d,.]+ to [\d,.]+.*", value)]
    return not re.search(r"(^|[ *(])–|\{\{|\[\[", texts) and not ranges


@pytest.mark.parametrize("name", COURSE)
def test_each_task_can_be_done_and_spoils_no_later_step(name):
    student = Student(name)
    for number, step in enumerate(student.lesson.steps, 1):
        fresh = Student(name, number)
        assert lesson_warnings(student.lesson, number - 1) == []
        assert student.document.instance == fresh.document.instance, number
        assert (student.camera, student.reads()) == (fresh.camera, fresh.reads()), number
        assert step.task and step.solution and step.show is not None and all_is_known(student), number
        assert not (step.goal and student.judgement.met), number
        student.does_the_task()
        assert student.judgement.met, (number, student.judgement.reason)
        assert all_is_known(student) and "–" not in student.reads("answer").split(), number
        assert fresh.does("solve_step").judgement.met, number
        student.looks_at((0, 1e6, 0, 1e6))
        student.goes_on()


@pytest.mark.parametrize("name", COURSE)
def test_a_lesson_has_a_goal_with_help_and_is_in_the_manual(name):
    with_goals = [step for step in catalogue()[name].steps if step.goal]
    assert with_goals and all(step.hint and step.answer for step in with_goals)
    assert f"`{name}`" in (DOCS / "lessons.md").read_text(encoding="utf-8")


def test_released_names_still_open():
    assert set(RELEASED.split()) <= catalogue().keys()
