"""Where links are too many to tell apart: their density, and the hubs that many share."""

from collections import Counter

import numpy as np

from sinrlab.model.arrays import Bools
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.node_labels import end_name
from sinrlab_explorer.figures.scene import Areas, ColourBar, Dots, Key, Labels, Mark, Scene
from sinrlab_explorer.figures.shapes import cell_runs
from sinrlab_explorer.figures.text.lettering import short
from sinrlab_explorer.figures.windows import in_window

MAX_ARROWS = 2_500  # in sight, on a canvas 760 pixels wide
HUB_LINKS = 5
_CELL_PIXELS = 13
_NAMED_HUBS = 8


def density(context: PlotContext, scene: Scene, visible: Bools) -> tuple[list[Mark], Bools]:
    """When zoomed far out, count the short links in square cells. Return the cells and the counted links."""
    panel, (tails, heads) = scene.rows[0][0], context.ends
    x0, x1, y0, y1 = panel.window
    cell = _CELL_PIXELS * (x1 - x0) / context.page.pixels
    if not context.projection.equal or visible.sum() <= MAX_ARROWS * min(context.page.pixels / 760, 1.5) ** 2:
        return [], np.zeros_like(visible)
    if "field" in context.view.layers and visible.sum() <= MAX_ARROWS:  # cells would cover the field
        return [], np.zeros_like(visible)
    counted = visible & (np.hypot(*(heads - tails).T) < 3 * cell)
    if counted.sum() < visible.sum() / 2:
        return [], np.zeros_like(visible)
    xs, ys = (np.arange(low - 2 * cell, high + 3 * cell, cell) for low, high in ((x0, x1), (y0, y1)))
    middles = (tails[counted] + heads[counted]) / 2
    counts = np.histogram2d(middles[:, 1], middles[:, 0], (ys, xs))[0]
    colours = context.palette.density
    steps = np.unique(np.ceil(np.geomspace(1, counts.max() + 1, len(colours) + 1)[:-1]).astype(int))
    level = np.searchsorted(steps, counts, side="right")
    colours = colours[: len(steps)]
    cells: list[Mark] = [
        Areas(cell_runs(level == at + 1, xs, ys), colour) for at, colour in enumerate(colours)
    ]
    scene.bars.append(ColourBar("links in a cell", colours, tuple(f"{step:,}" for step in steps[1:])))
    return cells, counted


def _hub_name(context: PlotContext, ends: Bools) -> str:
    """Return the name that most of these ends have, or "". Several nodes may stand on one roof."""
    return Counter(end_name(context, index) for index in np.flatnonzero(ends).tolist()).most_common(1)[0][0]


def hub_marks(context: PlotContext, scene: Scene, among: Bools) -> list[Mark]:
    """A diamond where several of these links end, the largest with their names and sizes."""
    ends = np.concatenate(context.ends)
    places, which, totals = np.unique(ends[:, 0] + 1j * ends[:, 1], return_inverse=True, return_counts=True)
    counts, spots = (
        np.bincount(which[np.tile(among, 2)], minlength=len(places)),
        np.column_stack([places.real, places.imag]),
    )
    hubs = np.flatnonzero((counts >= HUB_LINKS) & in_window(spots, spots, scene.rows[0][0].window))
    if not len(hubs):
        return []
    hubs = hubs[np.argsort(-counts[hubs], kind="stable")]
    points, counts, palette = spots[hubs], counts[hubs], context.palette
    sizes = np.round(1 + 1.7 * np.log2(counts))
    marks: list[Mark] = []
    for size in np.unique(sizes).tolist():
        marks.append(Dots(points[sizes == size], palette.text, size, "diamond"))
        marks.append(Dots(points[sizes == size], palette.ground, size - 3.5, "diamond"))
    most = _NAMED_HUBS if context.page.screen else int(context.page.pixels / 120)  # a name covers links
    named = zip(counts, totals[hubs[:most]], strict=False)
    texts = [f"{some:,} links" if some == every else f"{some:,} of {every:,} links" for some, every in named]
    names = [short(_hub_name(context, which == hub)) for hub in hubs[:most]]
    texts = [f"{name}: {text}" if name else text for name, text in zip(names, texts, strict=True)]
    choices = [("ne", "nw", "se", "sw", "e", "w", "n", "s")] * len(texts)
    marks.append(
        Labels(
            points[:most],
            texts,
            palette.text,
            size=0.9,
            gap=9,
            bold=True,
            choices=choices,
            over_links=True,
            backing=palette.ground,
        )
    )
    scene.legend.append(Key(f"hub of {HUB_LINKS} or more links", palette.text, "dot", shape="diamond"))
    return marks
