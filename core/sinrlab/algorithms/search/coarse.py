"""Schedules for large demands: search with the demands divided down, and repeat each slot."""

from collections.abc import Iterator

import numpy as np

from sinrlab.algorithms.kernels.fill import Packer, repeated
from sinrlab.algorithms.search.walks import collect_slots, improvements
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer

_COPIES = 600  # about how many the coarse instance has, unless there are more links


def coarse_improvements(network: Network) -> Iterator[Answer | None] | None:
    """A stream like `improvements`, or None where demands are too small to divide."""
    factor = network.n // max(_COPIES, len(np.unique(network.row)))
    return _repeated(network, factor) if factor > 1 else None


def _repeated(network: Network, factor: int) -> Iterator[Answer | None]:
    instance = network.instance
    coarse = Network(instance.replace(demands=-(-instance.demands // factor)), network.settings).target
    packer, order = Packer(coarse), coarse.order[::-1].copy()
    # Copy j of a coarse link stands for the copies j·factor, j·factor + 1, … of the real one.
    number = np.arange(coarse.n) - np.searchsorted(coarse.row, coarse.row)
    first = np.searchsorted(network.row, coarse.row) + number * factor
    count = instance.demands[coarse.row] - number * factor
    start = yield from collect_slots(packer.slots(order))
    for found in improvements(packer, order, packer.answer(start)):
        if found is None:
            yield None
            continue
        slots: list[Ints] = []
        lg_powers: list[Floats] = []
        for at, slot in enumerate(found.slots):
            times = np.minimum(count[slot], factor)
            slots += repeated(first[slot], times)
            if found.lg_powers:
                lg_powers += [found.lg_powers[at][times > repeat] for repeat in range(times.max())]
        yield Answer(slots, lg_powers=lg_powers or None)
