"""The steps of the local search: take an overloaded link, and move it or one that disturbs it.

Each kernel returns once it has looked at about `work` pairs. All its state is in its arguments,
so the moves do not depend on how a run is cut into calls.
"""

from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.compiling import nonallocating
from sinrlab.algorithms.kernels.loads import Loads
from sinrlab.algorithms.search.layout import OVERLOADED, REMOVED, STEP, Layout, move
from sinrlab.algorithms.search.neighbours import Neighbours, find_neighbours
from sinrlab.algorithms.search.prices import COST, HEARD, POWER, begin_step, list_candidates, price
from sinrlab.model.arrays import Floats

_TENURE = 8  # a link may not undo a move for up to this many steps
_MIN_GAIN = 1e-3  # of a change of power
_NEAR_DRAWS, _DRAWS = 2, 24  # the links considered for one place
_LOAD_COST = 0.3  # the cost of a unit of load that overloads nobody yet


class State(NamedTuple):
    """What the steps work on. `control`: they may change powers."""

    loads: Loads
    neighbours: Neighbours
    layout: Layout
    control: bool


@nonallocating
def repair(state: State, rng: np.random.Generator, work: int) -> bool:
    """Work towards a schedule with nobody overloaded or unplaced. Return whether it is reached.

    Where no link can gain by changing its slot, the victim's penalty rises instead (the breakout
    method). The rise cycles through three sizes, since no one size suits every instance.
    """
    loads, neighbours, layout, control = state
    counters, start, penalty = layout.counters, layout.start, layout.penalty
    unplaced, (n, length) = len(start) - 2, neighbours.copies.shape
    prices, candidates = layout.prices, layout.candidates
    while work > 0:
        # Pick a copy in trouble: an unplaced one if there is any, or else an overloaded one.
        waiting = n - start[unplaced]
        if waiting:
            victim = layout.lineup[start[unplaced] + int(rng.random() * waiting)]
        elif counters[OVERLOADED]:
            victim = layout.overloaded[int(rng.random() * counters[OVERLOADED])]
        else:
            return True
        margin = begin_step(layout, control, rng)
        step, candidates[0] = counters[STEP], victim
        work -= find_neighbours(loads, neighbours, victim)
        # Find the cheapest move of the victim or of one of its interferers, among those that are not tabu.
        best, mover, target, power = np.inf, victim, 0, 1.0
        for at in range(1 if waiting else list_candidates(neighbours, layout, victim, rng)):
            v = candidates[at]
            work -= find_neighbours(loads, neighbours, v) + length + unplaced
            saving = price(loads, neighbours, layout, v, margin)
            s = int(rng.random() * unplaced)  # a random first slot breaks ties fairly
            for _ in range(unplaced):
                s = s + 1 if s + 1 < unplaced else 0
                change = prices[COST, s] - saving
                if change >= best or (s == layout.left[v] and step < layout.barred[v]):
                    continue
                # Staying in the same slot is a move only under control, where it changes the power.
                if s != layout.slot[v] or (control and change < -_MIN_GAIN):
                    best, mover, target, power = change, v, s, prices[POWER, s]
        # At a local minimum, make the victim's overload cost more.
        if not waiting and (best >= 0 or target == layout.slot[mover]):
            penalty[victim] += 1.5 / (1 << (step // (5_000 + 20 * n) % 3))
        # Make the move, and forbid the way back for a few steps.
        if waiting or best < 0:
            if target != layout.slot[mover]:
                layout.left[mover] = layout.slot[mover]
                layout.barred[mover] = step + 2 + int(_TENURE * rng.random())
            work -= move(loads, layout, mover, target, power, margin)
    return False


@nonallocating
def enlarge(state: State, rng: np.random.Generator, work: int, weight: Floats, record: float) -> bool:
    """Work towards one slot that outweighs `record`, with nobody overloaded. Return whether it is reached.

    While the slot is too light, the link that costs least for its weight joins it. Otherwise the
    candidate that costs most for its weight is removed, or under control changes its power.
    """
    loads, neighbours, layout, control = state
    counters, start, lineup = layout.counters, layout.start, layout.lineup
    n, length = neighbours.copies.shape
    prices, candidates = layout.prices, layout.candidates
    while work > 0:
        # Slot 0 is the answer, and slot 1 holds the unplaced copies.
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
            work -= find_neighbours(loads, neighbours, victim)
            count = list_candidates(neighbours, layout, victim, rng)
        work -= start[1] // 4 + count * length
        best, mover, target, power = np.inf, -1, 0 if adding else 1, 1.0
        # `gain` is what a change of power must save to be preferred to a removal. Infinity rules it out.
        gain = _MIN_GAIN if control and not adding and rng.random() < 0.6 else np.inf
        for turn in range(count):
            v = _random_unplaced(neighbours, layout, turn < _NEAR_DRAWS, rng) if adding else candidates[turn]
            if adding and (step < layout.barred[v] or weight[v] == 0):
                continue
            work -= find_neighbours(loads, neighbours, v)
            saving = price(loads, neighbours, layout, v, margin)
            if adding:  # the harm that v would do, for each unit of its weight
                load = min(prices[HEARD, 0] / prices[POWER, 0], 1.0)
                cost = (prices[COST, 0] + _LOAD_COST * load + 0.01) / weight[v]
                if cost < best:
                    best, mover, power = cost, v, prices[POWER, 0]
            elif saving - prices[COST, 0] > gain:  # keep v, with another power
                gain, mover, target, power = saving - prices[COST, 0], v, 0, prices[POWER, 0]
            elif target == 1 and -saving / weight[v] < best:  # remove v
                best, mover = -saving / weight[v], v
        if mover >= 0:
            if target == 1:
                counters[REMOVED], layout.barred[mover] = mover, step + 2 + int(_TENURE * rng.random())
            work -= move(loads, layout, mover, target, power, margin)
    return False


@nonallocating
def _random_unplaced(neighbours: Neighbours, layout: Layout, near: bool, rng: np.random.Generator) -> int:
    """A random unplaced copy; if `near`, one that the copy last removed was keeping out."""
    size, last = layout.start[1], layout.counters[REMOVED]
    v = layout.lineup[size + int(rng.random() * (len(layout.slot) - size))]
    if near and neighbours.known[last]:
        total, due = 0.0, 0.0
        for j in range(neighbours.copies.shape[1]):
            if layout.slot[neighbours.copies[last, j]] == 1:
                total += min(neighbours.given[last, j] + neighbours.taken[last, j], 1.0)
                if total > due:  # weighted reservoir sampling, with jumps
                    v, due = neighbours.copies[last, j], total / rng.random()
    return v
