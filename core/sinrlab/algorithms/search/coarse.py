"""Schedules for large demands: search with the demands divided down, and repeat each slot."""

from collections.abc import Iterator

import numpy as np

from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.search.walks import improvements
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer

_COPIES = 600  # about how many the coarse instance has, unless there are more links


def coarse_improvements(network: Network) -> Iterator[Answer | None] | None:
    """A stream like `improvements`, or None where demands are too small to divide."""
    factor = network.n // max(_COPIES, len(np.unique(network.row)))
    return _repeated(network, factor) if factor > 1 else None


def _repeated(network: Network, factor: int) -> Iterator[Answer | None]:
    instance = network.instance
    coarse = Network(instance.replace(demands=-(-instance.demands // factor)), network.settings)
    packer, order = Packer(coarse), coarse.order[::-1].copy()
    # Copy j of a coarse link stands for the copies j·factor, j·factor + 1, … of the real one.
    number = np.arange(coarse.n) - np.searchsorted(coarse.row, coarse.row)
    first = np.searchsorted(network.row, coarse.row) + number * factor
    count = instance.demands[coarse.row] - number * factor
    for found in improvements(packer, order, packer.answer(packer.pack(order))):
        if found is None:
            yield None
            continue
        slots, lg_powers = [], []
        for at, slot in enumerate(found.slots):
            for repeat in range(min(factor, count[slot].max())):
                wanted = count[slot] > repeat
                slots.append(first[slot[wanted]] + repeat)
                if found.lg_powers:
                    lg_powers.append(found.lg_powers[at][wanted])
        yield Answer(slots, lg_powers=lg_powers or None)
