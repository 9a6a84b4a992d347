"""Vary one parameter over seeded instances."""

from functools import partial
from typing import Any

import streamlit as st

from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.errors import InputError
from sinrlab.generators import GENERATORS
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import CONTRASTED, SLOW, solvers_of
from sinrlab_explorer.document.document import MOST_COPIES
from sinrlab_explorer.figures.tables import sweep_rows
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.pools import LONG, Task
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import muted, progress, show, table, tag

MOST_RUNS = 5_000

_USUAL = {"n": "10, 20, 40, 80, 160", "delta": "2, 8, 32, 128, 512", "alpha": "2.5, 3, 4, 5, 6"}
_USUAL |= {"beta": "1, 2, 4, 8, 16, 32", "gamma": "0, 0.25, 0.5, 0.75, 1", "z": "1, 2, 4, 8, 16"}


def _task(session: Session) -> Task | None:
    return session.solver.current("sweep", None)


def subject(session: Session) -> Sweep | None:
    task = _task(session)
    return task.value[0] if task is not None and task.value and task.value[0].runs else None


def panel(session: Session) -> None:
    settings, done = session.document.settings, subject(session)
    able = [*filter(None, [session.own]), *solvers_of(settings.problem)]
    with st.expander("What to sweep", expanded=done is None):
        left, right = st.columns([1, 3])
        vary = left.selectbox("Vary", list(PARAMETERS), format_func=PARAMETERS.__getitem__)
        values = (
            right.text_input("Values", _USUAL[vary], key=f"values of {vary}").replace(";", ",").split(",")
        )
        left, middle, right = st.columns([2, 1, 1])
        kinds = [name for name, one in GENERATORS.items() if vary != "delta" or "delta" in one.options]
        kind = left.selectbox("Instances", kinds)
        size = middle.number_input("Links", 1, MOST_COPIES, 40, disabled=vary == "n")
        seeds = right.number_input("Seeds", 1, 200, 10)
        algorithms = st.pills(
            "Algorithms",
            able,
            selection_mode="multi",
            default=[name for name in (session.own, *CONTRASTED) if name in able],
            key="swept",
            wrap=True,
        )
        st.caption(
            "The switches that you changed apply. The rest are the generator’s own. "
            f"The algorithms {' and '.join(SLOW)} get 1 s a run."
        )
        defaults = vars(Settings())
        plan = {name: value for name, value in vars(settings).items() if value != defaults[name]}
        plan |= {
            "vary": vary,
            "values": [value for value in values if value.strip()],
            "time_limit": 1,
        }
        plan |= {"algorithms": algorithms, "kind": kind, "n": size, "seeds": seeds}
        st.button(
            "Run or resume", type="primary", on_click=session.attempt, args=(partial(_start, session, plan),)
        )
    if (task := _task(session)) is not None and not task.done:
        show(progress("sweep", task, f"{len(done.runs):,} of {done.planned:,} runs" if done else "sweeping"))
    elif task is not None and task.error:
        show(tag("p", task.error, class_="sl-bad"))
    if done is not None:
        header, rows = sweep_rows(done)
        lines = (
            tag("tr", *(tag("td", cell) for cell in row), class_="sl-bad" * (row[-1] != "0")) for row in rows
        )
        show(
            table(header, lines),
            muted("Export has this table as CSV, and the plot."),
        )


def _start(session: Session, plan: dict[str, Any]) -> None:
    """Runs that an earlier sweep of this page finished are not repeated."""
    if len(plan["values"]) * len(plan["algorithms"]) * plan["seeds"] > MOST_RUNS:
        raise InputError(f"The explorer sweeps up to {MOST_RUNS:,} runs. Use sinrlab sweep for more.")
    if plan["vary"] == "n" and any(quantity(value, "A value of n") > MOST_COPIES for value in plan["values"]):
        raise InputError(f"The explorer sweeps up to {MOST_COPIES:,} links. Use sinrlab sweep for more.")
    old = _task(session)
    known = dict(list(old.value[1].items())[-MOST_RUNS:]) if old is not None and old.value else {}
    session.solver.drop("sweep")
    session.solver.task("sweep", None, partial(tasks.sweeping, plan, known), LONG, 0)
    session.notice = None
