"""Propagation: the share G_wv of link w's power that reaches link v's receiver.

Everything but the feasibility check's own fast loop gets its gains from here.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from sinrlab.caching import cached_property
from sinrlab.errors import InputError
from sinrlab.formatting import shown, shown_hertz
from sinrlab.model.arrays import Bools, Floats, Ints, falling_order
from sinrlab.model.geometry import RECEIVER, SENDER
from sinrlab.model.instance import Instance
from sinrlab.model.radios import Antennas, Shadowing
from sinrlab.model.settings import DECLARATIONS, PAPERS_RADIO, Settings
from sinrlab.model.units import DB_PER_LG

LIGHT_SPEED = 2.998e8  # m/s
USUAL_FREQUENCY = 2.4e9

_ALL_END_PAIRS = ((SENDER, RECEIVER), (SENDER, SENDER), (RECEIVER, SENDER), (RECEIVER, RECEIVER))


class Propagation(ABC):
    """The gains of an instance, as base-2 logarithms. Links are instance rows, in arrays that broadcast.

    power_law: the gains are d^−α, as in the paper. Only then do its proofs apply, and may compiled
    loops and grids work from the coordinates. Any other model is tabulated.
    """

    power_law = False

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance, self.settings = instance, settings
        self.lg_direct_gain = math.log2(settings.direct_gain)
        if settings.one_radio and instance.nodes is None:
            raise InputError(
                "One radio a node needs positions: a matrix does not say which links share a node."
            )

    @abstractmethod
    def lg_between(self, end_w: int, w: Ints, end_v: int, v: Ints) -> Floats:
        """The gain from one end of the links w to one end of the links v."""

    @property
    @abstractmethod
    def parts(self) -> list[str]:
        """The model's name, and then what is added to it."""

    @property
    def title(self) -> str:
        """The model's name in a sentence."""
        name, *added = self.parts
        if self.lg_direct_gain:
            added.append(f"a direct gain of {shown(self.lg_direct_gain * DB_PER_LG)} dB")
        if self.settings.one_radio:
            added.append("one radio a node")
        return f"{name} with {' and '.join(added)}" if added else name

    def lg_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """G_wv. For w = v it means nothing: a link's signal is `lg_own_gain`."""
        w, v = np.asarray(w), np.asarray(v)
        gain = self.lg_between(SENDER, w, RECEIVER, v)
        for end_w, end_v in _ALL_END_PAIRS[1:] if self.settings.bidirectional else ():
            gain = np.maximum(gain, self.lg_between(end_w, w, end_v, v))
        return np.where(self.share_a_node(w, v), np.inf, gain) if self.settings.one_radio else gain

    def share_a_node(self, w: Ints, v: Ints) -> Bools:
        nodes = self.instance.nodes
        if nodes is None:
            return np.zeros(np.broadcast(w, v).shape, bool)
        return np.logical_or.reduce([nodes[end_w][w] == nodes[end_v][v] for end_w, end_v in _ALL_END_PAIRS])

    @cached_property
    def lg_own_gain(self) -> Floats:
        """G_vv of every link, which includes the direct gain."""
        return self._lg_path_gain + self.lg_direct_gain

    @cached_property
    def _lg_path_gain(self) -> Floats:
        """The gain along each link. A bidirectional link has that of its weaker direction."""
        rows = np.arange(len(self.instance))
        gain = self.lg_between(SENDER, rows, RECEIVER, rows)
        if self.settings.bidirectional:
            gain = np.minimum(gain, self.lg_between(RECEIVER, rows, SENDER, rows))
        for row in np.flatnonzero(np.isinf(gain))[:1]:
            raise InputError(
                f"Link {self.instance.ids[row]} has no gain from its receiver back to its sender."
            )
        return gain

    def lg_relative_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """G_wv / G_vv, which is the affectance of w on v at equal powers."""
        return self.lg_gain(w, v) - self.lg_own_gain[np.asarray(v)]

    @cached_property
    def lg_length(self) -> Floats:
        """The length at which the power law would give each link's gain, without the direct gain."""
        return -self._lg_path_gain / self.settings.alpha

    @cached_property
    def rank(self) -> Ints:
        """Each link's place in the inductive order: by falling G_vv, ties in input order."""
        return np.argsort(falling_order(self.lg_own_gain))


