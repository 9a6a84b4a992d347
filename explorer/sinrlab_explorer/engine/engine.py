"""The engine of one page. docs/architecture.md follows an edit through it."""

import dataclasses
import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from sinrlab.checkpoints import TooCostly, within
from sinrlab.errors import InputError
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine import dialogs, experiments
from sinrlab_explorer.engine.edits import (
    annotating,
    drawing,
    lessons,
    navigation,
    opening,
    powers,
    settings,
    shrinking,
)
from sinrlab_explorer.engine.experiments.hunt import adopt_find
from sinrlab_explorer.engine.frame import Frame, draw_frame, frame_without_picture
from sinrlab_explorer.engine.jobs import JobReport, NotReady
from sinrlab_explorer.engine.messages import Camera, Edit, PreviewRequest, Update
from sinrlab_explorer.engine.previews import Gesture
from sinrlab_explorer.engine.session import Host, Notice, Session

MAX_SECONDS = 20.0
"""The processor time for one edit, or for one frame."""

EDITS: dict[str, Callable[[Session, Edit], object]] = {
    **drawing.EDITS,
    **annotating.EDITS,
    **settings.EDITS,
    **powers.EDITS,
    **navigation.EDITS,
    **opening.EDITS,
    **lessons.EDITS,
    **shrinking.EDITS,
    **experiments.EDITS,
    **dialogs.EDITS,
}

# Before each frame, these take in what has happened without an edit, such as a job that has ended.
_CATCH_UP = (
    shrinking.adopt_shrunk,
    adopt_find,
    settings.follow_own_algorithm,
    dialogs.report_failed_downloads,
)

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class HostEdit:
    """A change that was made in one of the host's own dialogs, such as an upload."""

    apply: Callable[[Session], object]


Message = Update | JobReport | HostEdit


class Engine:
    """Turns messages into frames. It must be used by one thread at a time.

    Parameters
    ----------
    first : Document
        What the page shows until the browser restores its own work.
    host : Host
        Runs the engine's slow work.
    """

    def __init__(self, first: Document, host: Host) -> None:
        self.session = Session(first, host)
        self._edits: deque[Edit] = deque()  # received, and waiting to be applied in order
        self._received = self._acknowledged = self._nonce = 0
        self._gesture: Gesture | None = None
        self._undrawable: tuple[Document, str] | None = None  # a document that failed to draw, and why

    def handle(self, message: Message) -> Frame:
        """Take in one message, and return the page as it then is."""
        self.receive(message)
        return self.frame()

    def receive(self, message: Message) -> None:
        """Take in a message without drawing. A host with several messages waiting draws once for all."""
        session = self.session
        if isinstance(message, JobReport):
            session.jobs.receive(message)
        elif isinstance(message, HostEdit):
            self._attempt(partial(message.apply, session))
        else:
            self._nonce, session.screen, session.preview = message.nonce, message.screen, None
            if message.camera is not None and message.camera.framing == session.framing:
                self._follow(message.camera)
            for edit in message.edits:
                if edit["n"] > self._received:
                    self._received = edit["n"]
                    self._edits.append(edit)
        self._apply_edits()
        if isinstance(message, Update) and message.preview is not None:
            self._attempt(partial(drawing.rest, session, message.preview))

    def frame(self) -> Frame:
        """Return the whole page as plain data. If it cannot be drawn, the frame says why."""
        session = self.session
        for catch_up in _CATCH_UP:
            self._attempt(partial(catch_up, session))
        progress = {"acknowledged": self._acknowledged, "nonce": self._nonce}
        if self._undrawable is None or self._undrawable[0] != session.document:
            try:
                frame = within(MAX_SECONDS, partial(draw_frame, session))
                if not isinstance(frame, TooCostly):
                    return frame | progress
                cause = "it would take too long"
            except InputError as refusal:
                session.notice, cause = Notice(str(refusal), is_error=True), "of the trouble that is shown"
            except Exception as error:
                _log.exception("The page could not be drawn")
                out_of_memory = isinstance(error, MemoryError)
                cause = "it needs too much memory" if out_of_memory else "of an internal error"
            if session.preview is not None:  # the document itself may well be fine
                session.preview = None
                return self.frame()
            self._undrawable = session.document, cause
        return frame_without_picture(session, self._undrawable[1]) | progress

    def preview(self, request: PreviewRequest) -> dict[str, Any]:
        """Return quick pictures of an edit that is still under the hand. This changes nothing."""
        gesture = self._current_gesture(request.gesture)
        if gesture is None:
            gesture = self._gesture = Gesture(request.gesture, self.session.snapshot())
        return gesture.preview(request)

    @property
    def outdated(self) -> bool:
        """Whether a new frame is due without any message, because the user's algorithm was saved again."""
        return settings.own_algorithm_was_saved(self.session)

    def _current_gesture(self, number: int | None) -> Gesture | None:
        """Return the last gesture, if it has this number and began on the present document."""
        gesture = self._gesture
        if gesture and gesture.number == number and gesture.document is self.session.document:
            return gesture
        return None

    def _follow(self, camera: Camera) -> None:
        session = self.session
        if camera.page == "plane":
            session.camera = camera.window
        if camera.zoomed:
            view = session.document.view.zoomed(camera.page, camera.window)
            session.change(dataclasses.replace(session.document, view=view))

    def _apply_edits(self) -> None:
        """Apply the waiting edits in order. One that needs a worker first holds up those behind it."""
        while self._edits:
            edit = self._edits[0]
            if gesture := self._current_gesture(edit.get("gesture")):
                self.session.shown = gesture.shown  # so that the slots keep the colours of the last preview
            try:
                self._attempt(lambda: EDITS[edit["op"]](self.session, edit))  # noqa: B023, as it runs at once
            except NotReady:
                return
            self.session.jobs.finish_edit()
            self._acknowledged = self._edits.popleft()["n"]

    def _attempt(self, action: Callable[[], object]) -> None:
        """Run an action. If it fails, say why and leave the work as it was before."""
        history = self.session.history.copy()
        try:
            if isinstance(within(MAX_SECONDS, action), TooCostly):
                raise InputError("That would take too long to work out here.")
            return
        except InputError as error:
            reason = str(error)
        except NotReady:
            raise
        except Exception:
            _log.exception("An edit failed")
            reason = "That edit could not be made. Your work is unchanged."
        self.session.travel(lambda: setattr(self.session, "history", history))
        self.session.notice = Notice(reason, is_error=True)
