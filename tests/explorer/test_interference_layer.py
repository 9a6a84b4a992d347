"""The paths and gauges of the interference layer, against the oracle."""

import math

import numpy as np
import pytest

from oracle import Oracle
from scenes import bar_range, drawn, key, marks, named, scattered, share
from sinrlab import Instance, check, solve
from sinrlab_explorer.figures.scene import Arrows, Badges, Dots, Glyphs, Labels, Lines
from sinrlab_explorer.figures.style import LIGHT

SLOTS = [[0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10], [11]]
MODELS = [{"power": "uniform"}, {"power": "linear", "noise": 1e-4, "max_power": 1}, {"bidirectional": True}]
# The view, and the sets of links that then send together.
CASES = {
    "all": ({}, SLOTS),
    "slot": ({"slot": 1}, SLOTS[1:2]),
    "filter": ({"only": ["slot", 0]}, SLOTS[:1]),
    "selection": ({"selection": named([1, 4, 8, 9, 11])}, [[1, 4, 8, 9, 11]]),
}


def layer(model, **view):
    links, oracle = scattered(12, 50, **model)
    return oracle, *drawn(check(links, list(map(named, SLOTS))), layers=["interference"], **view)


def row_at(oracle, end, point):
    (row,) = (v for v, link in enumerate(oracle.links) if np.allclose(link[end], point))
    return row


def pair_joined(oracle, path):
    """The source and the victim of a path, which must span the distance that the model counts."""
    if not oracle.bidirectional:
        return row_at(oracle, 0, path[0]), row_at(oracle, 1, path[-1])
    w, v = (np.abs(np.array(oracle.links) - end).sum(axis=2).min(axis=1).argmin() for end in path[[0, -1]])
    assert math.dist(path[0], path[-1]) == pytest.approx(oracle.d(w, v))
    return w, v


def paths(oracle, panel):
    """The width of the path from each source to each victim."""
    return {
        pair_joined(oracle, path): mark.width
        for mark in marks(panel, Lines, colour=LIGHT.load)
        for path in mark.paths
    }


