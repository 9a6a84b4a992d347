"""The links as arrows, with the layers that the view asks for."""

import dataclasses

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.arrays import Bools
from sinrlab_explorer.figures.colouring import Colouring, colouring, tips
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers import annotations, crowds, discs, inset, links, node_labels
from sinrlab_explorer.figures.layers.beams import add_beams
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.layers.interference import draw_interferers
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.layers.scale_bar import pointers, scale_bar
from sinrlab_explorer.figures.page import widened
from sinrlab_explorer.figures.projection import MAX_LENGTH_LABELS, Line, Space
from sinrlab_explorer.figures.scene import Formula, Handles, Labels, Lines, Mark, Panel, Scene, Window
from sinrlab_explorer.figures.windows import around, in_window, padded


def plane(context: PlotContext, axes: bool = True) -> Scene:
    """Draw the links and their layers. Without `axes`, the scale bar alone gives the size."""
    projection, page, (tails, heads) = context.projection, context.page, context.ends
    window = _window(context)
    region = context.view.inset if projection.equal and not page.screen else None
    in_inset = np.zeros(len(tails), bool)
    if region is not None:
        region = widened(region, page.shape(region))
        box = inset.free_box(context, window, region)
        window, in_inset = inset.with_room_for(box, window), in_window(tails, heads, region)
    visible = context.kept & in_window(tails, heads, window)
    inks = colouring(context, visible)
    x, y = projection.axes("" if page.screen else context.view.unit, titled=not page.screen)
    # Beside an inset, the ticks would be read as its own.
    if not axes or not context.view.axes or region is not None:
        x = y = None
    if page.screen and x is not None and x.ticks is None:  # the canvas has no room for a title with the unit
        x = dataclasses.replace(x, unit=context.view.unit)
    aspect = None if projection.equal else float(np.clip(0.14 + 0.065 * len(tails), 0.3, 0.75))
    tight = not page.screen and context.view.window is not None
    panel = Panel(window, aspect=aspect, x=x, y=y, tight=tight, close_up=_close_up(context, inks))
    panel.framed = context.view.axes
    scene = Scene([[panel]], inks.legend, inks.notes, inks.bars)

    cells, counted = crowds.density(context, scene, visible)
    if counted.any():
        nearby = visible = _beside_density(context, inks, visible, counted)
        scene.legend = [key for key in inks.legend if key.glyph != "arrow"]
        scene.notes = ["Zoom in to see each link." if page.screen else "Short links are counted in cells."]
    elif visible.sum() < 600:  # the surroundings are drawn too, so that a pan starts on a full picture
        nearby = context.kept & in_window(tails, heads, padded(window, 0.25))
    else:
        nearby = visible
    if projection.note:
        scene.notes.append(projection.note)

    drawing = PlaneDrawing(scene, inks, visible, nearby, counted)
    add_beams(context, drawing)
    if isinstance(projection, Space):
        drawing.under.append(Lines(projection.stems(context.instance), context.palette.muted, 1, "dot", 0.6))
    _draw_layers(context, drawing)
    if x is None and context.view.scale_bar and projection.to_scale and len(tails):
        # An inset leaves the lower right corner free, and on screen the bar should stay put.
        drawing.under += scale_bar(context, window, movable=not page.screen and region is None)

    panel.link_width = width = links.fitted_width(context, visible, window)
    annotated = annotations.annotation_marks(context, links.text_scale(context, width))
    panel.annotations = annotated.drawn
    scene.notes += annotated.notes
    named = annotated.named  # these need no id, and on paper no halo

    drawn = nearby & (np.arange(len(tails)) != context.hidden)
    paths = np.stack(context.ends, axis=1)
    hubs = crowds.hub_marks(context, scene, visible & inks.bright)
    panel.marks += [
        *drawing.background,
        *cells,
        *drawing.shading,
        *links.halo_marks(inks, paths, drawn if page.screen else drawn & ~named, width),
        *drawing.under,
        *annotated.under,
        *links.link_marks(context, inks, drawn, width),
        *links.failure_marks(context, heads, (nearby | counted) & inks.bright, 4 * width + 4),
        *drawing.over,
        *hubs,
        *_outside(context, scene, context.kept & ~visible & ~counted),
    ]
    names = links.name_marks(context, inks, visible & drawn, window, in_inset | named, paths)
    if isinstance(projection, Line):
        names = [*links.length_marks(context, visible & ~named, window, paths, MAX_LENGTH_LABELS), *names]
    panel.marks += annotated.among(names)
    panel.marks += node_labels.node_marks(context, scene, (visible | counted) & inks.bright, hubs, width)
    if any(isinstance(mark, Labels) and mark.bold for mark in names):
        scene.notes.append(f"Bold {'names' if context.result.slot_names else 'numbers'} are slots.")

    rows = links.pointed_at(context, nearby | counted, window)
    panel.handles = Handles(rows, tails[rows], heads[rows], tips(context, rows))
    if region is not None:
        share = (box[1] - box[0]) / (window[1] - window[0])
        inset.add_inset(context, panel, _magnified(context, region, share), box)
    return scene


