"""One worker process: it is sent work through a pipe, and sends back what comes of it."""

import contextlib
import logging
import math
import multiprocessing
import os
import pickle
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from sinrlab.checkpoints import watching
from sinrlab.errors import InputError
from sinrlab_explorer.state.turns import BULK, TURNS

Report = Callable[[Any], None]
Stop = Callable[[], bool]
Work = Callable[[Report, Stop], Any]
"""Picklable. It may report values so far, should end soon once stopped, and returns the last value."""

MOST_BYTES = 4_000_000_000
_BULKY_BYTES = 200_000

_log = logging.getLogger(__name__)


class Worker:
    """Send (work, grace), or None to stop it. Back come ("progress" | "done" | "error" | "abandoned", value).

    Work that goes on for `grace` seconds after the stop is abandoned at its next checkpoint.
    """

    def __init__(self, niceness: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        if hasattr(os, "setpriority") and self._process.pid is not None:
            os.setpriority(os.PRIO_PROCESS, self._process.pid, max(niceness, os.nice(0)))
        if niceness and TURNS.busy:
            self.step_back()
        theirs.close()
        self.pipe.recv()
        self.compiled = False

    def compile(self) -> None:
        """Compile or load the solvers, so that this takes none of a task's time."""
        self.call(_compile)
        self.compiled = True

    def call(self, work: Work, seconds: float | None = None) -> Any:
        """The value of work that reports no progress, or None if it fails. Silence raises TimeoutError."""
        self.pipe.send((work, math.inf))
        if not self.pipe.poll(seconds):
            raise TimeoutError
        kind, value = self.pipe.recv()
        return value if kind == "done" else None

    def receive(self) -> tuple[str, Any]:
        """A large value is slow to unpack, so that waits behind the pages' edits."""
        data = self.pipe.recv_bytes()
        with TURNS.take("workers", BULK) if len(data) > _BULKY_BYTES else contextlib.nullcontext():
            kind, value = pickle.loads(data)
        return kind, value

    def step_back(self) -> None:
        """From now on, run only on an idle core.

        However low its priority, it would otherwise delay each hand-over between the server's threads.
        """
        if sys.platform == "linux" and self._process.pid is not None:
            with contextlib.suppress(OSError):
                os.sched_setscheduler(self._process.pid, os.SCHED_IDLE, os.sched_param(0))

    def end(self) -> None:
        self._process.kill()
        self._process.join()


class _Abandoned(BaseException):
    """Not an Exception, so that no handler on the way takes it for a fault."""


def _serve(pipe: Connection) -> None:
    from sinrlab.analysis.processes import follow_parent

    follow_parent()
    _limit_memory()
    multiprocessing.current_process().daemon = False  # a sweep starts processes of its own
    with contextlib.suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            if (message := pipe.recv()) is not None:  # or else a request to stop that came too late
                pipe.send_bytes(pickle.dumps(_outcome(pipe, *message), 5))  # 5 keeps arrays read-only


def _compile(report: Report, stop: Stop) -> None:
    from sinrlab_explorer.warmup import compile_solvers

    compile_solvers()


def _limit_memory() -> None:
    """So that work which needs too much gets a MemoryError, and the server keeps its own memory."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is already in force
            resource.setrlimit(
                resource.RLIMIT_DATA, (MOST_BYTES, resource.getrlimit(resource.RLIMIT_DATA)[1])
            )


def _outcome(pipe: Connection, work: Work, grace: float) -> tuple[str, Any]:
    polled, asked = 0.0, None

    def watch() -> None:
        nonlocal polled, asked
        if (now := time.monotonic()) > polled + 0.05:
            polled, asked = now, asked or (now if pipe.poll() else None)
            if asked is not None and now > asked + grace:
                raise _Abandoned

    try:
        with watching(watch):
            return "done", work(lambda value: pipe.send(("progress", value)), pipe.poll)
    except _Abandoned:
        return "abandoned", None
    except InputError as error:
        return "error", str(error)
    except MemoryError:
        return "error", "This needs more memory than a solver may use here. Your work is unchanged."
    except Exception:
        _log.exception("A solver failed")
        return "error", "The solver met an internal error. Your work is unchanged."
