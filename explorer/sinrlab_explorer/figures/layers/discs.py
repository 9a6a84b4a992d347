"""The discs of a unit-disc graph, and the player's zone round the link that it is deciding."""

import numpy as np

from sinrlab.errors import InputError
from sinrlab.formatting import shown
from sinrlab.graphs.conflict import DiscGraph
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.geometry import exp2
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import Areas, Formula, Key, Lines, Mark, Window

_MAX_OUTLINED = 600  # past this, the discs are one shaded area


def why_not(instance: Instance, settings: Settings) -> str | None:
    if not instance.has_positions:
        return "It needs positions, and these links have only gains."
    if instance.metric.table is not None or instance.is_exact:
        return "Discs cannot be drawn for these distances."
    return None


def _disc_graph(context: PlotContext) -> DiscGraph:
    graph = context.conflict_graph()
    if not isinstance(graph, DiscGraph):
        raise InputError(f"{GRAPHS[graph.kind].symbol} has no discs: each pair of links has its own limit.")
    return graph


def draw_discs(context: PlotContext, drawing: PlaneDrawing) -> None:
    graph, inks = _disc_graph(context), drawing.inks
    radii = np.zeros(len(context.instance))
    radii[graph.network.row] = np.minimum(exp2(graph.lg_radius - 1), 1e290)
    wanted = (drawing.nearby | drawing.counted) & inks.bright & (radii > 0)
    for rows, ink, _ in inks.batches(wanted):
        rings = context.projection.discs(context.instance, rows, radii[rows])
        if rings is None:
            raise InputError("Discs cannot be drawn for these distances.")
        if wanted.sum() > _MAX_OUTLINED:
            drawing.shading.append(Areas(rings[:, :: 1 + rings.shape[1] // 16], ink.colour, 0.12))
        else:
            drawing.shading += [Areas(rings, ink.colour, 0.07), Lines(rings, ink.colour, 0.9, opacity=0.55)]
    text = Formula(f"disc of radius z·d/2, z = {shown(graph.z)}")
    drawing.scene.legend.append(Key(text, context.palette.muted, "area", opacity=0.25))


def with_room_for_discs(context: PlotContext, window: Window) -> Window:
    """A fitted window, widened by the largest disc that would not dwarf the links."""
    try:
        radii = exp2(np.minimum(_disc_graph(context).lg_radius - 1, 960))
    except InputError:
        return window
    x0, x1, y0, y1 = window
    room = max(float(radii[radii < (x1 - x0) / 6].max(initial=0)) - 0.05 * (x1 - x0), 0)
    return x0 - room, x1 + room, y0 - room, y1 + room


def step_marks(context: PlotContext, window: Window) -> list[Mark]:
    """The deciding link's exclusion zone, and a line to each link in its way.

    A conflict joins two senders. Interference runs from a sender to the victim's receiver.
    """
    step, (tails, heads) = context.step, context.ends
    if step is None or len(step.links) != 1:
        return []
    row, palette = step.links[0], context.palette
    if step.victim is None:
        meeting, others = tails[row], list(step.blockers)
    else:
        meeting, others = heads[step.victim], [one for one in (row, *step.blockers) if one != step.victim]
    paths = np.stack([np.broadcast_to(meeting, (len(others), 2)), tails[others]], axis=1)
    marks: list[Mark] = [Lines(paths, palette.failure, 1.8, "dash")]
    graph = context.result.graph
    if isinstance(graph, DiscGraph) and row in graph.network.row:
        radius = np.minimum(exp2(graph.lg_radius[graph.network.row == row][:1]), 1e290)
        if (ring := context.projection.discs(context.instance, np.array([row]), radius)) is not None:
            tint = 0.1 if np.ptp(ring[0, :, 0]) < window[1] - window[0] else 0
            marks += [Areas(ring, palette.accent, tint), Lines(ring, palette.muted, 1.1, "dot")]
    return marks
