"""The affectance matrix: a row for each victim, a column for each source."""

import math

import numpy as np

from sinrlab.analysis.explain import lg_affectances, row_powers
from sinrlab.model.arrays import Floats, Ints
from sinrlab_explorer.figures.colouring import tips
from sinrlab_explorer.figures.pictures.plane import short
from sinrlab_explorer.figures.scene import Areas, Axis, Handles, Key, Lines, Panel, Scene
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.study import Study

_MOST_LINKS, _MOST_CELLS = 1_500, 150
_LEVELS = {"≥ 0.1%": 0.001, "≥ 1%": 0.01, "≥ 10%": 0.1, "≥ 30%": 0.3, "over 100%": 1 + 1e-9}


def matrix(study: Study) -> Scene:
    palette, geometry, by_slot = study.palette, study.instance.geometry, study.view.matrix_order == "slot"
    blocks = (
        np.where(study.slot_of < 0, len(study.result.slots), study.slot_of) if by_slot else geometry.group
    )
    order = np.lexsort((study.rank, blocks))
    notes = ["Affectance as a share of 1/β, the most that a link tolerates."]
    if len(order) > _MOST_LINKS:
        notes.append(f"{_MOST_LINKS:,} evenly spread links drawn, {len(order) - _MOST_LINKS:,} left out.")
        order = order[np.linspace(0, len(order) - 1, _MOST_LINKS).astype(int)]
    count = len(order)
    step = max(1, math.ceil(count / _MOST_CELLS))
    if step > 1:
        notes.append(f"A cell shows the largest of {step} × {step} pairs.")
    if study.result.network.control:
        notes.append("Each link has the power of its own slot.")

    names = [short(study.instance.ids[row], 8) for row in order]
    ticks = [(at + 0.5, name) for at, name in enumerate(names)] if count <= 60 else []
    x = Axis(f"source, by {study.view.matrix_order}", ticks)
    y = Axis("victim", [(-at, name) for at, name in ticks])
    panel = Panel((0, max(count, 1), -max(count, 1), 0), x=x, y=y, tight=True)
    level = study.remembered("matrix", lambda: _levels(study, order, step), order.tobytes())
    colours = [*(palette.ramp[at] for at in (0, 1, 3, 4)), palette.ramp[6]]
    for at, colour in enumerate(colours, start=1):
        change = np.diff((level == at).astype(np.int8), axis=1, prepend=0, append=0)
        (line, start), stop = np.nonzero(change > 0), np.nonzero(change < 0)[1]
        cells = boxes(
            start * step, np.minimum(stop * step, count), -np.minimum((line + 1) * step, count), -line * step
        )
        panel.marks.append(Areas(cells, colour, 0.45 if at == 1 else 1))

    cuts = np.flatnonzero(np.diff(blocks[order], prepend=-(2**40), append=2**40)) if count else np.zeros(1)
    frames = boxes(cuts[:-1], cuts[1:], -cuts[1:], -cuts[:-1])
    panel.marks += [Lines(frames, palette.ground, 3.4), Lines(frames, palette.text, 1.4)]
    chosen = np.flatnonzero(np.isin(order, study.selected))[:20]
    for strip in (boxes(0, count, -chosen - 1, -chosen), boxes(chosen, chosen + 1, -count, 0)):
        panel.marks.append(Lines(strip, palette.failure, 1.4))
    lanes = np.column_stack([np.zeros(count), -0.5 - np.arange(count)])
    panel.handles = Handles(order, lanes, lanes + np.array([count, 0]), tips(study, order))
    legend = [
        Key(n, c, "area", opacity=0.45 if c == colours[0] else 1)
        for n, c in zip(_LEVELS, colours, strict=True)
    ]
    return Scene(
        [[panel]], [*legend, Key("one slot" if by_slot else "one length group", palette.text)], notes
    )


def _levels(study: Study, order: Ints, step: int) -> Floats:
    """For each cell, how many of the levels its largest share reaches."""
    network = study.result.network
    shares = lg_affectances(network, order, order, row_powers(study.result)) + math.log2(network.beta)
    starts = np.arange(0, len(order), step)
    if len(order):
        shares = np.maximum.reduceat(np.maximum.reduceat(shares, starts, axis=0), starts, axis=1)
    return np.searchsorted(np.log2(list(_LEVELS.values())), shares, side="right").astype(float)
