"""The line at the top: what the answer is, and how good."""

import re

from sinrlab.solving.result import Result
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import Outcome
from sinrlab_explorer.state.tasks import best_algorithm
from sinrlab_explorer.views.html import Html, button, progress, setting, tag, viewing


def best_known(session: Session, result: Result) -> tuple[float | None, float | None, str]:
    """The best feasible value, the best bound and its reason, from the result and the background search."""
    if not session.shows("optimum"):
        return None, None, ""
    task = session.solver.bound_search(result, session.browser.preview is not None)
    known = [one for one in (result, task.value if task else None) if one is not None]
    merit = result.network.objective.merit
    values = [
        one.value for one in known if not (one.failing_slots or one.faults or one.feasible > one.keeps_margin)
    ]
    proofs = [one.own_bound for one in known if one.own_bound is not None]
    if not proofs:
        return None, None, ""
    proof = min(proofs, key=lambda one: merit(one.value))
    return max(values, key=merit, default=None), proof.value, proof.reason


def verdict(session: Session, study: PlotContext, outcome: Outcome) -> Html:
    result, task, view = outcome.result, outcome.task, study.view
    running = progress("solve", task, session.document.settings.algorithm) if task and not task.done else None
    if not session.shows("verdict"):
        return tag("span")
    if not len(study.instance):
        return tag("b", "No links yet")
    if not outcome.solved:
        text = (
            "No schedule"
            if outcome.trouble
            else "Solving"
            if running or task is None
            else "Stopped before any answer"
        )
        return tag("span", tag("b", text, class_="sl-bad" if outcome.trouble else ""), running)
    good, objective = result.keeps_margin, result.network.objective
    sign, style = ("✓ ", "sl-good") if good else ("✕ ", "sl-bad")
    # An empty answer is feasible, and under the sum rate so is every answer: there is nothing to praise.
    if good and not (objective.thresholded and any(len(slot.rows) for slot in result.slots)):
        sign, style = "", ""
    parts = [tag("b", sign, result.headline(), class_=style)]
    if view.schedule is not None and session.parts is None:
        way_back = f"solve with {result.settings.algorithm}" if view.schedule_by else "back to the algorithm"
        back = button(
            viewing(schedule=None, schedule_by="", power_db=None, slot=None),
            way_back,
            style="sl-link",
        )
        parts.append(
            tag(
                "span",
                f"slots from {view.schedule_by} (" if view.schedule_by else "your own slots (",
                back,
                ")",
            )
        )
    if study.preview_only:
        parts += [tag("span", "…", class_="sl-muted")] * session.shows("optimum")
    elif (
        session.shows("constants")
        and (paper := session.solver.with_paper_constants(result, study.previewing)) is not None
    ):
        value = objective.shown(paper.value) + " (infeasible)" * bool(paper.failing_slots)
        parts.append(
            _figure(
                "with the paper’s constants ",
                value,
                setting(separation="proven"),
                "Use the proven separation",
            )
        )
    best, bound, reason = best_known(session, result)
    if bound is not None and good and objective.meets(result.value, bound, result.network.weight):
        parts.append(
            button(
                {"op": "witness"},
                tag("b", "optimal"),
                style="sl-figure-button",
                title=reason,
            )
        )
    elif bound is not None:
        if best is not None:
            method = best_algorithm(result.instance)
            switch = setting(algorithm=method)
            parts.append(_figure("best found ", objective.shown(best), switch, f"Switch to {method}"))
        witness: dict[str, object] = {"op": "witness"}
        explanation = f"{reason} Click for a witness."
        parts.append(_figure(f"{objective.bound_side} ", objective.shown(bound), witness, explanation))
    elif result.network.n and not running and not study.preview_only and session.shows("optimum"):
        parts.append(
            tag(
                "span",
                "best found … · ",
                f"{objective.bound_side} … ",
                tag("small", data_clock="waiting"),
                class_="sl-muted",
            )
        )
    if result.stopped and not running:
        parts.append(tag("span", "stopped early", class_="sl-muted"))
    dotted = [piece for part in parts for piece in (tag("span", " · ", class_="sl-muted"), part)][1:]
    letters = len(re.sub("<[^>]*>", "", "".join(dotted))) + 30 * bool(running)
    return tag("span", *dotted, running, style=f"--sl-letters:{letters}")  # the type shrinks to fit the line


def _figure(words: str, value: str, edit: dict[str, object], explanation: str) -> Html:
    return button(edit, words, tag("b", value), style="sl-figure-button", title=explanation)
