"""Every view shows the same step of the player, the same filter and the same names of slots."""

import math
import re

import numpy as np
import pytest
from typer.testing import CliRunner

from scenes import SCREEN, drawn, edges, marks, named, scattered, share, texts
from sinrlab import Instance, check, solve
from sinrlab_explorer import figure
from sinrlab_explorer.cli import app
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.scene import Arrows, Badges, Formula
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View

LINKS, ORACLE = scattered(14, 45)
RUN = solve(LINKS, algorithm="first-fit", trace=True)
MIDWAY = len(RUN.trace.steps) // 2


def slots_at(step):
    slots = {}
    for done in RUN.trace.steps[: step + 1]:
        for row, slot in done.put:
            slots.setdefault(slot, []).append(row)
    return slots


def margin_db(row, rows):
    load = sum(share(ORACLE, other, row) for other in rows if other != row)
    return -10 * math.log10(load) if load else math.inf


def test_margins_at_a_step_count_only_the_links_placed_so_far():
    handles = drawn(RUN, "margins", step=MIDWAY)[1].handles
    heights = dict(zip(handles.rows.tolist(), handles.tails[:, 1], strict=True))
    expected = {row: margin_db(row, rows) for rows in slots_at(MIDWAY).values() for row in rows}
    finite = {row: margin for row, margin in expected.items() if margin < math.inf}
    assert heights.keys() == expected.keys() and 2 < len(finite) < len(LINKS)
    assert {row: heights[row] for row in finite} == pytest.approx(finite)


def test_by_slot_at_a_step_has_the_links_and_the_worst_sinr_so_far():
    scene, panel = drawn(RUN, "slots", step=MIDWAY)
    slots = slots_at(MIDWAY)
    assert sorted(panel.handles.rows) == sorted(row for rows in slots.values() for row in rows)
    (title,) = (text for text in texts(panel) if text.startswith("slot 1 "))
    worst = min(margin_db(row, slots[0]) for row in slots[0]) + 10 * math.log10(2)
    assert float(re.search(r"([\d.]+) dB", title)[1]) == pytest.approx(worst, abs=0.06)
    assert f"At step {MIDWAY + 1} of {len(RUN.trace.steps)}." in scene.notes


@pytest.mark.parametrize("name", ["slots", "margins", "field", "graph"])
@pytest.mark.parametrize("model", [{}, {"power": "control"}, {"problem": "weighted"}])
def test_every_step_can_be_drawn(name, model):
    run = solve(LINKS.take(range(6)), trace=True, **model)
    counts = [len(drawn(run, name, step=at)[1].handles.rows) for at in range(len(run.trace.steps))]
    if name in ("slots", "margins"):
        assert counts[0] == 0 and counts[-1] == sum(len(slot.rows) for slot in run.slots)
    else:
        assert set(counts) == {6}


def test_edges_appear_as_the_links_of_an_online_run_arrive():
    run, memo = solve(LINKS, algorithm="online", separation=3, trace=True), {}
    first, last = (
        scene_of(run, "plane", View(layers=("udg",), step=step), LIGHT, SCREEN, memo).rows[0][0]
        for step in (0, len(run.trace.steps))
    )
    assert not edges(first) and edges(last) == edges(drawn(run, layers=["udg"])[1]) != set()


@pytest.mark.parametrize("page", [SCREEN, PRESETS["wide"]])
def test_results_side_by_side_share_the_filter_and_ignore_the_step(page):
    scene, _ = drawn([RUN, solve(LINKS)], page=page, only=["links", named([1, 5])], step=0)
    assert [panel.handles.rows.tolist() for panel in scene.rows[0]] == [[1, 5], [1, 5]]
    assert "Only the chosen links." in scene.notes and "in no slot" not in [key.text for key in scene.legend]


THREE = Instance([(0, 0), (40, 0), (0, 30)], [(9, 0), (49, 0), (9, 30)], ids="abc")


def timetable(*names):
    return check(THREE, [["a", "b"], ["c"]], slot_names=names)


def test_a_schedules_own_names_stand_in_legends_titles_ticks_and_tips():
    result = timetable("day_x", "night")
    scene, panel = drawn(result, layers=["numbers"])
    assert [key.text for key in scene.legend] == ["slot day_x", "slot night"]
    assert "slot night" in panel.handles.tips[2] and not marks(panel, Badges)
    assert [text.split(" · ")[0] for text in texts(drawn(result, "slots")[1])] == ["slot day_x", "slot night"]
    assert [text for _, text in drawn(result, "margins")[1].x.ticks] == ["day_x", "night"]
    assert "Only slot night." in drawn(result, only=["slot", 1])[0].notes
    (bar,) = drawn(result, "field")[0].bars
    assert "slot day_x" in bar.title and not isinstance(bar.title, Formula)


def test_short_names_go_on_the_discs_and_long_ones_beside_links_that_colour_does_not_name():
    (badges,) = marks(drawn(timetable("0", "7"), layers=["numbers"])[1], Badges)
    assert list(badges.texts) == ["0", "0", "7"]
    panel = drawn(timetable("morning", "night"), layers=["numbers"], colour_by="group")[1]
    assert texts(panel, bold=True) == ["morning", "morning", "night"]
    assert len(np.concatenate([mark.tails for mark in marks(panel, Arrows)])) == 3


def test_a_figure_that_carries_its_scene_keeps_the_names(tmp_path):
    figure(timetable("morning", "night"), carry=True).save(tmp_path / "a.svg")
    CliRunner().invoke(app, ["figure", str(tmp_path / "a.svg"), "-o", str(tmp_path / "b.svg")])
    assert ">slot night<" in (tmp_path / "b.svg").read_text()
