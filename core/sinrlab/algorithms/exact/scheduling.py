"""The methods that close in on the shortest schedule. Each is a generator that yields between slices."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from sinrlab.algorithms.exact.backtrack import fit
from sinrlab.algorithms.exact.branching import Plan, branch, dive
from sinrlab.algorithms.exact.growth import rules_of
from sinrlab.algorithms.exact.incumbent import Incumbent
from sinrlab.algorithms.exact.largest import feasible_prefix
from sinrlab.algorithms.exact.master import HAS_LP_SOLVER, Master
from sinrlab.algorithms.kernels.fill import repeated
from sinrlab.formatting import counted
from sinrlab.graphs.pairs import Pairs, distinct
from sinrlab.model.arrays import Ints
from sinrlab.solving.job import Answer, power_phrase

MAX_LINKS = 256
"""Of a larger instance only the most crowded part is solved, which gives a bound."""

_FIRST_CORE = 48

Way = TypeVar("Way")


def methods(incumbent: Incumbent) -> list[Iterator[object]]:
    """Backtracking is quick when there are few slots, and the relaxation when there are many."""
    pairs = Pairs(incumbent.network)
    cores = _cores(incumbent, pairs)
    ways = (_by_backtracking, _by_relaxation) if HAS_LP_SOLVER else (_by_backtracking,)
    return [way(incumbent, pairs, cores) for way in ways]


def _cores(incumbent: Incumbent, pairs: Pairs) -> list[Ints]:
    """Ever larger sets of links around the clique, by first copy. A bound for one holds for the whole."""
    network = incumbent.network
    links, demand = distinct(network)
    if len(links) <= 2 * _FIRST_CORE:
        return [links]
    clique = np.searchsorted(network.row, [network.instance.row(name) for name in incumbent.bound.witness])
    sample = clique[:: 1 + len(clique) * len(links) // 1_000_000]
    coupling = np.minimum(pairs.coupling(sample, links), 1)
    nearness = (np.sqrt(coupling) if network.control else coupling).sum(axis=0)
    order = np.lexsort((-demand, -nearness, ~np.isin(links, clique)))
    most = min(len(links), MAX_LINKS)
    sizes = [
        size for size in (_FIRST_CORE, 2 * _FIRST_CORE, 3 * _FIRST_CORE) if len(clique) < size < 0.8 * most
    ]
    return [links[np.sort(order[:size])] for size in (*sizes, most)]


def _by_backtracking(incumbent: Incumbent, pairs: Pairs, cores: list[Ints]) -> Iterator[object]:
    network = incumbent.network
    for core in cores:
        copies = np.flatnonzero(np.isin(network.row, network.row[core]))
        if len(copies) > MAX_LINKS:
            return
        if len(copies) > incumbent.bound.value or len(copies) == network.n:
            search = partial(fit, rules_of(pairs, copies), np.ones(len(copies)))
            slot = yield from _fewest(incumbent, core, search, "exhaustive search")
            if len(copies) == network.n:
                _offer(incumbent, [copies[slot == number] for number in np.unique(slot)])


def _by_relaxation(incumbent: Incumbent, pairs: Pairs, cores: list[Ints]) -> Iterator[object]:
    network = incumbent.network
    for core in cores:
        demand = network.instance.demands[network.row[core]]
        master = Master(rules_of(pairs, core), network.settings.seed)
        for slot in incumbent.best.slots[:: 1 + len(incumbent.best.slots) // MAX_LINKS]:
            master.add(np.isin(network.row[core], network.row[slot])[None])
            yield None
        reason = f"Even with fractions of slots, {_subject(incumbent, core)} more than"
        for slots in master.solve(demand, int(incumbent.bound.value)):
            incumbent.prove(slots, "LP", f"{reason} {counted(slots - 1, 'slot')} {power_phrase(network)}.")
            yield None
    if demand.sum() == network.n:
        plan = yield from dive(master, demand)
        _offer(incumbent, _slots(plan, core, demand))
        yield None
        plan = yield from _fewest(incumbent, core, partial(branch, master, demand), "branch and price")
        _offer(incumbent, _slots(plan, core, demand))


def _fewest(
    incumbent: Incumbent, core: Ints, search: Callable[[int], Generator[object, None, Way | None]], kind: str
) -> Generator[object, None, Way]:
    """Raise the bound until the complete `search` finds a way to serve the core in that many slots."""
    while True:
        slots = int(incumbent.bound.value)
        running = search(slots)
        try:
            while incumbent.bound.value == slots:
                yield next(running)
        except StopIteration as end:
            if end.value is not None:
                return end.value
            reason = (
                f"A complete search shows that {_subject(incumbent, core)} more than {counted(slots, 'slot')}"
            )
            incumbent.prove(slots + 1, kind, f"{reason} {power_phrase(incumbent.network)}.")
            yield None


def _subject(incumbent: Incumbent, core: Ints) -> str:
    network = incumbent.network
    whole = network.instance.demands[network.row[core]].sum() == network.n
    return "the links need" if whole else f"{len(core):,} links in a crowded part need"


def _slots(plan: Plan, first: Ints, demand: Ints) -> list[Ints]:
    """Slots of copies, which serve no link more often than it asks."""
    served, slots = np.zeros_like(demand), []
    for links, times in plan:
        wanted = links * np.minimum(times, demand - served)
        slots += repeated(first + served, wanted)
        served += wanted
    return slots


def _offer(incumbent: Incumbent, slots: list[Ints]) -> None:
    """Offer the slots, with a slot of its own for any copy that the check refuses."""
    if len(slots) >= incumbent.value:
        return
    network = incumbent.network
    passing: dict[bytes, int] = {}
    checked: list[Ints] = []
    for slot in slots:
        rows = network.row[slot].tobytes()
        if rows not in passing:
            passing[rows] = len(feasible_prefix(network, slot))
        size = passing[rows]
        checked += [slot] if size == len(slot) else [slot[:size], *slot[size:, None]]
    incumbent.offer(Answer(checked))
