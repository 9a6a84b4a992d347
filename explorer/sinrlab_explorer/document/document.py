"""The immutable document: links with their settings, and how they are being looked at."""

import dataclasses
import math
import secrets
import statistics
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded
from sinrlab.model.instance import Instance
from sinrlab.model.objectives import named_objective
from sinrlab.model.propagation import propagation_for
from sinrlab.model.settings import PAPERS_RADIO, Settings
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.registry import ALGORITHMS, RATE_BASELINE, algorithm, solvers_of, usual_settings
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.view import View, usual_layers

MAX_COPIES = 50_000
MAX_SOLVE_SECONDS = 600.0
FIRST_SETTINGS = Settings(power="mean", separation="fitted")
"""With the proven separation, most drawn links would get a slot each."""

NO_SCHEDULE: dict[str, Any] = {
    "schedule": None,
    "schedule_by": "",
    "power_db": None,
    "slot_names": None,
    "slot": None,
}
"""The changes to a view that drop its hand-made or supplied schedule."""

_SOLVED_GRAPHS = {entry.graph for entry in ALGORITHMS.values() if entry.graph}


@dataclass(frozen=True)
class Document:
    """`opening` is a random name that a newly opened document shares with all that are edited from it."""

    instance: Instance
    view: View = field(default_factory=View)
    opening: str = field(default_factory=lambda: secrets.token_hex(6))

    def __post_init__(self) -> None:
        if (copies := int(self.instance.demands.sum())) > MAX_COPIES:
            raise InputError(
                f"The explorer holds up to {MAX_COPIES:,} links, counting demands; this has {copies:,}. "
                "The command line takes more."
            )

    @property
    def settings(self) -> Settings:
        return self.instance.settings

    def viewed(self, **changes: Any) -> "Document":
        """Return a copy with some options of the view changed."""
        return dataclasses.replace(self, view=self.view.updated(**changes))

    def with_links(self, instance: Instance) -> "Document":
        """Return a copy with other links. Those that are gone leave the selection and the schedule.

        Annotations are deleted with any link that they are anchored to.
        A link that is given another power has that one in all its slots.
        """
        view = self.view
        if instance.ids != self.instance.ids:
            gone = set(self.instance.ids) - set(instance.ids)
            selection = tuple(link for link in view.selection if link not in gone)
            view = without_links(dataclasses.replace(view, selection=selection), gone)
            kept = tuple(one for one in view.annotations if gone.isdisjoint(one.links))
            view = dataclasses.replace(view, annotations=kept)
        if view.schedule and view.power_db and (turned := _changed_powers(self.instance, instance)):
            powers = [
                [turned.get(link, power) for link, power in zip(links, levels, strict=True)]
                for links, levels in zip(view.schedule, view.power_db, strict=True)
            ]
            view = view.updated(power_db=powers)
        return dataclasses.replace(self, instance=instance, view=view)

    def with_settings(self, **changes: Any) -> "Document":
        """Return a copy with other settings.

        The graph on show follows the algorithm, and choosing a method drops a hand-made schedule.
        """
        old, view = self.settings, self.view
        if named_objective(changes.get("problem", old.problem)).uses_rates and not old.objective.uses_rates:
            changes = _for_rates(self.instance) | changes
            only = None if view.only and view.only[0] == "margin" else view.only
            # Of the graphs, only those that an algorithm may pick its set on still mean something.
            unused = {name for name, layer in LAYERS.items() if layer.group == "graphs"} - _SOLVED_GRAPHS
            view = view.updated(layers=[*set(view.layers) - unused], only=only, edge=None)
        new = old.updated(**changes)
        if new.time_limit > MAX_SOLVE_SECONDS:
            raise InputError(
                f"The explorer solves for up to {MAX_SOLVE_SECONDS:g} s. The command line can go on longer."
            )
        if new.problem not in algorithm(new.algorithm).problems and "algorithm" not in changes:
            able = solvers_of(new.problem, self.instance)
            alike = [name for name in able if algorithm(name).graph == algorithm(new.algorithm).graph]
            new = new.updated(algorithm=(alike or able)[0])
        was, now = algorithm(old.algorithm).graph, algorithm(new.algorithm, new.problem).graph
        if was != now:
            layers = set(view.layers) - _SOLVED_GRAPHS
            view = view.updated(layers=[*layers, *([now] if now else [])])
        if {"algorithm", "problem", "separation"} & changes.keys():
            only = None if view.only and view.only[0] == "slot" else view.only
            view = view.updated(**NO_SCHEDULE, only=only)
        if "power" in changes:
            view = view.updated(power_db=None)
        if not algorithm(new.algorithm, new.problem).traced:
            view = view.updated(step=None)
        return dataclasses.replace(self, instance=self.instance.replace(settings=new), view=view)


