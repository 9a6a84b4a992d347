"""An instance under one model: what every algorithm works on."""

import copy
import math

import numpy as np
from numpy.typing import ArrayLike

from sinrlab.caching import cached_property
from sinrlab.errors import InputError
from sinrlab.formatting import listed
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import LengthsAlone, exp2
from sinrlab.model.instance import Instance
from sinrlab.model.powers import lg_given_powers, lg_powers
from sinrlab.model.propagation import PapersModel, propagation_for, shapes_path_loss
from sinrlab.model.settings import Settings

TOLERANCE = 1e-9
"""A link passes when its affectance, noise included, is at most (1 + TOLERANCE) / β."""

MAX_LG_RATIO = 300.0
"""The sum rate is worked out in plain floats, for ratios of powers up to this."""


class Network:
    """The links to be served, as *copies* 0 … n−1; ``row[copy]`` is the row in the instance.

    Scheduling has one copy for each unit of demand, and capacity one for each link. Links that
    noise puts out of range have none. Arrays are indexed by copy, unless their name starts with `row_`.

    `default_power` is used when the settings name no power. Under power control it is also the
    oblivious power behind `lg_power` and `lg_affectance` (mean power, if it is itself control).
    Given powers are fixed like an oblivious power, and take its place.
    """

    def __init__(self, instance: Instance, settings: Settings, default_power: str = "mean") -> None:
        self.instance = instance
        self.power: str | float = default_power if settings.power is None else settings.power
        self.settings = settings.updated(power=self.power)
        self.alpha, self.beta, self.bidirectional = settings.alpha, settings.beta, settings.bidirectional
        self.objective = settings.objective
        self.reference = self.objective.reference_sinr(self.beta)
        self.margin = settings.margin if self.objective.can_fail else 1.0
        self.propagation = propagation_for(instance, settings)
        self.geometry = (
            instance.geometry
            if instance.has_positions
            else LengthsAlone(self.propagation.lg_length, self.propagation.rank)
        )
        self.control = self.power == "control"
        self.given = self.power == "given"
        stand_in = "mean" if default_power == "control" else default_power
        if self.objective.uses_rates:
            stand_in = "uniform"  # the sum rate starts from P_max for every link
        self.oblivious: str | float = stand_in if self.control else self.power

        self.noisy = settings.noise > 0
        self.lg_max_power = math.log2(settings.max_power or 1) if self.noisy else 0.0
        lg_noise = math.log2(settings.noise) if self.noisy else -math.inf
        self.row_lg_noise = lg_noise - self.propagation.lg_own_gain  # lg(N / G_vv)
        in_range = self._heard_alone(self.lg_max_power)
        self.row_lg_power = self._given_powers() if self.given else self._scaled_powers(in_range)
        if not self.control:  # psi, log and given can leave a link too quiet that P_max would serve
            in_range &= self._heard_alone(self.row_lg_power)
        self.out_of_range: Ints = np.flatnonzero(~in_range)  # rows

        copies = self.objective.copies(instance.demands) * in_range
        self.row: Ints = np.repeat(np.arange(len(instance), dtype=np.int64), copies)
        self.n = len(self.row)
        self.lg_length = self.propagation.lg_length[self.row]
        self.lg_power = self.row_lg_power[self.row]
        self.weight = self.objective.weights(instance.weights)[self.row]
        if self.objective.uses_rates and (self.lg_power - self.row_lg_noise > MAX_LG_RATIO).any():
            raise InputError("The noise is too faint for a sum rate: a link is over 900 dB above it.")

    def _heard_alone(self, lg_power: Floats | float) -> Bools:
        if not self.objective.can_fail:
            return np.ones(len(self.instance), bool)
        return exp2(self.row_lg_noise - lg_power) <= (1 + TOLERANCE) / (self.beta * self.margin)

    def _given_powers(self) -> Floats:
        """Return the links' own powers. Under noise, none is above P_max."""
        lg_power = lg_given_powers(self.instance)
        return np.minimum(lg_power, self.lg_max_power) if self.noisy else lg_power

    def _scaled_powers(self, in_range: Bools) -> Floats:
        """The strongest sender in range uses P_max. So does a link out of range, in vain."""
        lg_power = lg_powers(self.instance.ids, self.propagation.lg_length, self.oblivious, self.alpha)
        strongest = lg_power[in_range].max() if in_range.any() else 0.0
        return np.where(in_range, lg_power + (self.lg_max_power - strongest), self.lg_max_power)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a user should know about these settings, whatever the algorithm."""
        notes = []
        if self.settings.max_power is not None and not self.noisy:
            notes.append(
                "The largest power has no effect without noise, since only ratios of powers matter then."
            )
        if not self.instance.gains_follow_positions and shapes_path_loss(self.settings):
            notes.append(
                "The gains are given, so path loss, frequency, shadowing and antennas have no effect."
            )
        if self.given:
            capped = np.flatnonzero(lg_given_powers(self.instance) > self.row_lg_power + TOLERANCE)
            if len(capped):
                names = listed([self.instance.ids[row] for row in capped])
                notes.append(f"These links are given more than the largest power, and send at that: {names}.")
        return tuple(notes)

    @cached_property
    def target(self) -> "Network":
        """What algorithms and bounds aim for: the same network with β times the margin."""
        if self.beta == self.settings.beta * self.margin:
            return self
        target = copy.copy(self)
        target.beta = self.settings.beta * self.margin
        return target

    @cached_property
    def thresholded(self) -> "Network":
        """The network for conflict graphs and capacity algorithms, which need links to pass or fail."""
        if self.objective.can_fail:
            return self
        problem = "weighted" if len(np.unique(self.weight)) > 1 else "capacity"
        return Network(self.instance, self.settings.updated(problem=problem))

    @cached_property
    def by_position(self) -> "Network":
        """The same copies under the plain power law, on which U_z and H(S) are built whatever the gains."""
        if self.propagation.power_law:
            return self
        plain = copy.copy(self)
        plain.propagation = PapersModel(
            self.instance, Settings(alpha=self.alpha, bidirectional=self.bidirectional)
        )
        if not self.given:
            plain.row_lg_power = lg_powers(
                self.instance.ids, self.geometry.lg_length, self.oblivious, self.alpha
            )
        plain.lg_length, plain.lg_power = self.geometry.lg_length[self.row], plain.row_lg_power[self.row]
        return plain

    def name(self, number: int | np.integer) -> str:
        """The id of a copy's link."""
        return self.instance.ids[self.row[number]]

    @cached_property
    def order(self) -> Ints:
        """The copies in inductive order: non-decreasing length, ties in input order."""
        return np.argsort(self.propagation.rank[self.row], kind="stable").astype(np.int64)

    @property
    def first_copies(self) -> Bools:
        """Marks one copy of each link. Its other copies have the same neighbours."""
        return np.diff(self.row, prepend=-1) > 0

    @property
    def has_zero_gains(self) -> bool:
        """Whether a gain may be exactly zero. Only given gains can be."""
        return self.instance.gains is not None and self.instance.gains.has_zeros

    def lg_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """Return lg G_wv / G_vv for copies that broadcast.

        It is −∞ on a copy itself and for a zero gain, and +∞ for another copy of the same link.
        """
        w, v = np.asarray(w), np.asarray(v)
        row_w, row_v = self.row[w], self.row[v]
        gain = self.propagation.lg_relative_gain(row_w, row_v)
        return np.where(row_w == row_v, np.where(w == v, -np.inf, np.inf), gain)

    def lg_mutual_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """Return lg of a_w(v) · a_v(w), which is the same under any powers.

        An infinite gain one way keeps two links apart even if the gain back is zero, so the product is ∞.
        """
        with np.errstate(invalid="ignore"):
            total = self.lg_gain(w, v) + self.lg_gain(v, w)
        return np.where(np.isnan(total), np.inf, total)

    def lg_affectance(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """lg a_w(v) under the oblivious power, for copies that broadcast."""
        return self.lg_gain(w, v) + (self.lg_power[np.asarray(w)] - self.lg_power[np.asarray(v)])

    def value(self, slots: list[Ints]) -> float:
        """What these slots of copies are worth under the objective."""
        return self.objective.value(slots, self.weight)
