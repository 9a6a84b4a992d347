"""The lesson format: steps, words that follow the facts, goals, and files of version 1."""

import re
from pathlib import Path

import pytest

from oracle import Oracle, links_of
from sinrlab import InputError
from sinrlab_explorer.lessons.reading import read_lesson
from student import Student

DOCS = Path(__file__).parents[2] / "docs"
PAIR = """
links = { a = [0, 0, 10, 0], b = [30, 0, 35, 0] }
settings = { algorithm = "first-fit", power = "uniform", beta = 4 }
"""  # a's SINR is (20/10)³ = 8
NEARER = {"op": "move", "links": [{"id": "b", "tail": [25, 0]}]}  # and then (15/10)³ = 3.375


def lesson_of(steps, head="version = 2"):
    return read_lesson("mine.toml", f'title = "t"\n{head}\n[[steps]]\n{steps}'.encode())


def after(lesson, *edits):
    student = Student(lesson.document(0))
    for edit in edits:
        student.does(**edit)
    return student


def read(lesson, student):
    """The step's text and its judgement."""
    now = student.document
    step, start = lesson.step(now.view), lesson.start_of(now.view)
    values = step.values(start, now)
    return step.text.markdown(values), step.judged(start, now, values)


def test_each_step_starts_from_its_own_scene_and_camera():
    lesson = lesson_of(PAIR + "view = { window = [0, 40, -9, 9] }\n[[steps]]")
    student = after(lesson, NEARER)
    student.looks_at((0, 4e6, 0, 4e6))
    for edit in ({"op": "lesson_step", "step": 1}, NEARER, {"op": "lesson_step", "step": 0}):
        student.does(**edit)
        moved = edit is NEARER
        assert student.document.instance.senders[1].tolist() == [25 if moved else 30, 0]
        assert student.camera == (0, 40, -9, 9)


def test_reset_restores_the_step_and_can_be_undone():
    student = after(lesson_of(PAIR), NEARER, {"op": "settings", "to": {"beta": 9}}, {"op": "reset_step"})
    assert (student.document.instance.senders[1, 0], student.document.settings.beta) == (30, 4)
    student.does("undo")
    assert (student.document.instance.senders[1, 0], student.document.settings.beta) == (25, 9)


def test_in_a_file_of_version_1_edits_outlive_a_step():
    lesson = lesson_of(PAIR + '[[steps]]\ntext = "{{sinr a}} {{length gone}}"', head="")
    student = after(lesson, NEARER, {"op": "lesson_step", "step": 1})
    sinr, gone = read(lesson, student)[0].split()
    expected = Oracle(links_of(student.document.instance), power="uniform").sinrs([0, 1])[0]
    assert (float(sinr), gone, lesson.steps[1].show) == (pytest.approx(expected, rel=0.005), "–", None)
    assert expected == pytest.approx(3.375)


def test_settings_and_layers_carry_over_to_the_next_step_and_the_selection_does_not():
    steps = PAIR + 'view = { layers = ["gq"], selection = ["a"] }\n[[steps]]\nsettings = { alpha = 4 }'
    second = lesson_of(steps).document(1)
    assert (second.instance.settings.alpha, second.instance.settings.beta) == (4, 4)
    assert (second.view.layers, second.view.selection) == (("gq",), ())


def test_words_follow_the_facts_and_pinned_facts_stay():
    text = "{{start sinr a}} {{if sinr a >= beta}}fine{{else}}{{victims}} fails{{end}}, {{answer in slots}}"
    lesson = lesson_of(f'{PAIR}text = "{text}"')
    assert read(lesson, after(lesson))[0] == "8 fine, 1 slot"
    assert read(lesson, after(lesson, NEARER))[0] == "8 a fails, 2 slots"
    gone = after(lesson, {"op": "select", "links": ["a"]}, {"op": "delete"})
    assert read(lesson, gone)[0] == "8 –, 1 slot"


@pytest.mark.parametrize(
    ("condition", "before", "afterwards"),
    [
        ("sinr a < 4", False, True),
        ("sinr a == 8", True, False),
        ("sinr a <= 0.5 * start sinr a", False, True),
        ("sinr a power=linear > 4", True, False),  # b's sender: 8 · 2³ at first, and then 3.375 · 1
        ("verdict != 'feasible'", False, True),
        ("slot b == slot a", True, False),
        ("length gone < 1e9", False, False),
    ],
)
def test_a_goal_is_computed_from_the_scene(condition, before, afterwards):
    lesson = lesson_of(f'{PAIR}goal = ["{condition}"]\nmay_change = ["move b"]')
    assert [read(lesson, after(lesson, *edits))[1].met for edits in ([], [NEARER])] == [before, afterwards]


