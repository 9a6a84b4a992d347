"""Inductiveness, measured (Definition 4.1)."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from sinrlab.analysis.inductiveness import later_counts, measured
from sinrlab.analysis.networks import KINDS
from sinrlab.errors import InputError
from sinrlab.formatting import shown, shown_range
from sinrlab_explorer.engine.jobs import as_work
from sinrlab_explorer.engine.panels.html import (
    Html,
    button,
    facts,
    link_button,
    link_list,
    muted,
    progress,
    tag,
)
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures.colouring import largest_name
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Formula


def order_panel(session: Session, context: PlotContext) -> Iterator[Html | None]:
    kind, ids = context.conflict_kind, context.instance.ids
    yield muted(
        "Take a link with its later, longer neighbours. Π is the most of them that any powers let share "
        "a slot, and k is the largest Π. Greedy colouring is then within a factor k of the optimum. ",
        button({"op": "dialog", "name": "graph"}, "Try it on any graph.", style="sl-link"),
    )
    try:
        graph = context.conflict_graph()
    except InputError as error:
        yield muted(str(error))
        return
    if (hood := context.neighbourhood) is not None:
        yield tag("h3", f"Link {ids[hood.row]}: Π {shown_range(len(hood.largest), hood.most)}")
        later = link_list([ids[row] for row in hood.later]) if len(hood.later) else "none"
        largest = link_list([ids[row] for row in hood.largest])
        yield facts([(f"later neighbours ({len(hood.later):,})", later), (largest_name(hood), largest)])
    elif len(ids):
        yield tag("p", "Click a link to see its later neighbours.")
    if not graph.n or session.preview is not None:
        return
    try:
        counts = context.affordable("later counts", lambda: later_counts(graph), kind)
    except InputError as error:
        yield muted(f"The later neighbours are not counted. {error}")
        return
    most = ids[int(np.argmax(counts))]
    fly = button({"op": "find", "text": f"link {most}", "panel": "order"}, f"link {most}", style="sl-link")
    yield tag("p", "The most later neighbours: ", fly, f", with {counts.max():,}.")
    key = (context.instance, context.result.separation, kind)
    job = session.jobs.run("inductiveness", key, as_work(partial(measured, graph)), delay=0.1)
    if not job.done:
        yield tag("p", progress("inductiveness", job, "measuring k"))
    elif (found := job.value) is not None:
        least = found.least
        yield tag("h3", Formula(f"{KINDS[kind]}: k {shown_range(least, found.most)}"))
        bound = found.formula
        if found.bound is not None:
            bound = f"{shown(found.bound)} = {found.formula}, from the paper"
        yield facts([("largest at link", link_button(ids[found.worst.row])), ("bound on k", bound)])
        if least < found.most:
            yield muted("Where an exact value is too costly to find, a proven range is given.")
    else:
        yield muted(str(job.error or "The measuring was stopped."))
