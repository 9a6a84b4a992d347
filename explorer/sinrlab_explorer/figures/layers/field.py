"""The SINR of a set of links as a heat map, and their reception zones, under the plane."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sinrlab.analysis.field import SinrField, has_field
from sinrlab.formatting import shown
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab.model.slot import Slot
from sinrlab_explorer.figures.colouring import slot_ink
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import Areas, ColourBar, Formula, Key, Lines, Window
from sinrlab_explorer.figures.windows import padded

_STEPS_DB = (-9, -6, -3, 0, 5, 10, 20)  # relative to β; the palette has one more colour
_SIGNAL_STEPS_DB = (-30, -20, -10, 0, 10, 20, 30)  # relative to the signal at the receiver
_MAX_TRACED_ZONES = 30  # up to here each zone is traced on a fine grid of its own


def why_not(instance: Instance, settings: Settings) -> str | None:
    if not instance.gains_follow_positions:
        return "It needs gains that follow from positions, and these gains are given."
    return None if instance.metric.axes == 2 and has_field(instance) else "It needs links in the plane."


def draw_field(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw the best SINR at each point, or for a lone sender with no noise, its signal."""
    senders = _senders(context, drawing)
    if senders is None:
        return
    if senders.lone:
        steps, title = _SIGNAL_STEPS_DB, "signal over that at its receiver (dB)"
    else:
        over = " over β" if context.can_fail else ""
        steps, title = _STEPS_DB, f"best SINR of {senders.name}{over} (dB)"
        if context.result.slot_names is None:  # a user's own name is never set as mathematics
            title = Formula(title)
    colours = context.palette.diverging
    drawing.background += map(Areas, _contours(context, senders, (-999, *steps)), colours)
    drawing.scene.bars.append(ColourBar(title, colours, tuple(map(shown, steps))))


def draw_zones(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Outline where the SINR of each sender reaches β."""
    senders = _senders(context, drawing)
    if senders is None or senders.lone:
        return
    count, window, colour = len(senders.slot.rows), senders.window, senders.colour
    if count > _MAX_TRACED_ZONES:
        (rings,) = _contours(context, senders, (0,))
    else:
        rings = context.remembered(
            "zones",
            lambda: [ring for at in range(count) for ring in senders.field.zone(at, window)],
            (senders.slot.links, window),
        )
    tint = 0 if "field" in context.view.layers else 0.16
    drawing.background += [Areas(rings, colour, tint), Lines(rings, colour, 1.3)]
    drawing.scene.legend.append(Key(f"reception zone in {senders.name}", colour, "line"))


class _Senders(NamedTuple):
    """The links that send together, and the window in which their field is wanted."""

    slot: Slot
    name: str
    colour: str
    field: SinrField
    window: Window
    lone: bool  # one sender and no noise


def _senders(context: PlotContext, drawing: PlaneDrawing) -> _Senders | None:
    """Return several selected links, or else one slot, and add the notes that their field needs."""
    number, network, panel = context.field_slot, context.result.network, drawing.panel
    if context.selected_slot is not None:
        slot, name, colour = context.selected_slot, "the selection", context.palette.text
    elif number is not None:
        slot, name = context.so_far.slots[number], f"slot {context.slot_name(number)}"
        colour = slot_ink(context, number).colour
    else:
        return None
    lone = len(slot.rows) == 1 and not network.noisy
    if lone:
        drawing.scene.notes.append(
            f"With one sender in {name} and no noise, the SINR is infinite everywhere."
        )
    if network.settings.shadowing:
        drawing.scene.notes.append("The field leaves out shadowing, which is drawn for each pair of ends.")
    window = padded(panel.window, 0.03 if panel.tight else 0.15)  # the page may widen it a little more
    return _Senders(slot, name, colour, SinrField(network, slot.rows, slot.power_db), window, lone)


def _contours(context: PlotContext, senders: _Senders, steps: tuple[int, ...]) -> list[list[Floats]]:
    field, window = senders.field, senders.window
    beta_db = 10 * np.log10(field.network.reference)
    samples = np.clip(4e6 / len(senders.slot.rows), 6_000, 60_000) / (4 if context.previewing else 1)
    values = field.signal_db if senders.lone else lambda points: field.sinr_db(points) - beta_db
    version = senders.slot.links, window, samples
    return context.affordable(("field", steps), lambda: _above(values, window, samples, steps), version)


def _above(
    values_at: Callable[[Floats], Floats], window: Window, samples: float, levels: tuple[int, ...]
) -> list[list[Floats]]:
    """For each level, the outlines of where the values reach it. Contours stay vector in every format."""
    import contourpy

    x0, x1, y0, y1 = window
    cell = (x1 - x0) ** 0.5 * (y1 - y0) ** 0.5 / samples**0.5
    xs, ys = (np.linspace(low, high, int((high - low) / cell) + 2) for low, high in ((x0, x1), (y0, y1)))
    points = np.stack(np.meshgrid(xs, ys), axis=-1)
    values = np.clip(values_at(points.reshape(-1, 2)).reshape(points.shape[:2]), -60, 60)
    contours = contourpy.contour_generator(xs, ys, values, fill_type="OuterOffset")
    return [
        [
            ring
            for outline, offsets in zip(*contours.filled(level, 100), strict=True)
            for ring in np.split(np.asarray(outline), np.asarray(offsets)[1:-1])
        ]
        for level in levels
    ]
