"""The links as one receiver sees them: in their true directions, with a logarithmic radius."""

import dataclasses
import math

import numpy as np

from sinrlab.analysis import explain
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab_explorer.figures import windows
from sinrlab_explorer.figures.colouring import Colouring, colouring, tips
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers import links, room
from sinrlab_explorer.figures.layers.annotations import annotation_marks
from sinrlab_explorer.figures.layers.edges import straight_edges
from sinrlab_explorer.figures.layers.interference import path_width, percent
from sinrlab_explorer.figures.log_polar import LogPolar, centre_row, log_polar
from sinrlab_explorer.figures.page import widened
from sinrlab_explorer.figures.projection import magnitude
from sinrlab_explorer.figures.scene import (
    Arrows,
    Dots,
    Formula,
    Handles,
    Key,
    Labels,
    Lines,
    Mark,
    Panel,
    Scene,
    Window,
)
from sinrlab_explorer.figures.shapes import head_length, tail_dots
from sinrlab_explorer.figures.text.lettering import SIDES, short, sides_across

_MAX_DISTURBERS = 6
_FAINTEST = 0.001  # the least share of the limit that is drawn
_RING_EMS = 1.7  # the least room between two rings
_MAX_RINGS = 40
_FEW = 10  # among more links, edges and lengths would hide the rays


def around(context: PlotContext) -> Scene:
    """Draw the links round the centre's receiver, with rings of distance and the loudest senders."""
    instance, page = context.instance, context.page
    projection = context.projection
    if not isinstance(projection, LogPolar):
        projection = log_polar(instance, context.view)
        context = dataclasses.replace(context, projection=projection)
    tails, heads = context.ends
    corners = 97 if len(tails) <= links.LABELLED_LINKS else 9 if len(tails) <= 2_000 else 3
    paths = projection.paths(instance.senders, instance.receivers, corners)
    window = _window(context, paths[context.kept])
    visible = context.kept & _meet(paths, windows.padded(window, 0.02))
    inks = colouring(context, visible)
    if visible.sum() > 1_000:  # most are then too small to show if they are dimmed as in the plane
        inks = dataclasses.replace(inks, dimmed=0.55)
    width = links.fitted_width(context, visible, window)
    panel = Panel(window, framed=context.view.axes, tight=not page.screen, link_width=width)
    scene = Scene([[panel]], inks.legend, inks.notes, inks.bars)

    centre = centre_row(instance, context.view)
    if centre is not None:
        name, unit = short(instance.ids[centre]), f" in {context.view.unit}" if context.view.unit else ""
        scene.notes.append(f"Rings: distance{unit} from the receiver of link {name}, on a logarithmic scale.")
    rings, ring_labels = _rings(context, projection, window, paths[visible])
    if "room" in context.view.layers and not room.why_not(instance, context.result.settings):
        shading, labels = room.room_marks(context, scene, centre)  # these take the place of the rays
        disturbances: list[Mark] = []
    else:
        shading, (disturbances, labels) = [], _disturbances(context, scene, centre, visible)
    few = visible.sum() <= _FEW
    edges = straight_edges(context, inks, context.graph_layers if few else [], tails, window)
    if context.graph_layers and not few and page.screen:
        scene.notes.append(f"Edges are drawn among up to {_FEW} links.")
    panel.edges = edges.drawn
    scene.legend += edges.legend
    scene.notes += edges.notes
    if outside := int((context.kept & ~visible).sum()):
        scene.notes.append(f"Outside this window: {outside:,} of {context.kept.sum():,} links.")

    annotated = annotation_marks(context, links.text_scale(context, width))
    panel.annotations = annotated.drawn
    scene.notes += annotated.notes
    named = annotated.named
    names = links.name_marks(context, inks, visible, window, named, paths)

    haloed = visible & (np.arange(len(tails)) != centre)  # on paper, the centre needs no mark of selection
    lengths = links.length_marks(context, visible & ~named, window, paths, _FEW)
    pixel = (window[1] - window[0]) / page.pixels
    panel.marks += [
        *shading,
        *rings,
        *links.halo_marks(inks, paths, visible if page.screen else haloed & ~named, width),
        *edges.marks,
        *disturbances,
        *annotated.under,
        *_curved_arrows(context, inks, paths, visible, width, pixel),
        *links.failure_marks(context, heads, visible & inks.bright, 4 * width + 4),
        *annotated.among(names),
        *labels,
        *(dataclasses.replace(mark, backing=context.palette.ground) for mark in lengths),
        ring_labels,
    ]
    rows = links.pointed_at(context, visible, window)
    panel.handles = Handles(rows, tails[rows], heads[rows], tips(context, rows))
    if len(tails) <= links.LABELLED_LINKS:
        panel.handles = dataclasses.replace(panel.handles, paths=paths[rows, ::4])
    return scene


