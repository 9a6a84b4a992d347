"""Blocks of links that lie together, with a bound on the load between any two blocks."""

import numpy as np

from sinrlab.algorithms.kernels.loads import REACH, SIGNAL, Loads
from sinrlab.graphs.pairs import blocks
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network

_LINKS = 64  # in a block, at most
_SLACK = 1 + 1e-6  # far more than rounding can move a load


class Blocks:
    """These copies, halved in space until the parts are small. `members` lists each block's copies.

    Loads from a table have no geometry, so their copies make one block.
    """

    def __init__(self, network: Network, loads: Loads, copies: Ints) -> None:
        self._loads = loads
        self.members = [copies] if len(loads.table) else blocks(network, copies, _LINKS)
        ends = loads.ends[np.concatenate(self.members)]
        starts = np.cumsum([0, *map(len, self.members[:-1])])
        least, most = np.minimum.reduceat(ends, starts).T, np.maximum.reduceat(ends, starts).T
        self._low, self._high = np.minimum(least[:3], least[3:6]), np.maximum(most[:3], most[3:6])
        self._reach, self._signal = most[REACH], most[SIGNAL]

    def max_loads(self, block: int) -> tuple[Floats, Floats]:
        """Bounds on the load that one link of this block puts on a link of each block, and takes from one.

        In every metric, two ends are at least as far apart as their blocks' boxes are along any one axis.
        """
        low, high, reach, signal = self._low, self._high, self._reach, self._signal
        gap = np.maximum(low - high[:, block, None], low[:, block, None] - high).max(axis=0)
        with np.errstate(all="ignore"):
            ratios = np.array([reach[block] * signal, reach * signal[block]]) / gap**2
            bounds = _SLACK * self._loads.scale * ratios ** (self._loads.alpha / 2)
        given, taken = np.where(gap > 0, bounds, np.inf)
        return given, taken
