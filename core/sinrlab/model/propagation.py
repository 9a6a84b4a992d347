"""Propagation: the share G_wv of link w's power that reaches link v's receiver.

Everything but the feasibility check's own fast loop gets its gains from here.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings


class Propagation(ABC):
    """The gains of an instance, as base-2 logarithms. Links are instance rows, in arrays that broadcast.

    A model needs only `lg_falloff`. One whose gains do not follow from distance alone also overrides
    `lg_gain`.

    title: the model's name in a sentence.
    power_law: the gains are d^−α, as in the paper. Only then do its proofs apply, and may compiled
    loops and grids work from the coordinates. Any other model is tabulated.
    """

    title: str
    power_law = False

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.geometry, self.settings = instance.geometry, settings

    @abstractmethod
    def lg_falloff(self, lg_distance: Floats) -> Floats:
        """The gain over a distance."""

    def lg_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """G_wv. For w = v it means nothing: a link's signal is `lg_own_gain`."""
        return self.lg_falloff(self.geometry.lg_distance(w, v, self.settings.bidirectional))

    @cached_property
    def lg_own_gain(self) -> Floats:
        """G_vv of every link."""
        return self.lg_falloff(self.geometry.lg_length)

    def lg_relative_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """G_wv / G_vv, which is the affectance of w on v at equal powers."""
        return self.lg_gain(w, v) - self.lg_own_gain[np.asarray(v)]

    @cached_property
    def lg_length(self) -> Floats:
        """G_vv^(−1/α), the length that would give each link its gain under the power law."""
        return -self.lg_own_gain / self.settings.alpha

    @cached_property
    def rank(self) -> Ints:
        """Each link's place in the inductive order: by falling G_vv, ties in input order."""
        return np.argsort(np.argsort(-self.lg_own_gain, kind="stable"))


class PowerLaw(Propagation):
    """The paper's model: G_wv = d_wv^−α."""

    title, power_law = "the power law", True

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(instance, settings)
        self.lg_length, self.rank = self.geometry.lg_length, self.geometry.rank

    def lg_falloff(self, lg_distance: Floats) -> Floats:
        return -self.settings.alpha * lg_distance

    def lg_relative_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        # Dividing the distances first keeps the last digits, which the barrier instances need.
        lg_distance = self.geometry.lg_distance(w, v, self.settings.bidirectional)
        return self.lg_falloff(lg_distance - self.lg_length[np.asarray(v)])


def propagation_for(instance: Instance, settings: Settings) -> Propagation:
    """The model that the settings ask for."""
    return PowerLaw(instance, settings)
