"""The links as arrows, with the layers that the view asks for."""

import dataclasses

import numpy as np

from sinrlab.model.arrays import Bools
from sinrlab_explorer.figures.colouring import Colouring, colouring, tips
from sinrlab_explorer.figures.edges import straight_edges
from sinrlab_explorer.figures.layers import bearings, crowds, discs, inset, links
from sinrlab_explorer.figures.layers.beams import add_beams
from sinrlab_explorer.figures.layers.exclusions import exclusions
from sinrlab_explorer.figures.layers.field import add_field
from sinrlab_explorer.figures.layers.interference import interference
from sinrlab_explorer.figures.layers.power import add_power
from sinrlab_explorer.figures.layers.rings import rings
from sinrlab_explorer.figures.page import widened
from sinrlab_explorer.figures.projection import Space
from sinrlab_explorer.figures.scene import Handles, Labels, Lines, Mark, Panel, Scene, Window
from sinrlab_explorer.figures.sight import around, in_window, padded
from sinrlab_explorer.figures.study import Study

_POINTED_AT = 3_000  # past this many links in sight, one for each few pixels answers the pointer


def plane(study: Study, axes: bool = True) -> Scene:
    """Without `axes`, the scale bar alone gives the size."""
    projection, page, (tails, heads) = study.projection, study.page, study.ends
    window = _window(study)
    region = study.view.inset if projection.equal and not page.screen else None
    in_inset = np.zeros(len(tails), bool)
    if region is not None:
        region = widened(region, page.shape(region))
        box = inset.free_box(study, window, region)
        window, in_inset = inset.with_room_for(box, window), in_window(tails, heads, region)
    visible = study.kept & in_window(tails, heads, window)
    inks = colouring(study, visible)
    x, y = projection.axes("" if page.screen else study.view.unit, titled=not page.screen)
    if not axes or region is not None:  # beside an inset, the ticks would be read as its own
        x = y = None
    aspect = None if projection.equal else float(np.clip(0.12 + 0.045 * len(tails), 0.3, 0.7))
    tight = not page.screen and study.view.window is not None
    panel = Panel(window, aspect=aspect, x=x, y=y, tight=tight, close_up=_close_up(study, inks))
    scene = Scene([[panel]], inks.legend, [*inks.notes, *filter(None, [projection.note])], inks.bars)

    add_field(study, scene)
    counted = crowds.add_density(study, scene, visible)
    if counted.any():
        visible, scene.legend = (
            _beside_density(study, inks, visible, counted),
            [key for key in inks.legend if key.glyph != "arrow"],
        )
        scene.notes = ["Zoom in to see each link." if page.screen else "Short links are counted in cells."]
    # On screen the surroundings are drawn too, so that a pan starts on a full picture.
    nearby = study.kept & in_window(tails, heads, padded(window, 0.25)) if visible.sum() < 600 else visible
    nearby = visible if counted.any() else nearby
    add_power(study, scene, nearby | counted)
    add_beams(study, scene, visible)
    discs.add_discs(study, scene, inks, nearby | counted)
    if isinstance(projection, Space):
        panel.marks.append(Lines(projection.stems(study.instance), study.palette.muted, 1, "dot", 0.6))
    edges = straight_edges(study, inks, study.graph_layers, tails, window)
    panel.marks += edges.marks
    panel.edges = edges.drawn
    scene.legend += edges.legend
    scene.notes += edges.notes

    drawn = nearby & (np.arange(len(tails)) != study.hidden)
    width = links.fitted_width(study, visible, window)
    under, over = (
        (discs.step_marks(study, window), []) if study.step else interference(study, scene, visible | counted)
    )
    circles, ring_labels = rings(study, scene)
    panel.marks += [
        *circles,
        *links.halo_marks(study, inks, drawn, width),
        *exclusions(study, scene, visible),
        *under,
        *links.link_marks(study, inks, drawn, width),
    ]
    panel.marks += links.failure_marks(study, heads, (nearby | counted) & inks.bright, 4 * width + 4)
    panel.marks += over + ring_labels + crowds.hub_marks(study, scene, visible & inks.bright)
    panel.marks += _bearings(study, scene, study.kept & ~visible & ~counted)
    names = links.name_marks(study, inks, visible & drawn, window, unnamed=in_inset)
    panel.marks += names
    if any(isinstance(mark, Labels) and mark.bold for mark in names):
        scene.notes.append("Bold numbers are slots.")

    rows = _pointed_at(study, nearby | counted, window)
    panel.handles = Handles(rows, tails[rows], heads[rows], tips(study, rows))
    if region is not None:
        share = (box[1] - box[0]) / (window[1] - window[0])
        inset.add_inset(study, panel, _magnified(study, region, share), box)
    return scene


def _window(study: Study) -> Window:
    window = study.view.window or study.projection.fit(study.instance)
    if not study.projection.equal:
        return window
    if study.view.window is None and "discs" in study.view.layers:
        window = discs.with_room_for_discs(study, window)
    return widened(window, study.page.shape(window))


def _beside_density(study: Study, inks: Colouring, visible: Bools, counted: Bools) -> Bools:
    """The links that are still drawn as arrows: the long ones, and those that stand out if they are few."""
    special = np.isin(np.arange(len(visible)), np.concatenate([[], *(halo.rows for halo in inks.halos)]))
    for marked in (inks.bright | special, special):
        if (visible & marked).sum() <= crowds.MOST_ARROWS:
            return visible & (~counted | marked)
    return visible & ~counted


def _bearings(study: Study, scene: Scene, outside: Bools) -> list[Mark]:
    window, count = scene.rows[0][0].window, int(outside.sum())
    wanted = study.page.screen or study.view.unit or scene.rows[0][0].x is None
    marks = (
        bearings.scale_bar(study, window)
        if wanted and study.projection.to_scale and len(study.instance)
        else []
    )
    if count and study.page.screen and study.projection.equal:
        marks += bearings.pointers(study, window, outside)
    elif count:
        scene.notes.append(f"Outside this window: {count:,} of {int(study.kept.sum()):,} links.")
    return marks


def _close_up(study: Study, inks: Colouring) -> Window | None:
    """Round the links that stand out, with the senders that disturb a selected one most."""
    rows = study.in_focus(inks.bright)
    if not len(rows):
        return None
    points = [end[rows] for end in study.ends]
    if inks.bright.all():
        points.append(study.ends[0][study.loudest])
    return around(np.concatenate(points), pad=0.6 if len(np.concatenate(points)) == 2 else 0.15)


def _pointed_at(study: Study, among: Bools, window: Window) -> np.ndarray:
    rows = np.flatnonzero(among)
    if len(rows) > _POINTED_AT:
        cells = np.floor(study.ends[0][rows] * study.page.pixels / (window[1] - window[0]) / 10)
        rows = rows[np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]]
    return np.union1d(rows, study.selected[study.kept[study.selected]])


def _magnified(study: Study, region: Window, share: float) -> Panel:
    page = dataclasses.replace(study.page, width=study.page.width * share, height=None)
    view = dataclasses.replace(study.view, window=region, inset=None)
    return plane(dataclasses.replace(study, view=view, page=page, memo={}), axes=False).rows[0][0]
