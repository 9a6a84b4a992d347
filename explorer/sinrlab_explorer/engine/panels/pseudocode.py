"""The algorithm's pseudocode, which stands beside the picture while the player is open."""

from sinrlab.formatting import shown
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.engine.panels.html import Html, tag
from sinrlab_explorer.figures.context import PlotContext


def pseudocode(context: PlotContext) -> Html | None:
    """Return the algorithm's lines while the player is open, with the running one marked."""
    trace, step, ids = context.result.trace, context.step, context.instance.ids
    if trace is None or step is None:
        return None
    lines = (
        tag("div", line, class_="sl-running" if at == step.line else "")
        for at, line in enumerate(trace.pseudocode)
    )
    stack = None
    if step.stack is not None:
        left = trace.residuals(context.step_number or 0)
        cards = (
            tag("span", tag("b", ids[row]), f" ({shown(left[row], 4)})", class_="sl-card")
            for row in reversed(step.stack)
        )
        stack = tag(
            "p", "Stack, top first, with residual weights: " if step.stack else "The stack is empty.", *cards
        )
    is_users_code = isinstance(context.result.settings.algorithm, OwnAlgorithm)
    return tag("div", tag("div", *lines, class_="sl-code sl-source" if is_users_code else "sl-code"), stack)
