"""No page can hold up the others: turns on the server's thread, shares of the workers, and limits."""

import sys
import threading
import time
from functools import partial

import numpy as np
import pytest

import costly
import sinrlab
import work
from sinrlab import InputError
from sinrlab.analysis.embedding import node_positions
from sinrlab.analysis.networks import edge_list
from sinrlab.checkpoints import TooCostly, checkpoint, watching, within
from sinrlab.files.loaded import Loaded
from sinrlab_explorer import figure
from sinrlab_explorer.canvas.pictures import kept_plot, pictures
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.state import pools, solver
from sinrlab_explorer.state.messages import apply
from sinrlab_explorer.state.pools import Owner, Pool, Task
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.turns import EDIT, PREVIEW, Turns

PATIENCE = 120


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_each_budget_ends_only_its_own_work():
    assert within(5, lambda: 7) == 7
    assert isinstance(within(PATIENCE, lambda: [within(0.01, work.endless)])[0], TooCostly)
    assert isinstance(within(0.01, lambda: [within(PATIENCE, work.endless)]), TooCostly)


def test_edits_go_before_previews_and_a_long_turn_gives_way():
    turns, order = Turns(), []

    def page(name, delay):
        with turns.take(name, delay):
            order.append(name)

    threads = [threading.Thread(target=page, args=one) for one in (("preview", PREVIEW), ("edit", EDIT))]
    with turns.take("long"):
        for thread in threads:
            thread.start()
        while "edit" not in order:
            checkpoint()
        order.append("long")
    for thread in threads:
        thread.join()
    assert order[0] == "edit" and sorted(order) == ["edit", "long", "preview"]


def test_a_turn_that_sleeps_holds_up_nobody():
    turns, done = Turns(), threading.Event()

    def page():
        with turns.take("other"):
            done.set()

    with turns.take("sleeper"):
        threading.Thread(target=page).start()
        assert done.wait(PATIENCE)


def test_previews_are_spaced_out_only_in_a_crowd():
    turns = Turns()
    assert [turns.preview_pause() for _ in range(3)] == [0, 0, 0]
    for page in range(8):
        with turns.take(page):
            pass
    assert [turns.preview_pause() for _ in range(30)][-1] > 1


@pytest.fixture(scope="module")
def pool():
    return Pool(1, niceness=0, share=0.1)


def finished(pool, job, owner=None):
    task = pool.submit(Task(job, owner or Owner()))
    task.wait(PATIENCE)
    return task


@pytest.mark.xdist_group("pool")
def test_a_long_task_gives_way_to_another_page_but_not_to_its_own(pool):
    greedy = Owner()
    long, second = (pool.submit(Task(work.until_stopped, greedy)) for _ in range(2))
    until(lambda: long.phase == "running" and time.monotonic() > long.started + 0.4)
    assert not long.done
    assert finished(pool, partial(work.answer, 5)).value == 5
    assert (long.value, "others were waiting" in long.error, second.done) == ("best so far", True, False)
    second.stop()


@pytest.mark.xdist_group("pool")
def test_work_that_ignores_stop_is_abandoned_at_a_checkpoint(pool, monkeypatch):
    monkeypatch.setattr(pools, "_GRACE", 0)
    process = finished(pool, work.process_id).value
    task = pool.submit(Task(work.endless, Owner()))
    until(lambda: task.phase == "running")
    task.stop()
    task.wait(PATIENCE)
    assert (task.error, finished(pool, work.process_id).value) == ("", process)


@pytest.mark.xdist_group("pool")
def test_a_worker_that_dies_or_wants_too_much_tells_only_its_page(pool):
    if sys.platform == "linux":
        assert "more memory" in finished(pool, work.greedy_for_memory).error
    dying, other = pool.submit(Task(work.dying, Owner())), finished(pool, partial(work.answer, 1))
    assert ("stopped unexpectedly" in dying.error, other.value, other.error) == (True, 1, "")


@pytest.fixture
def session(monkeypatch):
    """Its tasks are never run."""
    monkeypatch.setattr(Pool, "submit", lambda self, task: task)
    return Session(opening_document())


@pytest.mark.parametrize("scene", [costly.demanding, costly.coincident])
def test_a_page_draws_without_fitting_the_separation_again(session, scene):
    session.open(Loaded(*scene()))
    checkpoints = []
    with watching(lambda: checkpoints.append(1)):
        outcome = session.solve()
        main = kept_plot("main", *pictures(session, session.study())["main"], session.screen())
    assert not outcome.solved and "solve" in session.solver.tasks
    assert "comes with the answer" in main.legend and len(checkpoints) < 100


def test_a_solve_that_turns_out_long_goes_to_a_worker(session, monkeypatch):
    monkeypatch.setattr(solver, "seconds_at_once", lambda: 0)
    assert not session.solve().solved and "solve" in session.solver.tasks
    apply(session, {"op": "view", "to": {"schedule": [list(session.document.instance.ids)]}})
    assert not session.solve().solved
    assert session.solver.tasks["solve"][1].work(None, None).supplied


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
