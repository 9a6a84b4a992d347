"""Places in long computations at which the caller gets a say: to pause the work, or to give it up.

A server needs that to share itself among its users. With nobody watching, a checkpoint does nothing.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Value = TypeVar("Value")

_watchers: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("watchers", default=())

# A longer gap between two checkpoints is counted as this. It is usually Numba compiling, which happens once.
_MAX_GAP_SECONDS = 0.3

_processor_time = getattr(time, "thread_time", time.perf_counter)  # a browser has no threads


def checkpoint() -> None:
    for watcher in _watchers.get():
        watcher()


@contextmanager
def watching(watcher: Callable[[], None]) -> Iterator[None]:
    """Call the watcher at each checkpoint of this thread. It may sleep, or raise."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


class TooCostly(Exception):
    """The work has used the processor time that it was given."""


def within(seconds: float, compute: Callable[[], Value]) -> Value | TooCostly:
    """The value, unless a checkpoint finds that it has taken more processor time than this."""
    spent, last, verdict = 0.0, _processor_time(), TooCostly()
    pause = min(seconds / 50, _MAX_GAP_SECONDS / 4)
    due = time.perf_counter() + pause

    def watch() -> None:
        nonlocal spent, last, due
        if time.perf_counter() < due:  # reading the processor's clock is not free
            return
        now, due = _processor_time(), time.perf_counter() + pause
        spent, last = spent + min(now - last, _MAX_GAP_SECONDS), now
        if spent > seconds:
            raise verdict

    try:
        with watching(watch):
            return compute()
    except TooCostly as raised:
        if raised is not verdict:  # the limit of some work that this is part of
            raise
        return TooCostly()
