"""The timeline: a row for each node and a column for each slot, which show who sends and who receives."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sinrlab.formatting import counted, listed
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.node_labels import end_name
from sinrlab_explorer.figures.scene import (
    Areas,
    Axis,
    Dots,
    Handles,
    Key,
    Labels,
    Lines,
    Panel,
    Scene,
    Window,
)
from sinrlab_explorer.figures.shapes import boxes, cell_runs
from sinrlab_explorer.figures.style import text_on
from sinrlab_explorer.figures.text.lettering import short, width_in_ems

_SENDS, _RECEIVES = 1, 2  # the bits of a cell's state
_STATES = {_SENDS: "sends", _RECEIVES: "receives", _SENDS | _RECEIVES: "sends and receives"}
_CELL_PIXELS = 4  # smaller cells are merged
_MAX_BY_NAME = 60  # more nodes than this are sorted by their number of links
_MAX_SMALL_FRAMES, _FRAMED_PIXELS = 20, 12  # more frames on smaller cells would hide their colours
_MIN_SLOTS, _MIN_NODES = 12, 16  # in sight, when zoomed in


@dataclass(frozen=True)
class _Activity:
    """One entry for each end of each link in each slot. The senders' entries come first."""

    link: Ints  # its row in the instance
    slot: Ints
    column: Ints
    line: Ints  # the node's row in the picture
    other_line: Ints  # that of the link's other end
    state: Ints
    fails: Bools


@dataclass(frozen=True)
class _Grid:
    """The borders of the cells in sight, and for each entry that is in sight, its index and its cell."""

    xs: Ints
    ys: Ints
    entries: Ints
    across: Ints
    down: Ints

    def outlines(self, some: Bools | Ints) -> Floats:
        across, down = self.across[some], self.down[some]
        return boxes(self.xs[across], self.xs[across + 1], -self.ys[down + 1], -self.ys[down])

    def middles(self, some: Bools | Ints) -> Floats:
        return np.asarray(self.outlines(some)[:, :4].mean(axis=1))

    def one_in_each_cell(self, among: Bools) -> Ints:
        """Return the first of these entries in each cell."""
        found = np.flatnonzero(among)
        return found[np.unique(self.down[found] * len(self.xs) + self.across[found], return_index=True)[1]]


