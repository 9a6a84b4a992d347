"""An exported script runs, and gives the numbers and the figure that were on screen."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import sinrlab
from sinrlab import Settings
from sinrlab.user_code import from_file
from sinrlab_explorer import figure
from sinrlab_explorer.figures.snippet import python_for
from sinrlab_explorer.figures.view import View

RADIO = {"beta": "3 dB", "shadowing": 6, "channel_seed": 2, "margin": "1 dB"}
LINKS = sinrlab.generate("uniform", 12, seed=3, side=60).replace(settings=Settings(**RADIO))


@pytest.fixture
def own(tmp_path, monkeypatch):
    """Neither the file's name nor the function's could stand in an import statement of the script."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    Path("my-algo.py").write_text("def figure(links):\n    return [[link] for link in links.ids]\n")
    return from_file("my-algo.py", "figure")


def variables_of(subject, view=None):
    code, _ = python_for(subject, view or View())
    variables = {}
    exec(code, variables)
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
    return variables


def answer(result):
    return result.settings.to_data() | {"algorithm": None}, [slot.links for slot in result.slots]


def test_a_result_of_your_own_file(own):
    result = variables_of(sinrlab.solve(LINKS, algorithm=own))["result"]
    assert result.value == 12 and result.settings.algorithm == "my-algo.py:figure"
    assert result.settings.margin == LINKS.settings.margin


def test_a_comparison_takes_only_the_links_from_the_scene_file(own):
    links = sinrlab.generate("uniform", 41, seed=1).replace(settings=Settings(bidirectional=True))
    sinrlab.write(links, "scene.json")
    entries = sinrlab.compare(
        links, [own, "first-fit", "approx-log-n"], [0.3, "linear"], bidirectional=False, alpha=2
    )
    again = variables_of(entries)["entries"]
    assert [entry.result and answer(entry.result) for entry in again] == [
        entry.result and answer(entry.result) for entry in entries
    ]
    assert [entry.result is None for entry in again] == [False] * 4 + [True] * 2


def test_side_by_side(own):
    solved = sinrlab.solve(LINKS, algorithm="first-fit", power="control")
    results = [solved, sinrlab.check(LINKS, solved), sinrlab.solve(LINKS, algorithm="udg", separation=2)]
    again = variables_of(results, View(layers=("ids",)))["results"]
    assert list(map(answer, again)) == list(map(answer, results))
    assert figure(again, layers=["ids"]).to_bytes("svg") == figure(results, layers=["ids"]).to_bytes("svg")


def test_a_sweep_runs_as_a_script_in_other_processes(own):
    # d2d brings settings of its own, one of which is set back to the default here.
    plan = {"kind": "d2d", "n": 5, "seeds": 2, "seed": 4, "options": {"side": 130}, "problem": "schedule"}
    done = sinrlab.sweep("beta", [2, 50], [own, "first-fit"], executor=ThreadPoolExecutor(1), **plan)
    Path("script.py").write_text(python_for(done, View())[0], encoding="utf-8")
    printed = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == list(map(str, done.table())) and len(done.table()) == 4
    assert Path("figure.pdf").exists()
