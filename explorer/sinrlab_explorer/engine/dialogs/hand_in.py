"""Homework: how each goal stands, and the file to hand in."""

import re
from collections.abc import Iterator
from functools import partial

from sinrlab_explorer.engine.dialogs.files import File, download_buttons
from sinrlab_explorer.engine.jobs import as_work
from sinrlab_explorer.engine.panels.html import Html, facts, muted, progress, tag
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.lessons.goals import Judgement
from sinrlab_explorer.lessons.homework import hand_in, mark
from sinrlab_explorer.lessons.reading import lesson_of


def files(session: Session) -> list[File]:
    view = session.document.view
    if (lesson := lesson_of(view)) is None:
        return []
    name = re.sub(r"\W+", "_", f"{lesson.name} {view.student}")[:80]
    return [
        File("Download the hand-in", f"{name}.json", partial(hand_in, lesson, session.document), quick=True)
    ]


def body(session: Session) -> Iterator[Html]:
    if (lesson := lesson_of(session.document.view)) is None:
        return
    yield download_buttons(files(session))
    data = hand_in(lesson, session.document)
    job = session.jobs.run("dialog marks", data, as_work(partial(mark, lesson, data)))
    if not job.done:
        yield tag("p", progress("dialog marks", job, "Checking your goals", can_stop=False))
    elif (marks := job.value) is None:
        yield muted(f"{job.error} The file is complete all the same.")
    else:
        yield tag("p", f"{marks.student}: {marks.score} of {len(marks.steps)} goals met.")
        yield facts([(f"step {number}", _state(judgement)) for number, judgement in marks.steps.items()])


def _state(judgement: Judgement) -> str:
    if judgement.met:
        return "✓ done"
    return judgement.reason if judgement.changed_too_much else "○ not yet"
