"""JSON in and out. Size and depth are measured before anything is built."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.loaded import located
from sinrlab.formatting import quoted

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_CHUNK = 1 << 18
_START = re.compile(
    r"""\s*+(?:(?://|/\*|#).{0,500}+\s*+){0,20}+(?:\{\s*+(?:["'}/]|\w++\s*+:|\Z)|\[\s*+(?:[\[\]{"]|-?[\d.]++\s*+,|\Z))"""
)
_UNFINISHED = re.compile(r"[\w.+\-\\]{0,30}\s*+")


def is_json(text: str) -> bool:
    """Return whether the text starts as JSON does, and not as a title such as "[Survey]"."""
    return _START.match(text) is not None


def parse(text: str, name: str) -> Any:
    """Return the value of a JSON text. NaN and Infinity pass, so that the caller can name their place."""
    with located(name):
        _measure(text)
    try:
        with located(name):
            return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        ended = error.msg != "Extra data" and _UNFINISHED.fullmatch(text, error.pos)
        if ended or error.msg.startswith("Unterminated string"):
            raise InputError(f"{place}: the JSON ends early. The file looks cut off.") from None
        if text.startswith(("//", "/*", "#"), error.pos):
            raise InputError(f"{place}: JSON allows no comments.") from None
        cause = error.msg.removesuffix(" at")
        raise InputError(f"{place}: this is not valid JSON ({cause[0].lower()}{cause[1:]}).") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name}: a number has too many digits.") from None


def dumps(value: object, compact: bool = False) -> str:
    """Return strict JSON on one line."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":") if compact else None)


def checked_object(value: object, what: str) -> dict[str, Any]:
    """Return the value, if it is an object that can be written inside another and read back."""
    try:
        text = dumps([value])
        text.encode()
    except (TypeError, ValueError, RecursionError):
        raise InputError(f"{what} may hold only text, finite numbers, lists and objects.") from None
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a JSON object.")
    _measure(text)
    return value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(key)} appears twice in one object.")
    return found


def _measure(text: str) -> None:
    """Count brackets and commas outside strings, a piece at a time."""
    members = dict.fromkeys((2, 3), 0)  # of the open list, at the levels where files keep their links
    depth = containers = values = 0
    in_string, escape = False, b""
    for at in range(0, len(text), _CHUNK):
        piece = (escape + text[at : at + _CHUNK].encode(errors="replace")).replace(b"\\\\", b"")
        escape = b"\\" if piece.endswith(b"\\") else b""
        marks = np.frombuffer(piece.replace(b'\\"', b"").translate(None, _NOT_STRUCTURE), np.uint8)
        if not len(marks):
            continue
        inside = np.logical_xor.accumulate(marks == ord('"')) ^ in_string
        in_string, marks = bool(inside[-1]), marks[~inside]
        opens = (marks == ord("[")) | (marks == ord("{"))
        closes = (marks == ord("]")) | (marks == ord("}"))
        levels = depth + np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32)
        if levels.max(initial=0) > limits.NESTING:
            raise InputError(f"the JSON is nested deeper than the limit of {limits.NESTING} levels.")
        depth = int(levels[-1]) if len(levels) else depth
        opened = levels[opens]
        for level, before in members.items():
            lists = np.bincount(np.cumsum(opened < level), opened == level, minlength=1)
            lists[0] += before
            members[level] = int(lists[-1])
            if lists.max() > limits.LINKS:
                raise InputError(f"there are more links or nodes than the limit of {limits.LINKS:,}.")
        containers += int(opens.sum())
        values += int((marks == ord(",")).sum())
        if containers > limits.CONTAINERS or values > limits.CELLS:
            raise InputError(
                f"the JSON is past the limit of {limits.CONTAINERS:,} lists and objects "
                f"or {limits.CELLS:,} values."
            )
