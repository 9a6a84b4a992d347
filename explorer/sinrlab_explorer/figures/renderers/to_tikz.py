"""A Sheet as TikZ. The file compiles alone with pdflatex, and can be \\input where TikZ is loaded."""

import re
from collections.abc import Iterator

import numpy as np

from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.scene import DASHES, Areas, Labels, Lines, Mark
from sinrlab_explorer.figures.sheet import TICK_EMS, Placed, Sheet
from sinrlab_explorer.figures.text.latex import escaped
from sinrlab_explorer.figures.text.lettering import COMPASS, offset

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
_PATHS_A_COMMAND = 40  # TikZ slows down with the square of a path's length


def tikz(sheet: Sheet, transparent: bool) -> str:
    lines = [] if transparent else [rf"\fill[white] (0,0) rectangle ({sheet.page.width:g},{sheet.height:g});"]
    for placed in sheet.panels:
        lines += _panel(placed, sheet)
    for compound in sheet.page_marks:
        for mark in shapes.flattened(compound, np.ones(2)):
            lines += _commands(mark, None, sheet)
    body = "\n".join(lines)
    codes = sorted(set(re.findall(r"(?:color|text)=c([0-9a-f]{6})\b", body)))
    colours = "".join(f"\\definecolor{{c{code}}}{{HTML}}{{{code.upper()}}}\n" for code in codes)
    frame = _FRAME.replace("WIDTH", f"{sheet.page.width:g}").replace("HEIGHT", f"{sheet.height:g}")
    return frame.replace("BODY", colours + body)


def _panel(placed: Placed, sheet: Sheet) -> Iterator[str]:
    left, bottom, width, height = placed.box
    under, over = _axes(placed, sheet)
    for mark in under:
        yield from _commands(mark, None, sheet)
    yield rf"\begin{{scope}}\clip ({left:.2f},{bottom:.2f}) rectangle +({width:.2f},{height:.2f});"
    for compound in placed.marks:
        for simple in shapes.flattened(compound, placed.per_unit):
            near = simple if isinstance(simple, Labels) else shapes.clipped(simple, placed.window, 0.05)
            yield from _commands(near, placed, sheet)
    yield r"\end{scope}"
    for mark in over:
        yield from _commands(mark, None, sheet)


def _axes(placed: Placed, sheet: Sheet) -> tuple[list[Mark], list[Mark]]:
    """The grid, and then the frame with its ticks, in page coordinates."""
    (left, bottom, width, height), page, palette = placed.box, sheet.page, sheet.palette
    frame = Lines(shapes.boxes(left, left + width, bottom, bottom + height), palette.muted, 0.7 * page.scale)
    under: list[Mark] = []
    over: list[Mark] = [frame] if placed.panel.framed else []
    for along, (axis, ticks) in enumerate(
        ((placed.panel.x, placed.x_ticks), (placed.panel.y, placed.y_ticks))
    ):
        if axis is None or not ticks:
            continue
        anchors = np.tile(placed.window[::2], (len(ticks), 1)).astype(float)
        anchors[:, along] = [value for value, _ in ticks]
        anchors, inward = placed.on_page(anchors), np.eye(2)[1 - along]
        if axis.grid:
            under.append(
                Lines(
                    np.stack([anchors, anchors + inward * [width, height]], axis=1),
                    palette.faint,
                    0.8 * page.scale,
                )
            )
        over += [
            Lines(
                np.stack([anchors, anchors - inward * 0.25 * page.font], axis=1),
                palette.muted,
                0.7 * page.scale,
            ),
            Labels(
                anchors,
                [text for _, text in ticks],
                palette.muted,
                ("sw"[along],),
                TICK_EMS,
                0.45 * page.font,
            ),
        ]
    return under, over


def _commands(mark: Mark, placed: Placed | None, sheet: Sheet) -> Iterator[str]:
    if isinstance(mark, Labels):
        size = mark.size * sheet.page.font
        font = r"\rmfamily" if sheet.page.face == "serif" else r"\sffamily"
        font += rf"\fontsize{{{size:.2f}bp}}{{{size:.2f}bp}}\selectfont"
        font += r"\bfseries" * mark.bold + r"\itshape" * mark.italic
        for at, (x, y) in enumerate(placed.on_page(mark.points) if placed else mark.points):
            across, up = COMPASS[mark.side(at)]
            right, lift = offset(mark.side(at), mark.gap)
            lift += (0.5 * up - 0.34) * size * (not mark.upright)
            anchor = "center,rotate=90" if mark.upright else ("base", "base west", "base east")[across]
            place = f"({x + right:.2f},{y + lift:.2f})"
            looks = f"anchor={anchor},text=c{mark.colour[1:]},font={font}"
            yield rf"\node[{looks}] at {place} {{{escaped(mark.texts[at], sheet.page.math)}}};"
    elif isinstance(mark, Lines | Areas):
        options = f"color=c{mark.colour[1:]}" + (f",opacity={mark.opacity:.2f}" if mark.opacity < 1 else "")
        if isinstance(mark, Lines):
            steps = (
                f"{('on', 'off')[at % 2]} {step * mark.width:.2f}bp"
                for at, step in enumerate(DASHES[mark.dash])
            )
            pattern = " ".join(steps)
            options += f",line width={mark.width:.2f}bp," + (
                f"dash pattern={pattern}" if pattern else "line cap=round"
            )
        written = [
            "--".join(f"({x:.2f},{y:.2f})" for x, y in (placed.on_page(path) if placed else path).tolist())
            + "--cycle" * isinstance(mark, Areas)
            for path in mark.paths
        ]
        one_region = (
            isinstance(mark, Areas)
            and (isinstance(mark.paths, list) or mark.opacity < 1)
            and len(written) < 400
        )
        step = max(len(written), 1) if one_region else _PATHS_A_COMMAND
        for at in range(0, len(written), step):
            yield (
                rf"\{'fill' if isinstance(mark, Areas) else 'draw'}[{options}] "
                + "\n ".join(written[at : at + step])
                + ";"
            )
