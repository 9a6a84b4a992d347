"""Undo and redo."""

import dataclasses

from sinrlab_explorer.document.document import Document

_MAX_STEPS = 200
_MAX_LINKS = 300_000  # in all steps together


class History:
    """The current document, with those before and after it. A change of view alone is not a step."""

    def __init__(self, first: Document) -> None:
        self.current = first
        self.past: list[Document] = []
        self.future: list[Document] = []

    def change(self, document: Document, merge: bool = False) -> None:
        """Make this the current document. With `merge`, it joins the last step, as for a held key."""
        if undoable_part(document) != undoable_part(self.current):
            if not (merge and self.past):
                self.past.append(self.current)
            self.future.clear()
            while len(self.past) > _MAX_STEPS or sum(map(_size, self.past)) > _MAX_LINKS:
                del self.past[0]
        self.current = document

    def copy(self) -> "History":
        """Return a history with the same steps, which later changes to this one leave alone."""
        other = History(self.current)
        other.past, other.future = list(self.past), list(self.future)
        return other

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def _travel(self, source: list[Document], other: list[Document]) -> None:
        if not source:
            return
        here, there = self.current, source.pop()
        other.append(here)
        kept = ["presenting", "snap"]
        if there.opening == here.opening:  # within one drawing, an undo does not move the camera
            kept += ["window", "windows", "page", "panel", "scale", "centre", "octaves"]
        view = dataclasses.replace(there.view, **{name: getattr(here.view, name) for name in kept})
        self.current = dataclasses.replace(there, view=view)


def undoable_part(document: Document) -> tuple[object, ...]:
    """Return the part of a document whose change is a step of the history."""
    view = document.view
    return document.opening, document.instance, view.schedule, view.power_db, view.annotations


def _size(document: Document) -> int:
    """Return the number of links that would take about as much memory as the document."""
    instance, slots = document.instance, document.view.schedule or ()
    tables = (instance.metric.table, None if instance.gains is None else instance.gains.db)
    cells = sum(table.size for table in tables if table is not None)
    return max(len(instance), sum(map(len, slots)) + len(slots)) + cells // 100