@pytest.mark.parametrize(
    ("edits", "reason"),
    [
        ([{"op": "settings", "to": {"beta": 1}}], ""),
        ([{"op": "select", "links": ["a"]}, {"op": "assign", "slot": 1}], ""),
        ([NEARER], ""),
        ([{"op": "settings", "to": {"alpha": 4}}], "the setting alpha was changed"),
        ([{"op": "select", "links": ["a"]}, {"op": "reverse"}], "link a was moved"),
        ([{"op": "select", "links": ["b"]}, {"op": "delete"}], "link b was deleted"),
        ([{"op": "add", "id": "c", "tail": [0, 90], "head": [1, 90]}], "link c was added"),
        (
            [{"op": "select", "links": ["b"]}, {"op": "value", "column": "weight", "value": 2}],
            "link b was given another weight",
        ),
        (
            [{"op": "view", "to": {"schedule": [["a", "b"]], "power_db": [[0, -9]]}}],
            "it brings powers of its own",
        ),
    ],
)
def test_a_goal_is_not_met_by_changing_what_was_given(edits, reason):
    lesson = lesson_of(PAIR + 'goal = ["n > 0"]\nmay_change = ["move b"]\nshow = ["beta"]')
    judgement = read(lesson, after(lesson, *edits))[1]
    assert (judgement.met, judgement.reason) == (not reason, reason)


def test_ids_stay_text():
    lesson = lesson_of('links = { "*x*" = [0, 0, 1, 0] }\ntext = "[[*x*]] [[y]] {{weakest}}"')
    assert read(lesson, after(lesson))[0] == r"[\*x\*](#link=%2Ax%2A) [[y]] \*x\*"


def test_the_manuals_examples_are_lessons_whose_solutions_work():
    sources = re.findall(r"```toml\n(.*?)```", (DOCS / "writing-lessons.md").read_text("utf-8"), re.DOTALL)
    lesson = read_lesson("mine.toml", sources[0].encode())
    assert lesson.document(1).view.lesson_text == sources[0]
    assert [read(lesson, after(lesson, *edits))[1].met for edits in ([], [{"op": "solve_step"}])] == [
        False,
        True,
    ]
    assert read_lesson("work.toml", sources[1].encode()).homework


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("text = ", "not valid TOML"),
        ('text = "x"', "step 1: the first step needs links"),
        ("links = { a = 3 }", "a link is id ="),
        ("links = { a = [0, 0, 0, 0] }", "zero length"),
        ("links = 3", "links must be a table"),
        ('generate = { kind = "grid", n = 9000 }', "up to 1,000"),
        (PAIR + 'text = "{{magic}}"', "is unknown"),
        (PAIR + 'goal = ["slots <= 4"]', "goal: the fact 'slots' is unknown. Did you mean 'answer'?"),
        (
            'generate = { kind = "grid", n = 4 }\nby_hand = true\nsettings.problem = "capacity"',
            "by_hand needs",
        ),
        (PAIR + 'text = "{{distance a}}"', "wrong number"),
        (PAIR + 'text = "{{if n > 1}} x"', "has no {{end}}"),
        (PAIR + 'text = "{{else}}"', "has no {{if}}"),
        (PAIR + "view = { layers = 1 }", "layers"),
        (PAIR + 'goal = ["n<3"]', "with a space on each side"),
        (PAIR + "goal = [\"__import__('os') == 1\"]", "is unknown"),
        (PAIR + "goal = [\"verdict < 'feasible'\"]", "only be compared"),
        (PAIR + "goal = [3]", "goal must be a list of texts"),
        (PAIR + 'show = ["knob"]', "show cannot hold 'knob'"),
        (PAIR + 'may_change = ["all"]', "may_change cannot hold"),
        (PAIR + "frames = { beta = [1] }", "2 to 12 values"),
        (PAIR + "frames = { beta = [1, -1] }", "β must lie"),
        (PAIR + "solution = { magic = 1 }", "solution is a table"),
        ('scene = "1.x"', "its scene"),
        ('file = "links.csv"', "some of the keys"),
    ],
)
def test_a_broken_lesson_names_its_fault(steps, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        lesson_of(steps)
