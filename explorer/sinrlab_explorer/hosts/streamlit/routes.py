"""What the server answers besides Streamlit: the client's files, and the pages' messages."""

import importlib.util
from functools import partial
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles

from sinrlab_explorer import client
from sinrlab_explorer.hosts.streamlit import transport
from sinrlab_explorer.hosts.streamlit.pages import Setup

_FOLDERS = {"client": client.FOLDER, "streamlit": Path(__file__).parent / "static"}


class _RevalidatedFiles(StaticFiles):
    """A browser asks whether each file has changed, so that an upgrade never meets old scripts."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "no-cache"
        return response


async def _index(request: Request) -> Response:
    """Streamlit's own page, told to fetch Plotly and the client while Streamlit itself starts."""
    spec = importlib.util.find_spec("streamlit")
    page = (Path(str(spec and spec.origin)).parent / "static" / "index.html").read_text(encoding="utf-8")
    early = ['<script type="module" async src="./sinrlab/client/plot.js"></script>']
    for name, folder in _FOLDERS.items():
        early += [
            f'<link rel="modulepreload" href="./sinrlab/{name}/{js.name}">' for js in folder.glob("*.js")
        ]
    sheets = [*(f"client/styles/{name}" for name in client.STYLE_SHEETS), "streamlit/streamlit.css"]
    early += [f'<link rel="stylesheet" href="./sinrlab/{sheet}">' for sheet in sheets]
    return HTMLResponse(
        page.replace("</head>", "".join(early) + "</head>"), headers={"Cache-Control": "no-cache"}
    )


async def _add_slash(request: Request) -> Response:
    """The page names its files relative to itself. So does this redirect, as a proxy may rewrite Host."""
    folder, query = request.url.path.rpartition("/")[2], request.url.query
    return RedirectResponse(f"./{folder}/" + (f"?{query}" if query else ""))


async def _plotly(request: Request) -> Response:
    """Compressing it for each page would take longer than sending it over a local network."""
    headers = {"Content-Encoding": "identity", "Cache-Control": "max-age=86400"}
    return Response(client.plotly_script(), media_type="text/javascript", headers=headers)


def routes(setup: Setup) -> list[BaseRoute]:
    """Return the routes under the site's base path."""
    base = setup.site.base_path
    return [
        *([Route(base, _add_slash)] if base else []),
        Route(f"{base}/", _index),
        Route(f"{base}/sinrlab/plotly.min.js", _plotly),
        Route(f"{base}/sinrlab/pulse/{{page}}", transport.serve_status),
        Route(f"{base}/sinrlab/live/{{page}}", partial(transport.serve_post, setup), methods=["POST"]),
        WebSocketRoute(f"{base}/sinrlab/live/{{page}}", partial(transport.serve_socket, setup)),
        *(
            Mount(f"{base}/sinrlab/{name}", _RevalidatedFiles(directory=path))
            for name, path in _FOLDERS.items()
        ),
    ]
