"""The steps of the local search: take an overloaded link, and move it or one that disturbs it.

Each kernel returns once it has looked at about `work` pairs. All its state is in its arguments,
so the moves do not depend on how a run is cut into calls.
"""

import numpy as np

from sinrlab.algorithms.kernels.lean import lean
from sinrlab.algorithms.kernels.loads import Field
from sinrlab.algorithms.search.layout import BENCHED, OVERLOADED, STEP, Layout, move
from sinrlab.algorithms.search.neighbours import Rivals, find_rivals
from sinrlab.algorithms.search.prices import COST, HEARD, POWER, begin_step, list_suspects, price
from sinrlab.model.arrays import Floats

_TENURE = 8  # a link may not undo a move for up to this many steps
_LEAST_GAIN = 1e-3  # of a change of power
_NEAR_DRAWS, _DRAWS = 2, 24  # the links considered for one place
_QUIETNESS = 0.3  # the cost of a unit of load that overloads nobody yet


@lean
def repair(
    field: Field, rivals: Rivals, layout: Layout, control: bool, rng: np.random.Generator, work: int
) -> bool:
    """Work towards a schedule with nobody overloaded or benched. Return whether it is reached.

    Where no link can gain by changing its slot, the victim's penalty rises instead (the breakout
    method). The rise cycles through three sizes, since no one size suits every instance.
    """
    counters, start, penalty = layout.counters, layout.start, layout.penalty
    bench, (n, length) = len(start) - 2, rivals.copies.shape
    prices, suspects = layout.prices, layout.suspects
    while work > 0:
        waiting = n - start[bench]
        if waiting:
            victim = layout.lineup[start[bench] + int(rng.random() * waiting)]
        elif counters[OVERLOADED]:
            victim = layout.overloaded[int(rng.random() * counters[OVERLOADED])]
        else:
            return True
        margin = begin_step(layout, control, rng)
        step, suspects[0] = counters[STEP], victim
        work -= find_rivals(field, rivals, victim)
        best, mover, target, power = np.inf, victim, 0, 1.0
        for at in range(1 if waiting else list_suspects(rivals, layout, victim, rng)):
            v = suspects[at]
            work -= find_rivals(field, rivals, v) + length + bench
            relief = price(field, rivals, layout, v, margin)
            s = int(rng.random() * bench)
            for _ in range(bench):
                s = s + 1 if s + 1 < bench else 0
                change = prices[COST, s] - relief
                if change >= best or (s == layout.left[v] and step < layout.barred[v]):
                    continue
                if s != layout.slot[v] or (control and change < -_LEAST_GAIN):
                    best, mover, target, power = change, v, s, prices[POWER, s]
        if not waiting and (best >= 0 or target == layout.slot[mover]):
            penalty[victim] += 1.5 / (1 << (step // (5_000 + 20 * n) % 3))
        if waiting or best < 0:
            if target != layout.slot[mover]:
                layout.left[mover] = layout.slot[mover]
                layout.barred[mover] = step + 2 + int(_TENURE * rng.random())
            work -= move(field, layout, mover, target, power, margin)
    return False


@lean
def enlarge(
    field: Field,
    rivals: Rivals,
    layout: Layout,
    control: bool,
    rng: np.random.Generator,
    work: int,
    weight: Floats,
    record: float,
) -> bool:
    """Work towards one slot that outweighs `record`, with nobody overloaded. Return whether it is reached.

    While the slot is too light, the link that costs least for its weight joins it. Otherwise the
    suspect that costs most for its weight is benched, or under control changes its power.
    """
    counters, start, lineup = layout.counters, layout.start, layout.lineup
    n, length = rivals.copies.shape
    prices, suspects = layout.prices, layout.suspects
    while work > 0:
        total = 0.0
        for i in range(start[1]):
            total += weight[lineup[i]]
        adding = total <= record and start[1] < n
        if not adding and not counters[OVERLOADED]:
            return True
        margin = begin_step(layout, control, rng)
        step, count = counters[STEP], _DRAWS
        if not adding:
            victim = layout.overloaded[int(rng.random() * counters[OVERLOADED])]
            layout.penalty[victim] += 0.2
            work -= find_rivals(field, rivals, victim)
            count = list_suspects(rivals, layout, victim, rng)
        work -= start[1] // 4 + count * length
        best, mover, target, power = np.inf, -1, 0 if adding else 1, 1.0
        gain = _LEAST_GAIN if control and not adding and rng.random() < 0.6 else np.inf
        for turn in range(count):
            v = _outsider(rivals, layout, turn < _NEAR_DRAWS, rng) if adding else suspects[turn]
            if adding and (step < layout.barred[v] or weight[v] == 0):
                continue
            work -= find_rivals(field, rivals, v)
            relief = price(field, rivals, layout, v, margin)
            if adding:
                load = min(prices[HEARD, 0] / prices[POWER, 0], 1.0)
                cost = (prices[COST, 0] + _QUIETNESS * load + 0.01) / weight[v]
                if cost < best:
                    best, mover, power = cost, v, prices[POWER, 0]
            elif relief - prices[COST, 0] > gain:
                gain, mover, target, power = relief - prices[COST, 0], v, 0, prices[POWER, 0]
            elif target == 1 and -relief / weight[v] < best:
                best, mover = -relief / weight[v], v
        if mover >= 0:
            if target == 1:
                counters[BENCHED], layout.barred[mover] = mover, step + 2 + int(_TENURE * rng.random())
            work -= move(field, layout, mover, target, power, margin)
    return False


@lean
def _outsider(rivals: Rivals, layout: Layout, near: bool, rng: np.random.Generator) -> int:
    """A random benched copy; if `near`, one that the copy last benched was keeping out."""
    size, last = layout.start[1], layout.counters[BENCHED]
    v = layout.lineup[size + int(rng.random() * (len(layout.slot) - size))]
    if near and rivals.known[last]:
        total, due = 0.0, 0.0
        for j in range(rivals.copies.shape[1]):
            if layout.slot[rivals.copies[last, j]] == 1:
                total += min(rivals.given[last, j] + rivals.taken[last, j], 1.0)
                if total > due:  # weighted reservoir sampling, with jumps
                    v, due = rivals.copies[last, j], total / rng.random()
    return v
