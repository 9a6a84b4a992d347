"""Who disturbs whom, how loudly, and how near each receiver is to its limit."""

import numpy as np

from sinrlab.analysis.interference import Loads, loads
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import RECEIVER, SENDER
from sinrlab.model.slot import Slot
from sinrlab.model.units import shown
from sinrlab_explorer.figures.lettering import short, sides_across
from sinrlab_explorer.figures.scene import ColourBar, Dots, Glyphs, Key, Labels, Lines, Mark, Scene
from sinrlab_explorer.figures.shapes import bows, sectors
from sinrlab_explorer.figures.study import Study

_NAMED = 6  # interferers of the selected link
_GAUGE_PIXELS = 26  # the least mean distance between receivers at which each gets a gauge
_FAINTEST = 0.02  # share of the limit that is drawn as a path; gauges count everything
_TONES = (1.0, 0.62, 0.4, 0.24)  # the three loudest sources, and then the rest together
_LOAD_STEPS = (0.01, 0.1, 0.3, 0.6, 1 + 1e-9)


def interference(study: Study, scene: Scene, visible: Bools) -> tuple[list[Mark], list[Mark]]:
    """The marks that go under the links, and those that go over them.

    While Why is open, a selected link's interferers stand out and show their shares, even with the layer off.
    """
    layer = "interference" in study.view.layers
    why = study.view.panel == "why"
    asked = not study.previewing if layer else why
    under, over = _selected(study, labelled=why) if asked else ([], [])
    if layer:
        slots = _sending(study)
        heard = visible & np.isin(np.arange(len(visible)), np.concatenate([[], *(one.rows for one in slots)]))
        spacing = study.page.pixels * (0.6 / max(heard.sum(), 1)) ** 0.5
        if spacing < _GAUGE_PIXELS:
            over += _load_dots(study, scene, slots, heard)
        elif heard.any():
            found = loads(study.result.network, slots, heard)
            drawn = study.single if under else None
            under = [*_other_paths(study, found, drawn, faint=why and drawn is not None), *under]
            over = [*_gauges(study, scene, found, float(np.clip(spacing / 5, 6, 11))), *over]
    if under:
        colour = study.palette.load
        scene.legend += [
            Key(text, colour, "line", opacity=0.5, width=float(path_width(np.array(share))))
            for text, share in ((f"interference, 10% of {_whole(study)}", 0.1), ("100% of it", 1))
        ]
    return under, over


def _whole(study: Study) -> str:
    """What a share of interference is a share of."""
    return "the limit" if study.thresholded else "the signal"


def _sending(study: Study) -> list[Slot]:
    """The sets that send together: several selected links, or the slot picked out, or each slot."""
    if study.selected_slot is not None:
        return [study.selected_slot]
    return list(study.result.slots) if study.picked_slot is None else [study.result.slots[study.picked_slot]]


def path_width(share: Floats) -> Floats:
    """In pixels, in steps of a half, so that few different widths are drawn."""
    return np.round(2 * (0.6 + 6.4 * np.sqrt(np.minimum(share, 1.5)))) / 2


def _paths(study: Study, paths: Floats, shares: Floats, faint: bool = False) -> list[Mark]:
    widths = path_width(shares)
    return [
        Lines(paths[widths == width], study.palette.load, float(width), opacity=0.2 if faint else 0.42)
        for width in np.unique(widths)
    ]


def _bows(study: Study, sources: Ints, victims: Ints) -> Floats:
    """From each source's sender to its victim's receiver, or if bidirectional, between their nearest ends."""
    pairs = np.array([(SENDER, RECEIVER), (SENDER, SENDER), (RECEIVER, SENDER), (RECEIVER, RECEIVER)])
    nearest = np.zeros(len(sources), np.int64)
    if study.result.network.bidirectional and study.instance.has_positions and len(sources):
        between = study.instance.geometry.lg_between
        nearest = np.argmin([between(start, sources, stop, victims) for start, stop in pairs], axis=0)
    ends = np.stack(study.ends)
    return bows(ends[pairs[nearest, 0], sources], ends[pairs[nearest, 1], victims])


