"""Shannon rates, and the links in the plain numbers that the sum-rate algorithms and bounds work on."""

import math
from dataclasses import dataclass

import numpy as np

from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.network import MAX_LG_RATIO, Network


def rate_at(load: Floats) -> Floats:
    """lg(1 + 1/load) in bit/s/Hz. A link's load is Γ/SINR."""
    return np.log1p(1 / load) / math.log(2)


def noise_loads(network: Network) -> Floats:
    """Each link's load when it sends alone."""
    return _loads(network, network.row_lg_noise - network.lg_power)


def added_loads(network: Network, w: Ints, v: Ints) -> Floats:
    """Γ·a_w(v), which w adds to the load of v, for links that broadcast."""
    return _loads(network, network.lg_affectance(w, v))


def _loads(network: Network, lg_share: Floats) -> Floats:
    # A cut load is still far too large to leave any rate, and sums of such loads stay finite.
    return network.settings.gap * exp2(np.minimum(lg_share, MAX_LG_RATIO))


@dataclass(frozen=True)
class LoadTable:
    """``added[w, v]``, ``noise[v]`` and ``weight[v]`` for some links, at their full powers."""

    added: Floats
    noise: Floats
    weight: Floats

    @staticmethod
    def of(network: Network) -> "LoadTable":
        links, added = np.arange(network.n), np.empty((network.n, network.n))
        for at in range(0, network.n, 128):  # in strips, to keep the temporary arrays small
            added[at : at + 128] = added_loads(network, links[at : at + 128, None], links)
        return LoadTable(added, noise_loads(network), np.array(network.weight, dtype=float))

    def take(self, links: Ints) -> "LoadTable":
        return LoadTable(self.added[np.ix_(links, links)], self.noise[links], self.weight[links])

    def rates(self, x: Floats) -> Floats:
        """Each link's rate when link v sends with the share ``x[v]`` of its full power."""
        return np.log1p(x / (self.noise + x @ self.added)) / math.log(2)

    def value(self, x: Floats) -> float:
        return float(self.weight @ self.rates(x))
