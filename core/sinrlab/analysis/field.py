"""The SINR of a set of senders at every point of the plane, and each one's reception zone."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import lg
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.propagation import PathLoss
from sinrlab.model.units import DB_PER_LG

_RAYS, _RINGS = 96, 40


def has_field(instance: Instance) -> bool:
    """Whether the plane that is drawn holds the links with their true distances, and those give the gains."""
    return (
        instance.gains_follow_positions and instance.metric.axes <= 2 and instance.geometry.scaled is not None
    )


@dataclass(frozen=True, eq=False)
class SinrField:
    """The links of these instance rows, sending together with these powers (in dBm, if there is noise).

    When bidirectional, each link interferes from its louder end. With antennas, the receiver at each
    point aims at the sender that it listens to. Shadowing belongs to pairs of ends, so it is left out.
    The direct gain counts on the path from that sender, and on no other.
    """

    network: Network
    rows: Ints
    power_db: Floats

    def __post_init__(self) -> None:
        if not has_field(self.network.instance):
            raise InputError(
                "A field needs links in the plane or on the line, at sizes that floats hold, "
                "and gains that follow from their positions."
            )

    @property
    def _path_loss(self) -> PathLoss:
        return cast(PathLoss, self.network.propagation)

    def _lg_arriving(self, points: Floats, sources: Floats, partners: Floats) -> Floats:
        """``[point, source]``: the gain to a receiver that hears all directions alike."""
        away = np.maximum(_norm(points - sources, self.network.instance.metric.norm), 1e-300)
        gain, antennas = self._path_loss.lg_falloff(lg(away)), self._path_loss.antennas
        return gain if antennas is None else gain + antennas.lg_towards(sources, partners, points)

    def _ends(self, points: Floats) -> Floats:
        return np.pad(points[self.rows], ((0, 0), (0, 2 - points.shape[1])))

    def sinr_db(self, points: Floats, sender: int | None = None) -> Floats:
        """At each of the (m, 2) points, the SINR of one sender (by its place in `rows`) or the best."""
        network, instance = self.network, self.network.instance
        lg_power = self.power_db / DB_PER_LG
        lg_noise = math.log2(network.settings.noise) if network.noisy else -math.inf
        senders, receivers = self._ends(instance.senders), self._ends(instance.receivers)
        directions = [(senders, receivers)]
        if network.bidirectional:
            directions.append((receivers, senders))
        antennas = self._path_loss.antennas
        values = np.empty(len(points))
        step = max(1, 2**18 // len(lg_power))
        for at in range(0, len(points), step):
            checkpoint()
            block = points[at : at + step, None]
            arriving = [lg_power + self._lg_arriving(block, *ends) for ends in directions]
            signal, each = arriving[0], np.arange(len(block))
            served = signal.argmax(axis=1) if sender is None else np.full(len(signal), sender)
            if antennas is not None:
                aim = senders[served, None]
                arriving = [
                    gain + antennas.lg_towards(block, aim, sources)
                    for gain, (sources, _) in zip(arriving, directions, strict=True)
                ]
            heard = np.maximum.reduce(arriving)
            heard[each, served] = -np.inf
            peak = np.maximum(heard.max(axis=1), -1e300)
            interference = peak + lg(np.exp2(heard - peak[:, None]).sum(axis=1))
            wanted = signal[each, served] + network.propagation.lg_direct_gain
            values[at : at + step] = wanted - np.logaddexp2(interference, lg_noise)
        return values * DB_PER_LG

    def signal_db(self, points: Floats) -> Floats:
        """At each point, the first link's signal over what its own receiver gets."""
        instance = self.network.instance
        sender, receiver = (self._ends(end)[:1] for end in (instance.senders, instance.receivers))
        here, own = (self._lg_arriving(at, sender, receiver) for at in (points, receiver))
        return (here - own) * DB_PER_LG

    def zone(self, sender: int, window: tuple[float, float, float, float]) -> list[Floats]:
        """Outlines of where this sender is heard at SINR ≥ β. They cover the window (x0, x1, y0, y1).

        The contour is traced on a polar grid with logarithmic radii, which resolves small zones
        and holes alike. Outer rings run anticlockwise and holes clockwise.
        """
        import contourpy

        instance = self.network.instance
        centre = self._ends(instance.senders)[sender]
        length = float(instance.geometry.length[self.rows[sender]])
        x0, x1, y0, y1 = window
        far = 1.1 * max(math.hypot(x - centre[0], y - centre[1]) for x in (x0, x1) for y in (y0, y1))
        angles = np.linspace(0, 2 * math.pi, _RAYS + 1)
        angles[-1] = 0
        level = 10 * math.log10(self.network.reference)

        def sampled(radii: Floats) -> tuple[Floats, Floats, Floats]:
            x, y = centre[0] + np.outer(radii, np.cos(angles)), centre[1] + np.outer(radii, np.sin(angles))
            values = self.sinr_db(np.column_stack([x.ravel(), y.ravel()]), sender).reshape(x.shape)
            return x, y, np.clip(values, level - 200, level + 200)

        radii = np.geomspace(min(length, far) / 100, far, _RINGS // 2)
        heard = np.flatnonzero((sampled(radii)[2] >= level).any(axis=1))
        if not len(heard):
            return []
        outer = radii[min(heard[-1] + 1, len(radii) - 1)]
        fine = np.union1d(np.geomspace(radii[0], outer, _RINGS), np.linspace(0, outer, _RINGS))
        x, y, values = sampled(fine)
        values[-1] = np.minimum(values[-1], level - 1e-9)  # a zone that goes on is closed outside the window
        # With the angle along the rows, contourpy keeps the zone on the left of each line.
        lines = contourpy.contour_generator(x.T, y.T, values.T, line_type="Separate").lines(level)
        return _joined(cast(list[Floats], lines))


def _joined(pieces: list[Floats]) -> list[Floats]:
    """Join contour lines into closed rings. They are cut where the polar grid's last ray meets its first."""
    rings = []
    while pieces:
        ring = pieces.pop()
        while True:
            gaps = [np.abs(piece[0] - ring[-1]).max() for piece in (ring, *pieces)]
            if (nearest := int(np.argmin(gaps))) == 0:
                break
            ring = np.concatenate([ring[:-1], pieces.pop(nearest - 1)])
        rings.append(np.concatenate([ring[:-1], ring[:1]]))
    return rings


def _norm(gaps: Floats, norm: float) -> Floats:
    x, y = np.abs(gaps[..., 0]), np.abs(gaps[..., 1])
    return np.hypot(x, y) if norm == 2 else x + y if norm == 1 else np.maximum(x, y)
