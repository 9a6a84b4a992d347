"""What a lesson can say about a scene. ``sinr a b power=linear`` is worked out from the links on screen."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np

from sinrlab.analysis.explain import lg_affectances, row_powers
from sinrlab.analysis.inductiveness import measured
from sinrlab.analysis.iteration import PowerIteration
from sinrlab.analysis.networks import edge_list
from sinrlab.compiling.loops import slowdown
from sinrlab.errors import InputError
from sinrlab.formatting import counted, listed, quoted, shown, shown_db, shown_lg
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import length_classes
from sinrlab.model import constants
from sinrlab.model.control import Control, control
from sinrlab.model.geometry import exp2
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.powers import gamma, power_name
from sinrlab.model.settings import Settings
from sinrlab.model.slot import Slot
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.checking import check
from sinrlab.solving.guarantees import inductiveness_bound
from sinrlab.solving.registry import PROVER, algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.room import crowd, disturbing
from sinrlab_explorer.figures.pictures.iteration import iteration_of, last_round, shown_round
from sinrlab_explorer.figures.projection import magnitude, projection_for
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View


class Value(str):
    """A fact as it is printed. `number` is what conditions compare; it is NaN for words and ranges."""

    number = math.nan


UNDEFINED = Value("–")
_SHADOWING_DRAWS = 20


def number_value(text: str, number: float) -> Value:
    """Return a value that is printed as `text` and compared as `number`."""
    value = Value(text)
    value.number = number
    return value


def _from_lg(lg_value: float, digits: int = 3) -> Value:
    return number_value(shown_lg(lg_value, digits), float(exp2(lg_value)))


def _in_binary(lg_value: float) -> Value:
    """Return a large number as pictures label it, such as 1.4·2³⁸."""
    return number_value(magnitude(float(lg_value), powers=True), float(exp2(lg_value)))


def _objective_value(result: Result) -> Value:
    return number_value(result.network.objective.shown(result.value), result.value)


def _as_value(found: Value | str | float) -> Value:
    if isinstance(found, Value):
        return found
    return Value(found) if isinstance(found, str) else number_value(shown(found), float(found))


@lru_cache(maxsize=16)
def _solved(links: Instance) -> Result:
    """Solve with a cache, since several facts of one step usually ask about the same answer."""
    return solve(links)


def _network(links: Instance) -> Network:
    return Network(links, links.settings)


def _graph(links: Instance) -> ConflictGraph:
    if (found := _solved(links).graph) is None:
        raise InputError("This number needs a graph algorithm and a link.")
    return found


def _slot(links: Instance, ids: tuple[str, ...]) -> Slot:
    """Return the slot in which these links, or all if none is named, send together."""
    return check(links, [[links.ids[links.row(name)] for name in ids] or links.ids]).slots[0]


def _without_noise(links: Instance) -> Instance:
    return links.replace(settings=links.settings.updated(noise=0, max_power=None))


def _lg_sinr(slot: Slot, name: str) -> float:
    return float(slot.sinr_db[slot.links.index(name)]) / DB_PER_LG


def _noiseless_slot(links: Instance, ids: tuple[str, ...]) -> Slot:
    """Return the slot with the same powers but no noise, where a link's total affectance is its 1/SINR."""
    slot = _slot(links, ids)
    if not links.settings.noise:
        return slot
    return check(_without_noise(links), [slot.links], [slot.power_db.tolist()]).slots[0]


def _load(links: Instance, name: str, own_group: bool) -> float:
    """Return the affectance on a link from the others of its length group, or from all the rest."""
    result, row = check(links, [links.ids]), links.row(name)
    network, group = result.network, result.network.geometry.group
    sources = np.flatnonzero((group == group[row]) == own_group)
    return float(exp2(lg_affectances(network, sources, np.array([row]), row_powers(result))).sum())


def _radius(links: Instance) -> Value:
    """Return the spectral radius ρ(F). Without noise, the best common SINR is 1/ρ(F)."""
    return _from_lg(-control(_network(_without_noise(links)), np.arange(len(links))).lg_common, 4)


def _in_db(level: float) -> Value:
    """Return a level to a tenth of a dB, without its unit."""
    return number_value(shown_db(level).removesuffix("dB").strip(), float(level))


def _control(links: Instance, ids: tuple[str, ...]) -> Control:
    network = Network(links, links.settings.updated(power="control"))
    return control(network, np.unique([links.row(name) for name in ids or links.ids]).astype(np.int64))


