"""A bound on the sum rate that is cheap enough to go with every answer."""

import numpy as np

from sinrlab.graphs.pairs import blocks
from sinrlab.model.arrays import Ints
from sinrlab.model.network import Network
from sinrlab.model.objectives import ROUNDING
from sinrlab.model.rates import added_loads, noise_loads, rate_at
from sinrlab.solving.job import Bound, power_phrase

_BLOCK_LINKS = 200
_MAX_LINKS = 5_000


def rate_bound(total: float, kind: str, reason: str) -> Bound:
    """A bound that was summed from rates, made safe against rounding."""
    return Bound(total * (1 + ROUNDING), kind, reason)


def quick_rate_bound(network: Network) -> Bound:
    """Interference only lowers rates, so the bounds of separate blocks of links add up to a bound."""
    if network.control or network.n > _MAX_LINKS:
        alone = float(network.weight @ rate_at(noise_loads(network)))
        return rate_bound(alone, "links alone", "No link does better than it would alone, at its full power.")
    total = sum(_by_count(network, part) for part in blocks(network, np.arange(network.n), _BLOCK_LINKS))
    reason = f"With k links on, each hears at least its k − 1 faintest interferers {power_phrase(network)}."
    return rate_bound(total, "faintest interferers", reason)


def _by_count(network: Network, links: Ints) -> float:
    """For each k, the k best rates when every link hears only its k − 1 faintest interferers."""
    # A link adds nothing to its own load, so row k − 1 of the running sums has k − 1 interferers.
    heard = np.sort(added_loads(network, links[:, None], links), axis=0).cumsum(axis=0)
    rates = network.weight[links] * rate_at(noise_loads(network)[links] + heard)
    best_first = -np.sort(-rates, axis=1)
    return float(best_first.cumsum(axis=1).diagonal().max())
