"""Read a lesson file, and find the lessons that are built in. docs/writing-lessons.md gives the format."""

import dataclasses
import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from sinrlab import limits
from sinrlab.checkpoints import checkpoint
from sinrlab.errors import InputError
from sinrlab.files.loaded import located
from sinrlab.formatting import quoted
from sinrlab.model.instance import Instance
from sinrlab.model.powers import lg_given_powers
from sinrlab.model.settings import Settings
from sinrlab_explorer.document.document import FIRST_SETTINGS
from sinrlab_explorer.figures.annotations import check_anchors
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.conditions import parse_condition
from sinrlab_explorer.lessons.goals import checked_freedom
from sinrlab_explorer.lessons.lesson import Lesson, Solution, Step, scene_in_lesson
from sinrlab_explorer.lessons.parts import PARTS, settings_of
from sinrlab_explorer.lessons.prose import Prose, parse_prose
from sinrlab_explorer.lessons.seeding import generated
from sinrlab_explorer.lessons.syllabus import in_parts

VERSION = 3
MAX_BYTES = 100_000
MAX_STEPS = 50
MAX_LINKS = 1_000
MAX_FACTS = 40
MAX_FRAMES = 12

# The time and memory that tomllib takes grow with the square of the number of dots in a key.
_DEEP_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{limits.NESTING}}}"""
)
_TEXTS = ("text", "task", "hint", "answer")
_STEP_KEYS: dict[str, type] = {
    **dict.fromkeys((*_TEXTS, "metric", "scene"), str),
    **dict.fromkeys(("links", "generate", "settings", "view", "solution", "frames"), dict),
    **dict.fromkeys(("fresh", "by_hand"), bool),
    **dict.fromkeys(("goal", "show", "may_change"), list),
}
_SOLUTION_KEYS: dict[str, type] = {"links": dict, "delete": list, "settings": dict, "view": dict}
_NOT_CARRIED_OVER = (
    "side_by_side",
    "selection",
    "slot",
    "step",
    "edge",
    "schedule",
    "page",
    "window",
    "centre",
    "octaves",
    "round",
)


def read_lesson(name: str, data: bytes) -> Lesson:
    """Read a lesson from the name and the bytes of its file. Raises InputError if it has a fault."""
    try:
        return parse_lesson(Path(name).stem, data[: MAX_BYTES + 1].decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{name}: a lesson must be UTF-8 text of at most {MAX_BYTES:,} bytes.") from None


@cache
def catalogue() -> dict[str, Lesson]:
    """Return the built-in lessons by name, in the order of the syllabus."""
    folder = Path(__file__).parent / "course"
    paths = {path.stem: path for path in sorted(folder.glob("*.toml"))}
    return {
        name: parse_lesson(name, paths[name].read_text(encoding="utf-8"), custom=False)
        for part in in_parts(paths).values()
        for name in part
    }


def built_in(name: str) -> Lesson:
    if name not in catalogue():
        raise InputError(f"There is no lesson {name[:60]!r}. The lessons are: {', '.join(catalogue())}.")
    return catalogue()[name]


def lesson_of(view: View) -> Lesson | None:
    """Return the lesson that is open, if any. Homework stays in the edition that the student began with."""
    if view.lesson is None:
        return None
    lesson = (
        built_in(view.lesson) if view.lesson_text is None else parse_lesson(view.lesson, view.lesson_text)
    )
    if lesson.homework and view.student and view.homework_edition == 1:
        return first_edition(lesson)
    return lesson


@lru_cache(maxsize=32)
def first_edition(homework: Lesson) -> Lesson:
    """Return homework as its edition 1 set it. Our own then had another last step."""
    if homework.source is None:
        text = (Path(__file__).parent / "homework_edition_1.toml").read_text(encoding="utf-8")
        homework = parse_lesson(homework.name, text, custom=False)
    return dataclasses.replace(homework, edition=1)


@lru_cache(maxsize=32)
def parse_lesson(name: str, text: str, custom: bool = True) -> Lesson:
    """Parse the text of a lesson file. A `custom` lesson keeps its text, so that share links can hold it."""
    with located(f"The lesson {name[:60]}"):
        if len(text.encode(errors="replace")) > MAX_BYTES:
            raise InputError(f"it is over the limit of {MAX_BYTES:,} bytes.")
        if _DEEP_KEY.search(text):
            raise InputError(f"a key is nested deeper than the limit of {limits.NESTING} levels.")
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid TOML: {error}.") from None
        title, entries = data.get("title"), data.get("steps")
        if not isinstance(title, str) or not isinstance(entries, list) or not 0 < len(entries) <= MAX_STEPS:
            raise InputError(f"it needs a title, and 1 to {MAX_STEPS} [[steps]].")
        version = data.get("version")
        if type(version) is int and version > VERSION:
            raise InputError(f"it has version {version} of the format, and this sinrlab knows {VERSION}.")
        homework = data.get("homework") is True
        keeps_edits = version not in range(2, VERSION + 1) and not homework
        steps: list[Step] = []
        for number, entry in enumerate(entries, start=1):
            checkpoint()
            with located(f"step {number}"):
                steps.append(_step(entry, steps[-1] if steps else None, title, keeps_edits))
    return Lesson(name, title, tuple(steps), text if custom else None, keeps_edits, homework)


def _step(entry: Any, before: Step | None, title: str, keeps_edits: bool) -> Step:
    """Read one step. Links, settings and layers carry over from the step before."""
    _check_table(entry, "a step", _STEP_KEYS)
    before = None if entry.get("fresh") else before
    generator = _generator(entry["generate"]) if "generate" in entry else None
    view = {} if before is None else dict(before.view)
    dropped = _NOT_CARRIED_OVER if keeps_edits else (*_NOT_CARRIED_OVER, "panel", "only", "power_db")
    window = view.get("window")
    view = {key: value for key, value in view.items() if key not in dropped}
    if generator is not None:
        instance = generated(generator, title)
    elif "links" in entry:
        instance = _links(entry["links"], entry.get("metric", "euclidean")).replace(title=title)
    elif "scene" in entry:
        instance = scene_in_lesson(entry["scene"], "its scene").instance.replace(title=title, note="")
        if len(instance) > MAX_LINKS:
            raise InputError(f"its scene has {len(instance):,} links, and a lesson's can have {MAX_LINKS:,}.")
    elif before is None:
        raise InputError("the first step needs links or generate, and so does a fresh one.")
    else:
        instance, generator = before.instance, before.generator
        if not keeps_edits:
            view["window"] = window
    if before is not None and instance is not before.instance:
        view.pop("annotations", None)  # they were about the other links
    view |= entry.get("view", {})
    check_anchors(View().updated(**view).annotations, instance.rows)  # `updated` refuses a bad option
    if keeps_edits:
        view.pop("panel", None)
    settings = (before.settings if before else FIRST_SETTINGS).updated(**entry.get("settings", {}))
    if settings.power == "given":
        lg_given_powers(instance)  # refuses links that have none
    show = _show(entry["show"]) if "show" in entry else None
    if by_hand := entry.get("by_hand", False):
        view["schedule"] = _own_slots(instance, settings)
    texts: dict[str, Prose] = {}
    for key in _TEXTS:
        with located(key):
            texts[key] = parse_prose(entry.get(key, ""), instance.rows)
    with located("goal"):
        goal = tuple(map(parse_condition, entry.get("goal", ())))
    step = Step(
        **texts,
        instance=instance,
        generator=generator,
        settings=settings,
        view=view,
        goal=goal,
        by_hand=by_hand,
        show=show,
        may_change=_freedoms(entry, show),
        solution=_solution(entry["solution"], instance, settings) if "solution" in entry else None,
        frames=_frames(entry["frames"], settings) if "frames" in entry else None,
    )
    if len(step.facts) > MAX_FACTS:
        raise InputError(f"a step can have up to {MAX_FACTS} different numbers.")
    return step


def _own_slots(links: Instance, settings: Settings) -> list[list[str]]:
    if not settings.objective.serves_all or links.demands.sum() > MAX_LINKS:
        raise InputError(f"by_hand needs the problem schedule, and at most {MAX_LINKS:,} slots.")
    return [[name] for name, demand in zip(links.ids, links.demands, strict=True) for _ in range(demand)]


def _check_table(entry: Any, what: str, kinds: dict[str, type]) -> None:
    if not isinstance(entry, dict) or not entry.keys() <= kinds.keys():
        raise InputError(f"{what} is a table with some of the keys {', '.join(kinds)}.")
    words: dict[type, str] = {str: "text", dict: "a table", list: "a list of texts", bool: "true or false"}
    for key, value in entry.items():
        mixed = isinstance(value, list) and not all(isinstance(item, str) for item in value)
        if mixed or not isinstance(value, kinds[key]):
            raise InputError(f"{key} must be {words[kinds[key]]}.")


def _generator(options: dict[str, Any]) -> dict[str, Any]:
    if isinstance(options.get("n"), int) and options["n"] > MAX_LINKS:
        raise InputError(f"a lesson can generate up to {MAX_LINKS:,} links.")
    if not isinstance(options.get("letters", False), bool):
        raise InputError("letters must be true or false.")
    return options | {"kind": str(options.get("kind", ""))}


def _links(table: dict[str, Any], metric: Any) -> Instance:
    try:
        links = [row if isinstance(row, dict) else {"ends": row} for row in table.values()]
        halves = [(link["ends"], len(link["ends"]) // 2) for link in links]
        senders, receivers = [ends[:half] for ends, half in halves], [ends[half:] for ends, half in halves]
    except (KeyError, TypeError):
        raise InputError("a link is id = [sx, sy, rx, ry], or id = { ends = [...], weight = 2 }.") from None
    columns: dict[str, Any] = {
        f"{key}s": [link.get(key, 1) for link in links] for key in ("weight", "demand")
    }
    if any("power_db" in link for link in links):
        if not all("power_db" in link for link in links):
            raise InputError("give every link a power_db, or none.")
        columns["power_db"] = [link["power_db"] for link in links]
    return Instance(senders, receivers, ids=table, metric=metric, **columns)


def _show(parts: list[str]) -> frozenset[str]:
    for unknown in (part for part in parts if part not in PARTS):
        raise InputError(f"show cannot hold {quoted(unknown)}. The parts are: {', '.join(PARTS)}.")
    return frozenset(parts)


def _freedoms(entry: dict[str, Any], show: frozenset[str] | None) -> frozenset[str] | None:
    """Return what the student may change, which includes the controls in `show`, or None for anything."""
    if "may_change" not in entry and "goal" not in entry:
        return None
    return frozenset((*map(checked_freedom, entry.get("may_change", ())), *settings_of(show or ())))


def _solution(entry: dict[str, Any], instance: Instance, settings: Settings) -> Solution:
    _check_table(entry, "solution", _SOLUTION_KEYS)
    settings.updated(**entry.get("settings", {}))
    View().updated(**entry.get("view", {}))
    links = _links(entry["links"], instance.metric) if "links" in entry else None
    return Solution(links, tuple(entry.get("delete", ())), entry.get("settings", {}), entry.get("view", {}))


def _frames(entry: dict[str, Any], settings: Settings) -> tuple[str, tuple[Any, ...]]:
    name, values = next(iter(entry.items()), ("", None))
    if len(entry) != 1 or not isinstance(values, list) or not 2 <= len(values) <= MAX_FRAMES:
        raise InputError(f"frames names one setting with 2 to {MAX_FRAMES} values, as {{ beta = [2, 4] }}.")
    for value in values:
        settings.updated(**{name: value})
    return name, tuple(values)
