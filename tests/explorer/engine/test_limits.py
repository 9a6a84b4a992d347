"""No page can hold up the others: its work has budgets, and what it may hold has limits."""

from functools import partial

import numpy as np
import pytest

import costly
import sinrlab
import work
from page import Page
from sinrlab import InputError
from sinrlab.analysis.embedding import node_positions
from sinrlab.analysis.networks import edge_list
from sinrlab.checkpoints import TooCostly, watching, within
from sinrlab.files.loaded import Loaded
from sinrlab_explorer import figure
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.engine import jobs
from sinrlab_explorer.figures.view import View

PATIENCE = 120


def test_each_budget_ends_only_its_own_work():
    assert within(5, lambda: 7) == 7
    assert isinstance(within(PATIENCE, lambda: [within(0.01, work.endless)])[0], TooCostly)
    assert isinstance(within(0.01, lambda: [within(PATIENCE, work.endless)]), TooCostly)


@pytest.mark.parametrize("scene", [costly.demanding, costly.coincident])
def test_a_page_draws_without_fitting_the_separation_again(scene):
    first, checkpoints = opened(Loaded(*scene()), FIRST_SETTINGS), []
    with watching(lambda: checkpoints.append(1)):
        page = Page(first)
    assert "Solving…" in page.text("verdict") and page.jobs
    assert "comes with the answer" in page.text("legend") and len(checkpoints) < 200


def test_a_solve_that_turns_out_long_goes_to_a_worker(monkeypatch):
    monkeypatch.setattr(jobs, "run_inline", partial(jobs.run_inline, seconds=0))
    page = Page.on(sinrlab.generate("uniform", 16))
    assert "Solving…" in page.text("verdict")
    page.does("view", to={"schedule": [list(page.document.instance.ids)]})
    assert "Solving…" in page.text("verdict")
    assert page.work(jobs.Priority.LONG).session.shown.result.supplied


@pytest.mark.parametrize(
    ("view", "cause"),
    [
        ({"schedule": [[]] * 1_000_000}, "250,000 entries"),
        ({"schedule": [[]] * 2_000}, "empty slots"),
        ({"schedule": [["a"] * 5_000]}, "repeated"),
        ({"baseline": [list(map(str, range(200_000)))] * 2}, "250,000 entries"),
        ({"selection": ["a"] * 1_000_000}, "250,000 entries"),
        ({"colours": [0] * 1_000_000}, "250,000 entries"),
    ],
)
def test_a_view_has_limits(view, cause):
    with pytest.raises(InputError, match=cause):
        View().updated(**view)
    assert View().updated(selection=["a", "b"] * 9_000).selection == ("a", "b")


def test_too_many_edges_are_refused_with_their_number():
    links, _ = costly.coincident(1_100)
    with pytest.raises(InputError, match=f"has {1_100 * 1_099 // 2:,} edges"):
        edge_list(links, "gq", sinrlab.Settings(), 500_000)


def test_a_wide_png_has_a_limited_number_of_pixels():
    data = figure(sinrlab.solve(sinrlab.generate("grid", 2)), width="2000mm").to_bytes("png")
    assert int.from_bytes(data[16:20], "big") == pytest.approx(6_000, abs=1)


def test_a_large_table_of_distances_is_placed_truly_and_with_checkpoints():
    points, checkpoints = np.random.default_rng(0).uniform(size=(450, 2)), []
    table = np.linalg.norm(points[:, None] - points, axis=2)
    with watching(lambda: checkpoints.append(1)):
        placed = node_positions(table)
    assert checkpoints and np.allclose(np.linalg.norm(placed[:, None] - placed, axis=2), table)
