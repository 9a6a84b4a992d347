"""Edits that find the way about a large instance."""

from collections.abc import Callable, Mapping
from typing import Any

from sinrlab_explorer.state.session import Session

EDITS: dict[str, Callable[[Session, Mapping[str, Any]], object]] = {
    "fit": lambda session, edit: session.look(edit.get("page", "plane"), None),
}
