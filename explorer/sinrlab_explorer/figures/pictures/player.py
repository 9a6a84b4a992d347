"""One step of a run: the plane, the ordering, the pseudocode and the reason."""

import dataclasses

from sinrlab.errors import InputError
from sinrlab.formatting import listed
from sinrlab.solving.trace import Trace
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.ordering import ordering
from sinrlab_explorer.figures.pictures.plane import plane
from sinrlab_explorer.figures.scene import Panel, Scene
from sinrlab_explorer.figures.text.lettering import short, width_in_ems


def player(context: PlotContext) -> Scene:
    trace, step = context.result.trace, context.step
    if trace is None or step is None:
        raise InputError("The player needs a result with its steps: solve with trace=True.")
    scene = plane(context)
    scene.rows.append([strip(context)])
    scene.step_text = _step_text(context, trace, context.step_number or 0)
    longest = context.remembered(
        "step_text", lambda: max(width_in_ems(_step_text(context, trace, n)) for n in range(len(trace.steps)))
    )
    scene.step_text_ems, scene.pseudocode, scene.pseudocode_line = longest, trace.pseudocode, step.line
    return scene


def strip(context: PlotContext) -> Panel:
    """The ordering, to stand under the plane."""
    page = dataclasses.replace(context.page, height=None, screen=True)
    panel = ordering(dataclasses.replace(context, page=page)).rows[0][0]
    panel.min_ems, panel.aspect = 6.5, 0.12
    return panel


def _step_text(context: PlotContext, trace: Trace, number: int) -> str:
    step = trace.steps[number]
    text = f"Step {number + 1} of {len(trace.steps)}. {step.text}"
    if step.stack:
        stack = [short(context.instance.ids[row]) for row in reversed(step.stack)]
        text += f" Stack, top first: {listed(stack)}."
    return text
