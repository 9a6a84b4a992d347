"""Why a link has the SINR it has, and what keeps it out of the other slots."""

import math
from dataclasses import dataclass

import numpy as np

from sinrlab.formatting import counted, listed, shown_apart
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.control import control
from sinrlab.model.fading import success_chances
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network
from sinrlab.model.slot import Slot, checked_slot
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.checking import control_reason
from sinrlab.solving.result import Result


@dataclass(frozen=True)
class Reception:
    """A link in its slot. `shares` is each interferer's affectance over the 1/β allowed, largest first."""

    slot: int
    sinr_db: float
    margin_db: float
    power_db: float
    passing: bool
    interferers: Ints
    shares: Floats
    noise_share: float
    chance: float  # of reaching β under Rayleigh fading


@dataclass(frozen=True)
class Obstacle:
    """What keeps a link out of a slot. `fits` says whether the SINR inequality would let it in."""

    slot: int
    fits: bool
    text: str


def margins_db(result: Result) -> Floats:
    """For each row, its worst SINR over β, in dB; NaN for a link in no slot."""
    worst = np.full(len(result.instance), np.nan)
    for slot in result.slots:
        worst[slot.rows] = np.fmin(worst[slot.rows], slot.sinr_db)
    return worst - 10 * math.log10(result.network.reference)


def lg_affectances(network: Network, sources: Ints, victims: Ints, lg_power: Floats) -> Floats:
    """``[i, j]`` = lg a_sources[j](victims[i]) for instance rows, given every row's power."""
    v = victims[:, None]
    gain = network.propagation.lg_relative_gain(sources, v)
    return np.where(sources == v, -np.inf, gain + (lg_power[sources] - lg_power[v]))


def row_powers(result: Result) -> Floats:
    """lg P of each row: the oblivious or given power, or under control that of its first slot."""
    lg_power = result.network.row_lg_power.copy()
    if result.network.control:
        for slot in reversed(result.slots):
            lg_power[slot.rows] = slot.power_db / DB_PER_LG
    return lg_power


def reception(result: Result, row: int, prefer: int | None = None) -> Reception | None:
    """The link in the preferred slot if it is there, else in its worst; None if it is in none."""
    holding = [(number, slot) for number, slot in enumerate(result.slots) if row in slot.rows]
    if not holding:
        return None
    preferred = [(number, slot) for number, slot in holding if number == prefer]
    number, slot = min(preferred or holding, key=lambda one: one[1].sinr_db[one[1].rows == row].min())
    network, at = result.network, int(np.argmax(slot.rows == row))
    lg_power = np.zeros(len(result.instance))
    lg_power[slot.rows] = slot.power_db / DB_PER_LG
    others = slot.rows[slot.rows != row]
    lg_beta = math.log2(network.reference)
    shares = exp2(lg_affectances(network, others, np.array([row]), lg_power)[0] + lg_beta)
    ranked = np.argsort(-shares, kind="stable")
    sinr = float(slot.sinr_db[at])
    noise = float(exp2(network.row_lg_noise[row] - lg_power[row] + lg_beta))
    margin, power = sinr - lg_beta * DB_PER_LG, float(slot.power_db[at])
    passing, chance = bool(slot.passing[at]), float(success_chances(network, slot, np.array([at]))[0])
    return Reception(number, sinr, margin, power, passing, others[ranked], shares[ranked], noise, chance)


def obstacles(result: Result, row: int, most: int | None = None, first: int | None = None) -> list[Obstacle]:
    """One for each slot that does not hold the link, up to `most`.

    If some must be left out, those of the link's own class or group come first: only they were open to it.
    The slot `first` comes before all others.
    """
    graph = result.graph if row not in result.network.out_of_range else None
    away = [
        (number, slot) for number, slot in enumerate(result.slots) if row not in slot.rows and len(slot.rows)
    ]
    if graph is not None and most is not None and most < len(away):
        part = graph.part[np.searchsorted(graph.network.row, [row, *(slot.rows[0] for _, slot in away)])]
        away = [away[at] for at in np.argsort(part[1:] != part[0], kind="stable")]
    away.sort(key=lambda one: one[0] != first)
    found = []
    for number, slot in away[:most]:
        power_db = result.power_db_of(number)
        fits, text = _sinr_test(result.network, slot, power_db, row)
        rule = _graph_rule(graph, slot, row) if graph is not None else None
        if fits and rule is None and not _sinr_test(result.network.target, slot, power_db, row)[0]:
            rule = "the slot would fall short of the margin"
        if fits:
            text = f"SINR would allow it, but {rule}." if rule else f"Nothing: {text}."
        found.append(Obstacle(number, fits, text if fits else f"{text[0].upper()}{text[1:]}."))
    return found


