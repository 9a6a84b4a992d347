"""Draws the user's annotations, the names of links' ends, and the distances behind the selected edge."""

import dataclasses
import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.formatting import shown_lg
from sinrlab.graphs.conflict import DiscGraph
from sinrlab.model import dyadic
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.instance import Instance
from sinrlab_explorer.figures.annotations import VALUE, Anchor, Annotation
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.log_polar import LogPolar
from sinrlab_explorer.figures.scene import (
    Badges,
    Callout,
    Callouts,
    Dots,
    DrawnAnnotation,
    Lines,
    Mark,
    MathText,
    Window,
)
from sinrlab_explorer.figures.text.mathematics import split_at_dollars, tex_pieces
from sinrlab_explorer.figures.windows import around

MAX_NAMED_LINKS = 20
_SYMBOLS = {"s": "s", "r": "r", "link": r"\ell"}
_SEGMENTS = 96  # of a circle, or of a distance in a picture that bends straight lines
_SHARES_ALONG = (0.5, 0.36, 0.64, 0.25, 0.75, 0.15, 0.85)  # where the text of a line may stand, in turn
_SHARES_ROUND = (0.125, 0.375, 0.875, 0.625, 0.25, 0.75, 0, 0.5)  # the same on a circle
_TURNS = [(math.cos(k * math.pi / 4), math.sin(k * math.pi / 4)) for k in (0, 1, -1, 2, -2, 3, -3, 4)]

Point = tuple[float, float]


@dataclasses.dataclass
class AnnotationMarks:
    """`named` is a mask of the links whose ends are named. The marks `under` go under the links."""

    named: Bools
    under: list[Mark] = dataclasses.field(default_factory=list)
    texts: list[Mark] = dataclasses.field(default_factory=list)
    drawn: list[DrawnAnnotation] = dataclasses.field(default_factory=list)
    notes: list[str] = dataclasses.field(default_factory=list)

    def among(self, names: list[Mark]) -> list[Mark]:
        """Return the texts with a picture's own, in the order of placing. Only slot numbers come first."""
        return sorted([*self.texts, *names], key=lambda mark: not isinstance(mark, Badges))


def annotation_marks(context: PlotContext, text_size: float = 1) -> AnnotationMarks:
    """Return the marks of all annotations, in the context's projection. `text_size` is in ems."""
    found = AnnotationMarks(np.isin(np.arange(len(context.instance)), named_rows(context)))
    own = context.view.annotations
    causes = edge_causes(context)
    labelled = {one.anchors for one in (*own, *causes) if one.kind == "label"}
    names = [one for one in end_names(context) if one.anchors not in labelled]
    if not (own or causes or names):
        return found
    rows = context.rows(tuple({link for one in (*own, *causes, *names) for link in one.links}))
    ends = np.concatenate([end[np.sort(rows)] for end in context.ends])
    middle = tuple(ends.mean(axis=0).tolist()) if len(rows) else (0.0, 0.0)
    callouts: list[Callout] = []
    paths: dict[str, list[Floats]] = {"distance": [], "circle": [], "cause": []}
    fixed_points: list[Floats] = []
    for index, annotation in enumerate([*own, *causes, *names]):
        if not _is_shown(context, annotation):
            continue
        try:
            path, text = _path(context, annotation), _text(context, annotation)
        except InputError as error:
            found.notes.append(f"A {annotation.kind} is not drawn. {error}")
            continue
        anchors = np.array([_drawn(context, anchor) for anchor in annotation.anchors])
        if annotation.kind != "label":
            paths["cause" if annotation in causes else annotation.kind].append(path)
            fixed_points += [
                anchors[at] for at, one in enumerate(annotation.anchors) if isinstance(one, tuple)
            ]
        number = index if index < len(own) else None
        places = _places(annotation, path, middle)
        if text:
            callouts.append(Callout(text, places, annotation.offset, number))
        if number is not None:
            outline = anchors if annotation.kind == "label" else path
            found.drawn.append(DrawnAnnotation(number, anchors, outline, places[0][0]))
    colour = context.palette.text
    found.under = [
        Lines(paths["circle"], context.palette.muted, 1),
        Lines(paths["distance"], colour, 1.1, "dash"),
        Lines(paths["cause"], colour, 2, "dash"),
        Dots(np.reshape(fixed_points, (-1, 2)), colour, 4),
    ]
    if callouts:
        obstacles = [path for some in paths.values() for path in some]
        found.texts = [Callouts(callouts, obstacles, colour, context.palette.ground, text_size)]
    found.notes = list(dict.fromkeys(found.notes))
    return found


