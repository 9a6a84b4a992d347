"""Links in inductive order along a line, banded by group and class.

Close in, the edges are arcs. Far out, a bar gives each link's number of later neighbours.
"""

import numpy as np

from sinrlab.formatting import counted, shown_lg, shown_range
from sinrlab.graphs.lengths import length_classes
from sinrlab.model.arrays import Ints
from sinrlab_explorer.figures.colouring import Colouring, colouring, tips
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.edges import EdgeMarks, add_edges, listed_edges
from sinrlab_explorer.figures.pictures.nodes import add_nodes
from sinrlab_explorer.figures.scene import Areas, Axis, Formula, Handles, Key, Labels, Panel, Scene
from sinrlab_explorer.figures.shapes import arcs, boxes
from sinrlab_explorer.figures.text.lettering import short, width_in_ems

_CLOSE_PIXELS = 16  # with this much room for each link, its arcs are drawn however many they are
_FEW_ARCS, _TALLEST_BAR = 400, 0.72
_EXPLAINED_EMS = 46  # the least width at which the strip's title leaves room for a sentence


def ordering(context: PlotContext) -> Scene:
    page, count = context.page, len(context.instance)
    tall = (page.height or 0) > 20 * page.font  # it has the whole canvas, so the band below can be thinner
    bottom = -0.26 if tall else -0.85 if page.screen else -0.55
    window = context.window("ordering", (-0.5, max(count, 1) - 0.5, bottom, 1), across_only=True)
    place, span = context.rank.astype(float), window[1] - window[0]
    visible = context.kept & (place >= window[0]) & (place <= window[1])
    inks = colouring(context, visible, "dot", neighbours=True)
    panel = Panel(window, aspect=0.3, framed=False, min_ems=11)
    if not page.screen and page.height is None:
        first = "shortest" if context.result.network.propagation.power_law else "strongest"
        panel.x = Axis(f"links in inductive order, {first} first", [])
    if len(rows := context.in_focus(inks.bright)):
        panel.close_up = (place[rows].min() - 15, place[rows].max() + 15, bottom, 1)
    _add_bands(context, panel, inks)

    found, room = EdgeMarks(), page.pixels / span
    graphs = listed_edges(context, context.graph_layers, found.notes)
    in_sight = {kind: pairs[visible[pairs].any(axis=1)] for kind, pairs in graphs.items()}
    if room < _CLOSE_PIXELS and sum(map(len, in_sight.values())) > _FEW_ARCS:
        bars = _add_bars(context, panel, found, np.concatenate(list(graphs.values())))
        in_sight = {kind: pairs[(pairs == context.single).any(axis=1)] for kind, pairs in in_sight.items()}
    else:
        bars = None
    has_heading = context.neighbourhood is not None or _is_strip(context)
    scale = np.array([1, _under_heading(context, bottom) if has_heading else 1])
    for kind, pairs in in_sight.items():
        add_edges(context, inks, found, kind, pairs, lambda some: arcs(place[some], span) * scale)
    panel.marks += found.marks
    panel.edges = found.drawn
    size = float(np.clip(0.8 * room, 2.5 if visible.sum() > 40 else 7, 14))
    add_nodes(context, panel, inks, np.column_stack([place, np.zeros(count)]), size, ("s",))
    panel.handles = bars or panel.handles
    if (near := context.neighbourhood) is not None:
        text = f"{counted(len(near.later), 'later neighbour')}, Π {shown_range(len(near.largest), near.most)}"
        _add_heading(context, panel, f"link {short(context.instance.ids[near.row])}: {text}", right=True)
    elif _is_strip(context) and bars is None and count and page.width > _EXPLAINED_EMS * page.font:
        text = "A dot is a link, and an arc joins two that conflict." if graphs else "A dot is a link."
        _add_heading(context, panel, text, right=True)
    _name_bands(context, panel)
    return Scene([[panel]], inks.legend + found.legend, inks.notes + found.notes, inks.bars)


def _is_strip(context: PlotContext) -> bool:
    """Return whether this is the strip under the plane, which has the page's title at its top left."""
    return context.page.screen and context.view.page == "plane"


def _shows_classes(context: PlotContext) -> bool:
    """The strip leaves out the classes of length groups, unless the links are coloured by length."""
    return not _is_strip(context) or context.view.colour_by in ("group", "class")


def _under_heading(context: PlotContext, bottom: float) -> float:
    """The height that a heading leaves for the arcs, in a window from `bottom` to 1."""
    page = context.page
    return max(0.45, 1 - (1 - bottom) * 1.7 * page.font / (page.height or 0.3 * page.width))


def _add_heading(context: PlotContext, panel: Panel, text: str, right: bool = False) -> None:
    corner, choices = np.array([[panel.window[right], 1]]), [("sw" if right else "se",)]
    panel.marks.append(
        Labels(corner, [text], context.palette.text, size=0.9, gap=7, choices=choices, over_links=True)
    )


