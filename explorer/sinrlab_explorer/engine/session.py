"""The state of one open page. Edits change it, and frames are drawn from it."""

import dataclasses
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sinrlab import limits
from sinrlab.analysis.hunting.find import Find
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.settings import Settings
from sinrlab.solving.registry import solvers_of
from sinrlab.solving.result import Result
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.document.document import MAX_COPIES, Document
from sinrlab_explorer.document.history import History
from sinrlab_explorer.document.results import unsolved
from sinrlab_explorer.engine import scales, solver
from sinrlab_explorer.engine.autosave import Autosave
from sinrlab_explorer.engine.jobs import Job, Jobs
from sinrlab_explorer.engine.messages import Screen
from sinrlab_explorer.engine.snapshot import Shown, Snapshot
from sinrlab_explorer.engine.solver import Outcome
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.annotations import with_room_for_annotations
from sinrlab_explorer.figures.log_polar import log_polar
from sinrlab_explorer.figures.projection import Projection, projection_for
from sinrlab_explorer.figures.scene import DrawnEdges, Window
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.reading import catalogue


@dataclass(frozen=True)
class Host:
    """What the engine needs from the program that runs it.

    start_job, stop_job: run a job in a worker, or ask it to end. Either way, `JobReport` messages follow.
    origin: names the file that the host was started on, so that a new tab continues only work from it.
    share_address: turns the page's address in the browser into one that others can open.
    find_session: returns the session with this id if it still exists, for a page that was reloaded.
    publish: makes the handout, slides or web page of a lesson. It is None where the host cannot.
    own_generator: the user's generator that the command line named, for Sweep to offer.
    is_full_program: false on the site, which has no Matplotlib, sweeps, table or dialogs of its own.
    max_links, max_file_bytes: the largest instance, counting demands, and the largest file that it opens.
    first_lessons: these come before the other built-in lessons, and replace any of the same name.
    """

    start_job: Callable[[Job], None]
    stop_job: Callable[[Job], None]
    origin: str = ""
    share_address: Callable[[str], str] = str
    find_session: "Callable[[str], Session | None] | None" = None
    publish: Callable[..., Any] | None = None
    own_generator: str | None = None
    is_full_program: bool = True
    max_links: int = MAX_COPIES
    max_file_bytes: int = limits.FILE_BYTES
    first_lessons: tuple[Lesson, ...] = ()

    @property
    def lessons(self) -> dict[str, Lesson]:
        """The lessons on offer by name, in teaching order."""
        first = {lesson.name: lesson for lesson in self.first_lessons}
        return first | {name: lesson for name, lesson in catalogue().items() if name not in first}

    def offers(self, lesson: Lesson) -> bool:
        """Return whether the lesson's name is enough to open it here."""
        return lesson.name in self.lessons and self.lessons[lesson.name].source == lesson.source

    def admit(self, document: Document) -> None:
        """Raise InputError if the document is too large for this host."""
        if (copies := int(document.instance.demands.sum())) > self.max_links:
            limit = f"This site holds up to {self.max_links:,} links, counting demands."
            raise InputError(f"{limit} {needs_full_program(f'An instance of {copies:,}')}")


def needs_full_program(subject: str) -> str:
    """Return the line that says how to get what the site cannot do."""
    return f"{subject} needs the full program: install sinrlab as its README says, and run it."


@dataclass(frozen=True)
class Notice:
    """A message for the user. `details` are further lines, which are folded away."""

    text: str
    is_error: bool = False
    details: tuple[str, ...] = ()


@dataclass
class Draft:
    """The lesson that is being written.

    text: its file. step: the one on show in the dialog.
    removed: steps that can be put back, each with its place and the lesson's title.
    refused: by key, what was typed but would break the lesson, and why.
    error: why another change was refused.
    """

    text: str = ""
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    step: int = 0
    removed: list[tuple[int, dict[str, Any], str]] = field(default_factory=list)
    refused: dict[str, tuple[str, str]] = field(default_factory=dict)
    error: str = ""


@dataclass(frozen=True)
class Hunted:
    """The last hunt: the user's drawing before it, and the document that its find became."""

    drawing: Document
    found: Document
    find: Find


@dataclass(frozen=True)
class Download:
    """A file that is being made, or that waits for the browser to save it."""

    name: str
    job: Job


