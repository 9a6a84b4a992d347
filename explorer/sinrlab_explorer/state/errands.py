"""Work that a page waits for, and that reaches no checkpoint: parsing, Matplotlib, writing a large file."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar, cast

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab.files.reader import may_hold_more_than
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.state.pools import Owner, Pool, Task
from sinrlab_explorer.state.turns import TURNS
from sinrlab_explorer.state.worker import Report, Stop

Value = TypeVar("Value")

_READ_AT_ONCE = 100_000  # bytes of text, which take up to a tenth of a second
_MOST_SECONDS = 180.0  # after which the browser gives up a download

_POOL = Pool(max(4, os.cpu_count() or 4), niceness=5, share=20)  # its own, so that no solve is in the way


class Errands:
    """They run in a worker, one at a time, so that a page cannot take all workers."""

    def __init__(self) -> None:
        self._owner = Owner()
        self._lock = threading.Lock()

    def run(self, work: Callable[[], Value]) -> Value:
        """The value of picklable work, or its InputError. Other pages have their turns meanwhile."""
        task = Task(partial(_outcome, work), self._owner, interpreted=True)
        task.limit = _MOST_SECONDS
        with TURNS.aside(), self._lock:
            _POOL.submit(task).wait(math.inf)
        if task.value is None:
            raise InputError(task.error or "That would take too long here. The command line has no limit.")
        value, refusal = task.value
        if refusal is not None:
            raise refusal
        return cast(Value, value)

    def read(self, files: Sequence[tuple[str, bytes]], reading: Callable[[], Value]) -> Value:
        """As `run`, but if the files that `reading` reads are small, it runs on the spot."""
        if may_hold_more_than(files, _READ_AT_ONCE):
            return self.run(partial(_fit_to_open, reading))
        return reading()

    def decode(self, token: str, name: str = "The share link") -> Loaded:
        """Return the scene of a share token. A large one is unpacked by a worker."""
        reading = partial(share.decode, token, name)
        if len(token) > _READ_AT_ONCE or share.unpacks_to_more_than(token, _READ_AT_ONCE):
            return self.run(partial(_fit_to_open, reading))
        return reading()


def _outcome(work: Callable[[], Value], report: Report, stop: Stop) -> tuple[Value | None, InputError | None]:
    """A refusal comes back whole, since it may be a question with choices."""
    try:
        return work(), None
    except InputError as refusal:
        return None, refusal


def _fit_to_open(reading: Callable[[], Value]) -> Value:
    """A scene past the explorer's limits is refused before the server has to receive it."""
    content = reading()
    if isinstance(content, Loaded):
        _ = opened(content, FIRST_SETTINGS).instance.fingerprint  # given gains keep their digest
    return content
