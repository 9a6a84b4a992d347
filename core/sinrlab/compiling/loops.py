"""Hot loops. Numba compiles each when it is first needed, and Python can run the same text meanwhile."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from types import CodeType, ModuleType
from typing import Any, get_args

import numpy as np

from sinrlab.checkpoints import checkpoint

_interpreting = ContextVar("interpreting", default=False)


@contextmanager
def interpreted(wanted: bool = True) -> Iterator[None]:
    """Run this thread's loops as plain Python: hundreds of times slower, but with no wait for a compiler."""
    before = _interpreting.set(wanted)
    try:
        yield
    finally:
        _interpreting.reset(before)


def is_interpreting() -> bool:
    return _interpreting.get()


def slowdown() -> float:
    """Return roughly how many times longer a small solve takes as the loops now run than when compiled."""
    return 20 if is_interpreting() else 1


class Loop:
    """A function with its options for `numba.njit`. Numba is not imported until it has to compile."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.function, self.options = function, options
        self._dispatchers: list[Any] = []

    def __call__(self, *arguments: Any) -> Any:
        if not _interpreting.get():
            return self.dispatcher(*arguments)
        checkpoint()  # a slice of work that is brief when compiled can now take seconds
        with np.errstate(all="ignore"):  # compiled code gives inf and nan without a warning
            return self.function(*arguments)

    @property
    def dispatcher(self) -> Any:
        """Numba's form of the function. If two threads each make one, both use the first."""
        if not self._dispatchers:
            from sinrlab.compiling.loop_cache import cached_dispatcher

            self._dispatchers.append(cached_dispatcher(self.function, self.options, self.key()))
        return self._dispatchers[0]

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when another loop calls this one."""
        return self.dispatcher._numba_type_

    def key(self) -> str:
        """A hash of all that goes into the machine code, from whichever file."""
        return hashlib.sha256(repr(list(_ingredients(self, set()))).encode()).hexdigest()[:16]


def _ingredients(value: Any, seen: set[Loop]) -> Iterator[object]:
    """A loop's code and options, the constants that it reads, its named tuples, and its callees.

    They are taken from memory, since the files may have been upgraded under a running program.
    """
    if isinstance(value, Loop):
        function: Any = value.function
        yield function.__module__, function.__name__
        if value not in seen:
            seen.add(value)
            yield [(name, sorted(to) if isinstance(to, set) else to) for name, to in value.options.items()]
            parts = function.__code__, function.__defaults__, *function.__annotations__.values()
            yield from _ingredients((*parts, *_globals_read(function.__code__, function.__globals__)), seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _ingredients(value.co_consts, seen)
    elif isinstance(value, type) and hasattr(value, "_fields"):
        yield value.__module__, value.__name__, value._fields
        yield from _ingredients(tuple(value.__annotations__.values()), seen)
    elif isinstance(value, tuple):
        yield len(value)
        for part in value:
            yield from _ingredients(part, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype.str, value.tolist()
    elif isinstance(value, int | float | complex | str | bytes | frozenset | None):
        yield value
    elif parts := get_args(value):  # an annotation such as tuple[Loads, Floats]
        yield from _ingredients(parts, seen)
    else:  # NumPy's functions and the like
        yield getattr(value, "__name__", None)


def _globals_read(code: CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
    """The values that the code names, as `LIMIT` or as `module.LIMIT`."""
    for value in (namespace[name] for name in code.co_names if name in namespace):
        if isinstance(value, ModuleType):
            yield from (vars(value)[name] for name in code.co_names if name in vars(value))
        else:
            yield value
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_read(inner, namespace)
