"""A magnified part of the plane, placed where it hides no link."""

from itertools import product

import numpy as np

from sinrlab_explorer.figures.scene import Areas, Lines, Panel, Window
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.sight import in_window, padded
from sinrlab_explorer.figures.study import Study

SHARE = 0.5  # of the panel's width


def add_inset(study: Study, panel: Panel, inset: Panel) -> None:
    """In an empty corner if there is one. Otherwise the window grows to make room below."""
    x0, x1, y0, y1 = panel.window
    rim, width = 0.015 * (x1 - x0), SHARE * (x1 - x0)
    height = width * (inset.window[3] - inset.window[2]) / (inset.window[1] - inset.window[0])
    lefts, bottoms = (x0 + rim, x1 - rim - width), (y1 - rim - height, y0 + rim)
    corners = [
        (x, x + width, y, y + height) for y, x in product(bottoms, lefts) if height + 2 * rim < y1 - y0
    ]
    tails, heads = (end[study.kept] for end in study.ends)
    box = next((one for one in corners if not in_window(tails, heads, padded(one, 0.03)).any()), None)
    if box is None:
        box = (lefts[0], lefts[0] + width, y0 - height, y0)
        panel.window = (x0, x1, y0 - height - rim, y1)
    colour = study.palette.muted
    panel.marks[:0] = [
        Lines(boxes(*inset.window), colour, 1),
        Lines(_connector(inset.window, box), colour, 0.8, "dash"),
    ]
    inset.marks.insert(0, Areas(boxes(*padded(inset.window, 0.02)), study.palette.ground))
    inset.x = inset.y = None
    panel.inset = inset, box


def _connector(region: Window, box: Window) -> np.ndarray:
    """Between the nearest corners."""
    ends = np.array(list(product(boxes(*region)[0], boxes(*box)[0])))
    return ends[[np.argmin(np.hypot(*(ends[:, 0] - ends[:, 1]).T))]]
