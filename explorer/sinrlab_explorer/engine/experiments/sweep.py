"""Vary one parameter over seeded instances."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sinrlab.analysis.journal import Run, result_key
from sinrlab.analysis.sweeps import PARAMETERS, Sweep, sweep
from sinrlab.errors import InputError
from sinrlab.generators import GENERATORS
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import CONTRASTED, SLOW, solvers_of
from sinrlab_explorer.document.document import MAX_COPIES
from sinrlab_explorer.engine.jobs import Priority, Report, Stop
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, button_row, muted, progress, remark, table, tag
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.work import throttled
from sinrlab_explorer.figures.tables import sweep_refusals, sweep_rows

MAX_RUNS = 5_000

_USUAL_VALUES = {
    "n": "10, 20, 40, 80, 160",
    "delta": "2, 8, 32, 128, 512",
    "alpha": "2.5, 3, 4, 5, 6",
    "beta": "1, 2, 4, 8, 16, 32",
    "gamma": "0, 0.25, 0.5, 0.75, 1",
    "z": "1, 2, 4, 8, 16",
}


def _sweeping(
    plan: dict[str, Any], known: dict[str, Run], report: Report, stop: Stop
) -> tuple[Sweep, dict[str, Run]]:
    """Return the sweep, with the runs that a later one may reuse."""
    arguments, report_sometimes = dict(plan), throttled(report)
    vary, values = arguments.pop("vary"), arguments.pop("values")
    done = sweep(
        vary,
        values,
        known=known,
        progress=lambda so_far: report_sometimes((so_far, known)),
        stop=stop,
        **arguments,
    )
    return done, known


def _algorithms(session: Session) -> list[str]:
    able = solvers_of(session.document.settings.problem)
    return able if session.own_algorithm is None else [session.own_algorithm, *able]


def _key(session: Session) -> str:
    """The inputs that a sweep takes from outside its own form. A sweep with others is marked as old."""
    return result_key(session.document.settings.updated(time_limit=0), _algorithms(session))


def _form(session: Session) -> inputs.Form:
    usual = [name for name in _algorithms(session) if name in (session.own_algorithm, *CONTRASTED)]
    defaults = {"vary": "n", "kind": "uniform", "n": 40, "seeds": 10, "seconds": 1, "algorithms": usual}
    return inputs.Form(
        session, "sweep", defaults | {f"values of {name}": text for name, text in _USUAL_VALUES.items()}
    )


def _kinds(vary: str) -> list[str]:
    return [name for name, one in GENERATORS.items() if vary != "delta" or "delta" in one.options]


def _plan(session: Session) -> dict[str, Any]:
    """Return the arguments of `sweep`: the form's, and the settings that the user has changed."""
    form, defaults = _form(session), vars(Settings())
    vary = form.choice("vary", PARAMETERS)
    values = [value for value in str(form[f"values of {vary}"]).replace(";", ",").split(",") if value.strip()]
    changed = {
        name: value for name, value in vars(session.document.settings).items() if value != defaults[name]
    }
    return changed | {
        "vary": vary,
        "values": values,
        "algorithms": form.ticked("algorithms", _algorithms(session)),
        "kind": form.choice("kind", _kinds(vary)),
        "n": form.whole_number("n", "The number of links", 1, MAX_COPIES),
        "seeds": form.whole_number("seeds", "The number of seeds", 1, 200),
        "time_limit": form.number("seconds", "The seconds", 0.1, 600),
    }


def _start(session: Session, edit: Edit) -> None:
    """Runs that an earlier sweep of this page finished are not repeated."""
    plan = _plan(session)
    if len(plan["values"]) * len(plan["algorithms"]) * plan["seeds"] > MAX_RUNS:
        raise InputError(f"The explorer sweeps up to {MAX_RUNS:,} runs. Use sinrlab sweep for more.")
    if plan["vary"] == "n" and any(quantity(value, "A value of n") > MAX_COPIES for value in plan["values"]):
        raise InputError(f"The explorer sweeps up to {MAX_COPIES:,} links. Use sinrlab sweep for more.")
    old = session.jobs.latest("sweep")[1]
    known = dict(list(old.value[1].items())[-MAX_RUNS:]) if old is not None and old.value else {}
    session.jobs.cancel("sweep")
    session.jobs.run("sweep", _key(session), partial(_sweeping, plan, known), priority=Priority.LONG)
    session.notice = None


def _sweep(session: Session) -> Sweep | None:
    job = session.jobs.latest("sweep")[1]
    return job.value[0] if job is not None and job.value else None


def chart(session: Session) -> Sweep | None:
    """Return the sweep so far, once it has a run."""
    done = _sweep(session)
    return done if done is not None and done.runs else None


def warning_if_old(session: Session) -> Html | None:
    """Return a warning if the settings or the user's code have changed since the sweep was run."""
    key, job = session.jobs.latest("sweep")
    if job is None or key == _key(session):
        return None
    return remark("This sweep is old: the settings or your code have changed since. Run it again.")


def panel(session: Session) -> Iterator[Html | None]:
    form, job, done = _form(session), session.jobs.latest("sweep")[1], _sweep(session)
    vary = form.choice("vary", PARAMETERS)
    yield inputs.fold(
        "What to sweep",
        inputs.row(form.select("Vary", "vary", PARAMETERS), form.text_box("Values", f"values of {vary}")),
        inputs.row(
            form.select("Instances", "kind", inputs.as_options(_kinds(vary))),
            form.text_box("Links", "n", disabled=vary == "n"),
            form.text_box("Seeds", "seeds"),
        ),
        form.checkboxes("Algorithms", "algorithms", _algorithms(session)),
        form.text_box(f"Seconds for each run of {', '.join(SLOW)} or your own algorithm", "seconds"),
        muted("The switches that you changed apply. The rest are the generator’s own."),
        open=job is None,
    )
    yield button_row(button({"op": "run_sweep"}, "Run or resume", style="sl-button sl-primary"))
    if job is not None and not job.done:
        yield tag(
            "p", progress("sweep", job, f"{done.finished:,} of {done.planned:,} runs" if done else "sweeping")
        )
    elif job is not None and job.error:
        yield tag("p", str(job.error), class_="sl-bad")
    yield warning_if_old(session)
    if done is not None:
        header, rows = sweep_rows(done)
        lines = (
            tag("tr", *(tag("td", cell) for cell in row), class_="sl-bad" if point.infeasible else "")
            for point, row in zip(done.table(), rows, strict=True)
        )
        yield table(header, lines)
        yield from map(muted, [*sweep_refusals(done), "Export has this table as CSV, and the plot."])


EDITS: dict[str, Callable[[Session, Edit], object]] = {"run_sweep": _start}
