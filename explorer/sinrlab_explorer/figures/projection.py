"""Where the links of each metric are drawn, and back again for the pointer."""

import math
import weakref
from bisect import bisect_right
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab.analysis.embedding import node_positions
from sinrlab.analysis.layout import layout_from_gains
from sinrlab.errors import InputError
from sinrlab.formatting import shown
from sinrlab.model import dyadic
from sinrlab.model.arrays import Floats
from sinrlab.model.gains import Gains
from sinrlab.model.instance import Instance
from sinrlab_explorer.figures.scene import Axis, Formula, Window
from sinrlab_explorer.figures.windows import around

if TYPE_CHECKING:
    from sinrlab_explorer.figures.view import View

SCALES = {
    "true": "position on the line",
    "log": "position on the line; each gap on a logarithmic scale",
    "order": "ends in their order along the line, not to scale",
}
"""The scales of the line, with the titles of their axes."""

MAX_LENGTH_LABELS = 24
_MAX_SPAN = {"true": 300, "log": 150}  # in shortest links, for a scale to be chosen automatically
_MAX_RESCALED_LINKS = 400

GAINS_ARE_FIXED = "These links have given gains, so none can be drawn, moved or reversed."

_LAYOUTS: "weakref.WeakKeyDictionary[Gains, tuple[Floats, Floats]]" = weakref.WeakKeyDictionary()


class Projection:
    """The plane as it is. A projection is kept across edits, so that other links stay put in a drag."""

    equal = True
    to_scale = True
    editable = True
    note = ""

    def ends(self, instance: Instance) -> tuple[Floats, Floats]:
        """The drawn senders and receivers."""
        return self.drawn(instance.senders), self.drawn(instance.receivers)

    def drawn(self, points: Any) -> Floats:
        """Where these points of the metric are drawn."""
        return points

    def place(self, point: tuple[Any, float]) -> Floats:
        """Where an annotation's fixed point is drawn. On the line, its second number is a lane."""
        return np.array(point, dtype=float)

    def point(self, drawn: tuple[float, float], old: Any = None) -> list[Any]:
        """The coordinates of an end dropped here. `old` is its previous last coordinate, such as its z."""
        return list(drawn)

    def axes(self, unit: str, titled: bool) -> tuple[Axis | None, Axis | None]:
        kind = Formula if not unit or (unit.isascii() and unit.isalpha()) else str  # the unit is users' text
        x, y = (kind(f"{name} ({unit})" if unit else name) if titled else "" for name in "xy")
        return Axis(x), Axis(y)

    def discs(self, instance: Instance, rows: Any, radii: Floats) -> Floats | None:
        """Outlines of the metric's balls round these senders, or None if they cannot be drawn."""
        corners = {1: 4, 2: 48, math.inf: 4}[instance.metric.norm]
        angles = np.linspace(0, 2 * math.pi, corners + 1) + (instance.metric.norm == math.inf) * math.pi / 4
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        ring /= np.linalg.norm(ring, instance.metric.norm, axis=1, keepdims=True)
        return self.drawn(instance.senders[rows])[:, None] + radii[:, None, None] * ring

    def bulk(self, instance: Instance) -> Window | None:
        """Where most of the links are, if a few far ones would leave them a small part of the picture."""
        if len(instance) < 100 or not self.equal:
            return None
        middles, (x0, x1, y0, y1) = np.mean(self.ends(instance), axis=0), self.fit(instance)
        away = np.abs(middles - np.median(middles, axis=0)).max(axis=1)
        near = middles[away <= np.quantile(away, 0.9)]
        left, right, bottom, top = window = around(near, pad=0.04)
        return (
            window
            if np.ptp(near, axis=0).any() and max(right - left, top - bottom) < 0.6 * max(x1 - x0, y1 - y0)
            else None
        )

    def fit(self, instance: Instance) -> Window:
        if not len(instance):
            return (0, 200, 0, 120) if self.equal else (0, 200, -1, 8)
        points = np.concatenate(self.ends(instance))
        low, high = points.min(axis=0), points.max(axis=0)
        span = np.maximum(high - low, np.abs(high) * 1e-11)
        pad = np.full(2, 0.07 * span.max()) if self.equal else np.array([0.06 * span[0], 0.8])
        return (
            float(low[0] - pad[0]),
            float(high[0] + pad[0]),
            float(low[1] - pad[1]),
            float(high[1] + pad[1]),
        )


