"""The open pages. Each has an engine, one queue of messages, and one thread that works through it."""

import gc
import logging
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from sinrlab.compiling.loops import interpreted
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.engine import Engine, HostEdit, Message
from sinrlab_explorer.engine.messages import PreviewRequest
from sinrlab_explorer.engine.session import Host, Session
from sinrlab_explorer.hosts.streamlit import starting
from sinrlab_explorer.hosts.streamlit.addresses import Site
from sinrlab_explorer.hosts.streamlit.pool import POOL
from sinrlab_explorer.hosts.streamlit.scheduler import SCHEDULER

Send = Callable[[str, dict[str, Any]], None]
"""Gives the browser a "frame", a "preview" or a "status"."""

STOP_WORK_SECONDS = 5.0
"""How long after its browser has gone a page's jobs are stopped. A short outage costs nothing."""

FREE_SECONDS = 100.0
"""How long after that a page is forgotten. Until then, a reload gets its history back."""

_COMPILING = "Starting the solvers. The first start compiles them, which takes a little longer."

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Setup:
    """How the server was started: the first document, the name of that start, and the server's address."""

    first: Document
    origin: str
    site: Site
    own_generator: str | None = None


class Page:
    """One browser tab. Its methods may be called from any thread; only its own thread uses the engine."""

    def __init__(self, name: str, setup: Setup) -> None:
        self._name = name
        self._messages: queue.SimpleQueue[Message | PreviewRequest] = queue.SimpleQueue()
        self._send: Send | None = None
        self._left_at = time.monotonic()
        host = Host(
            start_job=lambda job: POOL.submit(job, self, self.post),
            stop_job=POOL.stop,
            origin=setup.origin,
            share_address=setup.site.url_to_share,
            find_session=_find_session,
            publish=_publish,
            own_generator=setup.own_generator,
        )
        self._engine = Engine(setup.first, host)
        threading.Thread(target=self._serve, daemon=True).start()

    @property
    def session(self) -> Session:
        """For reading only. A change goes through `apply`."""
        return self._engine.session

    def post(self, message: Message | PreviewRequest) -> None:
        """Put a message in the page's queue."""
        self._messages.put(message)

    def apply(self, action: Callable[[Session], Any]) -> Any:
        """Run an action on the page's own thread, and return its value or raise its error."""
        future: Future[Any] = Future()

        def run(session: Session) -> None:
            try:
                future.set_result(action(session))
            except Exception as error:
                future.set_exception(error)

        self.post(HostEdit(run))
        return future.result(timeout=FREE_SECONDS)

    def connect(self, send: Send) -> None:
        """Send all further frames this way."""
        self._send = send

    def disconnect(self, send: Send) -> None:
        """Note that this connection has closed. A newer one may already have taken its place."""
        if self._send is send:
            self._send, self._left_at = None, time.monotonic()

    def _serve(self) -> None:
        while self._send is not None or time.monotonic() < self._left_at + FREE_SECONDS:
            messages = self._waiting_messages()
            try:
                self._handle(messages)
            except Exception:
                _log.exception("A page's messages could not be handled")
            if self._send is None and time.monotonic() > self._left_at + STOP_WORK_SECONDS:
                self.session.jobs.stop_all()
        del PAGES[self._name]
        threading.Timer(1, gc.collect).start()  # the page and its host refer to each other

    def _waiting_messages(self) -> list[Message | PreviewRequest]:
        """Return all messages that are waiting, or none after half a second without one."""
        try:
            messages = [self._messages.get(timeout=0.5)]
        except queue.Empty:
            return []
        while not self._messages.empty():
            messages.append(self._messages.get())
        return messages

    def _handle(self, messages: list[Message | PreviewRequest]) -> None:
        """Take in all messages, and then draw once for them all."""
        updates = [message for message in messages if not isinstance(message, PreviewRequest)]
        if updates or (self._send is not None and self._engine.outdated):
            self._answer("frame", lambda: self._frame_after(updates))
        for request in messages:
            if isinstance(request, PreviewRequest):
                self._answer("preview", lambda: self._engine.preview(request))  # noqa: B023, as it runs at once

    def _answer(self, kind: str, draw: Callable[[], dict[str, Any] | None]) -> None:
        interpreting = starting.interprets(self.session.document.instance)
        with SCHEDULER.working(quick=kind == "frame"), interpreted(interpreting):
            content = draw()
        if content is not None and (send := self._send) is not None:
            send(kind, content)

    def _frame_after(self, messages: list[Message]) -> dict[str, Any] | None:
        for message in messages:
            self._engine.receive(message)
        if (send := self._send) is None:
            return None
        interpreting = starting.interprets(self.session.document.instance)
        if not interpreting and not starting.compiled.is_set():
            send("status", {"text": _COMPILING})
            starting.compiled.wait()
        with interpreted(interpreting):
            return self._engine.frame()


PAGES: dict[str, Page] = {}
"""By the random name that each browser tab gave itself."""


def open_page(name: str, setup: Setup) -> Page:
    """Return the page of this name, which is new if the tab or the server is."""
    starting.begin()
    if name not in PAGES:
        PAGES[name] = Page(name, setup)
    return PAGES[name]


def _find_session(session_id: str) -> Session | None:
    return next((page.session for page in list(PAGES.values()) if page.session.id == session_id), None)


def _publish(*arguments: Any) -> Any:
    from sinrlab_explorer.publishing.publish import publish  # only a worker needs Matplotlib

    return publish(*arguments)
