"""What a published lesson says and shows, worked out once for any format."""

import dataclasses
import warnings
from dataclasses import dataclass
from typing import Any

from sinrlab.errors import InputError
from sinrlab.model.powers import power_name
from sinrlab.model.units import shown
from sinrlab.solving.checking import check
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.results import can_play, unsolved
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.export import MOST_FRAMES
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures.plane import plane
from sinrlab_explorer.figures.pictures.player import strip
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.lessons.facts import UNDEFINED, Values, evaluate, parse_fact
from sinrlab_explorer.lessons.lesson import Lesson, Step

_SYMBOLS = {"alpha": "α", "beta": "β", "separation": "z"}
_FIXED = "*This page cannot make that change. Predict what it takes, or try it in sinrlab’s explorer.*"


@dataclass(frozen=True)
class Verdict:
    """`tone` is "good", "bad" or "". `details` follow the headline."""

    headline: str = ""
    tone: str = ""
    details: str = ""


@dataclass(frozen=True)
class Frame:
    """A step in one state of its scene. `label` says which."""

    step: Step
    study: PlotContext
    values: Values
    verdict: Verdict
    label: str = ""

    @property
    def text(self) -> str:
        return self.step.text.markdown(self.values)

    @property
    def task(self) -> str:
        if not self.step.task:
            return ""
        words = self.step.task.markdown(self.values)
        return f"**Try it.** {words}" if self._can_be_tried else f"**Work it out.** {words}\n\n{_FIXED}"

    @property
    def _can_be_tried(self) -> bool:
        """A published page can only turn the setting of the step's frames, and play its run."""
        step, solution = self.step, self.step.solution
        turned = {step.frames[0]} if step.frames else set()
        if solution and (solution.links or solution.delete or solution.settings.keys() - turned):
            return False
        return bool(turned) or self.study.result.trace is not None

    def scene(self, page: Page) -> Scene:
        """Views that are not pictures, such as the table, give way to the plane."""
        study = dataclasses.replace(self.study, page=page)
        name = study.view.page if study.view.page in PICTURES else "plane"
        if name != "plane":
            return picture(study, name, page)
        if study.step is not None:
            scene = picture(study, "player", page)
            if study.projection.equal:
                scene.rows[0][0].x = scene.rows[0][0].y = None
            del scene.rows[1:]
        else:
            scene = plane(study, axes=not study.projection.equal)
        named = self.step.show is not None and "strip" in self.step.show
        if len(study.instance) and (named or (self.step.show is None and study.step is not None)):
            scene.rows.append([strip(study)])
        return scene


@dataclass(frozen=True)
class PublishedStep:
    """`opening` is one of `turned` and of `played`, unless they are empty. Texts are Markdown.

    turned: a frame for each value of the step's setting. played: one for each step of the run.
    solved: after the solution. The answer speaks of that scene, if there is one.
    """

    opening: Frame
    turned: list[Frame]
    played: list[Frame]
    hint: str
    answer: str
    solved: Frame | None


def published_steps(lesson: Lesson, student: str) -> list[PublishedStep]:
    return [_published(lesson, number, student) for number in range(len(lesson.steps))]


def _published(lesson: Lesson, number: int, student: str) -> PublishedStep:
    step, start = lesson.steps[number], lesson.document(number, student)
    opening = _frame(step, start, start)
    solved, answer = None, ""
    if not lesson.homework:
        if step.solution:
            after = step.solution.applied(start)
            label = ", ".join(_label(setting, after) for setting in step.solution.settings)
            solved = dataclasses.replace(_frame(step, start, after), label=label)
        answer = step.answer.markdown((solved or opening).values)
    if step.frames:
        opening = dataclasses.replace(opening, label=_label(step.frames[0], start))
    elif opening.study.step is not None:
        opening = _at_step(opening, opening.study.step_number or 0)
    turned, played = _turned(opening, start), _played(opening, start)
    return PublishedStep(opening, turned, played, step.hint.markdown(opening.values), answer, solved)


