"""The work of jobs. Bind all but the last two arguments of each function with `partial`."""

import dataclasses
import time
from dataclasses import dataclass
from typing import Any

from sinrlab.checkpoints import checkpoint
from sinrlab.compiling.loops import interpreted
from sinrlab.model.instance import Instance
from sinrlab.solving.checking import check
from sinrlab.solving.registry import IMPROVER, PROVER
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.engine.jobs import Report, Stop
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.facts import Fact, Values

_MAX_PROVABLE_COPIES = 60


@dataclass(frozen=True)
class Question:
    """An instance to solve or, if there is a `schedule`, to check. `algorithm` overrides the settings."""

    instance: Instance
    traced: bool = False
    schedule: Any = None
    power_db: Any = None
    slot_names: Any = None
    algorithm: str | None = None


def best_algorithm(instance: Instance) -> str:
    """Return the name of the algorithm that gives the best answer in a second or so."""
    return (PROVER if instance.demands.sum() <= _MAX_PROVABLE_COPIES else IMPROVER).name


def solving(question: Question, report: Report, stop: Stop) -> Result:
    """Return the answer to the question."""
    instance = question.instance
    if question.schedule is not None:
        return check(instance, question.schedule, question.power_db, slot_names=question.slot_names)
    name = question.algorithm or instance.settings.algorithm
    return solve(instance, algorithm=name, trace=question.traced, progress=report, stop=stop)


def bounding(instance: Instance, interpret: bool, report: Report, stop: Stop) -> Result:
    """Return the best answer and bound that a short run finds."""
    seconds = 1.5 if instance.demands.sum() <= 2_000 else 4
    with interpreted(interpret):
        result = solve(instance, algorithm=best_algorithm(instance), time_limit=seconds, stop=stop)
        return dataclasses.replace(result, own_bound=result.proof)


def evaluating(facts: list[Fact], links: Instance, view: View, report: Report, stop: Stop) -> Values:
    """Return the values of the facts in a lesson's text, and report those found so far on the way."""
    values: Values = {}
    report_sometimes = throttled(report, at_once=False)
    for fact in facts:
        checkpoint()
        values[fact] = fact.value(links, view)
        report_sometimes(values)
    return values


def throttled(report: Report, at_once: bool = True) -> Report:
    """Pass on only a few reports a second, and fewer if they are large and so slow to send."""
    due = 0.0 if at_once else time.monotonic() + 0.4

    def report_sometimes(value: Any) -> None:
        nonlocal due
        if (began := time.monotonic()) > due:
            report(value)
            due = time.monotonic() + 0.4 + 20 * (time.monotonic() - began)

    return report_sometimes
