"""A user's algorithm on the command line, in a scene and in a notebook."""

import base64
import json

import pytest

import sinrlab
from page import Page
from sinrlab import Instance, Settings
from sinrlab.files.reader import load_paths
from sinrlab_explorer.cli import main
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened

PAIR = Instance([(0, 0), (30, 0)], [(10, 0), (35, 0)], ids="ab", settings=Settings(beta=4, power="uniform"))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sinrlab.write(PAIR, "pair.json")
    (tmp_path / "mine.py").write_text(
        "def apart(x):\n    print('hello')\n    return [['b'], ['a']]\ndef bad(x):\n    return 1 / 0\n"
    )

    def command(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return ended.value.code, *capsys.readouterr()

    return command


def test_a_file_and_function_are_named_on_the_command_line(run):
    status, out, err = run("solve pair.json --algorithm mine.py:apart --json")
    assert (status, [slot["links"] for slot in json.loads(out)["slots"]], err) == (
        0,
        [["b"], ["a"]],
        "hello\n",
    )
    runs = json.loads(run("compare pair.json --algorithms mine.py:apart,exact --powers mean --json")[1])[
        "runs"
    ]
    assert [(one["algorithm"], one["value"]) for one in runs] == [("mine.py:apart", 2), ("exact", 1)]
    status, _, err = run("solve pair.json --algorithm mine.py:bad")
    assert (status, err) == (
        2,
        "sinrlab: mine.py, line 5, in bad: ZeroDivisionError: division by zero\n    return 1 / 0\n",
    )
    assert "Name the function too" in run("solve pair.json --algorithm mine.py")[2]
    assert "Cannot read other.py" in run("solve pair.json --algorithm other.py:f")[2]


@pytest.mark.parametrize(
    "line", ["figure pair.json --carry -o out.svg", "shrink pair.json --trouble suboptimal -o out.json"]
)
def test_a_saved_scene_opens_elsewhere_with_its_slots(run, tmp_path, line):
    assert run(f"{line} --algorithm mine.py:each")[0] == 2
    (tmp_path / "mine.py").write_text("def each(x):\n    return [[link] for link in x.ids[::-1]]\n")
    assert run(f"{line} --algorithm mine.py:each")[0] == 0
    (tmp_path / "mine.py").unlink()
    session = Page(opened(load_paths([line.split()[-1]]), FIRST_SETTINGS)).session
    assert [slot.links for slot in session.solve().result.slots] == [("b",), ("a",)]
    assert [slot["links"] for slot in json.loads(run(f"solve {line.split()[-1]} --json")[1])["slots"]] == [
        ["b"],
        ["a"],
    ]
    assert (session.document.view.schedule_by, session.own_algorithm) == ("mine.py:each", None)


def test_a_result_shows_itself_in_a_notebook():
    shown = sinrlab.solve(PAIR, algorithm="first-fit")._repr_mimebundle_()
    assert base64.b64decode(shown["image/png"]).startswith(b"\x89PNG")
    assert shown["text/plain"].startswith("1 slot, feasible")
