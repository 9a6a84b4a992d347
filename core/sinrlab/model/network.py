"""An instance under one model: what every algorithm works on."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.instance import Instance
from sinrlab.model.powers import lg_powers
from sinrlab.model.settings import Settings

TOLERANCE = 1e-9
"""A link passes when its affectance, noise included, is at most (1 + TOLERANCE) / β."""


class Network:
    """The links to be served, as *copies* 0 … n−1; ``row[copy]`` is the row in the instance.

    Scheduling has one copy for each unit of demand, and capacity one for each link. Links that
    noise puts out of range have none. Arrays are indexed by copy unless they say otherwise.

    `default_power` is used when the settings name no power. Under power control it is also the
    oblivious stand-in behind `lg_power` and `affectance` (mean power, if it is itself control).
    """

    def __init__(self, instance: Instance, settings: Settings, default_power: str = "mean") -> None:
        self.instance = instance
        self.geometry = instance.geometry
        self.power: str | float = default_power if settings.power is None else settings.power
        self.settings = settings.updated(power=self.power)
        self.alpha, self.beta = settings.alpha, settings.beta
        self.problem, self.bidirectional = settings.problem, settings.bidirectional
        self.control = self.power == "control"
        stand_in = "mean" if default_power == "control" else default_power
        self.oblivious: str | float = stand_in if self.control else self.power

        self.noisy = settings.noise > 0
        self.lg_max_power = math.log2(settings.max_power or 1) if self.noisy else 0.0
        self.row_lg_power = lg_powers(instance, self.oblivious, self.alpha)
        self.row_lg_power += self.lg_max_power - self.row_lg_power.max(initial=-math.inf)
        lg_noise = math.log2(settings.noise) if self.noisy else -math.inf
        self.row_lg_noise = lg_noise + self.alpha * self.geometry.lg_length  # lg(N ℓ^α)
        alone = exp2(self.row_lg_noise - (self.lg_max_power if self.control else self.row_lg_power))
        in_range = alone <= (1 + TOLERANCE) / self.beta
        self.out_of_range: Ints = np.flatnonzero(~in_range)  # rows

        copies = instance.demands * in_range if self.problem == "schedule" else in_range.astype(np.int64)
        self.row: Ints = np.repeat(np.arange(len(instance), dtype=np.int64), copies)
        self.n = len(self.row)
        self.lg_length = self.geometry.lg_length[self.row]
        self.lg_power = self.row_lg_power[self.row]
        self.weight: Floats = instance.weights[self.row] if self.problem == "weighted" else np.ones(self.n)

    def name(self, copy: int | np.integer) -> str:
        return self.instance.ids[self.row[copy]]

    @cached_property
    def order(self) -> Ints:
        """The copies in inductive order: non-decreasing length, ties in input order."""
        return np.argsort(self.geometry.rank[self.row], kind="stable").astype(np.int64)

    @property
    def first_copies(self) -> Bools:
        """Marks one copy of each link. Its other copies have the same neighbours."""
        return np.diff(self.row, prepend=-1) > 0

    def budget(self, tolerance: float = TOLERANCE / 2) -> Floats:
        """The affectance that each copy tolerates under the oblivious power: 1/β − Nℓ^α/P.

        Algorithms pack slots to half the tolerance, so that rounding never fails the check.
        Bounds must allow at least the whole of it. Negative only for a stand-in power.
        """
        left = (1 + tolerance) / self.beta - exp2(self.row_lg_noise[self.row] - self.lg_power)
        return left if self.control else np.maximum(left, 0)

    def lg_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """lg (ℓ_v / d_wv)^α for copies that broadcast: −∞ on itself, +∞ for another copy of its link."""
        w, v = np.asarray(w), np.asarray(v)
        row_w, row_v = self.row[w], self.row[v]
        gain = self.alpha * (self.lg_length[v] - self.geometry.lg_distance(row_w, row_v, self.bidirectional))
        return np.where(row_w == row_v, np.where(w == v, -np.inf, np.inf), gain)

    def lg_affectance(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """lg a_w(v) under the oblivious power, for copies that broadcast."""
        return self.lg_gain(w, v) + (self.lg_power[np.asarray(w)] - self.lg_power[np.asarray(v)])

    def affectance(self, sources: Ints, victims: Ints) -> Floats:
        """The matrix ``[i, j] = a_sources[i](victims[j])``."""
        matrix = np.empty((len(sources), len(victims)))
        step = max(1, 2**18 // max(1, len(victims)))
        for at in range(0, len(sources), step):
            matrix[at : at + step] = exp2(self.lg_affectance(sources[at : at + step, None], victims))
        return matrix

    def value(self, slots: list[Ints]) -> float:
        """The objective: the number of slots, or the count or weight of the one slot."""
        if self.problem == "schedule":
            return len(slots)
        total = math.fsum(weight for slot in slots for weight in self.weight[slot])
        return int(total) if total.is_integer() and total < 2**53 else total