def named_rows(context: PlotContext) -> Ints:
    """Return the links that the layer "ends" names: the selected ones, or all if none is and they are few."""
    rows = context.selected if len(context.selected) else np.flatnonzero(context.kept)
    return rows if "ends" in context.view.layers and len(rows) <= MAX_NAMED_LINKS else rows[:0]


def end_names(context: PlotContext) -> list[Annotation]:
    """Return the labels s_v, r_v and ℓ_v of the links that the layer "ends" names."""
    links = [context.instance.ids[row] for row in named_rows(context)]
    anchors = (f"{part}:{link}" for link in links for part in _SYMBOLS)
    return [Annotation("label", (anchor,), anchor_name(anchor)) for anchor in anchors]


def anchor_name(anchor: Anchor) -> str:
    """Return the paper's symbol for a link's sender, receiver or length, or "" for a fixed point."""
    if not isinstance(anchor, str):
        return ""
    part, _, link = anchor.partition(":")
    return f"${_SYMBOLS[part]}_{{{subscript(link)}}}$"


def subscript(*links: str) -> str:
    """Return the TeX that names links in a subscript: "wv" for w and v, and "3,12" for 3 and 12."""
    if all(len(link) == 1 and link.isascii() and link.isalnum() for link in links):
        return "".join(links)
    plain = (re.sub(r"[^A-Za-z0-9 .:()/+-]", ".", link[:12]) for link in links)
    return ",".join(rf"\mathrm{{{name}}}" for name in plain)


def distance_name(start: Anchor, end: Anchor) -> str:
    """Return the paper's symbol for the distance between two anchors, or "" unless both are links' ends."""
    if not (isinstance(start, str) and isinstance(end, str)) or "l" in (start[0], end[0]):
        return ""
    if start[0] == end[0]:
        return f"$d({start[0]}_{{{subscript(start[2:])}}}, {end[0]}_{{{subscript(end[2:])}}})$"
    sender, receiver = (start[2:], end[2:]) if start[0] == "s" else (end[2:], start[2:])
    if sender == receiver:
        return anchor_name(f"link:{sender}")
    return f"$d_{{{subscript(sender, receiver)}}}$"


def usual_text(annotation: Annotation) -> str:
    """Return the text that a new annotation starts with: the paper's symbol for it, if there is one."""
    if annotation.kind == "distance":
        name = distance_name(*annotation.anchors)
        return f"{name} = {VALUE}" if name else VALUE
    return (anchor_name(annotation.anchors[0]) or "Label") if annotation.kind == "label" else ""


def edge_causes(context: PlotContext) -> list[Annotation]:
    """Return the distances in the inequality that joins the two links of the selected edge."""
    edge, instance = context.view.edge, context.instance
    if edge is None or edge[0] not in context.view.layers or instance.gains is not None:
        return []
    try:
        graph, rows = context.graph(edge[0]), context.rows(edge[1:])
    except InputError:
        return []
    network = graph.network
    if len(rows) < 2 or not np.isin(rows, network.row).all():
        return []
    v, w = np.searchsorted(network.row, rows).tolist()
    if w not in graph.neighbours(v):
        return []
    first, second = edge[1:]
    if isinstance(graph, DiscGraph) and context.geometry.group[rows[0]] == context.geometry.group[rows[1]]:
        distances = [(f"s:{first}", f"s:{second}")]
    elif isinstance(graph, DiscGraph):  # the affectance that reaches 1/τ, in one direction or both
        by_position, lg_tau = network.by_position, graph.lg_tau
        heard = {
            (first, second): by_position.lg_affectance(v, w),
            (second, first): by_position.lg_affectance(w, v),
        }
        least = min(-lg_tau, max(map(float, heard.values())))
        distances = [_interfering_ends(context, *pair) for pair, value in heard.items() if value >= least]
    else:
        distances = [_interfering_ends(context, first, second), _interfering_ends(context, second, first)]
    causes = [
        Annotation("distance", ends, f"{distance_name(*ends)} = {VALUE}")
        for ends in {frozenset(ends): ends for ends in distances}.values()
    ]
    if not isinstance(graph, DiscGraph):  # these rules weigh the distances against the lengths
        middles = f"link:{first}", f"link:{second}"
        causes += [Annotation("label", (middle,), f"{anchor_name(middle)} = {VALUE}") for middle in middles]
    return causes


