"""The names of the nodes on the plane, and the mark of the root."""

from collections import defaultdict

import numpy as np

from sinrlab.model.arrays import Bools, Floats
from sinrlab.model.instance import Instance
from sinrlab.model.node_names import ends_text
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import Dots, Key, Labels, Mark, Scene
from sinrlab_explorer.figures.text.lettering import SIDES, short
from sinrlab_explorer.figures.windows import in_window

_MAX_LABELS = 150


def why_not(instance: Instance, settings: Settings) -> str | None:
    return None if instance.node_names else "The nodes of these links have no names."


def known_by_nodes(instance: Instance) -> bool:
    """Return whether a file named the nodes but only numbered the links, whose ids then say little."""
    return instance.end_names is not None and all(map(str.isdecimal, instance.ids))


def short_name(instance: Instance, row: int) -> str:
    """Return what to call a link where there is little room: its nodes if its id is a bare number."""
    if instance.end_names and instance.ids[row].isdecimal() and all(instance.end_names[row]):
        return ends_text(*instance.end_names[row])
    return instance.ids[row]


def end_name(context: PlotContext, index: int) -> str:
    """Return the name of an end, or "". The index counts all senders and then all receivers."""
    names, count = context.instance.named_ends, len(context.instance)
    return names[index % count][index // count] if names else ""


def node_marks(
    context: PlotContext, scene: Scene, among: Bools, hubs: list[Mark], width: float
) -> list[Mark]:
    """Mark the root and, if the layer is on, name the ends of these links, but not those that `hubs` name.

    Selected links come first, and then the nodes with the most links. In a crowd, only hubs get a name.
    """
    instance, palette, marks = context.instance, context.palette, list[Mark]()
    show_names = "nodes" in context.view.layers
    if not instance.named_ends or not (show_names or instance.root):
        return marks
    names, points, degrees, selected = _nodes_in_sight(context, scene, among)
    is_root = np.array([name == instance.root for name in names], dtype=bool)
    if is_root.any():
        size = 2 * width + 13
        marks.append(Dots(points[is_root], palette.ground, size + 5, "star"))
        marks.append(Dots(points[is_root], palette.text, size, "star"))
        scene.legend.append(Key(f"root: {short(str(instance.root))}", palette.text, "dot", shape="star"))
    if not show_names:
        return marks
    wanted = np.ones(len(names), bool)
    if is_crowd := len(names) > _MAX_LABELS:
        wanted = selected | is_root | (degrees > np.sort(degrees)[-_MAX_LABELS // 4])
        scene.notes.append(
            "Zoom in for every node’s name." if context.page.screen else "Some nodes are named."
        )
    elif any(map(str.isdecimal, names)):
        scene.notes.append("The plain numbers beside the ends are the names of nodes.")
    for mark in hubs:
        if isinstance(mark, Labels):
            wanted &= ~(points[:, None] == mark.points).all(axis=2).any(axis=1)
    order = np.lexsort((-degrees, ~selected, ~is_root))
    order = order[wanted[order]][:_MAX_LABELS]
    for part, gap in ((order[is_root[order]], 2 * width + 9), (order[~is_root[order]], 2 * width + 6)):
        labels = Labels(
            points[part],
            [short(names[at]) for at in part],
            palette.text,
            size=0.9,
            gap=gap,
            choices=[SIDES] * len(part),
            reach=0 if context.preview_only else 2,
            over_links=not is_crowd,
            backing=palette.ground,
        )
        marks.append(labels)
    return marks


def _nodes_in_sight(
    context: PlotContext, scene: Scene, among: Bools
) -> tuple[list[str], Floats, Floats, Bools]:
    """Return each node's name, its point, its number of links, and whether one of them is selected."""
    ends, count = np.concatenate(context.ends), len(context.instance)
    in_sight = np.flatnonzero(np.tile(among, 2) & in_window(ends, ends, scene.rows[0][0].window))
    # On the line, a node is drawn in the lane of each of its links. Between measured nodes, the two
    # directions of a link are drawn side by side, and the node lies between them.
    measured = bool(context.instance.measured_nodes)
    nodes: dict[tuple[str, tuple[float, ...]], list[int]] = defaultdict(list)
    for index, point in zip(in_sight.tolist(), ends[in_sight].tolist(), strict=True):
        if name := end_name(context, index):
            nodes[name, () if measured else tuple(point)].append(index)
    selected = set(context.selected.tolist())
    points = [ends[some].mean(axis=0) if measured else ends[some[0]] for some in nodes.values()]
    return (
        [name for name, _ in nodes],
        np.reshape(points, (-1, 2)),
        np.array(list(map(len, nodes.values())), dtype=float),
        np.array([any(index % count in selected for index in some) for some in nodes.values()], dtype=bool),
    )
