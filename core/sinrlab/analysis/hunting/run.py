"""Hunt for the instance on which an algorithm does worst."""

import math
import os
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from numbers import Integral
from string import ascii_lowercase
from typing import Any

from sinrlab.analysis.hunting import moves
from sinrlab.analysis.hunting.climbs import Climbs
from sinrlab.analysis.hunting.find import Find, checked_find
from sinrlab.analysis.hunting.question import MAX_SPAN, Question, loads_under, quick_optimum
from sinrlab.analysis.hunting.tidying import Tidier
from sinrlab.analysis.shrinking import TROUBLES
from sinrlab.arguments import one_of, optional_functions
from sinrlab.errors import InputError
from sinrlab.formatting import shown
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import PROVER, algorithm, with_algorithm
from sinrlab.solving.solve import solve
from sinrlab.user_code import OwnAlgorithm

USUAL_LINKS, MAX_LINKS = 10, 20

_CALL_SECONDS = 1  # for each call of a user's function
_TIDYING_SECONDS = 4
_REPORT_SECONDS = 0.4


def hunt(
    start: Instance | None = None,
    /,
    *,
    n: int | None = None,
    against_power: str | float | None = None,
    trouble: str = "suboptimal",
    spread: float | None = None,
    climbs: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Callable[[Find], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Find:
    """Search for links on which the algorithm is far from the optimum, or fails.

    The find is shrunk, rounded, and checked again. Any failure ends the hunt at once.

    Parameters
    ----------
    start : links to start from. Random ones are added up to `n`.
    n : the number of links; 10, or those of `start`, unless given.
    against_power : the power of the optimum; the algorithm's own unless given.
    trouble : "suboptimal" for the largest ratio, or "failing" to look for a failure alone.
    spread : the largest Δ, the longest length over the shortest.
    climbs : a fixed amount of work in place of the time limit. The find then depends on the seed alone.
    executor : where the other climbs run. The default is a pool of local processes, so a script must
        call this under ``if __name__ == "__main__"``.
    workers : the climbs that run at once, one of them in this process; one a core unless given.
    progress : called with the best so far, which is checked but not yet shrunk.
    stop : once it returns true, the hunt ends with the best so far.
    **settings : fields of `Settings`, which override those of `start`. `time_limit` covers the search.

    Returns
    -------
    A `Find`: the worst `instance`, the algorithm's `result` on it, the `optimum`, and their `ratio`.
    """
    one_of(trouble, TROUBLES, "trouble")
    optional_functions(progress=progress, stop=stop)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor; got {type(executor).__name__}.")
    for name, count in (("n", n), ("climbs", climbs), ("workers", workers)):
        if count is not None and (isinstance(count, bool) or not isinstance(count, Integral) or count < 1):
            raise InputError(f"{name} must be a whole number from 1; got {count!r}.")
    start = Instance() if start is None else start
    chosen = settings_for(start, with_algorithm(settings))
    question = _question(start, chosen, n, against_power, spread, trouble == "failing")
    _warm_up(question)

    search, reported, reported_at = Climbs(question, climbs), None, -math.inf
    deadline = time.perf_counter() + (chosen.time_limit if climbs is None else math.inf)
    stopped = False
    with closing(search.turns(executor, workers or max(os.cpu_count() or 1, 1 + bool(executor)))) as turns:
        for _ in turns:
            best = search.best
            stopped = time.perf_counter() > deadline or bool(stop and stop())
            if best is not None and stopped:
                break
            due = progress and time.perf_counter() > reported_at + _REPORT_SECONDS
            if progress and due and best and not best.failure and best.rank != reported:
                progress(checked_find(question, best.links, search.tried))
                reported, reported_at = best.rank, time.perf_counter()
    if (best := search.best) is None:
        raise InputError("The algorithm gave an answer on none of the links that were tried.")
    links, steady = best.links, False
    if best.failure or (best.ratio > 1 and not question.failing):
        time_limited = climbs is None or stopped or best.failure == "error"
        tidier = Tidier(
            question, best, time.perf_counter() + (_TIDYING_SECONDS if time_limited else math.inf)
        )
        steady, links = tidier.tidy(), tidier.links
    if not len(start) and best.failure != "error":
        links = _renamed(question, links)
    return checked_find(question, links.replace(title="Found by a hunt"), search.tried, steady)


def _renamed(question: Question, links: Instance) -> Instance:
    """With the ids a, b, c, …, unless the algorithm then answers differently."""
    renamed = links.replace(ids=ascii_lowercase[: len(links)])
    before, after = question.record(links), question.record(renamed)
    return renamed if before and after and before.rank == after.rank else links


def _question(
    start: Instance, chosen: Settings, n: int | None, against: Any, spread: float | None, failing: bool
) -> Question:
    entry = algorithm(chosen.algorithm, chosen.problem)
    power = entry.power if chosen.power is None else chosen.power
    against = power if against is None else chosen.updated(power=against).power
    if entry.name == PROVER.name and (against == power or failing):
        raise InputError("The optimum can only be hunted against the optimum of another power. Name one.")
    if entry.slow and entry.name != PROVER.name:
        raise InputError(f"A hunt runs the algorithm many times, and {entry.name} is too slow for that.")
    if "given" in (power, against):
        raise InputError("A hunt makes up links, which have no given powers. Choose another power.")
    if against == "control" and chosen.objective.uses_rates:
        raise InputError(
            "Under power control the best sum rate cannot be proved. Hunt against another power."
        )
    if start.is_tabulated or start.is_exact:
        raise InputError("A hunt moves links, so it cannot start from gains, distances or exact numbers.")
    widest = math.inf if spread is None else quantity(spread, "The largest Δ")
    if not widest > 1:
        raise InputError(f"The largest Δ must be more than 1; got {widest:g}.")
    seconds = _CALL_SECONDS if isinstance(entry.name, OwnAlgorithm) else Settings.time_limit
    links = start.replace(settings=chosen.updated(power=power, time_limit=seconds), note="", origin=None)
    question = Question(links, int(n or len(start) or USUAL_LINKS), against, widest, failing)
    if question.n < len(start):
        raise InputError(f"There are {len(start):,} links to start from, which is more than n = {n}.")
    if question.n < 2 or question.copies > MAX_LINKS:
        raise InputError(f"A hunt takes 2 to {MAX_LINKS} links, counting demands; got {question.copies:,}.")
    if len(start) and (delta := moves.lengths(start).max() / moves.lengths(start).min()) > widest:
        raise InputError(f"The links to start from have Δ = {shown(delta)}, over the limit of {widest:g}.")
    if len(start) and moves.span(start) > MAX_SPAN:
        raise InputError(f"A hunt takes drawings up to {MAX_SPAN:g} times as wide as their shortest link.")
    return question


def _warm_up(question: Question) -> None:
    """Load the compiled loops before the clock starts. What fails on any one link is an error, not a find."""
    start = question.start
    lone = Instance([[0.0] * start.metric.axes], [[10.0] * start.metric.axes], metric=start.metric)
    lone = start.take([0]) if len(start) else lone.replace(settings=start.settings)
    solve(lone, time_limit=Settings.time_limit)
    for power in (question.settings.power, question.against):
        Network(start, start.settings.updated(power=power))  # refuses lengths that the power does not allow
    if loads := loads_under(lone, question.against, 1):
        quick_optimum(loads)
