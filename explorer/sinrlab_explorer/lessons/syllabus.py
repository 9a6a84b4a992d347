"""The order of the built-in lessons: the parts of the course, and a short path through it."""

from collections.abc import Iterable

SYLLABUS = {
    "The model": ("radio", "sinr", "sums", "power", "two-links", "iteration"),
    "Links of similar length": ("sandwich", "far-away"),
    "Links of all lengths": ("groups", "h", "halves", "crowd", "barrier"),
    "Other problems": ("weighted", "online", "bidirectional"),
    "In practice": ("constants", "shadowing", "hunt", "one-graph"),
    "Exercises": ("challenges", "homework"),
}
"""The title of each part of the course, and the names of its lessons."""

SHORT_PATH = ("radio", "sinr", "power", "two-links", "sandwich", "groups", "h", "crowd")
"""The lessons for one lecture of 90 minutes, from the model to the reason for log log Δ."""


def in_parts(names: Iterable[str]) -> dict[str, list[str]]:
    """Sort the names of lessons into the parts of the course. Those that no part lists come last.

    >>> in_parts(["new", "h", "sinr", "radio"])
    {'The model': ['radio', 'sinr'], 'Links of all lengths': ['h'], 'Other lessons': ['new']}
    """
    given = list(names)
    parts = {title: [name for name in listed if name in given] for title, listed in SYLLABUS.items()}
    parts["Other lessons"] = [name for name in given if not any(name in part for part in SYLLABUS.values())]
    return {title: part for title, part in parts.items() if part}
