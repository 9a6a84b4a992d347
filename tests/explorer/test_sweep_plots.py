"""What a sweep's plot says, and the same sweep from the explorer, its script and the command line."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from page import Page
from sinrlab import InputError, Settings
from sinrlab.analysis import sweeps
from sinrlab.analysis.sweeps import Run, Sweep
from sinrlab.user_code import from_file
from sinrlab_explorer import cli, figure
from sinrlab_explorer.engine.experiments import sweep as sweep_page
from sinrlab_explorer.figures.scene import Dots, Lines

NAMES, POWERS = ("udg", "h", "first-fit"), ("uniform", "mean", "linear")
RUNS = [
    Run(x, name, 0, x * (1 + 3 * row + column), True, 0, power, bound=x)
    for row, name in enumerate(NAMES)
    for column, power in enumerate(POWERS)
    for x in (1, 10, 100)
]
NINE = Sweep("n", "uniform", None, Settings(), 27, RUNS, algorithms=NAMES, compared_powers=POWERS)
# Links from −4^i to 4^i need a slot each under uniform power.
NESTED = """from sinrlab import Instance, Settings

def my_line(n, seed):
    reach = [4.0**i for i in range(n)]
    return Instance([-one for one in reach], reach, metric="line", settings=Settings(beta=2))
