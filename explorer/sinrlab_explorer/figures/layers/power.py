"""Each sender's loudness, as rings round it."""

import math

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.formatting import shown, shown_db
from sinrlab.model.units import DB_PER_LG
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import Glyphs, Key
from sinrlab_explorer.figures.shapes import OUTLINES

RINGS = 5  # round the strongest sender
_GIVEN_RANGE_DB = 40.0  # the least that the rings span under given powers


def draw_power(context: PlotContext, drawing: PlaneDrawing) -> None:
    """The radius grows evenly with the power in dB. A ring's step is the same for every oblivious power.

    That step is set by linear power, which spreads the powers most, so that switching shows.
    """
    among = drawing.nearby | drawing.counted
    if not among.any():
        return
    network = context.result.network
    power_db = row_powers(context.result) * DB_PER_LG
    strongest = float(power_db.max())
    spread = max(float(np.ptp(network.propagation.lg_own_gain)) * DB_PER_LG, float(np.ptp(power_db)), 1.0)
    if network.given:  # leave room above the usual power, so that turning one link up adds rings to it alone
        usual = float(np.sort(power_db)[(len(power_db) - 1) // 2])
        strongest = max(strongest, round(usual) + _GIVEN_RANGE_DB / 2)
        if network.noisy:
            strongest = min(strongest, network.lg_max_power * DB_PER_LG)
        spread = max(strongest - float(power_db.min()), _GIVEN_RANGE_DB)
    step = _round_step(spread / (RINGS - 1))
    rings = RINGS - (strongest - power_db[among]) / step
    ring_pixels = float(np.clip(0.045 * context.page.pixels / among.sum() ** 0.5, 0.8, 7))
    circle = OUTLINES["circle"]
    if ring_pixels <= 3:  # many small rings: fewer corners are quicker to draw
        circle = circle[::4] if context.page.screen and ring_pixels < 1.5 else circle[::2]
    senders, colour = context.ends[0][among], context.palette.loudness
    for ring in range(RINGS):
        some = rings > ring
        diameter = 2 * ring_pixels * (rings[some] - ring + 0.6)
        drawing.shading.append(
            Glyphs(senders[some], diameter[:, None, None] * circle, colour, 0.1 + 0.01 * ring)
        )
    if network.noisy:
        top = f"{shown_db(strongest)}m"
    elif network.given:
        top = shown_db(strongest)
    else:
        top = "a slot’s loudest" if network.control else "the loudest"
    text = f"power: {RINGS} rings for {top}, one less each {shown(step)} dB"
    drawing.scene.legend.append(Key(text, colour, "dot", opacity=0.4))


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return decade * next(digit for digit in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if digit * decade >= least)
