"""Everything that belongs to one open page."""

import contextlib
import dataclasses
import math
import secrets
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sinrlab.analysis.embedding import with_metric
from sinrlab.errors import InputError
from sinrlab.files.loaded import Ambiguous, LessonFile, Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load_any
from sinrlab.files.supplied import Supplied, read_schedule
from sinrlab.model.arrays import Floats
from sinrlab.model.own_algorithm import OwnAlgorithm, latest
from sinrlab.model.powers import power_name
from sinrlab.model.settings import Settings
from sinrlab.model.units import counted, shown_db
from sinrlab.solving.registry import solvers_of
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document, History, brings_settings, opened
from sinrlab_explorer.figures.colouring import steady_colours
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.projection import Projection, projection_for
from sinrlab_explorer.figures.scene import DrawnEdges, Window
from sinrlab_explorer.figures.style import DARK, LIGHT
from sinrlab_explorer.lessons.reading import lesson_of, read_lesson
from sinrlab_explorer.state.errands import Errands
from sinrlab_explorer.state.page_state import PageState
from sinrlab_explorer.state.pools import Task
from sinrlab_explorer.state.solver import Outcome, Solver, unsolved
from sinrlab_explorer.state.turns import TURNS

_SIZES = {"main": (760.0, 440.0), "strip": (760.0, 118.0)}  # until the browser reports its own

SESSIONS: "weakref.WeakValueDictionary[str, Session]" = weakref.WeakValueDictionary()


@dataclass(frozen=True)
class Notice:
    text: str
    is_error: bool = False
    details: tuple[str, ...] = ()


@dataclass
class Browser:
    """What the page last said about itself, and the number of the last edit that was applied."""

    acknowledged: int = 0
    nonce: int = 0
    dark: bool = False
    sizes: dict[str, tuple[float, float]] = dataclasses.field(default_factory=dict)
    preview: Document | None = None


@dataclass(frozen=True)
class Shown:
    """The result on screen, the palette entry of each slot, and what pictures have computed from it."""

    result: Result
    opening: int
    colours: tuple[int, ...]
    memo: dict[Any, Any] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class Answered:
    """A result, with the settings and supplied slots that led to it."""

    question: tuple[object, ...]
    result: Result


