"""A schedule as a caller supplies it: lists of ids, `Slot` objects, a whole `Result`, or a saved one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from sinrlab import limits
from sinrlab.arguments import as_list
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab.model.slot import Slot
from sinrlab.model.units import DB_PER_LG, quantity
from sinrlab.solving.result import Result


@runtime_checkable
class SavedSchedule(Protocol):
    """What `read_schedule` gives. `model` has the settings that the file states."""

    @property
    def slots(self) -> list[list[str]]: ...
    @property
    def power_db(self) -> list[list[float]] | None: ...
    @property
    def model(self) -> dict[str, Any]: ...


Slots = Iterable[Iterable[object] | Slot] | Result | SavedSchedule


@dataclass(frozen=True)
class Supplied:
    """Slots of ids, and the settings to check them under. `power_db` is None if the settings give it."""

    settings: Settings
    slots: list[list[str]]
    power_db: list[list[float]] | None

    def among(self, instance: Instance) -> "Supplied":
        """The same slots, without the links that this instance lacks."""
        kept = [[at for at, link in enumerate(slot) if link in instance.rows] for slot in self.slots]

        def picked(table: list[list[Any]]) -> list[list[Any]]:
            return [[line[at] for at in places] for line, places in zip(table, kept, strict=True)]

        return Supplied(self.settings, picked(self.slots), self.power_db and picked(self.power_db))

    def network(self, instance: Instance) -> Network:
        """Return the network in which the slots are checked, bounded and explained.

        The powers that the slots bring become the links' given powers. A link with several takes its
        largest. A link in no slot keeps its own, or else is as loud as the loudest that is in one.
        """
        if self.power_db is None or self.settings.power != "given":
            return Network(instance, self.settings)
        known = self.among(instance)
        power_db = np.full(len(instance), -np.inf)
        rows = np.array([instance.rows[link] for slot in known.slots for link in slot], dtype=np.int64)
        np.maximum.at(power_db, rows, [power for line in known.power_db or () for power in line])
        loudest = power_db.max() if len(rows) else 0.0
        others = loudest if instance.power_db is None else instance.power_db
        power_db = np.where(power_db == -np.inf, others, power_db)
        if self.settings.noise and self.settings.max_power:  # the check reports an excess as a fault
            power_db = np.minimum(power_db, 10 * np.log10(self.settings.max_power))
        return Network(instance.replace(power_db=power_db), self.settings)


def supplied(instance: Instance, slots: Slots, power_db: Any, overrides: dict[str, Any]) -> Supplied:
    """A Result brings its settings and powers, and a Slot its powers. The caller's own come first.

    Slots that bring powers are under the power "given". There are two exceptions: under control they only
    show that some powers work, and powers that are those of the settings add nothing.
    """
    if isinstance(slots, SavedSchedule):
        own = slots.power_db if power_db is None and "power" not in overrides else power_db
        return supplied(instance, slots.slots, own, slots.model | overrides)
    if isinstance(slots, Result) and isinstance(instance, Instance):
        instance = instance.replace(settings=slots.settings)
    settings = settings_for(instance, overrides)
    given = as_list(slots.slots if isinstance(slots, Result) else slots, "The slots")
    names = [
        list(map(str, slot.links if isinstance(slot, Slot) else as_list(slot, "The links of a slot")))
        for slot in given
    ]
    if sum(map(len, names)) > limits.COPIES:
        raise InputError(f"The schedule has over {limits.COPIES:,} entries, which is the limit.")
    if power_db is None and "power" not in overrides:
        power_db = _own_powers(instance, settings, slots if isinstance(slots, Result) else given)
    if power_db is None:
        return Supplied(settings, names, None)
    lines = [as_list(line, "The powers of a slot") for line in as_list(power_db, "The powers")]
    if list(map(len, lines)) != list(map(len, names)):
        raise InputError("The powers must line up with the slots: one for each link.")
    powers = [[quantity(value, "A power in dB") for value in line] for line in lines]
    if settings.power == "control":
        return Supplied(settings, names, powers)
    if not isinstance(slots, Result) and _follow_settings(instance, settings, names, powers):
        return Supplied(settings, names, None)
    return Supplied(settings.updated(power="given"), names, powers)


def checked_slot_names(slots: Slots, names: Any, count: int) -> tuple[str, ...] | None:
    """Return the caller's names for `count` slots, or else those that the slots bring, or None."""
    if names is None:
        names = getattr(slots, "slot_names", None)
    if names is None:
        return None
    texts = tuple(map(str, as_list(names, "The slot names")))
    if len(texts) != count:
        raise InputError(f"There must be one name for each slot; got {len(texts):,} for {count:,}.")
    if len(set(texts)) != count or not all(text.strip() for text in texts):
        raise InputError("Each slot needs a name of its own, and no name may be empty.")
    return texts or None


def _own_powers(instance: Instance, settings: Settings, slots: Result | list[Any]) -> list[Any] | None:
    """Return the powers that the slots carry, or None if they carry none or follow an oblivious power."""
    if isinstance(slots, Result):
        if not (slots.network.control or slots.network.given):
            return None
        if settings.noise and settings.max_power and not slots.network.noisy:
            # Powers without noise are relative. Now that there is noise, each slot's strongest uses P_max.
            largest = 10 * np.log10(settings.max_power)
            return [slot.power_db + largest for slot in slots.slots]
        return [slots.power_db_of(index) for index in range(len(slots.slots))]
    if not slots or not all(isinstance(slot, Slot) for slot in slots):
        return None
    return [slot.power_db for slot in slots]


def _follow_settings(
    instance: Instance, settings: Settings, slots: list[list[str]], power_db: list[list[float]]
) -> bool:
    """Return whether these are the very powers that a result under the settings' power reports."""
    if not all(link in instance.rows for slot in slots for link in slot):
        return False
    try:
        network = Network(instance, settings)
    except InputError:  # the settings' power does not suit these links
        return False
    for slot, powers in zip(slots, power_db, strict=True):
        expected = network.row_lg_power[[instance.rows[link] for link in slot]] * DB_PER_LG
        reference = 0 if network.noisy else expected.max(initial=-np.inf)
        if not np.allclose(powers, expected - reference, rtol=0, atol=1e-9):
            return False
    return True