"""


def scene_of(done, **options):
    drawn = figure(done, **options)
    return drawn._scene(drawn.page, drawn.view)


@pytest.mark.parametrize("greyscale", [False, True])
def test_the_legend_leads_to_each_of_nine_curves_without_colour(greyscale):
    scene = scene_of(NINE, labels=["A", "B", "C"], axes="linear", greyscale=greyscale)
    keys, marks = {key.text: key for key in scene.legend}, scene.rows[0][0].marks
    lines = [mark for mark in marks if isinstance(mark, Lines)]
    dots = [mark for mark in marks if isinstance(mark, Dots) and len(mark.points)]
    curves = {(dot.shape, line.dash): line for line, dot in zip(lines, dots, strict=True)}
    for row, label in enumerate("ABC"):
        for column, power in enumerate(POWERS):
            line = curves[keys[label].shape, keys[f"{power} power"].dash]
            assert line.paths[0].tolist() == [[x, x * (1 + 3 * row + column)] for x in (1, 10, 100)]
            assert line.colour == keys[label].colour
    assert len(keys) == 6 and "power" not in scene.caption


def test_each_curve_can_have_a_label_and_the_axes_are_as_asked():
    scene = scene_of(NINE, labels=list("ABCDEFGHI"))
    assert [(key.text, key.dash) for key in scene.legend][3:6] == [
        ("D", "solid"),
        ("E", "dash"),
        ("F", "dot"),
    ]
    narrow = replace(NINE, runs=[Run(x, "h", 0, 3 + x / 10, True, 0, "mean") for x in (10, 20)])
    panel = scene_of(narrow, axes="log").rows[0][0]
    x, y = ({text: at for at, text in axis.ticks} for axis in (panel.x, panel.y))
    assert panel.marks[0].paths[0].tolist() == [[1, y["4"]], [x["20"], y["5"]]] and "log" in panel.y.title
    with pytest.raises(InputError, match="linear or log"):
        figure(NINE, axes=False)


def test_the_plot_says_what_its_ratios_are_to_and_what_it_lacks():
    proved = [replace(run, optimal=run.algorithm == "udg") for run in RUNS]
    assert scene_of(replace(NINE, ratio="bound", runs=proved)).rows[0][0].y.title == "slots / optimum"
    partly = replace(NINE, ratio="optimum", runs=proved[1:])
    assert scene_of(partly).rows[0][0].y.title == "slots / bound"
    assert "the optimum in 8 of 9 cases" in " ".join(scene_of(partly).notes)
    bare = scene_of(partly, caption=False)
    assert (bare.caption, bare.notes) == ("", ["26 of 27 runs."])


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(NESTED)
    return from_file("mine.py", "my_line")


def test_the_explorer_sweeps_a_generator_and_exports_a_script(mine, monkeypatch):
    monkeypatch.setattr(sweeps, "local_processes", ThreadPoolExecutor)
    page = Page(own_generator=mine).does("view", to={"page": "sweep"}).does("settings", to={"beta": 2})
    page.sets("Values", "3, 4", "side").sets("Seeds", "1", "side")
    for name in ("uniform", "mean"):
        page.sets(name, True, "side")
    page.presses("Run or resume").work()
    count = len(sweep_page.chart(page.session).algorithms)
    assert "Give a label for each algorithm" in page.sets("Labels", ",".join("x" * 30), "side").text("side")
    page.does("view", to={"windows": {"sweep": [3, 4, 0, 5]}})
    page.sets("Labels", ",".join(["<b>A", *"BCDE"][:count]), "side").sets("Axes", "log", "side")
    assert "<b>A uniform 3 3 " in page.text("side") and "<b>A uniform 4 4 " in page.text("side")
    done = sweep_page.chart(page.session)
    assert done.axes == "log" and page.view.window_of("sweep") is None
    assert "Instances from mine.py:my_line." in scene_of(done).notes and "line" in scene_of(done).caption

    page.presses("Export").presses("Python", "dialog")
    script = page.downloads("script.py").decode().replace("figure.pdf", "figure.tex")
    Path("script.py").write_text(script, encoding="utf-8")
    subprocess.run([sys.executable, "script.py"], check=True, capture_output=True)
    assert Path("figure.tex").read_bytes() == figure(done).to_bytes("tex")

    Path("mine.py").write_text(NESTED.replace("4.0**i", "1 / 0"))
    assert "This sweep is old" in page.sets("Axes", "", "side").text("side")
    assert "mine.py, line 4" in page.presses("Run or resume").work().text("side")
    Path("mine.py").write_text(NESTED)
    monkeypatch.delattr(sweeps, "solve")  # the earlier runs are not lost, so none is made again
    assert "<b>A uniform 4 4 " in page.presses("Run or resume").work().text("side")


def test_a_page_cannot_name_a_file(mine, monkeypatch):
    monkeypatch.setattr(sweeps, "local_processes", ThreadPoolExecutor)
    page = Page().does("view", to={"page": "sweep"}).sets("Values", "3", "side").sets("Seeds", "1", "side")
    page.sets("Instances", "mine.py:my_line", "side").presses("Run or resume").work()
    assert sweep_page.chart(page.session).kind == "uniform"
    page.sets("Instances", "clusters", "side").sets("Clusters", "2", "side").sets("Radius", "5", "side")
    assert sweep_page.chart(page.presses("Run or resume").work().session).options == {
        "clusters": 2,
        "radius": 5,
    }


def test_the_command_line(mine, capsys):
    command = "sweep --kind mine.py:my_line --vary n --values 4 --seeds 1 --algorithms first-fit --workers 1"
    command += " --powers uniform,linear --labels Mine --ratio bound --axes linear --no-caption --json"
    with pytest.raises(SystemExit, match="0"):
        cli.main([*command.split(), "-o", "s.csv", "-o", "s.svg"])
    points = json.loads(capsys.readouterr().out)["points"]
    assert [(one["power"], one["label"], one["mean"]) for one in points] == [
        ("uniform", "Mine", 1),
        ("linear", "Mine", 1),
    ]
    assert [row["ratio_to"] for row in csv.DictReader(Path("s.csv").read_text().splitlines())] == [
        "optimum"
    ] * 2
    assert "Mine (linear power)" in Path("s.svg").read_text() and "my_line" not in Path("s.svg").read_text()


def test_the_plot_says_which_curves_coincide():
    # The three curves of h get the same points. Those of udg meet them at x = 1 only.
    runs = [replace(run, value=7) if run.algorithm == "h" or run.x == 1 else run for run in RUNS]
    assert scene_of(replace(NINE, runs=runs)).notes == [
        "These curves coincide: h (uniform power), h (mean power), h (linear power)."
    ]
