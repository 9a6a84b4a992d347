"""Edits that open something: a sample, a share link, dropped files, or work that the browser has kept."""

import base64
import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Ambiguous, LessonFile, Loaded
from sinrlab.files.reader import load_any, may_hold_more_than
from sinrlab.files.schedule import Supplied
from sinrlab.formatting import counted
from sinrlab.model.description import describe_model
from sinrlab.model.settings import Settings
from sinrlab.user_code import latest
from sinrlab_explorer.document.document import FIRST_SETTINGS, Document, brings_settings, opened
from sinrlab_explorer.document.history import History
from sinrlab_explorer.document.powers import with_brought_powers
from sinrlab_explorer.document.samples import samples
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Draft, Notice, Session, needs_full_program
from sinrlab_explorer.figures.view import View, usual_layers
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.reading import lesson_of, parse_lesson, read_lesson

Files = Sequence[tuple[str, bytes]]
Content = Loaded | Supplied | LessonFile

MAX_INLINE_BYTES = 100_000
"""Parsers cannot be interrupted, so a worker reads files and share tokens that hold more than this."""

_MAX_LISTED_LINKS = 2_000
_MAX_LINKS_WITH_GRAPH = 300  # a larger network opens without its conflict graph, which would hide it


def checked(reading: Callable[[], Content]) -> Content:
    """Read, and refuse a scene past the explorer's limits before a worker has to send it to the page."""
    content = reading()
    if isinstance(content, Loaded):
        _ = opened(content, FIRST_SETTINGS).instance.fingerprint  # given gains keep their digest
    return content


def _decode(session: Session, token: str, name: str) -> Loaded:
    small = len(token) <= MAX_INLINE_BYTES and not share.unpacks_to_more_than(token, MAX_INLINE_BYTES)
    return session.jobs.value_for_edit(token, partial(checked, partial(share.decode, token, name)), small)


def open_scene(session: Session, loaded: Loaded, name: str = "", current: Settings | None = None) -> None:
    """Show a scene, and say what there is to know about its reading.

    `name` is that of its file. A scene without settings takes `current`, or else those on screen.
    """
    document = opened(loaded, current or session.document.settings, name)
    lesson_of(document.view)  # refuses a broken lesson now, before it replaces the old document
    if not loaded.view and len(document.instance) > _MAX_LINKS_WITH_GRAPH:
        document = document.viewed(layers=usual_layers(None, document.instance))
    session.show(document)
    lines = [report] if (report := loaded.report()) else []
    if name and not brings_settings(loaded):
        model = describe_model(document.settings, document.instance)
        lines.append(f"The file has no settings, so these stay: {model}.")
    if lines:
        left_out = (f"{one.label}: {one.reason} ({one.place})" for one in loaded.left_out[:_MAX_LISTED_LINKS])
        text = "\n".join([f"Opened {counted(len(loaded.instance), 'link')}.", *lines])
        session.notice = Notice(text, details=tuple(left_out))


def open_content(session: Session, content: Content, files: Files) -> None:
    """Show what was read from the files: links, a lesson, or a schedule for the links on screen."""
    match content:
        case LessonFile(name, data):
            session.show(read_lesson(name, data).document(0))
        case Supplied():
            _check_schedule(session, content, files[0][0])
        case Loaded():
            open_scene(session, content, " and ".join(name for name, _ in files))
            session.autosave.keep(session.document)
    session.dialog = session.question = None


def _check_schedule(session: Session, supplied: Supplied, name: str) -> None:
    """Put a supplied schedule in the algorithm's place, under the model that it states, if any."""
    document = session.document.with_settings(**supplied.model)
    supplied = supplied.with_ids(document.instance)
    slots = {"schedule": supplied.slots, "power_db": supplied.power_db, "slot_names": supplied.slot_names}
    if supplied.power_db and "power" not in supplied.model:  # even if the power on screen is control
        document = document.with_settings(power="given")
    document = document.viewed(**slots, schedule_by="", slot=None, step=None, panel="slots")
    session.change(with_brought_powers(document))
    varied = ["power"] if supplied.power_db else []
    model = describe_model(document.settings, document.instance, varied=varied)
    whose = "its own model" if supplied.model else "the model on screen"
    powers = ", and its own powers" if supplied.power_db else ""
    session.notice = Notice(" ".join([f"Checking {name} under {whose}: {model}{powers}.", *supplied.notes]))