def _optimum(links: Instance) -> Value:
    settings = links.settings.updated(algorithm=PROVER.name, time_limit=2 * slowdown())
    result = _solved(links.replace(settings=settings))
    objective = result.network.objective
    if objective.meets(result.value, result.bound, result.network.weight):
        return _objective_value(result)
    return Value(" to ".join(map(objective.shown, sorted((result.value, result.bound)))))


def _k(links: Instance) -> int | str:
    k = measured(_graph(links))
    return k.least if k.least == k.most else f"{k.least} to {k.most}"


def _victims(links: Instance, *ids: str) -> list[str]:
    slot = _slot(links, ids)
    return [link for link, passing in zip(slot.links, slot.passing, strict=True) if not passing]


def _weakest(links: Instance, *ids: str) -> str:
    slot = _slot(links, ids)
    return slot.links[int(np.argmin(slot.sinr_db))]


def _setting(links: Instance, name: str) -> object:
    value = vars(links.settings).get(name)
    return str(value).lower() if isinstance(value, bool) else value


def _edges(links: Instance, kind: str, only: str = "") -> int:
    edges = edge_list(links, kind, links.settings).edges()
    return sum(not only or attributes.get("kind") == only for _, _, attributes in edges)


FACTS: dict[str, Callable[..., Any]] = {
    "n": len,
    "alpha": lambda links: links.settings.alpha,
    "beta": lambda links: links.settings.beta,
    "gamma": lambda links: gamma(links.settings.power),
    "power": lambda links: power_name(links.settings.power),
    "setting": _setting,
    "margin": lambda links: 10 * math.log10(links.settings.margin),
    "tolerated": lambda links: 1 / links.settings.beta,
    "q": lambda links, plus="0", times="1": (
        (links.settings.beta ** (1 / links.settings.alpha) + float(plus)) * float(times)
    ),
    "delta": lambda links: _from_lg(_network(links).geometry.lg_delta),
    "lglg_delta": lambda links: math.log2(max(_network(links).geometry.lg_delta, 1)),
    "length": lambda links, name: _from_lg(_network(links).geometry.lg_length[links.row(name)]),
    "shortest": lambda links: _from_lg(_network(links).geometry.lg_length.min()),
    "longest": lambda links: _from_lg(_network(links).geometry.lg_length.max()),
    "binary_length": lambda links, name: _in_binary(_network(links).geometry.lg_length[links.row(name)]),
    "binary_longest": lambda links: _in_binary(_network(links).geometry.lg_length.max()),
    "lg_longest": lambda links: round(float(_network(links).geometry.lg_length.max()), 1),
    "group": lambda links, name: int(_network(links).geometry.group[links.row(name)]),
    "weight": lambda links, name: float(links.weights[links.row(name)]),
    "power_db": lambda links, name: _in_db(_network(links).row_lg_power[links.row(name)] * DB_PER_LG),
    "best_sinr": lambda links, *ids: _from_lg(_control(links, ids).lg_common),
    "distance": lambda links, w, v: _from_lg(
        float(_network(links).geometry.lg_distance(links.row(w), links.row(v), links.settings.bidirectional))
    ),
    "sinr": lambda links, v, *others: _from_lg(_lg_sinr(_slot(links, (v, *others) if others else ()), v)),
    "affectance": lambda links, w, v: _from_lg(-_lg_sinr(_noiseless_slot(links, (w, v)), v)),
    "product": lambda links, v, w: _from_lg(
        -sum(_lg_sinr(_noiseless_slot(links, (v, w)), one) for one in (v, w))
    ),
    "group_load": lambda links, v: _load(links, v, own_group=True),
    "other_load": lambda links, v: _load(links, v, own_group=False),
    "disturbers": lambda links, v: len(disturbing(_network(links), links.row(v))),
    "crowd": lambda links, v: len(crowd(_network(links), links.row(v))),
    "worst_affectance": lambda links, *ids: _from_lg(
        -_noiseless_slot(links, ids).worst_sinr_db / DB_PER_LG, 4
    ),
    "verdict": lambda links, *ids: "feasible" if _slot(links, ids).feasible else "infeasible",
    "failing": lambda links, *ids: len(_victims(links, *ids)),
    "victims": lambda links, *ids: listed(_victims(links, *ids)) or "none",
    "weakest": _weakest,
    "worst_sinr": lambda links, *ids: _from_lg(_slot(links, ids).worst_sinr_db / DB_PER_LG),
    "radius": _radius,
    "groups": lambda links: len(np.unique(_network(links).geometry.group)),
    "classes": lambda links: len(np.unique(length_classes(_network(links), _network(links).geometry.group))),
    "tau": lambda links: constants.closeness(links.settings.beta, _network(links).n),
    "gap": lambda links: _from_lg(
        constants.lg_length_gap(links.settings.alpha, links.settings.beta, _network(links).n)
    ),
    "modulus": lambda links: constants.class_count(
        links.settings.alpha, links.settings.beta, _network(links).n
    ),
    "z": lambda links: _graph(links).z,
    "z1": lambda links: constants.sufficient_separation(
        links.metric, links.settings.alpha, links.settings.beta
    ),
    "z2": lambda links: constants.necessary_separation(links.settings.alpha, links.settings.beta),
    "edges": _edges,
    "value": lambda links: _objective_value(_solved(links)),
    "headline": lambda links: _solved(links).headline(),
    "rounds": lambda links: _solved(links).rounds,
    "ratio": lambda links: _solved(links).guarantee.ratio,
    "k_bound": lambda links: inductiveness_bound(_graph(links))[0],
    "k": _k,
    "optimum": _optimum,
}
"""The function of each fact. It takes the instance, with the fact's settings applied, and then its words."""


