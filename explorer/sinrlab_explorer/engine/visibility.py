"""Which parts of the page are shown. A lesson's step shows only those that it names."""

from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.reading import lesson_of


def step_parts(view: View) -> frozenset[str] | None:
    """Return the parts that the open lesson's step asks for, or None if the whole page is shown."""
    lesson = lesson_of(view)
    if lesson is None or (view.all_controls and not lesson.homework):
        return None
    return lesson.step(view).show


def shows_whole_page(view: View) -> bool:
    """Return whether no lesson's step is narrowing the page."""
    return step_parts(view) is None


def shows(view: View, part: str) -> bool:
    """Return whether a part, as named in lessons/parts.py, is shown."""
    parts = step_parts(view)
    return parts is None or part in parts
