"""Check a schedule that someone else made, and ask about any set of links."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.control import control, is_feasible
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.model.slot import Slot, checked_slot
from sinrlab.model.units import DB_PER_LG, listed, quantity
from sinrlab.solving.result import Result


def check(
    instance: Instance,
    slots: Iterable[Iterable[object] | Slot] | Result,
    /,
    power_db: Sequence[Sequence[float]] | None = None,
    **settings: Any,
) -> Result:
    """Check slots of link ids, with the given powers or else those of the settings.

    `power_db` lines up with the slots. Missing, repeated and unknown links are named in the
    result's `faults`. Given powers are free ones, so the bound is then that of power control.

    >>> links = Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)], ids=["a", "b"])
    >>> check(links, [["a", "x"]]).faults
    ('Unknown links: x.', 'Missing links: b.')
    """
    chosen = settings_for(instance, settings)
    network = Network(instance, chosen if power_db is None else chosen.updated(power="control"))
    names = [_ids(slot) for slot in _listed(slots.slots if isinstance(slots, Result) else slots, "The slots")]
    if sum(map(len, names)) > limits.COPIES:
        raise InputError(f"The schedule has over {limits.COPIES:,} entries, which is the limit.")
    if power_db is not None and list(map(len, power_db)) != list(map(len, names)):
        raise InputError("The powers must line up with the slots: one for each link.")
    checked = []
    for number, slot in enumerate(names):
        known = [at for at, link in enumerate(slot) if link in instance.rows]
        rows = np.array([instance.rows[slot[at]] for at in known], dtype=np.int64)
        lg_power = None if power_db is None else _lg_powers([power_db[number][at] for at in known])
        checked.append(checked_slot(network, rows, lg_power))
    served = Counter(link for slot in names for link in slot)
    value: float = len(checked)
    if network.problem != "schedule":
        rows = np.unique(np.concatenate([np.empty(0, np.int64), *(slot.rows for slot in checked)]))
        value = math.fsum(instance.weights[rows]) if network.problem == "weighted" else len(rows)
        checked = checked or [checked_slot(network, rows)]
    faults = _faults(network, served, len(names))
    if any((slot.power_db > (network.lg_max_power + 1e-9) * DB_PER_LG).any() for slot in checked):
        faults.append("Some powers exceed the largest power.")
    return Result(network, tuple(checked), value, faults=tuple(faults), supplied=True)


def _listed(items: Any, what: str) -> list[Any]:
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, as in [['a', 'b'], ['c']]; got {type(items).__name__}.")
    return list(items)


def _ids(links: Any) -> list[str]:
    return list(map(str, links.links if isinstance(links, Slot) else _listed(links, "The links of a slot")))


def _lg_powers(power_db: list[float]) -> Floats:
    return np.array([quantity(value, "A power in dB") for value in power_db]) / DB_PER_LG


def _faults(network: Network, served: Counter[str], slots: int) -> list[str]:
    instance, scheduling = network.instance, network.problem == "schedule"
    wanted = dict(
        zip(instance.ids, instance.demands.tolist() if scheduling else [1] * len(instance), strict=True)
    )

    def told(link: str) -> str:
        return (
            link if wanted[link] == 1 and not served[link] else f"{link} ({served[link]} of {wanted[link]})"
        )

    found = {
        "Unknown": [link for link in served if link not in wanted],
        "Missing": [told(link) for link in wanted if scheduling and served[link] < wanted[link]],
        "Repeated": [told(link) for link in wanted if served[link] > wanted[link]],
    }
    faults = [f"{kind} links: {listed(links, 30)}." for kind, links in found.items() if links]
    if not scheduling and slots > 1:
        faults.append(f"A capacity answer has one slot; this has {slots}.")
    return faults


@dataclass(frozen=True)
class SetVerdict:
    """Whether links can share a slot: `slot` under the set power, `best` under the best powers.

    `culprits` are the ids of a minimal failing subset under the set power, and `hopeless` of one
    under any powers; each is empty if there is none, or if the set is too large to search.
    """

    slot: Slot
    best: Slot
    reason: str
    culprits: tuple[str, ...]
    hopeless: tuple[str, ...]


def examine(instance: Instance, links: Iterable[object] | Slot, /, **settings: Any) -> SetVerdict:
    """Ask whether these links can share a slot under the settings' power, and under any.

    >>> links = Instance([(0, 0), (0, 1), (90, 0)], [(4, 0), (4, 1), (91, 0)])
    >>> examine(links, ["0", "1", "2"], beta=2).hopeless
    ('0', '1')
    """
    chosen = settings_for(instance, settings).updated(problem="capacity")
    rows = np.unique(np.array([instance.row(link) for link in _ids(links)], dtype=np.int64))
    fixed, free = Network(instance, chosen), Network(instance, chosen.updated(power="control"))
    powers = control(free, rows)
    slot, best = checked_slot(fixed, rows), checked_slot(free, rows, powers.lg_power)
    return SetVerdict(slot, best, powers.reason, failing_subset(fixed, slot), failing_subset(free, best))


def failing_subset(network: Network, slot: Slot) -> tuple[str, ...]:
    """Links of a failing slot that fail together, while any fewer of them pass."""
    if slot.feasible or (network.control and len(slot.rows) > 300):
        return ()
    ids = network.instance.ids
    if len(alone := np.intersect1d(slot.rows, network.out_of_range)):
        return (ids[alone[0]],)
    copies = np.searchsorted(network.row, slot.rows)
    victim = copies[np.argmin(slot.sinr_db)]
    harm = np.where(copies == victim, np.inf, network.lg_affectance(copies, victim))
    ranked = copies[np.argsort(-harm, kind="stable")]

    def fails(members: Ints) -> bool:
        return not is_feasible(network, members)

    return tuple(ids[row] for row in np.sort(network.row[_minimal(ranked, fails)])) if fails(ranked) else ()


def _minimal(ranked: Ints, fails: Callable[[Ints], bool]) -> Ints:
    """Failing is monotone, so bisection finds the last needed member of the shortest failing prefix."""
    needed = ranked[:0]
    while not (len(needed) and fails(needed)):
        low, high = 0, len(ranked)
        while high - low > 1:
            middle = min((low + high) // 2, 2 * low + 2)
            low, high = (low, middle) if fails(np.append(needed, ranked[:middle])) else (middle, high)
        needed, ranked = np.append(needed, ranked[high - 1]), ranked[: high - 1]
    return needed