def timeline(context: PlotContext) -> Scene:
    """Draw the timeline. The x coordinate counts columns, and −y counts rows from the top."""
    page, palette = context.page, context.palette
    names, line_of = _lines(context)
    columns = _columns(context)
    activity, slots = _activity(context, line_of, columns), len(columns)
    whole = (0, max(slots, 1), -max(len(names), 1), 0)
    x0, x1, y0, y1 = window = _inside(context.window("timeline", whole), whole)
    aspect = float(
        np.clip(1.15 * page.font * (y1 - y0) / (0.85 * page.width), 0.15, 2.2 if page.width < 330 else 1.1)
    )
    if y1 - y0 > _MAX_BY_NAME:
        aspect = 0.75
    width = 0.9 * page.pixels
    height = 0.85 * page.height / page.scale if page.height else aspect * width
    slot_pixels, node_pixels = width / (x1 - x0), height / (y1 - y0)
    x_step, y_step = (math.ceil(_CELL_PIXELS / pixels) for pixels in (slot_pixels, node_pixels))
    grid = _grid(activity, _borders(x0, x1, x_step, slots), _borders(-y1, -y0, y_step, len(names)))

    x_ticks = [(at + 0.5, context.slot_name(columns[at])) for at in grid.xs[:-1].tolist()]
    y_ticks = [(-(top + end) / 2, listed(names[top:end], 1)) for top, end in pairwise(grid.ys.tolist())]
    order = context.view.slot_order
    x = Axis("slot" if order == "number" else f"slot, by {order}", x_ticks)
    y = Axis("node, the busiest first" if len(names) > _MAX_BY_NAME else "node", y_ticks)
    panel = Panel(window, aspect=aspect, x=x, y=y, close_up=_close_up(context, activity, line_of, whole))
    panel.zoom_limits = (whole, _MIN_SLOTS, _MIN_NODES)
    scene = Scene([[panel]])

    states = np.zeros((len(grid.ys) - 1, len(grid.xs) - 1), np.int64)
    np.bitwise_or.at(states, (grid.down, grid.across), activity.state[grid.entries])
    colours = dict(zip(_STATES, (palette.series[0], palette.series[1], palette.series[2]), strict=True))
    if palette.grey:
        colours[_RECEIVES] = palette.idle
    meanings = dict(_STATES)
    if x_step * y_step > 1 and not context.result.network.bidirectional:
        meanings[_SENDS | _RECEIVES] = "both sending and receiving in the cell"
    for state, text in meanings.items():
        if (states == state).any():
            panel.marks.append(Areas(cell_runs(states == state, grid.xs, -grid.ys), colours[state]))
            scene.legend.append(Key(text, colours[state], "area"))
    if slot_pixels >= 8:
        panel.marks.append(Lines(boxes(grid.xs, grid.xs, y0, y1)[:, 1:3], palette.faint))
    if node_pixels >= 6:
        panel.marks.append(Lines(boxes(x0, x1, -grid.ys, -grid.ys)[:, :2], palette.faint))
    _add_selection(context, panel, grid, activity, columns, min(slot_pixels, node_pixels))
    _add_failures(context, scene, grid, activity, min(slot_pixels, node_pixels))
    if node_pixels * page.scale >= page.font and slot_pixels * page.scale >= 3 * page.font:
        _add_partners(panel, grid, activity, names, colours, slot_pixels * page.scale / page.font)
    panel.handles = _handles(context, grid, activity, names)

    scene.notes.append("A node is idle where its cell is empty.")
    if x_step * y_step > 1:
        scene.notes.append(f"A cell holds up to {counted(y_step, 'node')} and {counted(x_step, 'slot')}.")
    if not all(map(all, context.instance.named_ends or [("",)])):
        scene.notes.append(
            "Without a name, s:a is the node of link a’s sender, and r:a that of its receiver."
        )
    return scene


def _nodes(context: PlotContext) -> tuple[list[str], Ints]:
    """Return the label of each node, and the node of each end, as ``[sender or receiver, link]``."""
    instance, count = context.instance, len(context.instance)
    points = range(2 * count) if instance.nodes is None else instance.nodes.ravel().tolist()
    numbers: dict[str | int, int] = {}
    labels: list[str] = []
    node_of = []
    for index, point in enumerate(points):
        name = end_name(context, index)
        node_of.append(numbers.setdefault(name or point, len(numbers)))
        if len(numbers) > len(labels):
            labels.append(name or f"{'sr'[index // count]}:{instance.ids[index % count]}")
    return labels, np.array(node_of, dtype=np.int64).reshape(2, count)


def _lines(context: PlotContext) -> tuple[list[str], Ints]:
    """Return the label of each row of the picture, and the row of each end of the links that are shown."""
    labels, node_of = context.remembered("timeline nodes", lambda: _nodes(context))
    links_at = np.bincount(node_of[:, context.kept].ravel(), minlength=len(labels))
    if context.instance.node_names:  # n2 comes before n10
        order = context.remembered("timeline order", lambda: _natural_order(labels))
    else:  # in the order of their first links, so that the two ends of a link stay together
        order = np.argsort(np.unique(node_of.T, return_index=True)[1])
    order = order[links_at[order] > 0]
    if len(order) > _MAX_BY_NAME:
        order = order[np.argsort(-links_at[order], kind="stable")]
    line_of = np.full(len(labels), -1, np.int64)
    line_of[order] = np.arange(len(order))
    root = context.instance.root
    shown = [short(labels[node]) + (" (root)" if labels[node] == root else "") for node in order.tolist()]
    return shown, line_of[node_of]


