"""Long work in other processes, so that it never holds up a page."""

import contextlib
import logging
import multiprocessing
import os
import queue
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from sinrlab.errors import InputError

Report = Callable[[Any], None]
Stop = Callable[[], bool]
Work = Callable[[Report, Stop], Any]
"""Picklable. It may report values so far, should end soon once stopped, and returns the last value."""

_GRACE = 10.0  # seconds between asking a worker to stop and ending it
_LONGEST = 3_600.0
_log = logging.getLogger(__name__)


class Task:
    """`version` grows with each new value. `phase` is "waiting", "starting", "running" or "done"."""

    def __init__(self, work: Work, delay: float = 0) -> None:
        self.work = work
        self.due = time.monotonic() + delay
        self.limit = _LONGEST  # seconds, after which it is asked to stop
        self.phase = "waiting"
        self.started = 0.0
        self.value: Any = None
        self.error = ""
        self.version = 0
        self.stopping = False

    @property
    def done(self) -> bool:
        return self.phase == "done"

    @property
    def clock(self) -> str:
        if self.phase == "running":
            return f"{time.monotonic() - self.started:.0f} s"
        if time.monotonic() < self.due + 3:
            return "starting"
        return "waiting for a free solver" if self.phase == "waiting" else "compiling the solvers (only once)"

    def stop(self) -> None:
        """End the work, keeping the best so far."""
        self.stopping = True
        if self.phase in ("waiting", "starting"):
            self._finish()

    def wait(self, seconds: float) -> None:
        """Sleep until the work is done, but no longer than this."""
        end = time.monotonic() + seconds
        while not self.done and time.monotonic() < end:
            time.sleep(0.02)

    def _finish(self, error: str = "") -> None:
        self.error, self.phase = error, "done"
        self.version += 1


class Pool:
    """At most `size` processes, each started when it is first needed, below the server's priority."""

    def __init__(self, size: int, niceness: int) -> None:
        self._size, self._niceness = size, niceness
        self._tasks: queue.Queue[Task] = queue.Queue()
        self._lock = threading.Lock()
        self._started = 0
        self._open: list[Task] = []

    def submit(self, work: Work, delay: float = 0) -> Task:
        """`delay` lets a newer edit cancel the task before it costs anything."""
        task = Task(work, delay)
        with self._lock:
            self._open = [other for other in self._open if not other.stopping and not other.done] + [task]
            if self._started < min(len(self._open), self._size):
                self._started += 1
                threading.Thread(target=self._serve, daemon=True).start()
        self._tasks.put(task)
        return task

    def _serve(self) -> None:
        context = multiprocessing.get_context("spawn")
        process, pipe = None, None
        while True:
            task = self._tasks.get()
            while not task.done and time.monotonic() < task.due:
                time.sleep(0.02)
            if task.done:
                continue
            try:
                if process is None or pipe is None:
                    task.phase = "starting"
                    pipe, theirs = context.Pipe()
                    process = context.Process(target=_work, args=(theirs,), daemon=True)
                    process.start()
                    if hasattr(os, "setpriority") and process.pid is not None:
                        os.setpriority(os.PRIO_PROCESS, process.pid, max(self._niceness, os.nice(0)))
                    theirs.close()
                    pipe.recv()
                if not task.stopping:
                    _run(task, pipe)
                elif not task.done:
                    task._finish()
            except (EOFError, OSError) as error:
                if process is not None and process.is_alive():
                    process.kill()
                process = None
                cause = "ran past its time" if isinstance(error, TimeoutError) else "stopped unexpectedly"
                task._finish("" if task.stopping else f"The solver {cause}. Your work is unchanged.")


def _run(task: Task, pipe: Any) -> None:
    task.phase, task.started = "running", time.monotonic()
    pipe.send(task.work)
    asked = None
    while True:
        if asked is None and (task.stopping or time.monotonic() > task.started + task.limit):
            asked = time.monotonic()
            pipe.send(None)
        if asked is not None and time.monotonic() > asked + _GRACE:
            raise TimeoutError
        if pipe.poll(0.05):
            kind, value = pipe.recv()
            if kind != "error":
                task.value = value
            if kind != "progress":
                task._finish(value if kind == "error" else "")
                return
            task.version += 1


def _work(pipe: Connection) -> None:
    from sinrlab.analysis.processes import follow_parent
    from sinrlab_explorer.warmup import compile_solvers

    follow_parent()
    multiprocessing.current_process().daemon = False  # a sweep starts processes of its own
    compile_solvers()
    with contextlib.suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            if (work := pipe.recv()) is None:  # a request to stop that came too late
                continue
            try:
                pipe.send(("done", work(lambda value: pipe.send(("progress", value)), pipe.poll)))
            except InputError as error:
                pipe.send(("error", str(error)))
            except Exception:
                _log.exception("A solver failed")
                pipe.send(("error", "The solver met an internal error. Your work is unchanged."))


BRIEF = Pool(max(1, min(4, (os.cpu_count() or 2) // 2)), niceness=15)
"""For the second or so of work that follows each edit."""

LONG = Pool(max(4, os.cpu_count() or 4), niceness=10)
"""For what the user starts and may stop."""
