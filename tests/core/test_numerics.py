"""Our NumPy routines against SciPy's."""

import numpy as np
import pytest
from scipy import optimize, special
from scipy.sparse import csgraph

from sinrlab import numerics


@pytest.mark.parametrize("s", [1 + 1e-9, 1.01, 1.5, 2, 3.7, 10, 60, 1e4])
def test_zeta(s):
    assert numerics.zeta(s) == pytest.approx(special.zeta(s), rel=1e-14)


def test_normal_quantile():
    tails = np.geomspace(2.0**-53, 0.5, 300)
    chances = np.stack([tails, 1 - tails, np.linspace(0.001, 0.999, 300)])
    np.testing.assert_allclose(numerics.normal_quantile(chances), special.ndtri(chances), rtol=1e-14)
    assert numerics.normal_quantile(np.float64(0.975)) == pytest.approx(1.959964)


def parts(labels):
    return {frozenset(np.flatnonzero(labels == label)) for label in labels}


@pytest.mark.parametrize("seed", range(12))
def test_graph_routines(seed):
    rng = np.random.default_rng(seed)
    arrows = rng.random((30, 30)) < 0.01 * (seed + 1)
    strong = csgraph.connected_components(arrows, connection="strong")[1]
    assert set(map(frozenset, numerics.strong_components(arrows))) == parts(strong)
    weak = csgraph.connected_components(arrows, connection="weak")[1]
    assert parts(numerics.component_labels(30, np.argwhere(arrows))) == parts(weak)
    lengths = np.where(arrows, rng.random((30, 30)) + 0.1, np.inf)
    np.testing.assert_allclose(numerics.shortest_paths(lengths), csgraph.dijkstra(lengths))


@pytest.mark.parametrize("seed", range(12))
def test_cheapest_assignment(seed):
    cost = np.random.default_rng(seed).integers(-9, 9, (2 * seed, 2 * seed + seed % 3)).astype(float)
    chosen = numerics.cheapest_assignment(cost)
    assert len(set(chosen)) == len(cost)
    assert cost[range(len(cost)), chosen].sum() == cost[optimize.linear_sum_assignment(cost)].sum()
