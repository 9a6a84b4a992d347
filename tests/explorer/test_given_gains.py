"""The explorer and its pictures on links that have gains and no positions, and on real radios."""

import math

import numpy as np
import pytest
from scipy.spatial import procrustes

import sinrlab
from oracle import GainOracle, links_of, radio_gains
from page import Page
from scenes import drawn, marks
from sinrlab import Instance
from sinrlab.analysis.explain import obstacles
from sinrlab.analysis.layout import layout_from_gains
from sinrlab.files.loaded import Loaded
from sinrlab.model.gains import Gains
from sinrlab.solving.registry import usual_settings
from sinrlab_explorer import figure
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.document.link_table import edited
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.scene import Glyphs
from student import Student

PLACED = sinrlab.generate("uniform", 30, seed=2)
GAINS = radio_gains(links_of(PLACED))


def unplaced():
    links = Instance(gains=Gains.between_links(10 * np.log10(GAINS)))
    return links.replace(settings=usual_settings(links))


@pytest.fixture
def page():
    return Page(opened(Loaded(unplaced()), FIRST_SETTINGS, "gains.npy"))


def test_the_layout_recovers_the_positions_behind_a_power_law():
    points = np.concatenate(layout_from_gains(unplaced().gains))
    assert procrustes(np.concatenate([PLACED.senders, PLACED.receivers]), points)[2] < 0.05


@pytest.mark.parametrize("db", [[[0.0]], [[0, -np.inf], [-np.inf, 0]], np.zeros((5, 5)).tolist()], ids=len)
def test_every_link_of_a_degenerate_matrix_has_a_length_in_the_layout(db):
    tails, heads = layout_from_gains(Gains.between_links(np.array(db, dtype=float)))
    assert (np.hypot(*(heads - tails).T) > 1).all()


@pytest.mark.parametrize("view", [view for view in VIEWS if view not in ("around", "iteration")])
def test_every_view_draws_without_positions(view):
    result = sinrlab.solve(unplaced(), beta=2, trace=view == "player")
    layers = ["gq", "h", "discs", "interference", "power", "numbers", "ids", "witness"]
    svg = figure(result, view, layers=layers, selection=["3"]).to_bytes("svg").decode()
    assert "given gains" in svg
    assert ("a layout from the gains" in svg) == (view in ("plane", "field", "player", "slots"))


def test_gains_open_under_an_algorithm_that_works_and_why_gives_their_sinr(page):
    assert page.document.settings.algorithm == "first-fit"
    slot = max(page.session.shown.result.slots, key=lambda one: len(one.rows))
    page.does("select", links=[slot.links[0]])
    why, links, slots, _ = (
        page.does("view", to={"panel": panel}).text("side") for panel in ("why", "links", "slots", "order")
    )
    sinr = GainOracle(links_of(PLACED), gains=GAINS).sinrs(slot.rows)[0]
    assert f"{sinr:.3g}, against" in why or f"{sinr:,.0f}, against" in why
    assert f"{-10 * math.log10(GAINS[slot.rows[0]][slot.rows[0]]):.1f} dB" in why
    assert not any(word in why + links + slots for word in ("length", "Δ", "class"))
    assert "no bound for G" in page.work().text("side")  # G_f is measured, since H(S) needs positions


def test_links_with_gains_can_be_deleted_and_weighted_but_not_moved(page):
    session = page.does("select", links=["0"]).session
    for edit in ({"op": "reverse"}, {"op": "add", "id": "x", "tail": [0, 0], "head": [1, 1]}):
        assert "given gains" in page.does("dismiss").does(**edit).error
    before = session.context().ends[0]
    page.does("delete")
    assert np.array_equal(session.context().ends[0], before[1:])
    changes = {"edited_rows": {1: {"weight": 5}}, "deleted_rows": [0], "added_rows": []}
    links = edited(session.document.instance, changes)
    assert (links.ids[0], links.weights[0]) == ("2", 5)
    assert links.gains.own_db[0] == pytest.approx(10 * math.log10(GAINS[2][2]))
    page.does("clear")
    assert session.document.instance.has_positions


def test_a_setting_that_does_not_suit_the_gains_is_explained(page):
    page.does("settings", to={"bidirectional": True})
    assert "between all ends" in page.text("notices") and len(page.session.context().ends[0]) == 30


def test_each_beam_points_at_its_partner():
    _, panel = drawn(sinrlab.solve(Instance([(0, 0)], [(0, 9)]), beamwidth=90))
    (beams,) = marks(panel, Glyphs, opacity=0.2)
    angles = np.degrees(np.arctan2(beams.outlines[:, 1:-1, 1], beams.outlines[:, 1:-1, 0]))
    assert beams.points.tolist() == [[0, 0], [0, 9]]
    assert angles[:, [0, -1]] == pytest.approx(np.array([[45, 135], [-135, -45]]))


def test_the_shadowing_lesson_says_what_happens():
    student = Student("shadowing")
    assert "every link is heard" in student.reads()
    assert "cannot be heard" in student.does_the_task().reads()
    student.goes_on().goes_on().does_the_task()
    oracle, result = student.oracle(), sinrlab.solve(student.document.instance)
    worst = min(
        math.prod(1 / (1 + 2 / oracle.sinrs([v, w])[0]) for w in slot.rows if w != v)
        for slot in result.slots
        for v in slot.rows
    )
    assert f"heard {worst:.1%} of the time" in student.reads()


def test_a_relay_is_explained_by_its_node_and_opposite_links_are_both_seen():
    gains = Gains.between_nodes(np.full((2, 2), -60.0), ("p", "q"), [0, 1], [1, 0])
    result = sinrlab.solve(Instance(gains=gains), algorithm="first-fit")
    assert (
        obstacles(result, 0)[0].text
        == "A node cannot send and receive at once, as it would with link 1 (q → p)."
    )
    scene, panel = drawn(result)
    assert not np.allclose(panel.handles.tails[0], panel.handles.heads[1]) and "α" not in scene.caption
    both = sinrlab.check(result.instance, [["0", "1"]], problem="rate", noise=1e-9, max_power=1)
    assert both.value == 0 and "sends and receives at once" in both.notes[0]
