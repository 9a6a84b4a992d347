"""Every link's SINR margin over β, slot by slot, the tightest link first."""

import numpy as np

from sinrlab_explorer.figures.colouring import colouring
from sinrlab_explorer.figures.pictures.nodes import add_nodes
from sinrlab_explorer.figures.scene import Areas, Axis, Key, Lines, Panel, Scene
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.study import Study


def margins(study: Study) -> Scene:
    palette, margin, slot_of = study.palette, study.margins_db, study.slot_of
    rows = np.flatnonzero((slot_of >= 0) & ~np.isnan(margin))
    rows = rows[np.lexsort((margin[rows], slot_of[rows]))]
    finite = margin[rows][np.isfinite(margin[rows])]
    low, high = max(finite.min(initial=0), -60), min(finite.max(initial=3), 80)
    pad = 0.09 * (high - low)
    shown = np.where(margin > high, high + pad, np.where(margin < low, low - pad, margin))
    slots, first, which = np.unique(slot_of[rows], return_index=True, return_inverse=True)
    gap = max(1.0, len(rows) / max(len(slots), 1) / 6)
    x = np.arange(len(rows)) + gap * which
    points = np.full((len(margin), 2), np.nan)
    points[rows] = np.column_stack([x, shown[rows]])

    right = float(x.max(initial=0)) + gap
    bottom = low - (2 if (margin < low).any() else 1) * pad
    top = high + (2.2 if (margin > high).any() else 1.2) * pad
    middles = (x[first] + x[np.append(first[1:], len(rows)) - 1]) / 2 if len(rows) else x
    ticks = [(float(middle), str(slot + 1)) for middle, slot in zip(middles, slots, strict=True)]
    panel = Panel(
        (-gap, right, bottom, top), aspect=0.5, x=Axis("slot", ticks), y=Axis("SINR over β (dB)", grid=True)
    )
    panel.marks += [
        Areas(boxes(-gap, right, bottom, 0), palette.failure, 0.07),
        Lines(np.array([[[-gap, 0], [right, 0]]]), palette.failure, 1.2),
    ]
    inks = colouring(study, "dot")
    if len(rows) <= 400:
        for some, ink, opacity in inks.batches(np.isfinite(points[:, 0])):
            stems = np.stack([points[some] * [1, 0], points[some]], axis=1)
            panel.marks.append(Lines(stems, ink.colour, 1.2, opacity=0.55 * opacity))
    add_nodes(
        study,
        panel,
        inks,
        points,
        float(np.clip(400 / max(len(rows), 1), 2.5, 9)),
        ("n", "s") * (len(rows) <= 60),
    )
    notes = [f"The top row is off the scale: alone in a slot, or over {high:.0f} dB."] * bool(
        (margin > high).any()
    )
    notes += [f"The bottom row is off the scale: under {low:.0f} dB.".replace("-", "−")] * bool(
        (margin < low).any()
    )
    return Scene([[panel]], [*inks.legend, Key("SINR = β", palette.failure)], inks.notes + notes)