def field(context: PlotContext) -> Scene:
    """The plane with the SINR field and the reception zones, and without the conflict graphs."""
    layers = {*context.view.layers, "field", "zones"} - {*context.graph_layers}
    return plane(dataclasses.replace(context, view=context.view.updated(layers=list(layers))))


def _draw_layers(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw the layers that are switched on, and what the player or the Why panel adds to them."""
    view, scene = context.view, drawing.scene
    for layer in LAYERS.values():
        if layer.name not in view.layers or layer.draw is None:
            continue
        reason = layer.why_not(context.instance, context.result.settings)
        if reason is None:
            try:
                layer.draw(context, drawing)
            except InputError as error:
                reason = str(error)
        if reason is not None:
            scene.notes.append(Formula(f"The layer “{layer.label}” is not drawn. {reason}"))
        if layer.group == "causes":  # these take about a line each to explain
            scene.legend_lines = min(scene.legend_lines + 1, 4)
    if context.step:
        drawing.under += discs.step_marks(context, drawing.panel.window)
    elif view.panel == "why" and "interference" not in view.layers:
        draw_interferers(context, drawing)
    scene.notes = list(dict.fromkeys(scene.notes))  # two layers may make the same remark


def _window(context: PlotContext) -> Window:
    window = context.view.window or context.projection.fit(context.instance)
    if context.view.window is None:
        window = annotations.with_room_for_annotations(context, window)
    if not context.projection.equal:
        return window
    if context.view.window is None and "discs" in context.view.layers:
        window = discs.with_room_for_discs(context, window)
    return widened(window, context.page.shape(window))


def _beside_density(context: PlotContext, inks: Colouring, visible: Bools, counted: Bools) -> Bools:
    """The links that are still drawn as arrows: the long ones, and those that stand out if they are few."""
    special = np.isin(np.arange(len(visible)), np.concatenate([[], *(halo.rows for halo in inks.halos)]))
    for marked in (inks.bright | special, special):
        if (visible & marked).sum() <= crowds.MAX_ARROWS:
            return visible & (~counted | marked)
    return visible & ~counted


def _outside(context: PlotContext, scene: Scene, outside: Bools) -> list[Mark]:
    """Tell of the links outside the window: by pointers on screen, and by a note on paper."""
    if outside.any() and context.page.screen and context.projection.equal:
        return pointers(context, scene.rows[0][0].window, outside)
    if outside.any():
        scene.notes.append(f"Outside this window: {outside.sum():,} of {context.kept.sum():,} links.")
    return []


def _close_up(context: PlotContext, inks: Colouring) -> Window | None:
    """Return a window round the highlighted links, and the senders that disturb a selected one most."""
    rows = context.in_focus(inks.bright)
    if not len(rows):
        return None
    points = [end[rows] for end in context.ends]
    if inks.bright.all():
        points.append(context.ends[0][context.loudest])
    return around(np.concatenate(points), pad=0.6 if len(np.concatenate(points)) == 2 else 0.15)


def _magnified(context: PlotContext, region: Window, share: float) -> Panel:
    page = dataclasses.replace(context.page, width=context.page.width * share, height=None)
    view = dataclasses.replace(context.view, window=region, inset=None)
    return plane(dataclasses.replace(context, view=view, page=page, memo={}), axes=False).rows[0][0]
