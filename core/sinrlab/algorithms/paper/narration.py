"""The decisions of the graph algorithms as steps. They are read off the run itself, after it."""

import numpy as np

from sinrlab.formatting import counted, listed, shown
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.arrays import Floats, Ints
from sinrlab.solving.trace import MAX_REFUSAL_STEPS, Step


def rows(graph: ConflictGraph, copies: Ints | list[int]) -> tuple[int, ...]:
    return tuple(graph.network.row[np.asarray(copies, dtype=np.int64)].tolist())


def opening(graph: ConflictGraph) -> str:
    if graph.online:
        return f"Nothing has arrived yet. The separation is fixed in advance: z = {shown(graph.z)}."
    parts = "one graph"
    if graph.part_name:
        plural = "length classes" if graph.part_name == "class" else "length groups"
        parts = counted(len(np.unique(graph.part)), f"length {graph.part_name}", plural)
    return f"{counted(graph.n, 'link')} in {parts}, with separation z = {shown(graph.z)}."


def _strongest_blocker(graph: ConflictGraph, v: int, blockers: Ints) -> int:
    """The blocker that hurts v most, or is hurt most by it."""
    network = graph.network
    return int(
        blockers[
            np.argmax(np.maximum(network.lg_affectance(v, blockers), network.lg_affectance(blockers, v)))
        ]
    )


def colouring(graph: ConflictGraph, order: Ints, slot_of: Ints) -> list[Step]:
    """Steps for pseudocode whose lines 2, 3 and 4 refuse a slot, take one and open one."""
    network = graph.network
    steps = [Step(0, opening(graph))]
    placed = np.zeros(graph.n, bool)
    for v, neighbours in graph.lists(order):
        name, link, slot = network.name(v), rows(graph, [v]), int(slot_of[v])
        neighbours = neighbours[placed[neighbours]]
        open_slots = np.unique(slot_of[placed & (graph.part == graph.part[v])])
        refused = open_slots[open_slots < slot]
        told = refused if len(refused) <= MAX_REFUSAL_STEPS + 1 else refused[:MAX_REFUSAL_STEPS]
        for other in told:
            w = _strongest_blocker(graph, v, neighbours[slot_of[neighbours] == other])
            text = f"Link {name} cannot take slot {other + 1}: {graph.reason(v, w)}."
            steps.append(Step(2, text, link, rows(graph, [w])))
        if len(rest := refused[len(told) :]):
            others = listed([str(other + 1) for other in rest])
            text = f"Nor can link {name} take slots {others}: each holds a neighbour."
            steps.append(Step(2, text, link, rows(graph, neighbours[np.isin(slot_of[neighbours], rest)])))
        of_part = f" of {graph.part_name} {graph.part[v]}" if graph.part_name else ""
        if slot in open_slots:
            line, text = 3, f"Link {name} takes slot {slot + 1}: none of its neighbours is there."
        elif len(open_slots):
            line, text = 4, f"Link {name} opens slot {slot + 1}: every slot{of_part} holds a neighbour."
        else:
            line, text = 4, f"Link {name} opens slot {slot + 1}: it is the first link{of_part}."
        steps.append(Step(line, text, link, put=((link[0], slot),)))
        placed[v] = True
    return steps


def selection(graph: ConflictGraph, order: Ints, kept: Ints, skip_line: int) -> list[Step]:
    """A step for each vertex offered to `independent_set`. The line after `skip_line` keeps one."""
    steps = []
    chosen = np.zeros(graph.n, bool)
    for v, neighbours in graph.lists(order):
        name, link = graph.network.name(v), rows(graph, [v])
        if v in kept:
            chosen[v] = True
            text = f"Link {name} is kept: none of its neighbours has been."
            steps.append(Step(skip_line + 1, text, link, put=((link[0], 0),)))
        else:
            w = _strongest_blocker(graph, v, neighbours[chosen[neighbours]])
            steps.append(
                Step(skip_line, f"Link {name} is left out: {graph.reason(v, w)}.", link, rows(graph, [w]))
            )
    return steps


def best_part(graph: ConflictGraph, parts: Ints, totals: Floats, dropped: Ints, line: int) -> Step:
    if not len(parts):
        return Step(line, "No link has a positive weight, so none is kept.")
    best = int(np.argmax(totals))
    objective = graph.network.objective
    amount = (
        f"weight {objective.shown(totals[best])}" if objective.weighted else counted(totals[best], "link")
    )
    others = [objective.shown(total) for total in np.delete(totals, best)]
    text = f"The links kept are the answer, with {amount}."
    if others:
        winner = f"{graph.part_name.capitalize()} {parts[best]}"
        text = f"{winner} is the answer, with {amount}; the others reach {listed(others)}."
    return Step(line, text, drop=tuple((row, 0) for row in rows(graph, dropped)))