def _natural_order(labels: list[str]) -> Ints:
    padded = [re.sub("[0-9]+", lambda digits: digits[0].zfill(20), label) for label in labels]
    return np.array(sorted(range(len(labels)), key=padded.__getitem__), dtype=np.int64)


def _columns(context: PlotContext) -> list[int]:
    """Return the slot of each column. Under a filter, only the slots of the links that pass it get one."""
    slots, only = context.sorted_slots.tolist(), context.view.only
    if only is None:
        return list(slots)
    if only[0] == "slot":
        return [slot for slot in slots if slot == only[1]]
    return [slot for slot in slots if context.kept[context.result.slots[slot].rows].any()]


def _activity(context: PlotContext, line_of: Ints, columns: list[int]) -> _Activity:
    column_of = np.full(len(context.result.slots), -1, np.int64)
    column_of[columns] = np.arange(len(columns))
    links, slots = context.placed
    shown = context.kept[links] & (column_of[slots] >= 0)
    links, slots = links[shown], slots[shown]
    fails = np.zeros(len(links), bool)
    for number in context.so_far.failing_slots if context.can_fail else ():
        slot, here = context.so_far.slots[number], slots == number
        fails[here] = np.isin(links[here], slot.rows[~slot.passing])
    states = [_SENDS | _RECEIVES] * 2 if context.result.network.bidirectional else [_SENDS, _RECEIVES]
    return _Activity(
        np.tile(links, 2),
        np.tile(slots, 2),
        np.tile(column_of[slots], 2),
        line_of[:, links].ravel(),
        line_of[::-1, links].ravel(),
        np.repeat(np.array(states, dtype=np.int64), len(links)),
        np.tile(fails, 2),
    )


def _inside(window: Window, whole: Window) -> Window:
    """Move a window into the whole picture, and shrink it if it is larger."""
    width, height = min(window[1] - window[0], whole[1]), min(window[3] - window[2], -whole[2])
    left = min(max(window[0], 0), whole[1] - width)
    top = max(min(window[3], 0), whole[2] + height)
    return left, left + width, top - height, top


def _borders(low: float, high: float, step: int, count: int) -> Ints:
    """Return the borders of the cells, each `step` wide, that meet the stretch from `low` to `high`."""
    last = min(math.ceil(high / step) * step, count)
    return np.append(np.arange(math.floor(low / step) * step, last, step), last)


def _grid(activity: _Activity, xs: Ints, ys: Ints) -> _Grid:
    across = np.searchsorted(xs, activity.column, side="right") - 1
    down = np.searchsorted(ys, activity.line, side="right") - 1
    entries = np.flatnonzero((across >= 0) & (across < len(xs) - 1) & (down >= 0) & (down < len(ys) - 1))
    return _Grid(xs, ys, entries, across[entries], down[entries])


def _add_failures(
    context: PlotContext, scene: Scene, grid: _Grid, activity: _Activity, pixels: float
) -> None:
    """Put a cross in the cells of both ends of each link that misses β in that slot."""
    failing, palette = grid.one_in_each_cell(activity.fails[grid.entries]), context.palette
    if len(failing):
        points, size = grid.middles(failing), float(np.clip(0.8 * pixels, 6, 13))
        scene.rows[0][0].marks += [
            Dots(points, palette.ground, size + 2),
            Dots(points, palette.failure, size, "cross"),
        ]
        scene.legend.append(Key("its link fails", palette.failure, "dot", shape="cross"))