def _on_screen(links: Instance, view: View) -> Result:
    """Return the student's own slots if there are any, or else the algorithm's."""
    return _solved(links) if view.schedule is None else check(links, view.schedule, view.power_db)


def _slot_of(links: Instance, view: View, name: str) -> int:
    links.row(name)  # refuses a link that is gone
    return next((at for at, slot in enumerate(_on_screen(links, view).slots, 1) if name in slot.links), 0)


def _steps_left(links: Instance, view: View) -> int | None:
    trace = solve(links, trace=True).trace
    return None if trace is None else max(len(trace.steps) - 1 - (view.step or 0), 0)


def _outage(links: Instance, view: View, shadowing: str) -> Value:
    """Return the percentage of links that fail when the slots on screen meet random draws of shadowing."""
    planned = _on_screen(links, view)
    seeds = range(_SHADOWING_DRAWS)
    draws = (check(links, planned, shadowing=shadowing, channel_seed=seed) for seed in seeds)
    passing = np.concatenate([np.empty(0, bool), *(slot.passing for one in draws for slot in one.slots)])
    percent = 100 * (~passing).sum() / max(len(passing), 1)
    return number_value(f"{percent:.1f}%", percent)


def _least_chance(links: Instance, view: View) -> Value:
    percent = 100 * min(_on_screen(links, view).success_chances().values())
    return number_value(f"{percent:.1f}%", percent)


def _iteration(links: Instance, view: View) -> PowerIteration:
    """Return the run that the view `iteration` shows."""
    return iteration_of(PlotContext(_on_screen(links, view), view, LIGHT, projection_for(links)))


def _round(links: Instance, view: View) -> int:
    return shown_round(_iteration(links, view), view.round)


def _round_power(links: Instance, view: View, name: str) -> Value:
    run = _iteration(links, view)
    return _in_db(run.power_db[shown_round(run, view.round), run.links.index(name)])


def _round_sinr(links: Instance, view: View, name: str) -> Value:
    run = _iteration(links, view)
    return _from_lg(run.sinr_db[shown_round(run, view.round), run.links.index(name)] / DB_PER_LG)


def _final_power(links: Instance, view: View, name: str) -> Value:
    run = _iteration(links, view)
    return _in_db(run.power_db[-1, run.links.index(name)])


def _stuck(links: Instance, view: View) -> str:
    run = _iteration(links, view)
    return listed([link for link, stuck in zip(run.links, run.stuck[-1], strict=True) if stuck]) or "none"


SCREEN_FACTS: dict[str, Callable[..., Any]] = {
    "answer": lambda links, view: _objective_value(_on_screen(links, view)),
    "outcome": lambda links, view: "feasible" if _on_screen(links, view).feasible else "infeasible",
    "slot": _slot_of,
    "failures": lambda links, view: sum(int((~slot.passing).sum()) for slot in _on_screen(links, view).slots),
    "outage": _outage,
    "chance": _least_chance,
    "selection": lambda links, view: listed(sorted(set(view.selection) & links.rows.keys())) or "none",
    "selected": lambda links, view: len(set(view.selection) & links.rows.keys()),
    "steps_left": _steps_left,
    "iteration": lambda links, view: "converges" if _iteration(links, view).feasible else "diverges",
    "settled_round": lambda links, view: _iteration(links, view).settled_round,
    "stuck": _stuck,
    "final_power": _final_power,
    "round": _round,
    "rounds_left": lambda links, view: last_round(_iteration(links, view)) - _round(links, view),
    "round_power": _round_power,
    "round_sinr": _round_sinr,
}
"""Facts about what is on screen. Their functions take the view after the instance."""

