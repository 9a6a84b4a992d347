"""Many scales in one picture: the view "around", the scales of the line, and marks sized for the scene."""

import base64
import math

import numpy as np
import pytest

import sinrlab
from page import Page
from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab_explorer import figure
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.log_polar import log_polar
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Arrows, Badges, Labels
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View

# Lemma 4.4: each long link affects v by 1/5.875³, which is 13% of 1/β.
CROWD = {
    "v": (1, 0, 0, 0),
    "a": (0, 94, 0, 350),
    "b": (-3008, 0, -265152, 0),
    "c": (0, -3080192, 0, -274880987136),
}
MODEL = {"alpha": 3, "beta": 27, "power": "mean", "algorithm": "first-fit"}
CHAIN = sinrlab.Instance([[2**i] for i in range(7)], [[2 ** (i + 1)] for i in range(7)], metric="line")


def instance_of(links, **more):
    ends = list(links.values())
    return sinrlab.Instance([end[:2] for end in ends], [end[2:] for end in ends], ids=links, **more)


def scene(instance, name="around", preset="column", **options):
    result = sinrlab.solve(instance, **MODEL)
    return scene_of(
        result, name, View(layers=("ids", "numbers")).updated(**options), LIGHT, PRESETS[preset], {}
    )


def printed(drawn):
    return compose(drawn, PRESETS["column"], LIGHT).texts()


def drawn_ends(page):
    handles = page.frame["plots"]["main"]["handles"]
    ends = np.frombuffer(base64.b64decode(handles["ends"])).reshape(-1, 2, 2)
    return dict(zip(handles["ids"], ends.tolist(), strict=True))


def test_the_crowd_prints_its_lengths_and_who_disturbs_the_centre():
    texts = printed(scene(instance_of(CROWD), selection=["v"]))
    assert {"ℓ = 1", "ℓ = 2⁸", "ℓ = 2¹⁸", "ℓ = 2³⁸", "2¹⁶", "2³²"} <= set(texts)
    assert texts.count("13%") == 3


def test_ends_have_true_directions_and_lie_between_the_right_rings():
    panel = scene(instance_of(CROWD)).rows[0][0]  # with no selection, the shortest link is the centre
    rings = next(mark for mark in panel.marks if isinstance(mark, Labels) and "2¹⁶" in mark.texts)
    radius = dict(zip(rings.texts, np.hypot(*rings.points.T), strict=True))
    octave = (radius["2³²"] - radius["2¹⁶"]) / 16
    assert panel.handles.tails[0] == pytest.approx([radius["1"], 0])
    assert panel.handles.tails[2] == pytest.approx([-radius["1"] - octave * math.log2(3008), 0])
    assert panel.handles.heads[3] == pytest.approx([0, -radius["2³²"] - 6 * octave], abs=1e-5)


def test_a_link_that_passes_the_centre_is_drawn_through_its_true_points():
    links = instance_of({"v": (11, 5, 10, 5), "w": (-1e6, 105, 3e4, 105)})
    projection = log_polar(links, View())
    points = np.array(
        [projection.point(tuple(point)) for point in projection.paths(links.senders, links.receivers, 33)[1]]
    )
    assert points[:, 1] == pytest.approx(105, abs=1)
    assert (np.diff(points[:, 0]) > 0).all() and np.abs(points[:, 0] - 10).min() < 30


def test_rings_measure_in_the_metric():
    links = instance_of({"v": (1, 0, 0, 0), "w": (8, 8, 16, 0)}, metric="l1")
    handles = scene(links).rows[0][0].handles
    assert np.hypot(*handles.tails[1]) == pytest.approx(np.hypot(*handles.heads[1]))


def test_a_sender_at_the_centre_and_ends_beyond_floats_are_drawn():
    assert "∞" in scene(CHAIN).rows[0][0].marks[-3].texts
    huge = sinrlab.Instance([[1], [-(2**1500)]], [[0], [-(2**3000)]], metric="line")
    assert "ℓ = 2³⁰⁰⁰" in printed(scene(huge))
    for scale in ("true", "log", "order"):
        assert np.isfinite(scene(huge, "plane", scale=scale).rows[0][0].handles.heads).all()


def test_annotations_are_bent_with_the_picture():
    circle = {"kind": "circle", "at": "r:v", "through": "s:b"}
    distance = {"kind": "distance", "from": "s:a", "to": "s:b", "text": "{value}"}
    drawn = scene(instance_of(CROWD), annotations=[circle, distance])
    panel = drawn.rows[0][0]
    (ring, line), tails = (one.outline for one in panel.annotations), panel.handles.tails
    assert np.hypot(*ring.T) == pytest.approx(np.hypot(*tails[2]))
    assert line[[0, -1]] == pytest.approx(tails[1:3])
    assert np.hypot(*line.T).min() == pytest.approx(
        np.hypot(*tails[1]), abs=1e-3
    )  # it gets no nearer than 94
    assert "3,009" in printed(drawn)


def test_around_refuses_links_in_space():
    with pytest.raises(InputError, match="in the plane or on the line"):
        figure(
            sinrlab.solve(sinrlab.Instance([(0, 0, 0)], [(1, 1, 1)], metric="space"), **MODEL), "around"
        ).plotly()


