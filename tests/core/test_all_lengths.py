"""G_f and the algorithm gf, against the rule applied pair by pair."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest

import sinrlab
from oracle import GainOracle, Oracle, links_of
from sinrlab import InputError, Instance, solve
from sinrlab.analysis.networks import adjacency
from sinrlab.model.gains import Gains

BENCHMARK = Path(__file__).parents[1] / "data" / "benchmark"
# Lengths 1 and 16, with distances 21 and 4: joined when 84 < z² · 16 · 16^δ.
PAIR = Instance([(0, 0), (5, 0)], [(1, 0), (21, 0)], ids="ab")


def mixed(count, seed, metric="euclidean", **columns):
    rng, axes = np.random.default_rng(seed), 3 if metric == "space" else 2
    senders = rng.uniform(0, 60 * count**0.5, (count, axes))
    steps = rng.normal(size=(count, axes)) * 2 ** rng.uniform(-1, 7, (count, 1))
    return Instance(senders, senders + steps, metric=metric, **columns)


def joined(oracle, z, exponent=0.5):
    def rule(v, w):
        short, long = sorted((oracle.length(v), oracle.length(w)))
        return oracle.d(v, w) * oracle.d(w, v) < z**2 * short * long * (long / short) ** exponent

    return {pair for pair in itertools.combinations(range(len(oracle.links)), 2) if rule(*pair)}


def edges(links, **settings):
    built = sinrlab.graph(links, "gf", **settings)
    return {tuple(sorted((links.row(a), links.row(b)))) for a, b in built.edges}


@pytest.mark.parametrize("count", [60, 330])  # by a matrix, and by the search in strips
@pytest.mark.parametrize(
    ("metric", "norm", "bidirectional", "z", "exponent"),
    [
        ("euclidean", 2, False, 2.5, 0.5),
        ("euclidean", 2, True, 0.3, 0),
        ("l1", 1, False, 0.7, 1),
        ("linf", math.inf, True, 3, 0.2),
        ("space", 2, False, 6, 0.8),
    ],
)
def test_the_edges_are_those_of_the_rule(count, metric, norm, bidirectional, z, exponent):
    links = mixed(count, 1, metric)
    expected = joined(Oracle(links_of(links), bidirectional=bidirectional, norm=norm), z, exponent)
    assert expected
    assert edges(links, separation=z, graph_exponent=exponent, bidirectional=bidirectional) == expected


@pytest.mark.parametrize("count", [5, 320])
def test_a_tie_is_no_edge_and_copies_are_always_joined(count):
    row = Instance([(4 * i, 0) for i in range(count)], [(4 * i, 3) for i in range(count)])  # 5 · 5 = z² · 9
    assert [len(edges(row, separation=z)) for z in (5 / 3, 1.6667)] == [0, count - 1]
    demanding = row.replace(demands=[3] + [1] * (count - 1))
    assert solve(demanding, algorithm="gf", separation=0.01).value == 3
    neighbours = adjacency(demanding, "gf", row.settings.updated(separation=0.01)).neighbours(0)
    assert sorted(neighbours) == [1, 2]


def test_given_gains_need_no_positions():
    links = mixed(30, 2)
    plain = Oracle(links_of(links))
    db = np.array([[-30 * math.log10(plain.d(w, v)) for v in range(30)] for w in range(30)])
    db += np.random.default_rng(0).normal(0, 8, db.shape)
    oracle = GainOracle(range(30), beta=2, gains=(10 ** (db / 10)).tolist())
    given = Instance(gains=Gains.between_links(db))
    assert edges(given, separation=2) == joined(oracle, 2) != joined(plain, 2)
    result = solve(given, algorithm="gf", beta=2, trace=True)
    assert result.value < 15 and all(oracle.feasible(slot.rows) for slot in result.slots)


@pytest.mark.parametrize("seed", range(3))
def test_the_three_problems_follow_proposition_4_2(seed):
    weights = np.random.default_rng(seed).integers(1, 50, 40)
    links = mixed(40, seed, weights=weights)
    oracle = Oracle(links_of(links))
    pairs, order = joined(oracle, 4), sorted(range(40), key=oracle.length)
    near = {v: {w for w in order if (min(v, w), max(v, w)) in pairs} for v in order}

    def packed(vertices):
        kept = set()
        for v in vertices:
            if not near[v] & kept:
                kept.add(v)
        return kept

    slots, left = [], order[::-1]
    while left:  # first fit fills each slot as a greedy packing of the rest would
        slots.append(packed(left))
        left = [v for v in left if v not in slots[-1]]
    residual, stack = weights.tolist(), []
    for place, v in enumerate(order):
        if residual[v] > 0:
            stack.append(v)
            for w in near[v] & set(order[place:]):
                residual[w] -= residual[v]
    expected = {"schedule": slots, "capacity": [packed(order)], "weighted": [packed(stack[::-1])]}
    for problem, sets in expected.items():
        result = solve(links, algorithm="gf", problem=problem, separation=4, trace=True)
        assert [set(slot.rows.tolist()) for slot in result.slots] == sets
        words = " ".join([*result.trace.pseudocode, *(step.text for step in result.trace.steps)])
        assert "class" not in words and "group" not in words


@pytest.mark.parametrize(
    ("name", "count", "chosen", "fitted"),
    [("d2d_50", 259, 10, 8), ("clusters_300", 2_352, 25, 19), ("scales_500", 1_237, 12, 11)],
)
def test_it_matches_an_independent_prototype(name, count, chosen, fitted):
    links = sinrlab.read(BENCHMARK / f"{name}.csv")
    assert len(edges(links, separation=2.5)) == count
    assert solve(links, algorithm="gf", beta=2, separation=2.5).headline() == f"{chosen} slots, all feasible"
    result = solve(links, algorithm="gf", beta=2)
    assert result.feasible and result.value <= fitted + 1


def test_by_default_z_is_fitted_and_nothing_is_promised():
    links = mixed(25, 3)
    result, fitted = solve(links, algorithm="gf"), solve(links, algorithm="gf", separation="fitted")
    assert result.separation == fitted.separation == sinrlab.graph(links, "gf").graph["z"]
    assert result.notes == ("No separation is proven for G_f, so z is fitted to these links.",)
    assert not fitted.notes and not result.guarantee.feasible and result.guarantee.ratio is None
    assert "delta = 0.5" in result.summary()
    with pytest.raises(InputError, match="graph exponent"):
        solve(links, algorithm="gf", graph_exponent=1.5)


def test_inductiveness_is_measured_and_has_no_bound():
    links = mixed(10, 4)
    oracle = Oracle(links_of(links), power="control")
    pairs = joined(oracle, 12)
    later = [
        [w for w in range(10) if (min(v, w), max(v, w)) in pairs and oracle.length(w) > oracle.length(v)]
        for v in range(10)
    ]
    k = sinrlab.inductiveness(links, "gf", separation=12)
    assert k.least == k.most == max(oracle.capacity(among=[v, *later[v]]) for v in range(10)) > 1
    assert k.bound is None


def test_an_edge_is_explained_with_its_numbers():
    graph = solve(PAIR, algorithm="gf", separation=2).graph
    assert graph.inequality(0, 1)[1] == "21 · 4 = 84 < 256 = 2² · 1 · 16 · 16^0.5."
    assert "multiply to 84, under the 256" in graph.reason(0, 1)
    hub = Instance([(0, 0), (0, 0)], [(1, 0), (0, 9)])
    assert "share a node" in solve(hub, algorithm="gf", one_radio=True).graph.inequality(0, 1)[1]
