"""Frames that are drawn when the site is built, for the page to show while Python loads."""

import json
from collections.abc import Iterator

from sinrlab.compiling.loops import interpreted
from sinrlab.files.loaded import located
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.engine.engine import Engine
from sinrlab_explorer.engine.frame import Frame
from sinrlab_explorer.engine.jobs import Job, JobReport, Priority, run_work
from sinrlab_explorer.engine.messages import Screen, Update
from sinrlab_explorer.hosts.browser.page import site_host
from sinrlab_explorer.lessons.lesson import Lesson

# The plot's size in a laptop's window and on a phone, in pixels. The client stretches it to fit.
_SIZES = {"wide": (760.0, 520.0), "narrow": (370.0, 280.0)}
_STRIP_HEIGHT = 118.0


def first_frames(lessons: list[Lesson]) -> tuple[dict[str, list[str]], dict[str, bytes]]:
    """Return the names of the files for each lesson's steps, and those files.

    The lesson "" is the main screen. A file has a frame for each size and theme, such as "narrow dark".
    """
    host = site_host(lambda job: None, lambda job: None, lessons)
    starts = {"": [opening_document()]}
    for name, lesson in host.lessons.items():
        starts[name] = [lesson.document(number) for number in range(len(lesson.steps))]
    names: dict[str, list[str]] = {name: [] for name in starts}
    files: dict[str, bytes] = {}
    for name, documents in starts.items():
        for number, document in enumerate(documents, 1):
            with located(f"The lesson {name}, step {number}"):
                host.admit(document)
            names[name].append(f"first/{len(files)}.json")
            files[names[name][-1]] = json.dumps(dict(_frames(document, lessons))).encode()
    return names, files


def _frames(document: Document, lessons: list[Lesson]) -> Iterator[tuple[str, Frame]]:
    jobs: list[Job] = []
    engine = Engine(document, site_host(jobs.append, lambda job: None, lessons))
    with interpreted():  # compiling the loops would take longer than all the steps do
        engine.frame()
        for job in jobs:
            if job.priority is not Priority.BACKGROUND:
                engine.handle(JobReport(job.id, "done", *run_work(job.work, lambda _: None, lambda: False)))
        for size, (width, height) in _SIZES.items():
            for theme in ("light", "dark"):
                screen = Screen(theme == "dark", {"main": (width, height), "strip": (width, _STRIP_HEIGHT)})
                yield f"{size} {theme}", engine.handle(Update(screen=screen)) | {"autosave": None}