def _open_files(session: Session, edit: Edit) -> None:
    """Where dropped files can be read in more than one way, the Open dialog asks."""
    files = [(name, base64.b64decode(data)) for name, data in edit["files"]]
    small = not may_hold_more_than(files, MAX_INLINE_BYTES)
    try:
        content = session.jobs.value_for_edit(edit["n"], partial(checked, partial(load_any, files)), small)
    except Ambiguous as question:
        if not session.host.is_full_program:
            raise InputError(f"{question.asked} {needs_full_program('Choosing')}") from None
        session.question, session.dialog = files, "open"
    else:
        open_content(session, content, files)


def saved_document(session: Session, scene: Edit) -> Document:
    """Return the document that `Autosave.packed` gave to the browser."""
    loaded = _decode(session, scene["token"], "The saved drawing")
    document = opened(dataclasses.replace(loaded, view=scene["view"]), session.document.settings)
    lesson_of(document.view)
    own = session.own_algorithm
    if document.view.schedule is None and own and document.view.schedule_by == str(own):
        document = document.with_settings(algorithm=latest(own))  # its file may have been edited since
    return dataclasses.replace(document, opening=str(scene.get("opening") or document.opening))


def _saved_draft(saved: Edit) -> Draft:
    parse_lesson(drafting.NAME, saved["text"])
    return Draft(saved["text"], str(saved["id"])) if saved.get("id") else Draft(saved["text"])


def _restore(session: Session, edit: Edit) -> None:
    """Bring back a tab's state. It starts the history, so that undo does not lead to the opening sample."""
    refusals = []

    def read(name: str, reader: Callable[[Edit], Any]) -> Any:
        """One part that cannot be read must not cost the user the others."""
        try:
            return reader(edit[name]) if edit.get(name) else None
        except InputError as refusal:
            refusals.append(str(refusal))
            return None

    current, aside = (read(name, partial(saved_document, session)) for name in ("current", "aside"))
    session.draft = read("draft", _saved_draft) or session.draft
    find = session.host.find_session
    earlier = find(str(edit.get("session"))) if find else None
    if current:
        session.history, session.set_aside = History(current), aside
    elif earlier is not None:  # it was too large for the browser to keep
        session.history, session.set_aside = History(earlier.document), earlier.set_aside
    elif aside:
        session.history = History(aside)
    if earlier and earlier is not session and earlier.document.instance == session.document.instance:
        session.take_over(earlier)
    session.reset_camera()
    if edit.get("camera"):  # the server restarted under an open page, whose view must not jump
        session.camera = View().updated(window=edit["camera"]).window or session.camera
    if refusals:
        session.notice = Notice("\n".join(refusals), is_error=True)


def _resume(session: Session, edit: Edit) -> None:
    """Open an entry of the recent work. Without its id, the browser asks for a copy of its own."""
    if edit.get("draft"):
        session.draft, session.dialog = _saved_draft(edit["draft"]), "write"
    else:
        document = saved_document(session, edit["scene"])
        session.show(document.viewed(alone=False, presenting=False))
        session.dialog = session.question = None


def _refuse(session: Session, edit: Edit) -> None:
    """The browser has found an input bad by itself, such as a file that is too large to send."""
    raise InputError(str(edit["text"])[:500])


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "sample": lambda session, edit: open_scene(session, samples()[edit["title"]]),
    "link": lambda session, edit: open_scene(session, _decode(session, edit["token"], "The share link")),
    "open": _open_files,
    "restore": _restore,
    "resume": _resume,
    "refuse": _refuse,
}
