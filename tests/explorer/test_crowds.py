"""What a server does when a class keeps it busy: it uses the other cores, and leaves the strip for later."""

import json
import os
import threading
import time
from functools import partial

import pytest

import work
from oracle import Oracle
from sinrlab import Instance, Settings
from sinrlab.files.loaded import Loaded
from sinrlab_explorer.canvas.previews import Previews
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.state import spare_cores
from sinrlab_explorer.state.pools import Pool
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.spare_cores import SpareCores
from sinrlab_explorer.state.turns import Turns
from sinrlab_explorer.views import stage

ENDS = [((0, 0), (30, 0)), ((32, 4), (60, 4)), ((500, 0), (530, 0))]


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


@pytest.fixture(scope="module")
def cores():
    return SpareCores(1)


@pytest.fixture
def page(monkeypatch):
    """Makes sessions on ENDS, as after a run of Streamlit. Their background tasks are never run."""
    monkeypatch.setattr(Pool, "submit", lambda self, task: task)

    def opened():
        session = Session(opening_document())
        settings = Settings(algorithm="first-fit", power="uniform", beta=2)
        session.open(Loaded(Instance(*zip(*ENDS, strict=True), settings=settings)))
        session.page.layout = stage._layout(session)
        return session

    return opened


def test_only_the_waiting_edits_of_a_crowd_are_a_backlog():
    turns, seen = Turns(), []

    def edit(name):
        with turns.take(name):
            seen.append(turns.backlog)

    for pages in (2, 7):
        threads = [threading.Thread(target=edit, args=(name,)) for name in range(pages)]
        with turns.take("first"):
            turns._running.heard = float("inf")  # so that it holds up the others for as long as it likes
            for thread in threads:
                thread.start()
            until(lambda count=pages: len(turns._waiting) == count)
        for thread in threads:
            thread.join()
    assert seen == [0, 0, 6, 5, 4, 3, 2, 1, 0]


def test_a_spare_core_draws_what_the_page_would(page, cores, monkeypatch):
    alone, handed = json.loads(stage.stage_data(page())), []
    assert until(lambda: cores.run(os.getpid)) != os.getpid()

    def run(job):
        handed.append(until(lambda: SpareCores.run(cores, job)))  # a first run may take too long
        return handed[-1]

    monkeypatch.setattr(spare_cores, "SPARE_CORES", cores)
    monkeypatch.setattr(cores, "run", run)
    monkeypatch.setattr(Turns, "backlog", 1)
    crowded = json.loads(stage.stage_data(page()))
    assert {type(value).__name__ for value in handed} == {"Result", "Plot"}
    assert f"{Oracle(ENDS, beta=2, power='uniform').fewest_slots()} slots" in crowded["blocks"]["verdict"]
    for part in ("plots", "blocks", "legend", "camera"):
        assert crowded[part] == alone[part]


def test_long_work_is_handed_back_and_a_dead_process_is_replaced(cores):
    first = until(lambda: cores.run(os.getpid))
    assert cores.run(work.endless) is None and cores.run(os.getpid) == first
    assert cores.run(partial(work.dying, None, None)) is None
    assert until(lambda: cores.run(os.getpid)) != first


def test_behind_a_queue_the_strip_follows_later_and_previews_are_refused(page, monkeypatch):
    session = page()
    drag = {"edit": {"op": "move", "links": [{"id": "0", "tail": [1, 1]}]}, "camera": None, "first": True}
    with monkeypatch.context() as patch:
        patch.setattr(Turns, "behind", True)
        hurried = json.loads(stage.stage_data(session))
        assert Previews().answer(session, drag) == {"refused": True}
    assert list(hurried["plots"]) == ["main"] and hurried["version"] != session.stamp()
    whole = json.loads(stage.stage_data(session))
    assert list(whole["plots"]) == ["main", "strip"] and whole["version"] == session.stamp()
    assert "changes" in Previews().answer(session, drag)
