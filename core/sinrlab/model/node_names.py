"""The names of the nodes at the ends of links, and what becomes of them when the ends move."""

from collections.abc import Iterable
from itertools import count
from typing import TYPE_CHECKING, Any

from sinrlab import limits
from sinrlab.errors import InputError

if TYPE_CHECKING:
    from sinrlab.model.instance import Instance

EndNames = tuple[tuple[str, str], ...]
"""For each link, the names of its sender's node and of its receiver's. An end without a name has ""."""

NAME_COLUMNS = ("from", "to")

Point = tuple[Any, ...]


def checked_names(pairs: Iterable[Iterable[object]], links: int) -> EndNames | None:
    """Return the names as text, or None if no end has one."""
    try:
        rows = [(pair,) if isinstance(pair, str) else pair for pair in pairs]
        names = tuple((_text(sender), _text(receiver)) for sender, receiver in rows)
    except (TypeError, ValueError):
        raise InputError(
            "end_names needs two names for each link: its sender's and its receiver's."
        ) from None
    if len(names) != links:
        raise InputError(f"There are {links:,} links but {len(names):,} pairs of end_names.")
    different = {name for pair in names for name in pair} - {""}
    for name in different:
        if len(name) > limits.ID_CHARACTERS or name.encode(errors="replace").decode() != name:
            raise InputError(f"A node's name must be text of at most {limits.ID_CHARACTERS} characters.")
    return names if different else None


def _text(name: object) -> str:
    return "" if name is None else str(name)


def ends_text(sender: str, receiver: str) -> str:
    """Return a link's two nodes as in "n931 → n233"."""
    return f"{sender or '(unnamed)'} → {receiver or '(unnamed)'}"


def names_after_moving(old: "Instance", new: "Instance") -> list[list[str]]:
    """Return the names of the ends of `new`, which is `old` with links moved, reversed, added or removed.

    A node stays at one point. So an end that lands on a node takes that node's name. Otherwise it keeps
    its own, unless other ends of its node are elsewhere: it has then become a new node, such as "n233_2".
    """
    assert old.end_names is not None
    before, after = _points(old), _points(new)
    names, moved = [], []
    name_at: dict[Point, str] = {}
    for row, link in enumerate(new.ids):
        earlier = old.rows.get(link, row if len(old) == len(new) else None)
        pair, points = (
            (("", ""), (None, None)) if earlier is None else (old.end_names[earlier], before[earlier])
        )
        if after[row] == points[::-1]:  # the link was reversed, and its nodes stay where they are
            pair, points = pair[::-1], after[row]
        names.append(list(pair))
        for end in (0, 1):
            if after[row][end] != points[end]:
                moved.append((row, end))
            elif pair[end]:
                name_at.setdefault(after[row][end], pair[end])

    moving = set(moved)
    # The name of each node at its new point, by its old name and that point.
    placed = {
        (name, after[row][end]): name
        for row, pair in enumerate(names)
        for end, name in enumerate(pair)
        if (row, end) not in moving
    }
    in_use, every_name = set(placed.values()), set(old.node_names)
    for row, end in moved:
        name, point = names[row][end], after[row][end]
        if not name or (name, point) not in placed:
            new_name = name_at.get(point, name)
            if point not in name_at and name and name in in_use:
                numbered = (f"{name[: limits.ID_CHARACTERS - 9]}_{number}" for number in count(2))
                new_name = next(one for one in numbered if one not in in_use and one not in every_name)
            placed[name, point] = new_name
            in_use.add(new_name)
        names[row][end] = placed[name, point]
    return names


def _points(links: "Instance") -> list[tuple[Point, Point]]:
    return list(zip(map(tuple, links.senders.tolist()), map(tuple, links.receivers.tolist()), strict=True))