def _interfering_ends(context: PlotContext, w: str, v: str) -> tuple[str, str]:
    """Return the two ends that d_wv is measured between. For bidirectional links, they are the nearest."""
    if not context.result.network.bidirectional:
        return f"s:{w}", f"r:{v}"
    pairs = [(f"{start}:{w}", f"{end}:{v}") for start in "sr" for end in "rs"]
    return min(pairs, key=lambda ends: measured(context.instance, Annotation("distance", ends)))


def with_room_for_annotations(context: PlotContext, window: Window) -> Window:
    """Return a fitted window, widened to hold the circles, the fixed points and the names of the ends."""
    if not context.view.annotations and not len(named_rows(context)):
        return window
    outlines = [one.outline for one in annotation_marks(context).drawn]
    points = np.concatenate([*context.ends, *outlines])
    if not len(points) or not np.ptp(points, axis=0).any():
        return window
    em = context.page.font / context.page.scale / context.page.pixels  # as a share of the panel's width
    x0, x1, y0, y1 = around(points, pad=2.4 * em)
    if not context.projection.equal:  # on the line, the lanes keep their height
        y0, y1 = window[2:]
    return min(x0, window[0]), max(x1, window[1]), min(y0, window[2]), max(y1, window[3])


def _is_shown(context: PlotContext, annotation: Annotation) -> bool:
    """An annotation is hidden with its link, as when the filter leaves the link out."""
    rows = context.instance.rows if annotation.links else {}
    return all(link in rows and context.kept[rows[link]] for link in annotation.links)


def _line(context: PlotContext, start: Anchor, end: Anchor) -> Floats:
    """Return the straight line between two anchors as it is drawn. The view "around" bends it."""
    ends = np.array([_drawn(context, start), _drawn(context, end)])
    if not isinstance(context.projection, LogPolar) or not np.ptp(ends, axis=0).any():
        return ends
    first, last = (np.array([_coordinates(context.instance, anchor)]) for anchor in (start, end))
    if context.instance.metric.axes == 1:
        first, last = first.astype(object), last.astype(object)
    return context.projection.paths(first, last, _SEGMENTS + 1)[0]


