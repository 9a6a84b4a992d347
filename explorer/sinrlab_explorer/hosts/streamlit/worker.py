"""One worker process: it is sent work through a pipe, and sends back what comes of it."""

import contextlib
import math
import multiprocessing
import os
import pickle
import sys
import time
from multiprocessing.connection import Connection
from typing import Any, Literal

from sinrlab.checkpoints import watching
from sinrlab_explorer.engine.jobs import Abandoned, Work, as_work, run_work
from sinrlab_explorer.hosts.streamlit.warmup import compile_solvers

Reply = tuple[Literal["progress", "done", "error"], Any]

MAX_MEMORY_BYTES = 4_000_000_000
_NICENESS = 15


class Worker:
    """The server's end of a worker process. Its methods raise EOFError or OSError if the process has died."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        if hasattr(os, "setpriority") and self._process.pid is not None:
            os.setpriority(os.PRIO_PROCESS, self._process.pid, max(_NICENESS, os.nice(0)))
        theirs.close()
        self._pipe.recv()
        self.compiled = False

    def compile(self) -> None:
        """Compile or load the solvers, so that this takes none of a job's time."""
        self.start(as_work(compile_solvers), math.inf)
        self.receive(timeout=None)
        self.compiled = True

    def start(self, work: Work, grace: float) -> None:
        """Start the work. If it goes on for `grace` seconds after `ask_to_stop`, it ends without a value."""
        self._pipe.send((work, grace))

    def ask_to_stop(self) -> None:
        self._pipe.send(None)

    def receive(self, timeout: float | None) -> Reply | None:
        """Return the next reply, or None if there is none in time. Only "progress" is followed by more."""
        return self._pipe.recv() if self._pipe.poll(timeout) else None

    def end(self) -> None:
        self._process.kill()
        self._process.join()


def _serve(pipe: Connection) -> None:
    """The main function of the worker process."""
    from sinrlab.analysis.processes import follow_parent

    follow_parent()
    _limit_memory()
    multiprocessing.current_process().daemon = False  # a sweep starts processes of its own
    with contextlib.suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            if (message := pipe.recv()) is not None:  # or else a request to stop that came too late
                pipe.send_bytes(pickle.dumps(_do(pipe, *message), 5))  # protocol 5 keeps arrays read-only


def _limit_memory() -> None:
    """Make work that needs too much get a MemoryError, so that the server keeps its own memory."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is already in force
            hard_limit = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, hard_limit))


def _do(pipe: Connection, work: Work, grace: float) -> Reply:
    """Do the work. Anything that arrives through the pipe meanwhile is a request to stop."""
    polled, asked = 0.0, None

    def watch() -> None:
        nonlocal polled, asked
        if (now := time.monotonic()) > polled + 0.05:
            polled = now
            if asked is None and pipe.poll():
                asked = now
            if asked is not None and now > asked + grace:
                raise Abandoned

    with watching(watch):
        value, error = run_work(work, lambda value: pipe.send(("progress", value)), pipe.poll)
    return ("done", value) if error is None else ("error", error)
