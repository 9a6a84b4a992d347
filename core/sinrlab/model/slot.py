"""A set of links that has been through the feasibility check."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.control import slot_control
from sinrlab.model.feasibility import lg_sinr, passes
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.units import DB_PER_LG


@dataclass(frozen=True, eq=False)
class Slot:
    """Links that send together, in input order, with each one's power and SINR.

    Slots come from `solve`, `check` and `examine`, which put them through the feasibility check.

    Parameters
    ----------
    links : the ids of the links.
    rows : their rows in the instance.
    power_db : their powers. With noise these are in dBm. Without noise only ratios matter, and
        they are relative to the slot's strongest sender.
    sinr_db : the SINR of each link under these powers.
    passing : whether each link reaches β.
    undecided : power control found no powers that pass, but has not proved that there are none. That
        can happen only in a slot of hundreds of links. The slot then does not count as `feasible`.

    Examples
    --------
    >>> import sinrlab
    >>> links = sinrlab.Instance([(0, 0), (11, 0)], [(1, 0), (10, 0)], ids=["a", "b"])
    >>> (slot,) = sinrlab.check(links, [["a", "b"]]).slots
    >>> slot.links, slot.verdict, round(slot.worst_sinr_db, 1)
    (('a', 'b'), 'feasible', 30.0)
    """

    links: tuple[str, ...]
    rows: Ints = field(repr=False)
    power_db: Floats = field(repr=False)
    sinr_db: Floats = field(repr=False)
    passing: Bools = field(repr=False)
    undecided: bool = field(default=False, repr=False)

    @property
    def feasible(self) -> bool:
        """Whether every link reaches β."""
        return bool(self.passing.all())

    def is_feasible(self) -> bool:
        """The same as `feasible`."""
        return self.feasible

    @property
    def verdict(self) -> str:
        """The outcome in words: "feasible", "infeasible" or "not decided"."""
        if self.feasible:
            return "feasible"
        return "not decided" if self.undecided else "infeasible"

    @property
    def worst_sinr_db(self) -> float:
        """The lowest SINR of any link, in dB. It is infinite for an empty slot."""
        return float(self.sinr_db.min(initial=math.inf))


def checked_slot(network: Network, rows: Ints, lg_power: Floats | None = None) -> Slot:
    """Put these instance rows through the feasibility check, by default with the network's powers."""
    order = np.argsort(rows, kind="stable")
    rows = rows[order]
    undecided = False
    if lg_power is not None:
        lg_power = lg_power[order]
    elif network.control and not network.objective.uses_rates:
        found = slot_control(network, rows)
        lg_power, undecided = found.lg_power, found.undecided
    else:
        lg_power = network.row_lg_power[rows]
    if not network.noisy:
        lg_power = lg_power - lg_power.max(initial=-math.inf)
    sinr = lg_sinr(network, rows, lg_power)
    passing = passes(network, sinr)
    if network.objective.can_fail:
        passing &= lg_power <= network.lg_max_power + TOLERANCE
    links = tuple(network.instance.ids[row] for row in rows.tolist())
    return Slot(links, rows, lg_power * DB_PER_LG, sinr * DB_PER_LG, passing, undecided and not passing.all())


def slot_rates(network: Network, slot: Slot) -> Floats:
    """lg(1 + SINR/Γ) of each link of a checked slot, in bit/s/Hz."""
    return np.logaddexp2(0, slot.sinr_db / DB_PER_LG - math.log2(network.settings.gap))


def checked_value(network: Network, slots: Sequence[Slot]) -> float:
    """What these checked slots are worth."""
    objective = network.objective
    rates = [slot_rates(network, slot) for slot in slots] if objective.uses_rates else []
    return objective.value([slot.rows for slot in slots], objective.weights(network.instance.weights), rates)


def lone_slots(network: Network, rows: Ints) -> list[Slot]:
    """`checked_slot` of each of these rows alone, all at once: a schedule can have 100,000 such slots."""
    lg_noise = network.row_lg_noise[rows]
    lg_power = network.row_lg_power[rows] if network.noisy else np.zeros(len(rows))
    if network.noisy and network.control:
        lg_power = np.minimum(lg_noise + math.log2(network.target.beta), network.lg_max_power)
    sinr = lg_power - lg_noise
    columns = (rows, lg_power * DB_PER_LG, sinr * DB_PER_LG, passes(network, sinr))
    links = [(network.instance.ids[row],) for row in rows.tolist()]
    return list(map(Slot, links, *(column[:, None] for column in columns)))


_ARRAYS = ("rows", "power_db", "sinr_db", "passing")


def packed(slots: Sequence[Slot]) -> tuple[list[int], list[tuple[str, ...]], list[Any], list[bool]]:
    """Return the slots as a few large objects, which are quick to pickle.

    These are: which of the distinct slots each one is; and of those, the ids, the arrays end to end,
    and whether they are undecided.
    """
    numbers = {slot: number for number, slot in enumerate(dict.fromkeys(slots))}
    arrays = [np.concatenate([getattr(slot, name) for slot in numbers]) for name in _ARRAYS if numbers]
    order = [numbers[slot] for slot in slots]
    return order, [slot.links for slot in numbers], arrays, [slot.undecided for slot in numbers]


def unpacked(
    order: list[int], links: list[tuple[str, ...]], arrays: list[Any], undecided: Sequence[bool] = ()
) -> tuple[Slot, ...]:
    """Return the slots that `packed` was given. Older pickles lack `undecided`."""
    ends = itertools.pairwise(itertools.accumulate(map(len, links), initial=0))
    slots: list[Slot] = []
    for ids, (start, stop), flag in zip(links, ends, undecided or [False] * len(links), strict=True):
        if not len(slots) % 500:
            checkpoint()
        rows, power_db, sinr_db, passing = (array[start:stop] for array in arrays)
        slots.append(Slot(ids, rows, power_db, sinr_db, passing, flag))
    return tuple(slots[number] for number in order)
