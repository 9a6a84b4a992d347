"""A lesson's steps, and the document that each starts from. docs/lessons.md describes them."""

import dataclasses
import hashlib
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice, product
from string import ascii_lowercase
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab.generators import generate
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.document.document import Document, opened
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.conditions import Condition
from sinrlab_explorer.lessons.facts import Fact, Values, evaluate
from sinrlab_explorer.lessons.goals import Judgement, forbidden_changes, judged
from sinrlab_explorer.lessons.prose import Prose

_MAX_SCENE_BYTES = 16_000_000  # unpacked; room for 1,000 links with the longest ids and all their gains


@dataclass(frozen=True)
class Solution:
    """Changes to a step's scene that do its task. `links` replace those of the same id, or are added."""

    links: Instance | None
    delete: tuple[str, ...]
    settings: dict[str, Any]
    view: dict[str, Any]

    def applied(self, document: Document) -> Document:
        old, new = document.instance, self.links
        changed = old.take([row for row, name in enumerate(old.ids) if name not in self.delete])
        if new is not None:
            changed = _merged(changed, new)
        return document.with_links(changed).with_settings(**self.settings).viewed(**self.view)


def _merged(old: Instance, new: Instance) -> Instance:
    ids = list(dict.fromkeys((*old.ids, *new.ids)))
    sources = [(new, new.rows[name]) if name in new.rows else (old, old.rows[name]) for name in ids]
    columns = {
        column: [getattr(links, column)[row] for links, row in sources]
        for column in ("senders", "receivers", "weights", "demands")
    }
    return old.replace(ids=ids, **columns)


@dataclass(frozen=True, eq=False)
class Step:
    """`instance` is the very same object as the step before's, unless this step brings its own.

    generator: the arguments that made the instance, if a student's name may seed it anew.
    show: the parts of the page that it needs, or None for all of them.
    may_change: what the student is free to change, or None for anything.
    by_hand: each link starts in a slot of its own, and an algorithm's slots do not meet the goal.
    frames: a setting and the values that a published page offers for it.
    """

    text: Prose
    task: Prose
    hint: Prose
    answer: Prose
    instance: Instance
    generator: dict[str, Any] | None
    settings: Settings
    view: dict[str, Any]
    goal: tuple[Condition, ...]
    show: frozenset[str] | None
    may_change: frozenset[str] | None
    solution: Solution | None
    frames: tuple[str, tuple[Any, ...]] | None
    by_hand: bool

    @property
    def facts(self) -> list[Fact]:
        """Each once."""
        texts: tuple[Prose | Condition, ...] = (self.text, self.task, self.hint, self.answer, *self.goal)
        return list(dict.fromkeys(fact for one in texts for fact in one.facts))

    @property
    def powers(self) -> list[Any]:
        """The power that it starts with, and those that its facts speak of."""
        return [self.settings.power, *(dict(fact.settings).get("power") for fact in self.facts)]

    def values(self, start: Document, now: Document) -> Values:
        """All facts, however long they take."""
        pinned, live = ([fact for fact in self.facts if fact.pinned == kind] for kind in (True, False))
        return evaluate(pinned, start.instance, start.view) | evaluate(live, now.instance, now.view)

    def judged(self, start: Document, now: Document, values: Values) -> Judgement:
        changes = [] if self.may_change is None else list(forbidden_changes(start, now, self.may_change))
        if self.by_hand and now.view.schedule is None:
            changes.append("the slots are an algorithm’s")
        return judged(self.goal, changes, values)


@dataclass(frozen=True, eq=False)
class Lesson:
    """source: the file's text, for a lesson that is not built in.

    keeps_edits: as in version 1 of the format, edits stay while the steps share their links.
    homework: each student has instances of their own, and hands in their scenes.
    """

    name: str
    title: str
    steps: tuple[Step, ...]
    source: str | None
    keeps_edits: bool = False
    homework: bool = False

    def number(self, view: View) -> int:
        return min(view.lesson_step, len(self.steps) - 1)

    def step(self, view: View) -> Step:
        return self.steps[self.number(view)]

    def document(self, number: int, student: str = "") -> Document:
        """The scene that a step starts from."""
        number = min(max(number, 0), len(self.steps) - 1)
        step = self.steps[number]
        instance = _instance_for(step, student) if self.homework else step.instance
        marks = {"lesson": self.name, "lesson_text": self.source, "lesson_step": number, "student": student}
        view = {"panel": "lesson"} | step.view | marks
        return opened(Loaded(instance.replace(settings=step.settings), view), step.settings)

    def start_of(self, view: View) -> Document:
        return self.document(view.lesson_step, view.student)

    def turned(self, current: Document, number: int) -> Document:
        """The document after going from the `current` one to another step."""
        view = current.view
        fresh = self.document(number, view.student).viewed(all_controls=view.all_controls)
        if self.homework:
            work = self.work(current)
            if (token := work.pop(fresh.view.lesson_step, None)) is not None:
                fresh = with_work(fresh, token)
            return fresh.viewed(work=sorted(work.items()))
        if not self.keeps_edits or self.step(view).instance is not self.step(fresh.view).instance:
            return fresh
        carried = dataclasses.replace(fresh.view, window=fresh.view.window or view.window)
        opening = fresh.opening if fresh.view.window not in (None, view.window) else current.opening
        return Document(current.instance.replace(settings=fresh.settings), carried, opening)

    def reset(self, current: Document) -> Document:
        view = current.view
        return self.start_of(view).viewed(all_controls=view.all_controls, work=view.work)

    def work(self, current: Document) -> dict[int, str]:
        """For each step that the student has been to, the share token of their scene."""
        view = current.view
        own = {name: getattr(view, name) for name in ("schedule", "power_db", "selection", "step")}
        return dict(view.work) | {self.number(view): share.encode(current.instance, own)}


def scene_in_lesson(token: str, name: str) -> Loaded:
    """A lesson is read on a page's own thread, so its scenes may not unpack to much."""
    if share.unpacks_to_more_than(token, _MAX_SCENE_BYTES):
        raise InputError(f"{name} is too large for a lesson.")
    return share.decode(token, name)


def with_work(start: Document, token: str) -> Document:
    """A step's document, with the links, settings, slots and selection that a student left in it."""
    loaded = scene_in_lesson(token, "The scene")
    own = {name: loaded.view.get(name) for name in ("schedule", "power_db", "step")}
    view = start.view.to_data() | own | {"selection": loaded.view.get("selection", ())}
    return opened(Loaded(loaded.instance, view), loaded.instance.settings)


def student_key(name: str) -> str:
    """Case, spacing and the way that accents are typed make no difference."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@lru_cache(maxsize=256)
def _instance_for(step: Step, student: str) -> Instance:
    if step.generator is None:
        return step.instance
    arguments = dict(step.generator)
    text = f"{arguments.pop('seed', 0)} {student_key(student)}"
    seed = int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:4], "big")
    return generated(arguments | {"seed": seed}, step.instance.title)


def generated(table: dict[str, Any], title: str) -> Instance:
    """The links of a step's `generate`. With `letters`, they are named a to z, aa, ab and so on."""
    links = generate(**{key: value for key, value in table.items() if key != "letters"})
    names = ("".join(word) for size in count(1) for word in product(ascii_lowercase, repeat=size))
    ids = list(islice(names, len(links))) if table.get("letters") else links.ids
    return links.replace(ids=ids, title=title, note="")
