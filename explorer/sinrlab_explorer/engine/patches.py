"""Frames travel as the difference from the last one, in the form of a JSON Merge Patch (RFC 7396)."""

import json
from typing import Any


def merge_patch(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Return what turns `old` into `new`. A key that is gone, or has become None, gets None.

    >>> merge_patch({"a": 1, "b": {"c": 2, "d": 3}, "e": 4}, {"a": 1, "b": {"c": 2, "d": 5}})
    {'e': None, 'b': {'d': 5}}
    """
    patch: dict[str, Any] = dict.fromkeys(old.keys() - new.keys())
    for key, value in new.items():
        before = old.get(key)
        if isinstance(before, dict) and isinstance(value, dict):
            if inner := merge_patch(before, value):
                patch[key] = inner
        elif before != value:
            patch[key] = value
    return patch


class PatchWriter:
    """Writes the messages for one connection. client/edit_queue.js puts the patches together again."""

    def __init__(self) -> None:
        self._sent: dict[str, dict[str, Any]] = {}

    def text(self, kind: str, content: dict[str, Any]) -> str:
        """Return the JSON for a "frame" or a "preview"."""
        patch = merge_patch(self._sent.get(kind, {}), content)
        self._sent[kind] = content
        text = json.dumps({kind: patch}, allow_nan=False, ensure_ascii=False)
        return text.encode(errors="replace").decode()  # an id may hold half of a surrogate pair
