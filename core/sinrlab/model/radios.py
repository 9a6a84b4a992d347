"""What real radios add to a path loss: shadowing, and antennas that point at their partners."""

import hashlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrlab.errors import InputError
from sinrlab.formatting import shown
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab.model.units import DB_PER_LG
from sinrlab.numerics import normal_quantile


class Shadowing:
    """A normal draw in dB for each pair of ends, the same both ways.

    It is a hash of the channel seed and the two ends' names, each a link's id and its side. So no
    table is kept, and moving, adding or deleting a link redraws no other pair.
    """

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.title = f"{shown(settings.shadowing)} dB of shadowing"
        self._lg_deviation = settings.shadowing / DB_PER_LG
        names = (f"{settings.channel_seed} {end} {link}" for end in "sr" for link in instance.ids)
        digests = b"".join(hashlib.blake2b(name.encode(), digest_size=8).digest() for name in names)
        self._keys = np.frombuffer(digests, "<u8").reshape(2, len(instance))

    def lg_between(self, end_w: int, w: Ints, end_v: int, v: Ints) -> Floats:
        with np.errstate(over="ignore"):  # the arithmetic is modulo 2^64
            bits = _mixed(self._keys[end_w][w] + self._keys[end_v][v])
        return self._lg_deviation * normal_quantile(((bits >> 12) + 0.5) / 2**52)


def _mixed(bits: NDArray[Any]) -> NDArray[Any]:
    """The finaliser of SplitMix64, which makes related sums look unrelated."""
    bits = (bits ^ (bits >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> 31)


class Antennas:
    """Each end points at its partner, with 0 dB within the beamwidth and the side lobe outside it."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        if instance.metric.table is not None or instance.is_exact:
            raise InputError("Antennas need directions, which these distances do not give.")
        assert settings.beamwidth is not None
        self.title = f"{shown(settings.beamwidth)}° beams"
        self._ends = np.stack([instance.senders, instance.receivers])
        self._least_cosine = math.cos(math.radians(settings.beamwidth / 2)) - 1e-12  # the edge is inside
        self._lg_side_lobe = math.log2(settings.side_lobe)

    def lg_between(self, end_w: int, w: Ints, end_v: int, v: Ints) -> Floats:
        here, there = self._ends[end_w][w], self._ends[end_v][v]
        sending = self.lg_towards(here, self._ends[1 - end_w][w], there)
        return sending + self.lg_towards(there, self._ends[1 - end_v][v], here)

    def lg_towards(self, at: Floats, partner: Floats, other: Floats) -> Floats:
        """The gain towards `other` of an antenna that points at `partner`. All three are arrays of points."""
        cosine = (_direction(partner - at) * _direction(other - at)).sum(axis=-1)
        return np.where(cosine >= self._least_cosine, 0.0, self._lg_side_lobe)


def _direction(gap: Floats) -> Floats:
    return gap / np.maximum(np.hypot.reduce(np.abs(gap), axis=-1, keepdims=True), 1e-320)
