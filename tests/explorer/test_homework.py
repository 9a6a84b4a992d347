"""Homework from the student's name to the table of marks. Answers are found with the oracle."""

import csv
import hashlib
import json
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from sinrlab import Settings
from sinrlab.files import share
from sinrlab.generators import GENERATORS
from sinrlab_explorer.cli import main
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.lessons.homework import hand_in, mark
from sinrlab_explorer.lessons.reading import built_in, parse_lesson, read_lesson
from student import Student

LETTERS = "abcdefghijkl"
RELEASED = Path(__file__).parents[1] / "data" / "released_lessons"  # made and marked by release 5723dc1


def signed(name):
    return Student("homework").does("field", form="sign", name="name", value=name).does("sign")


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
    return student.does("move", links=last_answer(student))


def last_answer(student):
    """The hint of step 3, with a's sender at 0 and its receiver at 1 in the complex plane."""
    sender, receiver = (complex(*end) for end in student.oracle().links[0])

    def at(z):
        return [(point := sender + z * (receiver - sender)).real, point.imag]

    return [
        {"id": "b", "tail": at(2.15), "head": at(2.15 + 0.5j)},
        {"id": "c", "tail": at(1.75 + 0.9j), "head": at(1.6 + 1.1j)},
    ]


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
    receivers = first.instance.receivers.copy()
    receivers[0] = (first.instance.senders[0] + receivers[0]) / 2  # only helps link a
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
            "order": with_first(first.instance.take([1, 0, *range(2, 9)])),
            "receiver": with_first(first.instance.replace(receivers=receivers)),
            "cut": edited()[:90],
            "other": edited(lesson="Week 9"),
            "picture": b"\x89PNG\xff",
        },
    )
    scores = {name: row["score"] for name, row in rows.items()}
    assert scores == {"a_good": "3", "lazy": "0", "copied": "0", "cut": "", "other": "", "picture": ""} | (
        dict.fromkeys(("beta", "one_slot", "left_out", "defaults", "bad_scene", "order", "receiver"), "2")
    )
    for name, words in {
        "copied": "were moved",
        "order": "the links were put in another order",
        "receiver": "link a was moved",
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


def test_identical_scenes_of_different_students_are_pointed_out(tmp_path):
    ada, emmy = all_done("Ada"), all_done("Emmy")
    own, others = (json.loads(hand_in(one.lesson, one.document)) for one in (ada, emmy))
    copied = others | {"scenes": others["scenes"] | {"3": own["scenes"]["3"]}}
    files = {"ada": own, "ada_again": own, "emmy": copied}
    rows = marked(tmp_path, {name: json.dumps(content).encode() for name, content in files.items()})
    assert rows["ada"]["remarks"] == f"Step 3: the same scene as in {tmp_path / 'in' / 'emmy'}."
    assert rows["emmy"]["remarks"].count("the same scene") == 1
    assert (rows["ada"]["score"], rows["emmy"]["score"]) == ("3", "2")


def test_the_last_step_can_be_done_by_everyone_and_an_answer_fits_only_its_owner():
    students = [signed(f"s{number}").does("lesson_step", step=2) for number in range(12)]
    answers = [last_answer(student) for student in students]
    for at, student in enumerate(students):
        assert not student.judgement.met
        for other in (answers[at - 1], answers[at - 2]):
            assert not student.does("move", links=other).judgement.met
        assert student.does("move", links=answers[at]).judgement.met
        assert [student.oracle(power=power).fewest_slots() for power in ("uniform", "mean")] == [3, 1]
    # Links of wildly different lengths round the whole square would fit every student.
    huge = [{"id": name, "tail": [-size, 0], "head": [size, 0]} for name, size in (("b", 1e4), ("c", 1e7))]
    assert not students[0].does("move", links=huge).judgement.met


def test_a_students_links_follow_the_manual_and_not_numpys_generator(monkeypatch):
    def drawn(k):
        return (int(hashlib.sha256(f"2 ada byron {k}".encode()).hexdigest()[:8], 16) + 0.5) / 2**32

    lesson = built_in("homework")
    monkeypatch.delattr(np.random, "default_rng")
    links = lesson.document(2, "Ada Byron").instance
    for v in range(3):  # six coordinates are drawn, then three lengths, then three angles
        x, y = 100 * drawn(2 * v), 100 * drawn(2 * v + 1)
        length, angle = 8.5 + 7 * drawn(6 + v), 2 * math.pi * drawn(9 + v)
        ends = [x, y, x + length * math.cos(angle), y + length * math.sin(angle)]
        assert [*links.senders[v], *links.receivers[v]] == pytest.approx(ends, abs=5.1e-5)


@pytest.mark.parametrize("kind", [kind for kind, generator in GENERATORS.items() if generator.seeded])
def test_every_random_kind_can_be_homework(kind):
    lesson = parse_lesson("week", f'homework = true\ntitle = "t"\n[[steps]]\ngenerate.kind = "{kind}"')
    ada, emmy = (lesson.document(0, name).instance for name in ("Ada", "Emmy"))
    assert ada.ids == emmy.ids and not np.isin(ada.senders, emmy.senders).any()


@pytest.mark.parametrize(
    ("file", "marks"),
    [
        ("full_marks", [1, 1, 1]),
        ("two_of_three", [1, 0, 1]),
        ("lowered_beta", [0, 1, 1]),
        ("copied_under_another_name", [0, 0, 1]),
        ("nothing_done", [0, 0, 0]),
        ("week_3_full_marks", [1, 1]),
    ],
)
def test_released_hand_ins_keep_their_marks(file, marks):
    own = read_lesson("week_3.toml", (RELEASED / "week_3.toml").read_bytes())
    found = mark(own if "week" in file else built_in("homework"), (RELEASED / f"{file}.json").read_bytes())
    assert [step.met for step in found.steps.values()] == marks


@pytest.mark.parametrize("released", [True, False])
def test_saved_homework_goes_on_in_its_own_edition(released):
    document = all_done("Ada").document
    token = share.encode(document.instance, document.view.to_data())
    if released:
        token = (RELEASED / "homework_in_progress.txt").read_text("utf-8").strip()
    student = Student(opened(share.decode(token), FIRST_SETTINGS))
    assert all(student.does("lesson_step", step=step).judgement.met for step in (0, 2, 1))
    assert mark(built_in("homework"), hand_in(student.lesson, student.document)).score == 3


def test_a_released_draft_opens_whole():
    lesson = read_lesson("drafted.toml", (RELEASED / "drafted.toml").read_bytes())
    students = [Student(lesson.document(number)) for number in range(4)]
    assert [student.reads() for student in students] == ["Link a has an SINR of 5.19.", "3", "4", "6"]


@pytest.mark.parametrize(("folder", "message"), [("missing", "no file or folder"), (".", "no files to mark")])
def test_marking_nothing_is_an_error(folder, message, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["mark", "homework", str(tmp_path / folder)])
    assert message in " ".join(capsys.readouterr().err.split())
