"""The links themselves: arrows, marks of failure, slot numbers and ids."""

from dataclasses import replace

import numpy as np

from sinrlab.formatting import shown, shown_db
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.units import DB_PER_LG
from sinrlab_explorer.figures.colouring import MAX_KEYS, Colouring
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.projection import magnitude
from sinrlab_explorer.figures.scene import Arrows, Badges, Dots, Formula, Labels, Lines, Mark, Window
from sinrlab_explorer.figures.text.lettering import SIDES, short, sides_across
from sinrlab_explorer.figures.windows import shares_inside

LABELLED_LINKS = 120
_MAX_POINTER_TARGETS = 3_000  # past this many links in sight, one for each few pixels answers the pointer
_USUAL_WIDTH, _BOLDEST = 2.4, 6.0
_FEW = 20  # links that keep their full width and their discs on paper, however short they are


def link_width(count: float, pixels: float) -> float:
    """Thinner as more links share a panel of this width."""
    crowding = max(count, 1) * (760 / pixels) ** 2
    return float(np.interp(np.log10(crowding), [1.5, 2.5, 4], [_USUAL_WIDTH, 1.5, 0.8]))


def _are_tiny(context: PlotContext, rows: Ints, window: Window) -> bool:
    """Whether, on paper, these are many links and most are too short to carry a slot's disc."""
    return (
        not context.page.screen
        and len(rows) > _FEW
        and _median_points(context, rows, window) < 2 * context.page.font
    )


def fitted_width(context: PlotContext, among: Bools, window: Window) -> float:
    """Return the width of these links: bold if they are few and long, and fine if they are many.

    On paper it is also thin enough that a typical link is longer than its head and tail together.
    """
    page, count = context.page, int(among.sum())
    width = link_width(count, page.pixels)
    if not count or (page.screen and count > _FEW):
        return width
    typical_pixels = _median_points(context, np.flatnonzero(among), window) / page.scale
    if count > _FEW:
        return min(width, max(typical_pixels / 9, 1.15))
    crowding = count * (760 / page.pixels) ** 2
    bold = float(np.interp(np.log2(crowding), [1, 3, 5], [_BOLDEST, 3.8, _USUAL_WIDTH]))
    return max(width, round(min(bold, typical_pixels / 10), 1)) if bold > _USUAL_WIDTH else width


def text_scale(context: PlotContext, width: float) -> float:
    """Return the factor for the labels and discs of links of this width. In print they grow less."""
    largest = 1.5 if context.page.height else 1.2
    return float(np.interp(width, [_USUAL_WIDTH, _BOLDEST], [1, largest]))


def _median_points(context: PlotContext, rows: Ints, window: Window) -> float:
    """The median length of these links on the page."""
    tails, heads = context.ends
    length = float(np.median(np.hypot(*(heads[rows] - tails[rows]).T)))
    return length / (window[1] - window[0]) * context.page.pixels * context.page.scale


def halo_marks(inks: Colouring, paths: Floats, among: Bools, width: float) -> list[Mark]:
    """Return the glow behind the links that stand out. `paths` has a polyline for each row."""
    return [
        Lines(
            paths[halo.rows[among[halo.rows]]],
            halo.colour,
            _halo_width(len(halo.rows), width),
            opacity=0.4 if len(halo.rows) > 1 or width > 2 else 0.7,  # one link must show in a crowd
        )
        for halo in inks.halos
    ]


def _halo_width(count: int, width: float) -> float:
    usual = min((5 if count < 40 else 2.5) * width + 2, width + 13)
    return max(usual, 13) if count == 1 else usual


def link_marks(context: PlotContext, inks: Colouring, among: Bools, width: float) -> list[Mark]:
    """Arrows from sender to receiver. A bidirectional link has a head at each end."""
    (tails, heads), both_ways = context.ends, context.result.network.bidirectional
    marks: list[Mark] = []
    for rows, ink, opacity in inks.batches(among):
        shape = ink.shape if width > 1.1 or context.palette.grey else None
        marks.append(Arrows(tails[rows], heads[rows], ink.colour, width, ink.dash, opacity, shape, both_ways))
    return marks


