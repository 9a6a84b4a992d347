"""A Sheet as Plotly's JSON.

Lines and areas are layout shapes, one SVG path for each mark. A line trace would make one
element for each segment, and WebGL is not always there.
"""

import dataclasses
import html
import math
from typing import Any

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.scene import (
    DASHES,
    Areas,
    Arrows,
    Dots,
    Labels,
    Lines,
    Paths,
)
from sinrlab_explorer.figures.sheet import TICK_EMS, Placed, Sheet, fills_canvas
from sinrlab_explorer.figures.text.lettering import BASELINE, COMPASS, text_positions
from sinrlab_explorer.figures.text.mathematics import runs

Json = dict[str, Any]

FONTS = {
    "sans": '"Source Sans", "Source Sans Pro", "Helvetica Neue", Arial, sans-serif',
    "serif": '"STIX Two Text", STIXGeneral, "Times New Roman", serif',
}
_SYMBOLS = {"triangle": "triangle-up", "cross": "x-thin", "ring": "circle-open"}
_VERTICAL, _HORIZONTAL = ("middle", "top", "bottom"), ("center", "right", "left")
_SVG_MARKERS = 6_000  # in a figure that stands alone, more are drawn by WebGL


def markup(text: str) -> str:
    """Text that neither Plotly nor MathJax reads as markup."""
    marked = ""
    for run in runs(text):
        safe = html.escape(run.text, quote=False).replace("$", "&#36;")
        for tag in reversed([*run.scripts, "i"] if run.italic else run.scripts):
            safe = f"<{tag}>{safe}</{tag}>"
        marked += safe
    return marked


def figure_json(sheet: Sheet) -> Json:
    """The panels and their titles, filling whatever element they are put in."""
    page, palette = sheet.page, sheet.palette
    layout: Json = {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "font": {"family": FONTS[page.face], "size": page.font, "color": palette.text},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "shapes": [],
        "annotations": [
            note for mark in sheet.page_marks if isinstance(mark, Labels) for note in _notes(mark, sheet)
        ],
    }
    data: list[Json] = []
    for number, placed in enumerate(sheet.panels, start=1):
        x, y = (f"{letter}{number if number > 1 else ''}" for letter in "xy")
        layout[f"xaxis{x[1:]}"] = _axis(sheet, placed, 0) | {"anchor": y}
        layout[f"yaxis{y[1:]}"] = _axis(sheet, placed, 1) | {"anchor": x}
        drawn, traces = (_for_canvas if page.screen else _for_zooming)(placed, sheet)
        layout["shapes"] += [{**shape, "xref": x, "yref": y} for shape in drawn]
        data += [
            {"type": "scatter", "xaxis": x, "yaxis": y, "hoverinfo": "skip", **trace} for trace in traces
        ]
    return {"data": data, "layout": layout}


def interactive_json(sheet: Sheet) -> Json:
    """A figure that stands alone, with its legend, and Plotly's own zoom and hover."""
    figure = figure_json(sheet)
    layout, palette = figure["layout"], sheet.palette
    layout["shapes"] += [
        {**_paper_shape(mark, sheet), "xref": "paper", "yref": "paper"}
        for mark in sheet.page_marks
        if isinstance(mark, Lines | Areas)
    ]
    layout |= {"width": sheet.page.width, "height": sheet.height, "template": {}, "dragmode": "pan"}
    layout |= {"paper_bgcolor": palette.ground, "hovermode": "closest"}
    for number, placed in enumerate(sheet.panels, start=1):
        suffix = number if number > 1 else ""
        if placed.panel.aspect is None:
            layout[f"yaxis{suffix}"]["scaleanchor"] = f"x{suffix}"
        if (handles := placed.panel.handles) is not None:
            spots = _xy((handles.tails + handles.heads) / 2)
            hover = {"hovertext": list(map(markup, handles.tips)), "hoverinfo": "text", "name": "links"}
            axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            marker = {"opacity": 0, "color": palette.muted}
            kind = "scattergl" if len(handles.rows) > _SVG_MARKERS else "scatter"
            figure["data"].append(
                {"type": kind, "mode": "markers", "marker": marker, **spots, **hover, **axes}
            )
    return figure


