"""Synchronous randomised rounds on U_z (after Theorem 3.8). A link hears only its neighbours."""

import numpy as np

from sinrlab.algorithms.paper import narration, parts
from sinrlab.algorithms.paper.separation import run_on_graph
from sinrlab.formatting import counted
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.arrays import Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job
from sinrlab.solving.trace import Step, Trace

_COLOURING = (
    "in each round, every waiting link:",
    "  tries a random free colour",
    "  keeps it if no neighbour tried it",
)
_SELECTION = (
    "in each round, every waiting link:",
    "  draws a number; local minima join",
    "  leaves if a neighbour joined",
    "return the best group",
)


def run(network: Network, job: Job) -> Answer:
    return run_on_graph(network, job, "udg", _colour if network.objective.serves_all else _select)


def _colour(graph: ConflictGraph, traced: bool) -> Answer:
    """Each link picks among its degree + 1 colours, less those that neighbours have settled on."""
    rng = np.random.default_rng(graph.network.settings.seed)
    colours = np.full(graph.n, -1, np.int64)
    rounds: list[tuple[Ints, Ints, Ints]] = []  # who settled, who clashed, and with whom
    while len(waiting := np.flatnonzero(colours < 0)):
        tried = np.full(graph.n, -1, np.int64)
        for (v, neighbours), draw in zip(
            graph.lists(waiting), rng.random(len(waiting)).tolist(), strict=True
        ):
            free = np.ones(len(neighbours) + 2, bool)
            free[np.minimum(colours[neighbours], len(neighbours) + 1)] = False
            options = free[:-1].nonzero()[0]
            tried[v] = options[int(draw * len(options))]
        opponent = np.full(graph.n, -1, np.int64)
        for batch in graph.batches(waiting):
            each = np.repeat(batch.vertices, np.diff(batch.starts))
            same = tried[each] == tried[batch.neighbours]
            opponent[each[same]] = batch.neighbours[same]
        settled, clashed = waiting[opponent[waiting] < 0], waiting[opponent[waiting] >= 0]
        colours[settled] = tried[settled]
        rounds.append((settled, clashed, opponent[clashed]))
    slot_of = parts.slot_numbers(graph, colours, np.concatenate([settled for settled, _, _ in rounds]))
    trace = Trace(_COLOURING, _colouring_steps(graph, rounds, slot_of)) if traced else None
    return Answer(parts.slots_of(slot_of), rounds=len(rounds), trace=trace)


def _colouring_steps(
    graph: ConflictGraph, rounds: list[tuple[Ints, Ints, Ints]], slot_of: Ints
) -> list[Step]:
    steps = [Step(0, narration.opening(graph))]
    for number, (settled, clashed, opponents) in enumerate(rounds, start=1):
        everyone = narration.rows(graph, np.concatenate([settled, clashed]))
        steps.append(
            Step(1, f"Round {number}: a colour is tried by {counted(len(everyone), 'link')}.", everyone)
        )
        text = f"Round {number}: {len(settled)} of {len(everyone)} settle"
        if len(clashed):
            v, w = graph.network.name(clashed[0]), graph.network.name(opponents[0])
            text += f"; the rest clash, as neighbours {v} and {w} did by trying the same colour"
        put = tuple(zip(narration.rows(graph, settled), slot_of[settled].tolist(), strict=True))
        steps.append(Step(2, text + ".", blockers=narration.rows(graph, clashed), put=put))
    return steps


def _select(graph: ConflictGraph, traced: bool) -> Answer:
    """Luby's maximal independent set."""
    rng = np.random.default_rng(graph.network.settings.seed)
    waiting, kept = np.ones(graph.n, bool), np.zeros(graph.n, bool)
    steps = [Step(0, narration.opening(graph))] if traced else []
    rounds = 0
    while len(active := np.flatnonzero(waiting)):
        rounds += 1
        number = np.where(waiting, rng.permutation(graph.n), graph.n)
        for v, neighbours in graph.lists(active):
            if number[v] < number[neighbours].min(initial=graph.n):
                kept[v], waiting[v], waiting[neighbours] = True, False, False
        if traced:
            joined = narration.rows(graph, active[kept[active]])
            left = narration.rows(graph, active[~kept[active] & ~waiting[active]])
            text = f"Round {rounds}: {len(joined)} of {len(active)} drew lower than any neighbour, and join."
            steps.append(Step(1, text, joined, put=tuple((row, 0) for row in joined)))
            text = f"Round {rounds}: their neighbours leave ({len(left)}); still waiting: {waiting.sum()}."
            steps.append(Step(2, text, blockers=left))
    return parts.best_part(graph, np.flatnonzero(kept), Trace(_SELECTION, steps) if traced else None, rounds)