class Space(Projection):
    """3-space from above and in front, without perspective, so that a ball is drawn as a disc."""

    note = "3-space, seen from above at a slant: dotted stems reach down to z = 0."
    _DEPTH, _HEIGHT = 0.8, 0.6

    def drawn(self, points: Any) -> Floats:
        return np.column_stack([points[:, 0], self._DEPTH * points[:, 1] + self._HEIGHT * points[:, 2]])

    def place(self, point: tuple[Any, float]) -> Floats:
        return self.drawn(np.array([[*point, 0.0]]))[0]

    def point(self, drawn: tuple[float, float], old: Any = None) -> list[Any]:
        z = 0.0 if old is None else old
        return [drawn[0], (drawn[1] - self._HEIGHT * z) / self._DEPTH, z]

    def axes(self, unit: str, titled: bool) -> tuple[Axis | None, Axis | None]:
        return super().axes(unit, titled)[0], None

    def stems(self, instance: Instance) -> Floats:
        points = np.concatenate([instance.senders, instance.receivers])
        return np.stack([self.drawn(points), self.drawn(points * [1, 1, 0])], axis=1)


class Table(Projection):
    editable = to_scale = False
    note = "A table of distances: the positions only approximate it."

    def __init__(self, table: Floats) -> None:
        self._positions = node_positions(table)

    def drawn(self, points: Any) -> Floats:
        return self._positions[points[:, 0].astype(int)]

    def point(self, drawn: tuple[float, float], old: Any = None) -> list[Any]:
        raise InputError("These links have distances and no positions: edit them in the Table view.")

    def axes(self, unit: str, titled: bool) -> tuple[Axis | None, Axis | None]:
        return None, None

    def discs(self, instance: Instance, rows: Any, radii: Floats) -> Floats | None:
        return None


class Surveyed(Projection):
    """Positions that come with given gains. Moving a link would change nothing, so it is not offered."""

    editable = False
    note = "The gains are given; the positions only place the links."

    def point(self, drawn: tuple[float, float], old: Any = None) -> list[Any]:
        raise InputError(GAINS_ARE_FIXED)


class FromGains(Surveyed):
    to_scale = False
    note = "No positions: a layout from the gains."

    def __init__(self, gains: Gains) -> None:
        if gains not in _LAYOUTS:
            _LAYOUTS[gains] = layout_from_gains(gains)
        self._senders, self._receivers = _LAYOUTS[gains]

    def ends(self, instance: Instance) -> tuple[Floats, Floats]:
        assert instance.gains is not None
        gains, side = instance.gains, len(self._senders)
        tails, heads = self._senders[gains.senders], self._receivers[gains.receivers]
        # A link and its reverse would cover each other, so each keeps to its right.
        two_way = np.isin(gains.senders * side + gains.receivers, gains.receivers * side + gains.senders)
        along = (heads - tails) / np.maximum(np.hypot(*(heads - tails).T), 1e-9)[:, None]
        aside = 0.7 * along[:, ::-1] * [1, -1] * (two_way & bool(gains.nodes))[:, None]
        return tails + aside, heads + aside

    def axes(self, unit: str, titled: bool) -> tuple[Axis | None, Axis | None]:
        return None, None

    def discs(self, instance: Instance, rows: Any, radii: Floats) -> Floats | None:
        return None