def _other_paths(study: Study, found: Loads, drawn: int | None, faint: bool) -> list[Mark]:
    """To every receiver but that of the row `drawn`, which has its paths already."""
    victim, rank = np.nonzero((found.shares >= _FAINTEST) & (found.rows != drawn)[:, None])
    paths = _bows(study, found.sources[victim, rank], found.rows[victim])
    return _paths(study, paths, found.shares[victim, rank], faint)


def _selected(study: Study, labelled: bool) -> tuple[list[Mark], list[Mark]]:
    """From the loudest interferers to the selected receiver, each with its share of what it tolerates."""
    reception, row = study.reception, study.single
    if reception is None or row is None or not len(reception.interferers):
        return [], []
    loudest, shares = reception.interferers[:_NAMED], reception.shares[:_NAMED]
    paths = _bows(study, loudest, np.full(len(loudest), row))
    return _paths(study, paths, shares), [_share_labels(study, paths, loudest, shares)] if labelled else []


def _share_labels(study: Study, paths: Floats, sources: Ints, shares: Floats) -> Labels:
    """On paper no table stands beside them, so each names its source and stands near it. Faint ones go."""
    colour = study.palette.load
    texts, across = [percent(share) for share in shares], sides_across(paths[:, -1] - paths[:, 0])
    if study.page.screen:
        return Labels(
            paths[:, paths.shape[1] // 2], texts, colour, size=0.95, gap=4, bold=True, choices=across
        )
    ids = study.instance.ids
    texts = [f"{text} from {short(ids[source])}" for text, source in zip(texts, sources, strict=True)]
    texts = [
        text if rank < len(study.loudest) or shares[rank] >= _FAINTEST else ""
        for rank, text in enumerate(texts)
    ]
    starts = paths[:, paths.shape[1] // 4]
    return Labels(
        starts, texts, colour, size=0.88, gap=4, choices=across, reach=5, backing=study.palette.ground
    )


def _gauges(study: Study, scene: Scene, found: Loads, radius: float) -> list[Mark]:
    """A ring round each receiver, filled clockwise from the top. A full ring is the limit.

    An overloaded ring is red and thicker, and its parts keep their proportions.
    """
    palette, points = study.palette, study.ends[1][found.rows]
    parts = np.minimum(np.column_stack([found.shares, found.rest, found.noise]), 1e9)
    over = (found.total > 1 + 1e-9) & study.thresholded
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
        Key(f"load by source: a full ring is {_whole(study)}", palette.load, "dot", shape="gauge")
    )
    if found.noise.any():
        scene.legend.append(Key("noise", palette.noise, "dot", shape="gauge"))
    return marks


def _load_dots(study: Study, scene: Scene, slots: list[Slot], heard: Bools) -> list[Mark]:
    """Far out, a dot for each receiver has the colour of its load."""
    load = np.zeros(len(heard))
    for slot in slots:
        with np.errstate(over="ignore"):
            load[slot.rows] = np.maximum(
                load[slot.rows], study.result.network.reference / 10 ** (slot.sinr_db / 10).clip(-99, 99)
            )
    level = np.searchsorted(_LOAD_STEPS, load)
    colours = (*study.palette.ramp[:5], study.palette.failure if study.thresholded else study.palette.ramp[6])
    scene.bars.append(ColourBar(f"load against {_whole(study)}", colours, tuple(map(percent, _LOAD_STEPS))))
    return [Dots(study.ends[1][heard & (level == at)], colour, 4.5) for at, colour in enumerate(colours)]


def percent(share: float) -> str:
    if share < 0.001:
        return "<0.1%"
    return f"{shown(100 * share, 2)}%" if share < 100 else f"{shown(share, 2)}×"
