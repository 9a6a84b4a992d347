"""The dialogs, and the files that they offer.

A dialog's module has `body`, which yields the parts of the dialog, and may have `files` and `EDITS`.
"""

import base64
import logging
from collections.abc import Callable
from typing import Any

from sinrlab.checkpoints import TooCostly
from sinrlab.errors import InputError
from sinrlab_explorer.engine.dialogs import export, generate, hand_in, picker, share, writing
from sinrlab_explorer.engine.jobs import as_work
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels.blocks import notice
from sinrlab_explorer.engine.panels.html import Html, alert, button, progress, tag
from sinrlab_explorer.engine.session import Download, Notice, Session, needs_full_program

_DIALOGS = {
    "generate": ("Generate", generate),
    "export": ("Export", export),
    "share": ("Save and share", share),
    "write": ("Write a lesson", writing),
    "hand in": ("Hand in", hand_in),
    "open": ("Open", picker),
}

HOST_DIALOGS = ("open", "graph")
"""These take uploads, so the full program shows them itself."""

_MAX_FIELDS, _MAX_FIELD_CHARS = 200, 2_000

_log = logging.getLogger(__name__)


def dialog(session: Session) -> Html | None:
    """Return the dialog that is open, unless it is one of the host's."""
    if session.dialog not in _DIALOGS or (session.dialog in HOST_DIALOGS and session.host.is_full_program):
        return None
    title, module = _DIALOGS[session.dialog]
    parts: list[Html | None] = []
    try:
        for part in module.body(session):
            parts.append(part)
    except InputError as refusal:
        parts.append(alert(str(refusal)))
    except TooCostly:
        raise
    except Exception:  # the dialog must still be drawn, or the user could not close it
        _log.exception("A dialog could not be drawn")
        parts.append(alert("This could not be shown, because of an internal error. Your work is safe."))
    making = (
        tag("p", progress(f"download {one.name}", one.job, f"Making {one.name}"))
        for one in session.downloads.values()
        if not one.job.done
    )
    close = button({"op": "dialog", "name": None}, "×", style="sl-dismiss", aria_label="Close")
    body = tag("div", *parts, class_="sl-block")
    head = tag("header", tag("h2", title), close)
    return tag("div", head, body, tag("div", *making, notice(session.notice)), data_key=session.dialog)


def _show(session: Session, edit: Edit) -> None:
    """Open a dialog, or with no name, close it."""
    if edit["name"] not in (None, *_DIALOGS, *HOST_DIALOGS):
        raise InputError("There is no such dialog.")
    if edit["name"] == "graph" and not session.host.is_full_program:
        raise InputError(needs_full_program("Colouring any graph"))
    session.dialog, session.question, session.notice = edit["name"], None, None
    session.forms.pop("export", None)  # its choices are about one figure; those in "figure style" stay
    for purpose in session.jobs.with_prefix("dialog "):
        session.jobs.cancel(purpose)


def _set_field(session: Session, edit: Edit) -> None:
    """Keep what was typed or chosen in a `Form`."""
    value = edit["value"] if isinstance(edit["value"], bool) else str(edit["value"])[:_MAX_FIELD_CHARS]
    has_room = sum(map(len, session.forms.values())) < _MAX_FIELDS
    if has_room or edit["name"] in session.forms.get(edit["form"], {}):
        session.forms.setdefault(str(edit["form"]), {})[str(edit["name"])] = value


def _download(session: Session, edit: Edit) -> None:
    """Start making a file, from the dialog as it is after all earlier edits."""
    offered = _DIALOGS[session.dialog][1].files(session) if session.dialog in _DIALOGS else []
    file = next((one for one in offered if one.name == edit["name"]), None)
    if file is None:
        raise InputError("That file is no longer on offer.")
    job = session.jobs.run(
        f"download {file.name}", edit["n"], as_work(file.make), file.quick, needs_compiler=False
    )
    others = {number: one for number, one in session.downloads.items() if one.name != file.name}
    session.downloads = others | {str(edit["n"]): Download(file.name, job)}


def _downloaded(session: Session, edit: Edit) -> None:
    """The browser has saved a file, so it need not be kept any longer."""
    if (download := session.downloads.pop(edit["id"], None)) is not None:
        session.jobs.cancel(f"download {download.name}")


def report_failed_downloads(session: Session) -> None:
    """Turn a download that ended without a file into a notice."""
    for number, download in list(session.downloads.items()):
        if download.job.done and download.job.value is None:
            del session.downloads[number]
            reason = download.job.error or f"{download.name} was not made."
            session.notice = Notice(str(reason), is_error=True)


def finished_downloads(session: Session) -> dict[str, Any]:
    """Return the files for the browser to save, by id."""
    return {
        number: {"name": one.name, "data": _base64(one.job.value)}
        for number, one in session.downloads.items()
        if one.job.done and one.job.value is not None
    }


def _base64(content: str | bytes) -> str:
    data = content.encode(errors="replace") if isinstance(content, str) else content
    return base64.b64encode(data).decode()


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "dialog": _show,
    "field": _set_field,
    "download": _download,
    "downloaded": _downloaded,
    **generate.EDITS,
    **writing.EDITS,
}
