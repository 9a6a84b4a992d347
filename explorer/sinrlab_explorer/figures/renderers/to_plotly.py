"""A Sheet as Plotly's JSON.

Lines and areas are layout shapes, one SVG path for each mark. A line trace would make one
element for each segment, and WebGL is not always there.
"""

import html
import math
import re
from typing import Any

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.lettering import COMPASS, offset
from sinrlab_explorer.figures.scene import (
    DASHES,
    Areas,
    Arrows,
    Axis,
    Dots,
    Formula,
    Labels,
    Lines,
    Mark,
    Paths,
)
from sinrlab_explorer.figures.sheet import TICK_EMS, Placed, Sheet, Ticks, bleeds

Json = dict[str, Any]

FONT = '"Source Sans", "Source Sans Pro", "Helvetica Neue", Arial, sans-serif'
_SYMBOLS = {"triangle": "triangle-up", "cross": "x-thin"}
_LIVE_MARKERS = 260  # on screen, more than this many are drawn as areas, which is much quicker


def markup(text: str) -> str:
    """Text that neither Plotly nor MathJax reads as markup."""
    safe = html.escape(text, quote=False).replace("$", "&#36;")
    return re.sub(r"_(\w)", r"<sub>\1</sub>", safe) if isinstance(text, Formula) else safe


def figure_json(sheet: Sheet) -> Json:
    """The panels and their titles, filling whatever element they are put in."""
    page, palette = sheet.page, sheet.palette
    layout: Json = {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "font": {"family": FONT, "size": page.font, "color": palette.text},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "shapes": [],
        "annotations": [
            note for mark in sheet.furniture if isinstance(mark, Labels) for note in _notes(mark, sheet)
        ],
    }
    data: list[Json] = []
    for number, placed in enumerate(sheet.panels, start=1):
        x, y = (f"{letter}{number if number > 1 else ''}" for letter in "xy")
        left, bottom, width, height = placed.box
        across = [left / page.width, (left + width) / page.width], placed.window[:2], y
        up = [bottom / sheet.height, (bottom + height) / sheet.height], placed.window[2:], x
        layout[f"xaxis{x[1:]}"] = _axis(sheet, placed, placed.panel.x, placed.x_ticks, *across)
        layout[f"yaxis{y[1:]}"] = _axis(sheet, placed, placed.panel.y, placed.y_ticks, *up)
        count = sum(
            len(m.tails if isinstance(m, Arrows) else m.points)
            for m in placed.marks
            if isinstance(m, Arrows | Dots)
        )
        as_areas = page.screen and count > _LIVE_MARKERS
        traces: list[Json] = []
        for compound in placed.marks:
            for mark in (
                shapes.flattened(compound, placed.per_unit)
                if as_areas
                else _simple(compound, placed, sheet, traces)
            ):
                if isinstance(mark, Labels):
                    traces.append(_text(mark, sheet))
                elif len((mark := shapes.clipped(mark, placed.window, 1) if page.screen else mark).paths):
                    layout["shapes"].append({**_shape(mark, placed, page.screen), "xref": x, "yref": y})
        traces = traces or [{"x": [], "y": []}]  # axes without a trace are not drawn
        kind = "scattergl" if count > 3_000 and not page.screen else "scatter"
        data += [
            {"type": "scatter" if "text" in t else kind, "xaxis": x, "yaxis": y, "hoverinfo": "skip", **t}
            for t in traces
        ]
    return {"data": data, "layout": layout}


