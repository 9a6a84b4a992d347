"""The charts and the layer that draw the paper's proofs, against the values of its constructions."""

import math

import numpy as np
import pytest
import shapely

from oracle import Oracle, links_of
from page import Page
from scenes import drawn, marks, texts
from sinrlab import Instance, Settings, check, generate, solve
from sinrlab.files.saved_view import view_version
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.scene import Areas, Lines
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.lessons.reading import built_in
from student import Student

CHARTS = [name for name, layer in LAYERS.items() if layer.chart]


def chart(result, layer, **options):
    return drawn(result, layers=[layer], **options)[0].rows[1][0]


def in_one_slot(links):
    return check(links, [links.ids])


def bar_ends(panel, colour):
    """The right end of each bar of this colour, by its lane from the top."""
    ends = {}
    for box in (box for area in marks(panel, Areas, colour=colour) for box in area.paths):
        lane = round(-box[:4, 1].mean())
        ends[lane] = max(ends.get(lane, 0), box[:, 0].max())
    return ends


@pytest.mark.parametrize(("louder", "on_v", "on_w"), [(0, 0.0316, 0.0316), (6, 0.00794, 0.1259)])
def test_the_product_of_two_affectances_does_not_move(louder, on_v, on_w):
    settings = Settings(power="given", beta=27)
    links = Instance([(0, 0), (40, 10)], [(10, 0), (30, 10)], power_db=[louder, 0], settings=settings)
    panel = chart(in_one_slot(links), "product")
    one = next(place for place, text in panel.x.ticks if text == "1")
    failing = bar_ends(panel, LIGHT.failure)
    values = {lane: 10 ** (end - one) for lane, end in (bar_ends(panel, LIGHT.series[0]) | failing).items()}
    assert values == pytest.approx({0: on_v, 1: on_w, 2: 0.001}, rel=0.002)
    assert list(failing) == ([1] if louder else [])
    limits = [10 ** (line.paths[0, 0, 0] - one) for line in marks(panel, Lines)]
    assert limits == pytest.approx([1 / 27, 1 / 27, 1 / 729])


def test_the_halves_of_a_load_split_it_by_length_group():
    links = built_in("halves").document(0).instance
    oracle = Oracle(links_of(links), alpha=4, beta=2, power="mean")
    b, c, d, x = (1 / oracle.sinrs([0, w])[0] for w in range(1, 5))
    panel = chart(in_one_slot(links), "halves", selection=["v"])
    assert bar_ends(panel, LIGHT.failure) == pytest.approx({0: b + c + d})
    assert bar_ends(panel, LIGHT.series[0]) == pytest.approx({1: x, 2: b + c + d + x})
    assert [line.paths[0, 0, 0] for line in marks(panel, Lines)] == [0.25, 0.25, 0.5]


def test_the_barrier_has_its_loads_under_psi_and_its_slots_against_gamma():
    links = generate("barrier", 4)
    panel = chart(check(links, [links.ids], power="psi"), "loads")
    assert max(bar_ends(panel, LIGHT.series[0]).values()) == pytest.approx(0.8125, abs=1e-4)
    panel = chart(solve(links, power=0.83), "gamma")
    slots = dict(marks(panel, Lines)[0].paths[0].tolist())
    # Link i hears i − 1 with the affectance (ℓ_i^(1−γ) / (2 ℓ_(i−1)^(1−γ)))^α, which exceeds 1 for small γ.
    assert slots[0] == slots[0.5] == 4 > slots[0.83]
    assert texts(panel) == [f"{slots[0.83]:.0f} slots"]


