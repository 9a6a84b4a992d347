"""The pool of workers. Its rules are tested with workers that end on command, the rest with a real one."""

import queue
import sys
import time
from functools import partial

import pytest

import work
from sinrlab_explorer.engine.jobs import Job, Priority
from sinrlab_explorer.hosts.streamlit import pool as pools
from sinrlab_explorer.hosts.streamlit.pool import Pool
from waiting import until

URGENT, LONG, BACKGROUND = Priority


class Submitted:
    """A job in the pool, with the reports about it."""

    def __init__(self, pool, function=None, priority=URGENT, owner=None, **options):
        self.replies, self.reports = queue.SimpleQueue(), []
        self.job = Job(1, function or self, priority, needs_compiler=False, **options)
        self.started = False
        pool.submit(self.job, owner or object(), self.reports.append)
        if not options.get("delay"):
            until(lambda: not pool._delayed)

    def end(self):
        self.replies.put(("done", "whole"))
        return self.outcome()

    def outcome(self):
        until(lambda: self.reports and self.reports[-1].phase == "done")
        return self.reports[-1].value, str(self.reports[-1].error or "")


class ObedientWorker:
    compiled = True

    def start(self, submitted, grace):
        self.replies, submitted.started = submitted.replies, True

    def ask_to_stop(self):
        self.replies.put(("done", "best so far"))

    def receive(self, timeout):
        time.sleep(0.002)
        return None if self.replies.empty() else self.replies.get()


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(pools, "Worker", ObedientWorker)
    pool = Pool(max_long=1, max_background=1, fair_seconds=3_600)
    yield pool
    for task in [*pool._waiting, *pool._running]:
        pool.stop(task.job)


def waits(pool, *submitted):
    return {task.job for task in pool._waiting} == {one.job for one in submitted}


def test_each_kind_of_job_has_its_limit_and_urgent_ones_go_first(pool):
    kinds = (LONG, LONG, BACKGROUND, BACKGROUND, URGENT, URGENT)
    long, long_2, background, background_2, urgent, urgent_2 = (
        Submitted(pool, priority=one) for one in kinds
    )
    assert waits(pool, long_2, background_2, urgent_2)
    background.end()
    assert waits(pool, long_2, background_2)
    urgent.end()
    assert waits(pool, long_2)
    assert long.end() == ("whole", "") and waits(pool)


def test_a_long_job_gives_way_to_another_page_but_not_to_its_own(pool):
    pool._fair_seconds = 0
    first, second = (Submitted(pool, priority=LONG, owner="greedy") for _ in range(2))
    until(lambda: first.started)
    assert not pool._must_give_way(pool._running[0])
    other = Submitted(pool, priority=LONG)
    value, error = first.outcome()
    assert value == "best so far" and "others were waiting" in error
    until(lambda: second.started and other.started)
    assert other.outcome()[0] == "best so far" and second.end() == ("whole", "")


def test_a_stopped_job_ends_with_its_best_or_never_starts(pool):
    running, waiting, delayed = (Submitted(pool, priority=LONG, delay=delay) for delay in (0, 0, 3_600))
    until(lambda: running.started)
    for one in (delayed, waiting, running):
        pool.stop(one.job)
    assert [one.outcome() for one in (running, waiting, delayed)] == [
        ("best so far", ""),
        (None, ""),
        (None, ""),
    ]
    assert not waiting.started and Submitted(pool, time_limit=0.001).outcome() == ("best so far", "")


@pytest.fixture(scope="module")
def real():
    return Pool(1, 1)


@pytest.mark.xdist_group("pool")
def test_work_that_ignores_stop_is_abandoned_at_a_checkpoint(real, monkeypatch):
    monkeypatch.setitem(pools._GRACE_SECONDS, URGENT, 0)
    process = Submitted(real, work.process_id).outcome()
    assert Submitted(real, work.endless, time_limit=0.001).outcome() == (None, "")
    assert Submitted(real, work.until_stopped, time_limit=0.001).outcome() == ("best so far", "")
    assert Submitted(real, work.process_id).outcome() == process


@pytest.mark.xdist_group("pool")
def test_a_worker_that_wants_too_much_dies_or_hangs_fails_only_its_own_job(real, monkeypatch):
    if sys.platform == "linux":
        assert "more memory" in Submitted(real, work.greedy_for_memory).outcome()[1]
    assert "stopped unexpectedly" in Submitted(real, work.dying).outcome()[1]
    assert real.call(partial(abs, -5)).result() == 5
    monkeypatch.setattr(pools, "_KILL_SECONDS", 0)
    assert "ran past its time" in Submitted(real, work.asleep, time_limit=0.001).outcome()[1]