class Line(Projection):
    """The line, with a lane for each link, on one of the SCALES.

    The `knots` are drawn at their `places`, and the points between two knots in proportion.
    With no knots, each point is drawn where it is.
    """

    equal = to_scale = False

    def __init__(self, instance: Instance, scale: str) -> None:
        self.scale = scale
        self._knots: list[dyadic.Exact] = []
        if len(instance) and (scale != "true" or instance.is_exact):
            ends = np.concatenate([instance.senders, instance.receivers])[:, 0]
            self._knots = sorted(set(map(dyadic.exact, ends)))
        if scale == "true" and self._knots:  # exact coordinates may be too large for floats
            self._knots = [self._knots[0], self._knots[-1]]
        widths = np.ones(len(self._knots[1:]))
        if scale == "log" and self._knots:  # a gap is drawn lg(1 + gap / the shortest link's length) wide
            lg_gaps = np.array([dyadic.lg(right - left) for left, right in pairwise(self._knots)])
            widths = np.maximum(np.logaddexp2(0, lg_gaps - instance.geometry.lg_length.min()), 1e-6)
        self._places: list[float] = [0.0, *np.cumsum(widths).tolist()]

    def _along(self, values: Any) -> Floats:
        knots, places = self._knots, self._places
        if not knots:
            return np.array(values, dtype=float)
        found = []
        for value in map(dyadic.exact, values):
            at = min(max(bisect_right(knots, value) - 1, 0), len(knots) - 2)
            above, gap = value - knots[at], knots[at + 1] - knots[at]
            share = float(min(max(above, -1000 * gap), 1000 * gap) / gap)
            found.append(places[at] + share * (places[at + 1] - places[at]))
        return np.array(found)

    def drawn(self, points: Any) -> Floats:
        return np.column_stack([self._along(points[:, 0]), np.arange(len(points))])

    def place(self, point: tuple[Any, float]) -> Floats:
        return np.array([self._along([point[0]])[0], point[1]])

    def point(self, drawn: tuple[float, float], old: Any = None) -> list[Any]:
        knots, places = self._knots, self._places
        if not knots:
            return [drawn[0]]
        at = min(max(bisect_right(places, drawn[0]) - 1, 0), len(knots) - 2)
        share = (drawn[0] - places[at]) / (places[at + 1] - places[at])
        steps = 64 if self.scale == "order" else 1024
        value = knots[at] + Fraction(round(share * steps), steps) * (knots[at + 1] - knots[at])
        return [value if isinstance(old, int | Fraction) or abs(value) > 1e300 else float(value)]

    def fit(self, instance: Instance) -> Window:
        x0, x1, y0, y1 = window = super().fit(instance)
        if not 0 < len(instance) <= MAX_LENGTH_LABELS:
            return window
        return x0 - 0.03 * (x1 - x0), x1 + 0.15 * (x1 - x0), y0, y1  # room for the discs and the lengths

    def axes(self, unit: str, titled: bool) -> tuple[Axis | None, Axis | None]:
        if not self._knots:
            return Axis(SCALES["true"], grid=True), None
        places = {_position(knot): place for knot, place in zip(self._knots, self._places, strict=True)}
        return Axis(SCALES[self.scale], [(place, name) for name, place in places.items()], grid=True), None

    def discs(self, instance: Instance, rows: Any, radii: Floats) -> Floats | None:
        if instance.is_exact:
            return None
        left, right = (self._along(instance.senders[rows, 0] + sign * radii) for sign in (-1, 1))
        corners = [(left, -0.3), (right, -0.3), (right, 0.3), (left, 0.3), (left, -0.3)]
        return np.stack([np.column_stack([x, rows + lift]) for x, lift in corners], axis=1)


def magnitude(lg_value: float, powers: bool) -> str:
    """Format the number 2^lg_value. With `powers`, or if it is huge, a large one is a power of two.

    >>> magnitude(8, False), magnitude(8, True), magnitude(38.5, False)
    ('256', '2⁸', '1.4·2³⁸')
    """
    if lg_value < (7 if powers else 17) and lg_value > -60:
        return shown(2.0**lg_value)
    exponent = math.floor(lg_value + 0.036)  # so that the factor is not rounded up to 2
    factor = shown(round(2 ** (lg_value - exponent), 1))
    power = "2" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if factor == "1" else f"{factor}·{power}"


def _position(value: dyadic.Exact) -> str:
    if value < 0:
        return f"−{_position(-value)}"
    return magnitude(dyadic.lg(value), powers=False) if value else "0"


def _line(instance: Instance, view: "View | None") -> Line:
    """Return the line on the view's scale, or else on the truest one that keeps within _MAX_SPAN."""
    if view is not None and view.scale is not None:
        return Line(instance, view.scale)
    if not len(instance) or (len(instance) > _MAX_RESCALED_LINKS and not instance.is_exact):
        return Line(instance, "true")
    if view is not None and view.window is not None:
        # Scenes saved before there was a choice of scale have their windows on the scale of this rule.
        ends = np.concatenate([instance.senders, instance.receivers])
        to_scale = not instance.is_exact and np.ptp(ends) <= 100 * min(instance.geometry.length)
        return Line(instance, "true" if to_scale else "order")
    for scale in ("true", "log"):
        line = Line(instance, scale)
        tails, heads = (end[:, 0] for end in line.ends(instance))
        if np.ptp([tails, heads]) <= _MAX_SPAN[scale] * np.abs(heads - tails).min():
            return line
    return Line(instance, "order")


def projection_for(instance: Instance, view: "View | None" = None) -> Projection:
    """Return the projection of the view "plane". The view matters only on the line, where it has a scale."""
    metric = instance.metric
    if instance.gains is not None and metric.axes in (0, 2):
        return Surveyed() if instance.has_positions else FromGains(instance.gains)
    if metric.table is not None:
        return Table(metric.table)
    if metric.axes > 1:
        return Space() if metric.axes == 3 else Projection()
    return _line(instance, view)
