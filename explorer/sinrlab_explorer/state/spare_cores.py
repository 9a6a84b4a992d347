"""Python draws on one core. When a class needs more, processes on the other cores take some of the work."""

import os
import queue
import threading
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from sinrlab.checkpoints import TooCostly, within
from sinrlab.model.instance import Instance
from sinrlab_explorer.state.turns import TURNS
from sinrlab_explorer.state.worker import Report, Stop, Worker
from sinrlab_explorer.warmup import draw_sample

Value = TypeVar("Value")

_MOST_COPIES = 200  # more take too long to send to another process
_MOST_SECONDS = 0.15  # of one piece of work. Longer work is done on the page's own turns
_SILENT_SECONDS = 5.0  # after which a process is taken for stuck


class SpareCores:
    def __init__(self, size: int) -> None:
        self._unstarted = threading.Semaphore(size)
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()

    def run(self, work: Callable[[], Value]) -> Value | None:
        """The value of brief, picklable work. If no process is free, or it fails, the answer is None."""
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            self.start()
            return None
        with TURNS.aside():
            try:
                value: Value | None = worker.call(partial(_briefly, work), _SILENT_SECONDS)
            except (EOFError, OSError):
                worker.end()
                self._unstarted.release()
                return None
            self._idle.put(worker)
        return value

    def start(self) -> None:
        """One more process, if there is room. It takes some seconds, and nobody waits for it."""
        if self._unstarted.acquire(blocking=False):
            threading.Thread(target=self._start, daemon=True).start()

    def _start(self) -> None:
        try:
            worker = Worker(niceness=0)
            worker.call(_warm_up)
        except (EOFError, OSError):
            return  # and no other is tried in its place
        self._idle.put(worker)


def _warm_up(report: Report, stop: Stop) -> None:
    draw_sample()


def _briefly(work: Callable[[], Value], report: Report, stop: Stop) -> Value | None:
    value = within(_MOST_SECONDS, work)
    return None if isinstance(value, TooCostly) else value


SPARE_CORES = SpareCores(3 if (os.cpu_count() or 1) > 1 else 0)


def on_spare_core(work: Callable[[], Value], links: Instance) -> Value | None:
    """The value of work on these links, if it is worth handing over. With None, the caller does it."""
    small = links.demands.sum() <= _MOST_COPIES and links.gains is None and links.metric.table is None
    return SPARE_CORES.run(work) if small and TURNS.backlog else None
