"""The server's first seconds. A worker compiles the loops, and until then small instances do without."""

import gc
import math
import threading

from sinrlab.compiling.cache_folder import ensure_cache_folder
from sinrlab.model.instance import Instance
from sinrlab_explorer import warmup
from sinrlab_explorer.state.pools import BRIEF, Owner, Task
from sinrlab_explorer.state.worker import Report, Stop

_INTERPRETED_COPIES = 40

_begun = threading.Lock()
_ready = threading.Event()


def begin() -> None:
    """Only the first call does anything."""
    if _begun.acquire(blocking=False):
        ensure_cache_folder()  # before any worker starts, so that all use the same one
        threading.Thread(target=_warm_up, daemon=True).start()


def interprets(instance: Instance) -> bool:
    """Whether to run the loops on these links as plain Python, since the compiler is not done."""
    return _begun.locked() and not _ready.is_set() and instance.demands.sum() <= _INTERPRETED_COPIES


def _warm_up() -> None:
    """Compiling here would hold up every page, so this process only loads what the worker has cached."""
    try:
        BRIEF.submit(Task(_nothing, Owner(), interpreted=True))  # starts a worker for the first verdict
        BRIEF.submit(Task(_nothing, Owner())).wait(math.inf)
        warmup.compile_gestures()
        warmup.compile_selection()
    finally:
        _ready.set()
    import scipy.optimize  # noqa: F401, as the first click would wait for it

    gc.freeze()  # what is loaded by now stays, so a full collection need not go through it


def _nothing(report: Report, stop: Stop) -> None:
    """Only what the worker does before it matters: starting, and compiling."""
