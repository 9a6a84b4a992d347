"""A network laid out for compiled loops, with affectances computed as they are needed."""

import math
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.compiling import inlined, nonallocating
from sinrlab.checkpoints import checkpoint
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.network import TOLERANCE, Network

TABLE_LINKS = 5_000
"""The most links whose loads are kept in a table, which then takes 200 MB."""

REACH, SIGNAL = 6, 7
_MAX_REACH_RANGE_LG = 250


class Loads(NamedTuple):
    """Affectance and noise are *loads*: multiples of what a link tolerates, so a slot is feasible
    when no link's load passes 1. Arrays are indexed by copy.

    ends: sender, receiver, reach² and ℓ²/reach², where reach = P^(1/α).
    link: a number shared by the copies of one link.
    table: the loads ``[source link, victim link]``, or empty if the power law gives them from `ends`.
    lg_power: the oblivious power. Under control it is mean power, the longest link sending at P_max.
    ceiling: the factor by which a power may grow before it passes P_max.
    """

    ends: Floats
    link: Ints
    table: Floats
    noise: Floats
    lg_power: Floats
    ceiling: Floats
    scale: float
    alpha: float
    norm: float
    bidirectional: bool


def loads_of(network: Network, lg_power: Floats | None = None) -> Loads:
    """The network's loads, under its own power or under `lg_power`."""
    geometry, rows = network.geometry, network.row
    if lg_power is None and network.control:
        lg_power = network.alpha / 2 * (network.lg_length - network.lg_length.max()) + network.lg_max_power
    elif lg_power is None:
        lg_power = network.lg_power
    scale = network.beta / (1 + TOLERANCE / 2)
    _, first, link = np.unique(rows, return_index=True, return_inverse=True)
    lg_reach = (lg_power - lg_power.max()) / network.alpha
    ends, table = np.zeros((network.n, 8)), np.empty((0, 0))
    if geometry.scaled is not None:
        ends[:, :REACH] = geometry.scaled.reshape(6, -1).T[rows]
    if (
        network.propagation.power_law
        and geometry.scaled is not None
        and lg_reach.min() > -_MAX_REACH_RANGE_LG
    ):
        ends[:, REACH] = exp2(2 * lg_reach)
        ends[:, SIGNAL] = np.ldexp(geometry.length[rows], -geometry.lg_unit) ** 2 / ends[:, REACH]
    elif len(first) > TABLE_LINKS:
        raise InputError(
            f"With these links under {network.propagation.title}, {network.settings.algorithm} keeps a table "
            f"of all pairs, so the limit is {TABLE_LINKS:,} links; there are {len(first):,}."
        )
    else:
        table = np.empty((len(first), len(first)))
        for at, source in enumerate(first):
            checkpoint()
            lg_ratio = lg_power[source] - lg_power[first]
            table[at] = exp2(network.lg_gain(source, first) + lg_ratio + math.log2(scale))
        np.fill_diagonal(table, np.inf)
    return Loads(
        ends,
        link.astype(np.int64),
        table,
        np.minimum(exp2(network.row_lg_noise[rows] - lg_power + math.log2(scale)), 1),
        lg_power,
        exp2(network.lg_max_power - lg_power) if network.noisy else np.full(network.n, np.inf),
        scale,
        network.alpha,
        float(geometry.metric.norm),
        network.bidirectional,
    )


def tabulated(loads: Loads) -> Loads:
    """The same loads as a table, which is faster while it fits in the processor's cache."""
    if len(loads.table):
        return loads
    first = np.unique(loads.link, return_index=True)[1]
    table, unused = np.empty((len(first), len(first))), np.empty(len(first))
    for at, source in enumerate(first):
        exchange(loads, source, first, table[at], unused)
    return loads._replace(table=table)


def z_order(loads: Loads) -> Ints:
    """The copies along a Z-shaped curve through their senders."""
    axes = loads.ends[:, :3].T.copy()
    axes -= axes.min(axis=1, keepdims=True)
    x, y, z = (axes / (axes.max() or 1) * 1023).astype(np.int64)
    # spread[k] is k with two zero bits after each of its ten, so that three coordinates interleave.
    spread = np.sum([(np.arange(1024) >> bit & 1) << 3 * bit for bit in range(10)], axis=0)
    return np.argsort(spread[x] + 2 * spread[y] + 4 * spread[z], kind="stable")


