"""Check a schedule that someone else made, and ask about any set of links."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sinrlab.formatting import listed, shown_apart
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.control import Control, control, is_feasible
from sinrlab.model.instance import Instance
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.slot import Slot, checked_slot, checked_value
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.result import Result
from sinrlab.solving.supplied import Slots, checked_slot_names, supplied

_MAX_SEARCHED_LINKS = 300  # links, for a failing subset under power control


def check(
    instance: Instance,
    slots: Slots,
    /,
    power_db: Sequence[Sequence[float]] | None = None,
    *,
    slot_names: Sequence[object] | None = None,
    **settings: Any,
) -> Result:
    """Check a schedule. The result's `faults` name missing, repeated and unknown links.

    Parameters
    ----------
    instance : the links.
    slots : lists of ids; `Slot` objects, which bring their powers; or a `Result` or the value of
        `read_schedule`, which bring their settings too.
    power_db : a list of powers for each slot. The result is then under the power "given", unless
        the power is "control". If a link has other powers in other slots, the bound is that of control.
    slot_names : what to call each slot in messages and tables. By default these are the names that
        `slots` brings, or else the numbers from 1.
    **settings : fields of `Settings`, which override those of the result or the instance.
        Naming a `power` sets aside the powers that the slots bring.

    Returns
    -------
    A `Result` with the slots in the order given. Unknown links are left out of them.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)], ids=["a", "b"])
    >>> check(links, [["a", "x"]]).faults
    ('Unknown links: x.', 'Missing links: b.')
    """
    given = supplied(instance, slots, power_db, settings)
    names = checked_slot_names(slots, slot_names, len(given.slots))
    network, known = given.network(instance), given.among(instance)
    checked, brought = [], []
    for number, slot in enumerate(known.slots):
        rows = np.array([instance.rows[link] for link in slot], dtype=np.int64)
        lg_power = None if known.power_db is None else np.array(known.power_db[number]) / DB_PER_LG
        checked.append(checked_slot(network, rows, lg_power))
        if known.power_db is not None:  # a checked slot has its links in the order of their rows
            brought.append(np.array(known.power_db[number])[np.argsort(rows, kind="stable")])
    objective, counted = network.objective, [slot.rows for slot in checked]
    if not objective.serves_all:  # a link counts once, however often it is named
        counted = [np.unique(np.concatenate([np.empty(0, np.int64), *counted]))]
        checked = checked or [checked_slot(network, counted[0])]
    faults = _faults(network, given.slots)
    largest_db = (network.lg_max_power + TOLERANCE) * DB_PER_LG
    if any((slot.power_db > largest_db).any() for slot in checked):
        faults.append("Some powers exceed the largest power.")
    weights = objective.weights(instance.weights)
    value = checked_value(network, checked) if objective.uses_rates else objective.value(counted, weights)
    return Result(
        network,
        tuple(checked),
        value,
        faults=tuple(faults),
        supplied=True,
        slot_names=names,
        brought_power_db=tuple(brought) or None,
    )


def _faults(network: Network, slots: list[list[str]]) -> list[str]:
    instance, objective = network.instance, network.objective
    served = Counter(link for slot in slots for link in slot)
    wanted = dict(zip(instance.ids, objective.copies(instance.demands).tolist(), strict=True))
    # The result reports links that are out of range by itself, so they are not also missing.
    required = [instance.ids[row] for row in np.unique(network.row)] if objective.serves_all else []

    def told(link: str) -> str:
        return (
            link if wanted[link] == 1 and not served[link] else f"{link} ({served[link]} of {wanted[link]})"
        )

    found = {
        "Unknown": [link for link in served if link not in wanted],
        "Missing": [told(link) for link in required if served[link] < wanted[link]],
        "Repeated": [told(link) for link in wanted if served[link] > wanted[link]],
    }
    faults = [f"{kind} links: {listed(links, 30)}." for kind, links in found.items() if links]
    if not objective.serves_all and len(slots) > 1:
        faults.append(f"A {objective.answer_name} answer has one slot; this has {len(slots)}.")
    return faults


@dataclass(frozen=True)
class SetVerdict:
    """Whether links can share a slot: `slot` under the given powers, `best` under the best powers.

    `culprits` are the ids of a minimal failing subset under the given powers, and `hopeless` of one
    under any powers; each is empty if there is none, or if the set is too large to search.
    """

    slot: Slot
    best: Slot
    reason: str
    culprits: tuple[str, ...]
    hopeless: tuple[str, ...]


def examine(instance: Instance, links: Iterable[object] | Slot, /, **settings: Any) -> SetVerdict:
    """Ask whether these links can share a slot under the settings' power, and under any.

    Parameters
    ----------
    instance : the links.
    links : ids, or a `Slot`, which brings its powers unless a `power` is named.
    **settings : fields of `Settings`, which override the instance's own.

    Returns
    -------
    A `SetVerdict`. Its `slot` is the set under the given powers, `best` the set under the best powers,
    and `reason` a sentence on the latter. `culprits` and `hopeless` are minimal failing subsets of the two.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 1), (90, 0)], [(4, 0), (4, 1), (91, 0)])
    >>> examine(links, ["0", "1", "2"], beta=2).hopeless
    ('0', '1')
    """
    given = supplied(instance, [links], None, settings)
    chosen = given.settings.updated(problem="capacity")
    named = np.array([instance.row(link) for link in given.slots[0]], dtype=np.int64)
    rows, first = np.unique(named, return_index=True)
    own = None if given.power_db is None else np.array(given.power_db[0])[first] / DB_PER_LG
    fixed = replace(given, settings=chosen).network(instance)
    # The question is about β itself, so a link that only the margin puts out of range still takes part.
    free = Network(instance, chosen.updated(power="control", margin=1))
    powers = control(free, rows)
    slot = checked_slot(fixed, rows, own)
    best = replace(checked_slot(free, rows, powers.lg_power), undecided=powers.undecided)
    if chosen.margin == 1:
        culprits = _failing_subset(fixed, slot, own)
    else:
        culprits = _failing_subset(free, slot, own if fixed.control else slot.power_db / DB_PER_LG)
    return SetVerdict(slot, best, control_reason(free, powers), culprits, _failing_subset(free, best))


def control_reason(network: Network, found: Control) -> str:
    """Return one sentence on whether some powers serve a slot, and why."""
    if found.clash is not None:
        v, w = (network.instance.ids[row] for row in found.clash)
        if v == w:
            return f"No powers work: link {v} is in the slot twice."
        if network.settings.one_radio:
            return f"No powers work: links {w} and {v} share a node, which has one radio."
        return f"No powers work: link {w} sends from the very point where link {v} receives."
    reached, beta = shown_apart(found.lg_common, math.log2(network.beta))
    best = "best common SINR" if found.is_best else "best common SINR found"
    if network.noisy:
        best += " within the largest power"
    if found.feasible:
        return f"Some powers work: the {best} is {reached}, and β = {beta}."
    if found.undecided:
        return f"Not decided: the {best} is {reached}, under β = {beta}, but better powers may exist."
    return f"No powers work: the {best} is {reached}, under β = {beta}."


def _failing_subset(network: Network, slot: Slot, lg_power: Floats | None = None) -> tuple[str, ...]:
    """Links of a failing slot that fail together, while any fewer pass. `lg_power` fixes their powers."""
    if slot.verdict != "infeasible":
        return ()
    if network.control and lg_power is None and len(slot.rows) > _MAX_SEARCHED_LINKS:
        return ()
    ids = network.instance.ids
    if len(alone := np.intersect1d(slot.rows, network.out_of_range)):
        return (ids[alone[0]],)
    copies = np.searchsorted(network.row, slot.rows)
    victim = copies[np.argmin(slot.sinr_db)]
    harm = np.where(copies == victim, np.inf, network.lg_affectance(copies, victim))
    ranked = copies[np.argsort(-harm, kind="stable")]

    def fails(members: Ints) -> bool:
        if lg_power is None:
            return not is_feasible(network, members)
        return not checked_slot(
            network, network.row[members], lg_power[copies.searchsorted(members)]
        ).feasible

    return tuple(ids[row] for row in np.sort(network.row[_minimal(ranked, fails)])) if fails(ranked) else ()


def _minimal(ranked: Ints, fails: Callable[[Ints], bool]) -> Ints:
    """A minimal failing subset of `ranked`, which has the likeliest members first.

    Adding a link never repairs a set, so bisection finds the shortest prefix that fails together
    with the links known to be needed. Its last link is needed too, and the search goes on before it.
    """
    needed = ranked[:0]
    while not (len(needed) and fails(needed)):
        low, high = 0, len(ranked)
        while high - low > 1:
            middle = min((low + high) // 2, 2 * low + 2)  # short prefixes first: they are cheap to test
            low, high = (low, middle) if fails(np.append(needed, ranked[:middle])) else (middle, high)
        needed, ranked = np.append(needed, ranked[high - 1]), ranked[: high - 1]
    return needed
