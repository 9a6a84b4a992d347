"""What the worker processes are asked to do. Bind all but the last two arguments with `partial`."""

import dataclasses
import os
import time
from typing import Any

from sinrlab.analysis.comparison import Entry, compare
from sinrlab.analysis.hunting.find import Find
from sinrlab.analysis.hunting.run import hunt
from sinrlab.analysis.inductiveness import Inductiveness, measured
from sinrlab.analysis.shrinking import Shrunk, shrink
from sinrlab.analysis.sweeps import Run, Sweep, sweep
from sinrlab.checkpoints import checkpoint
from sinrlab.compiling.loops import interpreted
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.instance import Instance
from sinrlab.solving.checking import check
from sinrlab.solving.registry import IMPROVER, PROVER
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.figures.export import figure
from sinrlab_explorer.figures.view import PICTURES, View
from sinrlab_explorer.lessons.facts import Fact, Values
from sinrlab_explorer.lessons.homework import Marks, mark
from sinrlab_explorer.lessons.lesson import Lesson, Step
from sinrlab_explorer.state.worker import Report, Stop

_PROVABLE_COPIES = 60


def best_algorithm(instance: Instance) -> str:
    """The one that gives the best answer in a second or so."""
    return (PROVER if instance.demands.sum() <= _PROVABLE_COPIES else IMPROVER).name


def solving(
    instance: Instance, report: Report, stop: Stop, traced: bool = False, supplied: Any = None
) -> Result:
    """`supplied`: slots and their powers, to be checked in place of a solve."""
    if supplied is not None:
        return check(instance, *supplied)
    return solve(instance, trace=traced, progress=report, stop=stop)


def bounding(instance: Instance, report: Report, stop: Stop, interpret: bool = False) -> Result:
    """The best answer and bound that a short run finds."""
    seconds = 1.5 if instance.demands.sum() <= 2_000 else 4
    with interpreted(interpret):
        result = solve(instance, algorithm=best_algorithm(instance), time_limit=seconds, stop=stop)
        return dataclasses.replace(result, own_bound=result.proof)


def measuring(graph: ConflictGraph, report: Report, stop: Stop) -> Inductiveness:
    return measured(graph)


def evaluating(facts: list[Fact], links: Instance, view: View, report: Report, stop: Stop) -> Values:
    values: Values = {}
    sometimes = _throttled(report, at_once=False)
    for fact in facts:
        checkpoint()
        values[fact] = fact.value(links, view)
        sometimes(values)
    return values


def previewing_step(step: Step, start: Document, report: Report, stop: Stop) -> tuple[Values, bytes]:
    """The facts of a step that is being written, and a small picture of its scene."""
    values = evaluating(step.facts, start.instance, start.view, lambda _: None, stop)
    view, links = start.view, start.instance
    result = (
        solve(links, time_limit=1) if view.schedule is None else check(links, view.schedule, view.power_db)
    )
    options: dict[str, Any] = view.to_data() | {"step": None}
    picture = figure(result, view.page if view.page in PICTURES else "plane", caption=False, **options)
    return values, picture.to_bytes("png", dpi=90)


def marking(lesson: Lesson, hand_in: bytes, report: Report, stop: Stop) -> Marks:
    return mark(lesson, hand_in)


def publishing(lesson: Lesson, form: str, student: str, report: Report, stop: Stop) -> Any:
    from sinrlab_explorer.publishing.publish import publish  # other work needs no Matplotlib

    return publish(lesson, form, student)


def shrinking(instance: Instance, trouble: str, slots: Any, report: Report, stop: Stop) -> Shrunk:
    return shrink(instance, trouble, slots=slots, stop=stop, time_limit=60)


def hunting(start: Instance, plan: dict[str, Any], report: Report, stop: Stop) -> Find:
    """A whole class may hunt at once, so a small server gives each hunt no process but its worker."""
    workers = 2 if (os.cpu_count() or 1) >= 4 else 1
    return hunt(start, workers=workers, progress=report, stop=stop, **plan)


def comparing(
    instance: Instance, algorithms: list[str], powers: list[Any], report: Report, stop: Stop
) -> list[Entry]:
    return compare(instance, algorithms, powers, progress=_throttled(report), stop=stop)


def sweeping(
    plan: dict[str, Any], known: dict[str, Run], report: Report, stop: Stop
) -> tuple[Sweep, dict[str, Run]]:
    """The sweep so far, with the runs that a later one may reuse."""
    arguments, throttled = dict(plan), _throttled(report)
    vary, values = arguments.pop("vary"), arguments.pop("values")
    return sweep(
        vary, values, known=known, progress=lambda done: throttled((done, known)), stop=stop, **arguments
    ), known


def _throttled(report: Report, at_once: bool = True) -> Report:
    """A large value takes the server long to receive, so the next one waits longer."""
    due = 0.0 if at_once else time.monotonic() + 0.4

    def sometimes(value: Any) -> None:
        nonlocal due
        if (began := time.monotonic()) > due:
            report(value)
            due = time.monotonic() + 0.4 + 20 * (time.monotonic() - began)

    return sometimes
