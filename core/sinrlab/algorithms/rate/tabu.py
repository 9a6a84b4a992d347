"""Tabu search over single flips: turn one link on or off, and leave it so for some steps."""

import math
from collections.abc import Iterator

import numpy as np

from sinrlab.model.arrays import Bools, Floats, Ints, compiled
from sinrlab.model.rates import LoadTable

_PAIRS_PER_SLICE = 400_000  # a few milliseconds of work
_RESTART_FLIP_SHARE = (
    0.15  # the share of the links, up to ten, that is flipped at random before each new walk
)


def walks(table: LoadTable, start: Bools, seed: int) -> Iterator[Bools]:
    """The best set so far, after each short turn. It never ends."""
    n, rng = len(start), np.random.default_rng(seed)
    on, best = start.copy(), start.copy()
    steps = int(np.clip(_PAIRS_PER_SLICE // n**2, 1, 200))
    while True:
        wait = np.zeros(n, np.int64)
        for _ in range(math.ceil(4 * n / steps)):
            tenures = rng.integers(1, 3 + min(n // 4, 15), steps)
            _walk(table.added, table.noise, table.weight, on, best, wait, tenures)
            yield best
        on = best ^ (rng.random(n) < min(_RESTART_FLIP_SHARE, 10 / n))


@compiled
def _score(added: Floats, noise: Floats, weight: Floats, on: Bools, load: Floats) -> float:
    """The sum rate in nats. It fills `load` afresh, since subtracting a large load would lose the rest."""
    for v in range(len(on)):
        load[v] = noise[v]
    for w in range(len(on)):
        if on[w]:
            for v in range(len(on)):
                load[v] += added[w, v]
    total = 0.0
    for v in range(len(on)):
        if on[v]:
            total += weight[v] * math.log1p(1 / load[v])
    return total


@compiled
def _walk(
    added: Floats, noise: Floats, weight: Floats, on: Bools, best: Bools, wait: Ints, tenures: Ints
) -> None:
    """One step for each tenure. A link that must still `wait` is flipped only to beat the best."""
    n = len(on)
    load = np.empty(n)
    record = _score(added, noise, weight, best, load)
    _score(added, noise, weight, on, load)
    for tenure in tenures:
        chosen, highest = -1, -1.0
        for u in range(n):  # the sum rate if u alone were flipped
            sign = -1.0 if on[u] else 1.0
            total = 0.0 if on[u] else weight[u] * math.log1p(1 / load[u])
            for v in range(n):
                if on[v] and v != u:
                    total += weight[v] * math.log1p(1 / max(load[v] + sign * added[u, v], noise[v]))
            if total > highest and (wait[u] <= 0 or total > record * (1 + 1e-9)):
                chosen, highest = u, total
            wait[u] -= 1
        if chosen >= 0:
            on[chosen], wait[chosen] = not on[chosen], tenure
            value = _score(added, noise, weight, on, load)
            if value > record:
                record = value
                for v in range(n):
                    best[v] = on[v]
