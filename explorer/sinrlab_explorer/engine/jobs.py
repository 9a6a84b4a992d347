"""Slow work. The engine asks its host to run a job, and hears of it again through reports."""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from itertools import count
from typing import Any, Literal

from sinrlab.checkpoints import TooCostly, within
from sinrlab.errors import InputError

Report = Callable[[Any], None]
Stop = Callable[[], bool]
Work = Callable[[Report, Stop], Any]
"""A picklable function. It may report values so far, should end soon once stopped, and returns its value."""

Phase = Literal["waiting", "compiling", "running", "done"]

MAX_INLINE_SECONDS = 1.5
"""The processor time that the engine may spend on a job itself, before it hands the job to a worker."""

_KEPT_PURPOSES = ("solve", "compare")
_KEPT_JOBS = 3

_log = logging.getLogger(__name__)


class Priority(IntEnum):
    """How a job shares the host's workers with other jobs."""

    URGENT = 0  # brief work that the user is waiting for, such as reading a file
    LONG = 1  # work that the user started, and may stop
    BACKGROUND = 2  # work that follows each edit unasked, such as the search for a bound


@dataclass(eq=False)
class Job:
    """A request for work, and what has come of it so far. Only the engine changes it.

    delay: seconds to wait first, so that a newer edit can cancel the job before it costs anything.
    time_limit: seconds after which the host asks the work to stop. The default depends on the priority.
    needs_compiler: the worker compiles the solvers first, so that this takes none of the work's own time.
    """

    id: int
    work: Work
    priority: Priority = Priority.URGENT
    delay: float = 0.0
    time_limit: float = 0.0
    needs_compiler: bool = True
    phase: Phase = "waiting"
    value: Any = None
    error: InputError | None = None
    stopping: bool = False

    def __post_init__(self) -> None:
        self.time_limit = self.time_limit or (3_600.0 if self.priority is Priority.LONG else 180.0)

    @property
    def done(self) -> bool:
        return self.phase == "done"


@dataclass(frozen=True)
class JobReport:
    """The host's message about a job. A value of None leaves the last value standing."""

    job_id: int
    phase: Phase
    value: Any = None
    error: InputError | None = None


class NotReady(Exception):
    """An edit needs the value of a job that is still running. The engine tries the edit again later."""


class Abandoned(BaseException):
    """A host raises this at a checkpoint, to end work without a value. No handler takes it for a fault."""


def as_work(function: Callable[[], Any]) -> Work:
    """Wrap a picklable function that reports no progress."""
    return partial(_call, function)


def _call(function: Callable[[], Any], report: Report, stop: Stop) -> Any:
    return function()


def run_work(work: Work, report: Report, stop: Stop) -> tuple[Any, InputError | None]:
    """Do the work in a host's worker. Return its value, or else the error to show to the user."""
    try:
        return work(report, stop), None
    except Abandoned:
        return None, None
    except InputError as error:
        return None, error
    except MemoryError:
        return None, InputError("This needs more memory than a solver may use here. Your work is unchanged.")
    except Exception:
        _log.exception("A solver failed")
        return None, InputError("The solver met an internal error. Your work is unchanged.")


def run_inline(work: Work, seconds: float = MAX_INLINE_SECONDS) -> Job | None:
    """Do the work here and now. Return the finished job, or None if the work takes too long for that."""
    job = Job(0, work, phase="done")
    try:
        job.value = within(seconds, lambda: work(lambda value: None, lambda: False))
    except InputError as error:
        job.error = error
    return None if isinstance(job.value, TooCostly) else job


