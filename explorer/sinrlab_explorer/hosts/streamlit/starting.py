"""The server's first seconds. A worker compiles the loops, and until then small instances do without."""

import gc
import os
import threading

from sinrlab.compiling.cache_folder import ensure_cache_folder
from sinrlab.model.instance import Instance
from sinrlab_explorer.hosts.streamlit.pool import POOL
from sinrlab_explorer.hosts.streamlit.warmup import compile_for_edits

_MAX_INTERPRETED_COPIES = 40

_begun = threading.Lock()
compiled = threading.Event()


def begin() -> None:
    """Start compiling. Only the first call does anything."""
    if _begun.acquire(blocking=False):
        ensure_cache_folder()  # before any worker starts, so that all use the same one
        threading.Thread(target=_warm_up, daemon=True).start()


def interprets(instance: Instance) -> bool:
    """Return whether to run the loops on these links as plain Python, since the compiler is not done."""
    return not compiled.is_set() and instance.demands.sum() <= _MAX_INTERPRETED_COPIES


def _warm_up() -> None:
    """Compiling here would hold up every page, so this process only loads what the worker has cached."""
    try:
        POOL.call(os.getpid)  # starts a second worker, for the first verdict
        POOL.call(os.getpid, needs_compiler=True).result()
        compile_for_edits()
    finally:
        compiled.set()
    import scipy.optimize  # noqa: F401, as the first click would wait for it

    gc.freeze()  # what is loaded by now stays, so a full collection need not go through it