def _axis(sheet: Sheet, placed: Placed, along: int) -> Json:
    """The x axis if `along` is 0, and the y axis if it is 1."""
    axis, ticks = ((placed.panel.x, placed.x_ticks), (placed.panel.y, placed.y_ticks))[along]
    start, size = placed.box[along::2]
    domain = np.array([start, start + size]) / (sheet.page.width, sheet.height)[along]
    palette, inside = sheet.palette, fills_canvas(placed.panel, sheet.page)
    settings: Json = {
        "domain": np.clip(domain, 0, 1).tolist(),
        "range": list(placed.window[2 * along : 2 * along + 2]),
        "type": "linear",
        "zeroline": False,
        "showgrid": axis is not None and (axis.grid or inside),
        "gridcolor": palette.faint,
        "showticklabels": axis is not None,
        "showline": placed.panel.framed and not inside,
        "mirror": True,
        "linecolor": palette.faint if sheet.page.screen else palette.muted,
        "tickfont": {"size": TICK_EMS * sheet.page.font, "color": palette.muted},
        "ticklabelposition": "inside" if inside else "outside",
        "tickangle": 0,
        "automargin": False,
        "exponentformat": "e",
        "minexponent": 7,
    }
    low, high = settings["range"]
    if (largest := max(abs(low), abs(high))) >= 1e7 and low < high:
        # Plotly would give all ticks one exponent, as in 0.5e+11. The digits suffice to tell ticks apart.
        settings["tickformat"] = f".{max(6, math.ceil(math.log10(largest / (high - low))) + 3)}~g"
    if axis is not None and axis.unit:
        settings["ticksuffix"] = markup(f" {axis.unit}")
    if axis is not None and axis.ticks is not None:
        settings |= {
            "tickmode": "array",
            "tickvals": [v for v, _ in ticks],
            "ticktext": [markup(t) for _, t in ticks],
        }
    return settings


def _for_canvas(placed: Placed, sheet: Sheet) -> tuple[list[Json], list[Json]]:
    """Shapes, and one trace of text. Markers are slow, and needless here: each zoom redraws the canvas."""
    drawn: list[Json] = []
    labels = []
    for compound in placed.marks:
        for mark in shapes.flattened(compound, placed.per_unit, coarse=True):
            if isinstance(mark, Labels):
                labels.append(_at_plotly_anchors(mark, placed, sheet))
            elif len((near := shapes.clipped(mark, placed.window, 0.5)).paths):
                shape = _shape(near, placed, for_canvas=True)
                if drawn and drawn[-1] | {"path": ""} == shape | {"path": ""}:
                    drawn[-1]["path"] += shape["path"]
                else:
                    drawn.append(shape)
    return drawn, [_text(labels, sheet)]


def _at_plotly_anchors(labels: Labels, placed: Placed, sheet: Sheet) -> Labels:
    """Move the points so that Plotly, told only how to align each text, puts it where the others do."""
    positions = list(text_positions(labels, sheet.page.font))
    above_baseline = 0.25 * labels.size * sheet.page.font  # where Plotly has the "middle" of a text
    shifts = np.array([(one.right, one.up + above_baseline) for one in positions])
    sides = [{"left": "e", "center": "c", "right": "w"}[one.align] for one in positions]
    return dataclasses.replace(labels, points=labels.points + shifts / placed.per_unit, sides=sides)


def _for_zooming(placed: Placed, sheet: Sheet) -> tuple[list[Json], list[Json]]:
    """Arrowheads and dots are markers, which keep their size while Plotly zooms."""
    drawn, traces = [], []
    for mark in placed.marks:
        if isinstance(mark, Arrows):
            mark = shapes.halves(mark) if mark.both_ways else mark
            traces += [_heads(mark, placed), *map(_dots, shapes.tail_dots(mark))]
            drawn.append(_shape(shapes.shafts(mark, placed.per_unit, short=False), placed))
        elif isinstance(mark, Dots):
            traces.append(_dots(mark))
        else:
            simple = shapes.flattened(mark, placed.per_unit)
            drawn += [_shape(one, placed) for one in simple if not isinstance(one, Labels)]
    if sum(len(trace["x"]) for trace in traces) > _SVG_MARKERS:
        traces = [trace | {"type": "scattergl"} for trace in traces]
    labels = [mark for mark in placed.marks if isinstance(mark, Labels)]
    gaps = [max(1.6 * mark.gap - 3, 0) for mark in labels for _ in mark.texts]
    spacers = {"mode": "markers+text", "marker": {"size": gaps, "opacity": 0}}
    return drawn, [*traces, _text(labels, sheet) | spacers]