def renumbered(loads: Loads, order: Ints) -> Loads:
    """The same loads, where copy i is the copy ``order[i]``."""
    names = "ends", "link", "noise", "lg_power", "ceiling"
    return loads._replace(**{name: getattr(loads, name)[order] for name in names})


@nonallocating
def _squared(dx: float, dy: float, dz: float, norm: float) -> float:
    """Return the square of a distance in the L1, L2 or L∞ norm."""
    if norm == 2:
        return dx * dx + dy * dy + dz * dz
    gap = abs(dx) + abs(dy) if norm == 1 else max(abs(dx), abs(dy))
    return gap * gap


@inlined
def load_on(loads: Loads, source: int, victim: int) -> float:
    """The load that one copy puts on another: `exchange` for a single pair."""
    ends, w, v, norm = loads.ends, np.uint64(source), np.uint64(victim), loads.norm
    if len(loads.table):
        return loads.table[loads.link[w], loads.link[v]]
    if loads.link[w] == loads.link[v]:
        return np.inf
    squared = np.inf
    for pair in range(4 if loads.bidirectional else 1):
        # The columns of w's end and of v's: 0 for a sender, 3 for a receiver. Pair 0 is sender to receiver.
        a, b = 3 * (pair & 1), 3 - 3 * (pair >> 1)
        dx, dy, dz = ends[w, a] - ends[v, b], ends[w, a + 1] - ends[v, b + 1], ends[w, a + 2] - ends[v, b + 2]
        squared = min(squared, _squared(dx, dy, dz, norm))
    ratio, half = ends[w, REACH] * ends[v, SIGNAL] / squared, loads.alpha / 2
    if half == 1.5:
        return loads.scale * ratio * np.sqrt(ratio)
    return loads.scale * (ratio * ratio if half == 2 else ratio**half)


@nonallocating
def exchange(loads: Loads, v: int, others: Ints, given: Floats, taken: Floats) -> None:
    """Write the load that copy v puts on each of `others`, and takes from each.

    Both are infinite for a copy of v's own link, v included.
    """
    ends, link, table, norm = loads.ends, loads.link, loads.table, loads.norm
    count, own = len(others), link[v]
    if len(table):
        for at in range(count):
            other = link[np.uint64(others[at])]
            given[at], taken[at] = table[own, other], table[other, own]
        return
    sx, sy, sz, rx, ry, rz = ends[v, 0], ends[v, 1], ends[v, 2], ends[v, 3], ends[v, 4], ends[v, 5]
    reach, signal = ends[v, REACH], ends[v, SIGNAL]
    # First the squared ratios (reach · ℓ / distance)², in a simple loop that the compiler can vectorise.
    for at in range(count):
        w = np.uint64(others[at])  # unsigned, which spares the test for a negative index
        out = _squared(ends[w, 3] - sx, ends[w, 4] - sy, ends[w, 5] - sz, norm)
        back = _squared(ends[w, 0] - rx, ends[w, 1] - ry, ends[w, 2] - rz, norm)
        if loads.bidirectional:
            senders = _squared(ends[w, 0] - sx, ends[w, 1] - sy, ends[w, 2] - sz, norm)
            receivers = _squared(ends[w, 3] - rx, ends[w, 4] - ry, ends[w, 5] - rz, norm)
            out = back = min(min(out, back), min(senders, receivers))
        if link[w] == own:
            out = back = 0.0
        given[at], taken[at] = reach * ends[w, SIGNAL] / out, ends[w, REACH] * signal / back
    # Then raise them to α/2. A general power is slow, so α = 3 and α = 4 have loops of their own.
    scale, half = loads.scale, loads.alpha / 2
    if half == 1.5:
        for at in range(count):
            given[at] *= scale * np.sqrt(given[at])
        for at in range(count):
            taken[at] *= scale * np.sqrt(taken[at])
    elif half == 2:
        for at in range(count):
            given[at] *= scale * given[at]
            taken[at] *= scale * taken[at]
    else:
        for at in range(count):
            given[at], taken[at] = scale * given[at] ** half, scale * taken[at] ** half
