"""A set of links that has been through the feasibility check."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.control import slot_powers
from sinrlab.model.feasibility import lg_sinr, passes
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.units import DB_PER_LG


@dataclass(frozen=True, eq=False)
class Slot:
    """Links that send together, in input order, with each one's power and SINR.

    Without noise only ratios matter, and `power_db` is relative to the slot's strongest sender.
    With noise it is in dBm.
    """

    links: tuple[str, ...]
    rows: Ints = field(repr=False)
    power_db: Floats = field(repr=False)
    sinr_db: Floats = field(repr=False)
    passing: Bools = field(repr=False)

    @property
    def feasible(self) -> bool:
        """Whether every link reaches β."""
        return bool(self.passing.all())

    def is_feasible(self) -> bool:
        """The same as `feasible`."""
        return self.feasible

    @property
    def worst_sinr_db(self) -> float:
        return float(self.sinr_db.min(initial=math.inf))


def checked_slot(network: Network, rows: Ints, lg_power: Floats | None = None) -> Slot:
    """Put these instance rows through the feasibility check, by default with the network's powers."""
    order = np.argsort(rows, kind="stable")
    rows = rows[order]
    if lg_power is not None:
        lg_power = lg_power[order]
    else:
        lg_power = slot_powers(network, rows) if network.objective.thresholded else network.row_lg_power[rows]
    if not network.noisy:
        lg_power = lg_power - lg_power.max(initial=-math.inf)
    sinr = lg_sinr(network, rows, lg_power)
    passing = passes(network, sinr)
    if network.objective.thresholded:
        passing &= lg_power <= network.lg_max_power + TOLERANCE
    ids = network.instance.ids
    return Slot(
        tuple(ids[row] for row in rows.tolist()), rows, lg_power * DB_PER_LG, sinr * DB_PER_LG, passing
    )


def slot_rates(network: Network, slot: Slot) -> Floats:
    """lg(1 + SINR/Γ) of each link of a checked slot, in bit/s/Hz."""
    return np.logaddexp2(0, slot.sinr_db / DB_PER_LG - math.log2(network.settings.gap))


def checked_value(network: Network, slots: Sequence[Slot]) -> float:
    """What these checked slots are worth."""
    objective = network.objective
    rates = [] if objective.thresholded else [slot_rates(network, slot) for slot in slots]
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


def packed(slots: Sequence[Slot]) -> tuple[list[int], list[tuple[str, ...]], list[Any]]:
    """Which of the different slots each one is, their ids, and their arrays end to end."""
    numbers = {slot: number for number, slot in enumerate(dict.fromkeys(slots))}
    arrays = [np.concatenate([getattr(slot, name) for slot in numbers]) for name in _ARRAYS if numbers]
    return [numbers[slot] for slot in slots], [slot.links for slot in numbers], arrays


def unpacked(order: list[int], links: list[tuple[str, ...]], arrays: list[Any]) -> tuple[Slot, ...]:
    ends = itertools.pairwise(itertools.accumulate(map(len, links), initial=0))
    slots: list[Slot] = []
    for ids, (start, stop) in zip(links, ends, strict=True):
        if not len(slots) % 500:
            checkpoint()
        slots.append(Slot(ids, *(array[start:stop] for array in arrays)))
    return tuple(slots[number] for number in order)
