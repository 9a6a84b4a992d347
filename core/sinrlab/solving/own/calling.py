"""Call a user's algorithm or generator within a time limit, and say where it went wrong if it does."""

import contextlib
import inspect
import linecache
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sinrlab.errors import InputError
from sinrlab.solving.job import never
from sinrlab.solving.own.watchdog import Overrun, call_within
from sinrlab.user_code import Function, InFile, OwnAlgorithm

_MIN_SECONDS = 1


def call_own(
    own: OwnAlgorithm,
    call: Callable[[Function], Any],
    time_limit: float,
    stop: Callable[[], bool] = never,
    error_type: type[InputError] = InputError,
) -> Any:
    """Load the user's function, and return `call(function)`.

    If either step raises an exception or runs too long, `error_type` is raised with the file and the line.
    """
    seconds = max(time_limit, _MIN_SECONDS)
    file = None

    def load_and_call() -> Any:
        nonlocal file
        function = own.code.function
        file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", None)
        return call(function)

    # On the command line, what a file prints must not get into the JSON.
    printing = (
        contextlib.redirect_stdout(sys.stderr) if isinstance(own.code, InFile) else contextlib.nullcontext()
    )
    if isinstance(own.code, InFile):
        file = str(own.code.path)
        linecache.checkcache(file)
    began = time.perf_counter()
    try:
        with printing:
            return call_within(seconds, stop, load_and_call)
    except Overrun as error:
        cause = f"it was still running after {seconds:g} s. If that is no endless loop, raise the time limit."
        cause = "it was stopped." if time.perf_counter() < began + seconds else cause
        raise error_type(_located(own, file, error, cause)) from None
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {_message(error)}"
        raise error_type(_located(own, file, error, cause)) from error


def _message(error: BaseException) -> str:
    return (error.msg if isinstance(error, SyntaxError) else str(error))[:500]


def _located(own: OwnAlgorithm, file: str | None, error: BaseException, cause: str) -> str:
    """Return the error message: the cause, with the innermost line of the user's own file."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    if isinstance(error, SyntaxError) and error.filename:
        place, line = f"{Path(error.filename).name}, line {error.lineno}", (error.text or "").strip()
    elif frames:
        place = f"{Path(frames[-1].filename).name}, line {frames[-1].lineno}, in {frames[-1].name}"
        line = frames[-1].line or ""
    else:
        return cause if cause.startswith(own.partition(":")[0]) else f"{own}: {cause}"
    return f"{place}: {cause}\n    {line[:200]}" if line else f"{place}: {cause}"
