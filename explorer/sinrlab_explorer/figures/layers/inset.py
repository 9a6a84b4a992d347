"""A magnified part of the plane, placed where it hides no link."""

from itertools import product

import numpy as np

from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Areas, Lines, Panel, Window
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.windows import in_window, padded

_SHARES, _SHARE_BELOW = (0.55, 0.45), 0.62  # of the panel's width
_RIM = 0.02
_MIN_MAGNIFICATION = 1.8


def free_box(context: PlotContext, window: Window, region: Window) -> Window:
    """The empty place nearest to the region, or else one below the window."""
    x0, x1, y0, y1 = window
    rim, shape = _RIM * (x1 - x0), (region[3] - region[2]) / (region[1] - region[0])
    middle = np.reshape(region, (2, 2)).mean(axis=1)
    # The region's diagonals and the corner of the scale bar must stay in sight, as the links must.
    corners, bar = boxes(*region)[0], np.array([[x1 - 0.35 * (x1 - x0), y0 + 2 * rim], [x1, y0 + 2 * rim]])
    tails = np.concatenate([context.ends[0][context.kept], corners[:2], bar[:1]])
    heads = np.concatenate([context.ends[1][context.kept], corners[2:4], bar[1:]])
    for width in (share * (x1 - x0) for share in _SHARES):
        height = width * shape
        if height + 2 * rim > y1 - y0 or width < _MIN_MAGNIFICATION * (region[1] - region[0]):
            continue
        lefts = np.linspace(x0 + rim, x1 - rim - width, 5).tolist()
        bottoms = np.linspace(y0 + rim, y1 - rim - height, 9).tolist()
        places = [(x, x + width, y, y + height) for x, y in product(lefts, bottoms)]
        free = [box for box in places if not in_window(tails, heads, padded(box, 0.04)).any()]
        if free:
            return min(free, key=lambda box: np.hypot(*(np.reshape(box, (2, 2)).mean(axis=1) - middle)))
    width = _SHARE_BELOW * (x1 - x0)
    return x0 + rim, x0 + rim + width, y0 - width * shape, y0


def with_room_for(box: Window, window: Window) -> Window:
    x0, x1, y0, y1 = window
    return x0, x1, min(y0, box[2] - _RIM * (x1 - x0)), y1


def add_inset(context: PlotContext, panel: Panel, inset: Panel, box: Window) -> None:
    """Frame the region, and join it to the box."""
    panel.marks += [
        Lines(boxes(*inset.window), context.palette.text, 1),
        Lines(_connector(inset.window, box), context.palette.text, 0.8, "dash"),
    ]
    inset.marks.insert(0, Areas(boxes(*padded(inset.window, 0.02)), context.palette.ground))
    panel.inset = inset, box


def _connector(region: Window, box: Window) -> np.ndarray:
    """Between the nearest corners."""
    ends = np.array(list(product(boxes(*region)[0], boxes(*box)[0])))
    return ends[[np.argmin(np.hypot(*(ends[:, 0] - ends[:, 1]).T))]]
