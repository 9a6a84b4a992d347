"""Read a lesson file, and make the document of each step. docs/lessons.md gives the format."""

import dataclasses
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded, located
from sinrlab.generators import generate
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.facts import parse_facts
from sinrlab_explorer.state.document import FIRST_SETTINGS, Document, opened

MOST_BYTES = 100_000
MOST_LINKS = 1_000

_STEP_KEYS = ("text", "task", "links", "generate", "metric", "settings", "view")
_NOT_CARRIED_OVER = ("selection", "slot", "step", "edge", "schedule", "page", "window")


@dataclass(frozen=True)
class Step:
    """`instance` is the very same object as the step before's, unless this step brings its own."""

    text: str
    task: str
    instance: Instance
    settings: Settings
    view: dict[str, Any]


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    steps: tuple[Step, ...]
    source: str | None  # the file's text, for a lesson that is not built in

    @staticmethod
    def from_file(name: str, data: bytes) -> "Lesson":
        try:
            return _parsed(Path(name).stem, data[: MOST_BYTES + 1].decode("utf-8-sig"), True)
        except UnicodeDecodeError:
            raise InputError(
                f"{name}: a lesson must be UTF-8 text of at most {MOST_BYTES:,} bytes."
            ) from None

    def document(self, number: int, current: Document | None = None) -> Document:
        """The document of a step. Edits to the `current` one stay while the steps share an instance."""
        number = min(max(number, 0), len(self.steps) - 1)
        step = self.steps[number]
        marks = {"lesson": self.name, "lesson_text": self.source, "lesson_step": number, "panel": "lesson"}
        fresh = opened(
            Loaded(step.instance.replace(settings=step.settings), step.view | marks), step.settings
        )
        if current is None or self.step(current.view).instance is not step.instance:
            return fresh
        view = dataclasses.replace(fresh.view, window=fresh.view.window or current.view.window)
        opening = fresh.opening if fresh.view.window not in (None, current.view.window) else current.opening
        return Document(current.instance.replace(settings=fresh.settings), view, opening)

    def step(self, view: View) -> Step:
        return self.steps[min(view.lesson_step, len(self.steps) - 1)]


@cache
def catalogue() -> dict[str, Lesson]:
    """The built-in lessons by name, in teaching order. A file is named NUMBER_NAME.toml."""
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    lessons = (
        _parsed(path.stem.partition("_")[2], path.read_text(encoding="utf-8"), False) for path in paths
    )
    return {lesson.name: lesson for lesson in lessons}


def built_in(name: str) -> Lesson:
    if name not in catalogue():
        raise InputError(f"There is no lesson {name[:60]!r}. The lessons are: {', '.join(catalogue())}.")
    return catalogue()[name]


def lesson_of(view: View) -> Lesson | None:
    if view.lesson is None:
        return None
    return built_in(view.lesson) if view.lesson_text is None else _parsed(view.lesson, view.lesson_text, True)


@lru_cache(maxsize=32)
def _parsed(name: str, text: str, custom: bool) -> Lesson:
    with located(f"The lesson {name[:60]}"):
        if len(text.encode(errors="replace")) > MOST_BYTES:
            raise InputError(f"it is over the limit of {MOST_BYTES:,} bytes.")
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid TOML: {error}.") from None
        title, entries = data.get("title"), data.get("steps")
        if not isinstance(title, str) or not isinstance(entries, list) or not 0 < len(entries) <= 50:
            raise InputError("it needs a title, and 1 to 50 [[steps]].")
        steps: list[Step] = []
        for number, entry in enumerate(entries, start=1):
            with located(f"step {number}"):
                steps.append(_step(entry, steps[-1] if steps else None, title))
    return Lesson(name, title, tuple(steps), text if custom else None)


def _step(entry: Any, before: Step | None, title: str) -> Step:
    """Links, settings and layers carry over from the step before."""
    if not isinstance(entry, dict) or not entry.keys() <= set(_STEP_KEYS):
        raise InputError(f"a step is a table with some of the keys {', '.join(_STEP_KEYS)}.")
    for key, kind, word in (
        ("text task metric", str, "text"),
        ("links generate settings view", dict, "a table"),
    ):
        for wrong in (one for one in key.split() if not isinstance(entry.get(one, kind()), kind)):
            raise InputError(f"{wrong} must be {word}.")
    if "links" in entry or "generate" in entry:
        instance = _instance(entry).replace(title=title, note="")
    elif before is None:
        raise InputError("the first step needs links or generate.")
    else:
        instance = before.instance
    settings = before.settings if before else FIRST_SETTINGS
    view = {
        key: value for key, value in (before.view if before else {}).items() if key not in _NOT_CARRIED_OVER
    }
    view |= entry.get("view", {})
    View().updated(**view)
    text, task = entry.get("text", ""), entry.get("task", "")
    parse_facts(f"{text}\n{task}")
    return Step(text, task, instance, settings.updated(**entry.get("settings", {})), view)


def _instance(entry: dict[str, Any]) -> Instance:
    if "generate" in entry:
        options = dict(entry["generate"])
        kind, size = str(options.pop("kind", "")), options.pop("n", None)
        if isinstance(size, int) and size > MOST_LINKS:
            raise InputError(f"a lesson can generate up to {MOST_LINKS:,} links.")
        return generate(kind, size, **options)
    try:
        links = [row if isinstance(row, dict) else {"ends": row} for row in entry["links"].values()]
        halves = [(link["ends"], len(link["ends"]) // 2) for link in links]
        senders, receivers = [ends[:half] for ends, half in halves], [ends[half:] for ends, half in halves]
    except (KeyError, TypeError):
        raise InputError("a link is id = [sx, sy, rx, ry], or id = { ends = [...], weight = 2 }.") from None
    columns: dict[str, Any] = {
        f"{key}s": [link.get(key, 1) for link in links] for key in ("weight", "demand")
    }
    return Instance(
        senders, receivers, ids=entry["links"], metric=entry.get("metric", "euclidean"), **columns
    )
