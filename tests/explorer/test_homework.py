"""Homework from the student's name to the table of marks. Answers are found with the oracle."""

import csv
import json
from itertools import combinations

import pytest

from sinrlab import Settings
from sinrlab.files import share
from sinrlab_explorer.cli import main
from sinrlab_explorer.lessons.homework import hand_in
from student import Student

LETTERS = "abcdefghijkl"


def signed(name):
    return Student("homework").does("sign", name=name)


def fewest_slots(oracle, left):
    if not left:
        return []
    sets = ((left[0], *rest) for size in range(len(left)) for rest in combinations(left[1:], size))
    fitting = [set(one) for one in sets if oracle.feasible(list(one))]
    maximal = [one for one in fitting if not any(one < other for other in fitting)]
    return min(([one, *fewest_slots(oracle, [v for v in left if v not in one])] for one in maximal), key=len)


def all_done(name):
    student = signed(name)
    slots = fewest_slots(student.oracle(), list(range(9)))
    student.does("view", to={"schedule": [[LETTERS[v] for v in slot] for slot in slots]}).goes_on()
    oracle = student.oracle()
    sets = (one for size in range(12, 0, -1) for one in combinations(range(12), size))
    kept = next(one for one in sets if oracle.feasible(list(one)))
    student.does("select", links=[LETTERS[v] for v in range(12) if v not in kept]).does("delete").goes_on()
    nested = [{"id": LETTERS[i], "tail": [-(30**i), 0], "head": [30**i, 0]} for i in range(3)]
    return student.does("move", links=nested)


def marked(tmp_path, files):
    (folder := tmp_path / "in").mkdir()
    for name, data in files.items():
        (folder / name).write_bytes(data)
    with pytest.raises(SystemExit, match="0"):
        main(["mark", "homework", str(folder), "-o", str(tmp_path / "marks.csv")])
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig") as table:
        return {row["file"].rpartition("in")[2][1:]: row for row in csv.DictReader(table)}


def test_links_are_seeded_from_the_name_however_it_is_typed():
    first, same, other = (signed(name).document.instance for name in ("Zoë Li", " zoe\u0308  LI", "Zoë Lu"))
    assert first == same != other


def test_a_step_by_hand_starts_with_a_slot_each_and_refuses_the_algorithm():
    student = signed("1")
    assert student.document.view.schedule == tuple((name,) for name in "abcdefghi")
    assert student.does("view", to={"schedule": None}).judgement.reason == "the slots are an algorithm’s"


def test_work_stays_between_steps_until_reset():
    student = all_done("1").does("lesson_step", step=1)
    assert len(student.document.instance) < 12 and student.judgement.met
    assert student.does("lesson_step", step=0).judgement.met
    assert not student.does("reset_step").judgement.met
    assert student.does("lesson_step", step=2).judgement.met


def test_marks_come_from_the_scenes_alone(tmp_path):
    good = all_done("s100")
    content = json.loads(hand_in(good.lesson, good.document))
    lazy = signed("=1+1")
    first = share.decode(content["scenes"]["1"])

    def edited(**changes):
        return json.dumps(content | changes).encode()

    def with_first(instance, view=first.view):
        return edited(scenes=content["scenes"] | {"1": share.encode(instance, view)})

    one_slot = {"schedule": [first.instance.ids]}
    easy = first.instance.replace(settings=first.instance.settings.updated(beta=1e-9))
    rows = marked(
        tmp_path,
        {
            "a_good": edited(),
            "lazy": json.dumps(json.loads(hand_in(lazy.lesson, lazy.document)) | {"score": 3}).encode(),
            "copied": edited(student="s200"),
            "beta": with_first(easy, one_slot),
            "one_slot": with_first(first.instance, one_slot),
            "left_out": with_first(first.instance, {"schedule": [["a"]]}),
            "defaults": with_first(first.instance.replace(settings=Settings())),
            "bad_scene": edited(scenes=content["scenes"] | {"1": content["scenes"]["1"][:40]}),
            "cut": edited()[:90],
            "other": edited(lesson="Week 9"),
            "picture": b"\x89PNG\xff",
        },
    )
    scores = {name: row["score"] for name, row in rows.items()}
    assert scores == {"a_good": "3", "lazy": "0", "copied": "1", "cut": "", "other": "", "picture": ""} | (
        dict.fromkeys(("beta", "one_slot", "left_out", "defaults", "bad_scene"), "2")
    )
    for name, words in {
        "copied": "were moved",
        "beta": "the setting beta was changed",
        "left_out": "infeasible",
        "bad_scene": "cut off",
        "defaults": "The same student as",
        "lazy": "Step 2: not attempted",
        "other": "for the lesson 'Week 9'",
        "picture": "not a hand-in",
        "cut": "The file",
    }.items():
        assert words in rows[name]["remarks"], name
    assert rows["lazy"]["student"] == "'=1+1"
