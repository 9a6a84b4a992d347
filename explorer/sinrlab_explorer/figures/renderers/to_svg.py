"""A Sheet as small SVG for a web page. It comes in pieces, so that frames can share those that are equal."""

import html
from collections.abc import Iterator, Sequence

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.scene import DASHES, Areas, Labels, Lines
from sinrlab_explorer.figures.sheet import Placed, Sheet, axis_marks
from sinrlab_explorer.figures.text.lettering import printable, text_positions
from sinrlab_explorer.figures.text.mathematics import runs

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_FINE = 10  # coordinates are whole tenths of a page unit, which are short to write


def svg_pieces(sheet: Sheet, ids: Sequence[str], description: str) -> list[str]:
    """Joined, they are one <svg>. Each link has an unseen line with its id in `data-link`, and its tip."""
    size = f"{sheet.page.width * _FINE:.0f} {sheet.height * _FINE:.0f}"
    head = f'<svg class="picture" viewBox="0 0 {size}" role="img" aria-label="{html.escape(description)}">'
    return [head, *_contents(sheet, ids), "</svg>"]


def svg_file(sheet: Sheet, background: str | None) -> str:
    """Return a file at the sheet's true size in points. Its text is left to the reader's fonts."""
    width, height = sheet.page.width, sheet.height
    family = (
        "'Times New Roman', serif" if sheet.page.face == "serif" else "'DejaVu Sans', Verdana, sans-serif"
    )
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.1f}pt" height="{height:.1f}pt" '
        f'viewBox="0 0 {width * _FINE:.0f} {height * _FINE:.0f}" font-family="{family}" '
        'stroke-linecap="round" stroke-linejoin="round">'
    )
    paper = f'<rect width="100%" height="100%" fill="{background}"/>' if background else ""
    return "\n".join([head, paper, *_contents(sheet, ()), "</svg>\n"])


def _contents(sheet: Sheet, ids: Sequence[str]) -> Iterator[str]:
    for placed in sheet.panels:
        yield from _panel(placed, sheet, ids)
    for compound in sheet.page_marks:
        for mark in shapes.flattened(compound, np.ones(2)):
            yield from _elements(mark, sheet)


def _panel(placed: Placed, sheet: Sheet, ids: Sequence[str]) -> Iterator[str]:
    left, bottom, width, height = placed.box
    x, y, across, down = (round(_FINE * one) for one in (left, sheet.height - bottom - height, width, height))
    grid, frame = axis_marks(placed, sheet)
    for mark in (*grid, *frame):
        yield from _elements(mark, sheet)
    marks = [one for mark in placed.marks for one in shapes.flattened(mark, placed.per_unit)]
    yield f'<svg x="{x}" y="{y}" width="{across}" height="{down}" viewBox="{x} {y} {across} {down}">'  # clips
    for shape in marks:
        if not isinstance(shape, Labels):
            yield from _elements(shapes.clipped(shape, placed.window, 0.05), sheet, placed)
    if ids and (handles := placed.panel.handles) is not None:
        for row, tail, head, tip in zip(
            handles.rows, handles.tails, handles.heads, handles.tips, strict=True
        ):
            line = Lines(np.array([[tail, head]]), "")
            for path in shapes.clipped(line, placed.window, 0.05).paths:
                outline = _outline(_places(path, sheet, placed))
                yield f'<path data-link="{html.escape(ids[row])}" d="{outline}">'
                yield f"<title>{html.escape(printable(tip))}</title></path>"
    yield "</svg>"
    for labels in marks:
        if isinstance(labels, Labels):
            yield from _elements(labels, sheet, placed)


def _places(points: Floats, sheet: Sheet, placed: Placed | None) -> Floats:
    """From the top left. Without `placed`, the points are page coordinates."""
    on_page = points if placed is None else placed.on_page(points)
    return (np.clip(on_page, -1e6, 1e6) * [1, -1] + [0, sheet.height]) * _FINE


def _outline(places: Floats) -> str:
    corners = np.rint(places).astype(int)
    moves = np.diff(corners, axis=0)
    numbers = " ".join(map(str, moves[moves.any(axis=1)].ravel().tolist())) or "0 0"
    return f"M{corners[0, 0]} {corners[0, 1]}l{numbers}".replace(" -", "-")


def _elements(mark: Lines | Areas | Labels, sheet: Sheet, placed: Placed | None = None) -> Iterator[str]:
    if isinstance(mark, Labels):
        yield from _texts(mark, sheet, placed)
    elif len(mark.paths):
        paint = f'fill="{mark.colour}"'
        if isinstance(mark, Lines):
            paint = f'fill="none" stroke="{mark.colour}" stroke-width="{mark.width * _FINE:.0f}"'
            if dashes := " ".join(f"{step * max(mark.width, 1) * _FINE:.0f}" for step in DASHES[mark.dash]):
                paint += f' stroke-dasharray="{dashes}" stroke-linecap="butt"'
        if mark.opacity != 1:
            paint += f' opacity="{mark.opacity:.2g}"'
        yield f'<path {paint} d="{"".join(_outline(_places(path, sheet, placed)) for path in mark.paths)}"/>'


def _texts(labels: Labels, sheet: Sheet, placed: Placed | None) -> Iterator[str]:
    size = labels.size * sheet.page.font * _FINE
    weight = ' font-weight="700"' if labels.bold else ""
    style = ' font-style="italic"' if labels.italic else ""
    yield f'<g fill="{labels.colour}" font-size="{size:.0f}"{weight}{style}>'
    points = _places(labels.points, sheet, placed).tolist()
    for (x, y), one in zip(points, text_positions(labels, sheet.page.font), strict=True):
        x, y, text = x + one.right * _FINE, y - one.up * _FINE, _spans(one.text, size)
        turn = f' transform="rotate(-90 {x:.0f} {y:.0f})"' if labels.upright else ""
        yield f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{_ANCHORS[one.align]}"{turn}>{text}</text>'
    yield "</g>"


def _spans(text: str, size: float) -> str:
    """Return a text with its subscripts and italics. They use dy, since Firefox has no baseline-shift."""
    spans, rise = "", 0.0
    for run in runs(text):
        style = f' dy="{(rise - run.rise) * size:.0f}"' if run.rise != rise else ""
        if run.scripts:
            style += f' font-size="{run.size:.0%}"'
        if run.italic:
            style += ' font-style="italic"'
        letters, rise = html.escape(printable(run.text)), run.rise
        spans += f"<tspan{style}>{letters}</tspan>" if style else letters
    return spans
