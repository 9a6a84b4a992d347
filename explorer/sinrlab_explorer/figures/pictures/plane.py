"""The links as arrows, over the graphs, discs and fields that the view asks for."""

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.units import shown
from sinrlab_explorer.figures.colouring import Colouring, colouring, tips
from sinrlab_explorer.figures.edges import EdgeFilter, edge_marks
from sinrlab_explorer.figures.layers.field import add_field
from sinrlab_explorer.figures.layers.interference import interference
from sinrlab_explorer.figures.layers.power import add_power
from sinrlab_explorer.figures.lettering import sides_across
from sinrlab_explorer.figures.projection import Space
from sinrlab_explorer.figures.scene import (
    Areas,
    Arrows,
    Badges,
    Dots,
    Handles,
    Key,
    Labels,
    Lines,
    Mark,
    Panel,
    Scene,
    Window,
)
from sinrlab_explorer.figures.study import Study

LABELLED_LINKS = 120
_MOST_EDGES, _MOST_DISCS = 1_500, 600


def plane(study: Study) -> Scene:
    view, projection, palette = study.view, study.projection, study.palette
    window = view.window or projection.fit(study.instance)
    tails, heads = study.ends
    inks, visible = colouring(study), in_window(tails, heads, window)
    x, y = projection.axes()
    aspect = None if projection.equal else float(np.clip(0.12 + 0.045 * len(tails), 0.3, 0.7))
    rows = np.arange(len(tails))
    handles = Handles(rows, tails, heads, tips(study, rows))
    panel = Panel(window, aspect=aspect, x=x, y=y, handles=handles)
    scene = Scene([[panel]], list(inks.legend), [*inks.notes, *filter(None, [projection.note])])

    add_field(study, scene)
    add_power(study, scene, inks)
    if "discs" in view.layers:
        _add_discs(study, scene, inks, visible)
    if isinstance(projection, Space):
        panel.marks.append(Lines(projection.stems(study.instance), palette.muted, 1, "dot", 0.6))
    wanted = EdgeFilter(study.graph_layers, visible, _MOST_EDGES)
    edges = edge_marks(study, inks, wanted, lambda pairs: tails[pairs])
    panel.marks += edges.marks
    panel.edges = edges.drawn
    scene.legend += edges.legend
    scene.notes += edges.notes

    drawn = study.kept & (np.arange(len(tails)) != study.hidden)
    width = link_width(int(visible.sum()))
    for halo in inks.halos:
        rows = halo.rows[drawn[halo.rows]]
        panel.marks.append(
            Lines(np.stack([tails[rows], heads[rows]], axis=1), halo.colour, 5 * width + 2, opacity=0.4)
        )
    under, over = (_step_marks(study), []) if study.step else interference(study, scene, inks)
    panel.marks += [*under, *link_marks(study, inks, drawn, width), *over]
    named = visible & inks.bright & drawn
    if named.sum() <= LABELLED_LINKS:
        panel.marks += _names(study, inks, np.flatnonzero(named))
    return scene


def in_window(tails: Floats, heads: Floats, window: Window) -> Bools:
    """Links whose bounding box meets the window."""
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    return (
        (high[:, 0] >= window[0])
        & (low[:, 0] <= window[1])
        & (high[:, 1] >= window[2])
        & (low[:, 1] <= window[3])
    )


def link_width(count: int) -> float:
    return float(np.interp(np.log10(max(count, 1)), [1.5, 2.5, 4], [2.4, 1.5, 0.8]))


def link_marks(study: Study, inks: Colouring, among: Bools, width: float) -> list[Mark]:
    """Arrows, with the marks of failure on their receivers."""
    tails, heads = study.ends
    marks: list[Mark] = []
    for rows, ink, opacity in inks.batches(among):
        shape = ink.shape if width > 1.1 or study.palette.grey else None
        marks.append(Arrows(tails[rows], heads[rows], ink.colour, width, ink.dash, opacity, shape))
    return marks + failure_marks(study, heads, among & inks.bright, 4 * width + 4)


def failure_marks(study: Study, points: Floats, among: Bools, size: float) -> list[Mark]:
    """A cross for each link that misses β in its slot, and a ring for each that is out of range."""
    return [
        Dots(points[study.failing & among], study.palette.failure, size, "cross"),
        Dots(points[study.out_of_range & among], study.palette.failure, size, "ring"),
    ]


def slot_badges(study: Study, inks: Colouring, rows: Ints, tails: Floats, heads: Floats) -> Badges:
    """The slot numbers of those of these rows that are in a slot."""
    placed = rows[study.slot_of[rows] >= 0]
    colours = [inks.inks[index].colour for index in inks.ink_of[placed]]
    return Badges(tails[placed], heads[placed], [str(slot + 1) for slot in study.slot_of[placed]], colours)


