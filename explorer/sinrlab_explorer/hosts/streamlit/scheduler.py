"""Quick pages go first.

Python runs one thread at a time, so a page that needs seconds would slow all others down. Once a page has
used more than a moment, it therefore pauses at its checkpoints for as long as a quick page is working.
"""

import contextlib
import threading
import time
from collections.abc import Iterator

from sinrlab.checkpoints import watching

_QUICK_SECONDS = 0.1  # of processor time
_CHECK_SECONDS = 0.002  # between two looks at the processor's clock, which are not free
_MAX_PAUSE, _SLICE = 0.5, 0.05  # on a server that is never idle, a slow page gets a slice after each pause


class RenderScheduler:
    """Lets the threads of quick pages run before those of slow pages and of previews."""

    def __init__(self) -> None:
        self._quick: set[int] = set()
        self._changed = threading.Condition()

    @contextlib.contextmanager
    def working(self, quick: bool = True) -> Iterator[None]:
        """Mark this thread as working on a page. Unless it is `quick`, it gives way from the start."""
        thread, began, next_check = threading.get_ident(), time.thread_time(), 0.0

        def give_way() -> None:
            nonlocal next_check
            if time.monotonic() < next_check:
                return
            if thread in self._quick and time.thread_time() > began + _QUICK_SECONDS:
                self._remove(thread)
            with self._changed:
                free = thread in self._quick or self._changed.wait_for(lambda: not self._quick, _MAX_PAUSE)
            next_check = time.monotonic() + (_CHECK_SECONDS if free else _SLICE)

        if quick:
            self._quick.add(thread)
        try:
            with watching(give_way):
                give_way()
                yield
        finally:
            self._remove(thread)

    def _remove(self, thread: int) -> None:
        with self._changed:
            self._quick.discard(thread)
            self._changed.notify_all()


SCHEDULER = RenderScheduler()
