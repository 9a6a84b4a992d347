"""The pictures on the canvas, and what the browser is sent of each."""

import base64
import dataclasses
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.engine.visibility import shows
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures.below import has_charts
from sinrlab_explorer.figures.renderers.to_html import legend_html
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.scene import DrawnEdges, Scene, Window
from sinrlab_explorer.figures.sheet import Placed, compose


@dataclass(frozen=True)
class Plot:
    """A drawn scene.

    data: Plotly's figure, and where each link can be pointed at.
    window: None if there are several panels. equal: whether both axes have one scale.
    edges: those that can be clicked, and the pixels for one unit of their paths.
    """

    data: dict[str, Any]
    legend: str
    window: Window | None
    equal: bool
    edges: tuple[list[DrawnEdges], Floats]


def pictures(context: PlotContext) -> dict[str, tuple[str, PlotContext]]:
    """Return the name and context of the "main" picture and, under the plane, of the "strip".

    The strip is the inductive order, or else the "charts" among the layers.
    """
    view = context.view
    found = {"main": (view.page if view.shows_picture else "plane", dataclasses.replace(context))}
    if has_charts(context):
        found["strip"] = "charts", dataclasses.replace(context)
    elif view.page == "plane" and shows(view, "strip"):
        unzoomed = dataclasses.replace(view, window=None, windows=())
        found["strip"] = "ordering", dataclasses.replace(context, view=unzoomed)
    return found


def cached_plot(place: str, name: str, context: PlotContext, page: Page) -> Plot:
    """Draw a picture unless it is unchanged. A zoom leaves the strip as it is, and a bound leaves both."""
    version = context.view, page, context.palette, context.projection, context.previewing
    return context.remembered(
        ("plot", place), lambda: plot_of(picture(context, name, page), context, page), version
    )


def plot_of(scene: Scene, context: PlotContext, page: Page) -> Plot:
    """Lay the scene out on the page, and pack it for the browser."""
    sheet = compose(scene, page, context.palette)
    placed, ids = sheet.panels[0], context.instance.ids
    data: dict[str, Any] = {"figure": json.dumps(figure_json(sheet)), "handles": None}
    if len(sheet.panels) == 1 and (handles := placed.panel.handles) is not None:
        ends = np.hstack([handles.tails, handles.heads]).astype("<f8")
        data["handles"] = {
            "ids": [ids[row] for row in handles.rows.tolist()],
            "ends": base64.b64encode(ends.tobytes()).decode(),
            "tips": handles.tips,
            "labels": [
                [ids[one.row], one.x, one.y, one.half_width, one.half_height] for one in placed.link_targets
            ],
            "paths": None if handles.paths is None else handles.paths.round(4).tolist(),
        }
    data["zoomLimits"] = placed.panel.zoom_limits
    data["linkWidth"] = placed.panel.link_width * page.scale
    data["annotations"] = _annotations(placed, context) if len(sheet.panels) == 1 else []
    window = placed.panel.window if sum(map(len, scene.rows)) == 1 else None
    edges = placed.panel.edges, placed.per_unit
    return Plot(data, legend_html(scene), window, placed.panel.aspect is None, edges)


def _annotations(placed: Placed, context: PlotContext) -> list[dict[str, Any]]:
    """Return where each annotation can be pointed at, in data coordinates."""
    packed = []
    for drawn in placed.panel.annotations:
        annotation = context.view.annotations[drawn.number]
        packed.append(
            {
                "number": drawn.number,
                "kind": annotation.kind,
                "text": annotation.text,
                "placed": annotation.offset is not None,
                "fixed": [not isinstance(anchor, str) for anchor in annotation.anchors],
                "anchors": drawn.anchors.tolist(),
                "outline": drawn.outline.tolist(),
                "origin": drawn.origin,
                "box": placed.text_boxes.get(drawn.number),
            }
        )
    return packed
