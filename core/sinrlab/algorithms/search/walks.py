"""The two walks of the local search, as endless seeded streams.

A walk yields after each short slice of work: a feasible answer if it has a new one, else None.
"""

from collections.abc import Generator, Iterator

import numpy as np

from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.kernels.loads import tabulated
from sinrlab.algorithms.search.layout import Layout, benched, seat, slots_of, without_smallest
from sinrlab.algorithms.search.moves import enlarge, repair
from sinrlab.algorithms.search.neighbours import rivals_of
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer

_SLICE = 500_000  # pairs looked at between two yields
_SEATING = 20_000_000
_TABLE_LINKS = 600  # a table of loads still fits in a processor's cache
_REFIT_COPIES = 1_500
_RESERVE = {"schedule": 0.5, "capacity": 0.1, "weighted": 0.3}


def improvements(packer: Packer, order: Ints, first: Answer) -> Iterator[Answer | None]:
    """Ever better answers than `first`, which first fit made from `order`.

    The penalty walk does most of the work. On all but large inputs first fit takes turns with
    it, on orders drawn from the best slots and from the walk's own.
    """
    network = packer.network
    rng = np.random.default_rng(network.settings.seed)
    best = start = first.slots
    if network.control and packer.exact:
        start = yield from _gathered(packer.oblivious_slots(order))
    if network.n > _REFIT_COPIES:
        # First fit soon leaves some links with no room at all, and they shut out links far and wide.
        roomy = yield from _gathered(packer.oblivious_slots(order, _RESERVE[network.problem]))
        if merit(network, roomy) > merit(network, start):
            start = roomy
        if merit(network, roomy) > merit(network, best):
            best = roomy
            yield Answer(best, lg_powers=packer.answer(best).lg_powers)
    walk, credit = _PenaltyWalk(packer, start, rng), 0.0
    yield from walk.seated()
    while True:
        found = walk.advance()
        if found is not None and merit(network, found.slots) > merit(network, best):
            best = found.slots
            yield found
        else:
            yield None
        if network.n <= _REFIT_COPIES and packer.exact:
            credit += _SLICE * (0.1 if found else 1) * (0.7 if network.control else 0.1)
        while credit > 0:
            model = best if rng.random() < 0.7 else walk.slots()
            slots = yield from _gathered(packer.slots(_drawn_order(network, model, order, rng)))
            credit -= sum(_refit_work(packer, len(slot)) for slot in slots)
            gain = merit(network, slots) - merit(network, best)
            if gain >= 0:
                best = slots
            if gain > 0:
                yield Answer(slots)


def _gathered(stream: Iterator[Ints | None]) -> Generator[None, None, list[Ints]]:
    """The slots of a stream, pausing at every item."""
    slots = []
    for slot in stream:
        if slot is not None:
            slots.append(slot)
        yield None
    return slots


def merit(network: Network, slots: list[Ints]) -> float:
    """The objective, signed so that more is better. It does not depend on the order within a slot."""
    if network.problem == "schedule":
        return -len(slots)
    return len(slots[0]) if network.problem == "capacity" else float(np.sort(network.weight[slots[0]]).sum())


class _PenaltyWalk:
    """Asks for one slot fewer or a little more weight than it has reached, and repairs the overloads."""

    def __init__(self, packer: Packer, slots: list[Ints], rng: np.random.Generator) -> None:
        self.network, self.rng, self.copy = packer.network, rng, packer.z_order
        self.start = [np.sort(packer.z_place[slot]) for slot in slots]
        self.weight = self.network.weight[self.copy]
        small = packer.field.link[-1] < _TABLE_LINKS
        self.field = tabulated(packer.local) if small else packer.local
        self.rivals = rivals_of(self.field, len(slots))
        self.layout: Layout = benched(self.network.n, len(slots))
        self.record = 0.0
        # Where the check can find a slot's best powers, it is left to do so.
        self.own_powers = not packer.exact

    def seated(self) -> Iterator[None]:
        """Put the starting slots into the layout."""
        copies = np.concatenate(self.start)
        targets = np.repeat(np.arange(len(self.start)), [len(slot) for slot in self.start])
        step = _SEATING // self.network.n
        for at in range(0, len(copies), step):
            seat(self.field, self.layout, copies[at : at + step], targets[at : at + step])
            yield None

    def advance(self) -> Answer | None:
        network = self.network
        state = self.field, self.rivals, self.layout, network.control, self.rng, _SLICE
        schedule = network.problem == "schedule"
        if not (repair(*state) if schedule else enlarge(*state, self.weight, self.record)):
            return None
        slots = self.slots()
        found = Answer(slots, lg_powers=self._lg_powers() if self.own_powers else None)
        if not schedule:
            self.record = merit(network, slots) * (1 + 1e-12)
        elif len(slots) > 1:
            self.layout = without_smallest(self.layout)
        return found

    def slots(self) -> list[Ints]:
        """The slots as they stand, overloaded or not."""
        return [self.copy[slot] for slot in slots_of(self.layout)]

    def _lg_powers(self) -> list[Floats]:
        return [
            self.field.lg_power[slot] + np.log2(self.layout.power[slot]) for slot in slots_of(self.layout)
        ]


def _drawn_order(network: Network, slots: list[Ints], order: Ints, rng: np.random.Generator) -> Ints:
    """An order from which first fit makes slots much like these.

    A schedule's slots stay together, so that feasible ones never become more (Culberson's
    iterated greedy). For capacity a few outsiders go first, or a few members last.
    """
    key = np.empty(network.n)
    key[order] = np.linspace(0, 0.5, network.n) + rng.random(network.n) * rng.random() / 2
    if network.problem == "schedule":
        places = rng.permutation(len(slots)) if rng.random() < 0.5 else np.arange(len(slots))[::-1]
        for place, slot in zip(places, slots, strict=True):
            key[slot] -= 1 + place
    elif slots:
        key[slots[0]] -= 1
        if rng.random() < 0.5:
            key[rng.integers(network.n, size=rng.integers(1, 3))] = -2
        else:
            key[slots[0][rng.integers(len(slots[0]), size=rng.integers(1, 4))]] = 2
    return np.argsort(key, kind="stable")


def _refit_work(packer: Packer, size: int) -> float:
    """About what first fit spends on a slot of this size, in the penalty walk's pairs."""
    n = packer.network.n
    if not packer.network.control:
        return 10_000 + n * (20 + size / 2)
    return 10_000 + n * (20 + size + size**2 / 50) if packer.tame else _SLICE
