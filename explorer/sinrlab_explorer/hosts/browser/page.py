"""The Python side of the site's Web Workers. One worker holds a `Page`, and others call `run_job`.

static/worker.js passes the messages. Work and its values travel between the workers as pickles, which
arrive here as JavaScript's arrays of bytes.
"""

import json
import math
import pickle
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sinrlab.checkpoints import watching
from sinrlab.compiling.loops import interpreted
from sinrlab.errors import InputError
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.engine.engine import Engine
from sinrlab_explorer.engine.jobs import Abandoned, Job, JobReport, Phase, run_work
from sinrlab_explorer.engine.messages import PreviewRequest, parse_message
from sinrlab_explorer.engine.patches import PatchWriter
from sinrlab_explorer.engine.session import Host, needs_full_program
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.reading import built_in, parse_lesson

MAX_LINKS = 500
"""Counting demands. A browser has no compiler for the loops, so more would take too long."""

MAX_FILE_BYTES = 2_000_000

LESSONS_FILE = "lessons.json"
"""The build puts it beside this module: the site's first lessons by name, with the text of each new one."""

_POLL_SECONDS = 0.1

_ABSENT_LIBRARIES = {
    *("charset_normalizer", "cloudpickle", "matplotlib", "networkx", "openpyxl"),
    *("pandas", "PIL", "plotly", "pyproj", "scipy", "shapely"),
}


def site_host(
    start_job: Callable[[Job], None], stop_job: Callable[[Job], None], lessons: list[Lesson], origin: str = ""
) -> Host:
    """Return what the site can do."""
    return Host(
        start_job,
        stop_job,
        origin,
        is_full_program=False,
        max_links=MAX_LINKS,
        max_file_bytes=MAX_FILE_BYTES,
        first_lessons=tuple(lessons),
    )


class _AbsentLibrary(InputError, ModuleNotFoundError):
    """It is shown to the user as any InputError is."""


class _ExplainAbsence:
    """An import finder that turns the need for a library that the site lacks into a plain message."""

    def find_spec(self, name: str, *_: Any) -> None:
        if name in _ABSENT_LIBRARIES:
            raise _AbsentLibrary(needs_full_program("That"))


if sys.platform == "emscripten":
    sys.meta_path.append(_ExplainAbsence())


class Page:
    """The engine, behind messages of text and bytes.

    Parameters
    ----------
    origin : the site's path, so that a new tab continues only work from the same site.
    start_job : called with a job's id, pickled work, priority, delay and time limit.
    stop_job : called with a job's id.
    """

    def __init__(self, origin: str, start_job: Callable[..., None], stop_job: Callable[[int], None]) -> None:
        named = json.loads(Path(__file__).with_name(LESSONS_FILE).read_text(encoding="utf-8"))
        lessons = [parse_lesson(name, text) if text else built_in(name) for name, text in named.items()]

        def start(job: Job) -> None:
            start_job(job.id, pickle.dumps(job.work, 5), int(job.priority), job.delay, job.time_limit)

        self._engine = Engine(
            opening_document(), site_host(start, lambda job: stop_job(job.id), lessons, origin)
        )
        self._patches = PatchWriter()

    def greeting(self) -> str:
        session = self._engine.session
        return json.dumps({"hello": {"session": session.id, "origin": session.host.origin}})

    def receive(self, text: str) -> str | None:
        """Take in a message of the client. A preview is answered at once, and an update awaits `frame`."""
        message = parse_message(json.loads(text))
        with interpreted():
            if isinstance(message, PreviewRequest):
                return self._patches.text("preview", self._engine.preview(message))
            self._engine.receive(message)
        return None

    def report(self, job_id: int, phase: Phase, outcome: Any, failure: str | None) -> None:
        """Take in a job's news: what `run_job` gave, or why its worker could give nothing."""
        value, error = pickle.loads(outcome.to_bytes()) if outcome else (None, failure)
        with interpreted():
            self._engine.receive(JobReport(job_id, phase, value, InputError(error) if error else None))

    def frame(self) -> str:
        with interpreted():
            return self._patches.text("frame", self._engine.frame())


def run_job(work: Any, grace: float, report: Callable[[bytes], None], stop: Callable[[], bool]) -> bytes:
    """Do pickled work. Each report, and the outcome, is a pickled pair of a value and an error's text.

    Work that goes on for `grace` seconds after it was asked to stop is given up, and keeps its last report.
    """
    due, deadline = time.monotonic() + _POLL_SECONDS, math.inf

    def is_stopped() -> bool:
        """Asking the page takes a moment, so it is asked only now and then."""
        nonlocal due, deadline
        if deadline == math.inf and (now := time.monotonic()) > due:
            due, deadline = now + _POLL_SECONDS, now + grace if stop() else math.inf
        return deadline < math.inf

    def give_up_once_overdue() -> None:
        if is_stopped() and time.monotonic() > deadline:
            raise Abandoned

    def report_pickled(so_far: Any) -> None:
        report(pickle.dumps((so_far, None), 5))

    with interpreted(), watching(give_up_once_overdue):
        value, error = run_work(pickle.loads(work.to_bytes()), report_pickled, is_stopped)
    return pickle.dumps((value, error and str(error)), 5)
