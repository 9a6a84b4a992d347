"""Turning links up and down, schedules that bring powers, and the view of the iteration."""

import io
import json
import tomllib

import numpy as np
import pytest
from PIL import Image

import sinrlab
from page import Page
from scenes import drawn, marks
from sinrlab.files import share
from sinrlab.model.gains import Gains
from sinrlab_explorer import figure
from sinrlab_explorer.document import link_table
from sinrlab_explorer.figures.scene import Dots, Labels, Lines
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.facts import parse_fact
from sinrlab_explorer.lessons.reading import parse_lesson

# The pair of Lemma 2.1. At equal powers each SINR is 15 dB, so at β = 20 (13 dB) they must be within 2 dB.
PAIR = {"v": (0, 0, 10, 0), "w": (40, 10, 30, 10)}
THREE = {"a": (0, 0, 10, 0), "b": (30, 0, 25, 8), "c": (5, 30, 5, 18)}
RADIO = {"noise": "-60 dBm", "max_power": "20 dBm"}


def test_turning_a_link_up_drowns_its_neighbour_in_slots_that_hold_still():
    page = Page.of(PAIR, beta=20).does("select", links=["v"])
    assert page.previews("turn", value=6)["plots"] and page.document.settings.power == "uniform"
    page.sets("power 0", 6, "power")
    (slot,) = page.session.shown.result.slots
    assert slot.sinr_db == pytest.approx([21, 9]) and slot.passing.tolist() == [True, False]
    assert page.document.settings.power == "given" and "6.0 dB, given" in page.text("side")
    assert "v at 6.0 dB" in json.dumps(json.loads(page.frame["plots"]["main"]["figure"]), ensure_ascii=False)
    page.does("undo")
    assert page.document.instance.power_db is None and page.view.schedule is None


def test_why_names_the_neighbour_that_is_drowned():
    page = Page.of(PAIR, beta=20).does("select", links=["v"])
    assert "Not heard in the same slot" not in page.text("side")
    assert "Not heard in the same slot: w." in page.sets("power 0", 6, "power").text("side")
    assert "Not heard in the same slot" not in page.does("select", links=["w"]).text("side")


def test_the_link_under_the_slider_stays_in_the_picture():
    page = Page.of(PAIR).does("select", links=["v"])
    turned = page.document.with_links(page.document.instance.replace(power_db=[3, 0]))
    assert page.session.snapshot().context(turned).hidden is None


@pytest.mark.parametrize(
    ("power", "expected"),
    [("control", [-22.408, -23.638, -19.780]), ("linear", [17.6, 16.9, 20])],  # 20 + 30 log(ℓ / 12)
)
def test_given_starts_from_the_powers_on_screen(power, expected):
    page = Page.of(THREE, beta=3, power=power, **RADIO).presses("given", "sidebar")
    assert page.document.instance.power_db == pytest.approx(expected, abs=1e-3)
    assert page.session.shown.result.feasible


def test_the_links_keep_their_powers_through_other_powers_and_edits():
    page = Page.of(PAIR).does("select", links=["v"]).does("turn", value=6)
    page.presses("mean", "sidebar").presses("given", "sidebar").does(
        "add", tail=[0, 50], head=[9, 50], id="x"
    )
    assert page.document.instance.power_db.tolist() == [6, 0, 3]
    page.does("select", links=["w"]).does("delete")
    changes = {"edited_rows": {1: {"power_db": -2}}, "deleted_rows": [], "added_rows": []}
    assert link_table.edited(page.document.instance, changes).power_db.tolist() == [6, -2]
    page.presses("uniform", "sidebar").presses("Make these the given powers")
    assert page.document.instance.power_db.tolist() == [0, 0]
    page.does("clear").does("add", tail=[0, 0], head=[9, 0], id="1")
    assert page.session.shown.result.feasible


def test_a_table_with_powers_opens_under_them_and_the_next_one_without_does_not():
    page = Page.of(PAIR).drops("a.csv", b"id,sx,sy,rx,ry,power_db\na,0,0,300,0,7\n")
    assert page.document.settings.power == "given"
    assert page.drops("b.csv", b"id,sx,sy,rx,ry\na,0,0,300,0\n").session.shown.result.feasible


@pytest.mark.parametrize("power", ["mean", "control"])
def test_why_advises_only_moves_that_work_under_a_schedules_own_powers(power):
    page = Page.of(PAIR, beta=20, power=power).drops("plan.csv", b"link,slot,power_db\nv,1,6\nw,2,0\n")
    assert page.document.settings.power == "given" and page.session.shown.result.bound == 2
    page.does("select", links=["v"])
    assert "Link w’s SINR would fall to 7.94" in page.text("side")
    (slot,) = page.does("assign", slot=1).session.shown.result.slots
    assert 10 ** (slot.sinr_db[1] / 10) == pytest.approx(7.94, abs=0.01)


def test_turning_a_link_changes_each_of_its_powers_and_no_other_links():
    page = Page.of(PAIR).does("select", links=["v", "w"]).does("value", column="demand", value=2)
    page.drops("plan.csv", b"link,slot,power_db\nv,1,6\nw,1,0\nv,2,1\nw,2,2\n")
    assert page.does("select", links=["v"]).does("turn", value=4).view.power_db == ((4, 0), (4, 2))