def failure_marks(context: PlotContext, points: Floats, among: Bools, size: float) -> list[Mark]:
    """A cross for each link that misses β in its slot, and a ring for each that is out of range."""
    return [
        Dots(points[context.failing & among], context.palette.failure, size, "cross"),
        Dots(points[context.out_of_range & among], context.palette.failure, size, "ring"),
    ]


def slot_badges(context: PlotContext, inks: Colouring, rows: Ints, tails: Floats, heads: Floats) -> Badges:
    """The slot numbers of those of these rows that are in a slot."""
    placed = rows[context.slot_of[rows] >= 0]
    colours = [inks.inks[index].colour for index in inks.ink_of[placed]]
    names = [context.slot_name(slot) for slot in context.slot_of[placed].tolist()]
    return Badges(tails[placed], heads[placed], names, colours, placed)


def slot_names_fit_discs(context: PlotContext) -> bool:
    """Return False if a supplied schedule names its slots by words, which are too long for a disc."""
    return all(len(name) <= 3 for name in context.result.slot_names or ())


def _legend_names_their_slot(context: PlotContext, inks: Colouring, rows: Ints) -> bool:
    """Whether these links are picked out from the rest, and share a slot: every disc would be the same."""
    picked_out = not inks.bright.all() and context.view.colour_by == "slot"
    return picked_out and len(np.unique(context.slot_of[rows])) == 1


def name_marks(
    context: PlotContext, inks: Colouring, among: Bools, window: Window, unnamed: Bools, paths: Floats
) -> list[Mark]:
    """Slot numbers on discs, and ids in italics. In a crowd, only the selected links get them.

    Discs would be all that one sees of tiny links. The legend then names the slots, or else bold numbers do.
    """
    tails, heads = context.ends
    instance, layers, objective = context.instance, context.view.layers, context.result.network.objective
    rows = np.union1d(np.flatnonzero(among & inks.bright), context.selected[among[context.selected]])
    if len(rows) > LABELLED_LINKS:
        rows = np.intersect1d(rows, context.selected[:LABELLED_LINKS])
    tiny = _are_tiny(context, rows, window)
    rows = rows[~unnamed[rows]]
    haloed = np.isin(rows, np.concatenate([rows[:0], *(halo.rows for halo in inks.halos)]))
    loud = np.isin(rows, [] if context.page.screen else context.loudest)
    rows = rows[np.lexsort((~loud, ~haloed))]  # these get the first choice of place
    trace = context.result.trace
    residuals = trace.residuals(context.step_number or 0) if context.step and trace else {}

    network = context.result.network
    weighted = objective.weighted and (objective.can_fail or (instance.weights != 1).any())

    def name(row: int) -> str:
        parts = [short(instance.ids[row])] if "ids" in layers else []
        if weighted:
            parts.append(f"({shown(residuals.get(row, instance.weights[row]), 4)})")
        elif objective.serves_all and instance.demands[row] > 1:
            parts.append(f"×{instance.demands[row]}")
        if network.given and ("power" in layers or (row in context.selected and context.page.screen)):
            level = shown_db(network.row_lg_power[row] * DB_PER_LG) + ("m" if network.noisy else "")
            parts.append(f"at {level}" if parts else level)
        return " ".join(parts)

    texts = [name(row) for row in rows.tolist()]
    middles, choices = _middles(paths[rows], window)
    width = fitted_width(context, among, window)
    scale = text_scale(context, width)
    names = Labels(
        middles,
        texts,
        context.palette.text,
        size=0.88 if tiny else 0.95 * scale,
        gap=3 if tiny else max(5, 2 * width),
        choices=choices,
        italic=True,
        reach=0 if tiny or context.preview_only else 2,
        rows=rows,
    )
    if "numbers" not in layers or not objective.serves_all:
        return selected_first(context, names)
    if not context.page.screen and _legend_names_their_slot(context, inks, rows):
        return selected_first(context, names)
    if not tiny and slot_names_fit_discs(context):
        badges = replace(slot_badges(context, inks, rows, tails, heads), size=scale)
        return [badges, *selected_first(context, names)]
    if len(np.unique(context.slot_of[rows])) <= MAX_KEYS and context.view.colour_by == "slot":
        return selected_first(context, names)
    slots = [context.slot_name(slot) if slot >= 0 else "" for slot in context.slot_of[rows].tolist()]
    if tiny:
        texts = [text if row in context.selected else "" for row, text in zip(rows, texts, strict=True)]
    return [
        *selected_first(context, replace(names, texts=texts)),
        replace(names, texts=slots, italic=False, bold=True, reach=2),
    ]