class Jobs:
    """The jobs of one page, at most one for each purpose, such as "solve" or "compare".

    A job's key holds all the inputs of its work. Asking for the same purpose with another key stops the
    old job, so a result is never shown for other inputs than its own. The last few finished solves and
    comparisons are kept, so that an undo does not start them again.
    """

    def __init__(self, start_job: Callable[[Job], None], stop_job: Callable[[Job], None]) -> None:
        self._start_job, self._stop_job = start_job, stop_job
        self._ids = count(1)
        self._current: dict[str, tuple[Any, Job]] = {}
        self._inline: dict[str, tuple[Any, Job | None]] = {}
        self._kept: dict[str, deque[tuple[Any, Job]]] = {
            purpose: deque(maxlen=_KEPT_JOBS) for purpose in _KEPT_PURPOSES
        }

    def run(self, purpose: str, key: Any, work: Work, quick: bool = False, **options: Any) -> Job:
        """Return the job for this purpose and key, and start it if there is none.

        This is the one rule for where work runs: if it is expected to be `quick`, it is tried inline within
        a budget, and otherwise a worker does it. The `options` are fields of `Job`.
        """
        if quick and (job := self.inline(purpose, key, work)):
            self.cancel(purpose)
            return job
        if (job := self.find(purpose, key)) is None:
            job = Job(next(self._ids), work, **options)
            self._current[purpose] = key, job
            self._start_job(job)
        return job

    def inline(self, purpose: str, key: Any, work: Work) -> Job | None:
        """As `run_inline`, but the work is done only once for each key."""
        if purpose not in self._inline or self._inline[purpose][0] != key:
            self._inline[purpose] = key, run_inline(work)
        return self._inline[purpose][1]

    def value_for_edit(self, key: Any, function: Callable[[], Any], quick: bool) -> Any:
        """Return the value of a function that an edit needs, or raise NotReady while a worker is at it."""
        if quick:
            return function()
        job = self.run(f"edit {hash(key)}", key, as_work(function), needs_compiler=False)
        if not job.done:
            raise NotReady
        if job.value is None:
            raise job.error or InputError("That would take too long here. The command line has no limit.")
        return job.value

    def finish_edit(self) -> None:
        """Forget the values that the last edit needed."""
        for purpose in self.with_prefix("edit "):
            self.cancel(purpose)

    def find(self, purpose: str, key: Any) -> Job | None:
        """Return the job for this purpose, if it was started with this key."""
        if purpose in self._current and self._current[purpose][0] != key:
            self.cancel(purpose)
        if purpose not in self._current:
            kept = next((entry for entry in self._kept.get(purpose, ()) if entry[0] == key), None)
            if kept is None:
                return None
            self._kept[purpose].remove(kept)
            self._current[purpose] = kept
        return self._current[purpose][1]

    def latest(self, purpose: str) -> tuple[Any, Job | None]:
        """Return the key and the job of this purpose, whatever the key is."""
        return self._current.get(purpose, (None, None))

    def with_prefix(self, prefix: str) -> dict[str, Job]:
        """Return the jobs whose purpose starts with the prefix, by purpose."""
        return {purpose: job for purpose, (_, job) in self._current.items() if purpose.startswith(prefix)}

    def has_kept(self, purpose: str) -> bool:
        """Return whether a finished job with another key is being kept."""
        return bool(self._kept[purpose])

    def stop(self, purpose: str) -> None:
        """Ask the job to end with its best value so far."""
        job = self.latest(purpose)[1]
        if job is not None and not job.done and not job.stopping:
            job.stopping = True
            self._stop_job(job)

    def cancel(self, purpose: str, keep: bool = True) -> None:
        """Stop the job and forget it. Without `keep`, even a finished solve is run again when asked for."""
        self.stop(purpose)
        key, job = self._current.pop(purpose, (None, None))
        if job is None:
            return
        if keep and purpose in self._kept and job.done and job.value is not None and job.error is None:
            self._kept[purpose].append((key, job))
        job.phase = "done"  # no report will reach it now, and a download may be waiting for it

    def stop_all(self) -> None:
        """Stop all work. What the user started keeps its best so far, and a frame restarts the rest."""
        for purpose, job in self.with_prefix("").items():
            if job.priority is Priority.LONG:
                self.stop(purpose)
            elif not job.done:
                self.cancel(purpose)

    def receive(self, report: JobReport) -> None:
        """Take in the host's report. One about a cancelled job is ignored."""
        for _, job in self._current.values():
            if job.id == report.job_id and not job.done:
                job.phase, job.error = report.phase, report.error
                if report.value is not None:
                    job.value = report.value

    def copy_finished(self, other: "Jobs") -> None:
        """Take over the finished jobs of the page that was open before a reload."""
        for purpose, (key, job) in list(other._current.items()):
            if job.done and job.value is not None and not purpose.startswith("download "):
                self._current[purpose] = key, job

    @property
    def busy(self) -> bool:
        return any(not job.done for _, job in list(self._current.values()))
