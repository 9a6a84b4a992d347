"""Rings round the selected receiver, as in the proof of the far-away lemma (Lemma 3.1)."""

import numpy as np

from sinrlab.formatting import counted, shown
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import Areas, Key, Labels, Lines

MAX_RINGS = 8


def why_not(instance: Instance, settings: Settings) -> str | None:
    metric = instance.metric
    if metric.table is not None or (metric.axes, metric.norm) != (2, 2):
        return "It needs links in the Euclidean plane."
    return None


def ring_numbers(context: PlotContext, row: int, interferers: Ints) -> tuple[Floats, float]:
    """Return the ring round this link's receiver that each interferer's sender is in, and a ring's width.

    A ring is as wide as the distance from the link's sender to the nearest other one in its slot.
    Ring k holds the senders whose distance from the receiver rounds to k widths; ring 1 also any nearer.
    """
    instance = context.instance
    senders, own, centre = instance.senders[interferers], instance.senders[row], instance.receivers[row]
    width = np.hypot(*(senders - own).T).min() or np.hypot(*(centre - own))
    return np.maximum(np.floor(np.hypot(*(senders - centre).T) / width + 0.5), 1), width


def draw_rings(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw the rings, each with the number of its senders and their total affectance."""
    scene, reception, row = drawing.scene, context.reception, context.single
    if reception is None or row is None or not len(reception.interferers):
        scene.notes.append("Select a link that shares its slot, to see its rings.")
        return
    centre = context.ends[1][row]
    ring_of, width = ring_numbers(context, row, reception.interferers)
    affectances = reception.shares / context.result.network.reference

    def summary(among: np.ndarray) -> str:
        return f"{counted(int(among.sum()), 'sender')}: {shown(affectances[among].sum(), 2)}"

    numbers = np.arange(1, int(min(ring_of.max(), MAX_RINGS)) + 1)
    circles = _circles(centre, (numbers + 0.5) * width)
    palette = context.palette
    drawing.shading += [Areas(circles[at : at + 1], palette.load, 0.04) for at in range(len(circles))]
    drawing.shading.append(Lines(circles, palette.load, 1, opacity=0.7))
    places = centre + np.outer(numbers * width, [0, 1])
    texts = [summary(ring_of == number) for number in numbers]
    scene.legend.append(Key("ring: its senders, and their total affectance", palette.load, "line"))
    if (beyond := ring_of > MAX_RINGS).any():
        scene.notes.append(f"Beyond the rings, {summary(beyond)}.")
    centred = [("c",)] * len(texts)
    labels = Labels(
        places, texts, palette.text, bold=True, choices=centred, over_links=True, backing=palette.ground
    )
    drawing.over.append(labels)


def _circles(centre: Floats, radii: Floats) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 97)
    return centre + radii[:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])
