"""The ordering shows the k of the paper: later neighbours, and the largest feasible set among them."""

import math

import pytest

from scenes import SCREEN, drawn, edges, key, marks, scattered, texts
from sinrlab import solve
from sinrlab_explorer.figures.scene import Areas, Dots


def unit_discs(count, side):
    """A result on U_4, the oracle under power control, the order, and each link's later neighbours."""
    links, oracle = scattered(count, side, lengths=(4.1, 7.9), power="control")
    order = sorted(range(count), key=oracle.length)
    reach = 4 * oracle.length(order[0])
    later = {
        v: {w for w in order[at + 1 :] if math.dist(oracle.links[v][0], oracle.links[w][0]) <= reach}
        for at, v in enumerate(order)
    }
    return solve(links, algorithm="udg", separation=4, power="uniform"), oracle, order, later


def test_a_chosen_link_lights_its_later_neighbours_and_marks_their_largest_feasible_set():
    (result, oracle, order, later), sizes = unit_discs(12, 30), set()

    def rows(dots):
        return {order[int(x)] for mark in dots for x, _ in mark.points}

    for v in range(12):
        scene, panel = drawn(result, "ordering", layers=["udg"], selection=[str(v)])
        assert rows(marks(panel, Dots, shape="circle", opacity=1)) == {v} | later[v]
        largest = rows(marks(panel, Dots, colour=key(scene, "largest feasible set").colour, opacity=0.45))
        most = oracle.capacity(among=[v, *later[v]])
        assert len(largest) == most and largest <= {v} | later[v] and oracle.feasible(largest)
        count = len(later[v])
        assert f"link {v}: {count} later neighbour{'s' * (count != 1)}, Π = {most}" in texts(panel)
        sizes.add((most, count + 1))
    assert any(1 < most < count for most, count in sizes)


@pytest.mark.parametrize("count", [200, 900])
def test_far_out_a_bar_gives_the_most_later_neighbours_of_its_links(count):
    result, _, order, later = unit_discs(count, 5 * count**0.5)
    scene, panel = drawn(result, "ordering", SCREEN, layers=["udg"])
    entry, counts = key(scene, "later neighbours"), [len(later[v]) for v in order]
    (bars,) = marks(panel, Areas, colour=entry.colour, opacity=entry.opacity)
    runs = [counts[round(left + 0.5) : round(right + 0.5)] for left, right in bars.paths[:, :2, 0]]
    heights = bars.paths[:, 2, 1]
    assert sum(map(len, runs)) == count
    assert heights / heights.max() * max(counts) == pytest.approx(list(map(max, runs)))
    assert [len(later[v]) for v in panel.handles.rows] == list(map(max, runs))
    crowded = [v for v in order if len(later[v]) == max(counts)]
    assert {f"later neighbours: up to {max(counts)}, at link {v}" for v in crowded} & set(texts(panel))


def test_close_in_every_arc_of_the_links_in_sight_is_drawn():
    result, _, order, later = unit_discs(200, 70)
    _, panel = drawn(result, "ordering", SCREEN, layers=["udg"], windows={"ordering": [49.5, 79.5, 0, 1]})
    expected = {frozenset((v, w)) for v in order for w in later[v] if {v, w} & set(order[50:80])}
    assert len(expected) > 400 and edges(panel) == expected
    assert set(order[50:80]) <= set(panel.handles.rows) <= set(order[49:81])
