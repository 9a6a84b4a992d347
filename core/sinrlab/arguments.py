"""Checks on the arguments of the public functions, so that a wrong type raises InputError."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from sinrlab.errors import InputError


def one_of(name: object, choices: Collection[str], what: str) -> None:
    if not isinstance(name, str) or name not in choices:
        raise InputError(f"Unknown {what} {name!r}. Choose one of: {', '.join(choices)}.")


def one_or_many(value: Any) -> list[Any]:
    """A list of the items. A lone name or number stands for a list of one."""
    return list(value) if np.iterable(value) and not isinstance(value, str | bytes) else [value]


def as_list(items: Any, what: str) -> list[Any]:
    """A list of the items, where a lone value would be ambiguous: "12" is one id, or two."""
    if isinstance(items, str | bytes | Mapping) or not np.iterable(items):
        raise InputError(f"{what} must be a list; got {type(items).__name__}.")
    return list(items)


def optional(kind: Any, description: str, /, **arguments: object) -> None:
    """Each argument must be None or of this kind."""
    for name, value in arguments.items():
        if value is not None and not isinstance(value, kind):
            raise InputError(f"{name} must be {description}; got {type(value).__name__}.")


def optional_functions(**arguments: object) -> None:
    optional(Callable, "a function", **arguments)