# The words of these facts are not the ids of links.
_WITHOUT_IDS = ("setting", "q", "edges", "outage")

# What a writer may well call a fact, and its name.
_OTHER_WORDS = {
    "slots": "answer",
    "colours": "answer",
    "links": "n",
    "feasible": "outcome",
    "best": "optimum",
}
_UNITS = {"slots": "slot", "links": "link", "edges": "edge", "groups": "group", "rounds": "round"}


@dataclass(frozen=True)
class Fact:
    """One placeholder of a text, such as ``start optimum power=mean in slots``.

    `words` are its arguments, and `settings` apply to this fact alone. A `pinned` fact speaks of the scene
    that the step starts from. `noun` follows the number, in the singular or the plural.
    """

    name: str
    words: tuple[str, ...]
    settings: tuple[tuple[str, Any], ...]
    pinned: bool = False
    noun: str = ""

    @property
    def link_ids(self) -> tuple[str, ...]:
        return () if self.name in _WITHOUT_IDS else self.words

    def is_slow(self, links: Instance) -> bool:
        """Return whether working it out may take too long to wait for."""
        chosen = dict(self.settings).get("algorithm", links.settings.algorithm)
        return (
            self.name in ("optimum", "k", "outage")
            or algorithm(chosen).slow
            or links.demands.sum() > min(450, algorithm(chosen).quick_copies)
        )

    def value(self, links: Instance, view: View) -> Value:
        """Work it out. The value is UNDEFINED if the links on screen no longer define it."""
        try:
            settings = links.settings.updated(**dict(self.settings), time_limit=1)
            if settings.power is None:  # as in the picture, the algorithm's own power applies
                settings = settings.updated(power=algorithm(settings.algorithm).power)
            links = links.replace(settings=settings)
            if self.name in SCREEN_FACTS:
                found = SCREEN_FACTS[self.name](links, view, *self.words)
            else:
                found = FACTS[self.name](links, *self.words)
        except ValueError:
            return UNDEFINED
        if found is None:
            return UNDEFINED
        value = _as_value(found)
        if not self.noun:
            return value
        return number_value(f"{value} {counted(value.number, self.noun).split(' ', 1)[1]}", value.number)


def parse_fact(text: str) -> Fact:
    """Read ``[start] NAME WORDS… [SETTING=VALUE…] [in NOUNS]``."""
    parts, noun = text.split(), ""
    if len(parts) > 2 and parts[-2] == "in" and parts[-1] in _UNITS:
        parts, noun = parts[:-2], _UNITS[parts[-1]]
    if pinned := parts[:1] == ["start"]:
        parts = parts[1:]
    name, *words = parts or [""]
    if name not in FACTS | SCREEN_FACTS:
        raise InputError(f"the fact {quoted(name)} is unknown. {_suggestion(name)}")
    pairs = [word.split("=", 1) for word in words if "=" in word]
    settings = tuple((key, value) for key, value in pairs if key != "time_limit")
    fact = Fact(name, tuple(word for word in words if "=" not in word), settings, pinned, noun)
    algorithm(Settings(max_power=1).updated(**dict(settings)).algorithm)  # refuses a bad setting
    scene = (None, None) if name in SCREEN_FACTS else (None,)
    try:
        inspect.signature((FACTS | SCREEN_FACTS)[name]).bind(*scene, *fact.words)
    except TypeError:
        raise InputError(f"the fact {quoted(text)} has the wrong number of words.") from None
    return fact


def _suggestion(name: str) -> str:
    known = {one: one for one in FACTS | SCREEN_FACTS} | _OTHER_WORDS
    nearest = get_close_matches(name[:60].lower(), known, n=1)
    guess = f"Did you mean {quoted(known[nearest[0]])}? " if nearest else ""
    return f"{guess}docs/writing-lessons.md lists the facts."


Values = dict[Fact, Value]


def evaluate(facts: list[Fact], links: Instance, view: View) -> Values:
    return {fact: fact.value(links, view) for fact in facts}
