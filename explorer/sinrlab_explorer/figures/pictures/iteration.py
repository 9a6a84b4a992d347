"""Distributed power control: each link's power and SINR, against the round."""

import numpy as np

from sinrlab.analysis.iteration import PowerIteration, iterate_powers
from sinrlab.errors import InputError
from sinrlab.formatting import counted, shown, shown_db
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.description import describe_model
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Areas, Axis, Dots, Formula, Key, Labels, Lines, Panel, Scene
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.style import SHAPES, Ink
from sinrlab_explorer.figures.text.lettering import short

MAX_LINKS = 200
_MIN_ROUNDS = 8
_MAX_NAMED_LINKS = 10  # more than these share one colour
_SINR_RANGE_DB = 60  # SINRs further than this from β are drawn at the edge


def why_not(instance: Instance, settings: Settings) -> str | None:
    """Say why there is no iteration, if there is none."""
    return (
        None if settings.objective.can_fail else "The iteration aims for β, which the sum rate does not have."
    )


def iterated_rows(context: PlotContext) -> tuple[Ints, str]:
    """Return the links that take part, and a phrase that names them.

    They are the selected links if there are several, or else the chosen slot, the slot of the selected
    link, or the fullest slot.
    """
    if len(context.selected) > 1:
        return np.sort(context.selected), f"the {len(context.selected):,} selected links"
    slots, number = context.result.slots, context.picked_slot
    if number is None and context.single is not None:
        number = next((at for at, slot in enumerate(slots) if context.single in slot.rows), None)
    if number is None and slots:
        number = int(np.argmax([len(slot.rows) for slot in slots]))
    if number is None:
        return np.arange(len(context.instance)), "all links"
    rows = np.unique(slots[number].rows)
    return rows, f"the {counted(len(rows), 'link')} of slot {context.slot_name(number)}"


def iteration_of(context: PlotContext) -> PowerIteration:
    """Return the run that the view shows. Raises InputError if there is no noise, or too many links."""
    ids = [context.instance.ids[row] for row in iterated_rows(context)[0]]
    if not 1 <= len(ids) <= MAX_LINKS:
        raise InputError(f"The iteration is drawn for 1 to {MAX_LINKS} links. Select some, or choose a slot.")
    links = context.instance.replace(settings=context.result.settings)
    return context.remembered("iteration", lambda: iterate_powers(links, ids), ids)


def last_round(run: PowerIteration) -> int:
    """Return the last round worth showing, which is soon after the powers have come to rest."""
    settled = run.rounds if run.settled_round is None else run.settled_round
    return min(max(settled + 2, _MIN_ROUNDS), run.rounds)


def shown_round(run: PowerIteration, wanted: int | None) -> int:
    """Return the round that a view shows. If it names none, that is the last."""
    return last_round(run) if wanted is None else min(wanted, last_round(run))


def round_text(run: PowerIteration, number: int) -> str:
    """Return a sentence on the state after this round."""
    if number == last_round(run):
        return f"Round {number}. {run.summary()}"
    state = f"{int(run.heard[number].sum())} of {counted(len(run.links), 'link')} heard."
    if number == 0:
        return f"Start: every sender is at {shown_db(run.power_db[0, 0])}m. {state}"
    return f"Round {number}: each sender multiplies its power by β over its SINR. {state}"


