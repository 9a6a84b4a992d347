"""The pictures on the canvas, and what the browser is sent of each."""

import base64
import dataclasses
import json
from typing import Any

import numpy as np

from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.sheet import Sheet
from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.state.session import Session


def scenes(session: Session, study: Study) -> tuple[Scene, Scene | None]:
    """The view in front, and under the plane, the strip with the whole ordering."""
    page = study.view.page
    main = picture(study, page if page in PICTURES else "plane", session.screen())
    if page != "plane" or not session.shows("strip"):
        return main, None
    view, screen = dataclasses.replace(study.view, window=None, windows=()), session.screen("strip")
    version = view, screen, study.palette, study.previewing
    return main, study.remembered(
        "strip", lambda: picture(dataclasses.replace(study, view=view), "ordering", screen), version
    )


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
