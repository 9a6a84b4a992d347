"""Each sender's loudness."""

from sinrlab.analysis.explain import row_powers
from sinrlab_explorer.figures.colouring import Colouring
from sinrlab_explorer.figures.scene import Glyphs, Scene
from sinrlab_explorer.figures.shapes import OUTLINES
from sinrlab_explorer.figures.study import Study


def add_power(study: Study, scene: Scene, inks: Colouring) -> None:
    if "power" not in study.view.layers or not len(study.instance):
        return
    lg_power = row_powers(study.result)
    size = 40 * 2 ** ((lg_power - lg_power.max()) / study.result.network.alpha)
    for rows, ink, opacity in inks.batches(study.kept):
        discs = size[rows, None, None] * OUTLINES["circle"]
        scene.rows[0][0].marks.append(Glyphs(study.ends[0][rows], discs, ink.colour, 0.2 * opacity))
