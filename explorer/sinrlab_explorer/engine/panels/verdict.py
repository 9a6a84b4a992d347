"""The sentences at the top: what the answer is, and how good."""

import re
from dataclasses import dataclass

import numpy as np

from sinrlab.formatting import counted
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import NO_SCHEDULE
from sinrlab_explorer.engine import solver
from sinrlab_explorer.engine.panels.html import (
    Html,
    button,
    joined,
    progress,
    separated,
    setting,
    tag,
    viewing,
)
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.solver import Outcome
from sinrlab_explorer.engine.visibility import shows, shows_whole_page
from sinrlab_explorer.engine.work import best_algorithm
from sinrlab_explorer.figures.context import PlotContext


@dataclass(frozen=True)
class BestKnown:
    """The best feasible value that is known, if any, and the best bound with its reason."""

    value: float | None
    bound: float
    reason: str


def best_known(session: Session, result: Result) -> BestKnown | None:
    """Return what the result and the background search know of the optimum. None means nothing, so far."""
    if not shows(session.document.view, "optimum"):
        return None
    searched = None if session.preview else solver.bound_search(session.jobs, result)
    known = [one for one in (result, searched) if one is not None]
    proofs = [one.own_bound for one in known if one.own_bound is not None]
    if not proofs:
        return None
    merit = result.network.objective.merit
    values = [
        one.value for one in known if not (one.failing_slots or one.faults or one.feasible > one.keeps_margin)
    ]
    proof = min(proofs, key=lambda one: merit(one.value))
    return BestKnown(max(values, key=merit, default=None), proof.value, proof.reason)


def answer_in_words(result: Result) -> str:
    """Return a sentence such as "5 slots, every link heard." or "4 slots, but 2 links are not heard."."""
    objective = result.network.objective
    served = sum(len(slot.rows) for slot in result.slots)
    answer = objective.described(result.value, served, len(result.instance))
    if flaws := _flaws(result):
        return f"{answer}, but {' and '.join(flaws)}."
    if not objective.can_fail or not served:
        return f"{answer}."
    return f"{answer}, every link heard." if objective.serves_all else f"{answer} in one slot, all heard."


def _flaws(result: Result) -> list[str]:
    def links_are(count: int) -> str:
        return f"{counted(count, 'link')} {'is' if count == 1 else 'are'}"

    failing = [
        result.slots[number] for number in result.failing_slots if number not in result.undecided_slots
    ]
    unheard = np.concatenate([np.empty(0, np.int64), *(slot.rows[~slot.passing] for slot in failing)])
    unheard = np.setdiff1d(unheard, result.network.out_of_range)
    flaws = []
    if len(unheard):
        flaws.append(f"{links_are(len(unheard))} not heard")
    if result.undecided_slots:
        flaws.append(
            f"it is not decided whether any powers suit {counted(len(result.undecided_slots), 'slot')}"
        )
    if result.out_of_range:
        flaws.append(f"{links_are(len(result.out_of_range))} out of range")
    if result.faults:
        flaws.append("it is not a valid schedule")
    if result.feasible and not result.keeps_margin:
        flaws.append("it falls short of the margin")
    return flaws


def _answer(context: PlotContext, outcome: Outcome) -> Html:
    result, job = outcome.result, outcome.job
    if not len(context.instance):
        return tag("b", "No links yet.")
    if outcome.trouble and not outcome.solved:
        return tag("b", "No schedule.", class_="sl-bad")
    if not outcome.solved:
        return tag("b", "Stopped before any answer." if job and job.done else "Solving…")
    if not result.keeps_margin:
        return tag("b", "✕ ", answer_in_words(result), class_="sl-bad")
    # An empty answer is feasible, and under the sum rate so is every answer: there is nothing to praise.
    if context.can_fail and any(len(slot.rows) for slot in result.slots):
        return tag("b", "✓ ", answer_in_words(result), class_="sl-good")
    return tag("b", answer_in_words(result))


def preview_verdict(context: PlotContext, outcome: Outcome) -> Html | None:
    """Return the verdict during a gesture, which is the answer alone."""
    return _line([_answer(context, outcome)]) if shows(context.view, "verdict") else None


def verdict(session: Session, context: PlotContext, outcome: Outcome) -> Html | None:
    """Return the answer, how it stands to the optimum, and what the paper's constants would give."""
    if not shows(context.view, "verdict"):
        return None
    result, job = outcome.result, outcome.job
    running = job is not None and not job.done
    parts: list[Html | None] = [_answer(context, outcome)]
    if outcome.solved and len(context.instance) and not context.previewing:
        parts += [
            _whose_slots(context),
            _optimum(session, result, running),
            _paper_constants(session, result),
        ]
        if result.stopped and not running:
            parts.append(tag("span", "It was stopped early.", class_="sl-muted"))
    line = _line([part for part in parts if part])
    if job is None or not running:
        return line
    # Stop stands at the far end, so that it stays under the pointer while the sentences change.
    return joined(line, tag("div", progress("solve", job, session.document.settings.algorithm)))


def _line(parts: list[Html]) -> Html:
    """The style sheet shrinks the type until this many letters fit the line."""
    line = separated(" ", parts)
    letters = len(re.sub("<[^>]*>", "", line))
    return tag("span", line, style=f"--sl-letters:{letters}")


def _whose_slots(context: PlotContext) -> Html | None:
    view = context.view
    if view.schedule is None or not shows_whole_page(view):
        return None
    whose = f"The slots are from {view.schedule_by}" if view.schedule_by else "The slots are your own"
    back = button(viewing(**NO_SCHEDULE), "back to the algorithm", style="sl-link")
    return tag("span", f"{whose} (", back, ").")


def _optimum(session: Session, result: Result, running: bool) -> Html | None:
    objective, best = result.network.objective, best_known(session, result)
    if best is None:
        searching = session.jobs.latest("bound")[1]
        if running or searching is None or searching.done or not shows(session.document.view, "optimum"):
            return None
        return tag("span", "Looking for the best possible…", class_="sl-muted")

    def with_witness(*words: object) -> Html:
        return button(
            {"op": "witness"}, *words, style="sl-figure-button", title=f"{best.reason} Click to see why."
        )

    if result.keeps_margin and objective.meets(result.value, best.bound, result.network.weight):
        return with_witness("That is ", tag("b", "the best possible"), ".")
    bound = tag("b", objective.shown(best.bound))
    if best.value is not None and objective.meets(best.value, best.bound, result.network.weight):
        sentence = with_witness("The best possible is ", bound, ".")
    else:
        sentence = with_witness(f"The best possible is {objective.bound_side} ", bound, ".")
    if best.value is None or running:
        return sentence
    if result.keeps_margin and not objective.better(best.value, result.value):
        return sentence
    method = best_algorithm(result.instance)
    proven = objective.meets(best.value, best.bound, result.network.weight)
    offer = "Show it" if proven else f"Show the best found, {objective.shown(best.value)}"
    switch = button(setting(algorithm=method), offer, title=f"Switch to the algorithm {method}")
    return tag("span", sentence, " ", switch)


def _paper_constants(session: Session, result: Result) -> Html | None:
    if not shows(session.document.view, "constants"):
        return None
    paper = solver.with_paper_constants(session.jobs, result)
    if paper is None:
        return None
    value = tag("b", result.network.objective.shown(paper.value))
    ending = ", and some fail." if paper.failing_slots else "."
    explanation = "The same algorithm, with the separation that the paper proves to be safe"
    return tag("span", "The paper’s constants give ", value, ending, class_="sl-muted", title=explanation)
