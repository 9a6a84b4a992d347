"""The slider that turns the selected links up and down, and the controls of the view "iteration"."""

import math
from typing import Any

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.errors import InputError
from sinrlab.formatting import shown_db, shown_lg
from sinrlab.model.instance import Instance
from sinrlab.model.units import DB_PER_LG
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, remark, tag, viewing
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.pictures.iteration import (
    iterated_rows,
    iteration_of,
    last_round,
    round_text,
    shown_round,
)
from sinrlab_explorer.figures.text.lettering import short

_REACH_DB = 30  # how far the slider goes past the powers of the other links
_RATIO_DB = 10
_ROUND_MS = 400


def power_slider(context: PlotContext) -> Html | None:
    """Return the slider. Its range comes from the other links, so that it holds still during a drag."""
    if not len(context.selected):
        return None
    network, power_db = context.result.network, row_powers(context.result) * DB_PER_LG
    own, others = power_db[context.selected], np.delete(power_db, context.selected)
    if not len(others):
        others = np.zeros(1)
    low = math.floor(min(others.min() - _REACH_DB, own.min()))
    high = math.ceil(max(others.max() + _REACH_DB, own.max()))
    if network.noisy:
        high = math.ceil(network.lg_max_power * DB_PER_LG - 1e-9)
    unit = "m" if network.noisy else ""
    level = shown_db(own[0]) + unit if np.ptp(own) < 0.05 else "varies"
    explanation = "Turn the selected links up or down. The slots stay as they are, so that the effect shows."
    return inputs.slider(
        f"power {level}", {"op": "turn"}, round(float(own[0]), 1), low, high, 0.5, explanation
    )


def ratio_slider(instance: Instance) -> Html | None:
    """Return a slider for the given power of the first link, measured against that of the second."""
    if instance.power_db is None or len(instance) < 2:
        return None
    (own, other), (first, second) = instance.power_db[:2].tolist(), map(short, instance.ids[:2])
    label = f"Power of {first} ÷ power of {second} = {shown_lg((own - other) / DB_PER_LG)}"
    edit = {"op": "turn", "link": instance.ids[0]}
    return inputs.slider(label, edit, own, other - _RATIO_DB, other + _RATIO_DB, 0.25)


def iteration_button(text: str) -> Html:
    """Return a button that opens the iteration at its start."""
    return button(viewing(page="iteration", round=0, step=None), text, style="sl-link")


def iteration_notice(context: PlotContext) -> Html | None:
    """Return why the iteration cannot be shown, if it is the view and cannot."""
    if context.view.page != "iteration":
        return None
    if not context.result.network.noisy:
        reason = "The iteration needs noise. Without it, the powers would fall or rise without end. "
        return tag("div", tag("p", reason, button({"op": "add_noise"}, "Add noise")), class_="sl-notice")
    try:
        iteration_of(context)
    except InputError as error:
        return remark(str(error))
    return None


def iteration_player(context: PlotContext) -> dict[str, Any] | None:
    """Return the state of the page's player for the rounds, as client/player.js reads it."""
    try:
        run = iteration_of(context)
    except InputError:
        return None
    now, last = shown_round(run, context.view.round), last_round(run)
    return {
        "step": now,
        "steps": last + 1,
        "text": f"For {iterated_rows(context)[1]}. {round_text(run, now)}",
        "count": f"{now} / {last}",
        "option": "round",
        "stepMs": _ROUND_MS,
    }
