"""Why links are in different slots: for each receiver, the sender that would drown it most."""

import numpy as np

from sinrlab.analysis.explain import lg_affectances
from sinrlab.model.arrays import Bools
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Arrows, Key, Lines, Mark, Scene
from sinrlab_explorer.figures.shapes import bows

_MAX_LINKS = 60


def exclusions(context: PlotContext, scene: Scene, visible: Bools) -> list[Mark]:
    """Return a dotted arrow to each receiver from the sender in another slot that would drown it most.

    They are part of the interference layer, while it shows every slot. There are none under power control,
    because the powers of different slots are then unrelated.
    """
    network, (tails, heads), rows = context.result.network, context.ends, np.flatnonzero(visible)
    everything = not len(context.selected) or context.single is not None
    if not everything or context.picked_slot is not None:
        return []
    if not context.can_fail:
        return []
    if network.control or network.bidirectional or not 2 <= len(rows) <= _MAX_LINKS:
        return []
    lg_shares = lg_affectances(network, rows, rows, network.row_lg_power) + np.log2(network.beta)
    lg_shares[context.slot_of[rows][:, None] == context.slot_of[rows]] = -np.inf
    drowned = lg_shares.max(axis=1) > 1e-9
    if not drowned.any():
        return []
    paths, colour = (
        bows(tails[rows[lg_shares.argmax(axis=1)[drowned]]], heads[rows[drowned]]),
        context.palette.failure,
    )
    scene.legend.append(Key("would drown it if both sent", colour, "line", "dot", opacity=0.8))
    middle = paths.shape[1] // 2
    return [
        Lines(paths, colour, 1.5, "dot", 0.8),
        Arrows(paths[:, middle], paths[:, middle + 1], colour, 1.5, "dot", 0.8, shape=None),
    ]