def test_a_student_draws_the_next_link_of_the_crowd_and_nothing_else_moves():
    start = {name: CROWD[name] for name in "vab"}
    page = Page.of(start, {"page": "around", "selection": ["v"], "octaves": [0, 41]}, **MODEL)
    before, camera = drawn_ends(page), page.frame["camera"]
    assert camera["window"] == [-1.08, 1.08, -1.08, 1.08]  # whatever the size of the canvas
    hub = before["v"][0][0]  # the drawn radius of the distance 1; that of 2^41 is 1
    tail, head = ([0, -hub - (1 - hub) * lg / 41] for lg in (math.log2(5.875 * 2**19), 38))
    assert page.previews("add", id="c", tail=tail, head=head)["plots"]["main"]
    page.does("add", id="c", tail=tail, head=head)
    links = page.document.instance
    assert links.senders[3] == pytest.approx([0, -3080192], rel=1e-5)
    assert links.receivers[3] == pytest.approx([0, -(2**38)], rel=1e-5)
    page.does("move", links=[{"id": "c", "head": [0, -1.5]}])
    assert page.document.instance.geometry.lg_length[3] > 60
    assert page.view.selection == ("c",) and page.frame["camera"] == camera
    assert {name: drawn_ends(page)[name] for name in "vab"} == before


def test_the_centre_moves_only_when_asked_or_deleted():
    page = Page.of(CROWD, {"selection": ["a"]}, **MODEL).presses("Around")
    assert drawn_ends(page.does("select", links=["b"]))["a"][1] == [0, 0]
    assert drawn_ends(page.presses("Centre on b"))["b"][1] == [0, 0]
    assert drawn_ends(page.does("delete"))["v"][1] == [0, 0]
    assert drawn_ends(page.does("find", text="c"))["c"][1] == [0, 0]
    assert not {"centre", "octaves"} & set(page.presses("Plane").view.to_data())


@pytest.mark.parametrize(
    ("scale", "lengths"),
    [
        (None, [1, 2, 4, 8, 16, 32, 64]),
        ("log", np.log2([2, 3, 5, 9, 17, 33, 65])),
        ("order", [1] * 7),
    ],
)
def test_the_chain_on_each_scale(scale, lengths):
    drawn = scene(CHAIN, "plane", scale=scale)
    handles = drawn.rows[0][0].handles
    assert (handles.heads - handles.tails)[:, 0] == pytest.approx(lengths)
    assert {f"ℓ = {2**i}" for i in range(7)} <= set(printed(drawn))
    assert projection_for(CHAIN, View(scale=scale)).point(tuple(handles.heads[4])) == [32]


def test_a_window_saved_before_there_were_scales_shows_the_same_links():
    assert scene(CHAIN, "plane", window=[4.5, 5.5, -1, 7]).rows[0][0].handles.tails[:, 0].tolist() == [4, 5]


def test_the_switch_changes_the_scale_and_a_zoom_keeps_it():
    page = Page(opened(Loaded(CHAIN, {}), FIRST_SETTINGS))
    page.does("view", to={"window": [10, 40, -1, 7]})
    assert page.view.scale == "true"
    page.presses("Order")
    assert page.view.window is None and drawn_ends(page)["6"] == [[6, 6], [7, 6]]


@pytest.mark.parametrize(
    "view", [{"page": "around"}, {"scale": "log"}, {"windows": {"around": [0, 1, 0, 1]}}]
)
def test_a_scene_that_the_last_release_would_refuse_is_saved_as_version_3(view):
    assert share.encode(CHAIN, View().updated(**view).to_data()).startswith("3.")


def test_two_links_are_bolder_than_twenty_five_and_those_than_a_thousand():
    sizes = []
    for links in (
        instance_of({"a": (0, 0, 10, 0), "b": (40, 10, 30, 10)}),
        *(sinrlab.generate("uniform", n, seed=1) for n in (25, 1000)),
    ):
        marks = scene(links, "plane", "slide").rows[0][0].marks
        width = max(mark.width for mark in marks if isinstance(mark, Arrows))
        sizes.append((width, max([mark.size for mark in marks if isinstance(mark, Badges)], default=0)))
    assert sizes[0][0] > 2 * sizes[1][0] > 3 * sizes[2][0]
    assert sizes[0][1] > 1.3


def test_each_power_gives_the_opening_sample_its_own_number_of_slots():
    page, counts = Page().work(), {}
    assert "4 slots, every link heard. The best possible is 3." in page.text("verdict")
    for power in ("mean", "uniform", "linear", "control"):
        counts[power] = len(page.presses(power).work().session.solve().result.slots)
    assert len(set(counts.values())) == 4 and counts["mean"] < min(counts["uniform"], counts["linear"])
    links = page.document.instance
    assert links.geometry.length.min() > np.ptp(links.senders[:, 0]) / 20


def test_the_strip_names_no_lengths_if_shadowing_mixes_them():
    frame = Page().does("settings", to={"shadowing": "20 dB", "algorithm": "first-fit"}).work().frame
    assert frame["layout"]["by-gain"] and not Page().frame["layout"]["by-gain"]
    assert not any(name in frame["plots"]["strip"]["figure"] for name in ("16 to 32", "32 to 64", "ℓ"))


def test_the_strip_names_lengths_and_no_classes():
    words = Page().frame["plots"]["strip"]["figure"]
    assert "lengths 16 to 32" in words and "A dot is a link" in words and "class " not in words
