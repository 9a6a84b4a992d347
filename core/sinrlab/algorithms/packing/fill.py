"""First fit in any order, one slot at a time.

Filling slot 1 from the whole order, then slot 2 from what is left, gives the same slots as
offering each link to every slot in turn.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from sinrlab.algorithms.job import Answer
from sinrlab.algorithms.packing.field import Field, exchange, field_of
from sinrlab.model.arrays import Bools, Floats, Ints, compiled
from sinrlab.model.control import is_feasible
from sinrlab.model.network import Network

CONTROL_LINKS = 1_500
"""The most links that get the exact test of power control, whose cost is cubic in a slot's size."""

WIDE_CONTROL_LINKS = 64
"""The same where Δ^α is too large for floats, and each test is made afresh in logarithms."""

_TAME_LG = 300


class Packer:
    """First fit on one network. `exact` is false where power control falls back on mean power."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.field = field_of(network)
        self.tame = network.alpha * float(np.ptp(network.lg_length)) < _TAME_LG
        self._most = CONTROL_LINKS if self.tame else WIDE_CONTROL_LINKS
        self.exact = not network.control or self.field.link[-1] < self._most

    def slots(self, order: Ints) -> Iterator[Ints]:
        """The slots of first fit, each in order of arrival."""
        return peel(self.network, order, self._fill)

    def oblivious_slots(self, order: Ints) -> Iterator[Ints]:
        """The same with the field's power, even under control."""
        return peel(self.network, order, lambda offered: _fill_oblivious(self.field, offered))

    def answer(self, order: Ints) -> Answer:
        """All the slots, or for capacity the first."""
        slots = list(islice(self.slots(order), None if self.network.problem == "schedule" else 1))
        if self.exact:
            return Answer(slots)
        note = (
            f"Past {self._most:,} links of this kind, first fit tests and serves each slot with mean power "
            "in place of the best powers."
        )
        return Answer(slots, lg_powers=[self.field.lg_power[slot] for slot in slots], notes=(note,))

    def _fill(self, offered: Ints) -> Bools:
        if not (self.network.control and self.exact):
            return _fill_oblivious(self.field, offered)
        if self.tame:
            return _fill_controlled(self.field, offered)
        kept = np.zeros(len(offered), np.bool_)
        for at in range(len(offered)):
            kept[at] = True
            kept[at] = at == 0 or is_feasible(self.network, offered[kept])
        return kept


def peel(network: Network, order: Ints, fill: Callable[[Ints], Bools]) -> Iterator[Ints]:
    """Slot after slot, each holding those of the copies left that `fill` keeps.

    Of a run of copies of one link only the first is offered, and a slot repeats for as long as
    all its runs last. So a large demand costs no more tests than a demand of 1.
    """
    start = np.flatnonzero(np.diff(network.row[order], prepend=-1))
    end = np.append(start[1:], len(order))
    while len(start):
        kept = np.flatnonzero(fill(order[start]))
        repeats = int((end[kept] - start[kept]).min())
        for repeat in range(repeats):
            yield order[start[kept] + repeat]
        start[kept] += repeats
        left = start < end
        start, end = start[left], end[left]


@compiled
def _fill_oblivious(field: Field, offered: Ints) -> Bools:
    """Keep each link that leaves every load at most 1.

    Members are tested in growing blocks, and one that refuses a link moves forward: the few
    with no room left cause most refusals.
    """
    count = len(offered)
    kept = np.zeros(count, np.bool_)
    members = np.empty(count, np.int64)
    load, given, taken = np.empty(count), np.empty(count), np.empty(count)
    size = 0
    for at in range(count):
        v = offered[at]
        own, low, blocker = field.noise[v], 0, -1
        while low < size and own <= 1 and blocker < 0:
            high = min(size, low + min(4 + low, 128))
            exchange(field, v, members[low:high], given[low:high], taken[low:high])
            for i in range(low, high):
                own += taken[i]
                if load[i] + given[i] > 1:
                    blocker = i
            low = high
        if blocker >= 0:
            front = blocker // 2
            members[front], members[blocker] = members[blocker], members[front]
            load[front], load[blocker] = load[blocker], load[front]
        elif own <= 1:
            for i in range(size):
                load[i] += given[i]
            members[size], load[size], kept[at] = v, own, True
            size += 1
    return kept


@compiled
def _fill_controlled(field: Field, offered: Ints) -> Bools:
    """Keep each link that leaves ρ(A) < 1 and the least powers under P_max, for the matrix of loads A.

    (I − A)⁻¹ grows by bordering: a link fits iff its Schur complement is positive.
    """
    count = len(offered)
    kept = np.zeros(count, np.bool_)
    members, inverse = np.empty(count, np.int64), np.empty((count, count))
    given, taken, power = np.empty(count), np.empty(count), np.empty(count)
    column, row = np.empty(count), np.empty(count)
    size = 0
    for at in range(count):
        v = offered[at]
        exchange(field, v, members[:size], given, taken)
        echo = 0.0
        for i in range(size):
            echo += taken[i] * inverse[i, i] * given[i]
        if not echo < 1:  # the diagonal alone settles most refusals
            continue
        complement, need = 1.0, field.noise[v]
        for i in range(size):
            column[i] = _dot(inverse[i], given, size)
            complement -= taken[i] * column[i]
            need += taken[i] * power[i]
            if not complement > 0:
                break
        if not complement > 0:
            continue
        need /= complement
        fits = size == 0 or need <= field.ceiling[v]
        for i in range(size):
            fits &= power[i] + column[i] * need <= field.ceiling[members[i]]
        if not fits:
            continue
        for i in range(size):
            row[i] = 0.0
        for i in range(size):
            _add(row, inverse[i], taken[i] / complement, size)
        for i in range(size):
            _add(inverse[i], row, column[i], size)
            inverse[i, size], inverse[size, i] = column[i] / complement, row[i]
            power[i] += column[i] * need
        inverse[size, size], power[size], members[size], kept[at] = 1 / complement, need, v, True
        size += 1
    return kept


@compiled
def _dot(a: Floats, b: Floats, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += a[i] * b[i]
    return total


@compiled
def _add(target: Floats, source: Floats, factor: float, size: int) -> None:
    for i in range(size):
        target[i] += factor * source[i]
