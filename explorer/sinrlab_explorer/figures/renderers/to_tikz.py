"""A Sheet as TikZ. The file compiles alone with pdflatex, and can be \\input where TikZ is loaded."""

import re
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.scene import DASHES, Areas, Labels, Lines
from sinrlab_explorer.figures.sheet import Placed, Sheet, axis_marks
from sinrlab_explorer.figures.text.latex import escaped
from sinrlab_explorer.figures.text.lettering import text_positions

_FRAME = r"""% Made by sinrlab. Compile this file alone, or \input it after \usepackage{tikz}.
\ifdefined\tikzpicture\let\sinrlabend\relax\else
\documentclass{article}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{tikz}
\begin{document}\pdfpagewidth=WIDTHbp\pdfpageheight=HEIGHTbp\hoffset=-1in\voffset=-1in
\def\sinrlabend{\egroup\shipout\box0\end{document}}\setbox0=\hbox\bgroup
\fi
\begin{tikzpicture}[x=1bp,y=1bp,line join=round,every node/.style={inner sep=0,outer sep=0}]
\useasboundingbox (0,0) rectangle (WIDTH,HEIGHT);
BODY
\end{tikzpicture}%
\sinrlabend
"""
_ANCHORS = {"left": "base west", "center": "base", "right": "base east"}
_MAX_NAMED_LINKS = 500
_PATHS_A_COMMAND = 40  # TikZ slows down with the square of a path's length


def tikz(sheet: Sheet, transparent: bool, ids: Sequence[str] = ()) -> str:
    """Return the file. Given the links' `ids`, it has a named coordinate at each end in the first panel."""
    lines = [] if transparent else [rf"\fill[white] (0,0) rectangle ({sheet.page.width:g},{sheet.height:g});"]
    for placed in sheet.panels:
        lines += _panel(placed, sheet)
    for compound in sheet.page_marks:
        for mark in shapes.flattened(compound, np.ones(2)):
            lines += _commands(mark, None, sheet)
    lines += _coordinates(sheet.panels[0], ids)
    body = "\n".join(lines)
    codes = sorted(set(re.findall(r"(?:color|text)=c([0-9a-f]{6})\b", body)))
    colours = "".join(f"\\definecolor{{c{code}}}{{HTML}}{{{code.upper()}}}\n" for code in codes)
    frame = _FRAME.replace("WIDTH", f"{sheet.page.width:g}").replace("HEIGHT", f"{sheet.height:g}")
    return frame.replace("BODY", colours + body)


def _coordinates(placed: Placed, ids: Sequence[str]) -> Iterator[str]:
    """Yield (s-ID) and (r-ID) for the ends in sight. In a name, - stands for what TikZ would misread."""
    handles = placed.panel.handles
    if not ids or handles is None or len(handles.rows) > _MAX_NAMED_LINKS:
        return
    yield "% The ends of the links. Add your own drawing after these, as in \\draw (s-v) -- (r-w);"
    (left, bottom, width, height), taken = placed.box, set()
    for row, *ends in zip(handles.rows, handles.tails, handles.heads, strict=True):
        name = re.sub(r"[^A-Za-z0-9]", "-", ids[row])
        while name in taken or (name != ids[row] and name in ids):
            name += "-"
        taken.add(name)
        for part, (x, y) in zip("sr", placed.on_page(np.array(ends)).tolist(), strict=True):
            if left <= x <= left + width and bottom <= y <= bottom + height:
                yield rf"\coordinate ({part}-{name}) at ({x:.2f},{y:.2f});"


def _panel(placed: Placed, sheet: Sheet) -> Iterator[str]:
    left, bottom, width, height = placed.box
    grid, frame = axis_marks(placed, sheet)
    for lines in grid:
        yield from _commands(lines, None, sheet)
    yield rf"\begin{{scope}}\clip ({left:.2f},{bottom:.2f}) rectangle +({width:.2f},{height:.2f});"
    for compound in placed.marks:
        for simple in shapes.flattened(compound, placed.per_unit):
            near = simple if isinstance(simple, Labels) else shapes.clipped(simple, placed.window, 0.05)
            yield from _commands(near, placed, sheet)
    yield r"\end{scope}"
    for mark in frame:
        yield from _commands(mark, None, sheet)


def _commands(mark: Lines | Areas | Labels, placed: Placed | None, sheet: Sheet) -> Iterator[str]:
    """Without `placed`, the mark is in page coordinates."""
    if isinstance(mark, Labels):
        yield from _nodes(mark, placed, sheet)
        return
    options, verb, closing = f"color=c{mark.colour[1:]}", "fill", "--cycle"
    if isinstance(mark, Lines):
        verb, closing = "draw", ""
        lengths = zip(cycle(("on", "off")), DASHES[mark.dash])
        pattern = " ".join(f"{state} {length * mark.width:.2f}bp" for state, length in lengths)
        options += f",line width={mark.width:.2f}bp,"
        options += f"dash pattern={pattern}" if pattern else "line cap=round"

    def written(path: Floats) -> str:
        return "--".join(f"({x:.2f},{y:.2f})" for x, y in path.tolist()) + closing

    paths = [placed.on_page(path) if placed else path for path in mark.paths]
    batches = ["\n ".join(map(written, batch)) for batch in _batches(paths, isinstance(mark, Areas))]
    # In the other renderers a mark is one path, so it is no darker where it overlaps itself.
    # A transparency group gives several commands the same effect.
    grouped = mark.opacity < 1 and len(batches) > 1
    if grouped:
        yield rf"\begin{{scope}}[transparency group,opacity={mark.opacity:.2f}]"
    elif mark.opacity < 1:
        options += f",opacity={mark.opacity:.2f}"
    for batch in batches:
        yield rf"\{verb}[{options}] {batch};"
    if grouped:
        yield r"\end{scope}"


def _batches(paths: list[Floats], filled: bool) -> list[list[Floats]]:
    """Split the paths into short commands. A hole stays in one command with the outline before it."""
    batches: list[list[Floats]] = []
    for path in paths:
        if not batches or (
            len(batches[-1]) >= _PATHS_A_COMMAND
            and (not filled or _is_anticlockwise(path) == _is_anticlockwise(paths[0]))
        ):
            batches.append([])
        batches[-1].append(path)
    return batches


def _is_anticlockwise(ring: Floats) -> bool:
    x, y = ring.T
    return bool(x @ np.roll(y, -1) >= y @ np.roll(x, -1))  # the sign of the shoelace formula


def _nodes(labels: Labels, placed: Placed | None, sheet: Sheet) -> Iterator[str]:
    page = sheet.page
    size = labels.size * page.font
    font = r"\rmfamily" if page.face == "serif" else r"\sffamily"
    font += rf"\fontsize{{{size:.2f}bp}}{{{size:.2f}bp}}\selectfont"
    if labels.bold:
        font += r"\bfseries"
    if labels.italic:
        font += r"\itshape"
    turn = ",rotate=90" if labels.upright else ""
    points = placed.on_page(labels.points) if placed else labels.points
    for (x, y), (text, right, up, align) in zip(points, text_positions(labels, page.font), strict=True):
        looks = f"anchor={_ANCHORS[align]}{turn},text=c{labels.colour[1:]},font={font}"
        yield rf"\node[{looks}] at ({x + right:.2f},{y + up:.2f}) {{{escaped(text, page.math)}}};"
