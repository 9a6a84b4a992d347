"""Vary one parameter over seeded instances."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sinrlab.analysis.journal import Run, result_key
from sinrlab.analysis.sweeps import PARAMETERS, Sweep, sweep
from sinrlab.errors import InputError
from sinrlab.generators import GENERATORS
from sinrlab.generators.catalogue import OPTION_LABELS
from sinrlab.model.settings import POWERS, Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import CONTRASTED, SLOW, solvers_of
from sinrlab.user_code import latest
from sinrlab_explorer.document.document import MAX_COPIES
from sinrlab_explorer.engine.jobs import Priority, Report, Stop
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, button_row, muted, progress, remark, table, tag
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.work import throttled
from sinrlab_explorer.figures.tables import sweep_refusals, sweep_rows

MAX_RUNS = 5_000

_RATIOS = {"": "the value", "bound": "its ratio to the bound", "optimum": "its ratio to the optimum"}
_AXES = {"": "automatic", "linear": "linear", "log": "logarithmic"}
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


def _own_generator(session: Session) -> list[str]:
    """Return the generator that the command line named, as it was last saved, in a list of at most one."""
    return [] if session.host.own_generator is None else [latest(session.host.own_generator)]


def _key(session: Session) -> str:
    """The inputs that a sweep takes from outside its own form. A sweep with others is marked as old."""
    settings = session.document.settings.updated(time_limit=0)
    return result_key(settings, [*_algorithms(session), *_own_generator(session)])


def _form(session: Session) -> inputs.Form:
    usual = [name for name in _algorithms(session) if name in (session.own_algorithm, *CONTRASTED)]
    defaults = {"vary": "n", "n": 40, "seeds": 10, "seconds": 1, "algorithms": usual, "powers": []}
    defaults |= {"kind": session.host.own_generator or "uniform", "ratio": "", "axes": "", "labels": ""}
    defaults |= dict.fromkeys(OPTION_LABELS, "")
    defaults |= {f"values of {name}": text for name, text in _USUAL_VALUES.items()}
    return inputs.Form(session, "sweep", defaults)


def _kinds(session: Session, vary: str) -> dict[str, str]:
    """Return the generators on offer by name. A page can only choose among these, and never name a file."""
    built_in = [name for name, one in GENERATORS.items() if vary != "delta" or "delta" in one.options]
    return {str(kind): kind for kind in (*_own_generator(session), *built_in)}


def _options(kind: str, vary: str) -> list[str]:
    """Return the options of a built-in generator that the sweep does not vary."""
    return [name for name in GENERATORS[kind].options if name != vary] if kind in GENERATORS else []


def _powers(session: Session) -> list[Any]:
    """Return the powers on offer. Only a user's generator can give each link a power of its own."""
    powers: list[Any] = [name for name in POWERS if name != "given" or session.host.own_generator]
    chosen = session.document.settings.power
    return [*powers, chosen] if isinstance(chosen, float) else powers


def _items(text: object) -> list[str]:
    return [item.strip() for item in str(text).replace(";", ",").split(",") if item.strip()]


def _plan(session: Session) -> dict[str, Any]:
    """Return the arguments of `sweep`: the form's, and the settings that the user has changed."""
    form, defaults = _form(session), vars(Settings())
    vary = form.choice("vary", PARAMETERS)
    kinds = _kinds(session, vary)
    kind = form.choice("kind", kinds)
    changed = {
        name: value for name, value in vars(session.document.settings).items() if value != defaults[name]
    }
    return changed | {
        "vary": vary,
        "values": _items(form[f"values of {vary}"]),
        "algorithms": form.ticked("algorithms", _algorithms(session)),
        "powers": [] if vary == "gamma" else form.ticked("powers", _powers(session)),
        "kind": kinds[str(kind)],
        "options": {name: form[name] for name in _options(kind, vary) if str(form[name]).strip()},
        "n": form.whole_number("n", "The number of links", 1, MAX_COPIES),
        "seeds": form.whole_number("seeds", "The number of seeds", 1, 200),
        "ratio": form.choice("ratio", _RATIOS) or None,
        "time_limit": form.number("seconds", "The seconds", 0.1, 600),
    }


