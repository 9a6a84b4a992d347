"""A link's numbered disc and its id can be pointed at, wherever they were placed."""

import numpy as np
import pytest

import sinrlab
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Labels
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View

SCREEN = Page(800, 500, 13, 1)


def placed_plane(layers):
    """One long link and two that are shorter than a disc."""
    instance = sinrlab.Instance(
        [(0, 0), (50, 30), (90, 10)], [(40, 0), (50.5, 30), (90, 10.5)], ids=["long", "p", "q"]
    )
    result = sinrlab.solve(instance, algorithm="first-fit")
    study = PlotContext(result, View(layers=layers), LIGHT, projection_for(instance))
    return compose(picture(study, "plane", SCREEN), SCREEN, LIGHT).panels[0]


def test_each_disc_is_a_target_of_the_nearest_link():
    placed = placed_plane(("numbers",))
    discs = np.concatenate([mark.points for mark in placed.marks if isinstance(mark, Labels) and mark.bold])
    senders = np.array([(0, 0), (50, 30), (90, 10)])
    assert sorted(target.row for target in placed.link_targets) == [0, 1, 2]
    for target in placed.link_targets:
        centre = np.array([target.x, target.y])
        assert np.hypot(*(discs - centre).T).min() == pytest.approx(0, abs=1e-9)
        assert np.hypot(*(senders - centre).T).argmin() == target.row
        assert 6 < target.half_width == target.half_height < 12


def test_each_id_is_a_target_whose_box_starts_at_the_label():
    placed = placed_plane(("ids",))
    names = next(mark for mark in placed.marks if isinstance(mark, Labels) and mark.italic)
    assert len(placed.link_targets) == 3
    for target in placed.link_targets:
        anchor = names.points[names.texts.index(["long", "p", "q"][target.row])]
        pixels = np.abs(anchor - [target.x, target.y]) * placed.per_unit
        assert (pixels <= np.array([target.half_width, target.half_height]) + names.gap + 1e-6).all()


def test_slot_names_are_saved_only_when_in_use():
    assert "slot_names" not in View().to_data()
    named = View().updated(slot_names=["morning", "7"])
    assert View().updated(**named.to_data()).slot_names == ("morning", "7")