def _add_selection(
    context: PlotContext, panel: Panel, grid: _Grid, activity: _Activity, columns: list[int], pixels: float
) -> None:
    """Shade the column of the chosen slot, and frame the selected links' cells or fade the others."""
    palette = context.palette
    if context.picked_slot is not None and context.picked_slot in columns and len(columns) > 1:
        column = columns.index(context.picked_slot)
        panel.marks.insert(0, Areas(boxes(column, column + 1, *panel.window[2:]), palette.accent, 0.3))
    selected = grid.one_in_each_cell(np.isin(activity.link[grid.entries], context.selected))
    if len(selected) <= _MAX_SMALL_FRAMES or pixels >= _FRAMED_PIXELS:
        frames = grid.outlines(selected)
        panel.marks += [Lines(frames, palette.ground, 4.5), Lines(frames, palette.text, 2.2)]
        return
    others = np.zeros((len(grid.ys) - 1, len(grid.xs) - 1), bool)
    others[grid.down, grid.across] = True
    others[grid.down[selected], grid.across[selected]] = False
    if others.any():
        panel.marks.append(Areas(cell_runs(others, grid.xs, -grid.ys), palette.ground, 0.7))


def _add_partners(
    panel: Panel, grid: _Grid, activity: _Activity, names: list[str], colours: dict[int, str], ems: float
) -> None:
    """Write in each cell whom the node sends to or receives from. The cells are `ems` wide."""
    cells = grid.down * len(grid.xs) + grid.across
    _, cell_of, sizes = np.unique(cells, return_inverse=True, return_counts=True)
    plain = (sizes[cell_of] == 1) & ~activity.fails[grid.entries]
    for state, arrow in zip(_STATES, "→←↔", strict=True):
        some = plain & (activity.state[grid.entries] == state)
        texts = [
            f"{arrow} {names[line].removesuffix(' (root)')}"
            for line in activity.other_line[grid.entries[some]]
        ]
        fits = np.array([0.82 * width_in_ems(text) < ems for text in texts], dtype=bool)
        shown = [text for text, fit in zip(texts, fits, strict=True) if fit]
        panel.marks.append(Labels(grid.middles(some)[fits], shown, text_on(colours[state]), size=0.82, gap=0))


def _handles(context: PlotContext, grid: _Grid, activity: _Activity, names: list[str]) -> Handles:
    """Each cell answers the pointer with one of its links: a failing one, if it has any."""
    fails = activity.fails[grid.entries]
    cells = grid.down * len(grid.xs) + grid.across
    order = np.argsort(~fails, kind="stable")
    _, first, sizes = np.unique(cells[order], return_index=True, return_counts=True)
    chosen, tips = order[first], []
    for entry, size in zip(grid.entries[chosen].tolist(), sizes.tolist(), strict=True):
        link = context.instance.link_label(context.instance.ids[activity.link[entry]])
        parts = [
            f"{names[activity.line[entry]]} {_STATES[activity.state[entry]]}",
            f"slot {context.slot_name(activity.slot[entry])}",
            f"link {link} fails" if activity.fails[entry] else f"link {link}",
        ]
        tips.append(" · ".join([*parts, f"{size - 1:,} more in this cell"] if size > 1 else parts))
    middles = grid.middles(chosen)
    reach = np.column_stack([0.4 * np.diff(grid.xs)[grid.across[chosen]], np.zeros(len(chosen))])
    return Handles(activity.link[grid.entries[chosen]], middles - reach, middles + reach, tips)


def _close_up(context: PlotContext, activity: _Activity, line_of: Ints, whole: Window) -> Window | None:
    """Return a window on the node that most of the selected links share, and on their slots."""
    links = context.selected[context.kept[context.selected]]
    if not len(links) or -whole[2] <= _MAX_BY_NAME:
        return None
    line = int(np.bincount(line_of[:, links].ravel()).argmax())
    columns = activity.column[np.isin(activity.link, links)]
    low, high = (int(columns.min()), int(columns.max()) + 1) if len(columns) else whole[:2]
    spare = max(_MIN_SLOTS - (high - low), 2) // 2
    return _inside((low - spare, high + spare, -line - 11, -line + 10), whole)
