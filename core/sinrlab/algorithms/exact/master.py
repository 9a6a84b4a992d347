"""Column generation for the linear relaxation of scheduling (Mehrotra and Trick 1996).

The relaxation covers the demands with fractions of feasible sets. There are too many sets to list, so it
is solved over a few, and its dual gives each link a price. Pricing then looks for a feasible set that
costs more than one slot, and adds it as a column. At any prices, the cost of all demand over the cost of
the dearest feasible set is a lower bound (Farley 1990), so the work can end at any time.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from sinrlab.algorithms.exact.greedy_sets import GreedySets
from sinrlab.algorithms.exact.growth import Rules, greedy_sets
from sinrlab.algorithms.exact.heaviest import SLICE, Heaviest
from sinrlab.model.arrays import Bools, Floats, Ints

try:
    import highspy

    HAS_LP_SOLVER = True
except ImportError:  # HiGHS does not run in a browser, so the site proves by backtracking alone
    HAS_LP_SOLVER = False

_UNIT = 2**30  # prices are whole numbers, and with any demands allowed their sums are exact in floats
_MAX_COLUMNS = 3_000
_NEW_COLUMNS = 20
_PERTURBATIONS = 12  # of the greedy sets, between two slices of the complete search
_ITERATIONS = 200  # of the simplex method, between two looks at the clock


@dataclass(frozen=True)
class Relaxed:
    """Sets with their shares of a slot, and a bound that does not depend on the solver's tolerances.

    At these prices the demands cost `total`, and no feasible set costs more than `ceiling`.
    """

    sets: Bools
    shares: Floats
    prices: Floats
    total: int
    ceiling: int

    @property
    def slots(self) -> int:
        """No schedule is shorter."""
        return -(-self.total // self.ceiling)


class Master:
    """Column generation. The columns are maximal feasible sets, and stay when the demands change."""

    def __init__(self, rules: Rules, seed: int) -> None:
        self.rules = rules
        self._rng = np.random.default_rng(seed)
        n = len(rules.need)
        self._sets = np.empty((0, n), np.bool_)
        self._lp = highspy.Highs()
        self._lp.setOptionValue("output_flag", False)
        self._lp.setOptionValue("presolve", "off")
        self._lp.setOptionValue("simplex_iteration_limit", _ITERATIONS)
        nothing = np.empty(0, np.int32)
        self._lp.addRows(n, np.ones(n), np.full(n, highspy.kHighsInf), 0, nothing, nothing, np.empty(0))

    def add(self, sets: Bools) -> None:
        """Take these feasible sets as columns, each filled up with whatever else fits."""
        orders = np.argsort(self._rng.random(sets.shape) - sets, axis=1)
        filled = np.unique(greedy_sets(self.rules, orders) | sets, axis=0)
        columns, rows = np.nonzero(filled)
        count = len(filled)
        starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
        limits = np.zeros(count), np.full(count, highspy.kHighsInf)
        self._lp.addCols(
            count, np.ones(count), *limits, len(rows), starts, rows.astype(np.int32), np.ones(len(rows))
        )
        self._sets = np.vstack([self._sets, filled])

    def solve(self, demand: Ints, known: int = 0, tight: bool = False) -> Generator[int, None, Relaxed]:
        """Generate columns until more could not raise the bound past a whole number, or past `known`.

        Yields proven bounds, or 0, between slices. `tight` goes on to the optimum of the relaxation,
        unless it first proves more than `known` slots.
        """
        n = len(demand)
        while len(uncovered := np.flatnonzero(~self._sets.any(axis=0))):
            self.add(np.arange(n) == uncovered[:1, None])
            yield 0
        for row, wanted in enumerate(demand.tolist()):
            self._lp.changeRowBounds(row, wanted, highspy.kHighsInf)
        while True:
            shares, duals = yield from self._simplex()
            prices = np.floor(duals.clip(0, 1) * (demand > 0) * _UNIT)
            total, costs = int(prices @ demand), self._sets @ prices
            support = np.flatnonzero(shares > 1e-9)
            sets = self._sets[support]
            length = int(np.ceil(shares.sum() - 1e-6))
            if not tight and length <= known:
                return Relaxed(sets, shares[support], prices, total, max(int(prices.sum()), 1))

            # No column costs more than `beat`. If no set costs over `enough`, `short` slots are too few.
            beat = max(int(costs.max()), _UNIT)
            short = length - 1 if not tight else known if length > known else 0
            enough = max(beat, (total - 1) // short) if short else beat
            found = yield from self._price(prices, total, sets, beat, enough)
            if not len(found):
                return Relaxed(sets, shares[support], prices, total, enough)
            if len(self._sets) > _MAX_COLUMNS:
                self._forget(np.flatnonzero((costs < min(np.median(costs), 0.99 * _UNIT)) & (shares <= 0)))
            self.add(found)

    def _price(
        self, prices: Floats, total: int, used: Bools, beat: int, enough: int
    ) -> Generator[int, None, Bools]:
        """New columns that cost more than `beat`, or none if no feasible set costs more than `enough`."""
        priced = np.flatnonzero(prices)
        search = Heaviest(self.rules, prices, priced, enough)
        greedy = GreedySets(self.rules, prices, priced, self._rng, SLICE)
        greedy.adopt(used)
        found, turn = used[:0], 0
        while not search.done and not len(found):
            turn += 1
            greedy.perturb()
            worth = greedy.sets @ prices
            if worth.max() > enough and turn >= 2:
                return greedy.sets[np.argsort(-worth)[: min(_NEW_COLUMNS, np.count_nonzero(worth > beat))]]
            if turn < 2 or (turn > 2 and turn % _PERTURBATIONS):
                yield 0
                continue
            found = search.advance(SLICE // 20 if turn == 2 else SLICE * min(turn // _PERTURBATIONS, 4))
            yield -(-total // int(search.bound))
        return found[-_NEW_COLUMNS:]

    def _simplex(self) -> Generator[int, None, tuple[Floats, Floats]]:
        while True:
            self._lp.run()
            yield 0
            status = self._lp.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self._lp.getSolution()
                return np.array(solution.col_value), np.array(solution.row_dual)
            if status != highspy.HighsModelStatus.kIterationLimit:
                self._lp.clearSolver()

    def _forget(self, columns: Ints) -> None:
        self._lp.deleteCols(len(columns), columns.astype(np.int32))
        self._sets = np.delete(self._sets, columns, axis=0)
