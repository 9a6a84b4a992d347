"""A slow page pauses at its checkpoints while a quick one is working."""

import threading

import pytest

from sinrlab.checkpoints import checkpoint
from sinrlab_explorer.hosts.streamlit import scheduler
from sinrlab_explorer.hosts.streamlit.scheduler import RenderScheduler
from waiting import PATIENCE


def other_page(pages, quick):
    """Start a page in a thread, and return the event that it sets once it is through."""
    through = threading.Event()

    def draw():
        with pages.working(quick):
            checkpoint()
            through.set()

    threading.Thread(target=draw, daemon=True).start()
    return through


@pytest.fixture
def pages(monkeypatch):
    monkeypatch.setattr(scheduler, "_MAX_PAUSE", 3_600)
    return RenderScheduler()


def test_a_preview_waits_for_a_quick_page_and_another_quick_page_does_not(pages):
    with pages.working():
        preview = other_page(pages, quick=False)
        assert other_page(pages, quick=True).wait(PATIENCE) and not preview.wait(0.1)
    assert preview.wait(PATIENCE)


def test_a_page_that_turns_out_slow_stops_holding_up_the_others(pages):
    with pages.working():
        preview = other_page(pages, quick=False)
        for _ in range(20_000_000):
            checkpoint()
            if preview.is_set():
                break
        assert preview.is_set()


def test_nobody_waits_for_ever(pages, monkeypatch):
    monkeypatch.setattr(scheduler, "_MAX_PAUSE", 0.01)
    with pages.working():
        assert other_page(pages, quick=False).wait(PATIENCE)
