"""What the browser keeps of the user's work. client/storage.js stores it.

A tab keeps its whole state, so that a reload or a restarted server brings it back. Apart from that, each
drawing, lesson, homework and draft that the tab has *edited* becomes an entry in the list of recent work.
"""

import zlib
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.formatting import counted
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.history import undoable_part
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.reading import lesson_of
from sinrlab_explorer.lessons.seeding import student_key

# A frame repeats this many entries, in case the frame that first had one was lost with its connection.
_MAX_REPEATED_ENTRIES = 4


def work_id(document: Document) -> str:
    """Return the name of the piece of work that a document belongs to."""
    view = document.view
    if view.lesson is None:
        return f"drawing {document.opening}"
    own_text = zlib.crc32((view.lesson_text or "").encode(errors="replace"))
    return f"lesson {view.lesson} {own_text} {student_key(view.student)}"


class Autosave:
    """Keeps track of what this page has edited, and packs it for the browser."""

    def __init__(self) -> None:
        self._edited: dict[str, Document] = {}  # the latest state of each piece of work, the newest last
        self._edited_draft: dict[str, Any] = {}
        self._tokens: list[tuple[Instance, str]] = []

    def note_change(self, before: Document, after: Document) -> None:
        """Record the document if the change was an edit. Merely opening or looking at something is not."""
        if before.opening != after.opening:
            return
        if undoable_part(before) != undoable_part(after) or work_id(after) in self._edited:
            self.keep(after)

    def keep(self, document: Document) -> None:
        """Put the document in the list of recent work."""
        lesson = lesson_of(document.view)
        if lesson is not None and lesson.homework and not document.view.student:
            return
        name = work_id(document)
        self._edited.pop(name, None)
        self._edited[name] = document
        self._edited = dict(list(self._edited.items())[-_MAX_REPEATED_ENTRIES:])

    def keep_draft(self, draft_id: str, text: str) -> None:
        """Put the draft of a lesson in the list. A draft with no steps leaves its entry as it is."""
        if text:
            content = drafting.tables(text)
            about = {
                "kind": "draft",
                "title": content["title"],
                "detail": counted(len(content["steps"]), "step"),
            }
            self._edited_draft = {f"draft {draft_id}": about | {"draft": {"id": draft_id, "text": text}}}

    def edited_document(self, name: str) -> Document | None:
        """Return the latest state of a piece of work, if this page has edited it lately."""
        return self._edited.get(name)

    def entries(self) -> dict[str, Any]:
        """Return the entries of recent work that are this page's to write, by id."""
        entries = dict(self._edited_draft)
        for name, document in self._edited.items():
            if scene := self.packed(document):
                entries[name] = _description(document) | {"scene": scene}
        return entries

    def packed(self, document: Document | None) -> dict[str, Any] | None:
        """Return the document as JSON, or None if it is too large to be saved in a browser."""
        if document is None or (token := self._token(document.instance)) is None:
            return None
        view = document.view
        if isinstance(document.settings.algorithm, OwnAlgorithm) and view.schedule is None:
            view = view.updated(schedule_by=str(document.settings.algorithm))  # a token cannot name it
        return {"token": token, "view": view.to_data(), "opening": document.opening}

    def _token(self, instance: Instance) -> str | None:
        """Links are packed only when they have changed."""
        token = next((token for packed, token in self._tokens if packed is instance), None)
        if token is None:
            try:
                token = share.encode(instance)
            except InputError:
                token = ""
        others = [entry for entry in self._tokens if entry[0] is not instance]
        self._tokens = [*others[-_MAX_REPEATED_ENTRIES - 1 :], (instance, token)]
        return token or None


def _description(document: Document) -> dict[str, str]:
    view, instance = document.view, document.instance
    if (lesson := lesson_of(view)) is None:
        settings = document.settings
        method = settings.algorithm if view.schedule is None else "supplied slots"
        power = "its own power" if settings.power is None else power_name(settings.power)
        return {
            "kind": "drawing",
            "title": instance.title or "Drawing",
            "detail": f"{counted(len(instance), 'link')}, {method}, {power}",
        }
    step = f"step {lesson.number(view) + 1} of {len(lesson.steps)}"
    if lesson.homework:
        return {"kind": "homework", "title": lesson.title, "detail": f"{view.student}, {step}"}
    return {"kind": "lesson", "title": lesson.title, "detail": step}
