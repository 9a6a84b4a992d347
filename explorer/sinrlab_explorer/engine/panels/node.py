"""The timetable of a node: in which slots it sends and receives, and with whom."""

from collections.abc import Iterator

from sinrlab.formatting import counted
from sinrlab_explorer.engine.panels.html import Html, link_button, muted, slot_badge, table, tag
from sinrlab_explorer.figures.context import PlotContext

_MAX_ROWS = 300


def selected_node(context: PlotContext) -> str | None:
    """Return the name of the node whose links are exactly the selected ones, if there is one."""
    ends, selected = context.instance.named_ends, set(context.selected.tolist())
    if not ends or len(selected) < 2:
        return None
    for name in ends[min(selected)]:
        if name and selected == {row for row, pair in enumerate(ends) if name in pair}:
            return name
    return None


def timetable(context: PlotContext, node: str) -> Iterator[Html]:
    """Yield a heading, a summary, and a row for each turn of the node. The rarer role comes first."""
    ends, ids = context.instance.named_ends or (), context.instance.ids
    selected, both_ways = set(context.selected.tolist()), context.result.network.bidirectional
    turns: dict[str, list[tuple[int, int, str]]] = {}
    for row, slot in zip(*(column.tolist() for column in context.placed), strict=True):
        if row in selected:
            sender, receiver = ends[row]
            role, partner = ("sends to", receiver) if sender == node else ("receives from", sender)
            turns.setdefault("talks with" if both_ways else role, []).append((slot, row, partner))
    roles = sorted(turns, key=lambda role: (len(turns[role]), role))
    counts = [
        f"{role.split()[0]} in {counted(len({turn[0] for turn in turns[role]}), 'slot')}" for role in roles
    ]
    yield tag("h3", f"Node {node}")
    yield tag("p", f"It {' and '.join(counts) or 'is in no slot'}.")
    listed = [(role, *turn) for role in roles for turn in sorted(turns[role])]
    rows = []
    for role, slot, row, partner in listed[:_MAX_ROWS]:
        cells = slot_badge(context, slot), role, link_button(ids[row], partner or f"link {ids[row]}")
        rows.append(tag("tr", *(tag("td", cell) for cell in cells)))
    if rows:
        yield tag("div", table(["slot", "role", "node"], rows), class_="sl-timetable")
    if len(listed) > _MAX_ROWS:
        yield muted(f"The first {_MAX_ROWS} of {len(listed):,}. The schedule’s CSV, in Export, has them all.")