def _frame(step: Step, start: Document, now: Document) -> Frame:
    links, view = now.instance, now.view
    try:
        if view.schedule is not None:
            result = check(links, view.schedule, view.power_db)
        else:
            result = solve(links, trace=_has_player(step, now))
        verdict = _verdict(step, result, now)
    except InputError as refusal:
        result, verdict = unsolved(links), Verdict("No schedule", "bad", f": {refusal}")
    projection = projection_for(links)
    view = view.updated(window=view.window or projection.bulk(links))
    return Frame(step, PlotContext(result, view, LIGHT, projection), step.values(start, now), verdict)


def _has_player(step: Step, document: Document) -> bool:
    return can_play(document) and (document.view.step is not None or "steps" in (step.show or ()))


def _verdict(step: Step, result: Result, document: Document) -> Verdict:
    def shows(part: str) -> bool:
        return step.show is None or part in step.show

    def fact(words: str) -> str:
        return parse_fact(words).value(document.instance, document.view)

    if not shows("verdict") or not len(result.instance):
        return Verdict()
    settings, details = result.settings, {}
    already_proven = settings.separation == "proven" or (
        algorithm(settings.algorithm).online and settings.separation == "fitted"
    )
    if shows("constants") and result.separation is not None and not already_proven:
        details["with the paper’s constants"] = fact("value separation=proven")
    if shows("optimum"):
        details["optimum"] = fact("optimum")
    words = "".join(f" · {name} {value}" for name, value in details.items() if value != UNDEFINED)
    if not result.is_feasible():
        return Verdict(f"✕ {result.headline()}", "bad", words)
    if not any(len(slot.rows) for slot in result.slots):
        return Verdict(result.headline(), "", words)
    return Verdict(f"✓ {result.headline()}", "good", words)


def _label(setting: str, document: Document) -> str:
    value: Any = getattr(document.settings, setting)
    if setting == "power":
        return power_name(value)
    if isinstance(value, bool):
        return f"{setting} {'on' if value else 'off'}"
    if isinstance(value, int | float):
        return f"{_SYMBOLS.get(setting, setting)} = {shown(value)}"
    return f"{setting}: {value}"


def _turned(opening: Frame, start: Document) -> list[Frame]:
    """The step's own value is added if its frames leave it out."""
    step = opening.step
    if step.frames is None:
        return []
    setting, values = step.frames
    documents = [start.with_settings(**{setting: value}).viewed(step=None) for value in values]
    labels = [_label(setting, document) for document in documents]
    frames = [
        opening if label == opening.label else dataclasses.replace(_frame(step, start, now), label=label)
        for label, now in zip(labels, documents, strict=True)
    ]
    if opening.label not in labels:
        own = getattr(start.settings, setting)
        numbers = all(isinstance(value, int | float) for value in (own, *values))
        frames.insert(sum(value < own for value in values) if numbers else 0, opening)
    return frames


def _played(opening: Frame, start: Document) -> list[Frame]:
    """A player that starts closed has the finished answer as its first frame."""
    trace = opening.study.result.trace
    if trace is None or not _has_player(opening.step, start):
        return []
    if len(trace.steps) > MOST_FRAMES:
        warnings.warn(f"A run of {len(trace.steps):,} steps has no player; {MOST_FRAMES} fit.", stacklevel=2)
        return []
    frames = [_at_step(opening, number) for number in range(len(trace.steps))]
    if opening.study.step_number is None:
        return [opening, *frames]
    frames[opening.study.step_number] = opening
    return frames


def _at_step(frame: Frame, number: int) -> Frame:
    study = dataclasses.replace(frame.study, view=frame.study.view.updated(step=number))
    moving = [fact for fact in frame.values if fact.name == "steps_left" and not fact.pinned]
    values = frame.values | evaluate(moving, study.instance, study.view)
    count = len(study.result.trace.steps) if study.result.trace else 0
    return dataclasses.replace(frame, study=study, values=values, label=f"{number + 1} of {count}")