def iteration(context: PlotContext) -> Scene:
    """Draw the powers and the SINRs up to the view's round, on axes that hold the whole run."""
    palette = context.palette
    try:
        run = iteration_of(context)
    except InputError:
        if not context.page.screen:
            raise
        # The page gives the whole reason, and offers to add noise.
        text = "No links to follow." if context.result.network.noisy else "The iteration needs noise."
        if len(iterated_rows(context)[0]) > MAX_LINKS:
            text = "Too many links to follow."
        label = Labels(np.array([[0.5, 0.5]]), [text], palette.muted, size=1.3)
        return Scene([[Panel((0, 1, 0, 1), [label], aspect=0.5, framed=False)]])
    last, now = last_round(run), shown_round(run, context.view.round)
    sinr_db = run.sinr_db.clip(run.beta_db - _SINR_RANGE_DB, run.beta_db + _SINR_RANGE_DB)
    powers = _panel(context, run.power_db[: last + 1], run.max_power_db, "power (dBm)")
    sinrs = _panel(context, sinr_db[: last + 1], run.beta_db, "SINR (dB)")
    sinrs.marks.append(Areas(boxes(*sinrs.window[:3], run.beta_db), palette.failure, 0.07))
    _add_limit(powers, run.max_power_db, "largest power", palette.muted, "n")
    # Converging SINRs mostly come down to β from above, and the others stay under it.
    beta = Formula(f"β = {shown(context.result.settings.beta)} ({shown_db(run.beta_db)})")
    _add_limit(sinrs, run.beta_db, beta, palette.failure, "s" if run.feasible else "n")

    legend, named = [], len(run.links) <= _MAX_NAMED_LINKS
    for column, link in enumerate(run.links):
        ink = palette.ink(column) if named else Ink(palette.noise)
        shape = SHAPES[column % len(SHAPES)] if named else "circle"
        for panel, values in ((powers, run.power_db), (sinrs, sinr_db)):
            curve = np.column_stack([np.arange(now + 1), values[: now + 1, column]])
            if now:
                panel.marks.append(
                    Lines([curve], ink.colour, 2 if named else 1, ink.dash, 1 if named else 0.6)
                )
            panel.marks.append(Dots(curve[-1:], ink.colour, 8 if named else 4, shape))
        if named:
            legend.append(Key(f"link {short(link)}", ink.colour, "dot", shape=shape))
    if (stuck := run.stuck[now]).any():
        for panel, values in ((powers, run.power_db), (sinrs, sinr_db)):
            points = np.column_stack([np.full(stuck.sum(), now), values[now, stuck]])
            panel.marks.append(Dots(points, palette.failure, 15 if named else 9, "cross"))
        legend.append(Key("fails at the largest power", palette.failure, "dot", shape="cross"))

    stacked = context.page.width < 330 or (context.page.screen and context.page.width < 560)
    for panel in (powers, sinrs):
        panel.aspect = 0.5 if stacked else 0.7
    scene = Scene([[powers], [sinrs]] if stacked else [[powers, sinrs]], legend)
    if not context.page.screen:  # on screen, the player shows this sentence
        scene.notes.append(round_text(run, now))
    if (sinr_db != run.sinr_db)[: now + 1].any():
        scene.notes.append(f"A SINR over {_SINR_RANGE_DB} dB from β is drawn at that distance.")
    model = describe_model(context.result.settings, context.instance, varied=["power", "margin"])
    scene.caption = f"Distributed power control on {iterated_rows(context)[1]}; {model}."
    return scene


def _panel(context: PlotContext, values: Floats, limit: float, title: str) -> Panel:
    """Return empty axes that hold these values, as ``[round, link]``, and the limit."""
    low, high, last = min(values.min(), limit), max(values.max(), limit), len(values) - 1
    pad = 0.1 * max(high - low, 1)
    spacing = next(step for step in (1, 2, 5, 10, 20, 50) if last / step <= 6)
    rounds = Axis("round", [(number, str(number)) for number in range(0, last + 1, spacing)])
    window = (-0.03 * last, 1.05 * last, low - 1.6 * pad, high + 1.6 * pad)
    return Panel(window, x=rounds, y=Axis(title, grid=True))


def _add_limit(panel: Panel, level: float, name: str, colour: str, side: str) -> None:
    left, right = panel.window[:2]
    panel.marks += [
        Lines(np.array([[[left, level], [right, level]]]), colour, 1.2, "dash"),
        Labels(np.array([[0.6 * right, level]]), [name], colour, (side,)),
    ]
