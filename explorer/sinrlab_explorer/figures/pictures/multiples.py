"""Several small planes on one window: a slot each, or a result each."""

import dataclasses
import math

import numpy as np

from sinrlab.model.powers import power_name
from sinrlab.model.units import shown_db
from sinrlab_explorer.figures.colouring import colouring, failure_keys
from sinrlab_explorer.figures.pictures.plane import link_marks, link_width, plane
from sinrlab_explorer.figures.scene import Lines, Panel, Scene
from sinrlab_explorer.figures.study import Study

MOST_SLOTS = 24


def slots(study: Study, shape: float) -> Scene:
    """The slots as small multiples, in a grid whose height over width is near `shape`.

    With more slots than fit, the picture starts at the one picked out.
    """
    result, palette, projection = study.result, study.palette, study.projection
    window = study.view.window or projection.fit(study.instance)
    start = min(study.picked_slot or 0, max(len(result.slots) - MOST_SLOTS, 0))
    numbers = range(start, min(start + MOST_SLOTS, len(result.slots)))
    segments = np.stack(study.ends, axis=1)
    width = 0.75 * link_width(max((len(slot.rows) for slot in result.slots), default=1))
    panels = []
    for number in numbers:
        slot = result.slots[number]
        one = dataclasses.replace(
            study, view=dataclasses.replace(study.view, slot=number, layers=(), selection=())
        )
        members = one.slot_of == number
        worst = (
            "fails"
            if not slot.feasible
            else shown_db(slot.worst_sinr_db)
            if slot.worst_sinr_db < math.inf
            else ""
        )
        title = f"slot {number + 1}" + (f" · {worst}" if worst else "")
        panel = Panel(window, aspect=None if projection.equal else 0.6, title=title)
        if len(segments) <= 1_500:
            panel.marks.append(Lines(segments[~members], palette.muted, 0.5 * width, opacity=0.3))
        panel.marks += link_marks(one, colouring(one), members, width)
        panels.append(panel)
    aspect = (
        float(np.clip((window[3] - window[2]) / (window[1] - window[0]), 0.4, 1.2))
        if projection.equal
        else 0.6
    )
    count = max(len(panels), 1)
    columns = max(range(1, 7), key=lambda c: min(1 / c, shape / (aspect + 0.1) / math.ceil(count / c)))
    rows = [panels[at : at + columns] for at in range(0, len(panels), columns)] or [[Panel(window)]]
    notes = ["Each title gives the slot’s worst SINR."]
    if len(numbers) < len(result.slots):
        notes.append(
            f"Slots {start + 1} to {numbers.stop} drawn, {len(result.slots) - len(numbers):,} left out."
        )
    legend = failure_keys(study, study.slot_of >= 0)
    return Scene(rows, legend, notes)


def side_by_side(studies: list[Study], stacked: bool = False) -> Scene:
    scenes = [plane(study) for study in studies]
    panels = [scene.rows[0][0] for scene in scenes]
    for panel, study in zip(panels, studies, strict=True):
        settings = study.result.settings
        panel.title = f"{settings.algorithm}, {power_name(settings.power)}: {study.result.headline()}"
        panel.x = panel.y = None
    legend = dict.fromkeys(
        key for scene in sorted(scenes, key=lambda s: -len(s.legend)) for key in scene.legend
    )
    notes = dict.fromkeys(note for scene in scenes for note in scene.notes)
    return Scene([[panel] for panel in panels] if stacked else [panels], list(legend), list(notes))
