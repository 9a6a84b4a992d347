"""The line at the top: what the answer is, and how good."""

import math
import re

from sinrlab.model.units import shown
from sinrlab.solving.result import Result
from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.state.solver import Outcome
from sinrlab_explorer.state.tasks import PROVABLE_COPIES
from sinrlab_explorer.views.html import Html, button, progress, setting, tag, viewing


def best_known(session: Session, result: Result) -> tuple[float | None, float | None, str]:
    """The best feasible value and the best bound with its reason, from the result and the background search."""
    task = session.solver.bound_search(result, session.browser.preview is not None)
    known = [one for one in (result, task.value if task else None) if one is not None]
    sign = 1 if result.network.problem == "schedule" else -1
    values = [sign * one.value for one in known if not (one.failing_slots or one.faults)]
    proofs = [one.own_bound for one in known if one.own_bound is not None]
    if not proofs:
        return None, None, ""
    proof = max(proofs, key=lambda one: sign * one.value)
    return sign * min(values) if values else None, proof.value, proof.reason


def verdict(session: Session, study: Study, outcome: Outcome) -> Html:
    result, task, view = outcome.result, outcome.task, study.view
    running = progress("solve", task, session.document.settings.algorithm) if task and not task.done else None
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
    good, scheduling = result.is_feasible(), result.network.problem == "schedule"
    parts = [tag("b", "✓ " if good else "✕ ", result.headline(), class_="sl-good" if good else "sl-bad")]
    if view.schedule is not None:
        back = button(
            viewing(schedule=None, power_db=None, slot=None), "back to the algorithm", style="sl-link"
        )
        parts.append(tag("span", "your own slots (", back, ")"))
    if (
        paper := session.solver.with_paper_constants(result, session.browser.preview is not None)
    ) is not None:
        value = shown(paper.value, 7) + " (infeasible)" * bool(paper.failing_slots)
        parts.append(
            _figure(
                "with the paper’s constants ",
                value,
                setting(separation="proven"),
                "Use the proven separation",
            )
        )
    best, bound, reason = best_known(session, result)
    if bound is not None and good and math.isclose(result.value, bound, rel_tol=1e-9):
        parts.append(
            button(
                {"op": "layer", "name": "witness"},
                tag("b", "optimal"),
                style="sl-figure-button",
                title=reason,
            )
        )
    elif bound is not None:
        if best is not None:
            method = "exact" if result.network.n <= PROVABLE_COPIES else "search"
            parts.append(
                _figure("best found ", shown(best, 7), setting(algorithm=method), f"Switch to {method}")
            )
        side = "at least " if scheduling else "at most "
        parts.append(
            _figure(
                side, shown(bound, 7), {"op": "layer", "name": "witness"}, f"{reason} Click for a witness."
            )
        )
    elif result.network.n and not running:
        parts.append(
            tag(
                "span",
                "best found … · ",
                "at least … " if scheduling else "at most … ",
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