def _window(context: PlotContext, paths: Floats) -> Window:
    """Return the part zoomed to. Otherwise a screen shows all the rings, and paper is cut to the links."""
    page, window = context.page, context.view.window_of("around")
    if window is None and (page.screen or not len(paths)):
        window = context.projection.fit(context.instance)
    elif window is None:
        half = np.abs(paths).max() if "room" in context.view.layers else 0.25  # room for its discs
        middle = [(-half, -half), (half, half)]
        window = windows.around(np.concatenate([middle, *paths]), pad=0.1)
        window = widened(window, min(page.shape(window), 1))
    return widened(window, page.shape(window))


def _meet(paths: Floats, window: Window) -> Bools:
    """Return which paths have a bounding box that meets the window."""
    return ((paths.max(axis=1) >= window[::2]) & (paths.min(axis=1) <= window[1::2])).all(axis=1)


def _rings(
    context: PlotContext, projection: LogPolar, window: Window, paths: Floats
) -> tuple[list[Mark], Labels]:
    """Return rings at powers of two, and their labels."""
    page, palette = context.page, context.palette
    em = page.font / page.scale * (window[1] - window[0]) / page.pixels
    one_octave = float(np.diff(projection.radius(projection.inner + np.arange(2.0)))[0])
    step = 2 ** max(math.ceil(math.log2(_RING_EMS * em / one_octave)), 0)
    last = projection.lg_distance(math.hypot(max(map(abs, window[:2])), max(map(abs, window[2:]))))
    multiples = step * (projection.inner // step + 1 + np.arange(_MAX_RINGS, dtype=float))
    exponents = np.array([projection.inner, *multiples[multiples <= last]], dtype=float)
    radii = projection.radius(exponents)

    angles = np.linspace(0, 2 * math.pi, 145)
    circles = radii[:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    marks: list[Mark] = [
        Lines(circles, palette.idle, 0.7, opacity=0.55),
        Dots(np.zeros((1, 2)), palette.text, 5),
    ]
    direction = _label_direction(context, window, paths)
    powers = projection.outer > 16
    texts = [Formula(magnitude(exponent, powers)) for exponent in exponents]
    labels = Labels(
        np.outer(radii, direction),
        texts,
        palette.muted,
        size=0.95,
        gap=0,
        choices=[("c",)] * len(texts),
        over_links=True,
        backing=palette.ground,
    )
    return marks, labels


def _label_direction(context: PlotContext, window: Window, paths: Floats) -> Floats:
    """Return the direction in which the rings are labelled. On screen it is fixed, so that they stay put."""
    turns = np.radians([-30, 30, -150, 150, -45, 45, -135, 135, -60, 60, -120, 120])
    directions = np.column_stack([np.cos(turns), np.sin(turns)])
    if context.page.screen:
        return directions[0]
    points = paths.reshape(-1, 2)
    is_near = points @ directions.T > 0.96 * np.hypot(*points.T)[:, None]
    in_the_way = is_near.sum(axis=0) / max(len(points), 1)
    room = windows.shares_inside(0 * directions, 10 * directions, window)[1]
    return directions[np.argmax(room * (1 - in_the_way) ** 4)]


def _shares_of_limit(context: PlotContext, centre: int) -> tuple[Ints, Floats]:
    """Return the other links, loudest first, and the share of the centre's limit that each would take.

    Under power control a link has a power only within its slot, so only those of the centre's slot count.
    """
    result = context.result
    if result.network.control:
        heard = explain.reception(result, centre, context.picked_slot)
        return (np.empty(0, np.int64), np.empty(0)) if heard is None else (heard.interferers, heard.shares)
    others = np.delete(np.arange(len(context.instance)), centre)
    lg = explain.lg_affectances(result.network, others, np.array([centre]), explain.row_powers(result))[0]
    order = np.argsort(-lg, kind="stable")
    with np.errstate(over="ignore"):
        return others[order], np.exp2(lg[order]) * result.network.reference


def _disturbances(
    context: PlotContext, scene: Scene, centre: int | None, visible: Bools
) -> tuple[list[Mark], list[Mark]]:
    """Return a ray to the centre from each of the loudest senders, and the labels with their shares."""
    if centre is None or context.step:
        return [], []
    rows, shares = _shares_of_limit(context, centre)
    chosen = np.flatnonzero(visible[rows] & (shares >= _FAINTEST))
    if len(chosen) > _MAX_DISTURBERS:
        scene.notes.append(f"Rays come from the {_MAX_DISTURBERS} loudest senders.")
    rows, shares = rows[chosen[:_MAX_DISTURBERS]], shares[chosen[:_MAX_DISTURBERS]]
    if not len(rows):
        return [], []
    tails, heads = (end[rows] for end in context.ends)
    if context.result.network.bidirectional:  # both ends send
        tails = np.where((np.hypot(*heads.T) < np.hypot(*tails.T))[:, None], heads, tails)
    colour, rays = context.palette.load, np.stack([tails, 0 * tails], axis=1)
    marks: list[Mark] = [
        Lines(ray[None], colour, float(width), opacity=0.42, keep_clear=True)
        for ray, width in zip(rays, path_width(shares), strict=True)
    ]
    name, whole = short(context.instance.ids[centre]), "limit" if context.can_fail else "signal"
    meaning = f"interference, as a share of {name}’s {whole}, if both send"
    scene.legend.append(Key(meaning, colour, "line", opacity=0.5, width=3))
    texts = ["∞" if math.isinf(share) else percent(share) for share in shares]
    choices = [(*sides, *SIDES) for sides in sides_across(tails)]
    size = 0.9 * links.text_scale(context, scene.rows[0][0].link_width)
    return marks, [Labels(0.66 * tails, texts, colour, size=size, gap=4, bold=True, choices=choices, reach=3)]


def _curved_arrows(
    context: PlotContext, inks: Colouring, paths: Floats, among: Bools, width: float, pixel: float
) -> list[Mark]:
    """Return each link as a curve, with a dot on its sender and a short straight arrow as its head."""
    marks: list[Mark] = []
    reach = head_length(width) * pixel
    for rows, ink, opacity in inks.batches(among):
        shafts, last_stretch = _with_head(paths[rows], reach)
        arrows = Arrows(*last_stretch, ink.colour, width, opacity=opacity, shape=None)
        marks.append(arrows)
        if context.result.network.bidirectional:
            shafts, (tails, heads) = _with_head(shafts[:, ::-1], reach)
            marks.append(dataclasses.replace(arrows, tails=tails, heads=heads))
        elif width > 1.1 or context.palette.grey:  # as in the plane, the finest arrows have no dots
            marks += tail_dots(
                dataclasses.replace(arrows, tails=shafts[:, 0], dash=ink.dash, shape=ink.shape)
            )
        marks.append(Lines(shafts, ink.colour, width, ink.dash, opacity, keep_clear=opacity == 1))
    return marks


def _with_head(paths: Floats, reach: float) -> tuple[Floats, tuple[Floats, Floats]]:
    """Cut a stretch of at least `reach` off the end of each path. Return the rest, and the stretch's ends."""
    far = 1.25 * reach <= np.hypot(*(paths - paths[:, -1:]).T).T
    corners = np.arange(paths.shape[1])
    neck = (far * corners).max(axis=1)
    rest = np.take_along_axis(paths, np.minimum(corners, neck[:, None])[..., None], axis=1)
    return rest, (rest[:, -1], paths[:, -1])
