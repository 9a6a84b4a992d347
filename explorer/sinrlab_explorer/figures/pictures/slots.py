"""Every slot in a grid. Close in, a cell is a small plane. Far out, a square gives its size and margin."""

import math

import numpy as np

from sinrlab.formatting import counted, shown, shown_db
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab_explorer.figures.colouring import slot_entries, tips
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.links import link_width
from sinrlab_explorer.figures.page import widened
from sinrlab_explorer.figures.scene import (
    Areas,
    Arrows,
    ColourBar,
    Dots,
    Formula,
    Handles,
    Key,
    Labels,
    Lines,
    Panel,
    Scene,
)
from sinrlab_explorer.figures.shapes import boxes
from sinrlab_explorer.figures.text.lettering import width_in_ems
from sinrlab_explorer.figures.windows import shares_inside

_PLANE_PIXELS, _PLANE_PIXELS_ON_PAPER = 58, 44  # the narrowest cell that shows its links
_CONTEXT_LINES = 3_000  # up to here, each cell has the other slots' links in grey
_MARGINS_DB = (0, 1, 3, 10, 20)
_WIDTH = 0.95  # of a cell, in a grid of unit steps


def slots(context: PlotContext) -> Scene:
    result, page, palette = context.so_far, context.page, context.palette
    members = [slot.rows[context.kept[slot.rows]] for slot in result.slots]
    only = context.picked_slot if context.view.only and context.view.only[0] == "slot" else None
    numbers = [n for n in context.sorted_slots.tolist() if only in (None, n)]
    if not (context.step and page.screen):  # in the player, empty slots keep their place so that none moves
        numbers = [n for n in numbers if len(members[n])]
    x0, x1, y0, y1 = _source(context)
    height = _WIDTH * (float(np.clip((y1 - y0) / (x1 - x0), 0.5, 1.2)) if context.projection.equal else 0.6)
    corners, whole = _grid(context, len(numbers), height)
    em = page.font / page.width * (whole[1] - whole[0])
    by_rows = not page.screen and em > 0.4 and context.view.window_of("slots") is None  # no room for titles
    window = (whole[0] - 2.8 * em, *whole[1:]) if by_rows else context.window("slots", whole)
    panel = Panel(
        window := widened(window, page.shape(window)) if page.screen else window,
        framed=False,
        tight=not page.screen,
    )
    scene, pixels = Scene([[panel]]), page.pixels / (window[1] - window[0])
    seen = ((corners < window[1::2]) & (corners + np.array([1, 1.5 * height]) > window[::2])).all(axis=1)
    seen &= np.array([len(members[number]) > 0 for number in numbers], dtype=bool)
    for at, number in enumerate(numbers):
        if number == context.picked_slot or (
            len(context.selected) and context.selected[0] in members[number]
        ):
            x, y = corners[at]
            if number == context.picked_slot:
                panel.marks.append(Lines(boxes(x, x + _WIDTH, y, y + height), palette.accent, 3))
            panel.close_up = (x - 0.3, x + 1.3, y - 0.1, y + height + 0.3)
    shown_numbers, corners = np.array(numbers, dtype=np.int64)[seen], corners[seen]
    rows = [members[number] for number in shown_numbers]
    roomy = pixels >= (_PLANE_PIXELS if page.screen else _PLANE_PIXELS_ON_PAPER)
    (_add_planes if roomy or not context.can_fail else _add_squares)(
        context, scene, shown_numbers, rows, corners, height
    )
    if by_rows:
        first = corners[:, 0] == 0
        titles, starts = (
            [context.slot_name(n) for n in shown_numbers[first]],
            corners[first] + np.array([0, height / 2]),
        )
        panel.marks.append(Labels(starts, titles, palette.text, size=0.9, choices=[("w",)] * len(titles)))
        scene.notes.append("A number names the first slot of its row.")
    elif len(rows) <= 1_500:
        titles = [_title(context, n, len(members[n]), pixels * page.scale / page.font) for n in shown_numbers]
        tops, choices = corners + np.array([0, height]), [("ne",)] * len(titles)
        if page.screen:  # a cell that is zoomed into keeps its title in sight
            tops[:, 0] = np.maximum(tops[:, 0], window[0] + 0.5 * page.font / pixels)
            tops[:, 1] = np.minimum(tops[:, 1], np.maximum(window[3] - 2 * page.font / pixels, corners[:, 1]))
        panel.marks.append(
            Labels(tops, titles, palette.text, size=0.9, gap=1, choices=choices, over_links=True)
        )
    scene.notes += filter(None, [context.projection.note])
    if any(not result.slots[number].feasible for number in shown_numbers):
        scene.legend.append(Key(Formula("SINR under β"), palette.failure, "dot", shape="cross"))
    return scene