def _changed_powers(old: Instance, new: Instance) -> dict[str, float]:
    """Return the new power of each link that is given another one."""
    if old.power_db is None or new.power_db is None:
        return {}
    before = dict(zip(old.ids, old.power_db.tolist(), strict=True))
    after = zip(new.ids, new.power_db.tolist(), strict=True)
    return {link: power for link, power in after if before.get(link, power) != power}


def _for_rates(instance: Instance) -> dict[str, Any]:
    """What the sum rate needs besides: an algorithm of its own, and noise 30 dB under the median signal."""
    settings = instance.settings
    needed: dict[str, Any] = {}
    if algorithm(settings.algorithm).only_scored:
        needed["algorithm"] = RATE_BASELINE.name
    if not settings.noise:
        needed["power"] = RATE_BASELINE.power  # the noise is chosen for the largest power
        power = settings.max_power or 100.0
        gains_db = propagation_for(instance, settings).lg_own_gain * DB_PER_LG
        noise_db = 10 * math.log10(power) + (statistics.median(gains_db) if len(gains_db) else -30) - 30
        needed |= {"noise": 10 ** (round(min(max(noise_db, -2_900), 2_900)) / 10), "max_power": power}
    return needed


def without_links(view: View, links: Collection[str] = ()) -> View:
    """Return the view without these links in its schedule, and with no slot left empty.

    Slots that have names of their own keep them.
    """
    if view.schedule is None:
        return view
    places = [[at for at, link in enumerate(slot) if link not in links] for slot in view.schedule]
    kept = [number for number, some in enumerate(places) if some]

    def cut(slots: tuple[tuple[Any, ...], ...]) -> tuple[tuple[Any, ...], ...]:
        return tuple(tuple(slots[number][at] for at in places[number]) for number in kept)

    return dataclasses.replace(
        view,
        schedule=cut(view.schedule),
        power_db=view.power_db and cut(view.power_db),
        slot_names=view.slot_names and tuple(view.slot_names[number] for number in kept),
    )


def brings_settings(loaded: Loaded) -> bool:
    """Return whether a file has settings or a view of its own, as a saved scene has and a CSV has not."""
    return loaded.instance.settings != usual_settings(loaded.instance) or bool(loaded.view)


def _suited(settings: Settings, instance: Instance) -> Settings:
    """The settings on screen, less those that do not apply to given gains."""
    if instance.gains is None:
        return settings
    settings = settings.updated(**PAPERS_RADIO, bidirectional=False)
    if settings.algorithm in solvers_of(settings.problem, instance):
        return settings
    return settings.updated(algorithm=usual_settings(instance).algorithm)


def opened(loaded: Loaded, current: Settings, name: str = "") -> Document:
    """The document of a file. One that brings no settings, such as a CSV, takes the current ones."""
    instance = loaded.instance
    if name and not instance.title:
        instance = instance.replace(title=name[:200])
    settings = instance.settings if brings_settings(loaded) else _suited(current, instance)
    if instance.power_db is not None and not brings_settings(loaded):
        settings = settings.updated(power="given")
    elif instance.power_db is None and settings.power == "given" and len(instance):
        settings = settings.updated(power=None)
    entry = algorithm(settings.algorithm, settings.problem)
    settings = settings.updated(
        power=settings.power or entry.power, time_limit=min(settings.time_limit, MAX_SOLVE_SECONDS)
    )
    view = View(layers=usual_layers(entry.graph, instance), unit=loaded.unit).updated(**loaded.view)
    if view.power_db is not None and list(map(len, view.power_db)) != list(map(len, view.schedule or ())):
        raise InputError("The saved powers do not line up with the saved slots.")
    if view.slot_names is not None and len(view.slot_names) != len(view.schedule or ()):
        raise InputError("The saved names of the slots do not line up with the saved slots.")
    return Document(instance.replace(settings=settings), view)