def gauges(oracle, panel):
    """For each receiver, its parts as (start, stop, colour), in turns clockwise from the top."""
    found = {}
    for mark in marks(panel, Glyphs):
        for point, outline in zip(mark.points, mark.outlines, strict=True):
            parts = found.setdefault(row_at(oracle, 1, point), [])
            turns = np.unwrap(np.arctan2(*outline[: len(outline) // 2].T) % (2 * math.pi)) / (2 * math.pi)
            if mark.colour != LIGHT.idle:  # the empty ring behind the parts
                parts.append((turns[0], turns[-1], mark.colour))
    return found


def loudest_first(oracle, slot, v):
    return sorted(set(slot) - {v}, key=lambda w: -share(oracle, w, v))


def assert_widths_follow_the_legend(scene, oracle, widths):
    tenth, whole = key(scene, "interference, 10% of the limit").width, key(scene, "100% of it").width
    rising = sorted((share(oracle, *pair), width) for pair, width in widths.items())
    rising = [width for _, width in sorted([*rising, (0.1, tenth), (1, whole)])]
    assert rising == sorted(rising) and whole > 2 * tenth


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("model", MODELS)
def test_paths_come_from_the_three_loudest_sources_and_widen_with_their_shares(model, case):
    view, slots = CASES[case]
    oracle, scene, panel = layer(model, **view)
    loudest = {(w, v) for slot in slots for v in slot for w in loudest_first(oracle, slot, v)[:3]}
    widths = paths(oracle, panel)
    assert widths and set(widths) == {pair for pair in loudest if share(oracle, *pair) >= 0.02}
    assert_widths_follow_the_legend(scene, oracle, widths)


def test_each_path_has_an_arrowhead_that_points_from_the_sender_to_the_receiver_that_it_disturbs():
    links = Instance([(0, 0), (50, 10)], [(20, 0), (70, 10)], ids="ab")
    _, panel = drawn(check(links, [["a", "b"]], beta=4), layers=["interference"])
    # The thinner path, from a's sender to b's receiver, runs to the right. The other runs to the left.
    thin, thick = sorted(marks(panel, Arrows, colour=LIGHT.load), key=lambda mark: mark.width)
    for mark, start, end in ((thin, (0, 0), (70, 10)), (thick, (50, 10), (20, 0))):
        ((tail,), (head,)) = mark.tails, mark.heads
        assert math.dist(tail, start) == pytest.approx(math.dist(tail, end))
        assert math.dist(head, end) < math.dist(tail, end)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("side", ["why", "lesson"])
def test_a_selected_link_adds_its_own_paths_and_has_percentages_only_beside_why(model, side):
    oracle, scene, panel = layer(model, selection=["3"], panel=side)
    widths, before = paths(oracle, panel), paths(oracle, layer(model)[2])
    assert set(widths) == set(before) | {(w, 3) for w in loudest_first(oracle, SLOTS[0], 3)[:6]}
    assert bool(marks(panel, Labels, colour=LIGHT.load)) == (side == "why")
    assert_widths_follow_the_legend(scene, oracle, widths)
    assert 3 in gauges(oracle, panel)


@pytest.mark.parametrize(("second", "source", "victim"), [((42, 0, 50, 0), 1, 0), ((-30, 0, -2, 0), 0, 1)])
def test_the_player_draws_a_refusal_from_the_sender_to_the_receiver_that_it_drowns(second, source, victim):
    ends = [((0, 0), (40, 0)), (second[:2], second[2:])]
    links = Instance(*zip(*ends, strict=True))
    sinrs = Oracle(ends, power="uniform").sinrs([0, 1])
    assert np.argmin(sinrs) == victim and sinrs[victim] < 10
    result = solve(links, algorithm="first-fit", power="uniform", beta=10, trace=True)
    (line,) = marks(drawn(result, step=2)[1], Lines, colour=LIGHT.failure, dash="dash")
    assert line.paths.tolist() == [[list(ends[victim][1]), list(ends[source][0])]]


def test_on_paper_the_legend_alone_names_a_slot_that_is_picked_out():
    links, _ = scattered(12, 50)
    result = check(links, list(map(named, SLOTS)))
    assert marks(drawn(result, layers=["numbers"])[1], Badges)
    scene, panel = drawn(result, layers=["numbers"], slot=1)
    assert key(scene, "slot 2") and not marks(panel, Badges)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("model", MODELS)
def test_a_gauge_stacks_its_sources_and_is_full_and_red_past_the_limit(model, case):
    view, slots = CASES[case]
    oracle, scene, panel = layer(model, **view)
    found = gauges(oracle, panel)
    assert sorted(found) == [v for slot in slots for v in slot]
    for slot in slots:
        for v, sinr in zip(slot, oracle.sinrs(slot), strict=True):
            shares = [share(oracle, w, v) for w in loudest_first(oracle, slot, v)]
            noise = 2 * oracle.noise / (oracle.powers()[v] * oracle.gain(oracle.length(v)))
            sizes = np.array([*shares[:3], sum(shares[3:]), noise]) / max(2 / sinr, 1)
            colours = [LIGHT.load if sinr >= 2 else LIGHT.failure] * (len(sizes) - 1) + [LIGHT.noise]
            assert found[v] == [
                (pytest.approx(stop - size, abs=1e-6), pytest.approx(stop), colour)
                for size, stop, colour in zip(sizes, np.cumsum(sizes), colours, strict=True)
                if size > 0.002  # thinner parts cannot be seen
            ]
    assert [one.colour for one in scene.legend if one.text == "noise"] == [LIGHT.noise] * bool(oracle.noise)


def test_in_a_crowd_each_receiver_has_the_colour_of_its_worst_load():
    links, oracle = scattered(400, 900)
    slots = [list(range(at, 400, 4)) for at in range(4)] + [list(range(10))]
    scene, panel = drawn(check(links, list(map(named, slots))), layers=["interference"])
    ranges = {
        tuple(point): bar_range(scene, mark.colour)
        for mark in marks(panel, Dots, shape="circle")
        for point in mark.points
    }
    assert len(ranges) == 400 and len(set(ranges.values())) == 6
    sinrs = [pair for slot in slots for pair in zip(slot, oracle.sinrs(slot), strict=True)]
    for v, (_, receiver) in enumerate(oracle.links):
        low, high = ranges[receiver]
        assert low < 2 / min(sinr for w, sinr in sinrs if w == v) <= high


def test_the_sources_in_a_gauge_fade_from_the_loudest_so_that_they_can_be_told_apart():
    tones = [mark.opacity for mark in marks(layer({})[2], Glyphs, colour=LIGHT.load)]
    assert len(tones) == 4 and (np.diff(tones) < -0.1).all()


@pytest.mark.parametrize("power", ["uniform", "linear"])
def test_a_dotted_path_comes_from_the_loudest_sender_that_drowns_from_another_slot(power):
    oracle, _, panel = layer({"power": power})
    drawn_pairs = {
        (row_at(oracle, 0, path[0]), row_at(oracle, 1, path[-1]))
        for mark in marks(panel, Lines, colour=LIGHT.failure, dash="dot")
        for path in mark.paths
    }
    loudest = {
        v: max((w for w in range(12) if w not in slot), key=lambda w, v=v: share(oracle, w, v))
        for slot in SLOTS
        for v in slot
    }
    assert drawn_pairs == {(w, v) for v, w in loudest.items() if share(oracle, w, v) > 1} != set()