def _names(study: Study, inks: Colouring, rows: Ints) -> list[Mark]:
    tails, heads = study.ends
    instance, layers, objective = study.instance, study.view.layers, study.result.network.objective
    marks: list[Mark] = []
    if "numbers" in layers and objective.serves_all:
        marks.append(slot_badges(study, inks, rows, tails, heads))
    residuals = (
        study.result.trace.residuals(study.step_number or 0) if study.step and study.result.trace else {}
    )

    def name(row: int) -> str:
        parts = [short(instance.ids[row])] if "ids" in layers else []
        if objective.weighted:
            parts.append(f"({shown(residuals.get(row, instance.weights[row]), 4)})")
        elif objective.serves_all and instance.demands[row] > 1:
            parts.append(f"×{instance.demands[row]}")
        return " ".join(parts)

    rows = rows[
        np.argsort(~np.isin(rows, np.concatenate([rows[:0], *(h.rows for h in inks.halos)])), kind="stable")
    ]
    middles, choices = (tails[rows] + heads[rows]) / 2, sides_across(heads[rows] - tails[rows])
    texts = [name(row) for row in rows.tolist()]
    return [*marks, Labels(middles, texts, study.palette.text, size=0.95, gap=5, choices=choices)]


def short(name: str, most: int = 16) -> str:
    """An id on one line, cut to fit a label."""
    name = " ".join(name.split()) or name
    return name if len(name) <= most else name[: most - 1] + "…"


def _add_discs(study: Study, scene: Scene, inks: Colouring, visible: Bools) -> None:
    try:
        graph = study.conflict_graph()
    except InputError as error:
        scene.notes.append(f"The discs are not drawn. {error}")
        return
    radii = np.zeros(len(visible))
    radii[graph.network.row] = np.minimum(exp2(graph.lg_radius - 1), 1e290)
    wanted = visible & inks.bright & (radii > 0)
    count = int(wanted.sum())
    if count > _MOST_DISCS:
        wanted[np.flatnonzero(wanted)[_MOST_DISCS:]] = False
        scene.notes.append(f"{_MOST_DISCS} discs drawn, {count - _MOST_DISCS:,} left out.")
    for rows, ink, _ in inks.batches(wanted):
        rings = study.projection.discs(study.instance, rows, radii[rows])
        if rings is None:
            scene.notes.append("Discs cannot be drawn for these distances.")
            return
        scene.rows[0][0].marks += [
            Areas(rings, ink.colour, 0.07),
            Lines(rings, ink.colour, 0.9, opacity=0.55),
        ]
        if study.view.window is None and study.projection.equal:
            _make_room(scene.rows[0][0], rings)
    scene.legend.append(
        Key(f"disc of radius z·d/2, z = {shown(graph.z)}", study.palette.muted, "area", opacity=0.25)
    )


def _make_room(panel: Panel, rings: Floats) -> None:
    """Widen a fitted window to hold these discs, unless they would dwarf the links."""
    x0, x1, y0, y1 = panel.window
    if np.ptp(rings[0, :, 0]) < (x1 - x0) / 3:
        low, high = rings.min(axis=(0, 1)) - 0.01 * (x1 - x0), rings.max(axis=(0, 1)) + 0.01 * (x1 - x0)
        panel.window = min(x0, low[0]), max(x1, high[0]), min(y0, low[1]), max(y1, high[1])


def _step_marks(study: Study) -> list[Mark]:
    """The deciding link's exclusion zone, and a line to each link in its way."""
    step, (tails, _) = study.step, study.ends
    if step is None or len(step.links) != 1:
        return []
    row, palette = step.links[0], study.palette
    blockers = np.array(step.blockers, dtype=np.int64)
    paths = np.stack([np.broadcast_to(tails[row], (len(blockers), 2)), tails[blockers]], axis=1)
    marks: list[Mark] = [Lines(paths, palette.failure, 1.8, "dash")]
    graph = study.result.graph
    if graph is not None and row in graph.network.row:
        radius = np.minimum(exp2(graph.lg_radius[graph.network.row == row][:1]), 1e290)
        if (ring := study.projection.discs(study.instance, np.array([row]), radius)) is not None:
            x0, x1 = (study.view.window or study.projection.fit(study.instance))[:2]
            tint = 0.1 if np.ptp(ring[0, :, 0]) < x1 - x0 else 0
            marks += [Areas(ring, palette.accent, tint), Lines(ring, palette.muted, 1.1, "dot")]
    return marks
