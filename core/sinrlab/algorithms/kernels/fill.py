"""First fit in any order, one slot at a time.

Filling slot 1 from the whole order, then slot 2 from what is left, gives the same slots as
offering each link to every slot in turn.
"""

from collections.abc import Callable, Iterator

import numpy as np

from sinrlab.algorithms.kernels.bordering import fill_controlled
from sinrlab.algorithms.kernels.lean import lean
from sinrlab.algorithms.kernels.loads import Field, exchange, field_of, load_on, renumbered, z_order
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.control import control
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer

CONTROL_LINKS = 1_500
"""The most links that get the exact test of power control, whose cost is cubic in a slot's size."""

WIDE_CONTROL_LINKS = 64
"""The same where Δ^α is too large for floats, and each test is made afresh in logarithms."""

_TAME_LG = 300
_OFFERS = 2_048  # between two pauses
_BLOCKERS = 4

Fill = Callable[[Ints, Bools], Iterator[None]]
"""Marks the offered copies that make the next slot, pausing now and then on the way."""


class Packer:
    """First fit on one network. `exact` is false where power control falls back on mean power.

    For capacity it fills one slot, unless `whole` asks for a schedule all the same.
    `local` is the field with its copies in Z order, so that neighbours in space are neighbours in memory.
    """

    def __init__(self, network: Network, whole: bool = False) -> None:
        self.network, self._whole = network, whole or network.problem == "schedule"
        self.field = field_of(network)
        self.tame = network.alpha * float(np.ptp(network.lg_length)) < _TAME_LG
        self._most = CONTROL_LINKS if self.tame else WIDE_CONTROL_LINKS
        self.exact = not network.control or bool(self.field.link[-1] < self._most)
        self.z_order = z_order(self.field)
        self.z_place = np.argsort(self.z_order)
        self.local = renumbered(self.field, self.z_order)

    def slots(self, order: Ints) -> Iterator[Ints | None]:
        """The slots of first fit, with None at each pause."""
        if self.network.control and self.exact:
            return peel(self.network, order, self._fill_controlled, self._whole)
        return self.oblivious_slots(order)

    def oblivious_slots(self, order: Ints, reserve: float = 0.0) -> Iterator[Ints | None]:
        """The same with the field's power, even under control.

        A `reserve` of each link's room is held back at first, and released evenly along the order.
        """
        scratch, blockers = np.empty((3, self.network.n + _BLOCKERS)), np.empty(_BLOCKERS, np.int64)

        def fill(offered: Ints, kept: Bools) -> Iterator[None]:
            offered, members, size = self.z_place[offered], np.empty_like(offered), 0
            for low in range(0, len(offered), _OFFERS):
                size = _fill_oblivious(
                    self.local, offered, low, reserve, kept, members, size, scratch, blockers
                )
                yield None

        return peel(self.network, order, fill, self._whole)

    def pack(self, order: Ints) -> list[Ints]:
        return [slot for slot in self.slots(order) if slot is not None]

    def answer(self, slots: list[Ints]) -> Answer:
        """The answer for slots of this packer, with their powers if the check is not to choose them."""
        if self.exact:
            return Answer(slots)
        note = f"Past {self._most:,} links of this kind, first fit uses mean power in place of power control."
        return Answer(slots, lg_powers=[self.field.lg_power[slot] for slot in slots], notes=(note,))

    def _fill_controlled(self, offered: Ints, kept: Bools) -> Iterator[None]:
        if self.tame:
            kept[:] = fill_controlled(self.field, offered)
            return
        for at in range(len(offered)):
            kept[at] = True
            rows = np.sort(self.network.row[offered[kept]])  # as the check will see them
            kept[at] = at == 0 or control(self.network, rows, common=False).feasible
            yield None


def peel(network: Network, order: Ints, fill: Fill, whole: bool) -> Iterator[Ints | None]:
    """Slot after slot, each holding those of the copies left that `fill` keeps. Only one, unless `whole`.

    Of a run of copies of one link only the first is offered, and a slot repeats for as long as
    all its runs last. So a large demand costs no more tests than a demand of 1.
    """
    start = np.flatnonzero(np.diff(network.row[order], prepend=-1))
    end = np.append(start[1:], len(order))
    while len(start):
        marks = np.zeros(len(start), np.bool_)
        yield from fill(order[start], marks)
        kept = np.flatnonzero(marks)
        repeats = int((end[kept] - start[kept]).min())
        for repeat in range(repeats):
            yield order[start[kept] + repeat]
        if not whole:
            return
        start[kept] += repeats
        left = start < end
        start, end = start[left], end[left]


@lean
def _fill_oblivious(
    field: Field,
    offered: Ints,
    first: int,
    reserve: float,
    kept: Bools,
    members: Ints,
    size: int,
    scratch: Floats,
    blockers: Ints,
) -> int:
    """Go on from ``offered[first]``, keeping each link that leaves every load at most 1. Return the size.

    Refusals are made cheap. The latest members to refuse a link are asked first, since a few
    with no room left cause most refusals. Then come all members, which are kept in Z order,
    outwards from the newcomer in growing blocks.
    """
    count, noise = len(offered), field.noise
    load, given, taken, known = scratch[0], scratch[1], scratch[2], 0
    for at in range(first, min(count, first + _OFFERS)):
        v, held = offered[at], reserve * (count - 1 - at) / count
        fits = True
        for i in range(min(known, _BLOCKERS)):
            w = blockers[i]
            if load[w] + load_on(field, v, w) > 1 - held * (1 - noise[w]):
                blockers[i], blockers[0], fits = blockers[0], w, False
                break
        if not fits:
            continue
        place, high = 0, size
        while place < high:
            middle = (place + high) // 2
            place, high = (middle + 1, high) if members[middle] < v else (place, middle)
        own, room, low, high = noise[v], 1 - held * (1 - noise[v]), place, place
        if size and load_on(field, members[min(place, size - 1)], v) > room:
            continue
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
            exchange(field, v, members[begin:end], given[begin:end], taken[begin:end])
            for i in range(np.uint64(begin), np.uint64(end)):
                w = members[i]
                own += taken[i]
                if load[w] + given[i] > 1 - held * (1 - noise[w]):
                    fits = False
                    if given[i] < 0.1 or size <= _BLOCKERS:
                        blockers[min(known, _BLOCKERS - 1)] = w
                        known += 1
                    break
            fits &= own <= room
        if fits:
            for i in range(size):
                load[np.uint64(members[i])] += given[i]
            for i in range(size, place, -1):
                members[i] = members[i - 1]
            members[place], load[v], kept[at] = v, own, True
            size += 1
    return size
