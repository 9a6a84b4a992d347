"""Whether some copies fit in a given number of slots, by trying every way.

The copy with the fewest slots open to it goes next (Brélaz 1979), weighted by how often it has been
left with none (Boussemart et al. 2004). Restarts keep those weights, so the search moves to the few
links that decide the matter.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.exact.growth import Rules, States, join, states_of
from sinrlab.algorithms.exact.heaviest import SLICE
from sinrlab.model.arrays import Bools, Floats, Ints, compiled


class _Stack(NamedTuple):
    """The state of the search, in arrays, so that it can be paused and resumed.

    A *state* describes the contents of one slot (see `growth`). State 0 is an empty slot, and placing
    the copy ``path[d]`` at depth d turned its slot's state from ``before[d]`` into state d + 1.
    """

    states: States
    fits: Bools  # [state, copy]: whether the copy can join a slot in that state
    path: Ints  # the copy that is decided at each depth, or −1 if none has been picked yet
    before: Ints
    tried: Bools  # [depth, slot]: whether that slot has been tried for the copy of that depth
    slot: Ints  # of each copy, or −1 while it is unplaced
    state: Ints  # of each slot
    choices: Ints  # how many slots are open to each unplaced copy


def fit(rules: Rules, failures: Floats, slots: int) -> Generator[None, None, Ints | None]:
    """Return each copy's slot, or None if there is no way. The generator yields between slices of work.

    `failures` counts how often each copy was left with no slot, and is updated in place.
    """
    n = len(failures)
    states = states_of(rules, n + 1)
    allowance = 20_000.0
    while True:
        stack = _Stack(
            states,
            fits=np.ones((n + 1, n), np.bool_),
            path=np.full(n + 1, -1),
            before=np.zeros(n, np.int64),
            tried=np.zeros((n + 1, slots), np.bool_),
            slot=np.full(n, -1),
            state=np.zeros(slots, np.int64),
            choices=np.full(n, slots),
        )
        depth = 0
        for spent in range(0, int(allowance), SLICE):
            depth = _advance(stack, failures, depth, min(SLICE, int(allowance) - spent))
            if depth in (-1, n):
                return stack.slot if depth == n else None
            yield
        # Restart with more work allowed, and let old failures count for less than new ones.
        allowance *= 1.5
        failures /= 2
        failures += 0.01


@compiled
def _advance(stack: _Stack, failures: Floats, depth: int, work: int) -> int:
    """Continue the depth-first search from `depth` for about `work` steps, and return the depth reached.

    The depth is the number of copies placed: n means that all fit, and −1 that every way has failed.
    Each pass of the loop either places one copy and goes down, or has no slot left to try and goes up.
    """
    states, fits, path, before, tried, slot, state, choices = stack
    n, needs = len(slot), states.needs
    members, candidates = np.empty(n, np.int64), np.empty(n, np.int64)
    while 0 <= depth < n and work > 0:
        work -= 2 * n + len(state)
        v = path[depth]
        if v < 0:
            # We came from above. Pick the unplaced copy with the least choices² / failures.
            for c in range(n):
                if slot[c] < 0 and (v < 0 or choices[c] ** 2 * failures[v] < choices[v] ** 2 * failures[c]):
                    v = c
            path[depth] = v
            for s in range(len(state)):
                tried[depth, s] = False
            if not choices[v]:
                failures[v] += 1
        elif slot[v] >= 0:
            # We came back from below. Take v out of its slot, which reopens to the copies that v shut out.
            state[slot[v]] = before[depth]
            for c in range(n):
                choices[c] += slot[c] < 0 and fits[before[depth], c] and not fits[depth + 1, c]
            slot[v] = -1

        # Of the untried slots that v fits in, take the one where it hears the least interference.
        # An empty slot is taken only if no other is open.
        best = -1
        for s in range(len(state)):
            is_open = fits[state[s], v] and not tried[depth, s]
            if is_open and (best < 0 or (state[s] and needs[state[s], v] < needs[state[best], v])):
                best = s
            if not state[s]:  # empty slots are alike, and come last
                break
        if best < 0:  # a dead end
            path[depth] = -1
            depth -= 1
            continue

        # List the members of that slot, and the other unplaced copies that could join it until now.
        # Each copy is written to the end of both lists, and stays only if the list's length then grows.
        old, size, count = state[best], 0, 0
        for c in range(n):
            members[size], candidates[count] = c, c
            size += slot[c] == best
            count += slot[c] < 0 and fits[old, c] and c != v
            fits[depth + 1, c] = False
        members[size], slot[v], tried[depth, best] = v, best, True
        before[depth], state[best] = old, depth + 1

        # Every candidate loses this slot, and those that still fit beside v get it back.
        for c in candidates[:count]:
            choices[c] -= 1
        work -= count * (size + count * states.control)
        count = join(states, old, depth + 1, members[: size + 1], candidates[:count], candidates)
        for c in candidates[:count]:
            choices[c] += 1
            fits[depth + 1, c] = True
        depth += 1
    return depth
