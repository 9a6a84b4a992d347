"""The pictures on the canvas, and what the browser is sent of each."""

import base64
import dataclasses
import json
from typing import Any

import numpy as np

from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.sheet import Sheet
from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.figures.view import PICTURES, View
from sinrlab_explorer.state.session import Session


def has_strip(session: Session) -> bool:
    return session.document.view.page == "plane" and session.shows("strip")


def scenes(session: Session, study: Study, strip: bool = True) -> tuple[Scene, Scene | None]:
    """The view in front, and under the plane, the strip with the whole ordering."""
    page = study.view.page
    main = _picture(study, "main", page if page in PICTURES else "plane", study.view, session.screen())
    if not (strip and has_strip(session)):
        return main, None
    unzoomed = dataclasses.replace(study.view, window=None, windows=())
    return main, _picture(study, "strip", "ordering", unzoomed, session.screen("strip"))


def _picture(study: Study, plot: str, name: str, view: View, screen: Page) -> Scene:
    """It is kept, since a zoom leaves the strip as it is, and a new bound leaves both."""
    seen = dataclasses.replace(study, view=view)
    version = view, screen, study.palette, study.projection, study.previewing, study.hurried
    return study.remembered(("scene", plot), lambda: picture(seen, name, screen), version)


def plot_data(sheet: Sheet, ids: tuple[str, ...]) -> dict[str, Any]:
    """Plotly's figure, and where each link can be pointed at."""
    plot: dict[str, Any] = {"figure": json.dumps(figure_json(sheet)), "handles": None}
    if len(sheet.panels) == 1 and (handles := sheet.panels[0].panel.handles) is not None:
        ends = base64.b64encode(np.hstack([handles.tails, handles.heads]).astype("<f8").tobytes()).decode()
        plot["handles"] = {
            "ids": [ids[row] for row in handles.rows.tolist()],
            "ends": ends,
            "tips": handles.tips,
        }
    return plot
