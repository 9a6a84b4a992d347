"""The beams of directional antennas."""

import numpy as np

from sinrlab.model.arrays import Bools
from sinrlab.model.units import shown
from sinrlab_explorer.figures.scene import Glyphs, Key, Scene
from sinrlab_explorer.figures.study import Study

_MOST_LINKS = 150
_RADIUS = 24  # pixels


def add_beams(study: Study, scene: Scene, among: Bools) -> None:
    """A wedge at each end, towards its partner."""
    width, instance = study.result.settings.beamwidth, study.instance
    if width is None or instance.gains is not None or instance.metric.axes != 2:
        return
    rows = np.flatnonzero(among & (np.arange(len(among)) != study.hidden))
    rows = rows if len(rows) <= _MOST_LINKS else np.intersect1d(rows, study.selected)
    if not len(rows):
        return
    tails, heads = (end[rows] for end in study.ends)
    points, along = np.concatenate([tails, heads]), np.concatenate([heads - tails, tails - heads])
    angles = np.arctan2(along[:, 1], along[:, 0])[:, None] + np.radians(width) * np.linspace(-0.5, 0.5, 13)
    arcs = _RADIUS * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    outlines = np.pad(arcs, ((0, 0), (1, 1), (0, 0)))
    scene.rows[0][0].marks.append(Glyphs(points, outlines, study.palette.muted, 0.2))
    scene.legend.append(Key(f"{shown(width)}° beam", study.palette.muted, "area", opacity=0.2))