def _source(context: PlotContext) -> tuple[float, float, float, float]:
    """The part of the plane in each cell: all of it, unless a figure asks for a window."""
    return (not context.page.screen and context.view.window) or context.projection.fit(context.instance)


def _grid(
    context: PlotContext, count: int, height: float
) -> tuple[Floats, tuple[float, float, float, float]]:
    """The lower left corner of each cell, and the window that holds them all, as large as the page allows."""
    page, count = context.page, max(count, 1) if count else 0
    shape = page.height / page.width if page.height else 1.2 if page.width < 330 else 0.7

    def step(columns: int) -> float:
        """From one row to the next: a cell, and the room of its title."""
        return height + min(
            1.7 * page.font / page.width * max(columns, height * math.ceil(count / columns) / shape), 0.55
        )

    choices = range(1, math.ceil(3 * max(count, 1) ** 0.5) + 1)
    if page.height:
        columns = min(choices, key=lambda c: max(c, math.ceil(count / c) * step(c) / shape))
    else:  # the height is free, so the cells fill the width
        columns = next((c for c in choices if math.ceil(count / c) * step(c) <= shape * c), choices[-1])
    line, column = np.divmod(np.arange(count), columns)
    bottom = -max(math.ceil(count / columns), 1) * step(columns)
    return np.column_stack([column, -(line + 1) * step(columns)]), (-0.03, columns - 0.02, bottom - 0.03, 0)


def _title(context: PlotContext, number: int, size: int, ems: float) -> str:
    """Return as much of the slot's name, size and worst SINR as fits in this width."""
    slot, name = context.so_far.slots[number], context.slot_name(number)
    if not slot.feasible:
        worst = "not decided" if slot.undecided else "fails"
    else:
        worst = shown_db(slot.worst_sinr_db) if slot.worst_sinr_db < math.inf else "alone"
    if context.result.slot_names:
        ems -= max(width_in_ems(name) - 1.5, 0)  # the widths below allow for a number
    if ems > 16:
        return f"slot {name} · {counted(size, 'link')} · {worst}"
    if ems > 9:
        return f"slot {name} · {worst}"
    return f"{name} · {worst}" if ems > 6.8 else name