def test_the_rings_add_up_to_the_sums_over_a_grid():
    links = generate("grid", 441).replace(settings=Settings(alpha=2.5, power="uniform"))
    panel = chart(in_one_slot(links), "ring-sums", selection=["220"])
    distances = [math.hypot(4 * x - 1, 4 * y) for x in range(-10, 11) for y in range(-10, 11) if x or y]
    for alpha, curve in zip((2, 2.5, 3), marks(panel, Lines, dash="solid"), strict=True):
        sums = [sum(d**-alpha for d in distances if d < 4 * k + 2) for k in range(11)]
        assert curve.paths[0][1:, 1] == pytest.approx(sums[1:])


def test_the_areas_for_a_sender_are_where_it_disturbs_and_where_it_conflicts():
    links = built_in("crowd").document(1).instance  # v, a, and b of length 2^14
    panel = drawn(solve(links), layers=["room"], selection=["b"])[1]
    (reach,), (blocked,) = (marks(panel, Areas, colour=one)[0].paths for one in (LIGHT.load, LIGHT.faint))
    assert np.hypot(*reach.T) == pytest.approx(162 ** (1 / 3) * 2**7)
    radius = 9 * 2**8 * 2**14 / math.dist((0, 84), (-16448, 0))
    assert np.hypot(*(blocked - (0, 340)).T) == pytest.approx(radius)


@pytest.mark.parametrize(("exponent", "fits"), [(38, True), (36, False)])
def test_a_third_link_joins_the_crowd_only_at_about_the_square_of_the_second(exponent, fits):
    start = built_in("crowd").document(2)
    links, away = start.instance, 5.875 * 2 ** (exponent / 2)
    senders, receivers = [*links.senders, (0, -away)], [*links.receivers, (0, -away - 2**exponent)]
    grown = Instance(senders, receivers, ids=["v", "a", "b", "c"], title=links.title, settings=links.settings)
    student = Student(start.with_links(grown))
    assert student.judgement.met == fits
    assert ("joins the crowd" if fits else "too near the others") in student.reads()
    scene, panel = drawn(solve(grown), "around", layers=["room", "exponents"], selection=["c"], centre="v")
    sender, grey = shapely.Point(panel.handles.tails[3]), marks(panel, Areas, colour=LIGHT.faint)[0].paths
    assert any(shapely.Polygon(outline).contains(sender) for outline in grey) != fits
    assert list(bar_ends(scene.rows[1][0], LIGHT.series[0]).values()) == pytest.approx([0, 8, 18, exponent])


def test_the_crowd_writes_a_length_in_one_way_in_its_text_and_legend():
    page = Page(built_in("crowd").document(0))  # a is 2²² long
    assert "Link a has length 2²²," in page.text("lesson")
    assert "≤ 2²²" in page.text("legend")


def test_the_iteration_lesson_follows_the_round_on_screen():
    page = Page(built_in("iteration").document(0))
    page.does("view", to={"round": 1})
    assert "In round 1, link a sends at −3.1 dBm" in page.text("lesson")


@pytest.mark.parametrize("layer", [*CHARTS, "room"])
def test_a_layer_of_the_proofs_is_drawn_or_says_why_not_for_any_links(layer):
    assert view_version({"layers": [layer]}) == 3
    relay = {"a": (0, 0, 5, 0), "b": (5, 0, 9, 0)}
    for links in ({}, {"a": (0, 0, 5, 0)}, relay, {str(x): (9 * x, 0, 9 * x + 1, 0) for x in range(70)}):
        for selection in ([], list(links)[:1]):
            view = {"layers": [layer], "selection": selection, "schedule": [list(links)] if links else None}
            page = Page.of(links, view)
            assert not page.error and "could not draw" not in page.text("side")
            assert page.frame["layout"]["charting"] == (layer != "room")


def test_a_long_link_of_the_barrier_survives_up_to_four_times_the_length_of_the_short_one():
    student = Student("barrier", 5)
    assert "At length 256, it is affected by 8," in student.reads()  # (√(16 · 256) / 32)³
    for length, heard in ((65, False), (64, True)):
        student.does("move", links=[{"id": "i", "tail": [22 - length, 1]}])
        assert student.judgement.met == heard
