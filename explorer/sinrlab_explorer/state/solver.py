"""The result of one session's document: computed at once if quick, and otherwise by a worker."""

import weakref
from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import Any

from sinrlab import limits
from sinrlab.checkpoints import TooCostly, within
from sinrlab.errors import InputError
from sinrlab.model.constants import is_fading
from sinrlab.model.instance import Instance
from sinrlab.model.own_algorithm import OwnAlgorithm
from sinrlab.model.settings import PAPERS_RADIO, Settings
from sinrlab.solving.checking import check
from sinrlab.solving.registry import QUICK, algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.results import can_play, unsolved
from sinrlab_explorer.state import starting, tasks
from sinrlab_explorer.state.pools import BRIEF, LONG, Owner, Pool, Task
from sinrlab_explorer.state.spare_cores import on_spare_core
from sinrlab_explorer.state.turns import TURNS
from sinrlab_explorer.state.worker import Work

_QUICK_TABLE = 600  # links; other gains than the paper's are worked out for all pairs
_CROWDED_PAUSE = 10.0  # on a busy server, only a page that rests gets its bound
_PAUSE = 0.35
_KEPT_ANSWERS = 3  # of each of the purposes that a user waits for


@dataclass(frozen=True)
class Outcome:
    """Without an answer (`solved` is false) the result has no slots, and `trouble` may say why."""

    result: Result
    solved: bool = True
    trouble: str = ""
    task: Task | None = None


def _is_quick(instance: Instance, name: str) -> bool:
    """Sizes at which a solve takes a few tenths of a second at most."""
    entry, copies = algorithm(name).serving(instance.settings.problem), int(instance.demands.sum())
    if entry.slow or (instance.settings.power == "control" and copies > limits.TRACED_COPIES):
        return False
    if copies > _QUICK_TABLE and (instance.gains is not None or not _is_papers(instance.settings)):
        return False
    crowded = int((instance.demands**2).sum()) > 1_000_000
    return not crowded and copies <= entry.quick_copies


def _pause() -> float:
    """Seconds without an edit before the verdict's further figures are worked out."""
    return _CROWDED_PAUSE if TURNS.busy else _PAUSE


def seconds_at_once() -> float:
    """The processor time that a page may spend on an answer, before it hands the work to a worker."""
    return 0.25 if TURNS.crowded else 1.5


def _is_papers(settings: Settings) -> bool:
    return all(getattr(settings, name) == usual for name, usual in PAPERS_RADIO.items())


def _stop_all(tasks: dict[str, tuple[Any, Task]]) -> None:
    for _, task in tasks.values():
        task.stop()