def test_the_iteration_offers_noise_and_is_then_played_round_by_round():
    page = Page.of(THREE, beta=3, power="control").presses("Watch senders")
    assert page.frame["player"] is None and "needs noise" in page.text("notices")
    page.presses("Add noise")
    assert page.frame["player"]["step"] == 0 and "the 3 links of slot 1" in page.frame["player"]["text"]
    assert "converge" in page.does("view", to={"round": None}).frame["player"]["text"]
    page.does("select", links=list(THREE)).does("setting", name="beta", value=8)
    assert "link c reaches the largest power" in page.frame["player"]["text"]
    assert share.encode(page.document.instance, page.view.to_data()).startswith("3.")


def three(beta):
    return sinrlab.check(Page.of(THREE, beta=beta, **RADIO).document.instance, [list(THREE)])


def test_the_curves_are_the_powers_and_sinrs_up_to_the_round():
    scene, _ = drawn(three(3), "iteration", round=1)
    powers, sinrs = (panel for row in scene.rows for panel in row)
    limit, *curves = (np.asarray(mark.paths[0]) for mark in marks(powers, Lines))
    assert limit[:, 1] == pytest.approx(20)
    expected = [[[0, 0], [1, power]] for power in (-3.146, -6.241, -0.098)]
    assert np.array(curves) == pytest.approx(np.array(expected), abs=1e-3)
    beta, first, *_ = (np.asarray(mark.paths[0]) for mark in marks(sinrs, Lines))
    assert beta[:, 1] == pytest.approx(4.771, abs=1e-3) and marks(sinrs, Labels)[0].texts == [
        "β = 3 (4.8 dB)"
    ]
    assert first[0, 1] == pytest.approx(4.771 + 3.146, abs=1e-3)


def test_a_link_that_fails_at_the_largest_power_is_crossed():
    scene, powers = drawn(three(8), "iteration")
    (cross,) = (mark for mark in marks(powers, Dots) if mark.shape == "cross")
    assert cross.points[:, 1] == pytest.approx([20]) and "run away" in scene.notes[0]


def test_a_gif_of_the_iteration_has_a_frame_for_each_round():
    # A lone link is at β after one round, and eight rounds are the fewest that are shown.
    result = sinrlab.check(three(3).instance, [["a"], ["b"], ["c"]])
    assert Image.open(io.BytesIO(figure(result, "iteration").to_bytes("gif"))).n_frames == 9


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("iteration", "converges"),
        ("iteration beta=8", "diverges"),
        ("stuck beta=8", "c"),
        ("final_power a", "−22.4"),
        ("round_power b", "−6.2"),
        ("round", "1"),
        ("power_db a", "20.0"),
        ("best_sinr noise=0", "6.39"),
    ],
)
def test_facts_of_the_iteration(text, expected):
    page = Page.of(THREE, {"selection": list(THREE), "round": 1}, beta=3, **RADIO)
    assert parse_fact(text).value(page.document.instance, page.view) == expected


LESSON = """
version = 3
title = "Drown"
[[steps]]
settings = { power = "given", beta = 20, algorithm = "first-fit" }
links = { v = { ends = [0, 0, 10, 0], power_db = 0 }, w = { ends = [40, 10, 30, 10], power_db = 0 } }
goal = ["failing == 1"]
may_change = ["power_db v"]
solution = { links = { v = { ends = [0, 0, 10, 0], power_db = 6 } } }
"""


def test_a_lesson_says_which_link_may_be_turned():
    lesson = parse_lesson("drown", LESSON)
    step, start = lesson.steps[0], lesson.document(0)

    def judged(document):
        return step.judged(start, document, step.goal_values(start, document))

    assert not judged(start).met and judged(step.solution.applied(start)).met
    assert judged(Page(start).does("select", links=["v"]).does("turn", value=3).document).met
    other = Page(start).does("select", links=["w"]).does("turn", value=3).document
    assert judged(other).reason == "link w was given another power"
    draft = drafting.written({"version": 2, "title": "Mine", "steps": [drafting.scene_table(other)]})
    assert tomllib.loads(draft)["version"] == 3
    assert parse_lesson("mine", draft).steps[0].instance.power_db.tolist() == [0, 3]


@pytest.mark.parametrize("placed", [True, False])
def test_a_link_can_be_turned_down_under_the_sum_rate(placed):
    # At 20 dBm, each link hears its own sender at −10 dBm, and the other at −25 dBm.
    links = Page.of(PAIR, problem="rate", **RADIO).document.instance
    if not placed:
        gains = Gains.between_links(np.array([[-30.0, -45.0], [-45.0, -30.0]]))
        links = sinrlab.Instance(gains=gains, ids=["v", "w"], settings=links.settings)
    page = Page.on(links, schedule=[["v", "w"]]).does("select", links=["v"]).does("turn", value=14)
    sinrs = [10**-1.6 / (10**-2.5 + 1e-6), 10**-1 / (10**-3.1 + 1e-6)]
    assert not page.error and page.document.settings.power == "given"
    assert page.session.shown.result.value == pytest.approx(np.log2(1 + np.array(sinrs)).sum())
    assert "could not draw" not in page.text("side")
