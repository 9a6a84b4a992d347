"""Pages take turns to be drawn.

Python runs one thread at a time, so drawing many pages at once would only make each of them late. A
page that needs long gives way at its checkpoints, and then waits behind the quick ones.
"""

import contextlib
import math
import threading
import time
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from sinrlab.checkpoints import watching

EDIT, PREVIEW, BULK = 0.0, 1.0, 2.0
"""How many seconds of later arrivals may go first. So nothing waits for ever."""

MOST_SECONDS = 20.0
"""Of processor time, for one drawing of a page or for one edit."""

_QUICK = 0.15  # seconds of processor time; a turn that needs more counts as BULK
_SLICE = 0.03  # and then gives way this often
_SLOW = 0.3  # on a busy server, the turn after one that took so long is BULK from its start
_SILENT = 0.3  # a turn that reaches no checkpoint for so long no longer holds up the others
_BUSY = 0.5
_RECENT = 5.0
_CROWD = 5  # pages
_BACKLOG = 3  # edits
_PREVIEW_GAP, _BUSY_PREVIEW_GAP = 0.2, 0.6  # between any two previews, in a crowd


@dataclass(eq=False)
class _Turn:
    page: Hashable
    delay: float
    due: float = 0.0
    started: float = 0.0
    heard: float = 0.0  # when it last showed that it is working
    called: threading.Event = field(default_factory=threading.Event)


class Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: list[_Turn] = []
        self._running: _Turn | None = None
        self._seen: dict[Hashable, float] = {}  # when each page last took a turn, the latest last
        self._slow: set[Hashable] = set()
        self._next_preview = 0.0
        self._load = self._loaded_at = 0.0  # the seconds of all turns, fading with a time constant of 1 s
        self._inside = threading.local()

    @property
    def crowded(self) -> bool:
        with self._lock:
            times = list(self._seen.values())
        return len(times) > _CROWD and times[-_CROWD - 1] > time.monotonic() - _RECENT

    @property
    def busy(self) -> bool:
        """Whether much of the last second or so went into a crowd's edits. Other work can then wait."""
        return self.crowded and self._load * math.exp(self._loaded_at - time.monotonic()) > _BUSY

    @property
    def backlog(self) -> int:
        """How many edits of a crowd are waiting."""
        with self._lock:
            edits = sum(turn.delay == EDIT for turn in self._waiting)
        return edits if self.crowded else 0

    @property
    def behind(self) -> bool:
        """Whether so many are waiting that answers should leave out what can follow later."""
        return self.backlog >= _BACKLOG

    def preview_pause(self) -> float:
        """How long a preview should wait. In a crowd, all pages together get only a few a second."""
        if not self.crowded:
            return 0.0
        now, gap = time.monotonic(), _BUSY_PREVIEW_GAP if self.busy else _PREVIEW_GAP
        self._next_preview = max(self._next_preview + gap, now)
        return self._next_preview - now

    @contextlib.contextmanager
    def take(self, page: Hashable, delay: float = EDIT) -> Iterator[None]:
        """Wait for this page's turn. A thread that has one already goes straight on."""
        if getattr(self._inside, "turn", None):
            yield
            return
        turn = _Turn(page, BULK if page in self._slow and self.busy else delay)
        self._wait(turn)
        began = resumed = time.thread_time()

        def give_way() -> None:
            nonlocal resumed
            if time.monotonic() < turn.heard + _SLICE:  # reading the processor's clock is not free
                return
            turn.heard, used = time.monotonic(), time.thread_time()
            wanted = self._waiting or self._running is not turn
            if wanted and used > began + _QUICK and used > resumed + _SLICE:
                turn.delay = BULK
                self._wait(turn)
                resumed = time.thread_time()

        self._inside.turn = turn
        try:
            with watching(give_way):
                yield
        finally:
            self._inside.turn = None
            with self._lock:
                self._release(turn)
                self._slow.discard(page)
                if time.thread_time() > began + _SLOW:
                    self._slow.add(page)

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        """Give up this thread's turn, if it has one, while it waits for something else."""
        if turn := getattr(self._inside, "turn", None):
            with self._lock:
                self._release(turn)
        try:
            yield
        finally:
            if turn:
                self._wait(turn, keep_place=turn.delay == EDIT)

    def _wait(self, turn: _Turn, keep_place: bool = False) -> None:
        with self._lock:
            now = time.monotonic()
            self._seen.pop(turn.page, None)
            self._seen[turn.page] = now
            if len(self._seen) > 2 * _CROWD:
                del self._seen[next(iter(self._seen))]
            turn.due = turn.due if keep_place else now + turn.delay
            turn.called.clear()
            self._waiting.append(turn)
            self._release(turn)
        while not turn.called.wait(_SILENT):
            with self._lock:
                if self._running is not None and self._running.heard < time.monotonic() - _SILENT:
                    self._release(self._running)

    def _release(self, turn: _Turn) -> None:
        """With the lock held: this turn stops running, and if none is, the one that is due first starts."""
        if self._running is turn:
            now, self._running = time.monotonic(), None
            if turn.delay == EDIT:
                self._load = self._load * math.exp(self._loaded_at - now) + now - turn.started
                self._loaded_at = now
        if self._running is None and self._waiting:
            self._running = min(self._waiting, key=lambda one: one.due)
            self._waiting.remove(self._running)
            self._running.started = self._running.heard = time.monotonic()
            self._running.called.set()


TURNS = Turns()
