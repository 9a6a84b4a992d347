"""Marks that reach far outside the window, against Shapely."""

import numpy as np
import pytest
import shapely

from sinrlab_explorer.figures.scene import Areas, Lines
from sinrlab_explorer.figures.shapes import clipped

WINDOW, BOX = (-1, 1, -1, 1), shapely.box(-1.2, -1.2, 1.2, 1.2)


@pytest.mark.parametrize("seed", range(8))
def test_a_star_keeps_its_part_inside(seed):
    rng = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    star = rng.uniform(0.3, 5, (12, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]) + rng.random(2)
    (ring,) = clipped(Areas([star], "red"), WINDOW, 0.1).paths
    assert shapely.Polygon(ring).area == pytest.approx(shapely.Polygon(star).intersection(BOX).area)
    lines = shapely.MultiLineString(clipped(Lines([star], "red"), WINDOW, 0.1).paths)
    assert lines.length == pytest.approx(shapely.LineString(star).intersection(BOX).length)


def test_a_line_to_a_very_far_point_keeps_its_direction():
    (line,) = clipped(Lines([np.array([[2e200, 1e200], [0, 0]])], "red"), WINDOW, 0.1).paths
    np.testing.assert_allclose(line, [[1.2, 0.6], [0, 0]])