def _heads(arrows: Arrows, placed: Placed) -> Json:
    unit, length = shapes.directions(arrows, placed.per_unit)
    angle = np.degrees(np.arctan2(unit[:, 0], unit[:, 1])).round(1).tolist()
    marker = {"symbol": "arrow", "angle": angle, "size": shapes.head_sizes(arrows, length).round(1).tolist()}
    looks = {"color": arrows.colour, "opacity": arrows.opacity, "line": {"width": 0}}
    return {"mode": "markers", **_xy(arrows.heads), "marker": marker | looks}


def _xy(points: Floats) -> Json:
    return {"x": points[:, 0].tolist(), "y": points[:, 1].tolist()}


def _dots(dots: Dots) -> Json:
    cross = dots.shape == "cross"
    marker = {"symbol": _SYMBOLS.get(dots.shape, dots.shape), "size": dots.size * (0.8 if cross else 1)}
    line = {"color": dots.colour, "width": {"cross": 0.16, "ring": 0.1}.get(dots.shape, 0) * dots.size}
    return {
        "mode": "markers",
        **_xy(dots.points),
        "marker": {**marker, "color": dots.colour, "opacity": dots.opacity, "line": line},
    }


def _text(labels: list[Labels], sheet: Sheet) -> Json:
    """One trace for all. It may be empty: axes without any trace would not be drawn."""
    each = [(mark, at) for mark in labels for at in range(len(mark.texts))]
    sides = (COMPASS[mark.side(at)] for mark, at in each)
    return {
        "mode": "text",
        **_xy(np.concatenate([np.empty((0, 2)), *(mark.points for mark in labels)])),
        "text": [markup(mark.texts[at]) for mark, at in each],
        "textposition": [f"{_VERTICAL[up]} {_HORIZONTAL[across]}" for across, up in sides],
        "textfont": {
            "size": [mark.size * sheet.page.font for mark, _ in each],
            "color": [mark.colour for mark, _ in each],
            "weight": [700 if mark.bold else 400 for mark, _ in each],
            "style": ["italic" if mark.italic else "normal" for mark, _ in each],
        },
    }


def _notes(labels: Labels, sheet: Sheet) -> list[Json]:
    """Text outside the panels, as annotations. Plotly anchors these by their middle."""
    page = sheet.page
    size, notes = labels.size * page.font, []
    font = {"size": size, "color": labels.colour, "weight": 700 if labels.bold else 400}
    looks = {"font": font, "textangle": -90 if labels.upright else 0, "showarrow": False, "borderpad": 0}
    for (x, y), one in zip(labels.points.tolist(), text_positions(labels, page.font), strict=True):
        if not labels.upright:
            x, y = x + one.right, y + one.up + BASELINE * size
        place = {"x": x / page.width, "y": y / sheet.height, "xref": "paper", "yref": "paper"}
        notes.append({"text": markup(one.text), "xanchor": one.align, "yanchor": "middle", **place, **looks})
    return notes


def _path(paths: Paths, closed: bool, digits: int) -> str:
    def template(points: int) -> str:
        return "M" + "L".join([f"%.{digits}g,%.{digits}g"] * points) + ("Z" if closed else "")

    if isinstance(paths, np.ndarray):
        return (template(paths.shape[1]) * len(paths)) % tuple(paths.ravel().tolist())
    return "".join(template(len(path)) % tuple(path.ravel().tolist()) for path in paths)


def _styled(mark: Lines | Areas, path: str, round_caps: bool = False) -> Json:
    shape: Json = {"type": "path", "path": path, "opacity": mark.opacity, "layer": "between"}
    if isinstance(mark, Areas):
        return shape | {"fillcolor": mark.colour, "fillrule": "nonzero", "line": {"width": 0}}
    caps = (-0.8, 0.8) if round_caps else (0, 0)  # round caps lengthen dashes and shorten gaps
    steps = (step + caps[at % 2] for at, step in enumerate(DASHES[mark.dash]))
    dash = ",".join(f"{step * max(mark.width, 1):.1f}px" for step in steps) or "solid"
    return shape | {"line": {"color": mark.colour, "width": mark.width, "dash": dash}}


def _shape(mark: Lines | Areas, placed: Placed, for_canvas: bool = False) -> Json:
    pixels = max(map(abs, placed.window)) * placed.per_unit.max()
    digits = math.ceil(math.log10(pixels + 1)) + (2 if for_canvas else 5)
    return _styled(mark, _path(mark.paths, isinstance(mark, Areas), digits), round_caps=for_canvas)


def _paper_shape(mark: Lines | Areas, sheet: Sheet) -> Json:
    paths = np.asarray(mark.paths) / [sheet.page.width, sheet.height]
    return _styled(mark, _path(paths, isinstance(mark, Areas), 5)) | {"layer": "above"}
