"""Slots that may be overloaded, with every link's exact load kept up to date."""

from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.compiling import nonallocating
from sinrlab.algorithms.kernels.loads import Loads, exchange
from sinrlab.model.arrays import Floats, Ints

FULL = 1 + 1e-10
"""A load above this is an overload. The excess over 1 absorbs the rounding of running sums."""

CAP = 2.0
"""No one link counts for more load than this, so that sums stay finite and can be undone."""

POWER_RANGE = 1e9
"""Under control a power stays within this factor of the oblivious one."""

CANDIDATES = 4
"""The number of links whose moves are compared in one step."""

OVERLOADED, STEP, FADED, REMOVED = range(4)


class Layout(NamedTuple):
    """Slot s holds ``lineup[start[s]:start[s + 1]]``. One more slot holds the unplaced copies.

    slot, place: where each copy is. power: its power, as a multiple of the oblivious one.
    penalty: what a unit of its overload costs. distant: its interference from beyond its neighbours.
    left, barred: the slot that it last left, and the step until which it may not go back.
    overloaded, listed: the overloaded copies, and each copy's place among them or −1.
    counters: the number OVERLOADED, the STEP, the step when penalties last FADED, the copy last REMOVED.
    given, taken, prices, candidates: scratch.
    """

    lineup: Ints
    start: Ints
    slot: Ints
    place: Ints
    load: Floats
    power: Floats
    penalty: Floats
    distant: Floats
    left: Ints
    barred: Ints
    overloaded: Ints
    listed: Ints
    counters: Ints
    given: Floats
    taken: Floats
    prices: Floats
    candidates: Ints


def empty_layout(n: int, slots: int) -> Layout:
    """Empty slots, with every copy unplaced."""
    return Layout(
        lineup=np.arange(n),
        start=np.append(np.zeros(slots + 1, np.int64), n),
        slot=np.full(n, slots),
        place=np.arange(n),
        load=np.zeros(n),
        power=np.ones(n),
        penalty=np.ones(n),
        distant=np.zeros(n),
        left=np.zeros(n, np.int64),
        barred=np.zeros(n, np.int64),
        overloaded=np.zeros(n, np.int64),
        listed=np.full(n, -1),
        counters=np.zeros(4, np.int64),
        given=np.empty(n + CANDIDATES),
        taken=np.empty(n),
        prices=np.empty((3, slots + 1)),
        candidates=np.empty(CANDIDATES + 1, np.int64),
    )


def slots_of(layout: Layout) -> list[Ints]:
    """The slots that are not empty."""
    return [slot for slot in np.split(layout.lineup.copy(), layout.start[1:-1])[:-1] if len(slot)]


def without_smallest(layout: Layout) -> Layout:
    """A feasible layout with one slot fewer, the copies of its smallest slot being unplaced."""
    sizes = np.diff(layout.start)[:-1]
    gone = int(np.argmin(sizes))
    slot = np.where(layout.slot == gone, len(sizes) - 1, layout.slot - (layout.slot > gone))
    lineup = np.argsort(slot, kind="stable")
    layout.place[lineup] = np.arange(len(slot))
    layout.barred[:] = 0
    return layout._replace(
        lineup=lineup, slot=slot, start=np.searchsorted(slot[lineup], np.arange(len(sizes) + 1))
    )


@nonallocating
def move(loads: Loads, layout: Layout, v: int, target: int, power: float, margin: float) -> int:
    """Move copy v to a slot or among the unplaced, and return the number of pairs looked at.

    It sends with `power`, or up to twice that where it needs more to have a load of 1 / `margin`.
    """
    start, load, powers, given, taken = layout.start, layout.load, layout.power, layout.given, layout.taken
    overloaded, listed, count = layout.overloaded, layout.listed, layout.counters[OVERLOADED]
    work = len(start)
    # The first pass takes v's load off the slot that it leaves, and the second puts it on the new one.
    for entering in range(2):
        if entering:
            _shift(layout, v, target)
        here, place = layout.slot[v], layout.place[v]
        # The unplaced copies do not disturb each other, so there v counts as alone.
        low, high = (place, place + 1) if here == len(start) - 2 else (start[here], start[here + 1])
        members = layout.lineup[low:high]
        exchange(loads, v, members, given, taken)
        given[place - low] = taken[place - low] = 0.0
        work += len(members)
        if entering:
            # Choose v's power, within its limits, and then add up its own load.
            if margin > 0:
                need = loads.noise[v]
                for i in range(len(members)):
                    need += taken[i] * powers[members[i]]
                power = max(power, min(need * margin, 2 * power))
            power = max(power, max(loads.noise[v], 1 / POWER_RANGE))
            powers[v] = power = min(power, min(loads.ceiling[v], POWER_RANGE))
            total = loads.noise[v] / power
            for i in range(len(members)):
                total += min(taken[i] * powers[members[i]] / power, CAP)
            load[v] = total
        sign, mine = 1.0 if entering else -1.0, powers[v]
        for i in range(len(members)):
            w = np.uint64(members[i])
            load[w] += sign * min(given[i] * mine / powers[w], CAP)
            # Keep the list of overloaded copies up to date. The last one fills the gap that a removal leaves.
            if (load[w] > FULL) != (listed[w] >= 0):
                if listed[w] < 0:
                    overloaded[count], listed[w] = w, count
                    count += 1
                else:
                    count -= 1
                    overloaded[listed[w]], listed[overloaded[count]] = overloaded[count], listed[w]
                    listed[w] = -1
    layout.counters[OVERLOADED] = count
    return work


@nonallocating
def _shift(layout: Layout, v: int, target: int) -> None:
    """Swap v across the border of each slot on its way, so that each slot stays contiguous in `lineup`."""
    lineup, start, place, at = layout.lineup, layout.start, layout.place, layout.slot[v]
    while at != target:
        border = start[at + 1] - 1 if at < target else start[at]
        lineup[place[v]], place[lineup[border]] = lineup[border], place[v]
        lineup[border], place[v] = v, border
        if at < target:
            at += 1
            start[at] -= 1
        else:
            start[at] += 1
            at -= 1
    layout.slot[v] = target


@nonallocating
def assign(loads: Loads, layout: Layout, copies: Ints, targets: Ints) -> None:
    """Move each copy to its slot, with the oblivious power."""
    for at in range(len(copies)):
        move(loads, layout, copies[at], targets[at], 1.0, 0.0)
