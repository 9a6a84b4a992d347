"""One slot's SINR as a heat map, and its reception zones, under the plane."""

import numpy as np

from sinrlab.analysis.field import SinrField
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab_explorer.figures.colouring import slot_ink
from sinrlab_explorer.figures.scene import Areas, Key, Lines, Mark, Scene, Window
from sinrlab_explorer.figures.study import Study

_STEPS_DB = (-9, -6, -3, 0, 5, 10, 20)  # relative to β; the palette has one more colour
_MOST_ZONES = 60


def add_field(study: Study, scene: Scene) -> None:
    layers, number, panel = study.view.layers, study.field_slot, scene.rows[0][0]
    if number is None or not {"field", "zones"} & set(layers):
        return
    try:
        if not study.projection.equal:
            raise InputError("The SINR field is drawn for links in the plane.")
        slot = study.result.slots[number]
        field = SinrField(study.result.network, slot.rows, slot.power_db)
    except InputError as error:
        scene.notes.append(str(error))
        return
    x0, x1, y0, y1 = panel.window
    wide, tall = max(x1 - x0, 1.2 * (y1 - y0)) * 0.02, (y1 - y0) * 0.02
    extra_x, extra_y = (
        max(2.4 * (y1 - y0) - (x1 - x0), 0) / 2 + wide,
        max(0.4 * (x1 - x0) - (y1 - y0), 0) / 2 + tall,
    )
    # A page widens the window to its own shape, so the field is computed beyond it.
    window = (x0 - extra_x, x1 + extra_x, y0 - extra_y, y1 + extra_y)
    palette, version = study.palette, (number, window, study.palette)
    if "field" in layers:
        panel.marks += study.remembered("field", lambda: _bands(study, field, window), version)
        names = [f"< {_STEPS_DB[0]}", *(f"{step:+d}" if step else "0" for step in _STEPS_DB)]
        names[-1] += " dB"
        scene.legend += [
            Key(n.replace("-", "−"), c, "area") for n, c in zip(names, palette.diverging, strict=True)
        ]
        scene.notes.append(f"Shading: the best SINR in slot {number + 1}, relative to β.")
    if "zones" in layers:
        count = len(study.result.slots[number].rows)
        senders = range(min(count, _MOST_ZONES, max(1, 20_000 // count)))
        rings = study.remembered(
            "zones", lambda: [r for at in senders for r in field.zone(at, window)], version
        )
        colour = slot_ink(study, number).colour
        panel.marks += [Areas(rings, colour, 0 if "field" in layers else 0.16), Lines(rings, colour, 1.3)]
        scene.legend.append(Key(f"reception zone in slot {number + 1}", colour, "line"))
        if len(senders) < count:
            scene.notes.append(f"{len(senders)} zones drawn, {count - len(senders):,} left out.")


def _bands(study: Study, field: SinrField, window: Window) -> list[Mark]:
    """Filled contours, so that the map stays vector in every format."""
    import contourpy

    x0, x1, y0, y1 = window
    samples = np.clip(4e6 / len(field.rows), 6_000, 60_000)
    cell = (x1 - x0) ** 0.5 * (y1 - y0) ** 0.5 / samples**0.5
    xs, ys = (np.linspace(low, high, int((high - low) / cell) + 2) for low, high in ((x0, x1), (y0, y1)))
    points = np.stack(np.meshgrid(xs, ys), axis=-1)
    values = field.sinr_db(points.reshape(-1, 2)).reshape(points.shape[:2])
    values = np.clip(values - 10 * np.log10(study.result.network.beta), -60, 60)
    contours = contourpy.contour_generator(xs, ys, values, fill_type="OuterOffset")
    marks: list[Mark] = []
    for level, colour in zip((-100, *_STEPS_DB), study.palette.diverging, strict=True):
        rings: list[Floats] = []
        for outline, offsets in zip(*contours.filled(level, 100), strict=True):
            rings += np.split(np.asarray(outline), np.asarray(offsets)[1:-1])
        marks.append(Areas(rings, colour))
    return marks
