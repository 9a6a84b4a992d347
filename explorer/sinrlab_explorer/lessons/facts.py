"""The numbers in a lesson's text. ``{{sinr a b power=linear}}`` is worked out from the links on screen."""

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sinrlab.analysis.checking import check
from sinrlab.analysis.inductiveness import measured
from sinrlab.analysis.networks import graph
from sinrlab.errors import InputError
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import length_classes
from sinrlab.model import constants
from sinrlab.model.control import control
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.settings import Settings
from sinrlab.model.slot import Slot
from sinrlab.model.units import DB_PER_LG, shown, shown_lg
from sinrlab.solving.guarantees import inductiveness_bound
from sinrlab.solving.registry import PROVER, algorithm
from sinrlab.solving.solve import solve

PLACEHOLDER = re.compile(r"\{\{ *([a-z][^{}]*?) *\}\}")
MOST_FACTS = 40


def _network(links: Instance) -> Network:
    return Network(links, links.settings)


def _graph(links: Instance) -> ConflictGraph:
    if (found := solve(links).graph) is None:
        raise InputError("This number needs a graph algorithm and a link.")
    return found


def _slot(links: Instance, ids: tuple[str, ...]) -> Slot:
    """These links, or all, sending together under the set power."""
    return check(links, [[links.ids[links.row(name)] for name in ids] or links.ids]).slots[0]


def _without_noise(links: Instance) -> Instance:
    return links.replace(settings=links.settings.updated(noise=0, max_power=None))


def _lg_sinr(slot: Slot, name: str) -> float:
    return float(slot.sinr_db[slot.links.index(name)]) / DB_PER_LG


def _noiseless_slot(links: Instance, ids: tuple[str, ...]) -> Slot:
    """The same powers with the noise taken away, so that each link's total affectance is its 1/SINR."""
    slot = _slot(links, ids)
    if not links.settings.noise:
        return slot
    return check(_without_noise(links), [slot.links], [slot.power_db.tolist()]).slots[0]


def _radius(links: Instance) -> str:
    """Without noise, the best common SINR is 1/ρ(F)."""
    return shown_lg(-control(_network(_without_noise(links)), np.arange(len(links))).lg_common, 4)


def _optimum(links: Instance) -> str:
    result = solve(links, algorithm=PROVER.name, time_limit=2)
    objective = result.network.objective
    if objective.meets(result.value, result.bound, result.network.weight):
        return objective.shown(result.value)
    return " to ".join(map(objective.shown, sorted((result.value, result.bound))))


def _k(links: Instance) -> str:
    k = measured(_graph(links))
    return str(k.least) if k.least == k.most else f"{k.least} to {k.most}"


def _edges(links: Instance, kind: str, only: str = "") -> int:
    return sum(not only or label == only for _, _, label in graph(links, kind).edges(data="kind"))


FACTS: dict[str, Callable[..., Any]] = {
    "n": len,
    "alpha": lambda links: links.settings.alpha,
    "beta": lambda links: links.settings.beta,
    "tolerated": lambda links: 1 / links.settings.beta,
    "q": lambda links, plus="0", times="1": (
        (links.settings.beta ** (1 / links.settings.alpha) + float(plus)) * float(times)
    ),
    "delta": lambda links: shown_lg(links.geometry.lg_delta),
    "lglg_delta": lambda links: math.log2(max(links.geometry.lg_delta, 1)),
    "length": lambda links, name: shown_lg(links.geometry.lg_length[links.row(name)]),
    "distance": lambda links, w, v: shown_lg(
        float(links.geometry.lg_distance(links.row(w), links.row(v), links.settings.bidirectional))
    ),
    "sinr": lambda links, v, *others: shown_lg(_lg_sinr(_slot(links, (v, *others) if others else ()), v)),
    "affectance": lambda links, w, v: shown_lg(-_lg_sinr(_noiseless_slot(links, (w, v)), v)),
    "worst_affectance": lambda links, *ids: shown_lg(
        -_noiseless_slot(links, ids).worst_sinr_db / DB_PER_LG, 4
    ),
    "verdict": lambda links, *ids: "feasible" if _slot(links, ids).feasible else "infeasible",
    "radius": _radius,
    "groups": lambda links: len(np.unique(links.geometry.group)),
    "classes": lambda links: len(np.unique(length_classes(_network(links), links.geometry.group))),
    "tau": lambda links: constants.closeness(links.settings.beta, _network(links).n),
    "gap": lambda links: shown_lg(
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
    "value": lambda links: links.settings.objective.shown(solve(links).value),
    "headline": lambda links: solve(links).headline(),
    "rounds": lambda links: solve(links).rounds,
    "ratio": lambda links: solve(links).guarantee.ratio,
    "k_bound": lambda links: inductiveness_bound(_graph(links))[0],
    "k": _k,
    "optimum": _optimum,
}
"""Each takes the instance, with the placeholder's settings applied, and then its words."""


@dataclass(frozen=True)
class Fact:
    name: str
    words: tuple[str, ...]
    settings: tuple[tuple[str, Any], ...]

    def is_slow(self, links: Instance) -> bool:
        chosen = dict(self.settings).get("algorithm", links.settings.algorithm)
        return self.name in ("optimum", "k") or algorithm(chosen).slow or links.demands.sum() > 450

    def value(self, links: Instance) -> str:
        """The number as text, or a dash where the links on screen no longer define it."""
        try:
            settings = links.settings.updated(**dict(self.settings), time_limit=1)
            if settings.power is None:  # as in the picture, the algorithm's own power applies
                settings = settings.updated(power=algorithm(settings.algorithm).power)
            value = FACTS[self.name](links.replace(settings=settings), *self.words)
        except ValueError:
            return "–"
        return "–" if value is None else value if isinstance(value, str) else shown(value)


def parse_facts(text: str) -> dict[str, Fact]:
    """The text's placeholders, by what stands between their braces."""
    facts = {}
    for inside in PLACEHOLDER.findall(text):
        name, *words = inside.split()
        if name not in FACTS:
            raise InputError(f"{{{{{inside}}}}} is unknown. The numbers are: {', '.join(FACTS)}.")
        pairs = [word.split("=", 1) for word in words if "=" in word and not word.startswith("time_limit=")]
        settings = tuple((key, _typed(key, value)) for key, value in pairs)
        facts[inside] = Fact(name, tuple(word for word in words if "=" not in word), settings)
        algorithm(Settings(max_power=1).updated(**dict(settings)).algorithm)
        try:
            inspect.signature(FACTS[name]).bind(None, *facts[inside].words)
        except TypeError:
            raise InputError(f"{{{{{inside}}}}} has the wrong number of words.") from None
    if len(facts) > MOST_FACTS:
        raise InputError(f"a step can have up to {MOST_FACTS} different numbers.")
    return facts


def _typed(key: str, value: str) -> Any:
    return (
        int(value)
        if key == "seed" and value.isdecimal()
        else {"true": True, "false": False}.get(value, value)
    )


def evaluate(facts: dict[str, Fact], links: Instance, *unused: object) -> dict[str, str]:
    """The values of some facts. The spare arguments let a worker process run this."""
    return {inside: fact.value(links) for inside, fact in facts.items()}