def _add_planes(
    context: PlotContext, scene: Scene, numbers: Ints, members: list[Ints], corners: Floats, height: float
) -> None:
    panel, palette, (tails, heads) = scene.rows[0][0], context.palette, context.ends
    source = widened(_source(context), height / _WIDTH) if context.projection.equal else _source(context)
    start, stop = shares_inside(tails, heads, source)
    inside: Bools = start <= stop
    ends = np.stack(
        [tails + np.clip(share, 0, 1)[:, None] * (heads - tails) for share in (start, stop)], axis=1
    )
    ends = (ends - source[::2]) / np.ptp(np.reshape(source, (2, 2)), axis=1) * [_WIDTH, height]
    members = [rows[inside[rows]] for rows in members]
    rows = np.concatenate([np.empty(0, np.int64), *members])
    cell = np.repeat(np.arange(len(members)), list(map(len, members)) or 0)
    segments = ends[rows] + corners[cell, None]

    pixels = context.page.pixels / (panel.window[1] - panel.window[0])
    width = max(
        link_width(max(map(len, members), default=1), 2.5 * pixels) * min(1, 0.55 + pixels / 1200), 0.9
    )
    panel.marks.append(
        Lines(
            boxes(corners[:, 0], corners[:, 0] + _WIDTH, corners[:, 1], corners[:, 1] + height),
            palette.idle,
            0.7,
        )
    )
    if len(corners) * (inside & context.kept).sum() <= _CONTEXT_LINES:
        others = (ends[inside & context.kept] + corners[:, None, None]).reshape(-1, 2, 2)
        panel.marks.append(Lines(others, palette.muted, 0.5 * width, opacity=0.3))
    panel.marks.append(
        Lines(
            segments[np.isin(rows, context.step.links if context.step else context.selected)],
            palette.accent,
            5 * width + 2,
            opacity=0.5,
        )
    )
    entries = (
        np.zeros_like(cell) if palette.grey else slot_entries(context)[numbers][cell] % len(palette.series)
    )
    for entry in np.unique(entries):
        mine = segments[entries == entry]
        panel.marks.append(
            Arrows(
                mine[:, 0],
                mine[:, 1],
                palette.series[entry],
                width,
                both_ways=context.result.network.bidirectional,
            )
        )
    failing = [
        np.isin(some, slot.rows[~slot.passing])
        for some, slot in zip(members, (context.so_far.slots[n] for n in numbers), strict=True)
    ]
    panel.marks.append(
        Dots(
            segments[np.concatenate([np.empty(0, bool), *failing]), 1],
            palette.failure,
            4 * width + 4,
            "cross",
        )
    )
    panel.handles = Handles(rows, segments[:, 0], segments[:, 1], tips(context, rows))
    scene.notes.append(
        "Each title gives the slot’s worst SINR."
        if pixels * context.page.scale / context.page.font > 6.8
        else "Each cell is a slot."
    )


def _add_squares(
    context: PlotContext, scene: Scene, numbers: Ints, members: list[Ints], corners: Floats, height: float
) -> None:
    panel, palette, chosen = scene.rows[0][0], context.palette, [context.so_far.slots[n] for n in numbers]
    sizes = np.array(list(map(len, members)))
    half = min(height, _WIDTH) / 2 * np.maximum(np.sqrt(sizes / sizes.max(initial=1)), 0.15)
    x, y = (corners + np.array([_WIDTH, height]) / 2).T
    margin = np.array([slot.worst_sinr_db for slot in chosen]) - 10 * math.log10(context.result.network.beta)
    feasible = np.array([slot.feasible for slot in chosen], dtype=bool)
    level = np.where(feasible, np.searchsorted(_MARGINS_DB, np.maximum(margin, 0), side="right"), 0)
    colours = (palette.failure, *palette.ramp[5:0:-1])
    squares = boxes(x - half, x + half, y - half, y + half)
    panel.marks += [Areas(squares[level == at], colour) for at, colour in enumerate(colours)]
    panel.marks.append(Dots(np.column_stack([x, y])[~feasible], palette.text, 9, "cross"))
    worst = np.array([slot.rows[np.argmin(slot.sinr_db)] for slot in chosen], dtype=np.int64)
    texts = [
        f"{_title(context, n, size, math.inf)} · worst at link {context.instance.ids[row]}"
        for n, size, row in zip(numbers, sizes, worst, strict=True)
    ]
    panel.handles = Handles(worst, np.column_stack([x, y]), np.column_stack([x, y]), texts)
    scene.bars.append(ColourBar("worst margin (dB)", colours, tuple(map(shown, _MARGINS_DB))))
    scene.notes.append(
        f"A square for each slot, its area by its links, up to {counted(int(sizes.max(initial=0)), 'link')}."
    )
