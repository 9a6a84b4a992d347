"""Algorithms against powers, and any two of them side by side."""

from functools import partial

import streamlit as st

from sinrlab.analysis.comparison import USUAL_POWERS, Entry
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.model.settings import POWERS
from sinrlab.solving.registry import QUICK, SLOW, algorithm
from sinrlab_explorer.figures import tables
from sinrlab_explorer.figures.gallery import Subject
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.pools import LONG, Task
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import Html, button, muted, progress, setting, show, table, tag
from sinrlab_explorer.views.widgets import bound


def _task_key(session: Session) -> Instance:
    """The instance, less the settings that a comparison sets itself. Any other change makes it stale."""
    document = session.document
    return document.instance.replace(
        settings=document.settings.updated(algorithm=QUICK.name, power=None, time_limit=0)
    )


def _task(session: Session) -> Task | None:
    return session.solver.current("compare", _task_key(session))


def entries(session: Session) -> list[Entry]:
    task = _task(session)
    return task.value if task is not None and task.value else []


def _name(entry: Entry) -> str:
    return f"{entry.algorithm}, {power_name(entry.power)}"


def subject(session: Session) -> Subject | None:
    results = {_name(entry): entry.result for entry in entries(session) if entry.result is not None}
    pair = [results[name] for name in session.page.compared_pair if name in results]
    return pair or (entries(session) if results else None)


def comparison_table(solved: list[Entry]) -> Html:
    """A row for each run, marked if it is infeasible or proved optimal."""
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
    return table(tables.comparison_header(solved), lines)


def panel(session: Session) -> None:
    settings, task, found = session.document.settings, _task(session), entries(session)
    able = session.algorithms
    own = [settings.power] if isinstance(settings.power, float) else []
    with st.expander("What to compare", expanded=not found):
        usual = [name for name in able if algorithm(name, settings.problem).compared]
        algorithms = st.pills("Algorithms", able, selection_mode="multi", default=usual, wrap=True)
        powers = st.pills(
            "Powers",
            [*POWERS, *own],
            selection_mode="multi",
            default=[*USUAL_POWERS, *own],
            format_func=str,
            wrap=True,
        )
        seconds = st.number_input(f"Seconds for each run of {' and '.join(SLOW)}", 0.1, 60.0, 2.0, 1.0, "%g")
        if st.button(
            "Compare", type="primary", disabled=not (algorithms and powers and len(session.document.instance))
        ):
            timed = session.document.instance.replace(settings=settings.updated(time_limit=seconds))
            session.solver.drop("compare", keep=False)
            task = session.solver.task(
                "compare", _task_key(session), partial(tasks.comparing, timed, algorithms, powers), LONG, 0
            )
            found = []
    if task is not None and not task.done:
        show(progress("compare", task, f"{len(found)} runs done"))
    elif task is not None and task.error:
        show(tag("p", task.error, class_="sl-bad"))
    elif task is None and session.solver.earlier["compare"]:
        show(muted("The last comparison was of other links or settings. Go back to those to see it again."))
    solved = [entry for entry in found if entry.result is not None]
    if solved:
        names = list(map(_name, solved))
        kept = [name for name in session.page.compared_pair if name in names]
        bound(
            session,
            st.multiselect,
            "Side by side",
            "pair",
            kept,
            lambda pair: setattr(session.page, "compared_pair", pair),
            options=names,
            max_selections=2,
            placeholder="Pick two to see side by side",
            label_visibility="collapsed",
        )
        show(
            comparison_table(solved),
            muted("The ratio is to the bound, which is the best proved for that power. Bold runs meet it."),
        )
    show(*map(muted, tables.refusals(found)))