def _add_bars(context: PlotContext, panel: Panel, found: EdgeMarks, pairs: Ints) -> Handles:
    """Where links share a pixel, the bar is that of the one with the most. Pointing at it finds that link."""
    rank, (x0, x1) = context.rank, panel.window[:2]
    if len(context.graph_layers) > 1:
        pairs = np.unique(pairs, axis=0)
    earlier = np.where(rank[pairs[:, 0]] < rank[pairs[:, 1]], pairs[:, 0], pairs[:, 1])
    later = np.bincount(earlier, minlength=len(rank))
    rows = np.flatnonzero(context.kept & (rank >= x0) & (rank <= x1))
    rows = rows[np.argsort(-later[rows], kind="stable")]
    step, most = max(1, int(np.ceil(1.5 * (x1 - x0) / context.page.pixels))), rows[0]
    columns, first = np.unique(rank[rows] // step, return_index=True)
    rows, left = rows[first], columns * step - 0.5
    tallest = _under_heading(context, panel.window[2]) if _is_strip(context) else _TALLEST_BAR
    heights = tallest * later[rows] / max(later[most], 1)
    panel.marks.append(Areas(boxes(left, left + step, 0, heights), context.palette.muted, 0.6))
    found.legend.append(Key("later neighbours", context.palette.muted, "area", opacity=0.6))
    if not _is_strip(context) or context.neighbourhood is None:  # the strip has room for one heading
        heading = f"later neighbours: up to {later[most]:,}, at link {short(context.instance.ids[most])}"
        _add_heading(context, panel, heading, right=_is_strip(context))
    feet = np.column_stack([rank[rows], np.zeros(len(rows))])
    texts = [
        f"{tip} · {number:,} later"
        for tip, number in zip(tips(context, rows), later[rows].tolist(), strict=True)
    ]
    return Handles(rows, feet, feet + np.outer(heights, [0, 1]), texts)


def _bands(context: PlotContext) -> tuple[Ints, Ints, np.ndarray, np.ndarray]:
    """The runs of one length group along the order: group, class, left and right end.

    There are none if the order mixes the groups, as it does under shadowing.
    """
    groups = context.geometry.group[np.argsort(context.rank)]
    if not context.result.network.propagation.power_law and (np.diff(groups) < 0).any():
        groups = groups[:0]
    starts = np.flatnonzero(np.diff(groups, prepend=groups[:1] - 1))
    classes = length_classes(context.result.network, groups[starts])
    return groups[starts], classes, starts - 0.5, np.append(starts, len(groups))[1:] - 0.5


def _add_bands(context: PlotContext, panel: Panel, inks: Colouring) -> None:
    (groups, classes, left, right), palette = _bands(context), context.palette
    x0, x1, bottom, top = panel.window
    panel.marks.append(Areas(boxes(left[::2], right[::2], bottom, top), palette.faint, 0.55))
    if not _shows_classes(context):
        return
    for at, label in enumerate(np.unique(classes)):
        mine, gap = classes == label, min(0.002 * (x1 - x0), 0.4)
        tone = palette.ramp[1:][at * 2 % 6 + at // 3 % 2]
        if context.view.colour_by == "class":
            tone = inks.inks[inks.ink_of[np.argmax(context.geometry.group == groups[mine][0])]].colour
        panel.marks.append(Areas(boxes(left[mine] + gap, right[mine] - gap, bottom, 0.92 * bottom), tone))


def _name_bands(context: PlotContext, panel: Panel) -> None:
    """Wide bands are named first, and in full. A name is left out where it does not fit."""
    groups, classes, left, right = _bands(context)
    x0, x1, bottom, _ = panel.window
    left, right = np.clip(left, x0, x1), np.clip(right, x0, x1)
    ems = (right - left) / (x1 - x0) * context.page.width / context.page.font
    widest = [at for at in np.argsort(-ems, kind="stable")[:40] if ems[at] > 2.2]
    feet = np.column_stack([(left + right)[widest] / 2, np.full(len(widest), 0.92 * bottom)])
    names = [_band_name(context, groups[at], classes[at], ems[at]) for at in widest]
    panel.marks.append(
        Labels(feet, names, context.palette.muted, size=0.88, gap=2, choices=[("n",)] * len(names))
    )


def _band_name(context: PlotContext, group: int, length_class: int, ems: float) -> str:
    """Return the fullest name of a length group that fits in this width."""
    if not context.instance.has_positions:
        return context.group_name(group)
    lengths = f"{shown_lg(float(group - 1))} to {shown_lg(float(group))}"
    names = [f"lengths {lengths}", lengths, context.group_name(group)]
    if _shows_classes(context):
        in_class = f"class {length_class}"
        names = [f"{names[0]} · {in_class}", Formula(f"{names[-1]} · {in_class}"), names[-1]]
    return next((name for name in names if 0.88 * width_in_ems(name) + 0.5 < ems), names[-1])
