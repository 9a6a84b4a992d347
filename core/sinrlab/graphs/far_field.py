"""A quick verdict on a very large slot, for the search for z. The check of a final answer never uses it.

Senders near a receiver are summed one by one. Each farther block counts as if all its power came from
the nearest point of its box. A link that this bound leaves in doubt gets the sum over every sender.
"""

import numpy as np

from sinrlab.graphs.pairs import blocks
from sinrlab.model.arrays import Floats, Ints, compiled
from sinrlab.model.geometry import RECEIVER, SENDER, exp2
from sinrlab.model.network import Network

_MIN_LINKS = 2_000  # in a smaller slot, the sum over every pair is as quick
_BLOCK_LINKS = 64
_MAX_RANGE_LG = 100  # of powers, and of lengths to the α: within this, plain floats lose no term that matters
_MARGIN = 1e-6  # far more than rounding and the check's tolerance


def quick_verdict(network: Network, copies: Ints) -> bool | None:
    """Whether these copies pass the check under the oblivious power, or None if only the check can say."""
    geometry = network.geometry
    if len(copies) < _MIN_LINKS or network.bidirectional or not network.propagation.power_law:
        return None
    if geometry.scaled is None or len(np.unique(network.row[copies])) < len(copies):
        return None
    parts = blocks(network, copies, _BLOCK_LINKS)
    rows, starts = network.row[np.concatenate(parts)], np.cumsum([0, *map(len, parts)])
    lg_power, lg_length = network.row_lg_power[rows], geometry.lg_length[rows] - geometry.lg_unit
    if max(np.ptp(lg_power), network.alpha * np.abs(lg_length).max()) > _MAX_RANGE_LG:
        return None
    senders, receivers = (geometry.scaled[end].T[rows] for end in (SENDER, RECEIVER))
    power = exp2(lg_power - lg_power.max())
    signal, noise = power * exp2(-network.alpha * lg_length), exp2(network.row_lg_noise[rows] - lg_power)
    low, high = np.minimum.reduceat(senders, starts[:-1]), np.maximum.reduceat(senders, starts[:-1])
    boxes = low, high, (high - low).max(axis=1), np.add.reduceat(power, starts[:-1]), starts
    model = network.alpha, float(geometry.metric.norm)
    worst = _worst(senders, receivers, power, signal, noise, boxes, model, (1 - _MARGIN) / network.beta)
    return None if abs(worst * network.beta - 1) <= 2 * _MARGIN else bool(worst * network.beta < 1)


@compiled
def _worst(
    senders: Floats,
    receivers: Floats,
    power: Floats,
    signal: Floats,
    noise: Floats,
    boxes: tuple[Floats, Floats, Floats, Floats, Ints],
    model: tuple[float, float],
    limit: float,
) -> float:
    """1/SINR of the first link at which that passes `limit`, or 0 if it does at none."""
    low, high, width, block_power, starts = boxes
    alpha, norm = model

    def loss(dx: float, dy: float, dz: float) -> float:
        if norm == 2:
            distance = np.sqrt(dx * dx + dy * dy + dz * dz)
        else:
            distance = abs(dx) + abs(dy) if norm == 1 else max(abs(dx), abs(dy))
        return distance * distance * distance if alpha == 3 else distance**alpha

    for v in range(len(power)):
        x, y, z = receivers[v, 0], receivers[v, 1], receivers[v, 2]
        for bounded in (True, False):  # the quick upper bound first, and the full sum only if that fails
            heard = 0.0
            for b in range(len(width)):
                dx = max(low[b, 0] - x, x - high[b, 0], 0.0)
                dy = max(low[b, 1] - y, y - high[b, 1], 0.0)
                dz = max(low[b, 2] - z, z - high[b, 2], 0.0)
                if bounded and max(dx, dy, dz) > width[b] / 4:
                    heard += block_power[b] / loss(dx, dy, dz)
                    continue
                for w in range(starts[b], starts[b + 1]):
                    if w != v:
                        heard += power[w] / loss(senders[w, 0] - x, senders[w, 1] - y, senders[w, 2] - z)
            load = heard / signal[v] + noise[v]
            if load <= limit:
                break
        else:
            return load
    return 0.0
