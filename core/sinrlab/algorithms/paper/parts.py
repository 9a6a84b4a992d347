"""Solve each part of a conflict graph on its own, and put the parts together."""

import numpy as np

from sinrlab.algorithms.paper import narration
from sinrlab.algorithms.paper.inductive import first_fit_colours, independent_set
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.arrays import Ints
from sinrlab.solving.job import Answer
from sinrlab.solving.trace import Step, Trace


def part_by_part(graph: ConflictGraph, order: Ints) -> Ints:
    """The order, with each part gathered where it first appears."""
    return order[np.argsort(_by_first_appearance(graph.part[order]), kind="stable")]


def slot_numbers(graph: ConflictGraph, colours: Ints, order: Ints) -> Ints:
    """A slot for each colour of each part, numbered as the order first reaches it."""
    slot_of = np.empty(graph.n, np.int64)
    slot_of[order] = _by_first_appearance(graph.part[order] * (graph.n + 1) + colours[order])
    return slot_of


def slots_of(slot_of: Ints) -> list[Ints]:
    return np.split(np.argsort(slot_of, kind="stable"), np.cumsum(np.bincount(slot_of))[:-1])


def _by_first_appearance(labels: Ints) -> Ints:
    _, first, which = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[which]


def _first_line(graph: ConflictGraph) -> str:
    return f"for each length {graph.part_name}:" if graph.part_name else "in one graph for all lengths:"


def return_line(graph: ConflictGraph) -> str:
    """Return the last line of the pseudocode for capacity."""
    return f"return the best {graph.part_name}" if graph.part_name else "return the links kept"


def colour(graph: ConflictGraph, order: Ints, pseudocode: tuple[str, ...] | None) -> Answer:
    """First-fit colouring in this order. Pseudocode asks for a trace."""
    slot_of = slot_numbers(graph, first_fit_colours(graph, order), order)
    trace = Trace(pseudocode, narration.colouring(graph, order, slot_of)) if pseudocode else None
    return Answer(slots_of(slot_of), trace=trace)


def schedule(graph: ConflictGraph, traced: bool) -> Answer:
    """Colour every part in the reverse inductive order."""
    pseudocode = (
        _first_line(graph),
        "  for each link, longest first:",
        "    skip slots that hold a neighbour",
        "    take the first other slot",
        "    or open a new one",
    )
    return colour(graph, part_by_part(graph, graph.network.order[::-1]), pseudocode if traced else None)


def greedy(graph: ConflictGraph, order: Ints, first: str, traced: bool) -> Answer:
    """A maximal independent set of every part in this order, and then the best part."""
    order = part_by_part(graph, order)
    kept = independent_set(graph, order)
    if not traced:
        return best_part(graph, kept, None)
    pseudocode = (
        _first_line(graph),
        f"  for each link, {first} first:",
        "    skip it if a neighbour is kept",
        "    otherwise keep it",
        return_line(graph),
    )
    steps = [Step(0, narration.opening(graph)), *narration.selection(graph, order, kept, skip_line=2)]
    return best_part(graph, kept, Trace(pseudocode, steps))


def best_part(graph: ConflictGraph, kept: Ints, trace: Trace | None, rounds: int | None = None) -> Answer:
    """The kept copies of the part where they weigh most. A trace gains the step that says so."""
    parts, which = np.unique(graph.part[kept], return_inverse=True)
    totals = np.bincount(which, graph.network.weight[kept]).astype(float)
    chosen = which == (np.argmax(totals) if len(totals) else 0)
    if trace is not None:
        trace.steps.append(
            narration.best_part(graph, parts, totals, kept[~chosen], len(trace.pseudocode) - 1)
        )
    return Answer([kept[chosen]], trace=trace, rounds=rounds)