class Session:
    """Only the document's history is undone, and only what `autosave` holds outlives the session."""

    def __init__(self, first: Document, host: Host) -> None:
        self.id = secrets.token_urlsafe(16)
        self.host = host
        self.jobs = Jobs(host.start_job, host.stop_job)
        self.autosave = Autosave()

        # The user's work.
        self.history = History(scales.with_steady_centre(first))
        self.set_aside: Document | None = None  # the user's drawing, during a lesson or a solve of a part
        self.hunted: Hunted | None = None
        # The user's settings before the last generated instance, the settings that it got, and its opening.
        self.before_construction: tuple[Settings, Settings, str] | None = None
        self.draft = Draft()
        name = first.settings.algorithm
        self.own_algorithm = name if isinstance(name, OwnAlgorithm) else None  # from the command line

        # What is on screen besides the document.
        self.screen = Screen()
        self.preview: Document | None = None  # the document as it is under the hand
        self.notice: Notice | None = None
        self.dialog: str | None = None
        self.question: Sequence[tuple[str, bytes]] | None = None  # dropped files that Open must ask about
        self.forms: dict[str, dict[str, Any]] = {}  # what the user has typed and chosen, by form and field
        self.downloads: dict[str, Download] = {}  # by the number of the edit that asked for each
        self.sidebar_while_presenting = False
        self.follows_short_path = False  # whether "Next lesson" keeps to the short path of the course
        self.clickable_edges: dict[str, tuple[list[DrawnEdges], Floats]] = {}  # by plot, with its scale
        self.shown = Shown(unsolved(first.instance), "", ())
        self.answers: list[tuple[object, Result]] = []  # the last two for these links, with their questions

        # The camera lives in the browser. `framing` grows whenever the engine moves it.
        self.framing = 0
        self.projection: Projection
        self.camera: Window
        self.reset_camera()

    @property
    def document(self) -> Document:
        return self.history.current

    @property
    def algorithms(self) -> list[str]:
        """The algorithms on offer for the document."""
        able = solvers_of(self.document.settings.problem, self.document.instance)
        return able if self.own_algorithm is None else [self.own_algorithm, *able]

    @property
    def canvas_projection(self) -> Projection:
        """The projection of the picture in which links are drawn and dragged: Around, or else the plane."""
        view = self.document.view
        return log_polar(self.document.instance, view) if view.page == "around" else self.projection

    def change(self, document: Document, merge: bool = False) -> None:
        """Make this the current document. With `merge`, the change joins the last step of the history."""
        self.host.admit(document)
        self.travel(lambda: self.history.change(document, merge))

    def view(self, **changes: Any) -> None:
        """Change options of the view."""
        self.change(self.document.viewed(**changes))

    def show(self, document: Document) -> None:
        """Open another document. A presentation goes on."""
        self.change(document.viewed(presenting=self.document.view.presenting or document.view.presenting))

    def travel(self, move: Callable[[], object]) -> None:
        """Move through the history, and bring the notice, the autosave and the camera up to date."""
        before = self.document
        move()
        after = self.history.current = scales.with_steady_centre(self.document)
        if (before.instance, before.view.schedule) != (after.instance, after.view.schedule):
            self.notice = None
        if before.view.lesson is None and after.view.lesson is not None and not before.view.alone:
            self.set_aside = before
        self.autosave.note_change(before, after)
        if before.opening != after.opening:
            self.reset_camera()
        elif before.instance.metric is not after.instance.metric or before.view.scale != after.view.scale:
            self.history.current = after.viewed(window=None)
            self.reset_camera()
        elif (before.view.centre, before.view.octaves) != (after.view.centre, after.view.octaves):
            self.framing += 1
        else:
            self.history.current = scales.with_scale_of(after, self.projection)

    def reset_camera(self) -> None:
        """Point the camera at the document's window, or else at the bulk of its links, or else at all."""
        instance = self.document.instance
        self.projection = projection_for(instance, self.document.view)
        self.camera = self.document.view.window or self.projection.bulk(instance) or self._fitted_window()
        self.framing += 1

    def _fitted_window(self) -> Window:
        """Return the window that holds all links and all annotations."""
        instance, view = self.document.instance, self.document.view
        window = self.projection.fit(instance)
        if not view.annotations:
            return window
        context = PlotContext(unsolved(instance), View(annotations=view.annotations), LIGHT, self.projection)
        context.page = self.screen.page(view)
        return with_room_for_annotations(context, window)

    def look(self, page: str, window: Window | None) -> None:
        """Move the camera of a page to this window, or with None, fit the page."""
        self.change(dataclasses.replace(self.document, view=self.document.view.zoomed(page, window)))
        if page == "plane":
            self.reset_camera()
        else:
            self.framing += 1

    def solve(self) -> Outcome:
        """Bring the result on screen up to date with the document, or during a gesture with its preview."""
        document = self.preview or self.document
        if self.preview is not None:
            outcome = solver.preview_outcome(document)
        else:
            outcome = solver.outcome(self.jobs, document)
        self.shown = self.shown.followed_by(document, outcome.result)
        if self.preview is None:
            if self.shown.colours != document.view.colours:
                self.history.current = document.viewed(colours=self.shown.colours)
            if outcome.solved:
                self._remember_answer(outcome.result)
        return outcome

    def _remember_answer(self, result: Result) -> None:
        """Keep this answer, and the last one that other settings or slots gave for the same links."""
        document = self.document
        question = (document.settings, document.view.schedule, document.view.power_db)
        others = [
            (asked, answer)
            for asked, answer in self.answers
            if asked != question and answer.instance.fingerprint == document.instance.fingerprint
        ]
        self.answers = [*others[-1:], (question, result)]

    def snapshot(self) -> Snapshot:
        """Return the document with the result of the last `solve`."""
        return Snapshot(self.document, self.shown, self.canvas_projection, self.camera, self.screen)

    def context(self) -> PlotContext:
        """Solve the document, and return the context for drawing it."""
        self.solve()
        return self.snapshot().context(self.preview)

    def take_over(self, earlier: "Session") -> None:
        """After a reload, continue with the history and the finished experiments of the earlier session.

        They are copied, since a duplicated tab names the same earlier session as the tab that is still open.
        """
        self.history.current = dataclasses.replace(self.document, opening=earlier.document.opening)
        self.history.past, self.history.future = list(earlier.history.past), list(earlier.history.future)
        self.hunted = earlier.hunted
        self.before_construction = earlier.before_construction
        self.follows_short_path = earlier.follows_short_path
        self.forms = {name: dict(fields) for name, fields in list(earlier.forms.items())}
        self.jobs.copy_finished(earlier.jobs)
