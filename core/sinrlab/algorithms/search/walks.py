"""The local search, as an endless seeded stream.

The penalty walk asks for one slot fewer, or a little more weight, than it has reached. That overloads
some links, and it moves links until none is overloaded. A link that stays overloaded costs more and
more, which drives the walk out of local minima (the breakout method, Morris 1993), and a move may not
be undone at once (tabu search, Hertz and de Werra 1987). In turn with it, first fit runs again on
orders drawn from good slots (iterated greedy, Culberson and Luo 1996).

The stream yields after each short slice of work: a feasible answer if it has a new one, else None.
"""

from collections.abc import Generator, Iterator

import numpy as np

from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.kernels.loads import tabulated
from sinrlab.algorithms.search.layout import Layout, assign, empty_layout, slots_of, without_smallest
from sinrlab.algorithms.search.moves import State, enlarge, repair
from sinrlab.algorithms.search.neighbours import neighbours_of
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, rounding

_SLICE = 500_000  # pairs looked at between two yields
_ASSIGNING_WORK = 20_000_000
_TABLE_LINKS = 600  # a table of loads still fits in a processor's cache
_REFIT_COPIES = 1_500


def improvements(packer: Packer, order: Ints, first: Answer) -> Iterator[Answer | None]:
    """Ever better answers than `first`, which first fit made from `order`.

    The penalty walk does most of the work. On all but large inputs first fit takes turns with
    it, on orders drawn from the best slots and from the walk's own.
    """
    network = packer.network
    rng = np.random.default_rng(network.settings.seed)
    best = start = first.slots
    if network.control and packer.exact:
        start = yield from collect_slots(packer.oblivious_slots(order))
    if network.n > _REFIT_COPIES:
        # First fit soon leaves some links with no room at all, and they shut out links far and wide.
        reserve = 0.5 if network.objective.serves_all else 0.3 if network.objective.weighted else 0.1
        reserved = yield from collect_slots(packer.oblivious_slots(order, reserve))
        if merit(network, reserved) > merit(network, start):
            start = reserved
        if merit(network, reserved) > merit(network, best):
            best = reserved
            yield Answer(best, lg_powers=packer.answer(best).lg_powers)
    walk, credit, best_merit = _PenaltyWalk(packer, start, rng), 0.0, merit(network, best)
    yield from walk.assigned()
    while True:
        found = walk.advance()
        if found is not None and walk.merit > best_merit:
            best, best_merit = found.slots, walk.merit
            yield found
        else:
            yield None
        if network.n <= _REFIT_COPIES and packer.exact:
            credit += _SLICE * (0.1 if found else 1) * (0.7 if network.control else 0.1)
        while credit > 0:
            model = best if rng.random() < 0.7 else walk.slots()
            slots = yield from collect_slots(packer.slots(_drawn_order(network, model, order, rng)))
            credit -= sum(_refit_work(packer, len(slot)) for slot in slots)
            reached = merit(network, slots)
            if reached > best_merit:
                yield Answer(slots)
            if reached >= best_merit:
                best, best_merit = slots, reached


def collect_slots(stream: Iterator[Ints | None]) -> Generator[None, None, list[Ints]]:
    """The slots of a stream, pausing at every item."""
    slots = []
    for slot in stream:
        if slot is not None:
            slots.append(slot)
        yield None
    return slots


def merit(network: Network, slots: list[Ints]) -> float:
    """What the slots are worth, signed so that more is better."""
    return network.objective.merit(network.value(slots))


class _PenaltyWalk:
    """Asks for one slot fewer or a little more weight than it has reached, and repairs the overloads."""

    def __init__(self, packer: Packer, slots: list[Ints], rng: np.random.Generator) -> None:
        self.network, self.rng, self.copy = packer.network, rng, packer.z_order
        self.start = [np.sort(packer.z_place[slot]) for slot in slots]
        self.weight = self.network.weight[self.copy]
        small = packer.loads.link[-1] < _TABLE_LINKS
        self.loads = tabulated(packer.local) if small else packer.local
        self.neighbours = neighbours_of(self.loads, len(slots))
        self.layout: Layout = empty_layout(self.network.n, len(slots))
        self.merit = 0.0  # of the last answer
        self.rounding = rounding(self.network)
        # Where the check can find a slot's best powers, it is left to do so.
        self.own_powers = not packer.exact

    def assigned(self) -> Iterator[None]:
        """Put the starting slots into the layout."""
        copies = np.concatenate(self.start)
        targets = np.repeat(np.arange(len(self.start)), [len(slot) for slot in self.start])
        step = _ASSIGNING_WORK // self.network.n
        for at in range(0, len(copies), step):
            assign(self.loads, self.layout, copies[at : at + step], targets[at : at + step])
            yield None

    def advance(self) -> Answer | None:
        network = self.network
        state = State(self.loads, self.neighbours, self.layout, network.control)
        schedule, record = network.objective.serves_all, self.merit * (1 + self.rounding)
        if not (
            repair(state, self.rng, _SLICE)
            if schedule
            else enlarge(state, self.rng, _SLICE, self.weight, record)
        ):
            return None
        slots = self.slots()
        found = Answer(slots, lg_powers=self._lg_powers() if self.own_powers else None)
        self.merit = merit(network, slots)
        if schedule and len(slots) > 1:
            self.layout = without_smallest(self.layout)
        return found

    def slots(self) -> list[Ints]:
        """The slots as they stand, overloaded or not."""
        return [self.copy[slot] for slot in slots_of(self.layout)]

    def _lg_powers(self) -> list[Floats]:
        return [
            self.loads.lg_power[slot] + np.log2(self.layout.power[slot]) for slot in slots_of(self.layout)
        ]


def _drawn_order(network: Network, slots: list[Ints], order: Ints, rng: np.random.Generator) -> Ints:
    """An order from which first fit makes slots much like these.

    A schedule's slots stay together, so that feasible ones never become more (Culberson's
    iterated greedy). For capacity a few outsiders go first, or a few members last.
    """
    key = np.empty(network.n)
    key[order] = np.linspace(0, 0.5, network.n) + rng.random(network.n) * rng.random() / 2
    if network.objective.serves_all:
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
    return 10_000 + n * (20 + size + size**2 / 50) if packer.fits_floats else _SLICE
