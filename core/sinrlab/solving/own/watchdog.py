"""End a call that goes on too long, on any thread and any system."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import Any

_POLL_SECONDS = 0.05


class Overrun(BaseException):
    """Not an Exception, so that the usual `except Exception` lets it through."""


def call_within(seconds: float, stop: Callable[[], bool], call: Callable[[], Any]) -> Any:
    """Return `call()`, but raise Overrun inside it once the time is up or `stop` returns true.

    CPython delivers the exception between two bytecodes, so a long call into compiled code first runs to
    its end.
    """
    caller, deadline = ctypes.c_ulong(threading.get_ident()), time.perf_counter() + seconds
    finished, deciding = threading.Event(), threading.Lock()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            with deciding:
                if not finished.is_set() and (time.perf_counter() > deadline or stop()):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(Overrun))

    threading.Thread(target=watch, daemon=True).start()
    try:
        return call()
    finally:
        while not finished.is_set():
            try:
                with deciding:  # after this, the watcher sends nothing more
                    finished.set()
            except Overrun:
                continue
