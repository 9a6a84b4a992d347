"""The sum rate on the command line, in pictures and in panels."""

import csv
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import sinrlab
from oracle import GainOracle, links_of, radio_gains
from page import Page, parse, words
from scenes import drawn, marks
from sinrlab_explorer import figure
from sinrlab_explorer.cli import main
from sinrlab_explorer.engine.experiments.compare import comparison_table
from sinrlab_explorer.figures.scene import Dots, Labels
from sinrlab_explorer.figures.view import PICTURES

THRESHOLD_WORDS = re.compile("β|beta|margin|feasib|limit|tolerat|fails|drown", re.IGNORECASE)
LINKS = sinrlab.generate("d2d", 8, seed=1, side=200)


def rates(links, on):
    ends = links_of(links)
    oracle = GainOracle(ends, gains=radio_gains(ends, itu=True), noise=10**-10.201)
    return [math.log2(1 + sinr) for sinr in oracle.sinrs(on, [1e4] * len(on))]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        said = capsys.readouterr()
        assert ended.value.code == status, said.err
        return said

    return call


def test_a_generated_stack_is_compared_with_the_flags_that_are_printed(run):
    flags = run("generate d2d -n 6 --layouts 3 -o stack.npy").err.split("with:")[1]
    Path("mine.csv").write_text("1,0,0,1,0,1\n" * 3)
    line = f"compare stack.npy {flags} --algorithms exact --on mine.csv"
    said = run(f"{line} --json -o out.csv -o out.tex -o out.svg")
    fplinq, _, mine = json.loads(said.out)["contenders"]
    mean = np.mean([sum(rates(sinrlab.generate("d2d", 6, seed=seed), [0, 3, 5])) for seed in range(3)])
    assert (mine["mean"], mine["share_of_fplinq"]) == pytest.approx((mean, mean / fplinq["mean"]))
    assert float(list(csv.DictReader(Path("out.csv").read_text().splitlines()))[2]["mean"]) == mine["mean"]
    assert f"supplied & uniform & {mean:.2f}" in Path("out.tex").read_text()
    np.save("mine.npy", np.array([[1, 0, 0, 1, 0, 1]] * 3, bool))
    assert json.loads(run(line.replace("mine.csv", "mine.npy --json")).out)["contenders"][2] == mine
    Path("mine.csv").write_text("yes no")
    assert "not an on/off array" in run(line, 2).err


def test_a_saved_set_is_checked_again_at_the_same_sum(run):
    sinrlab.write(LINKS, "links.json")
    solved = run("solve links.json --power control -o on.csv").out
    assert not THRESHOLD_WORDS.search(solved + Path("on.csv").read_text())
    assert run("check links.json on.csv").out.splitlines()[0] == solved.splitlines()[0]


def test_the_bars_of_a_stack_are_labelled_with_their_shares():
    found = sinrlab.compare([LINKS], "fplinq", on=np.ones((1, 8)))
    share = sum(rates(LINKS, range(8))) / sum(rates(LINKS, sinrlab.solve(LINKS).slots[0].rows))
    assert list(marks(drawn(found)[1], Labels)[0].texts) == ["100.0%", f"{share:.1%}"]


def test_the_rates_picture_has_each_rate_in_falling_order():
    _, panel = drawn(sinrlab.check(LINKS, [["0", "2", "5"]]), "margins")
    points = sorted({tuple(point) for dots in marks(panel, Dots) for point in dots.points.tolist()})
    assert [y for _, y in points] == pytest.approx(sorted(rates(LINKS, [0, 2, 5]), reverse=True))


@pytest.mark.parametrize("name", [name for name in PICTURES if name != "iteration"])  # which aims at β
def test_no_picture_speaks_of_a_threshold(name):
    scene, panel = drawn(sinrlab.check(LINKS, [LINKS.ids]), name, layers=("interference", "field", "power"))
    words = [
        scene.caption,
        *scene.notes,
        *(key.text for key in scene.legend),
        *(bar.title for bar in scene.bars),
    ]
    words += [axis.title for axis in (panel.x, panel.y) if axis] + list(
        panel.handles.tips if panel.handles else ()
    )
    assert not THRESHOLD_WORDS.search(" ".join(words))
    assert figure(sinrlab.solve(LINKS), name).to_bytes("svg").startswith(b"<")


@pytest.mark.parametrize("selection", [(), ("0",), ("1",), ("0", "1")])
def test_the_panels_give_rates(selection):
    page = Page.on(LINKS, schedule=[["0", "2"]], selection=selection).work()
    why, slots, links = (
        page.does("view", to={"panel": one}).text("side") for one in ("why", "slots", "links")
    )
    comparison = words(parse(comparison_table(sinrlab.compare(LINKS, ["h", "fplinq"], "uniform"))))
    assert not THRESHOLD_WORDS.search(why + slots + links + page.text("verdict") + comparison)
    assert float(re.search(r"link 2 ?([\d.]+)", slots)[1]) == pytest.approx(rates(LINKS, [0, 2])[1], rel=0.01)
    then = {("0",): [2], ("1",): [0, 1, 2], ("0", "1"): [0, 1]}.get(selection)
    assert then is None or f"{sum(rates(LINKS, then)):.2f}" in why


def test_switching_to_the_sum_rate_sets_a_noise_and_says_so():
    page = Page.on(sinrlab.Instance([(0, 0)], [(10, 0)]))
    session = page.does("settings", to={"problem": "rate"}).work().session
    assert session.solve().result.value == pytest.approx(math.log2(1 + 1000))
    assert "−40" in session.notice.text and not session.notice.is_error
    page.does("settings", to={"problem": "schedule"}).work()
    assert session.solve().result.headline() == "1 slot, feasible"
