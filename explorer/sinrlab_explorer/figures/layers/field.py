"""The SINR of a set of links as a heat map, and their reception zones, under the plane."""

from collections.abc import Callable

import numpy as np

from sinrlab.analysis.field import SinrField
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.slot import Slot
from sinrlab.model.units import shown
from sinrlab_explorer.figures.colouring import slot_ink
from sinrlab_explorer.figures.scene import Areas, ColourBar, Formula, Key, Lines, Scene, Window
from sinrlab_explorer.figures.sight import padded
from sinrlab_explorer.figures.study import Study

_STEPS_DB = (-9, -6, -3, 0, 5, 10, 20)  # relative to β; the palette has one more colour
_SIGNAL_STEPS_DB = (-30, -20, -10, 0, 10, 20, 30)  # relative to the signal at the receiver
_TRACED_ZONES = 30  # up to here each zone is traced on a fine grid of its own


def add_field(study: Study, scene: Scene) -> None:
    """Of several selected links sending together, or else of one slot."""
    layers, number = study.view.layers, study.field_slot
    if not {"field", "zones"} & set(layers):
        return
    if study.selected_slot is not None:
        slot, name, colour = study.selected_slot, "the selection", study.palette.text
    elif number is not None:
        slot, name, colour = study.result.slots[number], f"slot {number + 1}", slot_ink(study, number).colour
    else:
        return
    try:
        if not study.projection.equal:
            raise InputError("It is drawn for links in the plane.")
        _add_contours(study, scene, slot, name, colour)
    except InputError as error:
        scene.notes.append(f"The SINR field is not drawn. {error}")


def _add_contours(study: Study, scene: Scene, slot: Slot, name: str, colour: str) -> None:
    layers, panel = study.view.layers, scene.rows[0][0]
    field = SinrField(study.result.network, slot.rows, slot.power_db)
    window = padded(panel.window, 0.03 if panel.tight else 0.15)  # the page may widen it a little more
    beta_db = 10 * np.log10(field.network.reference)
    lone = len(slot.rows) == 1 and not field.network.noisy
    samples = np.clip(4e6 / len(slot.rows), 6_000, 60_000) / (4 if study.previewing else 1)

    def contours(steps: tuple[int, ...]) -> list[list[Floats]]:
        values = field.signal_db if lone else lambda points: field.sinr_db(points) - beta_db
        version = slot.links, window, samples
        return study.affordable(("field", steps), lambda: _above(values, window, samples, steps), version)

    if lone:
        scene.notes.append(f"With one sender in {name} and no noise, the SINR is infinite everywhere.")
    if field.network.settings.shadowing:
        scene.notes.append("The field leaves out shadowing, which is drawn for each pair of ends.")
    if "field" in layers:
        steps = _SIGNAL_STEPS_DB if lone else _STEPS_DB
        colours = study.palette.diverging
        panel.marks += [
            Areas(rings, tone) for rings, tone in zip(contours((-999, *steps)), colours, strict=True)
        ]
        over = " over β" * field.network.objective.thresholded
        title = (
            "signal over that at its receiver (dB)" if lone else Formula(f"best SINR of {name}{over} (dB)")
        )
        scene.bars.append(ColourBar(title, colours, tuple(map(shown, steps))))
    if "zones" in layers and not lone:
        if len(slot.rows) > _TRACED_ZONES:
            (rings,) = contours((0,))
        else:
            rings = study.remembered(
                "zones",
                lambda: [ring for at in range(len(slot.rows)) for ring in field.zone(at, window)],
                (slot.links, window),
            )
        panel.marks += [Areas(rings, colour, 0 if "field" in layers else 0.16), Lines(rings, colour, 1.3)]
        scene.legend.append(Key(f"reception zone in {name}", colour, "line"))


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
