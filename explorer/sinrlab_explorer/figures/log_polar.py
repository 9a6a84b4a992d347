"""The projection of the view "around": true directions from one receiver, and a logarithmic radius."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab.model import dyadic
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.projection import Projection
from sinrlab_explorer.figures.scene import Window

if TYPE_CHECKING:
    from sinrlab_explorer.figures.view import View

_HUB = 0.18  # the drawn radius of the innermost ring; that of the outermost is 1
_MIN_OCTAVES = 3
_MAX_LG_DISTANCE = 990  # a dropped end stays within the range of floats
_DIGITS = 6  # of a dropped end's distance from the centre


def why_not(instance: Instance, settings: Settings) -> str | None:
    if instance.metric.table is not None or instance.metric.axes not in (1, 2) or not instance.has_positions:
        return "The view “around” needs links with positions in the plane or on the line."
    return None


@dataclass(frozen=True)
class LogPolar(Projection):
    """Distances from 2^inner to 2^outer are drawn at radii from _HUB to 1, evenly in their logarithm.

    Larger distances go on in the same way. Smaller ones are drawn to scale, so the centre is a point too.
    `centre` has one coordinate on the line, and two in the plane. `norm` is that of the metric.
    """

    centre: tuple[Any, ...]
    norm: float
    inner: int
    outer: int
    editable: bool = True
    to_scale = False

    def radius(self, lg_distances: Floats) -> Floats:
        """Return the drawn radius for each lg of a distance."""
        octaves = lg_distances - self.inner
        beyond = _HUB + (1 - _HUB) * octaves / (self.outer - self.inner)
        return np.where(octaves > 0, beyond, _HUB * np.exp2(np.minimum(octaves, 0)))

    def lg_distance(self, radius: float) -> float:
        """Return lg of the distance that is drawn at this positive radius."""
        if radius < _HUB:
            return self.inner + math.log2(radius / _HUB)
        return self.inner + (radius - _HUB) / (1 - _HUB) * (self.outer - self.inner)

    def drawn(self, points: Any) -> Floats:
        lg_distances, directions = _polar(points, self.centre, self.norm)
        return self.radius(lg_distances)[:, None] * directions

    def place(self, point: tuple[Any, float]) -> Floats:
        coordinates = point[: len(self.centre)]
        return self.drawn(np.array([coordinates], dtype=float if len(coordinates) == 2 else object))[0]

    def point(self, drawn: tuple[float, float], old: Any = None) -> list[Any]:
        direction = np.array(drawn[: len(self.centre)])
        radius = math.hypot(*direction)
        if radius == 0:
            return list(self.centre)
        distance = 2.0 ** min(max(self.lg_distance(radius), -_MAX_LG_DISTANCE), _MAX_LG_DISTANCE)
        offsets = (direction / np.linalg.norm(direction, self.norm) * distance).tolist()
        offsets = [round(offset, _DIGITS - math.ceil(math.log10(distance))) for offset in offsets]
        if isinstance(old, int | Fraction):  # a line with exact coordinates
            return [dyadic.exact(self.centre[0]) + dyadic.exact(offsets[0])]
        return [start + offset for start, offset in zip(self.centre, offsets, strict=True)]

    def fit(self, instance: Instance) -> Window:
        """Return a square that holds the rings. It ignores the links, so that no edit moves the camera."""
        return -1.08, 1.08, -1.08, 1.08

    def paths(self, senders: Any, receivers: Any, corners: int) -> Floats:
        """Return these segments as polylines. One that does not point at the centre is a curve here.

        On the line, where links would cover each other, each is an arch between its true ends.
        """
        tails, heads = self.drawn(senders), self.drawn(receivers)
        if len(self.centre) == 1:
            share, along = np.linspace(0, 1, corners)[:, None], (heads - tails)[:, None]
            return tails[:, None] + share * along + share * (1 - share) * along[..., ::-1]
        length = np.hypot(*(receivers - senders).T)[:, None]
        along = (receivers - senders) / np.where(length > 0, length, 1)
        ends = np.stack([senders, receivers]) - self.centre
        nearer = ends[np.hypot(*ends.T).argmin(axis=1), np.arange(len(senders))]
        foot = nearer - (nearer * along).sum(axis=1, keepdims=True) * along  # the line's nearest point
        # Equal steps in asinh of the position along the line are about equal steps in the picture.
        unit = np.maximum(np.hypot(*foot.T)[:, None], length * 1e-290)
        unit = np.maximum(unit, 2.0 ** np.clip(self.inner - 2, -_MAX_LG_DISTANCE, _MAX_LG_DISTANCE))
        start, stop = np.arcsinh((ends * along).sum(axis=2) / unit.T)
        positions = unit * np.sinh(np.linspace(start, stop, corners, axis=1))
        points = self.centre + foot[:, None] + positions[..., None] * along[:, None]
        paths = self.drawn(points.reshape(-1, 2)).reshape(-1, corners, 2)
        paths[:, 0], paths[:, -1] = tails, heads
        return paths


def _polar(points: Any, centre: tuple[Any, ...], norm: float) -> tuple[Floats, Floats]:
    """Return lg of each point's distance from the centre, and the unit vector that points to it."""
    if points.dtype == object:  # on the line, exact coordinates may be too large for floats
        gaps = [dyadic.exact(value) - dyadic.exact(centre[0]) for value in points[:, 0]]
        lg_gaps = [dyadic.lg(max(gap, -gap)) if gap else -math.inf for gap in gaps]
        return np.array(lg_gaps), np.outer([1.0 if gap > 0 else -1.0 for gap in gaps], [1, 0])
    offsets = np.zeros((len(points), 2))
    offsets[:, : len(centre)] = points - np.array(centre, dtype=float)
    euclidean = np.hypot(*offsets.T)
    directions = offsets / np.where(euclidean > 0, euclidean, 1)[:, None]
    with np.errstate(divide="ignore"):
        return np.log2(euclidean * np.linalg.norm(directions, norm, axis=1)), directions


def centre_row(instance: Instance, view: "View") -> int | None:
    """Return the row of the view's centre, or else of the first selected link, or else of the shortest."""
    for link in (view.centre, *view.selection):
        if link in instance.rows:
            return instance.rows[link]
    return int(np.argmin(instance.geometry.lg_length)) if len(instance) else None


def log_polar(instance: Instance, view: "View") -> LogPolar:
    """Return the projection for a view. Unless the view has `octaves`, the rings span all ends of links."""
    row, norm = centre_row(instance, view), instance.metric.norm
    if row is None:
        return LogPolar((0.0,) * instance.metric.axes, norm, *(view.octaves or (0, 8)))
    centre, octaves = tuple(instance.receivers[row].tolist()), view.octaves
    if octaves is None:
        lg_distances = _polar(np.concatenate([instance.senders, instance.receivers]), centre, norm)[0]
        inner = math.floor(lg_distances[np.isfinite(lg_distances)].min())
        octaves = inner, max(math.ceil(lg_distances.max() - 0.01), inner + _MIN_OCTAVES)
    return LogPolar(centre, norm, *octaves, editable=instance.gains is None)
