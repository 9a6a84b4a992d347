"""A lesson's steps, and the document that each starts from. docs/lessons.md describes them."""

import dataclasses
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.document.document import Document, opened
from sinrlab_explorer.document.editing import usual_power_db
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.conditions import Condition
from sinrlab_explorer.lessons.facts import Fact, Values, evaluate
from sinrlab_explorer.lessons.goals import Judgement, forbidden_changes, judged
from sinrlab_explorer.lessons.prose import Prose
from sinrlab_explorer.lessons.seeding import students_links

HOMEWORK_EDITION = 2
_MAX_SCENE_BYTES = 16_000_000  # unpacked; room for 1,000 links with the longest ids and all their gains


@dataclass(frozen=True)
class Solution:
    """Changes to a step's scene that do its task. `links` replace those of the same id, or are added."""

    links: Instance | None
    delete: tuple[str, ...]
    settings: dict[str, Any]
    view: dict[str, Any]

    def applied(self, document: Document) -> Document:
        """Return the document with these changes made."""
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
    if old.power_db is not None or new.power_db is not None:  # a link that names no power keeps its own
        powers = dict.fromkeys(ids, usual_power_db(old))
        for links in (old, new):
            if links.power_db is not None:
                powers |= zip(links.ids, links.power_db.tolist(), strict=True)
        columns["power_db"] = list(powers.values())
    return old.replace(ids=ids, **columns)


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a lesson. docs/writing-lessons.md describes its keys.

    instance: the very same object as in the step before, unless this step brings its own links.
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
        """The facts of its texts and its goal, each once."""
        texts: tuple[Prose | Condition, ...] = (self.text, self.task, self.hint, self.answer, *self.goal)
        return list(dict.fromkeys(fact for one in texts for fact in one.facts))

    @property
    def conditions(self) -> list[Condition]:
        """The conditions of its goal, and those that choose the words of its texts."""
        texts = (self.text, self.task, self.hint, self.answer)
        return [*self.goal, *(condition for text in texts for condition in text.conditions)]

    @property
    def powers(self) -> list[Any]:
        """The power that it starts with, and those that its facts speak of."""
        return [self.settings.power, *(dict(fact.settings).get("power") for fact in self.facts)]

    def values(self, start: Document, now: Document) -> Values:
        """Work out all of its facts, however long they take."""
        return _values(self.facts, start, now)

    def goal_values(self, start: Document, now: Document) -> Values:
        """Work out only the facts that its goal needs."""
        return _values([fact for condition in self.goal for fact in condition.facts], start, now)

    def judged(self, start: Document, now: Document, values: Values) -> Judgement:
        """Judge whether the scene `now` meets the goal, with no change from `start` that is forbidden."""
        changes = [] if self.may_change is None else list(forbidden_changes(start, now, self.may_change))
        if self.by_hand and now.view.schedule is None:
            changes.append("the slots are an algorithm’s")
        return judged(self.goal, changes, values)


def _values(facts: list[Fact], start: Document, now: Document) -> Values:
    pinned, live = [fact for fact in facts if fact.pinned], [fact for fact in facts if not fact.pinned]
    return evaluate(pinned, start.instance, start.view) | evaluate(live, now.instance, now.view)


@dataclass(frozen=True, eq=False)
class Lesson:
    """A lesson, with the moves from step to step.

    source: the file's text, or None for a lesson that is built in.
    keeps_edits: as in version 1 of the format, edits stay while the steps share their links.
    homework: each student has instances of their own, and hands in their scenes.
    edition: how homework draws a student's links. It is 1 only for work that was begun with that edition.
    """

    name: str
    title: str
    steps: tuple[Step, ...]
    source: str | None
    keeps_edits: bool = False
    homework: bool = False
    edition: int = HOMEWORK_EDITION

    def number(self, view: View) -> int:
        """Return the number, from 0, of the step that the view shows."""
        return min(view.lesson_step, len(self.steps) - 1)

    def step(self, view: View) -> Step:
        return self.steps[self.number(view)]

    def document(self, number: int, student: str = "") -> Document:
        """Return the scene that a step starts from. In homework it depends on the student's name."""
        number = min(max(number, 0), len(self.steps) - 1)
        step = self.steps[number]
        instance = _links_for(step, student, self.edition) if self.homework else step.instance
        place = {"lesson": self.name, "lesson_text": self.source, "lesson_step": number, "student": student}
        view = {"panel": "lesson"} | step.view | place
        if self.homework and student:
            view["homework_edition"] = self.edition
        return opened(Loaded(instance.replace(settings=step.settings), view), step.settings)

    def start_of(self, view: View) -> Document:
        return self.document(view.lesson_step, view.student)

    def turned(self, current: Document, number: int) -> Document:
        """Return the document after going from the `current` one to another step."""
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
        """Return the current step as it started. Work in the other steps stays."""
        view = current.view
        return self.start_of(view).viewed(all_controls=view.all_controls, work=view.work)

    def work(self, current: Document) -> dict[int, str]:
        """Return the share token of the student's scene in each step that they have been to."""
        view = current.view
        own = {name: getattr(view, name) for name in ("schedule", "power_db", "selection", "step")}
        return dict(view.work) | {self.number(view): share.encode(current.instance, own)}


def scene_in_lesson(token: str, name: str) -> Loaded:
    """Decode a share token, unless it is so large that reading the lesson would stall the page."""
    if share.unpacks_to_more_than(token, _MAX_SCENE_BYTES):
        raise InputError(f"{name} is too large for a lesson.")
    return share.decode(token, name)


def with_work(start: Document, token: str) -> Document:
    """Return a step's document with the links, settings, slots and selection that a student left in it."""
    loaded = scene_in_lesson(token, "The scene")
    own = {name: loaded.view.get(name) for name in ("schedule", "power_db", "step")}
    view = start.view.to_data() | own | {"selection": loaded.view.get("selection", ())}
    return opened(Loaded(loaded.instance, view), loaded.instance.settings)


@lru_cache(maxsize=256)
def _links_for(step: Step, student: str, edition: int) -> Instance:
    if step.generator is None:
        return step.instance
    return students_links(step.generator, step.instance, student, edition)
