"""A panel as pixels for the canvas's own painter, which shows previews. See client/painter.js."""

import base64
from typing import Any

import numpy as np

from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.scene import DASHES, Areas, Labels, Lines
from sinrlab_explorer.figures.sheet import Placed, Sheet
from sinrlab_explorer.figures.text.lettering import text_positions
from sinrlab_explorer.figures.text.mathematics import Run, runs


def strokes(sheet: Sheet) -> list[dict[str, Any]]:
    """The marks of the first panel in order, the text last. Points are pixels from the top left."""
    placed = sheet.panels[0]
    marks = [one for mark in placed.marks for one in shapes.flattened(mark, placed.per_unit, coarse=True)]
    drawn = [
        _shape(mark, placed, sheet) for mark in marks if not isinstance(mark, Labels) and len(mark.paths)
    ]
    return drawn + [_text(mark, placed, sheet) for mark in marks if isinstance(mark, Labels)]


def _pixels(points: np.ndarray, placed: Placed, sheet: Sheet) -> np.ndarray:
    pixels = np.clip(placed.on_page(points), -1e7, 1e7)
    pixels[:, 1] = sheet.height - pixels[:, 1]
    return pixels


def _shape(mark: Lines | Areas, placed: Placed, sheet: Sheet) -> dict[str, Any]:
    """`corners` is the number of points in each path, or one number for all."""
    if isinstance(mark.paths, np.ndarray):
        points, corners = mark.paths.reshape(-1, 2), [mark.paths.shape[1]]
    else:
        points, corners = np.concatenate(mark.paths), list(map(len, mark.paths))
    packed = base64.b64encode(_pixels(points, placed, sheet).astype("<f4").tobytes()).decode()
    shape = {"points": packed, "corners": corners, "colour": mark.colour, "opacity": mark.opacity}
    if isinstance(mark, Lines):
        shape |= {"width": mark.width, "dashes": [step * max(mark.width, 1) for step in DASHES[mark.dash]]}
    return shape


def _text(labels: Labels, placed: Placed, sheet: Sheet) -> dict[str, Any]:
    """Each word is (x, y of its baseline, alignment, runs), and each run is (text, font, rise)."""
    size, words = labels.size * sheet.page.font, []

    def font(run: Run) -> str:
        style = "italic" if labels.italic or run.italic else "normal"
        return f"{style} {700 if labels.bold else 400} {size * run.size:.4g}px"

    points, positions = (
        _pixels(labels.points, placed, sheet).tolist(),
        text_positions(labels, sheet.page.font),
    )
    for (x, y), (text, right, up, align) in zip(points, positions, strict=True):
        words.append(
            (x + right, y - up, align, [(run.text, font(run), run.rise * size) for run in runs(text)])
        )
    return {"words": words, "colour": labels.colour}
