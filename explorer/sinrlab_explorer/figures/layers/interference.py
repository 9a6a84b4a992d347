"""Who disturbs whom, how loudly, and how near each receiver is to its limit."""

import numpy as np

from sinrlab.model.units import shown
from sinrlab_explorer.figures.colouring import Colouring
from sinrlab_explorer.figures.lettering import sides_across
from sinrlab_explorer.figures.scene import Key, Labels, Lines, Mark, Scene
from sinrlab_explorer.figures.study import Study

_INTERFERERS = 6


def interference(study: Study, scene: Scene, inks: Colouring) -> tuple[list[Mark], list[Mark]]:
    """From the loudest interferers to the selected receiver, with their share of what it tolerates.

    Returns the marks that go under the links, and those that go over them.
    """
    reception, row = study.reception, study.single
    if reception is None or row is None or study.view.panel != "why" or not len(reception.interferers):
        return [], []
    tails, heads = study.ends
    loudest, shares = reception.interferers[:_INTERFERERS], reception.shares[:_INTERFERERS]
    paths = np.stack([tails[loudest], np.broadcast_to(heads[row], (len(loudest), 2))], axis=1)
    colour = study.palette.failure
    marks: list[Mark] = [
        Lines(path[None], colour, 1 + 2.5 * min(share, 1) ** 0.5, "dot", 0.85)
        for path, share in zip(paths, shares, strict=True)
    ]
    scene.legend.append(Key("interference, as a share of what is tolerated", colour, "line", "dot"))
    texts, choices = [percent(share) for share in shares], sides_across(paths[:, 1] - paths[:, 0])
    return marks, [Labels(paths.mean(axis=1), texts, colour, size=0.95, gap=4, bold=True, choices=choices)]


def percent(share: float) -> str:
    if share < 0.001:
        return "<0.1%"
    return f"{shown(100 * share, 2)}%" if share < 100 else f"{shown(share, 2)}×"
