"""What the server answers besides Streamlit: the canvas's files, the status, and the direct lines."""

import importlib.util
import re
from functools import cache, partial
from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles

from sinrlab_explorer import lines
from sinrlab_explorer.state.session import SESSIONS
from sinrlab_explorer.state.turns import TURNS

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


async def _add_slash(request: Request) -> Response:
    """The page names its files relative to itself. So does this redirect, as a proxy may rewrite Host."""
    folder, query = request.url.path.rpartition("/")[2], request.url.query
    return RedirectResponse(f"./{folder}/" + (f"?{query}" if query else ""))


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
    news: dict[str, object] = (
        {"version": session.stamp(), "clocks": session.solver.clocks()} if session else {"gone": True}
    )
    if session and TURNS.crowded:  # the page then asks less often, and lets news wait if we are busy
        news |= {"crowded": True, "later": TURNS.busy}
    return JSONResponse(news, headers={"Cache-Control": "no-store"})


def routes(base_path: str = "", public_origin: str = "") -> list[BaseRoute]:
    """`base_path` is empty, or like /course/lab. `public_origin` is that of our page behind a proxy."""
    return [
        *([Route(base_path, _add_slash)] if base_path else []),
        Route(f"{base_path}/", _index),
        Route(f"{base_path}/sinrlab/plotly.min.js", _plotly),
        Route(f"{base_path}/sinrlab/pulse/{{session}}", _status),
        WebSocketRoute(f"{base_path}/sinrlab/live/{{session}}", partial(lines.previews, public_origin)),
        WebSocketRoute(f"{base_path}/sinrlab/live/{{session}}/edits", partial(lines.edits, public_origin)),
        Mount(f"{base_path}/sinrlab/canvas", StaticFiles(directory=_CANVAS)),
    ]
