"""The buttons that cut the drawing down to the few links that explain its trouble."""

from sinrlab.solving.registry import algorithm
from sinrlab_explorer.engine.edits.shrinking import shrink_job
from sinrlab_explorer.engine.panels.html import Html, button, progress, tag
from sinrlab_explorer.engine.panels.verdict import best_known
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.visibility import shows_whole_page
from sinrlab_explorer.figures.context import PlotContext

_EXPLANATION = "Removes links for as long as the trouble stays. Undo brings them back."


def _can_shrink(session: Session, context: PlotContext) -> bool:
    too_slow = algorithm(session.document.settings.algorithm).slow and not context.result.supplied
    return shows_whole_page(context.view) and context.step is None and not too_slow


def _progress(session: Session) -> Html | None:
    job = shrink_job(session)
    return tag("p", progress("shrink", job, "removing links")) if job else None


def failure_button(session: Session, context: PlotContext) -> Html | None:
    """Return the button for an answer with a failing slot."""
    result = context.result
    if not (result.failing_slots and context.view.power_db is None and _can_shrink(session, context)):
        return None
    slot = context.picked_slot if context.picked_slot in result.failing_slots else result.failing_slots[0]
    what = f"slot {result.slot_name(slot)}" if result.supplied else "a slot"
    edit = {"op": "shrink", "trouble": "failing", "slot": slot}
    return _progress(session) or tag(
        "p", button(edit, f"Keep only the links that make {what} fail", title=_EXPLANATION)
    )


def suboptimal_button(session: Session, context: PlotContext) -> Html | None:
    """Return the button for a feasible answer that a better one is known to beat."""
    result = context.result
    if not (result.slots and result.is_feasible() and _can_shrink(session, context)):
        return None
    best = best_known(session, result)
    if best is None or best.value is None or not result.network.objective.better(best.value, result.value):
        return None
    edit = {"op": "shrink", "trouble": "suboptimal"}
    question = tag("p", "Why does the algorithm miss the best answer?")
    return _progress(session) or tag(
        "div", question, button(edit, "Keep only a few links that fool it", title=_EXPLANATION)
    )
