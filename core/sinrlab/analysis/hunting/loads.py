"""A quick optimum for a few links, and how near it is to being one better.

The *load* of a slot is β over its worst SINR, so it is feasible up to a load of 1. The loads found
here are never too low, and only guide the search: `exact` proves what is reported.
"""

import numpy as np

from sinrlab.model.arrays import Floats, Ints, compiled
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network

_MAX_SEARCH_NODES = 50_000
_BALANCING_STEPS = 60


class Loads:
    """The loads of a network's slots. One counts as feasible up to `limit`."""

    def __init__(self, network: Network, limit: float) -> None:
        copies = np.arange(network.n)
        lg_affectance = network.lg_affectance(copies, copies[:, None])
        self.heard = network.beta * exp2(np.clip(lg_affectance, -np.inf, 200))  # [v, w]
        self.noise = network.beta * exp2(network.row_lg_noise[network.row] - network.lg_power)
        self.power = exp2(network.lg_power - network.lg_max_power)
        self.network, self.limit = network, limit

    def _least(
        self, slots: int, spare: float, cutoff: float, among: Ints | None = None
    ) -> tuple[float, float]:
        network = self.network
        among = np.arange(network.n) if among is None else among
        model = self.heard, self.noise, self.power, network.control
        return _least_load(*model, network.weight, among, slots, spare, cutoff)

    def of_schedule(self, slots: int, cutoff: float = np.inf, among: Ints | None = None) -> float:
        """The least load of the fullest slot, over schedules with so many slots; at most `cutoff`."""
        return self._least(slots, -1.0, cutoff, among)[0]

    def closeness(self) -> Floats:
        """For each pair, a number that rises smoothly from 0 to 1 as the two come into conflict."""
        worse = np.sqrt(np.maximum(self.heard, self.heard.T))
        return worse / (1 + worse)

    def fewest_slots(self) -> int:
        count = self.network.n
        return next((k for k in range(1, count) if self.of_schedule(k, self.limit) < self.limit), count)

    def heaviest_slot(self) -> tuple[float, float]:
        """The greatest weight of a feasible slot, and the least load of any heavier one."""
        total, best = float(self.network.weight.sum()), 0.0
        while best < total:
            load, left_out = self._least(1, total - best - 1e-9 * total, np.inf)
            if load >= self.limit:
                return best, load
            best = total - left_out
        return best, np.inf


@compiled
def _load(heard: Floats, noise: Floats, power: Floats, control: bool, links: Ints, work: Floats) -> float:
    """Under control, a damped power iteration scales each link's power towards the Perron vector."""
    scale, load = work[0], work[1]
    scale[:] = 1.0
    least = np.inf
    for _ in range(_BALANCING_STEPS if control else 1):
        strongest = 0.0 if control else 1.0
        for v in links:
            strongest = max(strongest, scale[v] * power[v])
        low, high = np.inf, 0.0
        for v in links:
            total = noise[v] * strongest
            for w in links:
                total += heard[v, w] * scale[w]
            load[v] = total / scale[v]
            low, high = min(low, load[v]), max(high, load[v])
        least = min(least, high)
        if not control or high <= 1.002 * low:
            break
        for v in links:
            scale[v] *= np.sqrt(max(load[v] / high, 1e-8))
    return least


@compiled
def _least_load(
    heard: Floats,
    noise: Floats,
    power: Floats,
    control: bool,
    weight: Floats,
    among: Ints,
    slots: int,
    spare: float,
    cutoff: float,
) -> tuple[float, float]:
    """Branch and bound: each link of `among` joins a slot, or is left out, up to a weight of `spare`.

    Gives the least load of the fullest slot, and the weight that is then left out.
    """
    n = len(among)
    place = np.full(n, -1)  # the place `slots` stands for left out
    fullest, left_out, opened = np.zeros(n + 1), np.zeros(n + 1), np.zeros(n + 1, np.int64)
    members, work = np.empty(n, np.int64), np.empty((2, len(weight)))
    best, best_left_out, v, nodes = cutoff, 0.0, 0, 0
    while n and v >= 0 and nodes < _MAX_SEARCH_NODES:
        if v == n:  # every link is decided, and better than before, or the branch would have been cut
            best, best_left_out = fullest[n], left_out[n]
            v -= 1
        place[v] += 1
        if place[v] > opened[v]:  # empty slots are all alike, so only the first is tried
            place[v] = max(place[v], slots)
        # Go back if this link has tried every place, or the slots are already as full as the best found.
        if place[v] > slots or fullest[v] >= best:
            place[v] = -1
            v -= 1
            continue
        nodes += 1
        fullest[v + 1], left_out[v + 1], opened[v + 1] = fullest[v], left_out[v], opened[v]
        if place[v] == slots:
            left_out[v + 1] += weight[among[v]]
            if left_out[v + 1] <= spare:
                v += 1
            continue
        size = 0
        for w in range(v + 1):
            if place[w] == place[v]:
                members[size] = among[w]
                size += 1
        fullest[v + 1] = max(fullest[v], _load(heard, noise, power, control, members[:size], work))
        opened[v + 1] = max(opened[v], place[v] + 1)
        if fullest[v + 1] < best:
            v += 1
    return best, best_left_out
