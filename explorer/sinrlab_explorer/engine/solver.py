"""The result of a document, and the further results that the verdict sets beside it."""

from dataclasses import dataclass
from functools import partial

from sinrlab import limits
from sinrlab.compiling.loops import is_interpreting
from sinrlab.model.constants import is_fading
from sinrlab.model.instance import Instance
from sinrlab.model.settings import PAPERS_RADIO
from sinrlab.solving.registry import QUICK, algorithm
from sinrlab.solving.result import Result
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.results import can_play, unsolved
from sinrlab_explorer.engine import work
from sinrlab_explorer.engine.jobs import Job, Jobs, Priority, as_work, run_inline

_MAX_QUICK_TABLE = 600  # links; other gains than the paper's are worked out for all pairs
_MAX_QUICK_COMPARISON = 200  # copies for which the result under the paper's constants is found inline
_BACKGROUND_DELAY = 0.35  # seconds without an edit before the verdict's further figures are looked for


@dataclass(frozen=True)
class Outcome:
    """The result to show. Without an answer, `solved` is false and the result has no slots.

    trouble: why there is no answer, or why the answer was cut short.
    job: the job of a worker that is or was solving.
    """

    result: Result
    solved: bool = True
    trouble: str = ""
    job: Job | None = None


def is_quick(instance: Instance, name: str) -> bool:
    """Return whether to try a solve inline. Compiled loops cannot be interrupted, so size decides."""
    settings, copies = instance.settings, int(instance.demands.sum())
    entry = algorithm(name).serving(settings.problem)
    if entry.slow or (settings.power == "control" and copies > limits.TRACED_COPIES):
        return False
    papers_radio = all(getattr(settings, setting) == usual for setting, usual in PAPERS_RADIO.items())
    if copies > _MAX_QUICK_TABLE and (instance.gains is not None or not papers_radio):
        return False
    has_huge_demands = int((instance.demands**2).sum()) > 1_000_000
    return not has_huge_demands and copies <= entry.quick_copies


def _question(document: Document) -> tuple[work.Question, bool]:
    """Return what is to be solved or checked, and whether that is quick."""
    instance, view = document.instance, document.view
    name = instance.settings.algorithm
    # A user's function is always traced, since running it again for the player might give another answer.
    traced = can_play(document) and (isinstance(name, OwnAlgorithm) or view.step is not None)
    question = work.Question(instance, traced, view.schedule, view.power_db, view.slot_names)
    return question, view.schedule is not None or is_quick(instance, name)


def _first_fit(instance: Instance) -> work.Question | None:
    """Return the question whose answer stands in while a slow algorithm has none, if there is one."""
    if not algorithm(instance.settings.algorithm).slow or not is_quick(instance, QUICK.name):
        return None
    return work.Question(instance, algorithm=QUICK.name)


def preview_outcome(document: Document) -> Outcome:
    """Return the outcome during a gesture. No worker is asked, and first fit stands in for a slow solver."""
    question, quick = _question(document)
    chosen = question if quick else _first_fit(document.instance)
    job = run_inline(partial(work.solving, chosen)) if chosen else None
    if job is not None and job.value is not None:
        return Outcome(job.value)
    return Outcome(unsolved(document.instance), False, str(job.error or "") if job else "")


def outcome(jobs: Jobs, document: Document) -> Outcome:
    """Return the document's outcome so far, and start its solve if that is needed."""
    instance, settings = document.instance, document.settings
    question, quick = _question(document)
    options = {"priority": Priority.LONG, "delay": 0.1}
    if isinstance(settings.algorithm, OwnAlgorithm):  # a user's loop may ignore its time limit
        options["time_limit"] = max(settings.time_limit, 1) + 1
    job = jobs.run("solve", question, partial(work.solving, question), quick, **options)
    trouble = str(job.error or "")
    answers = [] if job.value is None else [job.value]
    if not job.done and document.view.schedule is None:
        answers += _stand_ins(jobs, instance, first_fit=not answers)
    if answers:
        best = max(answers, key=lambda one: settings.objective.merit(one.value))
        return Outcome(best, trouble=trouble, job=job)
    # The same object is returned each time, so that the pictures drawn from it are kept too.
    empty = jobs.inline("unsolved", instance, as_work(partial(unsolved, instance)))
    return Outcome(empty.value if empty and empty.value else unsolved(instance), False, trouble, job)


def _stand_ins(jobs: Jobs, instance: Instance, first_fit: bool) -> list[Result]:
    """Return what a slow solve can show before its own answer: the background search's, or first fit."""
    key, search = jobs.latest("bound")
    found = search.value if search and key[0] == _for_bound(instance) else None
    if found is not None and found.settings.algorithm == instance.settings.algorithm:
        return [found]
    if first_fit and (question := _first_fit(instance)):
        job = jobs.inline("stand-in", question, partial(work.solving, question))
        return [job.value] if job and job.value else []
    return []


def with_paper_constants(jobs: Jobs, result: Result) -> Result | None:
    """Return the same algorithm's result under the proven separation, once it is known."""
    settings, instance = result.settings, result.instance
    comparable = algorithm(settings.algorithm).has_proven_alternative(settings.separation)
    if result.separation is None or not comparable:
        return None
    if not is_fading(instance.metric, settings.alpha):
        return None
    proven = instance.replace(settings=settings.updated(separation="proven"))
    quick = result.network.n <= _MAX_QUICK_COMPARISON and is_quick(proven, settings.algorithm)
    solving = partial(work.solving, work.Question(proven))
    job = jobs.run("paper", proven, solving, quick, priority=Priority.BACKGROUND, delay=_BACKGROUND_DELAY)
    return job.value


def _for_bound(instance: Instance) -> Instance:
    """Fix the settings that cannot affect the optimum, so that changing them restarts nothing."""
    method = {"algorithm": QUICK.name, "separation": "proven", "time_limit": 1, "delta": None, "epsilon": 1}
    return instance.replace(settings=instance.settings.updated(**method))


def bound_search(jobs: Jobs, result: Result) -> Result | None:
    """Return the best answer and bound that a short search finds under the result's model, once known."""
    solvable = result.settings.problem in algorithm(work.best_algorithm(result.instance)).problems
    if not result.network.n or not solvable:
        jobs.cancel("bound")
        return None
    instance = _for_bound(result.instance.replace(settings=result.settings))
    # Until the solvers are compiled, a small instance is searched by the same loops as plain Python.
    interpret = is_interpreting() and instance.settings.objective.can_fail
    key, earlier = jobs.latest("bound")
    if earlier and key[0] == instance and earlier.value is not None and not earlier.value.stopped:
        return earlier.value
    bounding = partial(work.bounding, instance, interpret)
    options = {"priority": Priority.BACKGROUND, "delay": _BACKGROUND_DELAY, "needs_compiler": not interpret}
    return jobs.run("bound", (instance, interpret), bounding, False, **options).value
