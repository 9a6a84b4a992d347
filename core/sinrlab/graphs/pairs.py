"""Which pairs of links cannot share a slot, and which links lie together."""

import math

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import SENDER, exp2
from sinrlab.model.network import TOLERANCE, Network


def distinct(network: Network) -> tuple[Ints, Ints]:
    """The first copy of each link, and its number of copies."""
    first = np.flatnonzero(network.first_copies)
    return first, np.diff(first, append=network.n)


class Pairs:
    """The SINR inequality in logarithms, slightly more lenient than the check.

    Whatever passes the check is feasible here too, rounding included, so bounds may rest on it.
    Link v is served when ``need[v] + Σ gain[v, w] · p[w] ≤ p[v]``. Under control p ≤ 1 is the power
    as a share of the largest; an oblivious power is folded into the gains, and p = 1.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        largest_lg = (1 + network.alpha) * float(np.abs(network.lg_length).max(initial=0))
        rounding = 1e-12 + 2e-15 * (largest_lg + abs(network.lg_max_power))
        self._lg_beta = math.log2(network.beta / (1 + TOLERANCE + rounding))
        lg_power = network.lg_max_power + TOLERANCE if network.control else network.lg_power
        self.lg_need: Floats = self._lg_beta + network.row_lg_noise[network.row] - lg_power

    def lg_gain(self, victims: Ints, sources: Ints) -> Floats:
        """Return the matrix ``[victim, source]``."""
        network = self.network
        if not network.control:
            return network.lg_affectance(sources, victims[:, None]) + self._lg_beta
        gain = network.lg_gain(sources, victims[:, None]) + self._lg_beta
        if network.has_zero_gains:
            # Power control multiplies the gains of both directions, and ∞ · 0 must count as a conflict.
            gain[np.isposinf(network.lg_gain(victims[:, None], sources))] = np.inf
        return gain

    def coupling(self, these: Ints, those: Ints | None = None) -> Floats:
        """A matrix that is over 1 where two copies cannot share a slot; by default `these` both ways."""
        checkpoint()
        there = self.lg_gain(these, these if those is None else those)
        back = there.T if those is None else self.lg_gain(those, these).T
        mine, theirs = self.lg_need[these, None], self.lg_need[these if those is None else those]
        if not self.network.noisy:
            return exp2(there + back if self.network.control else np.maximum(there, back))
        with np.errstate(over="ignore"):
            if not self.network.control:
                return np.maximum(exp2(there) + exp2(mine), exp2(back) + exp2(theirs))
            # The least power of v is (need_v + gain_vw · need_w) / (1 − gain_vw · gain_wv).
            worst = np.maximum(exp2(mine) + exp2(there + theirs), exp2(theirs) + exp2(back + mine))
            return worst + exp2(there + back)

    def conflicts(self, copies: Ints) -> Bools:
        """The adjacency matrix of the pairs that cannot share a slot."""
        return np.ascontiguousarray(self.coupling(copies) > 1)


def along_longest_axis(network: Network, copies: Ints) -> Ints:
    """The copies in order along the longest axis of their region."""
    geometry, rows = network.geometry, network.row[copies]
    if not network.instance.has_positions:  # from the link that is coupled least with the first one

        def coupling(copy: Ints) -> Floats:
            return np.maximum(network.lg_gain(copy, copies), network.lg_gain(copies, copy))

        place = -coupling(copies[np.argmin(np.where(copies == copies[0], np.inf, coupling(copies[0])))])
    elif geometry.scaled is None:
        outermost = rows[np.argmax(geometry.lg_between(SENDER, rows[0], SENDER, rows))]
        place = geometry.lg_between(SENDER, outermost, SENDER, rows)
    else:
        middles = geometry.scaled.take(rows, axis=2).sum(axis=0)
        place = middles[np.argmax(np.ptp(middles, axis=1))]
    return copies[np.argsort(place, kind="stable")]


def blocks(network: Network, copies: Ints, most: int) -> list[Ints]:
    """Halve the copies in space until each part has at most `most`."""
    if len(copies) <= most:
        return [copies]
    ordered, half = along_longest_axis(network, copies), len(copies) // 2
    return blocks(network, ordered[:half], most) + blocks(network, ordered[half:], most)
