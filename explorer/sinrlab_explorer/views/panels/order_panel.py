"""Inductiveness, measured (Definition 4.1)."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from sinrlab.analysis.inductiveness import later_counts
from sinrlab.analysis.networks import KINDS
from sinrlab.errors import InputError
from sinrlab.model.units import shown, shown_range
from sinrlab_explorer.figures.colouring import largest_name
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Formula
from sinrlab_explorer.state import tasks
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import Html, button, facts, link_button, link_list, muted, progress, tag


def order_panel(session: Session, study: PlotContext) -> Iterator[Html | None]:
    kind, ids = study.conflict_kind, study.instance.ids
    yield muted(
        "Take a link with its later, longer neighbours. Π is the most of them that any powers let share "
        "a slot, and k is the largest Π. Greedy colouring is then within a factor k of the optimum. ",
        button({"op": "any_graph"}, "Try it on any graph.", style="sl-link"),
    )
    try:
        graph = study.conflict_graph()
    except InputError as error:
        yield muted(str(error))
        return
    if (hood := study.neighbourhood) is not None:
        yield tag("h3", f"Link {ids[hood.row]}: Π {shown_range(len(hood.largest), hood.most)}")
        later = link_list([ids[row] for row in hood.later]) if len(hood.later) else "none"
        yield facts(
            [
                (f"later neighbours ({len(hood.later):,})", later),
                (largest_name(hood), link_list([ids[row] for row in hood.largest])),
            ]
        )
    elif len(ids):
        yield tag("p", "Click a link to see its later neighbours.")
    if not graph.n or session.browser.preview is not None:
        return
    try:
        counts = study.affordable("later counts", lambda: later_counts(graph), kind)
    except InputError as error:
        yield muted(f"The later neighbours are not counted. {error}")
        return
    most = ids[int(np.argmax(counts))]
    fly = button({"op": "find", "text": f"link {most}", "panel": "order"}, f"link {most}", style="sl-link")
    yield tag("p", "The most later neighbours: ", fly, f", with {counts.max():,}.")
    work = partial(tasks.measuring, graph)
    task = session.solver.task(
        "inductiveness", (study.instance, study.result.separation, kind), work, delay=0.1
    )
    if not task.done:
        yield tag("p", progress("inductiveness", task, "measuring k"))
    elif (measured := task.value) is not None:
        least = measured.least
        yield tag("h3", Formula(f"{KINDS[kind]}: k {shown_range(least, measured.most)}"))
        bound = (
            measured.formula
            if measured.bound is None
            else f"{shown(measured.bound)} = {measured.formula}, from the paper"
        )
        yield facts([("largest at link", link_button(ids[measured.worst.row])), ("bound on k", bound)])
        if least < measured.most:
            yield muted("Where an exact value is too costly to find, a proven range is given.")
    else:
        yield muted(task.error)
