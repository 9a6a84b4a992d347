"""Which links changed between two answers."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from sinrlab.model.arrays import Bools
from sinrlab.solving.result import Result


def changed_rows(result: Result, before: Sequence[Sequence[str]]) -> Bools:
    """The links that are in other slots than `before`, which lists slots of ids.

    Renumbering is no change: old and new slots are paired off, equal ones first, and then those with the
    most links in common.
    """
    ids, after = result.instance.ids, [slot.links for slot in result.slots]
    old, new = _slots_of(before), _slots_of(after)
    common = Counter(pair for link in ids for pair in zip(old[link], new[link], strict=False))
    partner = _equal_slots(before, after)
    taken = set(partner.values())
    for (was, now), _ in common.most_common():
        if was not in partner and now not in taken:
            partner[was] = now
            taken.add(now)
    return np.array(
        [sorted(partner.get(was, -1) for was in old[link]) != new[link] for link in ids], dtype=bool
    )


def _equal_slots(before: Sequence[Sequence[str]], after: Sequence[Sequence[str]]) -> dict[int, int]:
    """From the numbers of old slots to those of new ones with the same links, one to one."""
    free = defaultdict(list)
    for now, slot in enumerate(after):
        free[frozenset(slot)].append(now)
    return {was: same.pop() for was, slot in enumerate(before) if (same := free[frozenset(slot)])}


def _slots_of(slots: Sequence[Sequence[str]]) -> defaultdict[str, list[int]]:
    found = defaultdict(list)
    for number, slot in enumerate(slots):
        for link in slot:
            found[link].append(number)
    return found