def missing_slots_text(result: Result, row: int, found: list[Obstacle]) -> str | None:
    """Say that a link has fewer slots than it needs, and which it could join. None if it has enough.

    `found` is what `obstacles` gave for the link, which explains each slot that cannot take it.
    """
    objective = result.network.objective
    served = sum(row in slot.rows for slot in result.slots)
    needed = int(objective.copies(result.instance.demands)[row])
    if served >= needed:
        return None
    opening = f"It has {served:,} of the {needed:,} slots that it needs" if served else "It is in no slot"
    if row in result.network.out_of_range:
        return f"{opening}, and it is out of range even when it sends alone."
    empty = [number for number, slot in enumerate(result.slots) if not len(slot.rows)]
    if open_slots := sorted(empty + [obstacle.slot for obstacle in found if obstacle.fits]):
        names = listed([result.slot_name(number) for number in open_slots])
        return f"{opening}. It could join {'slot' if len(open_slots) == 1 else 'any of the slots'} {names}."
    if len(found) < len(result.slots) - served:
        return f"{opening}. No room was found for it in the {counted(len(found), 'slot')} tried."
    if objective.serves_all:
        others = "any other slot" if served else "any slot"
        return f"{opening}. No room was found for it in {others}; it can have a new one."
    return f"{opening}. No room was found for it beside the links that are chosen."


def _sinr_test(network: Network, slot: Slot, power_db: Floats, row: int) -> tuple[bool, str]:
    """Whether the slot stays feasible when the link joins it, and a clause that says why."""
    rows = np.append(slot.rows, row)
    if (clash := _shared_node(network, slot, row)) is not None:
        return False, clash
    if network.control:  # the slot's own powers are set aside, so even a slot that fails may take the link
        powers = control(network, rows)
        reason = control_reason(network, powers)
        return powers.feasible, reason[0].lower() + reason[1:-1]
    lg_power = network.row_lg_power.copy()
    if network.given:  # in a supplied schedule, a link may have another power in each of its slots
        lg_power[slot.rows] = power_db / DB_PER_LG
    joined = checked_slot(network, rows, lg_power[rows])
    victim = int(joined.rows[np.argmin(joined.sinr_db)])
    sinr, beta = shown_apart(joined.worst_sinr_db / DB_PER_LG, math.log2(network.beta))
    if joined.feasible:
        return True, f"it would fit, with a worst SINR of {sinr}"
    if victim in slot.rows[~slot.passing]:
        return (
            False,
            f"the slot fails already, and {_link(network, victim)}’s SINR would be {sinr}, under β = {beta}",
        )
    if victim != row:
        return False, f"{_link(network, victim)}’s SINR would fall to {sinr}, under β = {beta}"
    loudest = slot.rows[np.argmax(lg_affectances(network, slot.rows, np.array([row]), lg_power))]
    return False, f"its SINR would be {sinr}, under β = {beta}; {_link(network, loudest)} is loudest"


def _link(network: Network, row: int) -> str:
    return f"link {network.instance.link_label(network.instance.ids[row])}"


def _shared_node(network: Network, slot: Slot, row: int) -> str | None:
    """A clause, if the link and a member of the slot cannot both use a node that they share."""
    nodes = network.instance.nodes
    if nodes is None:
        return None
    for other in slot.rows[(nodes[:, slot.rows] == nodes[::-1, [row]]).any(axis=0)][:1]:
        return f"a node cannot send and receive at once, as it would with {_link(network, other)}"
    shared = network.propagation.share_a_node(slot.rows, np.array(row)) & network.settings.one_radio
    for other in slot.rows[shared][:1]:
        return f"it shares a node with {_link(network, other)}, and a node has one radio"
    return None


def _graph_rule(graph: ConflictGraph, slot: Slot, row: int) -> str | None:
    """The rule of the conflict graph that keeps the link out of the slot, if one does."""
    v, members = int(np.searchsorted(graph.network.row, row)), np.searchsorted(graph.network.row, slot.rows)
    if graph.part[members[0]] != graph.part[v]:
        name = graph.part_name
        return f"the slot serves {name} {graph.part[members[0]]}, and this link is of {name} {graph.part[v]}"
    blockers = np.intersect1d(graph.neighbours(v), members)
    return graph.reason(v, int(blockers[0])) if len(blockers) else None
