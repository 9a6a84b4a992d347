"""The direct lines: two WebSockets for each page, since a run of Streamlit costs more than a drawing.

One carries the edits and one the previews, so that an edit never waits behind a preview. Each request gets
one answer. A line is only for our own page and session, and a newer one takes its place.
"""

import asyncio
import contextlib
import json
import time
import weakref
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from starlette.websockets import WebSocket, WebSocketDisconnect

from sinrlab_explorer.state.session import SESSIONS, Session
from sinrlab_explorer.state.turns import TURNS

MOST_LETTERS = 400_000  # of a request; enough to drag 2,500 links at once
LEAST_SECONDS = 1 / 60  # from one request to the next

_POLICY_VIOLATION, _TOO_BIG = 1008, 1009  # WebSocket's codes for closing
_THREADS = ThreadPoolExecutor(1_000)  # they mostly wait for their turn, so every line may have one

_Newest = weakref.WeakKeyDictionary[Session, WebSocket]
_EDIT_LINES, _PREVIEW_LINES = _Newest(), _Newest()


async def edits(public_origin: str, socket: WebSocket) -> None:
    """For the messages of state/messages.py. The answer is the canvas's data, or null to ask for a rerun."""

    async def answer(session: Session, message: Any) -> str:
        from sinrlab_explorer.views import page  # brings in Streamlit

        data = await asyncio.wrap_future(_THREADS.submit(page.answer, session, message))
        return "null" if data is None else data.decode()

    await _serve(socket, public_origin, _EDIT_LINES, answer)


async def previews(public_origin: str, socket: WebSocket) -> None:
    """See canvas/previews.py for the requests and answers."""
    from sinrlab_explorer.canvas.previews import Previews  # brings in Streamlit

    drawn = Previews()

    async def answer(session: Session, request: Any) -> str:
        await asyncio.sleep(TURNS.preview_pause())
        return json.dumps(await asyncio.wrap_future(_THREADS.submit(drawn.answer, session, request)))

    await _serve(socket, public_origin, _PREVIEW_LINES, answer)


async def _serve(
    socket: WebSocket, public_origin: str, newest: _Newest, answer: Callable[[Session, Any], Awaitable[str]]
) -> None:
    name, origin = socket.path_params["session"], socket.headers.get("origin", "")
    host = socket.headers.get("host")
    ours = f"http://{host}", f"https://{host}", public_origin
    if name not in SESSIONS or not origin or origin not in ours:
        return await socket.close(_POLICY_VIOLATION)
    newest[SESSIONS[name]] = socket
    await socket.accept()
    with contextlib.suppress(WebSocketDisconnect):
        while True:
            message = await socket.receive()
            began, text = time.monotonic(), message.get("text") or ""
            if message["type"] == "websocket.disconnect":
                return None
            if len(text) > MOST_LETTERS:
                return await socket.close(_TOO_BIG)
            try:
                # No variable holds the session, as an idle line must not keep a closed page's alive.
                if newest[SESSIONS[name]] is not socket:
                    return await socket.close(_POLICY_VIOLATION)
                reply = await answer(SESSIONS[name], json.loads(text))
            except (ValueError, LookupError, TypeError, AttributeError, RecursionError):  # not from our page
                return await socket.close(_POLICY_VIOLATION)
            await socket.send_text(reply)
            await asyncio.sleep(began + LEAST_SECONDS - time.monotonic())
