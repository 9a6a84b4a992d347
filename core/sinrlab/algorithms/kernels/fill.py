"""First fit in any order, one slot at a time.

Filling slot 1 from the whole order, then slot 2 from what is left, gives the same slots as
offering each link to every slot in turn.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.bordering import fill_controlled
from sinrlab.algorithms.kernels.compiling import nonallocating
from sinrlab.algorithms.kernels.loads import Loads, exchange, load_on, loads_of, renumbered, z_order
from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.control import control
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, never

CONTROL_LINKS = 1_500
"""The most links that get the exact test of power control, whose cost is cubic in a slot's size."""

WIDE_CONTROL_LINKS = 64
"""The same where Δ^α is too large for floats, and each test is made afresh in logarithms."""

_FLOAT_RANGE_LG = 300
_OFFERS = 2_048  # between two pauses
_BLOCKERS = 4
_UNCHECKED_PAUSES = 100  # a small input gets this far even with no time, which takes a moment

STOPPED = "The run was stopped during its opening first fit, so the answer may be far from the best."

Fill = Callable[[Ints, Bools], Iterator[None]]
"""Marks the offered copies that make the next slot, pausing now and then on the way."""


class Packer:
    """First fit on one network. `exact` is false where power control falls back on mean power.

    For capacity it fills one slot, unless `whole` asks for a schedule all the same.
    `local` is `loads` with the copies in Z order, so that neighbours in space are neighbours in memory.
    `fits_floats`: the links' own gains span few enough orders of magnitude for plain floats.
    """

    def __init__(self, network: Network, whole: bool = False) -> None:
        self.network, self._whole = network, whole or network.objective.serves_all
        self.loads = loads_of(network)
        self.fits_floats = network.alpha * float(np.ptp(network.lg_length)) < _FLOAT_RANGE_LG
        self._max_exact_links = CONTROL_LINKS if self.fits_floats else WIDE_CONTROL_LINKS
        self.exact = not network.control or bool(self.loads.link[-1] < self._max_exact_links)
        self.z_order = z_order(self.loads)
        self.z_place = np.argsort(self.z_order)
        self.local = renumbered(self.loads, self.z_order)

    def slots(self, order: Ints, over: Callable[[], bool] = never) -> Iterator[Ints | None]:
        """The slots of first fit, with None at each pause."""
        if self.network.control and self.exact:
            return slot_by_slot(self.network, order, self._fill_controlled, self._whole, over)
        return self.oblivious_slots(order, over=over)

    def oblivious_slots(
        self, order: Ints, reserve: float = 0.0, over: Callable[[], bool] = never
    ) -> Iterator[Ints | None]:
        """The same with the oblivious power, even under control.

        A `reserve` of each link's room is held back at first, and released evenly along the order.
        """
        scratch, blockers = np.empty((3, self.network.n + _BLOCKERS)), np.empty(_BLOCKERS, np.int64)

        def fill(offered: Ints, kept: Bools) -> Iterator[None]:
            slot, size = _Slot(self.z_place[offered], kept, np.empty_like(offered), scratch, blockers), 0
            for low in range(0, len(offered), _OFFERS):
                size = _fill_oblivious(self.local, slot, size, low, reserve)
                yield None

        return slot_by_slot(self.network, order, fill, self._whole, over)

    def first_fit(self, order: Ints, over: Callable[[], bool] = never) -> Answer:
        """The answer of first fit. It is feasible even if `over` cuts it short, and then says so."""
        pauses, stopped = itertools.count(), False
        free = _UNCHECKED_PAUSES if self.loads.link[-1] < _OFFERS else 0

        def poll() -> bool:
            nonlocal stopped
            stopped = next(pauses) >= free and over()
            return stopped

        answer = self.answer([slot for slot in self.slots(order, poll) if slot is not None])
        return replace(answer, stopped=True, notes=(*answer.notes, STOPPED)) if stopped else answer

    def answer(self, slots: list[Ints]) -> Answer:
        """The answer for slots of this packer, with their powers if the check is not to choose them."""
        if self.exact:
            return Answer(slots)
        limit = self._max_exact_links
        note = f"Past {limit:,} links of this kind, first fit uses mean power in place of power control."
        return Answer(slots, lg_powers=[self.loads.lg_power[slot] for slot in slots], notes=(note,))

    def _fill_controlled(self, offered: Ints, kept: Bools) -> Iterator[None]:
        if self.fits_floats:
            yield from fill_controlled(self.loads, offered, kept)
            return
        for at in range(len(offered)):
            kept[at] = True
            rows = np.sort(self.network.row[offered[kept]])  # as the check will see them
            kept[at] = at == 0 or control(self.network, rows, common=False).feasible
            yield None


