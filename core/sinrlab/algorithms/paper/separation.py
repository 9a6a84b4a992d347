"""The separation z of a graph algorithm: proven, fitted or chosen."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import proven_separation
from sinrlab.model.arrays import Ints
from sinrlab.model.constants import is_fading
from sinrlab.model.control import is_feasible
from sinrlab.model.geometry import SENDER
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job

Method = Callable[[ConflictGraph, bool], Answer]
"""An algorithm on a given graph. The flag asks for a trace."""

_SMALLEST = 0.01
_MANY_COPIES = 2_000


def run_on_graph(network: Network, job: Job, kind: str, method: Method, online: bool = False) -> Answer:
    """Run the method on the graph of this kind, with the separation that the settings ask for."""
    separation = network.settings.separation
    notes = []
    if separation == "fitted" and online:
        separation = "proven"
        notes.append("An online algorithm cannot fit z to links it has not seen, so the proven z is used.")
    if separation == "fitted":
        z, passed = _fitted(network, kind, method)
        if not passed:
            notes.append("No separation that was tried makes every slot feasible.")
    elif separation == "proven":
        z = proven_separation(network, kind, online)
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
    else:
        z = float(separation)
    answer = method(ConflictGraph(network, kind, z, online), job.traced)
    return dataclasses.replace(answer, separation=z, notes=(*notes, *answer.notes))


def _fitted(network: Network, kind: str, method: Method) -> tuple[float, bool]:
    """The least z found whose answer passes the check, to three digits, and whether any does.

    A larger z can fail where a smaller one passes, so the z found need not be the very least.
    The search doubles z from below, where the graphs are cheap, and then bisects.
    """
    verdicts: dict[bytes, bool] = {}  # close values of z give mostly the same slots

    def feasible(slot: Ints) -> bool:
        if (key := slot.tobytes()) not in verdicts:
            verdicts[key] = is_feasible(network, slot)
        return verdicts[key]

    def passes(z: float) -> bool:
        slots = method(ConflictGraph(network, kind, z), False).slots
        return all(feasible(slot) for slot in sorted(slots, key=len, reverse=True) if len(slot) > 1)

    low = _SMALLEST
    if network.n <= _MANY_COPIES and passes(low):
        return low, True
    for high in _candidates(network, kind):
        if passes(high):
            break
        low = high
    else:
        return low, False
    precision = 1.01 if network.n <= _MANY_COPIES else 1.06
    while high > low * precision:
        middle = float(f"{math.sqrt(low) * math.sqrt(high):.3g}")
        if not low < middle < high:
            break
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high, True


def _candidates(network: Network, kind: str) -> list[float]:
    """Growing values of z, past the proven one, up to where every group is a clique."""
    lg_span = network.geometry.lg_between(SENDER, network.row, SENDER, network.row[0]).max() + 1.01
    widest = 2 ** float(np.clip(lg_span - network.geometry.lg_length[network.row].min(), 1, 990))
    if network.n > 5 * _MANY_COPIES:  # there, cliques would cost n² steps
        widest = min(widest, 256)
    values = {2.0**k for k in (*range(1, 9), 10, 13, 20, 40) if 2.0**k < widest} | {widest}
    if is_fading(network.instance.metric, network.alpha):
        values.add(proven_separation(network, kind))
    return sorted(values)
