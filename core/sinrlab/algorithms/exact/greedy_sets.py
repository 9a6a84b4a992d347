"""Heavy feasible sets without a proof: many greedy passes at once, then iterated greedy."""

import numpy as np

from sinrlab.algorithms.exact.growth import Rules, greedy_sets
from sinrlab.model.arrays import Bools, Floats, Ints


class GreedySets:
    """Feasible sets among some links, one a row of `sets`: as many as `work` steps pay for."""

    def __init__(
        self, rules: Rules, weight: Floats, among: Ints, rng: np.random.Generator, work: int
    ) -> None:
        self._rules, self._weight, self._among, self._rng = rules, weight, among, rng
        gain = rules.gain[np.ix_(among, among)]
        if rules.wide:
            coupling = np.exp2(np.minimum(gain + gain.T, 0) / 2)
        else:
            coupling = np.minimum(np.sqrt(gain * gain.T) if rules.control else np.maximum(gain, gain.T), 1)
        mass = weight[among] / max(weight[among].max(), 1e-300) + 1e-9
        count = min(max(16 * work // len(among) ** 3, 1), 48)
        # Each row strikes its own balance between heavy links and links that disturb little.
        self._merit = np.log(mass) - rng.random((count, 1)) * np.log(mass + coupling @ mass)
        self.sets = self._greedy(self._merit + self._noise() * np.linspace(0, 1, count)[:, None])

    def adopt(self, sets: Bools) -> None:
        """Put some of these feasible sets in the place of the lighter half."""
        rows = np.argsort(self.sets @ self._weight)[: min(len(self.sets) // 2, len(sets))]
        self.sets[rows] = sets[self._rng.permutation(len(sets))[: len(rows)]]

    def perturb(self) -> None:
        """Force a new link into each set and refill it, old members first. Undo losses of over 2%."""
        inside = self.sets[:, self._among]
        keys = self._merit + self._noise() + 100 * inside
        keys[np.arange(len(keys)), np.argmax(self._rng.random(keys.shape) - inside, axis=1)] = np.inf
        perturbed = self._greedy(keys)
        old, new = self.sets @ self._weight, perturbed @ self._weight
        kept = new >= np.where(old < old.max(), 0.98 * old, old)
        self.sets[kept] = perturbed[kept]

    def _noise(self) -> Floats:
        return self._rng.normal(0, 0.5, self._merit.shape)

    def _greedy(self, keys: Floats) -> Bools:
        return greedy_sets(self._rules, self._among[np.argsort(-keys, axis=1)])
