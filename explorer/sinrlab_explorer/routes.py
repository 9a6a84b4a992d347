"""What the server answers besides Streamlit: the canvas's files, and the status that pages poll."""

import importlib.util
import re
from functools import cache
from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from sinrlab_explorer.state.session import SESSIONS

_CANVAS = Path(__file__).parent / "canvas" / "static"


def _package_file(package: str, name: str) -> Path:
    spec = importlib.util.find_spec(package)
    return Path(str(spec and spec.origin)).parent / name


async def _index(request: Request) -> Response:
    """Streamlit's own page, told to fetch Plotly and the canvas while Streamlit itself starts."""
    page = _package_file("streamlit", "static/index.html").read_text(encoding="utf-8")
    early = '<script type="module" async src="./sinrlab/canvas/plot.js"></script>'
    early += "".join(
        f'<link rel="modulepreload" href="./sinrlab/canvas/{js.name}">' for js in _CANVAS.glob("*.js")
    )
    return HTMLResponse(page.replace("</head>", f"{early}</head>"), headers={"Cache-Control": "no-cache"})


@cache
def _scatter_only() -> bytes:
    """The plotly package's own script, so that no network is needed.

    The canvas uses only scatter traces, which Plotly's core has. Setting up the other forty-odd
    trace types takes a browser over a second, so their list is emptied, if it is recognised.
    """
    script = _package_file("plotly", "package_data/plotly.min.js").read_bytes()
    return re.sub(rb"\.register\(\[(?:[\w$]+\(\),?){30,}\]\)", b".register([])", script, count=1)


async def _plotly(request: Request) -> Response:
    """Compressing it for each page would take longer than sending it over a local network."""
    headers = {"Content-Encoding": "identity", "Cache-Control": "max-age=86400"}
    return Response(_scatter_only(), media_type="text/javascript", headers=headers)


async def _status(request: Request) -> Response:
    """Cheap to ask often: whether the session exists, and whether its solvers have new results."""
    session = SESSIONS.get(request.path_params["session"])
    news = (
        {"version": session.solver.stamp(), "clocks": session.solver.clocks()} if session else {"gone": True}
    )
    return JSONResponse(news, headers={"Cache-Control": "no-store"})


def routes() -> list[BaseRoute]:
    return [
        Route("/", _index),
        Route("/sinrlab/plotly.min.js", _plotly),
        Route("/sinrlab/pulse/{session}", _status),
        Mount("/sinrlab/canvas", StaticFiles(directory=_CANVAS)),
    ]
