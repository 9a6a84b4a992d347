"""The one feasibility check: the SINR inequality, summed over every pair in a slot.

No algorithm builds its slots with this code, and it skips no distant pair. Under the power law it
works from the coordinates with its own arithmetic, so that a slip elsewhere cannot pass unseen.
"""

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.compiling.loops import is_interpreting
from sinrlab.model.arrays import Bools, Floats, Ints, compiled
from sinrlab.model.geometry import exp2, lg
from sinrlab.model.network import TOLERANCE, Network

_SMALL, _LARGE = 1e-280, 1e280
_VICTIMS = 256  # between two checkpoints
_MAX_INTERPRETED = (
    12  # links in a slot; without a compiler, NumPy sums more of them sooner than the loop does
)


def passes(network: Network, lg_sinr: Floats) -> Bools:
    """Return which of these SINRs reach β, within the tolerance. Under the sum rate nothing fails."""
    return lg_sinr >= lg(network.objective.required_sinr(network.beta) / (1 + TOLERANCE))


def lg_sinr(network: Network, rows: Ints, lg_power: Floats) -> Floats:
    """lg SINR of the links of these instance rows, sending together with these powers.

    Two copies of one link cannot share a slot, whatever β: they get an SINR of 0.
    """
    checkpoint()
    geometry = network.geometry
    lg_load = np.full(len(rows), -np.inf)
    if len(rows) > 1:
        lg_reach = (lg_power - lg_power.max()) / network.alpha
        unsure = np.arange(len(rows))
        loop_suits = network.propagation.power_law and (
            len(rows) <= _MAX_INTERPRETED or not is_interpreting()
        )
        if loop_suits and geometry.scaled is not None and lg_reach.min() > -200:
            ends = np.ascontiguousarray(geometry.scaled[:, :, rows])
            length = np.ldexp(geometry.length[rows], -geometry.lg_unit)
            norm = float(geometry.metric.norm)
            links, load = (ends, length, exp2(2 * lg_reach)), np.empty(len(rows))
            for first in range(0, len(rows), _VICTIMS):
                checkpoint()
                _loads(
                    links, network.alpha, norm, network.bidirectional, first, load[first : first + _VICTIMS]
                )
            lg_load = lg(load)
            unsure = np.flatnonzero(~((load > _SMALL) & (load < _LARGE)))
        step = max(1, 2**18 // len(rows))
        for at in range(0, len(unsure), step):
            checkpoint()
            victims = unsure[at : at + step]
            lg_load[victims] = _lg_loads(network, rows, lg_power, victims)
        ordered = np.sort(rows)
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        if len(repeated):
            lg_load[np.isin(rows, repeated)] = np.inf
    return -np.logaddexp2(lg_load, network.row_lg_noise[rows] - lg_power)


def _lg_loads(network: Network, rows: Ints, lg_power: Floats, victims: Ints) -> Floats:
    """The same sum as `_loads` in logarithms, for other gains, and for scales that floats cannot hold."""
    terms = network.propagation.lg_relative_gain(rows, rows[victims, None])
    terms += lg_power - lg_power[victims, None]
    terms[np.arange(len(victims)), victims] = -np.inf
    return np.logaddexp2.reduce(terms, axis=1)


@compiled
def _loads(
    links: tuple[Floats, Floats, Floats],
    alpha: float,
    norm: float,
    bidirectional: bool,
    first: int,
    load: Floats,
) -> None:
    """Fill `load` with the total affectance of the links from `first` on.

    That is Σ (reach_w² ℓ_v² / reach_v² d_wv²)^(α/2), where reach = P^(1/α).
    """
    ends, length, reach_squared = links
    n = len(length)
    squared = np.empty(n)
    for v in range(first, first + len(load)):
        signal, total = length[v] ** 2 / reach_squared[v], 0.0
        if alpha == 3 and norm == 2 and not bidirectional:  # the usual model takes a single pass
            xs, ys, zs = ends[0, 0], ends[0, 1], ends[0, 2]
            x, y, z = ends[1, 0, v], ends[1, 1, v], ends[1, 2, v]
            for w in range(n):
                term = reach_squared[w] * signal / ((xs[w] - x) ** 2 + (ys[w] - y) ** 2 + (zs[w] - z) ** 2)
                total += term * np.sqrt(term) if w != v else 0.0
            load[v - first] = total
            continue
        # Otherwise, first the squared distance to each link, which is the least over the pairs of ends.
        for w in range(n):
            squared[w] = np.inf
        for pair in range(4 if bidirectional else 1):
            source, target = pair % 2, 1 - pair // 2
            xs, ys, zs = ends[source, 0], ends[source, 1], ends[source, 2]
            x, y, z = ends[target, 0, v], ends[target, 1, v], ends[target, 2, v]
            if norm == 2:
                for w in range(n):
                    squared[w] = min(squared[w], (xs[w] - x) ** 2 + (ys[w] - y) ** 2 + (zs[w] - z) ** 2)
            else:
                for w in range(n):
                    dx, dy = abs(xs[w] - x), abs(ys[w] - y)
                    squared[w] = min(squared[w], (dx + dy if norm == 1 else max(dx, dy)) ** 2)
        squared[v] = np.inf  # a link does not disturb itself
        # Then the sum. A general power is slow, so α = 3 and α = 4 have loops of their own.
        if alpha == 3:
            for w in range(n):
                term = reach_squared[w] * signal / squared[w]
                total += term * np.sqrt(term)
        elif alpha == 4:
            for w in range(n):
                total += (reach_squared[w] * signal / squared[w]) ** 2
        else:
            for w in range(n):
                total += (reach_squared[w] * signal / squared[w]) ** (alpha / 2)
        load[v - first] = total