def _drawn(context: PlotContext, anchor: Anchor) -> Floats:
    if not isinstance(anchor, str):
        return context.projection.place(anchor)
    part, _, link = anchor.partition(":")
    if part != "link":
        return context.ends["sr".index(part)][context.instance.rows[link]]
    path = _line(context, f"s:{link}", f"r:{link}")
    return (path[(len(path) - 1) // 2] + path[len(path) // 2]) / 2


def _coordinates(instance: Instance, anchor: Anchor) -> list[Any]:
    """Return an anchor's true coordinates. On the line they are exact, as a float may not hold them."""
    metric = instance.metric
    if not instance.has_positions or (metric.table is not None and anchor[0] not in ("s", "r")):
        raise InputError("These links have no positions to measure from.")
    number: Callable[[Any], Any] = dyadic.exact if metric.name == "line" else float
    if not isinstance(anchor, str):
        return [number(value) for value in (*anchor, 0.0)[: metric.axes]]
    row = instance.rows[anchor.partition(":")[2]]
    sender, receiver = (list(map(number, end[row])) for end in (instance.senders, instance.receivers))
    if anchor[0] == "l":
        return [(a + b) * number(0.5) for a, b in zip(sender, receiver, strict=True)]
    return sender if anchor[0] == "s" else receiver


def measured(instance: Instance, annotation: Annotation) -> Any:
    """Return a distance's length, a circle's radius or a labelled link's length, in the links' metric."""
    if annotation.radius is not None:
        return annotation.radius
    anchors = annotation.anchors
    if annotation.kind == "label":
        anchors = f"s:{annotation.links[0]}", f"r:{annotation.links[0]}"
    start, end = (_coordinates(instance, anchor) for anchor in anchors)
    if instance.metric.name == "line":
        return abs(start[0] - end[0])
    return float(instance.metric.distance(np.array(start), np.array(end)))


def _text(context: PlotContext, annotation: Annotation) -> MathText:
    """Return the text with its value filled in. Outside mathematics, the value has the view's unit."""
    if VALUE not in annotation.text:
        return MathText(annotation.text)
    value = measured(context.instance, annotation)
    number = shown_lg(dyadic.lg(dyadic.exact(value))) if value else "0"
    tex = re.sub(r"e(.*)", r"\\cdot 10^\1", number).replace(",", "{,}")
    tex = re.sub(r"\^(.*)", r"^{\1}", tex)
    unit = context.view.unit.replace("\\", "").replace("$", r"\$")
    plain = f"{f'${tex}$' if '^' in tex else number} {unit}".strip()
    parts = split_at_dollars(annotation.text)
    parts[::2] = [part.replace(VALUE, plain) for part in parts[::2]]
    parts[1::2] = [f"${part.replace(VALUE, f'{{{tex}}}')}$" for part in parts[1::2]]
    text = MathText("".join(parts))
    tex_pieces(text)  # refuses it now if the value has broken its mathematics
    return text


def _path(context: PlotContext, annotation: Annotation) -> Floats:
    """Return the points of a distance or a circle. For a label, return its link or its fixed point."""
    anchor, instance, projection = annotation.anchors[0], context.instance, context.projection
    if annotation.kind == "label" and isinstance(anchor, str):
        return _line(context, f"s:{annotation.links[0]}", f"r:{annotation.links[0]}")
    if annotation.kind != "circle":
        return _line(context, anchor, annotation.anchors[-1])
    centre, radius = _drawn(context, anchor), measured(instance, annotation)
    angles = np.linspace(0, 2 * math.pi, _SEGMENTS + 1)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    if instance.metric.name == "line":  # a circle is an interval, drawn as a box in the lane of its centre
        middle, reach = _coordinates(instance, anchor)[0], dyadic.exact(radius)
        left, right = (projection.place((x, 0))[0] for x in (middle - reach, middle + reach))
        if isinstance(projection, LogPolar):  # it has no lanes
            return np.array([(left + right) / 2, 0]) + (right - left) / 2 * ring
        low, high = centre[1] - 0.3, centre[1] + 0.3
        return np.array([(right, high), (left, high), (left, low), (right, low), (right, high)])
    ring *= radius / np.linalg.norm(ring, instance.metric.norm, axis=1, keepdims=True)
    if isinstance(projection, LogPolar):
        return projection.drawn(_coordinates(instance, anchor) + ring)
    if not projection.to_scale:
        raise InputError("The picture is not to scale.")
    return centre + ring


def _places(annotation: Annotation, path: Floats, middle: Point) -> list[tuple[Point, Point]]:
    """Return the places that the text may take, best first: each is a point, and a direction from it.

    Of the two sides of a line, the one away from the `middle` of the drawing comes first.
    """
    points, anchor = path.tolist(), annotation.anchors[0]
    if annotation.kind == "label" and anchor[0] != "l":
        # Beyond the link's end is best, or above a fixed point.
        (x, y), (other_x, other_y) = points[:-3:-1] if anchor[0] == "r" else points[:2]
        across, up = (x - other_x, y - other_y) if (x, y) != (other_x, other_y) else (0, 1)
        return [((x, y), (across * cos - up * sin, across * sin + up * cos)) for cos, sin in _TURNS]
    places = []
    for share in _SHARES_ROUND if annotation.kind == "circle" else _SHARES_ALONG:
        at, rest = divmod(share * (len(points) - 1), 1)
        (x0, y0), (x1, y1) = points[int(at) : int(at) + 2]
        point, normal = (x0 + rest * (x1 - x0), y0 + rest * (y1 - y0)), (y1 - y0, x0 - x1)
        outward = normal[0] * (x0 - middle[0]) + normal[1] * (y0 - middle[1])
        if annotation.kind != "circle" and (outward or normal[1]) < 0:  # a circle's normal points out already
            normal = -normal[0], -normal[1]
        places += [(point, normal), (point, (-normal[0], -normal[1]))]
    return places