def _start(session: Session, edit: Edit) -> None:
    """Runs that an earlier sweep of this page finished are not repeated."""
    plan = _plan(session)
    uses_switch = not plan["powers"] and plan["vary"] != "gamma"
    if uses_switch and plan.get("power") == "given" and plan["kind"] in GENERATORS:
        raise InputError("A sweep makes up links, which have no given powers. Choose or tick another power.")
    algorithms = {*plan["algorithms"], "exact"} if plan["ratio"] == "optimum" else plan["algorithms"]
    if len(plan["values"]) * len(algorithms) * max(len(plan["powers"]), 1) * plan["seeds"] > MAX_RUNS:
        raise InputError(f"The explorer sweeps up to {MAX_RUNS:,} runs. Use sinrlab sweep for more.")
    if plan["vary"] == "n" and any(quantity(value, "A value of n") > MAX_COPIES for value in plan["values"]):
        raise InputError(f"The explorer sweeps up to {MAX_COPIES:,} links. Use sinrlab sweep for more.")
    old = session.jobs.latest("sweep")[1]
    known = dict(list(old.value[1].items())[-MAX_RUNS:]) if old is not None and old.value else {}
    session.jobs.cancel("sweep")
    # The job starts with the runs so far as its value, so that they outlive a sweep that fails.
    work = partial(_sweeping, plan, known)
    session.jobs.run("sweep", _key(session), work, priority=Priority.LONG, value=(None, known))
    session.notice = None


def _choose_axes(session: Session, edit: Edit) -> None:
    """A zoom is kept in the coordinates of the old axes, so the plot is fitted again."""
    session.forms.setdefault("sweep", {})["axes"] = str(edit["value"])[:20]
    session.look("sweep", None)


def _styled_sweep(session: Session) -> tuple[Sweep | None, str]:
    """Return the sweep so far with the form's axes and labels, and why the labels do not fit, if so."""
    form, job = _form(session), session.jobs.latest("sweep")[1]
    if job is None or not job.value or job.value[0] is None:
        return None, ""
    done = job.value[0].styled(axes=form.choice("axes", _AXES) or None)
    try:
        return done.styled(labels=_items(form["labels"])), ""
    except InputError as error:
        return done, str(error)


def chart(session: Session) -> Sweep | None:
    """Return the sweep so far, once it has a run."""
    done, _ = _styled_sweep(session)
    return done if done is not None and done.runs else None


def warning_if_old(session: Session) -> Html | None:
    """Return a warning if the settings or the user's code have changed since the sweep was run."""
    key, job = session.jobs.latest("sweep")
    if job is None or key == _key(session):
        return None
    return remark("This sweep is old: the settings or your code have changed since. Run it again.")


def _choices(session: Session) -> Iterator[Html | None]:
    form = _form(session)
    vary = form.choice("vary", PARAMETERS)
    kinds = _kinds(session, vary)
    yield inputs.row(form.select("Vary", "vary", PARAMETERS), form.text_box("Values", f"values of {vary}"))
    yield inputs.row(
        form.select("Instances", "kind", kinds),
        form.text_box("Links", "n", disabled=vary == "n"),
        form.text_box("Seeds", "seeds"),
    )
    options = _options(form.choice("kind", kinds), vary)
    boxes = [form.text_box(OPTION_LABELS[name], name, placeholder="usual") for name in options]
    yield from (inputs.row(*boxes[at : at + 2]) for at in range(0, len(boxes), 2))
    yield form.checkboxes("Algorithms", "algorithms", _algorithms(session))
    if vary != "gamma":
        yield form.checkboxes("Powers, in place of the switch", "powers", _powers(session))
    yield form.select("Show", "ratio", _RATIOS, "For the optimum, exact is run on each instance too.")
    yield form.text_box(f"Seconds for each run of {', '.join(SLOW)} or your own code", "seconds")
    yield muted("The switches that you changed apply. The rest are the generator’s own.")


def panel(session: Session) -> Iterator[Html | None]:
    form, job = _form(session), session.jobs.latest("sweep")[1]
    done, label_error = _styled_sweep(session)
    yield inputs.fold("What to sweep", *_choices(session), open=job is None)
    yield button_row(button({"op": "run_sweep"}, "Run or resume", style="sl-button sl-primary"))
    if job is not None and not job.done:
        state = f"{done.finished:,} of {done.planned:,} runs" if done else "sweeping"
        yield tag("p", progress("sweep", job, state))
    elif job is not None and job.error:
        yield tag("p", str(job.error), class_="sl-bad")
    yield warning_if_old(session)
    if done is not None:
        hint = "Names with commas between: one for each algorithm, or one for each curve."
        yield inputs.row(
            form.text_box("Labels", "labels", hint, placeholder=", ".join(done.algorithms), maxlength=500),
            inputs.select("Axes", {"op": "sweep_axes"}, _AXES, form.choice("axes", _AXES)),
        )
        if label_error:
            yield tag("p", label_error, class_="sl-bad")
        header, rows = sweep_rows(done)
        lines = (
            tag("tr", *(tag("td", cell) for cell in row), class_="sl-bad" if point.infeasible else "")
            for point, row in zip(done.table(), rows, strict=True)
        )
        yield table(header, lines)
        yield from map(muted, [*sweep_refusals(done), "Export has this table as CSV, and the plot."])


EDITS: dict[str, Callable[[Session, Edit], object]] = {"run_sweep": _start, "sweep_axes": _choose_axes}