def interactive_json(sheet: Sheet) -> Json:
    """A figure that stands alone, with its legend, and Plotly's own zoom and hover."""
    figure = figure_json(sheet)
    layout, palette = figure["layout"], sheet.palette
    layout["shapes"] += [
        {**_paper_shape(mark, sheet), "xref": "paper", "yref": "paper"}
        for mark in sheet.furniture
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
            kind = "scattergl" if len(handles.rows) > 3_000 else "scatter"
            figure["data"].append(
                {"type": kind, "mode": "markers", "marker": marker, **spots, **hover, **axes}
            )
    return figure


def _axis(
    sheet: Sheet, placed: Placed, axis: Axis | None, ticks: Ticks, domain: list[float], span: Any, anchor: str
) -> Json:
    palette, inside = sheet.palette, bleeds(placed.panel, sheet.page)
    settings: Json = {
        "domain": np.clip(domain, 0, 1).tolist(),
        "range": list(span),
        "anchor": anchor,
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
    }
    if axis is not None and axis.ticks is not None:
        settings |= {
            "tickmode": "array",
            "tickvals": [v for v, _ in ticks],
            "ticktext": [markup(t) for _, t in ticks],
        }
    return settings


def _simple(mark: Mark, placed: Placed, sheet: Sheet, traces: list[Json]) -> list[Lines | Areas | Labels]:
    """Arrowheads and dots become markers, which keep their size while the user zooms."""
    if isinstance(mark, Arrows):
        unit, length = shapes.directions(mark, placed.per_unit)
        full = shapes.head_length(mark.width)
        head = {"symbol": "arrow", "angle": np.degrees(np.arctan2(unit[:, 0], unit[:, 1])).round(1).tolist()}
        head |= {"size": np.clip(0.8 * length, 0.55 * full, full).round(1).tolist(), "color": mark.colour}
        traces.append(
            {
                "mode": "markers",
                **_xy(mark.heads),
                "marker": {**head, "opacity": mark.opacity, "line": {"width": 0}},
            }
        )
        traces += map(_dots, shapes.tail_dots(mark))
        return [shapes.shafts(mark, placed.per_unit, short=sheet.page.screen)]
    if isinstance(mark, Dots):
        traces.append(_dots(mark))
    return [mark] if isinstance(mark, Lines | Areas | Labels) else []


def _xy(points: Floats) -> Json:
    return {"x": points[:, 0].tolist(), "y": points[:, 1].tolist()}


def _dots(dots: Dots) -> Json:
    cross = dots.shape == "cross"
    marker = {"symbol": _SYMBOLS.get(dots.shape, dots.shape), "size": dots.size * (0.8 if cross else 1)}
    line = {"color": dots.colour, "width": 0.16 * dots.size * cross}
    return {
        "mode": "markers",
        **_xy(dots.points),
        "marker": {**marker, "color": dots.colour, "opacity": dots.opacity, "line": line},
    }


def _text(labels: Labels, sheet: Sheet) -> Json:
    sides = [COMPASS[labels.side(at)] for at in range(len(labels.texts))]
    places = [
        f"{('middle', 'top', 'bottom')[up]} {('center', 'right', 'left')[across]}" for across, up in sides
    ]
    font = {
        "size": labels.size * sheet.page.font,
        "color": labels.colour,
        "weight": 700 if labels.bold else 400,
    }
    spacer = {
        "size": [max(1.6 * labels.gap - 3, 0) * (0.7 if a and u else 1) for a, u in sides],
        "opacity": 0,
    }
    texts = list(map(markup, labels.texts))
    return {
        "mode": "markers+text",
        **_xy(labels.points),
        "text": texts,
        "textposition": places,
        "textfont": font,
        "marker": spacer,
    }


def _notes(labels: Labels, sheet: Sheet) -> list[Json]:
    notes = []
    for at, ((x, y), text) in enumerate(zip(labels.points.tolist(), labels.texts, strict=True)):
        side = labels.side(at)
        font = {
            "size": labels.size * sheet.page.font,
            "color": labels.colour,
            "weight": 700 if labels.bold else 400,
        }
        place = {"x": (x + offset(side, labels.gap)[0]) / sheet.page.width, "y": y / sheet.height}
        anchors = {"xanchor": ("center", "left", "right")[COMPASS[side][0]], "yanchor": "middle"}
        plain = {"xref": "paper", "yref": "paper", "showarrow": False, "borderpad": 0}
        notes.append(
            {
                "text": markup(text),
                "font": font,
                "textangle": -90 * labels.upright,
                **place,
                **anchors,
                **plain,
            }
        )
    return notes


def _path(paths: Paths, closed: bool, digits: int) -> str:
    def template(points: int) -> str:
        return "M" + "L".join([f"%.{digits}g,%.{digits}g"] * points) + "Z" * closed

    if isinstance(paths, np.ndarray):
        return (template(paths.shape[1]) * len(paths)) % tuple(paths.ravel().tolist())
    return "".join(template(len(path)) % tuple(path.ravel().tolist()) for path in paths)


def _styled(mark: Lines | Areas, path: str) -> Json:
    shape: Json = {"type": "path", "path": path, "opacity": mark.opacity, "layer": "between"}
    if isinstance(mark, Areas):
        return shape | {"fillcolor": mark.colour, "fillrule": "nonzero", "line": {"width": 0}}
    dash = ",".join(f"{step * max(mark.width, 1):.1f}px" for step in DASHES[mark.dash]) or "solid"
    return shape | {"line": {"color": mark.colour, "width": mark.width, "dash": dash}}


def _shape(mark: Lines | Areas, placed: Placed, screen: bool) -> Json:
    pixels = max(map(abs, placed.window)) * placed.per_unit.max()
    return _styled(
        mark, _path(mark.paths, isinstance(mark, Areas), math.ceil(math.log10(pixels)) + (2 if screen else 5))
    )


def _paper_shape(mark: Lines | Areas, sheet: Sheet) -> Json:
    paths = np.asarray(mark.paths) / [sheet.page.width, sheet.height]
    return _styled(mark, _path(paths, isinstance(mark, Areas), 5)) | {"layer": "above"}
