"""Every algorithm. The CLI, the menus and the property tests all read this table."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from sinrlab.algorithms.job import Answer, Job
from sinrlab.errors import InputError
from sinrlab.model.network import Network
from sinrlab.model.settings import PROBLEMS


@dataclass(frozen=True)
class Algorithm:
    """An entry for the module of the same name, which defines ``run(network, job) -> Answer``.

    power: used when the settings name none.
    graph: the conflict graph that it works on, "udg" or "h", if any; only those use the separation.
    true_sinr: it tests the SINR inequality itself, so its slots are feasible under any settings.
    slow: it runs until the time limit. traced: it can record its steps.
    """

    name: str
    summary: str
    power: str = "mean"
    problems: tuple[str, ...] = PROBLEMS
    graph: str | None = None
    true_sinr: bool = False
    slow: bool = False
    traced: bool = False

    @property
    def run(self) -> Callable[[Network, Job], Answer]:
        return import_module(f"sinrlab.algorithms.{self.name.replace('-', '_')}").run


_UNWEIGHTED = ("schedule", "capacity")

ALGORITHMS = {
    entry.name: entry
    for entry in (
        Algorithm("h", "Colours H(S), one length class at a time (Theorem 4.7).", graph="h", traced=True),
        Algorithm(
            "udg",
            "Colours the unit-disc graph, one length group at a time (Theorem 3.9).",
            "uniform",
            graph="udg",
            traced=True,
        ),
        Algorithm(
            "first-fit", "Puts each link in the first slot that stays feasible.", true_sinr=True, traced=True
        ),
        Algorithm("search", "Improves a feasible answer by local search.", true_sinr=True, slow=True),
        Algorithm("exact", "Finds the optimum and proves it, given the time.", true_sinr=True, slow=True),
        Algorithm(
            "online",
            "Decides on each link as it arrives and never revises (Corollaries 3.10, 3.11).",
            "uniform",
            _UNWEIGHTED,
            graph="udg",
            traced=True,
        ),
        Algorithm(
            "distributed",
            "Links choose for themselves, in synchronous random rounds.",
            "uniform",
            _UNWEIGHTED,
            graph="udg",
            traced=True,
        ),
        Algorithm("greedy-physical", "First fit, most conflicts first (Brar et al. 2006).", true_sinr=True),
        Algorithm(
            "approx-log-n", "Shortest link first, with guard zones (Goussevskaia et al. 2009).", "uniform"
        ),
        Algorithm("kesselheim", "Picks links by length, then their powers (Kesselheim 2011).", "control"),
    )
}


def algorithm(name: str, problem: str | None = None) -> Algorithm:
    """The entry of this name, if it solves `problem`."""
    if name not in ALGORITHMS:
        raise InputError(f"Unknown algorithm {name!r}. Choose one of: {', '.join(ALGORITHMS)}.")
    entry = ALGORITHMS[name]
    if problem is not None and problem not in entry.problems:
        able = ", ".join(solvers_of(problem))
        raise InputError(f"The algorithm {name} does not solve the {problem} problem. These do: {able}.")
    return entry


def solvers_of(problem: str) -> list[str]:
    """The names of the algorithms that solve this problem."""
    return [name for name, entry in ALGORITHMS.items() if problem in entry.problems]
