"""The model again in plain Python, straight from its definitions. It imports nothing from sinrlab.

A link is ((sender coordinates), (receiver coordinates)).
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

GAMMAS = {"uniform": 0, "mean": 0.5, "linear": 1}


def links_of(instance):
    return [
        (tuple(s), tuple(r))
        for s, r in zip(instance.senders.tolist(), instance.receivers.tolist(), strict=True)
    ]


@dataclass
class Oracle:
    links: list
    alpha: float = 3
    beta: float = 27
    power: object = "mean"
    bidirectional: bool = False
    noise: float = 0
    max_power: float | None = None
    norm: float = 2
    power_db: list | None = None

    def dist(self, a, b):
        gaps = [abs(x - y) for x, y in zip(a, b, strict=True)]
        return {1: sum(gaps), 2: math.hypot(*gaps), math.inf: max(gaps)}[self.norm]

    def length(self, v):
        return self.dist(*self.links[v])

    def d(self, w, v):
        if self.bidirectional:
            return min(self.dist(a, b) for a in self.links[w] for b in self.links[v])
        return self.dist(self.links[w][0], self.links[v][1])

    def gain(self, distance):
        return distance**-self.alpha

    def powers(self):
        """The strongest sender in range uses the largest power, and so does each link out of range."""
        if self.power == "given":
            return [min(10 ** (db / 10), self.max_power if self.noise else math.inf) for db in self.power_db]

        def one(length):
            if self.power == "psi":
                return length**self.alpha / math.log2(length)
            if self.power == "log":
                return math.log2(length)
            return length ** (GAMMAS.get(self.power, self.power) * self.alpha)

        raw = [one(self.length(v)) for v in range(len(self.links))]
        top = self.max_power if self.noise else 1
        near = [
            top * self.gain(self.length(v)) * (1 + 1e-9) >= self.beta * self.noise for v in range(len(raw))
        ]
        strongest = max(itertools.compress(raw, near), default=1)
        return [p / strongest * top if ok else top for p, ok in zip(raw, near, strict=True)]

    def sinrs(self, slot, powers=None):
        """The SINR of each link of the slot; `powers` lines up with the slot."""
        if powers is None:
            everyone = self.powers()
            powers = [everyone[v] for v in slot]
        found = []
        for i, v in enumerate(slot):
            heard = self.noise
            for j, w in enumerate(slot):
                if i != j:
                    heard += math.inf if w == v or self.d(w, v) == 0 else powers[j] * self.gain(self.d(w, v))
            found.append(powers[i] * self.gain(self.length(v)) / heard if heard else math.inf)
        return found

    def gain_matrix(self, slot):
        return np.array(
            [
                [0 if v == w else self.gain(self.d(w, v)) / self.gain(self.length(v)) for w in slot]
                for v in slot
            ]
        )

    def radius(self, slot):
        return max(abs(np.linalg.eigvals(self.gain_matrix(slot))))

    def feasible(self, slot):
        slot = list(slot)
        if not slot:
            return True
        if self.power != "control":
            return min(self.sinrs(slot)) * (1 + 1e-9) >= self.beta
        if any(v == w or self.d(w, v) == 0 for v, w in itertools.permutations(slot, 2)):
            return False
        if not self.noise:
            return self.beta * self.radius(slot) <= 1 + 1e-9
        if self.beta * self.radius(slot) >= 1:
            return False
        floor = [self.beta * self.noise / self.gain(self.length(v)) for v in slot]
        least = np.linalg.solve(np.eye(len(slot)) - self.beta * self.gain_matrix(slot), floor)
        return max(least) <= self.max_power * (1 + 1e-9)

    def feasible_sets(self, among=None):
        """Every feasible set, the empty one included."""
        found = [()]
        for v in range(len(self.links)) if among is None else among:
            found += [(*slot, v) for slot in found if self.feasible((*slot, v))]
        return found

    def capacity(self, weights=None, among=None):
        return max(
            sum(1 if weights is None else weights[v] for v in slot) for slot in self.feasible_sets(among)
        )

    def fewest_slots(self, demands=None):
        """The optimum over the links that are in range, by breadth-first search on the demand left."""
        sets = self.feasible_sets()
        start = tuple(
            (1 if demands is None else int(demands[v])) * ((v,) in sets) for v in range(len(self.links))
        )
        level, slots = {start}, 0
        while all(any(left) for left in level):
            following = set()
            for left in level:
                first = next(v for v, need in enumerate(left) if need)
                for slot in sets:
                    if first in slot and all(left[v] for v in slot):
                        following.add(tuple(need - (v in slot) for v, need in enumerate(left)))
            level, slots = following, slots + 1
        return slots


@dataclass
class GainOracle(Oracle):
    """Any gains: ``gains[w][v]`` is from w's sender to v's receiver. `links` only gives their number.

    Each gain is turned into the distance that the power law would need for it.
    """

    gains: list | None = None

    def length(self, v):
        return self.d(v, v)

    def d(self, w, v):
        return self.gains[w][v] ** (-1 / self.alpha) if self.gains[w][v] else math.inf


def loss_db(distance, alpha=3, frequency=None, itu=False, height=1.5):
    if not itu and frequency is None:
        return 10 * alpha * math.log10(distance)
    distance, wavelength = max(distance, 1), 2.998e8 / (frequency or 2.4e9)
    if not itu:
        return 20 * math.log10(4 * math.pi / wavelength) + 10 * alpha * math.log10(distance)
    corner = 4 * height**2 / wavelength
    base = abs(20 * math.log10(wavelength**2 / (8 * math.pi * height**2))) + 6
    return base + (20 if distance <= corner else 40) * math.log10(distance / corner)


def radio_gains(links, beamwidth=360, side_lobe=0.01, one_radio=False, bidirectional=False, **loss):
    """The gains of links in the plane, for GainOracle."""

    def antenna(at, partner, other):
        bearings = [math.degrees(math.atan2(p[1] - at[1], p[0] - at[0])) for p in (partner, other)]
        return 1 if abs((bearings[0] - bearings[1] + 180) % 360 - 180) <= beamwidth / 2 + 1e-9 else side_lobe

    def between(source, target):
        """Each is (its own point, its partner's)."""
        if source[0] == target[0]:
            return math.inf
        path = 10 ** (-loss_db(math.dist(source[0], target[0]), **loss) / 10)
        return path * antenna(*source, target[0]) * antenna(*target, source[0])

    def gain(w, v):
        if w is not v and one_radio and set(w) & set(v):
            return math.inf
        if w is not v and bidirectional:
            return max(between(source, target) for source in (w, w[::-1]) for target in (v, v[::-1]))
        return between(w, v[::-1])

    return [[gain(w, v) for v in links] for w in links]
