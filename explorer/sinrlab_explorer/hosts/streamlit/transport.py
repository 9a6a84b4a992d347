"""How messages travel: over one WebSocket for each page, or by POST where a proxy lets none through."""

import asyncio
import contextlib
import json
import re
from typing import Any

from starlette.requests import HTTPConnection, Request
from starlette.responses import JSONResponse, Response
from starlette.websockets import WebSocket, WebSocketDisconnect

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab_explorer.engine.messages import PreviewRequest, Update, parse_message
from sinrlab_explorer.engine.patches import PatchWriter
from sinrlab_explorer.hosts.streamlit.pages import PAGES, Page, Setup, open_page

MAX_MESSAGE_CHARS = 2 * limits.FILE_BYTES  # dropped files come as base64
MIN_SECONDS_BETWEEN_MESSAGES = 1 / 120

_POLICY_VIOLATION = 1008  # WebSocket's code for closing
_SEND_SECONDS = 60


def _page_of(connection: HTTPConnection, setup: Setup) -> Page | None:
    """Return the page that the address names, unless the request comes from another site."""
    name, origin = connection.path_params["page"], connection.headers.get("origin")
    host = connection.headers.get("host")
    ours = (f"http://{host}", f"https://{host}", setup.site.public_origin)
    return open_page(name, setup) if origin and origin in ours and re.fullmatch(r"\w{16,64}", name) else None


def _read(text: str | bytes) -> Update | PreviewRequest:
    try:
        return parse_message(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"The message is malformed: {error}") from None


def _greeting(page: Page) -> dict[str, str]:
    """A browser that finds another session than it knew restores its work before it sends any edit."""
    return {"session": page.session.id, "origin": page.session.host.origin}


async def serve_socket(setup: Setup, socket: WebSocket) -> None:
    """Pass the browser's messages to its page, and push the page's frames back as they come."""
    if (page := _page_of(socket, setup)) is None:
        return await socket.close(_POLICY_VIOLATION)
    loop, patches = asyncio.get_running_loop(), PatchWriter()

    def send(kind: str, content: dict[str, Any]) -> None:
        """The page's thread waits here, so a slow browser gets fewer frames and not a backlog."""
        sending = asyncio.run_coroutine_threadsafe(socket.send_text(patches.text(kind, content)), loop)
        with contextlib.suppress(WebSocketDisconnect, RuntimeError, TimeoutError):
            sending.result(_SEND_SECONDS)

    await socket.accept()
    try:
        await socket.send_json({"hello": _greeting(page)})
        page.connect(send)
        while (message := await socket.receive())["type"] != "websocket.disconnect":
            page.post(_read(message.get("text") or ""))
            await asyncio.sleep(MIN_SECONDS_BETWEEN_MESSAGES)
    except InputError:
        await socket.close(_POLICY_VIOLATION)
    except WebSocketDisconnect:
        pass
    finally:
        page.disconnect(send)
    return None


async def serve_post(setup: Setup, request: Request) -> Response:
    """Answer one message with one whole frame or preview. An empty body asks for the greeting."""
    if int(request.headers.get("content-length", MAX_MESSAGE_CHARS + 1)) > MAX_MESSAGE_CHARS:
        return Response(status_code=413)
    if (page := _page_of(request, setup)) is None:
        return Response(status_code=403)
    body = await request.body()
    if not body or request.query_params.get("session") != page.session.id:
        return JSONResponse({"hello": _greeting(page)})
    try:
        message = _read(body)
    except InputError:
        return Response(status_code=400)
    loop, answers = asyncio.get_running_loop(), asyncio.Queue[str]()

    def send(kind: str, content: dict[str, Any]) -> None:
        if kind == ("preview" if isinstance(message, PreviewRequest) else "frame"):
            loop.call_soon_threadsafe(answers.put_nowait, PatchWriter().text(kind, content))

    page.connect(send)
    try:
        page.post(message)
        return Response(await asyncio.wait_for(answers.get(), _SEND_SECONDS), media_type="application/json")
    except TimeoutError:
        return Response(status_code=504)
    finally:
        page.disconnect(send)


async def serve_status(request: Request) -> Response:
    """Say whether a page exists, and whether it has work running. It also shows that the server is up."""
    page = PAGES.get(request.path_params["page"])
    status = {"gone": True} if page is None else {"busy": page.session.jobs.busy}
    return JSONResponse(status, headers={"Cache-Control": "no-store"})
