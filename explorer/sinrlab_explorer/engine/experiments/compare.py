"""Algorithms against powers, and any two of them side by side."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sinrlab.analysis.comparison import USUAL_POWERS, Entry, compare
from sinrlab.analysis.journal import result_key
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.model.settings import POWERS
from sinrlab.solving.registry import SLOW, algorithm
from sinrlab_explorer.engine.jobs import Job, Priority, Report, Stop
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, button_row, muted, progress, setting, table, tag
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.work import throttled
from sinrlab_explorer.figures import tables
from sinrlab_explorer.figures.gallery import Subject
from sinrlab_explorer.figures.pictures.charts import bound_title, value_title

_NOTHING = "–"


def _comparing(
    instance: Instance, algorithms: list[str], powers: list[Any], report: Report, stop: Stop
) -> list[Entry]:
    return compare(instance, algorithms, powers, progress=throttled(report), stop=stop)


def _job(session: Session) -> Job | None:
    return session.jobs.find("compare", _key(session))


def _key(session: Session) -> object:
    """The links, the user's code, and all settings but those that a comparison sets itself."""
    document = session.document
    settings = document.settings.updated(power=None, time_limit=0)
    return document.instance.fingerprint, result_key(settings, session.algorithms)


def _powers(session: Session, usual: tuple[str, ...]) -> list[Any]:
    power = session.document.settings.power
    powers: list[Any] = [name for name in usual if name != "given"]
    if session.document.instance.power_db is not None:
        powers.append("given")
    return [*powers, power] if isinstance(power, float) else powers


def _form(session: Session) -> inputs.Form:
    problem = session.document.settings.problem
    usual = [name for name in session.algorithms if algorithm(name, problem).compared]
    defaults = {"algorithms": usual, "powers": _powers(session, USUAL_POWERS), "seconds": 2}
    return inputs.Form(session, "compare", defaults | {"left": _NOTHING, "right": _NOTHING})


def _start(session: Session, edit: Edit) -> None:
    form, document = _form(session), session.document
    algorithms = form.ticked("algorithms", session.algorithms)
    powers = form.ticked("powers", _powers(session, POWERS))
    if not (algorithms and powers and len(document.instance)):
        raise InputError("A comparison needs at least one link, one algorithm and one power.")
    settings = document.settings.updated(time_limit=form.number("seconds", "The seconds", 0.1, 60))
    work = partial(_comparing, document.instance.replace(settings=settings), algorithms, powers)
    _job(session)  # brings back a kept comparison of the same inputs, so that the next line forgets it
    session.jobs.cancel("compare", keep=False)
    session.jobs.run("compare", _key(session), work, priority=Priority.LONG)
    session.notice = None


def entries(session: Session) -> list[Entry]:
    """Return the runs so far of the comparison of the present links, settings and code."""
    job = _job(session)
    return job.value if job is not None and job.value else []


def _name(entry: Entry) -> str:
    return f"{entry.algorithm}, {power_name(entry.power)}"


def chart(session: Session) -> Subject | None:
    """Return the results that are chosen to stand side by side, or else the whole comparison."""
    results = {_name(entry): entry.result for entry in entries(session) if entry.result is not None}
    form = _form(session)
    pair = [results[form[side]] for side in ("left", "right") if form[side] in results]
    return pair or (entries(session) if results else None)


def panel(session: Session) -> Iterator[Html | None]:
    job, found, form = _job(session), entries(session), _form(session)
    yield inputs.fold(
        "What to compare",
        form.checkboxes("Algorithms", "algorithms", session.algorithms),
        form.checkboxes("Powers", "powers", _powers(session, POWERS)),
        form.text_box(f"Seconds for each run of {' and '.join(SLOW)}", "seconds"),
        button_row(button({"op": "run_comparison"}, "Compare", style="sl-button sl-primary")),
        open=job is None,
    )
    if job is not None and not job.done:
        yield tag("p", progress("compare", job, f"{len(found)} runs done"))
    elif job is not None and job.error:
        yield tag("p", str(job.error), class_="sl-bad")
    elif job is None and session.jobs.has_kept("compare"):
        yield muted(
            "The last comparison was of other links, settings or code. Go back to those to see it again."
        )
    if solved := [entry for entry in found if entry.result is not None]:
        names = inputs.as_options([_NOTHING, *map(_name, solved)])
        yield inputs.row(
            form.select("Draw this run", "left", names), form.select("beside this one", "right", names)
        )
        yield comparison_table(solved)
        yield muted("The ratio is to the best bound that was proved for that power. Bold runs meet it.")
    yield from map(muted, tables.refusals(found))


def comparison_table(solved: list[Entry]) -> Html:
    """Return a row for each run, marked if it is infeasible or proved optimal."""
    lines = []
    for entry, (name, *cells) in zip(solved, tables.comparison_rows(solved), strict=True):
        use = button(
            setting(algorithm=entry.algorithm, power=entry.power), name, style="sl-link", title="Use this"
        )
        result, style = entry.result, "sl-bad"
        if result is not None and entry.bound is not None and result.is_feasible():
            optimal = result.network.objective.meets(result.value, entry.bound, result.network.weight)
            style = "sl-best" if optimal else ""
        lines.append(tag("tr", tag("td", use), *(tag("td", cell) for cell in cells), class_=style))
    objective = next(entry.result.settings.objective for entry in solved if entry.result is not None)
    titles = {"value": value_title(objective), "bound": bound_title(objective)}
    return table([titles.get(column, column) for column in tables.comparison_header(solved)], lines)


EDITS: dict[str, Callable[[Session, Edit], object]] = {"run_comparison": _start}
