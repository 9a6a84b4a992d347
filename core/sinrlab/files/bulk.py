"""Lets a caller give up a reading before it gets long.

Parsers reach no checkpoint, and a small file may unpack to a large one. So each step whose cost the content
decides says first how much it has before it. Unless somebody asks, that does nothing.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

Value = TypeVar("Value")

_ARRAY_BYTES_PER_TEXT_BYTE = 16  # that take about as long

_allowance: ContextVar[float] = ContextVar("allowance", default=float("inf"))


class Bulky(BaseException):
    """There is more to read than was allowed. Not an Exception, so that no reader takes it for damage."""


def expect(text_bytes: int = 0, array_bytes: int = 0) -> None:
    """Say that so much is about to be parsed, or built."""
    left = _allowance.get() - text_bytes - array_bytes / _ARRAY_BYTES_PER_TEXT_BYTE
    if left < 0:
        raise Bulky
    _allowance.set(left)


def unless_bulky(text_bytes: int, read: Callable[[], Value]) -> Value | Bulky:
    """The value, unless reading it is more work than so much text."""
    token = _allowance.set(text_bytes)
    try:
        return read()
    except Bulky:
        return Bulky()
    finally:
        _allowance.reset(token)
