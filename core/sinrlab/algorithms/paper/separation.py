"""The separation z of a graph algorithm: proven, fitted or chosen."""

import dataclasses
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.far_field import quick_verdict
from sinrlab.graphs.registry import GRAPHS, GraphKind
from sinrlab.model.arrays import Ints
from sinrlab.model.constants import is_fading
from sinrlab.model.control import is_feasible
from sinrlab.model.geometry import SENDER
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job

Method = Callable[[ConflictGraph, bool], Answer]
"""An algorithm on a given graph. The flag asks for a trace."""

_MIN_SEPARATION = 0.01
_MANY_COPIES = 2_000


class _Trial(NamedTuple):
    """A separation, its answer, and whether every slot of that is feasible."""

    z: float
    answer: Answer
    passed: bool


def run_on_graph(network: Network, job: Job, kind: str, method: Method, online: bool = False) -> Answer:
    """Run the method on the graph of this kind, with the separation that the settings ask for."""
    entry, asked = GRAPHS[kind], network.settings.separation
    separation = entry.separation_for(asked, online)
    notes, answer, stopped = [], None, False
    if (asked, separation) == ("fitted", "proven"):
        notes.append("An online algorithm cannot fit z to links it has not seen, so the proven z is used.")
    if (asked, separation) == ("proven", "fitted"):
        notes.append(f"No separation is proven for {entry.symbol}, so z is fitted to these links.")
    if separation == "fitted":
        (separation, answer, passed), stopped = _fitted(network, entry, method, job.stop)
        if not passed:
            notes.append("No separation that was tried makes every slot feasible.")
    elif separation == "proven":
        if network.beta < 1:
            notes.append("Feasibility is proved only for β ≥ 1.")
        if network.beta < 3**network.alpha:
            notes.append(
                f"The approximation ratios assume β ≥ 3^α = {3**network.alpha:.4g}, so none applies."
            )
        if not network.propagation.power_law:
            notes.append("The proven separation assumes the power law.")
        if network.noisy:
            notes.append("The proven separation assumes no noise.")
    graph = entry.on(network, separation, online)
    if answer is None or job.traced:
        answer = method(graph, job.traced)
    return dataclasses.replace(answer, separation=graph.z, stopped=stopped, notes=(*notes, *answer.notes))


def _fitted(
    network: Network, kind: GraphKind, method: Method, stop: Callable[[], bool]
) -> tuple[_Trial, bool]:
    """The least z found that passes, to three digits, or else the largest tried; and whether `stop` cut in.

    A larger z can fail where a smaller one passes, so the z found need not be the very least.
    The search doubles z from below, where the graphs are cheap, and then bisects.
    """
    verdicts: dict[bytes, bool] = {}  # demands repeat a slot, and close values of z give mostly the same ones

    def feasible(slot: Ints) -> bool:
        if (key := network.row[slot].tobytes()) not in verdicts:
            quick = None if network.control else quick_verdict(network, slot)
            verdicts[key] = is_feasible(network, slot) if quick is None else quick
        return verdicts[key]

    def tried(z: float) -> _Trial:
        answer = method(kind.on(network, z), False)
        shared = sorted((slot for slot in answer.slots if len(slot) > 1), key=len, reverse=True)
        return _Trial(z, answer, all(map(feasible, shared)))

    few = network.n <= _MANY_COPIES
    candidates = _candidates(network, kind)
    if few:
        candidates.insert(0, _MIN_SEPARATION)
    first, *larger = candidates
    low, best = _MIN_SEPARATION, tried(first)
    for z in larger:
        if best.passed:
            break
        if stop():
            return best, True
        low, best = best.z, tried(z)
    while best.passed and best.z > low * (1.01 if few else 1.06):
        middle = float(f"{math.sqrt(low) * math.sqrt(best.z):.3g}")
        if not low < middle < best.z:
            break
        if stop():
            return best, True
        trial = tried(middle)
        low, best = (low, trial) if trial.passed else (middle, best)
    return best, False


def _candidates(network: Network, kind: GraphKind) -> list[float]:
    """Growing values of z, past the proven one, up to where every group is a clique."""
    geometry, widest = network.geometry, 1.0
    if network.instance.has_positions:
        lg_span = geometry.lg_between(SENDER, network.row, SENDER, network.row[0]).max() + 1.01
        widest = 2 ** float(np.clip(lg_span - geometry.lg_length[network.row].min(), 1, 990))
    if not kind.needs_positions:  # such a graph follows the gains, which the positions do not bound
        widest = max(2 * widest, 2.0**40)
    if network.n > 5 * _MANY_COPIES:  # there, cliques would cost n² steps
        widest = min(widest, 256)
    values = {2.0**k for k in (*range(1, 9), 10, 13, 20, 40) if 2.0**k < widest} | {widest}
    if kind.proven_separation is not None and is_fading(network.instance.metric, network.alpha):
        values.add(kind.proven_separation(network, kind.name, False))
    return sorted(values)
