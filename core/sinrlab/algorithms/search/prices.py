"""What a move would cost, estimated from the mover's neighbours.

A layout's cost is the sum over overloaded links of penalty × (overload + a fixed charge).
"""

import numpy as np

from sinrlab.algorithms.kernels.compiling import nonallocating
from sinrlab.algorithms.kernels.loads import Loads
from sinrlab.algorithms.search.layout import (
    CANDIDATES,
    CAP,
    FADED,
    FULL,
    OVERLOADED,
    POWER_RANGE,
    STEP,
    Layout,
)
from sinrlab.algorithms.search.neighbours import Neighbours

COST, POWER, HEARD = range(3)
"""The rows of a layout's `prices`, which has a column for each slot and one for the unplaced copies."""

_CHARGE = 0.4
_MEMORY, _MEMORY_PER_OVERLOAD = 50, 3  # the steps after which penalties fade by half
_MAX_MARGIN = 0.3


@nonallocating
def _excess(load: float) -> float:
    """Return what a link with this load costs, before its penalty is applied."""
    return load - 1 + _CHARGE if load > FULL else 0.0


@nonallocating
def price(loads: Loads, neighbours: Neighbours, layout: Layout, v: int, margin: float) -> float:
    """Write what v would cost in each slot, with what power, and what it would hear. Return its cost now.

    With a margin, v takes that multiple of the power it needs. With 0 it keeps the oblivious power.
    """
    slot, load, power, penalty = layout.slot, layout.load, layout.power, layout.penalty
    copies, given, taken = neighbours.copies[v], neighbours.given[v], neighbours.taken[v]
    cost, chosen, heard = layout.prices[COST], layout.prices[POWER], layout.prices[HEARD]
    unplaced, own, noise = len(layout.start) - 2, slot[v], loads.noise[v]
    for s in range(unplaced + 1):
        cost[s], chosen[s], heard[s] = 0.0, 1.0, 0.0
    saving = 0.0
    if margin > 0:
        # Under control: add up what v would hear in each slot, choose its power there, and then
        # charge for the overloads that this power would cause.
        for j in range(len(copies)):
            heard[np.uint64(slot[copies[j]])] += taken[j] * power[copies[j]]
        if own != unplaced:
            known = 0.0 if load[v] < CAP else layout.distant[v]  # a capped load gives only a lower bound
            layout.distant[v] = max(known, load[v] * power[v] - heard[own] - noise)
        power_range = min(neighbours.power_range[v], POWER_RANGE)
        least, most = max(margin - 1, 1 / power_range), min(loads.ceiling[v], power_range)
        for s in range(unplaced):
            need = heard[s] + noise + layout.distant[v]
            chosen[s] = min(max(need * margin, least), most)
            cost[s] = penalty[v] * _excess(min(need / chosen[s], 4 * CAP))
        for j in range(len(copies)):
            w = copies[j]
            there, base, share = np.uint64(slot[w]), load[w], given[j] / power[w]
            if slot[w] == own:
                base -= min(share * power[v], CAP)
                saving += penalty[w] * (_excess(load[w]) - _excess(base))
            cost[there] += penalty[w] * (_excess(base + min(share * chosen[there], CAP)) - _excess(base))
    else:
        # With fixed powers one pass does both. In v's own slot it prices leaving, and elsewhere joining.
        for j in range(len(copies)):
            w = copies[j]
            there, share = np.uint64(slot[w]), min(given[j], CAP)
            heard[there] += min(taken[j], CAP)
            cost[there] += penalty[w] * (
                _excess(load[w] + (-share if slot[w] == own else share)) - _excess(load[w])
            )
        saving = -cost[own]
        if own != unplaced:
            layout.distant[v] = max(0.0, load[v] - heard[own] - noise)
        for s in range(unplaced):
            cost[s] += penalty[v] * _excess(heard[s] + noise + layout.distant[v])
    return saving + penalty[v] * _excess(load[v])


@nonallocating
def list_candidates(neighbours: Neighbours, layout: Layout, victim: int, rng: np.random.Generator) -> int:
    """List the victim and some links of its slot, the likelier the more they load it. Return how many."""
    copies, taken, slot, power = (
        neighbours.copies[victim],
        neighbours.taken[victim],
        layout.slot,
        layout.power,
    )
    keys, found = layout.given, layout.candidates
    count, found[0] = 1, victim
    for j in range(len(copies)):
        if slot[copies[j]] == slot[victim]:
            # Dividing by a random number gives a weighted sample. The largest keys are kept in order.
            key = min(taken[j] * power[copies[j]] / power[victim], 1.0) / rng.random()
            at = count
            while at > 1 and keys[at - 1] < key:
                keys[at], found[at] = keys[at - 1], found[at - 1]
                at -= 1
            keys[at], found[at] = key, copies[j]
            count = min(count + 1, CANDIDATES)
    return count


@nonallocating
def begin_step(layout: Layout, control: bool, rng: np.random.Generator) -> float:
    """Count a step, let the penalties fade when it is time, and draw the step's margin."""
    counters, penalty = layout.counters, layout.penalty
    counters[STEP] += 1
    memory = _MEMORY + _MEMORY_PER_OVERLOAD * counters[OVERLOADED] + len(penalty) // 100
    if counters[STEP] - counters[FADED] > memory:
        counters[FADED] = counters[STEP]
        for v in range(len(penalty)):
            penalty[v] = (penalty[v] + 1) / 2
    draw = rng.random()
    return 1 + _MAX_MARGIN * draw * draw * draw if control else 0.0
