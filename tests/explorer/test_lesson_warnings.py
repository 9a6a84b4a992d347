"""The warnings that a lesson's author gets, and the sound goals that get none."""

import pytest

from sinrlab_explorer.lessons.proofreading import lesson_warnings
from sinrlab_explorer.lessons.reading import built_in, parse_lesson

# a's SINR is (15/10)³ = 3.375, so the two links need two slots.
PAIR = """
title = "t"
[[steps]]
links = { a = [0, 0, 10, 0], b = [25, 0, 35, 0] }
settings = { algorithm = "first-fit", power = "uniform", beta = 4 }
"""


def warnings_of(goal, rest="", head="version = 2"):
    return lesson_warnings(parse_lesson("mine", f"{head}{PAIR}goal = {goal.split('; ')!r}\n{rest}"), 0)


@pytest.mark.parametrize(
    ("goal", "rest", "words"),
    [
        ("beta >= 8", "", "nothing that it depends on. Allow beta."),
        ("beta >= 8", 'may_change = ["move", "alpha"]', "Allow beta."),
        ("setting shadowing >= 8", 'show = ["beta"]', "Allow shadowing."),
        ("sinr a > 5", "", "can never be met"),
        ("sinr a alpha=3 > 5", 'show = ["alpha"]', "can never be met"),
        ("start sinr a > 5", 'may_change = ["move"]', "can never be met"),
        ("length a > 20", 'may_change = ["move b"]', "can never be met"),
        ("n == 1", 'may_change = ["move"]', "Allow add or delete."),
        ("outcome == 'feasable'", "", "outcome is never 'feasable'"),
        ("power == 'mean'", 'show = ["power"]', "such as 'mean power'"),
        ("setting separation == 'proved'", 'show = ["separation"]', "is never 'proved'"),
        ("setting algorithm == 'frist-fit'", 'show = ["algorithm"]', "is never 'frist-fit'"),
        ("setting betta > 5", "", "no setting 'betta'"),
        ("selection == 'x'", "", "no such link"),
        ("answer == 'two'", "", "it is a number"),
        ("verdict == 1", "", "verdict is a word"),
        ("sinr x > 5", 'may_change = ["move"]', "no link 'x'"),
        ("sinr a > 5", 'may_change = ["move x"]', "no link 'x'"),
        ("selected == 1", "text = \"{{if verdict == 'ok'}}x{{end}}\"", "never 'ok'"),
        ("sinr a > 6; sinr a <= 6", 'may_change = ["move"]', "no value of sinr"),
        ("outcome == 'feasible'; outcome == 'infeasible'", "", "no value of outcome"),
        ("outcome == 'feasible'; answer <= 1", "", "better than the optimum"),
        ("outcome == 'feasible'; answer < optimum", 'may_change = ["move"]', "better than the optimum"),
        ("beta >= 2", "", "met before the student does anything"),
        ("beta >= 8", 'show = ["beta"]\nsolution.settings.beta = 7', "solution does not meet the goal"),
    ],
)
def test_a_goal_that_cannot_hold_gets_one_warning(goal, rest, words):
    (warning,) = warnings_of(goal, rest)
    assert words in warning


@pytest.mark.parametrize(
    ("goal", "rest"),
    [
        ("beta >= 8", 'may_change = ["beta"]'),
        ("sinr a > 5; sinr a < 5.1; beta == 4", 'may_change = ["move b"]'),
        ("length c > 1", 'may_change = ["add"]'),
        ("power == 'mean power'", 'show = ["power"]'),
        ("setting bidirectional == 'true'", 'show = ["bidirectional"]'),
        ("selection == 'a, b'", ""),
        ("answer <= 1", ""),
        ("outcome == 'feasible'; answer <= 1", 'may_change = ["move"]'),
    ],
)
def test_a_sound_goal_gets_none(goal, rest):
    assert warnings_of(goal, rest) == []


def test_homework_offers_only_the_controls_that_it_shows():
    (warning,) = warnings_of("beta >= 8", 'may_change = ["beta"]\nshow = []', "homework = true")
    assert "can never be met" in warning
    assert lesson_warnings(built_in("homework")) == []
