"""Each link's strongest neighbours: a sparse view of the loads, by which moves are priced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinrlab.algorithms.kernels.compiling import nonallocating
from sinrlab.algorithms.kernels.loads import Loads, exchange
from sinrlab.model.arrays import Bools, Floats, Ints

_MIN_NEIGHBOURS, _PER_SLOT = 128, 12
_ENTRIES = 12_000_000  # in all the lists together
_WINDOW = 8_192
_HUGE = 1e30
_MAX_UNLISTED_LOAD = 0.3  # the most load that a change of power may put on a link that is not listed
_BIN_SHIFT = 20  # a float32's leading bits sort it into bins an eighth of an octave wide


class Neighbours(NamedTuple):
    """Row v lists copies, the load that v puts on each and the load it takes, once `known[v]`.

    Neighbours are sought among the copies nearest to v in `sweep`, an order along the widest axis.
    power_range: the factor by which v's power may change before links off its list come to matter.
    exchanged, strength, tally: scratch.
    """

    copies: NDArray[np.uint32]
    given: NDArray[np.float32]
    taken: NDArray[np.float32]
    known: Bools
    power_range: Floats
    sweep: Ints
    rank: Ints
    exchanged: Floats
    strength: NDArray[np.float32]
    tally: Ints


def neighbours_of(loads: Loads, slots: int) -> Neighbours:
    """Empty lists, long enough to see a dozen neighbours in each of so many slots."""
    n = len(loads.link)
    shape = n, min(n - 1, max(_MIN_NEIGHBOURS, _PER_SLOT * slots), _ENTRIES // n, _WINDOW - 1)
    middle = loads.ends[:, :3] + loads.ends[:, 3:6]
    sweep = np.argsort(middle[:, np.argmax(middle.std(axis=0))], kind="stable")
    lists = np.empty(shape, np.uint32), np.empty(shape, np.float32), np.empty(shape, np.float32)
    scratch = (
        np.empty((2, _WINDOW)),
        np.empty(_WINDOW, np.float32),
        np.empty(2 ** (31 - _BIN_SHIFT), np.int64),
    )
    return Neighbours(*lists, np.zeros(n, np.bool_), np.full(n, np.inf), sweep, np.argsort(sweep), *scratch)


@nonallocating
def find_neighbours(loads: Loads, neighbours: Neighbours, v: int) -> int:
    """Fill v's list unless it is known, and return the number of pairs looked at."""
    if neighbours.known[v]:
        return 0
    n, wanted = neighbours.copies.shape
    count = min(n, _WINDOW)
    low = max(0, min(neighbours.rank[v] - count // 2, n - count))
    others = neighbours.sweep[low : low + count]
    given, taken, strength = neighbours.exchanged[0], neighbours.exchanged[1], neighbours.strength
    exchange(loads, v, others, given, taken)
    for at in range(count):
        strength[at] = min(given[at] + taken[at], _HUGE)
    # Select the strongest in linear time. Count them into bins, and find the `edge` bin at which the
    # list is full. All of the higher bins are taken, and `room` copies of that one.
    bits, tally = strength.view(np.uint32), neighbours.tally
    for level in range(len(tally)):
        tally[level] = 0
    for at in range(count):
        tally[bits[at] >> _BIN_SHIFT] += others[at] != v
    edge, room = len(tally) - 1, wanted
    while tally[edge] < room:
        room -= tally[edge]
        edge -= 1
    size, weakest = 0, _HUGE
    for at in range(count):
        level = bits[at] >> _BIN_SHIFT
        if (level > edge or (level == edge and room > 0)) and others[at] != v:
            room -= level == edge
            neighbours.copies[v, size] = others[at]
            neighbours.given[v, size], neighbours.taken[v, size] = (
                min(given[at], _HUGE),
                min(taken[at], _HUGE),
            )
            size, weakest = size + 1, min(weakest, strength[at])
    if wanted < n - 1:
        neighbours.power_range[v] = max(2.0, _MAX_UNLISTED_LOAD / weakest)
    neighbours.known[v] = True
    return count
