"""A schedule as it was read from a file, and how it is fitted to the links that it is meant for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from sinrlab.errors import InputError
from sinrlab.formatting import counted, listed, quoted
from sinrlab.model.instance import Instance


class Surplus(NamedTuple):
    """An entry that a schedule should not have: ``slots[slot][position]`` is `link`."""

    link: str
    slot: int
    position: int
    reason: Literal["unknown", "repeated"]


@dataclass(frozen=True)
class Supplied:
    """A schedule that someone brings. Whether it is feasible is for `sinrlab.check` to say.

    Attributes
    ----------
    slots : the ids in each slot.
    power_db : their powers in dB (dBm under noise), or None if the file has none.
    notes : each assumption that was made in reading it.
    model : the settings that the file says the schedule was made for.
    slot_names : the file's own name of each slot, such as "5". None if they are 1, 2, … or have no names.
    ends : if the file names links by their nodes, the source and target of each entry such as "p → q".
    """

    slots: list[list[str]]
    power_db: list[list[float]] | None = None
    notes: tuple[str, ...] = ()
    model: dict[str, Any] = field(default_factory=dict, repr=False)
    slot_names: tuple[str, ...] | None = field(default=None, repr=False)
    ends: dict[str, tuple[str, ...]] = field(default_factory=dict, repr=False)

    def with_ids(self, instance: Instance) -> "Supplied":
        """Return the schedule with ids in place of entries that name a link by its two nodes.

        Parameters
        ----------
        instance : the links, whose nodes have names.

        Returns
        -------
        A schedule in which an entry that fits no link is left as it is, and so counts as unknown.
        A node that no link has raises `InputError`.
        """
        if not self.ends:
            return self
        links_by_entry = _links_between(self.ends, instance)
        seen: Counter[str] = Counter()

        def link_of(entry: str) -> str:
            # Several links may join the same two nodes. They take the entries in turn.
            links = links_by_entry[entry] or [entry]
            seen[entry] += 1
            return links[(seen[entry] - 1) % len(links)]

        return replace(self, slots=[[link_of(entry) for entry in slot] for slot in self.slots], ends={})

    def surplus(self, instance: Instance) -> list[Surplus]:
        """List the entries that name no link, or name a link again.

        Parameters
        ----------
        instance : the links, with the settings that the schedule is checked under.

        Returns
        -------
        The entries in the order of the schedule. A link may appear as often as its demand, but only once
        in a slot. Its first appearances are the ones that count.

        Examples
        --------
        >>> links = Instance([(0, 0)], [(1, 0)], ids=["a"])
        >>> [(entry.link, entry.slot, entry.reason) for entry in Supplied([["a"], ["a", "z"]]).surplus(links)]
        [('a', 1, 'repeated'), ('z', 1, 'unknown')]
        """
        copies = instance.settings.objective.copies(instance.demands).tolist()
        remaining = dict(zip(instance.ids, copies, strict=True))
        found = []
        for index, slot in enumerate(self.slots):
            in_slot = set()
            for position, link in enumerate(slot):
                if link not in remaining:
                    found.append(Surplus(link, index, position, "unknown"))
                elif link in in_slot or remaining[link] == 0:
                    found.append(Surplus(link, index, position, "repeated"))
                else:
                    remaining[link] -= 1
                    in_slot.add(link)
        return found

    def without(self, entries: Sequence[Surplus]) -> "Supplied":
        """Remove entries, with their powers.

        Parameters
        ----------
        entries : some or all of those that `surplus` lists.

        Returns
        -------
        A schedule with the same slots and slot names. A slot may now be empty.
        """
        removed = {(entry.slot, entry.position) for entry in entries}

        def kept(slots: list[list[Any]]) -> list[list[Any]]:
            return [
                [value for position, value in enumerate(slot) if (index, position) not in removed]
                for index, slot in enumerate(slots)
            ]

        return replace(self, slots=kept(self.slots), power_db=self.power_db and kept(self.power_db))


def _links_between(ends: dict[str, tuple[str, ...]], instance: Instance) -> dict[str, list[str]]:
    """Return the ids of the links that run between each entry's two nodes."""
    if not instance.named_ends:
        raise InputError(
            "The schedule names its links by their nodes, but the nodes of these links have no names. "
            "Open the links from a table of nodes with a table of links, or name them by id in the schedule."
        )
    known = set(instance.node_names)
    if unknown := list(dict.fromkeys(node for pair in ends.values() for node in pair if node not in known)):
        raise InputError(
            f"The schedule names {counted(len(unknown), 'node')} that no link has: "
            f"{listed(list(map(quoted, unknown)), 4)}. "
            f"The links' nodes are {listed(list(map(quoted, instance.node_names)), 4)}."
        )
    links: dict[tuple[str, ...], list[str]] = {}
    for link, pair in zip(instance.ids, instance.named_ends, strict=True):
        links.setdefault(pair, []).append(link)
    if instance.settings.bidirectional:
        links = {pair[::-1]: ids for pair, ids in links.items()} | links
    return {entry: links.get(pair, []) for entry, pair in ends.items()}
