"""What a published lesson says and shows, worked out once for any format."""

import dataclasses
import warnings
from dataclasses import dataclass

from sinrlab.errors import InputError
from sinrlab.files.spelling import number as spelled
from sinrlab.model.description import describe_model
from sinrlab.model.powers import power_name
from sinrlab.model.settings import DECLARATIONS
from sinrlab.solving.checking import check
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.results import can_play, unsolved
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.export import MAX_FRAMES
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures.below import chart_panels
from sinrlab_explorer.figures.pictures.plane import plane
from sinrlab_explorer.figures.pictures.player import strip
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.lessons.facts import UNDEFINED, Values, evaluate, parse_fact
from sinrlab_explorer.lessons.lesson import Lesson, Step
from sinrlab_explorer.lessons.prose import escaped

_CANNOT_BE_TRIED = (
    "*This page cannot make that change. Predict what it takes, or try it in sinrlab’s explorer.*"
)


@dataclass(frozen=True)
class Verdict:
    """The line above a picture. `tone` is "good", "bad" or "". `details` follow the headline."""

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
        return (
            f"**Try it.** {words}"
            if self._can_be_tried
            else f"**Work it out.** {words}\n\n{_CANNOT_BE_TRIED}"
        )

    @property
    def _can_be_tried(self) -> bool:
        """A published page can only turn the setting of the step's frames, and play its run."""
        step, solution = self.step, self.step.solution
        turned = {step.frames[0]} if step.frames else set()
        if solution and (solution.links or solution.delete or solution.settings.keys() - turned):
            return False
        return bool(turned) or self.study.result.trace is not None

    def scene(self, page: Page) -> Scene:
        """Return the picture for a page. A view that is no picture, such as the table, shows the plane."""
        study = dataclasses.replace(self.study, page=page)
        name = study.view.page if study.view.page in PICTURES else "plane"
        if name != "plane" or study.view.compares_algorithms:
            return picture(study, name, page)
        if study.step is not None:
            scene = picture(study, "player", page)
            if study.projection.equal:
                scene.rows[0][0].x = scene.rows[0][0].y = None
            del scene.rows[1:]
        else:
            scene = plane(study, axes=not study.projection.equal)
            scene.rows += [[panel] for panel in chart_panels(study)]
        named = self.step.show is not None and "strip" in self.step.show
        if len(study.instance) and (named or (self.step.show is None and study.step is not None)):
            scene.rows.append([strip(study)])
        return scene


@dataclass(frozen=True)
class PublishedStep:
    """All the frames and texts of one step. Texts are Markdown.

    opening: the step as it starts. It is also among `turned` and `played`, unless they are empty.
    turned: a frame for each value of the setting in the step's `frames`.
    played: a frame for each moment of the algorithm's run.
    solved: the step after its solution. The answer speaks of that scene, if there is one.
    given: in homework, the model and the coordinates, so that it can be worked out on paper.
    """

    opening: Frame
    turned: list[Frame]
    played: list[Frame]
    hint: str
    answer: str
    solved: Frame | None
    given: str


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
    given = _given(start) if lesson.homework else ""
    return PublishedStep(opening, turned, played, step.hint.markdown(opening.values), answer, solved, given)


def _given(document: Document) -> str:
    """Return the model in words, and a table of the links with their exact coordinates."""
    links = document.instance
    model = f"**Given.** {escaped(describe_model(document.settings, links))}."
    if links.is_tabulated or links.is_exact:
        warnings.warn("Links without plain coordinates are shown only in their picture.", stacklevel=2)
        return model
    columns = {"link": [escaped(name) for name in links.ids]}
    for name, points in (("sender", links.senders), ("receiver", links.receivers)):
        columns[name] = [f"({', '.join(str(spelled(x)) for x in point)})" for point in points.tolist()]
    for name, amounts in (("weight", links.weights), ("demand", links.demands)):
        if (amounts != 1).any():
            columns[name] = [str(spelled(float(amount))) for amount in amounts]
    if links.power_db is not None and document.settings.power == "given":
        unit = "dBm" if document.settings.noise else "dB"
        columns[f"power ({unit})"] = [str(spelled(power)) for power in links.power_db.tolist()]
    rows = [list(columns), ["---" for _ in columns], *zip(*columns.values(), strict=True)]
    return model + "\n\n" + "\n".join(f"| {' | '.join(row)} |" for row in rows)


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
    projection = projection_for(links, view)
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
    comparable = algorithm(settings.algorithm).has_proven_alternative(settings.separation)
    if shows("constants") and result.separation is not None and comparable:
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
    """Return a setting's value in words, such as "Margin: 6 dB"."""
    declaration, value = DECLARATIONS[setting], getattr(document.settings, setting)
    if setting == "power" and value is not None:
        return power_name(value)
    if isinstance(value, bool):
        return f"{declaration.label}: {'on' if value else 'off'}"
    if value is None or (setting == "noise" and not value):
        return f"{declaration.label}: {declaration.placeholder or 'none'}"
    if declaration.caption and (phrase := declaration.phrase(value)):
        return phrase
    return f"{declaration.label}: {declaration.type.rounded(value)}"


def _turned(opening: Frame, start: Document) -> list[Frame]:
    """Return a frame for each value in the step's `frames`, and for its own value if they leave that out."""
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
    """Return a frame for each moment of the run. If the player starts closed, the answer comes first."""
    trace = opening.study.result.trace
    if trace is None or not _has_player(opening.step, start):
        return []
    if len(trace.steps) > MAX_FRAMES:
        warnings.warn(f"A run of {len(trace.steps):,} steps has no player; {MAX_FRAMES} fit.", stacklevel=2)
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
