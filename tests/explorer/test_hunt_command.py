"""sinrlab hunt, the files that it writes, and its lesson."""

import json
from pathlib import Path

import pytest
from pypdf import PdfReader

import sinrlab
from oracle import Oracle, links_of
from sinrlab_explorer.cli import main
from student import Student


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        out, err = capsys.readouterr()
        assert ended.value.code == 0, err
        return json.loads(out)

    return call


def test_solve_repeats_the_find_and_the_figure_shows_it_beside_the_optimum(run):
    model = "--algorithm exact --power uniform --beta 2 --climbs 1"
    found = run(f"hunt {model} --against-power control -n 4 --workers 1 -o find.json -o find.pdf --json")
    links = links_of(sinrlab.read("find.json"))
    slots = [Oracle(links, beta=2, power=power).fewest_slots() for power in ("uniform", "control")]
    assert slots == [found["result"]["value"], found["optimum"]["value"]] == [4, 1] and found["ratio"] == 4
    assert run("solve find.json --json")["value"] == 4
    text = " ".join(PdfReader("find.pdf").pages[0].extract_text().split())
    assert "uniform power: 4 slots" in text and "power control: 1 slot" in text


def test_a_files_function_fails_on_its_find_again(run):
    Path("mine.py").write_text("def together(links):\n    return [links.ids]\n")
    found = run("hunt --algorithm mine.py:together --beta 2 --climbs 1 --workers 1 -o find.json --json")
    assert found["failed"] and found["ratio"] is None
    assert not Oracle(links_of(sinrlab.read("find.json")), beta=2).feasible([0, 1])
    assert not run("solve find.json --algorithm mine.py:together --json")["feasible"]


def test_the_lessons_answers_are_true():
    student = Student("hunt").does_the_task()
    oracle = student.oracle()
    clashes = [(v, w) for w in range(4) for v in range(w) if not oracle.feasible((v, w))]
    assert clashes == [(0, 1), (1, 2), (2, 3)]
    assert [slot.links for slot in sinrlab.solve(student.document.instance).slots] == [
        ("a", "d"),
        ("b",),
        ("c",),
    ]
    student.goes_on().does_the_task()
    assert sinrlab.solve(student.document.instance).value >= 2 * student.oracle().fewest_slots()
