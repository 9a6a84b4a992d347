"""Open, where the host has no dialog of its own: a file picker, and the list of recent work."""

from collections.abc import Iterator

from sinrlab_explorer.engine.dialogs.files import File
from sinrlab_explorer.engine.panels.html import Html, muted, tag
from sinrlab_explorer.engine.session import Session, needs_full_program


def files(session: Session) -> list[File]:
    return []


def body(session: Session) -> Iterator[Html]:
    yield tag("p", tag("input", type="file", multiple=True, data_open=True, aria_label="Files to open"))
    yield muted(
        f"A saved scene, a lesson, a schedule, or a CSV of up to {session.host.max_links:,} links. "
        + needs_full_program("A larger network, a workbook or a map")
    )
    yield tag("div", data_recent=True)  # client/recent.js fills it
