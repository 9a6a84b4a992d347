"""Who disturbs whom, how loudly, and how near each receiver is to its limit."""

import numpy as np

from sinrlab.analysis.interference import Loads, loads
from sinrlab.formatting import shown
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import RECEIVER, SENDER
from sinrlab.model.slot import Slot
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.layers.exclusions import exclusions
from sinrlab_explorer.figures.scene import Arrows, ColourBar, Dots, Glyphs, Key, Labels, Lines, Mark, Scene
from sinrlab_explorer.figures.shapes import bows, sectors
from sinrlab_explorer.figures.text.lettering import short, sides_across

_MAX_NAMED = 6  # interferers of the selected link
_GAUGE_PIXELS = 26  # the least mean distance between receivers at which each gets a gauge
_FAINTEST = 0.02  # share of the limit that is drawn as a path; gauges count everything
_MAX_DIRECTED = 40  # among more paths, arrowheads would hide the links
_TONES = (1.0, 0.62, 0.4, 0.24)  # the three loudest sources, and then the rest together
_LOAD_STEPS = (0.01, 0.1, 0.3, 0.6, 1 + 1e-9)


def draw_interference(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw a path from each loud source to its victim, and a gauge of the load at each receiver."""
    if context.step:
        return
    scene, why = drawing.scene, context.view.panel == "why"
    drawing.under += exclusions(context, scene, drawing.visible)
    paths, labels = ([], []) if context.previewing else _selected(context, labelled=why)
    slots = _sending(context)
    sending = np.isin(np.arange(len(context.instance)), np.concatenate([[], *(one.rows for one in slots)]))
    heard = (drawing.visible | drawing.counted) & sending
    spacing = context.page.pixels * (0.6 / max(heard.sum(), 1)) ** 0.5
    if spacing < _GAUGE_PIXELS:
        drawing.over += _load_dots(context, scene, slots, heard)
    elif heard.any():
        found = loads(context.result.network, slots, heard)
        drawn = context.single if paths else None
        paths = [*_other_paths(context, found, drawn, faint=why and drawn is not None), *paths]
        drawing.over += _gauges(context, scene, found, float(np.clip(spacing / 5, 6, 11)))
    _add_paths(context, drawing, paths, labels)


def draw_interferers(context: PlotContext, drawing: PlaneDrawing) -> None:
    """Draw only the paths to the selected link, with their shares. The Why panel asks for these."""
    _add_paths(context, drawing, *_selected(context, labelled=True))


def _add_paths(context: PlotContext, drawing: PlaneDrawing, paths: list[Mark], labels: list[Mark]) -> None:
    drawing.under += paths
    drawing.over += labels
    if paths:
        drawing.scene.legend += [
            Key(text, context.palette.load, "line", opacity=0.5, width=float(path_width(np.array(share))))
            for text, share in ((f"interference, 10% of {_whole(context)}", 0.1), ("100% of it", 1))
        ]


def _whole(context: PlotContext) -> str:
    """What a share of interference is a share of."""
    return "the limit" if context.can_fail else "the signal"


def _sending(context: PlotContext) -> list[Slot]:
    """The sets that send together: several selected links, or the slot picked out, or each slot."""
    if context.selected_slot is not None:
        return [context.selected_slot]
    return (
        list(context.result.slots)
        if context.picked_slot is None
        else [context.result.slots[context.picked_slot]]
    )


def path_width(share: Floats) -> Floats:
    """Return the width in pixels for these shares, rounded to a half so that there are few widths."""
    return np.round(2 * (0.6 + 6.4 * np.sqrt(np.minimum(share, 1.5)))) / 2


def _paths(context: PlotContext, paths: Floats, shares: Floats, faint: bool = False) -> list[Mark]:
    """Return the paths as lines. If they are few, an arrowhead halfway along each gives its direction."""
    widths, colour = path_width(shares), context.palette.load
    marks: list[Mark] = []
    for width in np.unique(widths).tolist():
        some = paths[widths == width]
        marks.append(Lines(some, colour, width, opacity=0.2 if faint else 0.42))
        if len(paths) <= _MAX_DIRECTED and not faint:
            middles, ahead = some[:, some.shape[1] // 2], some[:, some.shape[1] // 2 + 1]
            tips = (middles + ahead) / 2
            marks.append(Arrows(middles, tips, colour, max(width, 1.8), opacity=0.75, shape=None))
    return marks


def _bows(context: PlotContext, sources: Ints, victims: Ints) -> Floats:
    """From each source's sender to its victim's receiver, or if bidirectional, between their nearest ends."""
    pairs = np.array([(SENDER, RECEIVER), (SENDER, SENDER), (RECEIVER, SENDER), (RECEIVER, RECEIVER)])
    nearest = np.zeros(len(sources), np.int64)
    if context.result.network.bidirectional and context.instance.has_positions and len(sources):
        between = context.instance.geometry.lg_between
        nearest = np.argmin([between(start, sources, stop, victims) for start, stop in pairs], axis=0)
    ends = np.stack(context.ends)
    return bows(ends[pairs[nearest, 0], sources], ends[pairs[nearest, 1], victims])


def _other_paths(context: PlotContext, found: Loads, drawn: int | None, faint: bool) -> list[Mark]:
    """Return the paths to every receiver but that of the row `drawn`, which has its paths already."""
    victim, rank = np.nonzero((found.shares >= _FAINTEST) & (found.rows != drawn)[:, None])
    paths = _bows(context, found.sources[victim, rank], found.rows[victim])
    return _paths(context, paths, found.shares[victim, rank], faint)


def _selected(context: PlotContext, labelled: bool) -> tuple[list[Mark], list[Mark]]:
    """From the loudest interferers to the selected receiver, each with its share of what it tolerates."""
    reception, row = context.reception, context.single
    if reception is None or row is None or not len(reception.interferers):
        return [], []
    loudest, shares = reception.interferers[:_MAX_NAMED], reception.shares[:_MAX_NAMED]
    paths = _bows(context, loudest, np.full(len(loudest), row))
    return _paths(context, paths, shares), [
        _share_labels(context, paths, loudest, shares)
    ] if labelled else []


def _share_labels(context: PlotContext, paths: Floats, sources: Ints, shares: Floats) -> Labels:
    """Label the paths with their shares. On paper there is no table, so a label also names its source."""
    colour = context.palette.load
    texts, across = [percent(share) for share in shares], sides_across(paths[:, -1] - paths[:, 0])
    if context.page.screen:
        return Labels(
            paths[:, paths.shape[1] // 2], texts, colour, size=0.95, gap=4, bold=True, choices=across
        )
    ids = context.instance.ids
    texts = [f"{text} from {short(ids[source])}" for text, source in zip(texts, sources, strict=True)]
    texts = [
        text if rank < len(context.loudest) or shares[rank] >= _FAINTEST else ""
        for rank, text in enumerate(texts)
    ]
    starts = paths[:, paths.shape[1] // 4]
    return Labels(
        starts, texts, colour, size=0.88, gap=4, choices=across, reach=5, backing=context.palette.ground
    )


def _gauges(context: PlotContext, scene: Scene, found: Loads, radius: float) -> list[Mark]:
    """A ring round each receiver, filled clockwise from the top. A full ring is the limit.

    An overloaded ring is red and thicker, and its parts keep their proportions.
    """
    palette, points = context.palette, context.ends[1][found.rows]
    parts = np.minimum(np.column_stack([found.shares, found.rest, found.noise]), 1e9)
    over = (found.total > 1 + 1e-9) & context.can_fail
    ends = np.cumsum(parts, axis=1) / np.maximum(parts.sum(axis=1), 1)[:, None]
    starts = np.column_stack([np.zeros(len(ends)), ends[:, :-1]])
    inner, outer = np.full(len(ends), 0.66 * radius), np.where(over, 1.35 * radius, radius)
    whole = np.ones(len(ends))
    marks: list[Mark] = [Glyphs(points, sectors(inner, outer, 0 * whole, whole), palette.idle, 0.3)]
    for at, tone in enumerate((*_TONES, 1.0)):
        for among, colour in ((~over, palette.load), (over, palette.failure)):
            some = among & (ends[:, at] - starts[:, at] > 0.002)
            outlines = sectors(inner[some], outer[some], starts[some, at], ends[some, at])
            marks.append(Glyphs(points[some], outlines, colour if at < len(_TONES) else palette.noise, tone))
    scene.legend.append(
        Key(f"load by source: a full ring is {_whole(context)}", palette.load, "dot", shape="gauge")
    )
    if found.noise.any():
        scene.legend.append(Key("noise", palette.noise, "dot", shape="gauge"))
    return marks


def _load_dots(context: PlotContext, scene: Scene, slots: list[Slot], heard: Bools) -> list[Mark]:
    """Far out, a dot for each receiver has the colour of its load."""
    load = np.zeros(len(heard))
    for slot in slots:
        with np.errstate(over="ignore"):
            load[slot.rows] = np.maximum(
                load[slot.rows], context.result.network.reference / 10 ** (slot.sinr_db / 10).clip(-99, 99)
            )
    level = np.searchsorted(_LOAD_STEPS, load)
    colours = (
        *context.palette.ramp[:5],
        context.palette.failure if context.can_fail else context.palette.ramp[6],
    )
    scene.bars.append(ColourBar(f"load against {_whole(context)}", colours, tuple(map(percent, _LOAD_STEPS))))
    return [Dots(context.ends[1][heard & (level == at)], colour, 4.5) for at, colour in enumerate(colours)]


def percent(share: float) -> str:
    if share < 0.001:
        return "<0.1%"
    return f"{shown(100 * share, 2)}%" if share < 100 else f"{shown(share, 2)}×"
