"""Every algorithm. The CLI, the menus and the property tests all read this table."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from sinrlab.errors import InputError
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.model.settings import DECLARATIONS, Settings
from sinrlab.solving.guarantees import (
    Guarantee,
    by_construction,
    checked_only,
    inductive_ratio,
    online_ratio,
    unproved,
)
from sinrlab.solving.job import Answer, Job
from sinrlab.user_code import OwnAlgorithm, from_function, installed

_UNWEIGHTED = ("schedule", "capacity")
_RATE = ("rate",)
_ALL = (*_UNWEIGHTED, "weighted", *_RATE)


@dataclass(frozen=True)
class Algorithm:
    """What the rest of sinrlab may know about an algorithm. Nothing else tests its name.

    module: under `sinrlab.algorithms`; it defines ``run(network, job) -> Answer``, and is imported on use.
    power: used when the settings name none.
    problems: the objectives that it serves.
    guarantee: what is proved about its answer, given the conflict graph that it used, if any.
    graph: that graph's name in `GRAPHS`. Only algorithms with a graph use the separation.
    online: it may not look at later links, so it cannot fit the separation.
    slow: it runs until the time limit. traced: it can record its steps.
    seeded: the problems for which its answer depends on the seed.
    quick_copies: up to this many copies it answers within a moment, so the explorer needs no worker.
    compared: the explorer's comparison includes it at first.
    rule_has_alpha: α is in its own constants, whatever the gains. It goes without saying for one that
        needs positions.
    for_rate: the module and the summary of its own method for the sum rate. Without one, the set that it
        picks for capacity is scored.
    label: for menus, where about 30 characters fit. It ends with the name, unless its words spell the name
        already. Without one, the name is the label.
    """

    name: str
    module: str
    summary: str
    power: str = "mean"
    problems: tuple[str, ...] = _ALL
    guarantee: Callable[[ConflictGraph | None], Guarantee] = unproved
    graph: str | None = None
    online: bool = False
    slow: bool = False
    traced: bool = False
    seeded: tuple[str, ...] = ()
    quick_copies: int = 600
    compared: bool = True
    rule_has_alpha: bool = False
    for_rate: tuple[str, str] | None = None
    label: str = ""

    def __post_init__(self) -> None:
        if not self.label:
            object.__setattr__(self, "label", str(self.name))

    @property
    def only_scored(self) -> bool:
        """Whether it has no method for the sum rate, so that its capacity set is scored."""
        return self.for_rate is None and self.problems != _RATE and not isinstance(self.name, OwnAlgorithm)

    def serving(self, problem: str) -> "Algorithm":
        """The entry as it is for this problem."""
        if problem not in _RATE or self.problems == _RATE:
            return self
        if isinstance(self.name, OwnAlgorithm):
            return replace(self, power="uniform")
        plain = replace(self, guarantee=unproved, traced=False)
        if self.for_rate is None:
            summary = f"Its capacity set, scored by the sum rate. {self.summary}"
            return replace(
                plain, module="rate.capacity_set", summary=summary, compared=self.graph is not None
            )
        module, summary = self.for_rate
        return replace(plain, module=module, summary=summary, power="uniform", quick_copies=600)

    @property
    def needs_positions(self) -> bool:
        return self.graph is not None and GRAPHS[self.graph].needs_positions

    @property
    def graph_settings(self) -> tuple[str, ...]:
        """The names of the settings that its graph depends on."""
        return () if self.graph is None else GRAPHS[self.graph].settings

    def graph_phrases(self, settings: Settings) -> list[str]:
        """Return a phrase for each setting of its graph besides the separation, such as "δ = 0.5"."""
        names = [name for name in self.graph_settings if name != "separation"]
        return [DECLARATIONS[name].phrase(getattr(settings, name)) for name in names]

    def separation_for(self, asked: str | float) -> str | float | None:
        """Return the separation that it uses when this one is asked for, or None if it has no graph."""
        return None if self.graph is None else GRAPHS[self.graph].separation_for(asked, self.online)

    def has_proven_alternative(self, asked: str | float) -> bool:
        """Return whether it could use a proven separation, but does not when this one is asked for."""
        return self.separation_for("proven") == "proven" and self.separation_for(asked) != "proven"

    @property
    def run(self) -> Callable[[Network, Job], Answer]:
        return import_module(f"sinrlab.algorithms.{self.module}").run


ALGORITHMS = {
    entry.name: entry
    for entry in (
        Algorithm(
            "h",
            "paper.h",
            "Colours H(S), one length class at a time (Theorem 4.7).",
            label="The paper’s algorithm (h)",
            guarantee=inductive_ratio,
            graph="h",
            traced=True,
            quick_copies=12_000,
        ),
        Algorithm(
            "udg",
            "paper.udg",
            "Colours the unit-disc graph, one length group at a time (Theorem 3.9).",
            label="Unit-disc graph (udg)",
            power="uniform",
            guarantee=inductive_ratio,
            graph="udg",
            traced=True,
            quick_copies=12_000,
        ),
        Algorithm(
            "gf",
            "paper.gf",
            "Colours G_f, one graph for all lengths, in the inductive order. No guarantee is claimed.",
            label="All-lengths graph (gf)",
            guarantee=checked_only,
            graph="gf",
            traced=True,
            quick_copies=12_000,
            rule_has_alpha=True,
        ),
        Algorithm(
            "first-fit",
            "baselines.first_fit",
            "Puts each link in the first slot that stays feasible.",
            label="First fit",
            for_rate=("rate.first_fit", "Turns on each link that raises the sum, the best alone first."),
            guarantee=by_construction,
            traced=True,
            quick_copies=12_000,
        ),
        Algorithm(
            "search",
            "search.run",
            "Improves a feasible answer by local search.",
            label="Local search",
            for_rate=("rate.search", "Improves a set by tabu search, one link at a time."),
            guarantee=by_construction,
            slow=True,
            seeded=_ALL,
        ),
        Algorithm(
            "exact",
            "exact.run",
            "Finds the optimum and proves it, given the time.",
            label="Optimum (exact)",
            for_rate=("rate.exact", "Finds the best set and proves it, given the time."),
            guarantee=by_construction,
            slow=True,
        ),
        Algorithm(
            "online",
            "paper.online",
            "Decides on each link as it arrives and never revises (Corollaries 3.10, 3.11).",
            label="Online",
            power="uniform",
            problems=_UNWEIGHTED,
            guarantee=online_ratio,
            graph="udg",
            online=True,
            traced=True,
            seeded=("capacity",),
            quick_copies=12_000,
            compared=False,
        ),
        Algorithm(
            "distributed",
            "paper.distributed",
            "Links choose for themselves, in synchronous random rounds.",
            label="Distributed",
            power="uniform",
            problems=_UNWEIGHTED,
            guarantee=inductive_ratio,
            graph="udg",
            traced=True,
            seeded=_UNWEIGHTED,
            compared=False,
        ),
        Algorithm(
            "greedy-physical",
            "baselines.greedy_physical",
            "First fit, most conflicts first (Brar et al. 2006).",
            label="GreedyPhysical",
            guarantee=by_construction,
        ),
        Algorithm(
            "approx-log-n",
            "baselines.approx_log_n",
            "Shortest link first, with guard zones (Goussevskaia et al. 2009).",
            label="ApproxLogN",
            rule_has_alpha=True,
            power="uniform",
        ),
        Algorithm(
            "kesselheim",
            "baselines.kesselheim",
            "Picks links by length, then their powers (Kesselheim 2011).",
            label="Kesselheim",
            rule_has_alpha=True,
            power="control",
        ),
        Algorithm(
            "fplinq",
            "rate.fplinq",
            "Fractional programming on the powers (Shen and Yu 2017).",
            label="FPLinQ",
            power="uniform",
            problems=_RATE,
        ),
        Algorithm(
            "itlinq",
            "rate.itlinq",
            "Keeps a link if interference is weak beside its signal (Naderializadeh and Avestimehr 2014).",
            label="ITLinQ",
            power="uniform",
            problems=_RATE,
        ),
    )
}

# The algorithms that other code needs for a purpose.
QUICK = ALGORITHMS["first-fit"]  # a feasible answer at once
IMPROVER = ALGORITHMS["search"]  # a good answer at any size
PROVER = ALGORITHMS["exact"]  # the optimum
RATE_BASELINE = ALGORITHMS["fplinq"]  # sum rates are reported as shares of its own
RATE_CONTENDERS = ("fplinq", "itlinq", "first-fit", "search", "exact")  # on a stack, if none are named
SLOW = tuple(name for name, entry in ALGORITHMS.items() if entry.slow)  # those that use the time limit
SWEPT = ("udg", "h", "first-fit")  # in a sweep that names none
CONTRASTED = ("h", "approx-log-n", "first-fit")  # the paper's beside two baselines


def algorithm(name: str, problem: str | None = None) -> Algorithm:
    """The entry of this name, if it solves `problem`."""
    if isinstance(name, OwnAlgorithm):
        own = Algorithm(name, "", "Your own.", problems=tuple(OBJECTIVES), traced=True, quick_copies=0)
        return own if problem is None else own.serving(problem)
    if name not in ALGORITHMS:
        code = (
            " Your own code is named on the command line, or passed as a function." if ".py" in name else ""
        )
        raise InputError(f"Unknown algorithm {name[:80]!r}. Choose one of: {', '.join(ALGORITHMS)}.{code}")
    entry = ALGORITHMS[name]
    if problem is not None and problem not in entry.problems:
        able = ", ".join(solvers_of(problem))
        raise InputError(f"The algorithm {name} does not solve the {problem} problem. These do: {able}.")
    return entry if problem is None else entry.serving(problem)


def resolved(choices: Iterable[Any]) -> list[Any]:
    """What a caller in Python or on the command line has named, each once and with a name of its own.

    Functions, and the names that installed packages register, become `OwnAlgorithm`s.
    """
    found: dict[Any, Any] = {}
    for choice in choices:
        if callable(choice):
            choice = from_function(choice)
        elif type(choice) is str and choice not in ALGORITHMS:
            choice = installed().get(choice, choice)
        elif not isinstance(choice, str):
            raise InputError(f"The algorithm must be a name or a function; got {choice!r}.")
        if isinstance(choice, OwnAlgorithm) and choice.code not in found:
            taken = {*ALGORITHMS, *map(str, found.values())}
            names = (f"{choice} ({number})" for number in itertools.count(2))
            name = str(choice) if str(choice) not in taken else next(one for one in names if one not in taken)
            found[choice.code] = OwnAlgorithm.of(name, choice.code)
        elif not isinstance(choice, OwnAlgorithm):
            found[choice] = choice
    return list(found.values())


def with_algorithm(overrides: dict[str, Any]) -> dict[str, Any]:
    """A caller's settings, with its algorithm `resolved`."""
    return overrides | {key: resolved([value])[0] for key, value in overrides.items() if key == "algorithm"}


def portable(settings: Settings) -> Settings:
    """For saving. A user's algorithm cannot be run elsewhere, so a built-in one takes its place."""
    own = isinstance(settings.algorithm, OwnAlgorithm)
    return settings.updated(algorithm=QUICK.name) if own else settings


def solvers_of(problem: str, instance: Instance | None = None) -> list[str]:
    """The names of the algorithms that solve this problem, and that can work on the instance."""
    placed = instance is None or instance.has_positions
    able = (entry for entry in ALGORITHMS.values() if placed or not entry.needs_positions)
    return [entry.name for entry in able if problem in entry.problems]


def usual_settings(instance: Instance) -> Settings:
    """The defaults, with an algorithm that works on these links."""
    return Settings() if instance.has_positions else Settings(algorithm=QUICK.name)
