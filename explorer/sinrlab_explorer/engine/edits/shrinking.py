"""Cut the drawing down to a minimal one that still fails, or still misses the optimum."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sinrlab.analysis.shrinking import Shrunk, shrink
from sinrlab.files.loaded import Loaded
from sinrlab.files.schedule import Supplied
from sinrlab.model.instance import Instance
from sinrlab_explorer.engine.edits.opening import open_scene
from sinrlab_explorer.engine.jobs import Job, Priority, Report, Stop
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Notice, Session
from sinrlab_explorer.figures.view import View


def _shrinking(instance: Instance, trouble: str, slots: Any, report: Report, stop: Stop) -> Shrunk:
    return shrink(instance, trouble, slots=slots, stop=stop, time_limit=60)


def _key(session: Session) -> object:
    return session.document.instance, session.document.view.schedule


def shrink_job(session: Session) -> Job | None:
    """Return the job that is shrinking the present document, if there is one."""
    return session.jobs.find("shrink", _key(session))


def _start(session: Session, edit: Edit) -> None:
    view, slots = session.document.view, None
    if view.schedule is not None:
        some = slice(None) if edit.get("slot") is None else slice(edit["slot"], edit["slot"] + 1)
        powers = None if view.power_db is None else list(map(list, view.power_db[some]))
        slots = Supplied(list(map(list, view.schedule[some])), powers)
    work = partial(_shrinking, session.document.instance, edit["trouble"], slots)
    session.jobs.cancel("shrink")
    session.jobs.run("shrink", _key(session), work, priority=Priority.LONG)


def adopt_shrunk(session: Session) -> None:
    """Once the shrinking has ended, make its result the drawing."""
    job, document = shrink_job(session), session.document
    if job is None or not job.done:
        return
    session.jobs.cancel("shrink")
    if job.value is not None:
        view = View(layers=document.view.layers, schedule=job.value.slots, power_db=job.value.power_db)
        open_scene(session, Loaded(job.value.instance.replace(settings=document.settings), view.to_data()))
        session.autosave.keep(session.document)
        session.notice = Notice("These few links show the trouble. Undo brings all links back.")
    elif job.error:
        raise job.error


EDITS: dict[str, Callable[[Session, Edit], object]] = {"shrink": _start}