class Given(Propagation):
    """The instance's own gains, from a matrix or from measurements."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(instance, settings)
        assert instance.gains is not None
        self._db, self._ends = instance.gains.db, (instance.gains.senders, instance.gains.receivers)
        if settings.bidirectional and not instance.gains.nodes:
            raise InputError("Bidirectional links need the gains between all ends, which a matrix lacks.")

    @property
    def parts(self) -> list[str]:
        return ["given gains"]

    def lg_between(self, end_w: int, w: Ints, end_v: int, v: Ints) -> Floats:
        return self._db[self._ends[end_w][w], self._ends[end_v][v]] / DB_PER_LG


class PathLoss(Propagation):
    """Gains that fall with distance, with the settings' shadowing and antennas on top.

    A model of this kind needs only a `name` and `lg_falloff`.
    """

    name: str

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(instance, settings)
        self.geometry = instance.geometry
        self.shadowing = Shadowing(instance, settings) if settings.shadowing else None
        self.antennas = None if settings.beamwidth is None else Antennas(instance, settings)

    @abstractmethod
    def lg_falloff(self, lg_distance: Floats) -> Floats:
        """The gain over a distance."""

    @property
    def parts(self) -> list[str]:
        return [self.name, *(part.title for part in (self.shadowing, self.antennas) if part is not None)]

    def lg_between(self, end_w: int, w: Ints, end_v: int, v: Ints) -> Floats:
        lg_distance = self.geometry.lg_between(end_w, w, end_v, v)
        gain = self.lg_falloff(lg_distance)
        for part in (self.shadowing, self.antennas):
            gain = gain if part is None else gain + part.lg_between(end_w, w, end_v, v)
        return np.where(lg_distance == -np.inf, np.inf, gain)  # a node drowns its own receiver


class PowerLaw(PathLoss):
    """G_wv = d_wv^−α. With a frequency, it starts from the free-space loss at 1 m."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(instance, settings)
        frequency = settings.frequency
        self.name = "the power law" + ("" if frequency is None else f" at {shown_hertz(frequency)}")

    def lg_falloff(self, lg_distance: Floats) -> Floats:
        alpha, frequency = self.settings.alpha, self.settings.frequency
        if frequency is None:
            return -alpha * lg_distance
        return -alpha * np.maximum(lg_distance, 0) - 2 * math.log2(4 * math.pi * frequency / LIGHT_SPEED)


class PapersModel(PowerLaw):
    """The power law with nothing added."""

    power_law = True

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(instance, settings)
        self.lg_length, self.rank = self.geometry.lg_length, self.geometry.rank
        self.lg_own_gain = self.lg_falloff(self.lg_length)

    def lg_relative_gain(self, w: ArrayLike, v: ArrayLike) -> Floats:
        # Dividing the distances first keeps the last digits, which the barrier instances need.
        lg_distance = self.geometry.lg_distance(w, v, self.settings.bidirectional)
        return self.lg_falloff(lg_distance - self.lg_length[np.asarray(v)])


class Itu1411(PathLoss):
    """The line-of-sight loss of ITU-R P.1411, as work on device-to-device links codes it.

    It grows as d² up to a breakpoint, where the ray off the ground begins to cancel, and as d⁴ beyond.
    """

    def __init__(self, instance: Instance, settings: Settings) -> None:
        super().__init__(instance, settings)
        frequency, height = settings.frequency or USUAL_FREQUENCY, settings.height
        wavelength = LIGHT_SPEED / frequency
        self.name = f"ITU-R P.1411 at {shown_hertz(frequency)}, {shown(height)} m high"
        self._lg_breakpoint = math.log2(4 * height**2 / wavelength)
        self._lg_loss_there = 2 * abs(math.log2(wavelength**2 / (8 * math.pi * height**2))) + 6 / DB_PER_LG

    def lg_falloff(self, lg_distance: Floats) -> Floats:
        beyond = np.maximum(lg_distance, 0) - self._lg_breakpoint
        return -self._lg_loss_there - np.where(beyond > 0, 4, 2) * beyond


def shapes_path_loss(settings: Settings) -> bool:
    """Whether the settings ask for other gains from the positions than the paper's."""
    other_law = settings.path_loss != "power-law" or settings.frequency is not None
    return other_law or settings.shadowing > 0 or settings.beamwidth is not None


def propagation_for(instance: Instance, settings: Settings) -> Propagation:
    """The model that the instance and the settings ask for."""
    if not instance.gains_follow_positions:
        return Given(instance, settings)
    if settings.path_loss == "itu-1411":
        return Itu1411(instance, settings)
    for name, default in PAPERS_RADIO.items():
        if getattr(settings, name) != default and DECLARATIONS[name].applies(settings):
            return PowerLaw(instance, settings)
    return PapersModel(instance, settings)
