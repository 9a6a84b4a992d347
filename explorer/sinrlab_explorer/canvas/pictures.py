"""The pictures on the canvas, and what the browser is sent of each."""

import base64
import dataclasses
import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.renderers.to_html import legend_html
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.scene import DrawnEdges, Scene, Window
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.spare_cores import on_spare_core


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


def has_strip(session: Session) -> bool:
    return session.document.view.page == "plane" and session.shows("strip")


def pictures(session: Session, study: PlotContext) -> dict[str, tuple[str, PlotContext]]:
    """The name and study of the "main" picture, and under the plane, of the "strip" with the ordering."""
    page = study.view.page
    found = {"main": (page if page in PICTURES else "plane", dataclasses.replace(study))}
    if has_strip(session):
        unzoomed = dataclasses.replace(study.view, window=None, windows=())
        found["strip"] = "ordering", dataclasses.replace(study, view=unzoomed)
    return found


def kept_plot(place: str, name: str, study: PlotContext, screen: Page) -> Plot:
    """It is kept, since a zoom leaves the strip as it is, and a new bound leaves both."""

    def draw() -> Plot:
        apart = partial(_drawn, name, dataclasses.replace(study, memo={}), screen)
        return on_spare_core(apart, study.instance) or _drawn(name, study, screen)

    version = study.view, screen, study.palette, study.projection, study.previewing
    return study.remembered(("plot", place), draw, version)


def _drawn(name: str, study: PlotContext, screen: Page) -> Plot:
    return plot_of(picture(study, name, screen), study, screen)


def plot_of(scene: Scene, study: PlotContext, screen: Page) -> Plot:
    sheet = compose(scene, screen, study.palette)
    placed, single = sheet.panels[0], len(sheet.panels) == 1
    data: dict[str, Any] = {"figure": json.dumps(figure_json(sheet)), "handles": None}
    if single and (handles := placed.panel.handles) is not None:
        ends = base64.b64encode(np.hstack([handles.tails, handles.heads]).astype("<f8").tobytes()).decode()
        data["handles"] = {
            "ids": [study.instance.ids[row] for row in handles.rows.tolist()],
            "ends": ends,
            "tips": handles.tips,
        }
    window = placed.panel.window if sum(map(len, scene.rows)) == 1 else None
    edges = placed.panel.edges, placed.per_unit
    return Plot(data, legend_html(scene), window, placed.panel.aspect is None, edges)