class Solver:
    """Keeps one task for each purpose. A task whose key is no longer asked for is stale, and is stopped.

    The last few finished solves and comparisons are kept, so that an undo does not start them again.
    """

    def __init__(self) -> None:
        self.tasks: dict[str, tuple[Any, Task]] = {}
        self.earlier: dict[str, deque[tuple[Any, Task]]] = {
            purpose: deque(maxlen=_KEPT_ANSWERS) for purpose in ("solve", "compare")
        }
        self._owner = Owner()
        self._unsolved: tuple[Instance, Result] | None = None
        self._quick: dict[str, tuple[Any, Outcome | None]] = {}
        weakref.finalize(self, _stop_all, self.tasks)

    def task(
        self,
        purpose: str,
        key: Any,
        work: Work,
        pool: Pool = BRIEF,
        delay: float = _PAUSE,
        interpreted: bool = False,
    ) -> Task:
        if self.current(purpose, key) is None:
            self.tasks[purpose] = key, pool.submit(Task(work, self._owner, delay, interpreted))
        return self.tasks[purpose][1]

    def current(self, purpose: str, key: Any) -> Task | None:
        """The task for this purpose, if it was started with this key."""
        if purpose in self.tasks and self.tasks[purpose][0] != key:
            self.drop(purpose)
        if purpose not in self.tasks:
            found = next((entry for entry in self.earlier.get(purpose, ()) if entry[0] == key), None)
            if found is None:
                return None
            self.earlier[purpose].remove(found)
            self.tasks[purpose] = found
        return self.tasks[purpose][1]

    def drop(self, purpose: str, keep: bool = True) -> None:
        """Without `keep`, the same work starts afresh when it is next asked for."""
        if purpose in self.tasks:
            key, task = self.tasks.pop(purpose)
            if keep and purpose in self.earlier and task.done and task.value is not None and not task.error:
                self.earlier[purpose].append((key, task))
            task.stop()

    @property
    def busy(self) -> bool:
        return any(not task.done for _, task in list(self.tasks.values()))

    def versions(self) -> dict[Task, int]:
        return {task: task.version for _, task in list(self.tasks.values())}

    def stamp(self, seen: dict[Task, int] | None = None) -> str:
        """Changes whenever a task reports or ends. With `seen`, the stamp of those earlier versions."""
        now = self.versions()
        return ",".join(f"{id(task):x}.{(now if seen is None else seen).get(task, 0)}" for task in now)

    def clocks(self) -> dict[str, str]:
        """The progress of each unfinished task, by purpose. "waiting" says why any has not started."""
        clocks = {purpose: task.clock for purpose, (_, task) in list(self.tasks.items()) if not task.done}
        return clocks | {
            "waiting": next((text for text in clocks.values() if text.startswith(("comp", "wait"))), "")
        }

    def outcome(self, document: Document, dragging: bool = False) -> Outcome:
        """While dragging, no slow solve is started: first fit stands in."""
        instance, view = document.instance, document.view
        name = instance.settings.algorithm
        own = isinstance(name, OwnAlgorithm)
        traced = can_play(document) and (own or view.step is not None)
        supplied = None if view.schedule is None else (view.schedule, view.power_db)
        quick = supplied is not None or _is_quick(instance, name)
        if quick and (outcome := self._at_once("result", instance, name, traced, supplied)):
            self.drop("solve")
            return outcome
        if dragging:
            self.drop("solve")
            task = None
        else:
            work = partial(tasks.solving, instance, traced=traced, supplied=supplied)
            task = self.task("solve", (instance, traced, supplied), work, LONG, 0.1)
            if own:  # a loop in compiled code ignores its time limit, so its process is ended
                task.limit = max(instance.settings.time_limit, 1) + 1
        if task is not None and task.value is not None:
            return Outcome(task.value, trouble=task.error, task=task)
        waiting = supplied is None and algorithm(name).slow and not (task and task.error)
        if (
            waiting
            and _is_quick(instance, QUICK.name)
            and (first := self._at_once("result", instance, QUICK.name))
        ):
            return Outcome(first.result, first.solved, first.trouble, task)
        if self._unsolved is None or self._unsolved[0] is not instance:  # kept, so that its pictures are too
            self._unsolved = instance, unsolved(instance)
        return Outcome(self._unsolved[1], False, task.error if task else "", task)

    def _at_once(
        self, purpose: str, instance: Instance, name: str, traced: bool = False, supplied: Any = None
    ) -> Outcome | None:
        """None if it turns out to take too long for the page's own thread."""
        answer = partial(solve, instance, algorithm=name, trace=traced)
        if supplied:
            answer = partial(check, instance, *supplied)
        key = (instance, name, traced, supplied)
        if purpose not in self._quick or self._quick[purpose][0] != key:
            try:
                result = on_spare_core(answer, instance) or within(seconds_at_once(), answer)
                outcome = None if isinstance(result, TooCostly) else Outcome(result)
            except InputError as error:
                outcome = Outcome(unsolved(instance), False, str(error))
            self._quick[purpose] = key, outcome
        return self._quick[purpose][1]

    def with_paper_constants(self, result: Result, dragging: bool) -> Result | None:
        """The same algorithm with the proven separation, where the result used another."""
        settings, instance = result.settings, result.instance
        overridden = algorithm(settings.algorithm).online and settings.separation == "fitted"
        if result.separation is None or settings.separation == "proven" or overridden:
            return None
        if not is_fading(instance.metric, settings.alpha):
            return None
        proven = instance.replace(settings=settings.updated(separation="proven"))
        small = result.network.n <= 600 and _pause() == _PAUSE and _is_quick(proven, settings.algorithm)
        if small and (outcome := self._at_once("paper", proven, settings.algorithm)):
            self.drop("paper")
            return outcome.result if outcome.solved else None
        return (
            None
            if dragging
            else self.task("paper", proven, partial(tasks.solving, proven), delay=_pause()).value
        )

    def bound_search(self, result: Result, dragging: bool) -> Task | None:
        """The search for the best answer and bound under the result's model."""
        solvable = result.settings.problem in algorithm(tasks.best_algorithm(result.instance)).problems
        if dragging or not result.network.n or not solvable:
            self.drop("bound")
            return None
        # Settings that cannot affect the optimum are fixed, so that changing them restarts nothing.
        plain = result.settings.updated(
            algorithm=QUICK.name, separation="proven", time_limit=1, delta=None, epsilon=1
        )
        instance = result.instance.replace(settings=plain)
        early = starting.interprets(instance) and plain.objective.thresholded
        task = self.current("bound", instance)
        if (
            task
            and task.interpreted
            and not early
            and task.done
            and (task.value is None or task.value.stopped)
        ):
            self.drop("bound")  # compiled loops get further in the same time
        work = partial(tasks.bounding, instance, interpret=early)
        return self.task("bound", instance, work, delay=_pause(), interpreted=early)
