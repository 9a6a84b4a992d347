"""Whole schedules from the relaxation: a dive for a good one, and branch and price for a proof.

The dive fixes the slots that the relaxation uses most, and solves it again for the demand left. Branch
and price (Barnhart et al. 1998) tries instead every maximal set that could serve the dearest link, and
drops a branch once its relaxation needs more slots than remain. Both change only the demands, so pricing
is the same at every node.
"""

from collections.abc import Generator, Iterator

import numpy as np

from sinrlab.algorithms.exact.heaviest import Heaviest
from sinrlab.algorithms.exact.master import Master, Relaxed
from sinrlab.model.arrays import Bools, Ints

Plan = list[tuple[Bools, int]]
"""Sets of links, each with its number of slots. It may serve a link more often than it asks."""

_MAX_CACHED_NODES = 100_000


def dive(master: Master, demand: Ints) -> Generator[object, None, Plan]:
    """Fix the whole parts of the shares, or else the largest share, until no demand is left."""
    plan: Plan = []
    while demand.any():
        relaxed = yield from master.solve(demand)
        step = _whole_parts(relaxed) or [(relaxed.sets[np.argmax(relaxed.shares)], 1)]
        plan += step
        demand = _left(demand, step)
    return plan


def branch(master: Master, demand: Ints, slots: int) -> Generator[object, None, Plan | None]:
    """A plan with at most this many slots, or None if there is none."""
    refuted: dict[bytes, int] = {}
    stack: list[tuple[Plan, Ints, int, Iterator[Plan | None]]] = [([], demand, slots, iter([[]]))]
    while stack:
        _, left, room, steps = stack[-1]
        step = next(steps, False)
        if isinstance(step, bool):
            if len(refuted) < _MAX_CACHED_NODES:
                refuted[left.astype(np.int16).tobytes()] = room
            stack.pop()
        elif step is not None:
            left, room = _left(left, step), room - sum(times for _, times in step)
            if room >= 0 and not left.any():
                return [part for earlier, *_ in stack for part in earlier] + step
            if room >= left.max() and room > refuted.get(left.astype(np.int16).tobytes(), 0):
                relaxed = yield from master.solve(left, room, tight=True)
                steps = _steps(master, relaxed, left, room) if relaxed.slots <= room else iter([])
                stack.append((step, left, room, steps))
        yield None
    return None


def _steps(master: Master, relaxed: Relaxed, demand: Ints, room: int) -> Iterator[Plan | None]:
    """Every way to fill a slot of the dearest link, the likely ones first. None is a pause.

    The other slots cost at most the ceiling each, so this one must make up the rest of the total.
    """
    among = np.flatnonzero(demand)
    link = among[np.argmax(relaxed.prices[among])]
    if whole := _whole_parts(relaxed):
        yield whole
    for at in np.argsort(-relaxed.shares):
        if relaxed.sets[at, link]:
            yield [(relaxed.sets[at], 1)]
    least = relaxed.total - (room - 1) * relaxed.ceiling
    for found in Heaviest(master.rules, relaxed.prices, among, least - 1, holding=link):
        yield None
        for links in found[np.argsort(-(found @ relaxed.prices))]:
            yield [(links, 1)]


def _whole_parts(relaxed: Relaxed) -> Plan:
    times = np.floor(relaxed.shares + 1e-6).astype(np.int64)
    return [(relaxed.sets[at], int(times[at])) for at in np.flatnonzero(times)]


def _left(demand: Ints, plan: Plan) -> Ints:
    return np.maximum(demand - sum(links * times for links, times in plan), 0)