def slot_by_slot(
    network: Network, order: Ints, fill: Fill, whole: bool, over: Callable[[], bool] = never
) -> Iterator[Ints | None]:
    """Slot after slot, each holding those of the copies left that `fill` keeps. Only one, unless `whole`.

    Of a run of copies of one link only the first is offered, and a slot repeats for as long as
    all its runs last. So a large demand costs no more tests than a demand of 1.
    Once `over` says so at a pause, the slot is closed as it is, and each copy left gets a slot of its own.
    """
    # order[start[i]:end[i]] are the copies of the i-th run that have no slot yet.
    start = np.flatnonzero(np.diff(network.row[order], prepend=-1))
    end = np.append(start[1:], len(order))
    while len(start):
        marks, stopped = np.zeros(len(start), np.bool_), False
        for _ in fill(order[start], marks):
            checkpoint()
            if stopped := over():
                break
            yield None
        kept = np.flatnonzero(marks)
        repeats = int((end[kept] - start[kept]).min())
        yield from order[start[kept] + np.arange(repeats)[:, None]]
        if not whole:
            return
        start[kept] += repeats
        left = start < end
        start, end = start[left], end[left]
        if stopped:
            for low, high in zip(start.tolist(), end.tolist(), strict=True):
                yield from order[low:high, None]
            return


def repeated(first: Ints, times: Ints) -> list[Ints]:
    """Slots that serve ``times[i]`` copies of link i, one in each, from copy ``first[i]`` on."""
    slots: list[Ints] = []
    for end in np.unique(times):
        slots.extend(first[times >= end] + np.arange(len(slots), end)[:, None])
    return slots


class _Slot(NamedTuple):
    """A slot being filled. `kept` marks its `members` among the `offered`. The rest is scratch."""

    offered: Ints
    kept: Bools
    members: Ints
    scratch: Floats
    blockers: Ints


@nonallocating
def _fill_oblivious(loads: Loads, slot: _Slot, size: int, first: int, reserve: float) -> int:
    """Go on from ``offered[first]``, keeping each link that leaves every load at most 1. Return the size.

    Refusals are made cheap. The latest members to refuse a link are asked first, since a few
    with no room left cause most refusals. Then come all members, which are kept in Z order,
    outwards from the newcomer in growing blocks.
    """
    offered, kept, members, scratch, blockers = slot
    count, noise = len(offered), loads.noise
    load, given, taken, known = scratch[0], scratch[1], scratch[2], 0
    for at in range(first, min(count, first + _OFFERS)):
        v = offered[at]
        held = reserve * (count - 1 - at) / count  # the share of each link's room that is still held back

        # 1. Ask the members that refused a link lately. One that refuses again moves to the front.
        fits = True
        for i in range(min(known, _BLOCKERS)):
            w = blockers[i]
            if load[w] + load_on(loads, v, w) > 1 - held * (1 - noise[w]):
                blockers[i], blockers[0], fits = blockers[0], w, False
                break
        if not fits:
            continue

        # 2. Find v's place among the members by binary search, and see if the member there drowns it.
        place, high = 0, size
        while place < high:
            middle = (place + high) // 2
            place, high = (middle + 1, high) if members[middle] < v else (place, middle)
        own, room, low, high = noise[v], 1 - held * (1 - noise[v]), place, place
        if size and load_on(loads, members[min(place, size - 1)], v) > room:
            continue

        # 3. Test every member. members[low:high] are done, and each pass adds a block on the nearer side.
        while fits and high - low < size:
            step = min(high - low + 8, 256)
            if low == high:
                begin, end = low, high = max(0, place - 4), min(size, place + 4)
            elif high == size or (low > 0 and place - low < high - place):
                begin, end = max(0, low - step), low
                low = begin
            else:
                begin, end = high, min(size, high + step)
                high = end
            exchange(loads, v, members[begin:end], given[begin:end], taken[begin:end])
            for i in range(np.uint64(begin), np.uint64(end)):
                w = members[i]
                own += taken[i]
                if load[w] + given[i] > 1 - held * (1 - noise[w]):
                    fits = False
                    # A member that refuses even a small load is nearly full, and will refuse others too.
                    if given[i] < 0.1 or size <= _BLOCKERS:
                        blockers[min(known, _BLOCKERS - 1)] = w
                        known += 1
                    break
            fits &= own <= room

        # 4. Keep v: add its load to each member's, and insert it in its place.
        if fits:
            for i in range(size):
                load[np.uint64(members[i])] += given[i]
            for i in range(size, place, -1):
                members[i] = members[i - 1]
            members[place], load[v], kept[at] = v, own, True
            size += 1
    return size
