"""Where a long link's sender can stand, to disturb a short link and yet fit with the others (Lemma 4.4)."""

import math

import numpy as np

from sinrlab.analysis.explain import lg_affectances, row_powers
from sinrlab.model import constants
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers import rings
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.log_polar import centre_row
from sinrlab_explorer.figures.scene import Areas, Key, Labels, Lines, Mark, Scene
from sinrlab_explorer.figures.text.lettering import short

MAX_LINKS = 30
_MAX_LG_RADIUS = 900  # so that a circle's points stay within the range of floats


def why_not(instance: Instance, settings: Settings) -> str | None:
    if len(instance) > MAX_LINKS or settings.bidirectional or instance.gains is not None:
        return f"It needs at most {MAX_LINKS} one-way links, with gains that follow from their positions."
    return rings.why_not(instance, settings)


def disturbing(network: Network, v: int) -> Ints:
    """Return the rows of the links that are Λ times as long as v or more, and affect it by at least 1/τ."""
    settings, lg_length = network.settings, network.geometry.lg_length
    lg_gap = constants.lg_length_gap(settings.alpha, settings.beta, max(network.n, 1))
    rows = np.flatnonzero(lg_length >= lg_length[v] + lg_gap)
    return rows[lg_affectances(network, rows, np.array([v]), network.row_lg_power)[0] >= -_lg_tau(network)]


def crowd(network: Network, v: int) -> Ints:
    """Return those links that disturb v and could share a slot with each of the others that do."""
    rows = disturbing(network, v)
    lg = lg_affectances(network, rows, rows, network.row_lg_power)
    return rows[(lg + lg.T <= -2 * math.log2(network.settings.beta)).all(axis=1)]  # Lemma 2.1


def _lg_tau(network: Network) -> float:
    return math.log2(constants.closeness(network.settings.beta, max(network.n, 1)))


def draw_room(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw the layer in the plane, where the short link is the view's centre, or else the shortest."""
    centre = centre_row(context.instance, context.view.updated(selection=[]))
    areas, labels = room_marks(context, drawing.scene, centre)
    drawing.shading += areas
    drawing.over += labels


def room_marks(context: PlotContext, scene: Scene, v: int | None) -> tuple[list[Mark], list[Mark]]:
    """Return the areas for the sender of the selected link, and their labels.

    Within one disc it disturbs v. Within a disc round the receiver of any other link, no powers let the two
    share a slot. With no link selected, these discs are drawn for a new link that is far longer than all.
    """
    if v is None:
        return [], []
    instance, network, palette = context.instance, context.result.network, context.palette
    geometry, alpha = context.geometry, network.settings.alpha
    w = None if context.single == v else context.single
    others = [row for row in range(len(instance)) if row not in (v, w)]
    lg_radii = 2 * math.log2(network.settings.beta) / alpha + geometry.lg_length[others]
    if w is not None:
        lg_radii += geometry.lg_length[w] - geometry.lg_distance(np.array(others, dtype=np.int64), w, False)
    blocked = [_circle(context, row, lg_radius) for row, lg_radius in zip(others, lg_radii, strict=True)]

    areas: list[Mark] = []
    labels: list[Mark] = []
    sender = "a much longer link" if w is None else f"link {short(instance.ids[w])}"
    if blocked:
        areas += [Areas(blocked, palette.faint), Lines(blocked, palette.muted, 1)]
        away = np.hypot(*(instance.receivers[others] - instance.receivers[v]).T)
        holds_centre = exp2(lg_radii) > away
        widest = lg_radii[holds_centre].max(initial=-np.inf)
        for at in np.flatnonzero(~holds_centre | (lg_radii == widest)):  # the widest covers most of the rest
            text = f"too near {short(instance.ids[others[at]])}"
            labels.append(_label(context, blocked[at], text, palette.muted, (-0.7, -0.7)))
        meaning = f"from here, {sender} cannot share a slot with all the others"
        scene.legend.append(Key(meaning, palette.faint, "area"))
    if w is not None:
        lg_power = row_powers(context.result)
        lg_reach = geometry.lg_length[v] + (lg_power[w] - lg_power[v] + _lg_tau(network)) / alpha
        reach, name = _circle(context, v, lg_reach), short(instance.ids[v])
        areas = [Areas([reach], palette.load, 0.3), *areas, Lines([reach], palette.load, 1.6, "dash")]
        labels.append(_label(context, reach, f"disturbs {name}", palette.load, (-0.7, 0.7)))
        scene.legend.append(Key(f"from here, {sender} disturbs {name}", palette.load, "area", opacity=0.3))
    return areas, labels


def _circle(context: PlotContext, row: int, lg_radius: float) -> Floats:
    """Return the circle round a link's receiver as it is drawn."""
    angles = np.linspace(0, 2 * math.pi, 241)
    ring = 2.0 ** min(lg_radius, _MAX_LG_RADIUS) * np.column_stack([np.cos(angles), np.sin(angles)])
    return context.projection.drawn(context.instance.receivers[row] + ring)


def _label(
    context: PlotContext, outline: Floats, text: str, colour: str, towards: tuple[float, float]
) -> Labels:
    """Return a label at the point of the outline that is furthest in this direction."""
    point, ground = outline[[np.argmax(outline @ towards)]], context.palette.ground
    sides = [("nw", "w", "n") if towards[1] > 0 else ("sw", "w", "s")]
    return Labels(point, [text], colour, bold=True, choices=sides, over_links=True, backing=ground)
