"""The beams of directional antennas."""

import numpy as np

from sinrlab.formatting import shown
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import Glyphs, Key

_MAX_LINKS = 150
_RADIUS = 24  # pixels


def add_beams(context: PlotContext, drawing: PlaneDrawing) -> None:
    """A wedge at each end, towards its partner."""
    width, instance = context.result.settings.beamwidth, context.instance
    if width is None or not instance.gains_follow_positions or instance.metric.axes != 2:
        return
    rows = np.flatnonzero(drawing.visible & (np.arange(len(instance)) != context.hidden))
    rows = rows if len(rows) <= _MAX_LINKS else np.intersect1d(rows, context.selected)
    if not len(rows):
        return
    tails, heads = (end[rows] for end in context.ends)
    points, along = np.concatenate([tails, heads]), np.concatenate([heads - tails, tails - heads])
    angles = np.arctan2(along[:, 1], along[:, 0])[:, None] + np.radians(width) * np.linspace(-0.5, 0.5, 13)
    arcs = _RADIUS * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    outlines = np.pad(arcs, ((0, 0), (1, 1), (0, 0)))
    drawing.shading.append(Glyphs(points, outlines, context.palette.muted, 0.2))
    drawing.scene.legend.append(Key(f"{shown(width)}° beam", context.palette.muted, "area", opacity=0.2))
