"""Far out, a picture aggregates and loses nothing: density, bundles of edges, and hubs."""

from itertools import combinations

import numpy as np
import pytest

from scenes import bar_range, drawn, edges, key, marks, scattered, texts
from sinrlab import Instance, solve
from sinrlab_explorer.figures.edges import bundles
from sinrlab_explorer.figures.scene import Areas, Arrows, Dots, Lines


def arrow_tails(panel):
    return {tuple(tail) for mark in marks(panel, Arrows) for tail in mark.tails}


@pytest.fixture(scope="module")
def crowd():
    """3,000 short links, thicker in the middle, and last one long link."""
    senders = np.random.default_rng(0).normal(0, 1000, (3001, 2))
    receivers = senders + np.array([[12, 9]] * 3000 + [[2000, 0]])
    return solve(Instance(senders, receivers), algorithm="udg", beta=2, separation=4)


def test_the_cells_count_every_short_link_and_a_long_one_keeps_its_arrow(crowd):
    scene, panel = drawn(crowd)
    middles, total = ((crowd.instance.senders + crowd.instance.receivers) / 2)[:-1], 0
    for mark in marks(panel, Areas):
        low, high = bar_range(scene, mark.colour)
        for (x0, y0), _, (x1, y1), *_ in mark.paths:  # a run of square cells
            cells = round((x1 - x0) / (y1 - y0))
            counts = np.histogram2d(*middles.T, (cells, 1), ((x0, x1), (y0, y1)))[0]
            assert max(low, 1) <= counts.min() and counts.max() < high
            total += counts.sum()
    assert total == 3000 and scene.bars[0].title == "links in a cell"
    assert arrow_tails(panel) == {tuple(crowd.instance.senders[-1])}


def test_a_selected_link_keeps_its_arrow_among_the_cells(crowd):
    assert tuple(crowd.instance.senders[700]) in arrow_tails(drawn(crowd, selection=["700"])[1])


def test_close_in_every_link_in_sight_is_an_arrow(crowd):
    scene, panel = drawn(crowd, window=[-400, 400, -300, 300])
    inside = {(x, y) for x, y in crowd.instance.senders if abs(x) < 400 and abs(y) < 300}
    assert len(inside) > 100 and inside <= arrow_tails(panel) and not scene.bars


def test_a_bundle_joins_two_centres_and_counts_the_edges_between_them():
    points = np.array([(0, 0), (2, 0), (50, 0), (50, 4), (0, 70)], dtype=float)
    paths, counts = bundles(points, np.array([(0, 2), (3, 1), (1, 2), (4, 0)]), 10)
    found = {frozenset(map(tuple, path)): count for path, count in zip(paths, counts, strict=True)}
    assert found == {frozenset([(1, 0), (50, 2)]): 3, frozenset([(1, 0), (0, 70)]): 1}


def test_an_edge_is_drawn_where_it_crosses_the_window_though_neither_end_is_in_sight():
    result = solve(Instance([(0, 0), (0, 100)], [(90, 0), (90, 100)]))
    found = [edges(drawn(result, layers=["gq"], window=[x, x + 10, 45, 50])[1]) for x in (-5, 20)]
    assert found == [{frozenset((0, 1))}, set()]


def test_a_bundle_of_exactly_a_hundred_edges_has_the_width_of_a_hundred_or_more():
    """The senders stand at two points, 100 at one and 1 at the other, and all the links conflict."""
    senders = np.array([(0, 0)] * 100 + [(0, 50)])
    scene, panel = drawn(solve(Instance(senders, senders + np.array([90, 0]))), layers=["gq"])
    entry = key(scene, "100+ edges")
    (lines,) = marks(panel, Lines, colour=entry.colour, width=entry.width)
    assert lines.paths.tolist() == [[[0, 0], [0, 50]]]


def test_bundles_hold_every_edge_and_a_selected_link_keeps_its_own():
    links, oracle = scattered(200, 70)
    expected = {
        frozenset((v, w))
        for v, w in combinations(range(200), 2)
        if oracle.d(v, w) * oracle.d(w, v) < 3**2 * oracle.length(v) * oracle.length(w)
    }
    scene, panel = drawn(solve(links, beta=27), layers=["gq"], selection=["7"])
    assert f"G_q: {len(expected):,} edges in sight, in bundles." in scene.notes
    assert edges(panel) == {pair for pair in expected if 7 in pair}
    least = 0
    for entry in (one for one in scene.legend if one.text.endswith("+ edges")):
        (lines,) = marks(panel, Lines, colour=entry.colour, width=entry.width, dash="solid")
        least += len(lines.paths) * int(entry.text.split("+")[0].replace(",", ""))
    assert least <= len(expected) < 10 * least


def test_a_hub_is_where_five_or_more_links_end_and_gives_their_number():
    """Seven links leave (0, 0) and two arrive there; five arrive at (100, 0), and four at (200, 0)."""
    ends = [((0, 0), (at, 20)) for at in range(7)] + [((at, -20), (0, 0)) for at in range(2)]
    ends += [((x + at, 20), (x, 0)) for x, count in ((100, 5), (200, 4)) for at in range(count)]
    result = solve(Instance(*zip(*ends, strict=True)))
    scene, panel = drawn(result)
    entry = key(scene, "hub of 5 or more links")
    hubs = marks(panel, Dots, colour=entry.colour, shape=entry.shape)
    assert [mark.points.tolist() for mark in sorted(hubs, key=lambda m: -m.size)] == [[[0, 0]], [[100, 0]]]
    assert texts(panel, bold=True) == ["9 links", "5 links"]
    assert texts(drawn(result, only=["links", list("012345")])[1], bold=True) == ["6 of 9 links"]
