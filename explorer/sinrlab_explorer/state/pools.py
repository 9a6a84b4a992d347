"""Long work in other processes, so that it never holds up a page."""

import logging
import os
import threading
import time
from typing import Any

from sinrlab_explorer.state.turns import TURNS
from sinrlab_explorer.state.worker import Work, Worker

_GRACE, _BRIEF_GRACE = 3.0, 0.3  # seconds that a task gets to end by itself, once it is asked to stop
_LAST_CHANCE = 10.0  # and after which its process is ended
_LONGEST = 3_600.0
_GAVE_WAY = "This was stopped early, because others were waiting for a solver."
_log = logging.getLogger(__name__)


class Owner:
    """A page, as the pools see it."""

    served = 0.0  # when a task of it last started


class Task:
    """`version` grows with each new value. `phase` is "waiting", "starting", "running" or "done"."""

    def __init__(self, work: Work, owner: Owner, delay: float = 0, interpreted: bool = False) -> None:
        """`delay` lets a newer edit cancel the task before it costs anything.

        `interpreted` work needs no compiled loops, so it does not wait for them.
        """
        self.work, self.owner, self.interpreted = work, owner, interpreted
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
            self.finish()

    def wait(self, seconds: float) -> None:
        """Sleep until the work is done, but no longer than this."""
        end = time.monotonic() + seconds
        while not self.done and time.monotonic() < end:
            time.sleep(0.02)

    def finish(self, error: str = "") -> None:
        self.error, self.phase = error, "done"
        self.version += 1


class Pool:
    """At most `size` processes, each started when it is first needed, below the server's priority.

    Pages are served in rotation. When another page is waiting, a task that has had its `share` of seconds
    is asked to end with its best so far. If it has none, it moves to the `overflow` pool, if there is one.
    """

    def __init__(self, size: int, niceness: int, share: float, overflow: "Pool | None" = None) -> None:
        self._size, self._niceness, self._share, self._overflow = size, niceness, share, overflow
        self._changed = threading.Condition()
        self._started = 0
        self._waiting: list[Task] = []
        self._running: list[Task] = []

    def submit(self, task: Task) -> Task:
        with self._changed:
            self._waiting = [other for other in self._waiting if not other.done] + [task]
            wanted = [other for other in (*self._waiting, *self._running) if not other.stopping]
            # One page's brief tasks wait for each other, which spares a second process its compiling.
            needed = len({other.owner for other in wanted} if self._overflow else wanted)
            if self._started < min(needed, self._size):
                self._started += 1
                threading.Thread(target=self._serve, daemon=True).start()
            self._changed.notify()
        return task

    def _due(self) -> list[Task]:
        return [task for task in self._waiting if not task.done and task.due <= time.monotonic()]

    def _running_for(self, owner: Owner) -> int:
        return sum(task.owner is owner for task in self._running)

    def _next(self) -> Task:
        with self._changed:
            while not (due := self._due()):
                later = [task.due for task in self._waiting if not task.done]
                self._changed.wait(min(later) - time.monotonic() if later else None)
            task = min(due, key=lambda one: (self._running_for(one.owner), one.owner.served, one.due))
            task.owner.served = time.monotonic()
            self._waiting.remove(task)
            self._running.append(task)
            if self._waiting:
                self._changed.notify()
            return task

    def _must_give_way(self, task: Task) -> bool:
        """The task that has run longest does, to a page that has nothing running."""
        if time.monotonic() < task.started + self._share:
            return False
        with self._changed:
            oldest = min(
                (one for one in self._running if one.phase == "running"),
                key=lambda one: one.started,
                default=None,
            )
            full = len(self._running) == self._size
            return full and oldest is task and any(not self._running_for(one.owner) for one in self._due())

    def _serve(self) -> None:
        worker: Worker | None = None
        while True:
            task = self._next()
            try:
                if worker is None and not task.done:
                    task.phase = "starting"
                    worker = Worker(self._niceness)
                if worker is not None and not (worker.compiled or task.interpreted or task.stopping):
                    task.phase = "starting"
                    worker.compile()
                if worker is not None and not task.stopping:
                    self._run(task, worker)
                elif not task.done:
                    task.finish()
            except Exception as error:
                if worker is not None:
                    worker.end()
                worker = None
                if not isinstance(error, EOFError | OSError):
                    _log.exception("A task could not be run")
                cause = "ran past its time" if isinstance(error, TimeoutError) else "stopped unexpectedly"
                task.finish("" if task.stopping else f"The solver {cause}. Your work is unchanged.")
            finally:
                with self._changed:
                    self._running.remove(task)

    def _run(self, task: Task, worker: Worker) -> None:
        task.started, task.phase = time.monotonic(), "running"
        worker.pipe.send((task.work, _BRIEF_GRACE if self._overflow else _GRACE))
        asked, gave_way = None, False
        while True:
            if asked is None:
                gave_way = not task.stopping and self._must_give_way(task)
                if task.stopping or gave_way or time.monotonic() > task.started + task.limit:
                    asked = time.monotonic()
                    worker.pipe.send(None)
            elif time.monotonic() > asked + _LAST_CHANCE:
                raise TimeoutError
            if TURNS.busy:
                worker.step_back()
            if not worker.pipe.poll(0.05):
                continue
            kind, value = worker.receive()
            if kind in ("progress", "done"):
                task.value = value
                task.version += 1
            if kind == "abandoned" and gave_way and self._overflow is not None:
                task.phase = "waiting"
                self._overflow.submit(task)
                return
            if kind != "progress":
                told = gave_way and self._overflow is None
                task.finish(_GAVE_WAY if told else value if kind == "error" else "")
                return


LONG = Pool(max(4, os.cpu_count() or 4), niceness=10, share=20)
"""For what the user starts and may stop."""

BRIEF = Pool(max(2, min(4, (os.cpu_count() or 2) // 2)), niceness=15, share=0.3, overflow=LONG)
"""For the second or so of work that follows each edit."""
