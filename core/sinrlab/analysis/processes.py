"""Worker processes: local ones that end with their parent, and the ways in which any executor can fail."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from sinrlab.errors import InputError


def local_processes(workers: int | None = None) -> Executor:
    """Return a pool of processes, which start when the first run needs them."""
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=follow_parent)


def follow_parent() -> None:
    """In a worker process: use one core, leave Ctrl-C to the parent, and end when the parent does."""
    from threadpoolctl import threadpool_limits

    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(0)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def killed_its_worker(error: BaseException | None) -> bool:
    """Return whether Dask gave a run up because its worker died. Dask is optional, so it is not imported."""
    return type(error).__name__ == "KilledWorker"


@contextmanager
def executor_error() -> Iterator[None]:
    """Turn the breakdown of a process pool or of a Dask cluster into an InputError that names the cause."""
    try:
        yield
    except BrokenExecutor:
        raise InputError(
            "A worker process ended unexpectedly, perhaps for lack of memory. "
            'In a script, this also happens if the call is not under `if __name__ == "__main__":`.'
        ) from None
    except Exception as error:
        if killed_its_worker(error):
            raise InputError("A Dask worker died, perhaps for lack of memory.") from None
        if isinstance(error, CancelledError) or type(error).__module__.startswith("distributed."):
            raise InputError("The cluster cancelled the work, or the connection to it was lost.") from error
        raise
