"""Length groups and classes, and the separation that the proofs ask for."""

import numpy as np

from sinrlab.errors import InputError
from sinrlab.model.arrays import Ints
from sinrlab.model.constants import class_count, sufficient_separation
from sinrlab.model.network import Network
from sinrlab.model.powers import gamma

_MAX_LG_SPREAD = 900  # keeps σβ within floats


def length_groups(network: Network) -> Ints:
    """⌈lg ℓ⌉ of each copy."""
    return network.geometry.group[network.row]


def length_classes(network: Network, groups: Ints | None = None) -> Ints:
    """The group mod M, of each copy or of the given groups."""
    groups = length_groups(network) if groups is None else groups
    return groups % class_count(network.alpha, network.beta, network.n)


def shortest_in_group(network: Network) -> Ints:
    """For each copy, the shortest copy of its own group, whose length is d."""
    groups = length_groups(network)
    order = np.argsort(network.geometry.rank[network.row], kind="stable")
    return order[np.searchsorted(groups[order], groups)]


def power_spread(network: Network, online: bool = False) -> float:
    """σ: a bound on the ratio of two powers inside one group. Online, it may not look at the links.

    Given powers follow no rule that could be known in advance, so their actual ratio is used in any case.
    """
    exponent = gamma(network.oblivious)
    if exponent is not None:
        return 2 ** (exponent * network.alpha)
    groups, lg_power = length_groups(network), network.by_position.lg_power
    if online and not network.given:
        if (groups < 2).any():
            raise InputError(f"Online, the power {network.oblivious} needs every link to be longer than 2.")
        return 2 if network.oblivious == "log" else 2 ** (network.alpha + 1)
    spreads = (np.ptp(lg_power[groups == group]) for group in np.unique(groups))
    return float(2 ** min(max(spreads, default=0), _MAX_LG_SPREAD))


def proven_separation(network: Network, kind: str, online: bool = False) -> float:
    """z₁(σβ) for U_z, z₁(2σβ) for H(S).

    Lemma 3.1 uses d_wv ≥ d(s_w, s_v) − ℓ_v. Between bidirectional links d_wv can be shorter by ℓ_w
    as well, and the proof covers that only from z = 8, which z₁ falls under for large α.
    """
    signal = (2 if kind == "h" else 1) * power_spread(network, online) * network.beta
    z = sufficient_separation(network.instance.metric, network.alpha, signal)
    return max(z, 8.0) if network.bidirectional else z
