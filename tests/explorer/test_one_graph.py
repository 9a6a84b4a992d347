"""G_f in pictures and on the page, and several algorithms side by side."""

import json
import re

import pytest

from oracle import Oracle, links_of
from page import Page
from scenes import drawn
from sinrlab import InputError, Instance, generate, solve
from sinrlab.files import share
from sinrlab_explorer import figure
from sinrlab_explorer.figures.captions import algorithms_caption
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.reading import catalogue
from sinrlab_explorer.publishing.content import published_steps
from student import Student

PAIR = {"a": (0, 0, 1, 0), "b": (5, 0, 21, 0)}  # joined when 21 · 4 < z² · 16 · 16^δ
LINKS = generate("scales", 10, seed=2, side=60, delta=32)
NAMES = ["udg", "h", "gf", "exact"]


def titled_slots(scene):
    titles = [panel.title for row in scene.rows for panel in row]
    return {name: int(count) for name, count in re.findall(r"\) (\w+), .*?: (\d+) slot", " ".join(titles))}


def test_the_page_follows_the_algorithm_to_its_graph_and_its_exponent():
    page = Page.of(PAIR, algorithm="h", power="mean", separation=2)
    assert "unlike lengths (δ)" not in page.text("sidebar")
    page.does("setting", name="algorithm", value="gf")
    assert "gf" in page.view.layers and "h" not in page.view.layers and "2 slots" in page.text("verdict")
    page.does("view", to={"edge": ["gf", "a", "b"], "selection": ["a", "b"], "panel": "why"})
    assert "21 · 4 = 84 < 256" in page.text("side")
    assert "1 slot" in page.sets("Room for unlike lengths (δ)", "0").work().text("verdict")
    assert "constants" not in page.text("verdict")  # G_f has no proven z to compare with


def test_g_f_has_no_discs_in_the_layer_or_the_player():
    links = Instance([(0, 0), (5, 0)], [(1, 0), (21, 0)])
    result = solve(links, algorithm="gf", separation=2, trace=True)
    scene, panel = drawn(result, layers=["gf", "discs"], step=2)
    assert [edges.pairs.tolist() for edges in panel.edges] == [[[0, 1]]]
    assert any("G_f has no discs" in note for note in scene.notes)


def test_a_caption_says_which_separation_each_algorithm_used():
    caption = algorithms_caption([solve(LINKS, algorithm=name) for name in ("h", "gf")])
    assert caption.endswith("proven z for h, fitted z for gf, δ = 0.5.")


def test_each_panel_has_its_own_algorithm_and_graph():
    settings = {"beta": 2, "separation": "fitted", "power": "mean"}
    view = View().updated(side_by_side=NAMES)
    scene = scene_of(solve(LINKS, **settings), "plane", view, LIGHT, PRESETS["wide"], {})
    graphs = [[edges.kind for edges in panel.edges] for row in scene.rows for panel in row]
    assert graphs == [["udg"], ["h"], ["gf"], []]
    expected = {name: solve(LINKS, algorithm=name, **settings).value for name in NAMES[:3]}
    assert titled_slots(scene) == expected | {"exact": Oracle(links_of(LINKS), beta=2).fewest_slots()}
    assert "fitted z" in scene.caption and "Algorithm h" not in scene.caption


def test_an_algorithm_that_cannot_run_leaves_the_plane_and_says_why():
    scene, _ = drawn(solve(LINKS), side_by_side=["h", "fplinq"])
    assert len(scene.rows[0]) == 1 and "fplinq does not solve the schedule problem" in scene.notes[-1]
    with pytest.raises(InputError, match="side_by_side"):
        figure(solve(LINKS), side_by_side=["best"])


@pytest.mark.parametrize("view", [{"layers": ["gf"]}, {"side_by_side": ["h"]}])
def test_the_new_view_options_need_version_3(view):
    assert share.encode(LINKS, view).startswith("3.")


def test_the_panels_cannot_be_edited_and_can_be_closed():
    page = Page.of(PAIR, {"side_by_side": ["gf", "first-fit"]})
    assert page.frame["plane"] is None and "(b) first-fit" in json.dumps(page.frame["plots"]["main"])
    assert page.presses("Hide", "chips").frame["plane"] is not None


def test_the_lessons_table_agrees_with_its_panels_in_a_handout():
    student = Student("one-graph", 3)
    table = [int(count) for count in re.findall(r"(\d+) \|(?= \||\s+Groups|\n)", student.reads())]
    scene = published_steps(catalogue()["one-graph"], "")[2].opening.scene(PRESETS["wide"])
    assert table == list(titled_slots(scene).values()) == sorted(set(table), reverse=True)
    assert table[-1] == student.oracle().fewest_slots()
