"""Search for the links on which the chosen algorithm does worst."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sinrlab.analysis.comparison import USUAL_POWERS
from sinrlab.analysis.hunting.find import Find
from sinrlab.analysis.hunting.run import MAX_LINKS, USUAL_LINKS, hunt
from sinrlab.formatting import counted
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import METRICS
from sinrlab.model.powers import power_name
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.jobs import Job, Priority, Report, Stop
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, button_row, muted, progress, tag, viewing
from sinrlab_explorer.engine.session import Hunted, Notice, Session
from sinrlab_explorer.engine.visibility import shows_whole_page
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.drafting import PERSONAL_OPTIONS

_STARTS = {"random": "random links", "drawing": "the drawing"}
_GOALS = {"suboptimal": "the worst ratio", "failing": "a failure"}
_RIVALS = {"same": "the same power"} | inputs.as_options(USUAL_POWERS)
_DEFAULTS = {
    "start": "random",
    "trouble": "suboptimal",
    "against": "same",
    "n": USUAL_LINKS,
    "spread from random": 16,  # with more, the short links are hard to see
    "spread from drawing": "",
    "seconds": 10,
}


def _hunting(start: Instance, plan: dict[str, Any], report: Report, stop: Stop) -> tuple[Find, bool]:
    """Return the find, and whether it has the trouble that was looked for."""
    workers = 2 if (os.cpu_count() or 1) >= 4 else 1  # a whole class may hunt at once

    def judged(find: Find) -> tuple[Find, bool]:
        return find, find.failed or (plan["trouble"] != "failing" and find.ratio > 1)

    return judged(hunt(start, workers=workers, progress=lambda best: report(judged(best)), stop=stop, **plan))


def _key(session: Session) -> object:
    """A change to the drawing or its settings ends the hunt, so that no find replaces newer work."""
    return session.document.instance, session.document.opening


def _job(session: Session) -> Job | None:
    return session.jobs.find("hunt", _key(session))


def _form(session: Session) -> inputs.Form:
    """A lesson's step offers no choices, so it always hunts in the usual way."""
    return inputs.Form(session, "hunt" if shows_whole_page(session.document.view) else "", _DEFAULTS)


def _start(session: Session, edit: Edit) -> None:
    form, links = _form(session), session.document.instance
    start, against = form.choice("start", _STARTS), form.choice("against", _RIVALS)
    spread = f"spread from {start}"
    plan: dict[str, Any] = {
        "trouble": form.choice("trouble", _GOALS),
        "against_power": None if against == "same" else against,
        "spread": form.number(spread, "The largest Δ", 1.01, 1e10) if str(form[spread]).strip() else None,
        "time_limit": form.number("seconds", "The seconds", 1, 600),
        "n": None,
    }
    if start == "random":
        plan["n"] = form.whole_number("n", "The number of links", 2, MAX_LINKS)
        metric = links.metric if links.metric.name in METRICS else "euclidean"
        links = Instance(metric=metric, settings=links.settings)
    session.view(step=None, baseline=None)  # they are about the drawing, which the hunt's picture replaces
    session.jobs.cancel("hunt")
    session.jobs.run("hunt", _key(session), partial(_hunting, links, plan), priority=Priority.LONG)
    session.notice = None


def _came_from_hunt(session: Session) -> Hunted | None:
    """Return the last hunt if the drawing is its find, edited or not."""
    hunted = session.hunted
    return hunted if hunted is not None and hunted.found.opening == session.document.opening else None


def adopt_find(session: Session) -> None:
    """When the hunt ends, its find becomes the drawing, in one step that can be undone."""
    job, document = _job(session), session.document
    if job is None or not job.done or (job.error and job.value is None):
        return
    session.jobs.cancel("hunt")
    if job.value is None:
        return
    find, troubled = job.value
    if not troubled:
        session.notice = Notice(
            f"No trouble was found in {counted(find.tried, 'move')}. A longer hunt may find some."
        )
        return
    kept = ("page", "layers", "snap", *PERSONAL_OPTIONS)
    view = View(**{name: getattr(document.view, name) for name in kept})
    found = Document(find.instance.replace(settings=document.settings), view)
    earlier = _came_from_hunt(session)  # after several hunts, the way back still leads to the drawing
    session.hunted = Hunted(earlier.drawing if earlier else document, found, find)
    session.change(found)
    session.autosave.keep(found)
    if job.error:  # such as a hunt that had to give way to another page's
        session.notice = Notice(f"{job.error} This is the best find until then.")


def _go_back(session: Session, edit: Edit) -> None:
    if hunted := _came_from_hunt(session):
        session.show(hunted.drawing.viewed(page="plane"))


def _find(session: Session) -> Find | None:
    """Return the best of a hunt that is running, or else the find that is now the drawing."""
    if (job := _job(session)) is not None and job.value is not None:
        return job.value[0]
    hunted = session.hunted
    return hunted.find if hunted and hunted.found.instance == session.document.instance else None


def chart(session: Session) -> list[Result] | None:
    """Return the algorithm's answer and the optimum on the find."""
    find = _find(session)
    return None if find is None else find.results


def panel(session: Session) -> Iterator[Html | None]:
    job, find, settings = _job(session), _find(session), session.document.settings
    running = job is not None and not job.done
    if shows_whole_page(session.document.view):
        yield muted(
            f"Search for links on which {settings.algorithm} under {power_name(settings.power)} does worst."
        )
        yield inputs.fold("What to hunt", *_choices(_form(session)), open=find is None and not running)
    yield button_row(button({"op": "run_hunt"}, "Hunt", style="sl-button sl-primary", disabled=running))
    if job is not None and running:
        yield tag("p", progress("hunt", job, "hunting"))
        yield tag("p", find.summary()) if find else None
        return
    if job is not None and job.error:
        yield tag("p", str(job.error), class_="sl-bad")
    elif find is not None:
        room = (
            "It survives small moves of every end." if find.steady else "Small moves of the ends may undo it."
        )
        yield tag("p", tag("b", find.summary()))
        yield muted(f"{room} It is now the drawing, and Export has this figure.")
    if _came_from_hunt(session):
        yield button_row(
            button(viewing(page="plane"), "Edit it"), button({"op": "leave_find"}, "Back to my drawing")
        )


def _choices(form: inputs.Form) -> Iterator[Html]:
    start = form.choice("start", _STARTS)
    hint = "A larger Δ allows worse ratios, but the short links are then hard to see."
    yield inputs.row(form.select("Start from", "start", _STARTS), form.select("Look for", "trouble", _GOALS))
    yield form.select("Against the optimum under", "against", _RIVALS)
    yield inputs.row(
        form.text_box("Links", "n", disabled=start == "drawing"),
        form.text_box("Largest Δ", f"spread from {start}", hint, placeholder="any"),
        form.text_box("Seconds", "seconds"),
    )
    yield muted("To set one power’s optimum against another’s, choose the algorithm exact.")


EDITS: dict[str, Callable[[Session, Edit], object]] = {"run_hunt": _start, "leave_find": _go_back}
