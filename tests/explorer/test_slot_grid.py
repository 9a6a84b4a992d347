"""By slot drops no slot, close in or far out."""

import math

import numpy as np
import pytest
import shapely

from scenes import SCREEN, bar_range, drawn, marks, named, scattered, texts
from sinrlab import check
from sinrlab_explorer.figures.scene import Areas, Arrows, Dots


def grid(count, **view):
    """So many slots, of two to four links in turn, and the worst margin of each in dB."""
    sizes = [2 + at % 3 for at in range(count)]
    links, oracle = scattered(sum(sizes), 70)
    slots = [part.tolist() for part in np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])]
    powers = oracle.powers()
    margins = [10 * math.log10(min(oracle.sinrs(slot, [powers[v] for v in slot])) / 2) for slot in slots]
    return slots, margins, *drawn(check(links, list(map(named, slots))), "slots", SCREEN, **view)


@pytest.mark.parametrize("order", ["number", "size", "margin"])
def test_thirty_slots_show_every_link_in_the_order_asked_for(order):
    slots, margins, _, panel = grid(30, slot_order=order)
    keys = {"number": range(30), "size": [-len(slot) for slot in slots], "margin": margins}[order]
    expected = sorted(range(30), key=keys.__getitem__)
    assert [int(text.removeprefix("slot ").split()[0]) - 1 for text in texts(panel)] == expected
    assert panel.handles.rows.tolist() == [v for number in expected for v in slots[number]]
    assert sum(len(mark.tails) for mark in marks(panel, Arrows)) == 90


def test_three_hundred_slots_are_squares_sized_by_their_links_and_coloured_by_their_margins():
    slots, margins, scene, panel = grid(300)
    squares = [(shapely.Polygon(ring), mark.colour) for mark in marks(panel, Areas) for ring in mark.paths]
    squares.sort(key=lambda one: (-round(one[0].centroid.y, 6), one[0].centroid.x))  # as one reads
    x0, x1, y0, y1 = panel.window
    for (square, colour), slot, margin in zip(squares, slots, margins, strict=True):
        low, high = bar_range(scene, colour)
        assert low <= margin < high and shapely.box(x0, y0, x1, y1).contains(square)
        assert square.area / squares[0][0].area == pytest.approx(len(slot) / 2)
    assert len({colour for _, colour in squares}) == 6


def test_zooming_in_on_the_last_square_shows_the_last_slots_links():
    x, y = grid(300)[-1].handles.tails[-1]
    slots, _, _, panel = grid(300, windows={"slots": [x - 1, x + 1, y - 0.6, y + 0.6]})
    assert panel.handles.rows[-4:].tolist() == slots[-1] and texts(panel)[-1].startswith("slot 300 · 4 links")
    assert marks(panel, Arrows)


def test_a_cross_marks_a_link_only_in_the_slot_where_it_fails():
    (links, oracle), slots = scattered(8, 30), [list(range(8)), *([v] for v in range(8))]
    failing = [v for v, sinr in enumerate(oracle.sinrs(slots[0])) if sinr < 2]
    _, panel = drawn(check(links, list(map(named, slots))), "slots", SCREEN)
    (crosses,) = marks(panel, Dots, shape="cross")
    assert 0 < len(failing) < 8 and crosses.points.tolist() == panel.handles.heads[failing].tolist()