def _middles(paths: Floats, window: Window) -> tuple[Floats, list[tuple[str, ...]]]:
    """Return the middle of each path's part in the window, and the sides on which to try a label there."""
    middle = paths.shape[1] // 2
    tails, heads = paths[:, middle - 1], paths[:, middle]
    start, stop = np.clip(shares_inside(tails, heads, window), 0, 1)
    return tails + (heads - tails) * ((start + stop) / 2)[:, None], sides_across(heads - tails)


def length_marks(
    context: PlotContext, among: Bools, window: Window, paths: Floats, most: int
) -> list[Labels]:
    """Label the links with their lengths. Among more than `most`, only the selected ones get a label."""
    rows = np.flatnonzero(among)
    if len(rows) > most:
        rows = np.intersect1d(rows, context.selected[:most])
    lg_lengths = context.instance.geometry.lg_length
    powers = lg_lengths.max(initial=0) > 16
    texts = [Formula(f"ℓ = {magnitude(float(lg), powers)}") for lg in lg_lengths[rows]]
    points, choices = _middles(paths[rows], window)
    width = fitted_width(context, among, window)
    size, gap = 0.9 * text_scale(context, width), max(5, 2 * width)
    if not context.projection.equal:  # on the line, each link has room in its own lane, beyond its head
        tails, heads, margin = paths[rows, 0], paths[rows, -1], 0.14 * (window[1] - window[0])
        rightwards = heads[:, 0] >= tails[:, 0]
        has_room = np.where(rightwards, window[1] - heads[:, 0], heads[:, 0] - window[0]) > margin
        has_room &= (window[0] < heads[:, 0]) & (heads[:, 0] < window[1])
        points[has_room] = heads[has_room]
        choices = [
            ("e" if right else "w",) if room else ("s", "n", "se", "sw")
            for right, room in zip(rightwards, has_room, strict=True)
        ]
    colour = context.palette.text
    return [Labels(points, texts, colour, size=size, gap=gap, choices=choices, reach=3, rows=rows)]


def pointed_at(context: PlotContext, among: Bools, window: Window) -> Ints:
    """Return the rows that answer the pointer. In a crowd, that is one for every few pixels."""
    rows = np.flatnonzero(among)
    if len(rows) > _MAX_POINTER_TARGETS:
        cells = np.floor(context.ends[0][rows] * context.page.pixels / (window[1] - window[0]) / 10)
        rows = rows[np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]]
    return np.union1d(rows, context.selected[context.kept[context.selected]])


def selected_first(context: PlotContext, names: Labels) -> list[Mark]:
    """Split off the labels of a few selected links, which must not be left out for want of room.

    They are placed before the others. They may stand on any side, far off at the end of a line, or at
    worst over a link.
    """
    assert names.rows is not None and names.choices is not None
    rows, choices = names.rows, names.choices
    chosen = np.isin(rows, context.selected)
    if not 0 < chosen.sum() <= _FEW:
        return [names]

    def part(indices: Ints, more_sides: tuple[str, ...]) -> Labels:
        return replace(
            names,
            points=names.points[indices],
            texts=[names.texts[at] for at in indices],
            choices=[tuple(dict.fromkeys([*choices[at], *more_sides])) for at in indices],
            rows=rows[indices],
        )

    selected = replace(part(np.flatnonzero(chosen), SIDES), reach=8, over_links=True)
    return [selected, part(np.flatnonzero(~chosen), ())]