class Session:
    def __init__(self, first: Document) -> None:
        self.id = secrets.token_urlsafe(16)
        self.history = History(first)
        self.set_aside: Document | None = None  # the user's drawing, while a lesson is open
        name = first.settings.algorithm
        self.own = name if isinstance(name, OwnAlgorithm) else None  # named on the command line
        self.draft = ""  # the file of the lesson that is being written
        self.solver = Solver()
        self.errands, self.downloads = Errands(), Errands()  # so that a long download holds up no preview
        self.browser = Browser()
        self.notice: Notice | None = None
        self.dialog: str | None = None
        self.question: tuple[Sequence[tuple[str, bytes]], ReadOptions, Ambiguous] | None = None
        self.clickable_edges: dict[str, tuple[list[DrawnEdges], Floats]] = {}  # by plot, with its scale
        self.page = PageState()
        self.framing = 0  # grows whenever the camera is to be set from here
        self.projection: Projection
        self.camera: Window
        self.shown: Shown | None = None
        self.answers: tuple[Answered, ...] = ()  # the last two for these links, the present one last
        self._lock = threading.RLock()
        self.frame()
        SESSIONS[self.id] = self

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Wait to work on this session. Streamlit and the direct line each have a thread that does."""
        with self._lock, TURNS.take(self.id):
            yield

    @property
    def document(self) -> Document:
        return self.history.current

    @property
    def parts(self) -> frozenset[str] | None:
        """The parts of the page that a lesson's step asks for, or None if all are shown."""
        view = self.document.view
        lesson = lesson_of(view)
        if lesson is None or (view.all_controls and not lesson.homework):
            return None
        return lesson.step(view).show

    def shows(self, part: str) -> bool:
        """`part` is one of lessons/parts.py."""
        return (parts := self.parts) is None or part in parts

    @property
    def sidebar_hidden(self) -> bool:
        return (self.document.view.presenting and not self.page.switches) or self.parts is not None

    def screen(self, plot: str = "main") -> Page:
        width, height = self.browser.sizes.get(plot, _SIZES[plot])
        large = self.document.view.presenting
        return Page(width, height, 19 if large else 13.5, 1.6 if large else 1, screen=True)

    def frame(self) -> None:
        """Point the camera at the document's window, or else at the bulk of its links, or at all."""
        instance = self.document.instance
        self.projection = projection_for(instance)
        self.camera = (
            self.document.view.window or self.projection.bulk(instance) or self.projection.fit(instance)
        )
        self.framing += 1

    def look(self, page: str, window: Window | None) -> None:
        """Move the camera of a page to this window, or with None, fit the page."""
        self.change(dataclasses.replace(self.document, view=self.document.view.zoomed(page, window)))
        if page == "plane":
            self.frame()
        else:
            self.framing += 1

    def change(self, document: Document) -> None:
        self.travel(lambda: self.history.change(document))

    def travel(self, move: Callable[[], object]) -> None:
        """Move through the history. Another document or metric gets a new camera."""
        before = self.document
        move()
        after = self.document
        if (before.instance, before.view.schedule) != (after.instance, after.view.schedule):
            self.notice = None
        if before.view.lesson is None and after.view.lesson is not None and not before.view.alone:
            self.set_aside = before
        if before.opening != after.opening:
            self.frame()
        elif before.instance.metric is not after.instance.metric:
            self.history.current = after.viewed(window=None)
            self.frame()

    def view(self, **changes: Any) -> None:
        self.change(self.document.viewed(**changes))

    def configure(self, **changes: Any) -> None:
        if self.own is not None and changes.get("algorithm") == str(self.own):
            changes["algorithm"] = self.own
        quiet = not self.document.settings.noise and "noise" not in changes
        self.change(self.document.with_settings(**changes))
        if quiet and (settings := self.document.settings).noise:
            noise, power = (
                shown_db(10 * math.log10(one or 1)) for one in (settings.noise, settings.max_power)
            )
            self.notice = Notice(
                f"The sum rate needs noise, so it is now {noise}m, with a largest power of {power}m "
                f"and {power_name(settings.power)}. "
                "Change it under Radio and noise."
            )

    @property
    def algorithms(self) -> list[str]:
        """Those on offer for the document."""
        able = solvers_of(self.document.settings.problem, self.document.instance)
        return able if self.own is None else [self.own, *able]

    def take_over(self, earlier: "Session") -> None:
        """After a reload, from the page's earlier session: its history, and its finished experiments.

        They are copied, since a duplicated tab names the same earlier session as the tab that is still open.
        """
        self.history.current = dataclasses.replace(self.document, opening=earlier.document.opening)
        self.history.past, self.history.future = list(earlier.history.past), list(earlier.history.future)
        self.page.nodes, self.page.compared_pair = earlier.page.nodes, list(earlier.page.compared_pair)
        self.page.find = earlier.page.find
        for purpose, (key, task) in list(earlier.solver.tasks.items()):
            if task.done and task.value is not None:
                self.solver.tasks[purpose] = key, task

    def stamp(self, seen: dict[Task, int] | None = None) -> str:
        """Changes when there is something new to draw: a task has reported, or the user's file was saved."""
        outdated = seen is None and self.own is not None and latest(self.own) != self.own
        return self.solver.stamp(seen) + " saved" * outdated

    def follow_own_file(self) -> None:
        """Take up the user's algorithm as it was last saved, and show what that changes."""
        if self.own is None:
            return
        before, self.own = self.own, latest(self.own)
        document = self.document
        name = document.settings.algorithm
        if isinstance(name, OwnAlgorithm) and name != self.own:
            instance = document.instance.replace(settings=document.settings.updated(algorithm=self.own))
            document = dataclasses.replace(document, instance=instance)
            if before != self.own and self.answers and document.view.schedule is None:
                slots = [slot.links for slot in self.answers[-1].result.slots]
                document = document.viewed(baseline=slots, baseline_name="the last version")
            self.history.current = document

    def attempt(self, action: Callable[[], object]) -> None:
        """Run an action. If its input is bad, say why and leave the work as it was."""
        with self.turn():
            try:
                action()
            except InputError as error:
                self.notice = Notice(str(error), is_error=True)

    def show(self, document: Document) -> None:
        """Open another document, in the present mode."""
        here = self.document.view
        self.change(document.viewed(presenting=here.presenting or document.view.presenting))

    def open(self, loaded: Loaded, name: str = "") -> None:
        document = opened(loaded, self.document.settings, name)
        lesson_of(document.view)  # refuses a broken lesson now, before it replaces the old document
        self.show(document)
        self.page.nodes = loaded.nodes
        lines = [report] if (report := loaded.report()) else []
        if name and not brings_settings(loaded):
            settings = document.settings
            lines.append(f"The file has no settings: still {_model(settings)}.")
        if lines:
            details = tuple(
                f"{entry.link}: {entry.reason} ({entry.place})" for entry in loaded.left_out[:2_000]
            )
            self.notice = Notice(
                "\n".join([f"Opened {counted(len(loaded.instance), 'link')}.", *lines]), details=details
            )

    def open_files(self, files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> None:
        """Open links, a lesson or a schedule. Where the user must choose, the Open dialog asks."""
        self.question = None
        try:
            content = self.errands.read(files, partial(load_any, files, options))
        except Ambiguous as question:
            self.question, self.dialog = (files, options or ReadOptions(), question), "open"
            return
        match content:
            case LessonFile(name, data):
                self.show(read_lesson(name, data).document(0))
            case Supplied():
                self._check(content, files[0][0])
            case Loaded():
                self.open(content, " and ".join(name for name, _ in files))

    def check_schedule(self, files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> None:
        """Put a supplied schedule in the algorithm's place, under the model that it states, if any."""
        if len(files) != 1:
            raise InputError("A schedule is one file.")
        self._check(self.errands.read(files, partial(read_schedule, *files[0], options)), files[0][0])

    def _check(self, supplied: Supplied, name: str) -> None:
        document = self.document.with_settings(**supplied.model)
        self.change(
            document.viewed(
                schedule=supplied.slots,
                schedule_by="",
                power_db=supplied.power_db,
                slot=None,
                step=None,
                panel="slots",
            )
        )
        settings = document.settings
        model = f"{'its own ' if supplied.model else ''}{_model(settings)}"
        powers = "its own powers" if supplied.power_db else power_name(settings.power)
        self.question, self.notice = (
            None,
            Notice(" ".join([f"Checking {name} with {model}, under {powers}.", *supplied.notes])),
        )

    def change_metric(self, name: str) -> None:
        before = self.document.instance.metric
        self.change(self.document.with_links(with_metric(self.document.instance, name)))
        after = self.document.instance.metric
        if before.table is not None or (after.table is None and after.axes < before.axes):
            self.notice = Notice("The links had to move to fit this metric. Undo puts them back.")

    def solve(self) -> Outcome:
        """Bring `shown` up to date with the document, or during a drag with its preview."""
        preview, before = self.browser.preview, self.shown
        document = preview or self.document
        outcome = self.solver.outcome(document, dragging=preview is not None)
        if before is None or before.opening != document.opening:
            shown = Shown(outcome.result, document.opening, document.view.colours)
        elif before.result is not outcome.result:
            colours = steady_colours(before.result, before.colours, outcome.result)
            shown = Shown(outcome.result, document.opening, colours)
        else:
            shown = before
        self.shown = shown
        if preview is None and shown.colours != document.view.colours:
            self.history.current = document.viewed(colours=shown.colours)
        if preview is None and outcome.solved:
            now = Answered(
                (document.settings, document.view.schedule, document.view.power_db), outcome.result
            )
            same_links = [
                one
                for one in self.answers
                if one.result.instance.fingerprint == document.instance.fingerprint
            ]
            self.answers = (*[one for one in same_links if one.question != now.question][-1:], now)
        return outcome

    def study(self) -> PlotContext:
        """The result of the last `solve`, seen through the camera. This changes nothing."""
        document = self.browser.preview or self.document
        shown = self.shown or Shown(unsolved(document.instance), document.opening, ())
        window = self.camera
        if not self.projection.equal:
            window = (*window[:2], *self.projection.fit(document.instance)[2:])
        view = dataclasses.replace(document.view, window=window, colours=shown.colours)
        study = PlotContext(
            shown.result, view, DARK if self.browser.dark else LIGHT, self.projection, shown.memo
        )
        study.page = self.screen()
        study.previewing = self.browser.preview is not None
        if study.previewing and self.projection.equal and document.settings == self.document.settings:
            study.hidden = study.single
        return study


def _model(settings: Settings) -> str:
    second = f"β = {settings.beta:g}" if settings.objective.thresholded else "the sum rate"
    return f"α = {settings.alpha:g} and {second}"
