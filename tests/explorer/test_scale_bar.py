"""The scale bar, and the pointers to links that are out of sight."""

import numpy as np
import pytest

from scenes import SCREEN, drawn, marks, number, texts
from sinrlab import Instance, solve
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.scene import Arrows, Glyphs, Labels, Lines

WINDOW = [-80, 80, -50, 50]
# One link is inside the window, and one crosses it. One is west of it, two north, three east and four south.
BEYOND = {(-1, 0): 1, (0, 1): 2, (1, 0): 3, (0, -1): 4}
FAR = [(x * 300 + 5 * at, y * 300) for (x, y), count in BEYOND.items() for at in range(count)]
RESULT = solve(Instance([(0, 0), (-200, 9), *FAR], [(1, 1), (200, 9), *np.add(FAR, 1)]))


@pytest.mark.parametrize("page", [SCREEN, PRESETS["column"]])
@pytest.mark.parametrize(
    ("width", "unit", "written", "factor"),
    [(0.3, "", "", 1), (170, "m", "m", 1), (45_000, "m", "km", 1000), (45_000, "ft", "ft", 1)],
)
def test_the_scale_bar_is_as_long_as_it_says(page, width, unit, written, factor):
    _, panel = drawn(RESULT, page=page, window=[0, width, 0, width / 2], unit=unit, axes=False)
    ((bar,),) = (mark.paths for mark in marks(panel, Lines))
    (label,) = (mark for mark in marks(panel, Labels) if np.array_equal(mark.points, bar[1:2]))
    value, _, name = label.texts[0].partition(" ")
    assert name == written and np.ptp(bar[:, 0]) == pytest.approx(number(value) * factor)
    x0, x1, y0, y1 = panel.window
    assert (bar > (x0, y0)).all() and (bar < (x1, y1)).all() and np.ptp(bar[:, 0]) > (x1 - x0) / 30


@pytest.mark.parametrize("page", [SCREEN, PRESETS["column"]])
@pytest.mark.parametrize("options", [{}, {"axes": False, "scale_bar": False}])
def test_there_is_no_scale_bar_beside_axes_or_if_it_is_not_wanted(page, options):
    assert not marks(drawn(RESULT, page=page, window=WINDOW, unit="m", **options)[1], Lines)


def pointers(panel):
    """The text beside each pointer, by the direction of its tip."""
    found = {}
    for mark in marks(panel, Glyphs):
        direction = np.sign(mark.outlines[0, 0])
        assert 0.7 < (mark.points[0] / (80, 50)) @ direction < 1  # just inside that edge
        (label,) = (one for one in marks(panel, Labels) if np.array_equal(one.points, mark.points))
        found[tuple(direction)] = label.texts[0]
    return found


def test_each_edge_of_the_canvas_points_to_the_links_beyond_it():
    _, panel = drawn(RESULT, page=SCREEN, window=WINDOW)
    assert pointers(panel) == {side: f"{count} more" for side, count in BEYOND.items()}
    assert not [text for text in texts(drawn(RESULT, page=SCREEN)[1]) if "more" in text]


def test_pointers_count_only_the_links_that_pass_the_filter():
    _, panel = drawn(RESULT, page=SCREEN, window=WINDOW, only=["links", ["0", "2", "3"]])
    assert pointers(panel) == {(-1, 0): "1 more", (0, 1): "1 more"}


def test_on_paper_a_note_counts_the_links_outside():
    assert "Outside this window: 10 of 12 links." in drawn(RESULT, window=WINDOW)[0].notes


def test_on_paper_the_bar_moves_away_from_links_and_never_hides_one():
    ends = [(x, 0) for x in range(50, 100, 2)]
    result = solve(Instance([*ends, (5, 50)], [*np.add(ends, (0, 12)), (9, 50)]))
    for page in (PRESETS["column"], SCREEN):
        _, panel = drawn(result, page=page, window=[0, 100, 0, 60], unit="m", axes=False)
        (bar,), (label,) = marks(panel, Lines), marks(panel, Labels, backing="#ffffff")
        kinds = ["label" if mark is label else type(mark) for mark in panel.marks]
        assert kinds.index("label") < kinds.index(Arrows)
        assert page.screen or bar.paths[0, :, 0].max() < 50
