"""The one pool of worker processes, which runs the jobs of all pages."""

import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, TypeVar

from sinrlab.errors import InputError
from sinrlab_explorer.engine.jobs import Job, JobReport, Phase, Priority, as_work
from sinrlab_explorer.hosts.streamlit.worker import Worker

Value = TypeVar("Value")

_GRACE_SECONDS = {Priority.URGENT: 3.0, Priority.LONG: 3.0, Priority.BACKGROUND: 0.3}
"""How long work may go on after it was asked to stop, before it is abandoned at its next checkpoint."""

_KILL_SECONDS = 10.0  # after the request to stop, for work that reaches no checkpoint
_GAVE_WAY = "This was stopped early, because others were waiting for a solver."

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Task:
    """A job in the pool. `owner` stands for its page, and `listener` gets its reports."""

    job: Job
    owner: object
    listener: Callable[[JobReport], None]
    started: float | None = None
    stopping: bool = False

    def report(self, phase: Phase, value: Any = None, error: InputError | None = None) -> None:
        # Nobody watches background work start, so that would only cost the page a frame.
        if phase == "done" or self.job.priority is not Priority.BACKGROUND:
            self.listener(JobReport(self.job.id, phase, value, error))


class Pool:
    """Workers are started when they are first needed, and run below the server's own priority.

    Long jobs and background jobs each have a limit, so one worker is always left for urgent jobs. Those
    may use any worker, and are brief. When a page waits to start its only long job, the long job that has run
    longest is asked to end with its best so far, once it has had `fair_seconds`.
    """

    def __init__(self, max_long: int, max_background: int, fair_seconds: float = 20.0) -> None:
        self._size = max_long + max_background + 1
        self._limits = {
            Priority.URGENT: self._size,
            Priority.LONG: max_long,
            Priority.BACKGROUND: max_background,
        }
        self._fair_seconds = fair_seconds
        self._lock = threading.RLock()
        self._delayed: list[_Task] = []
        self._waiting: list[_Task] = []
        self._running: list[_Task] = []
        self._idle: list[Worker] = []

    def submit(self, job: Job, owner: object, listener: Callable[[JobReport], None]) -> None:
        """Run the job after its delay. The listener is called from another thread, last with "done"."""
        task = _Task(job, owner, listener)
        with self._lock:
            self._delayed.append(task)
        timer = threading.Timer(job.delay, self._enqueue, [task])
        timer.daemon = True
        timer.start()

    def stop(self, job: Job) -> None:
        """Ask a running job to end with its best so far. One that has not started ends at once."""
        with self._lock:
            for tasks in (self._delayed, self._waiting, self._running):
                for task in [one for one in tasks if one.job is job]:
                    task.stopping = True
                    if tasks is not self._running:
                        tasks.remove(task)
                    if task.started is None:
                        task.report("done")

    def call(self, function: Callable[[], Value], needs_compiler: bool = False) -> "Future[Value]":
        """Run a picklable function as an urgent job of no page."""
        future: Future[Value] = Future()

        def finish(report: JobReport) -> None:
            if report.phase == "done" and report.value is not None:
                future.set_result(report.value)
            elif report.phase == "done":
                future.set_exception(report.error or InputError("That would take too long here."))

        self.submit(Job(0, as_work(function), needs_compiler=needs_compiler), future, finish)
        return future

    def _enqueue(self, task: _Task) -> None:
        with self._lock:
            if task in self._delayed:
                self._delayed.remove(task)
                self._waiting.append(task)
                self._start_waiting()

    def _running_with(self, priority: Priority) -> list[_Task]:
        return [task for task in self._running if task.job.priority is priority]

    def _start_waiting(self) -> None:
        """Start what the limits allow: by priority, then pages with the fewest running jobs first."""

        def rank(task: _Task) -> tuple[int, int]:
            return task.job.priority, sum(other.owner is task.owner for other in self._running)

        for task in sorted(self._waiting, key=rank):
            priority = task.job.priority
            if len(self._running) < self._size and len(self._running_with(priority)) < self._limits[priority]:
                self._waiting.remove(task)
                self._running.append(task)
                self._idle.sort(key=lambda worker: worker.compiled)
                worker = self._idle.pop() if self._idle else None
                threading.Thread(target=self._serve, args=(task, worker), daemon=True).start()

    def _serve(self, task: _Task, worker: Worker | None) -> None:
        """Run one task. A worker that fails is ended, and a later task starts another."""
        value, error = None, None
        try:
            worker = worker or Worker()
            if task.job.needs_compiler and not worker.compiled and not task.stopping:
                task.report("compiling")
                worker.compile()
            if not task.stopping:
                value, error = self._run(task, worker)
        except Exception as failure:
            if worker is not None:
                worker.end()
            worker = None
            if not isinstance(failure, EOFError | OSError):
                _log.exception("A job could not be run")
            cause = "ran past its time" if isinstance(failure, TimeoutError) else "stopped unexpectedly"
            error = None if task.stopping else InputError(f"The solver {cause}. Your work is unchanged.")
        with self._lock:
            self._running.remove(task)
            if worker is not None:
                self._idle.append(worker)
            self._waiting.sort(key=lambda other: other.owner is task.owner)  # its page has had its turn
            self._start_waiting()
        task.report("done", value, error)

    def _run(self, task: _Task, worker: Worker) -> tuple[Any, InputError | None]:
        """Pass on the work's progress, and return its value and its error."""
        job, stopped_at, gave_way = task.job, None, False
        task.started = started = time.monotonic()
        task.report("running")
        worker.start(job.work, _GRACE_SECONDS[job.priority])
        while True:
            if stopped_at is None:
                gave_way = not task.stopping and self._must_give_way(task)
                if task.stopping or gave_way or time.monotonic() > started + job.time_limit:
                    stopped_at = time.monotonic()
                    worker.ask_to_stop()
            elif time.monotonic() > stopped_at + _KILL_SECONDS:
                raise TimeoutError
            match worker.receive(timeout=0.05):
                case ("progress", value):
                    task.report("running", value)
                case ("done", value):
                    return value, InputError(_GAVE_WAY) if gave_way else None
                case ("error", error):
                    return None, error

    def _must_give_way(self, task: _Task) -> bool:
        with self._lock:
            long = [one for one in self._running_with(Priority.LONG) if one.started is not None]
            if task not in long or task is not min(long, key=lambda one: one.started or 0):
                return False
            served = [one.owner for one in self._running_with(Priority.LONG)]
            starved = any(
                one.job.priority is Priority.LONG and one.owner not in served for one in self._waiting
            )
            return starved and time.monotonic() > (task.started or 0) + self._fair_seconds


_CORES = os.cpu_count() or 2

POOL = Pool(max_long=max(3, _CORES), max_background=max(1, min(4, _CORES // 2)))
