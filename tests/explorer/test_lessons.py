"""Lessons: their numbers are computed, and what their prose says of those numbers is so."""

import re
from pathlib import Path

import pytest

from oracle import Oracle, links_of
from sinrlab import InputError
from sinrlab_explorer.lessons.facts import evaluate, parse_facts
from sinrlab_explorer.lessons.lesson import Lesson, built_in, catalogue

DOCS = Path(__file__).parents[2] / "docs"


def fact(name, step, inside):
    return evaluate(parse_facts(f"{{{{{inside}}}}}"), built_in(name).document(step - 1).instance)[inside]


@pytest.mark.parametrize("name", catalogue())
def test_every_step_has_a_task_and_all_its_numbers(name):
    lesson = built_in(name)
    for number, step in enumerate(lesson.steps):
        values = evaluate(parse_facts(step.text), lesson.document(number).instance)
        assert step.task and not [
            inside for inside, value in values.items() if value == "–" or " to " in value
        ]
    assert f"`{name}`" in (DOCS / "lessons.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "step", "inside", "expected"),
    [
        ("sinr", 1, "verdict", "feasible"),
        ("sums", 1, "edges gq", "0"),
        ("sums", 2, "verdict", "infeasible"),
        ("power", 2, "optimum", "8"),
        ("power", 3, "optimum", "2"),
        ("far-away", 2, "verdict", "feasible"),
        ("far-away", 3, "verdict", "infeasible"),
        ("weighted", 3, "verdict b c", "feasible"),
        ("weighted", 3, "value", "1,000,002"),
        ("bidirectional", 1, "verdict", "feasible"),
        ("bidirectional", 2, "verdict", "infeasible"),
        ("barrier", 2, "worst_affectance", "0.832"),
        ("barrier", 3, "optimum power=control", "1"),
    ],
)
def test_the_numbers_bear_out_the_prose(name, step, inside, expected):
    assert fact(name, step, inside) == expected


def test_numbers_follow_edits_which_outlive_a_step():
    lesson = built_in("sinr")
    first = lesson.document(0)
    moved = first.with_links(first.instance.replace(senders=[(0, 0), (30, 5)]))
    links = lesson.document(1, moved).instance
    values = evaluate(parse_facts("{{sinr a}} {{length gone}}"), links)
    assert float(values["sinr a"]) == pytest.approx(
        Oracle(links_of(links), power="uniform").sinrs([0, 1])[0], rel=0.005
    )
    assert (links.senders[1].tolist(), values["length gone"]) == ([30, 5], "–")


def test_settings_and_layers_carry_over_to_the_next_step_and_the_selection_does_not():
    source = """title = "t"
        [[steps]]
        links = { a = [0, 0, 1, 0] }
        settings = { beta = 5 }
        view = { layers = ["gq"], selection = ["a"] }
        [[steps]]
        settings = { alpha = 4 }"""
    second = Lesson.from_file("mine.toml", source.encode()).document(1)
    assert (second.instance.settings.alpha, second.instance.settings.beta) == (4, 5)
    assert (second.view.layers, second.view.selection) == (("gq",), ())


def test_the_manuals_example_is_a_lesson():
    source = re.search(r"```toml\n(.*?)```", (DOCS / "lessons.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    assert Lesson.from_file("mine.toml", source.encode()).document(1).view.lesson_text == source


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("text = ", "not valid TOML"),
        ('text = "x"', "step 1: the first step needs links"),
        ("links = { a = 3 }", "a link is id ="),
        ("links = { a = [0, 0, 0, 0] }", "zero length"),
        ("links = 3", "links must be a table"),
        ('generate = { kind = "grid", n = 9000 }', "up to 1,000"),
        ('generate = { kind = "grid" }\ntext = "{{magic}}"', "is unknown"),
        ('generate = { kind = "grid" }\ntext = "{{distance a}}"', "wrong number"),
        ('generate = { kind = "grid" }\nview = { layers = 1 }', "layers"),
        ('file = "links.csv"', "some of the keys"),
    ],
)
def test_a_broken_lesson_names_its_fault(steps, cause):
    with pytest.raises(InputError, match=cause):
        Lesson.from_file("mine.toml", f'title = "t"\n[[steps]]\n{steps}'.encode())
