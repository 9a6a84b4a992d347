"""Geometry of windows, the rectangles of data coordinates that a panel shows."""

import numpy as np

from sinrlab.model.arrays import Bools, Floats
from sinrlab_explorer.figures.scene import Window


def in_window(tails: Floats, heads: Floats, window: Window) -> Bools:
    """Which of these segments meet the window."""
    start, stop = shares_inside(tails, heads, window)
    return start <= stop


def shares_inside(tails: Floats, heads: Floats, window: Window) -> tuple[Floats, Floats]:
    """How far along each segment it enters and leaves the window, from 0 to 1 (Liang and Barsky)."""
    start, stop = np.zeros(len(tails)), np.ones(len(tails))
    for axis in (0, 1):
        low, high = (edge - tails[:, axis] for edge in window[2 * axis : 2 * axis + 2])
        along = heads[:, axis] - tails[:, axis]
        along = np.where(along == 0, 1e-300, along)
        with np.errstate(over="ignore"):
            first, second = low / along, high / along
        start = np.maximum(start, np.minimum(first, second))
        stop = np.minimum(stop, np.maximum(first, second))
    return start, stop


def padded(window: Window, share: float) -> Window:
    x0, x1, y0, y1 = window
    across, up = share * (x1 - x0), share * (y1 - y0)
    return x0 - across, x1 + across, y0 - up, y1 + up


def around(points: Floats, least: float = 0, pad: float = 0.15) -> Window:
    """A window that holds these points with some room, and is at least so wide and high."""
    low, high = points.min(axis=0), points.max(axis=0)
    span = np.maximum(high - low, np.abs(high) * 1e-11)
    half = np.maximum(span / 2 + pad * span.max(), least / 2)
    (x0, y0), (x1, y1) = ((low + high) / 2 - half).tolist(), ((low + high) / 2 + half).tolist()
    return x0, x1, y0, y1
