"""The paper's lemmas as properties, its constructions, and its errors."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sinrlab
from oracle import Oracle, links_of
from sinrlab import Instance, generate, graph, solve
from sinrlab.graphs.lengths import proven_separation
from sinrlab.model.constants import necessary_separation, sufficient_separation
from sinrlab.model.metrics import METRICS
from sinrlab.model.network import Network

seeds, alphas, betas = st.integers(0, 10**6), st.floats(2.3, 6), st.floats(1, 100)


def edges(instance, kind, **settings):
    return {frozenset(edge) for edge in graph(instance, kind, **settings).edges}


def independent_rows(conflicts, seed):
    return sorted(map(int, nx.maximal_independent_set(conflicts, seed=seed)))


@pytest.mark.parametrize(
    ("alpha", "beta", "z1", "z_of_h", "z2"),
    [(3, 27, 49.8308, 88.7883, 2), (4, 81, 34.6815, 58.3270, 2), (3, 2, 20.9276, 37.2888, 0.2599)],
)
def test_constants(alpha, beta, z1, z_of_h, z2):
    links = generate("equal", 2)
    found = [graph(links, kind, alpha=alpha, beta=beta).graph["z"] for kind in ("udg", "h")]
    assert [*found, necessary_separation(alpha, beta)] == pytest.approx([z1, z_of_h, z2], abs=1e-4)


@given(seeds, alphas, betas, st.booleans())
def test_lemma_2_1_a_pair_is_adjacent_in_gq_exactly_when_no_powers_serve_both(
    seed, alpha, beta, bidirectional
):
    links = generate("scales", 8, seed=seed, side=120, delta=30)
    model = {"alpha": alpha, "beta": beta, "bidirectional": bidirectional}
    oracle = Oracle(links_of(links), power="control", **model)
    hopeless = {frozenset(map(str, pair)) for pair in combinations(range(8), 2) if not oracle.feasible(pair)}
    assert edges(links, "gq", **model) == hopeless


@given(seeds, alphas, betas, st.sampled_from(["euclidean", "l1", "linf"]))
def test_lemma_3_1_the_densest_packing_at_the_proven_spacing_is_feasible(seed, alpha, beta, metric):
    z, norm = sufficient_separation(METRICS[metric], alpha, beta), METRICS[metric].norm
    basis = {2: [[1, 0], [0.5, math.sqrt(3) / 2]], 1: [[0.5, 0.5], [0.5, -0.5]], math.inf: [[1, 0], [0, 1]]}[
        norm
    ]
    senders = np.array([(i, j) for i in range(6) for j in range(6)]) @ basis * z / 2
    way = np.random.default_rng(seed).normal(size=(36, 2))
    links = Instance(senders, senders + way / np.linalg.norm(way, norm, axis=1, keepdims=True), metric=metric)
    assert Oracle(links_of(links), alpha, beta, "uniform", norm=norm).feasible(range(36))


@given(seeds, alphas, st.floats(1.1, 6))
def test_lemma_3_4_the_sandwich(seed, alpha, q):
    links = generate("equal", 20, seed=seed, side=60 * q)
    inner, outer = (edges(links, "udg", alpha=alpha, separation=z) for z in (q - 1, 2 * (q + 1)))
    assert inner <= edges(links, "gq", alpha=alpha, beta=q**alpha) <= outer


@given(seeds, alphas, st.floats(1.5, 100))
def test_theorem_3_5_both_sides(seed, alpha, beta):
    sparse, dense = generate("equal", 40, seed=seed, side=1500), generate("equal", 7, seed=seed, side=70)
    chosen = independent_rows(graph(sparse, "udg", alpha=alpha, beta=beta), seed)
    assert Oracle(links_of(sparse), alpha, beta, "uniform").feasible(chosen)
    needed = graph(dense, "udg", alpha=alpha, separation=beta ** (1 / alpha) - 1)
    for members in Oracle(links_of(dense), alpha, beta, "control").feasible_sets():
        assert nx.is_empty(needed.subgraph(map(str, members)))


@given(seeds, alphas, betas, st.sampled_from(["uniform", "mean", "linear", 0.3, "psi", "log"]), st.booleans())
def test_lemma_4_5_independent_sets_of_g_prime_are_feasible(seed, alpha, beta, power, bidirectional):
    links = generate("scales", 40, seed=seed, delta=1e5, side=3e4)
    model = {"alpha": alpha, "beta": beta, "power": power, "bidirectional": bidirectional}
    assert Oracle(links_of(links), **model).feasible(independent_rows(graph(links, "gprime", **model), seed))


@pytest.mark.parametrize(("power", "slots"), [("uniform", 8), ("linear", 8), ("mean", 2)])
def test_nested_links(power, slots):
    links = generate("nested", 8)
    assert links_of(links)[2] == ((-16,), (16,))
    result = solve(links, algorithm="exact", power=power)
    assert (result.value, result.is_optimal()) == (slots, True)


def worst_affectance(slot):
    return 10 ** (-slot.worst_sinr_db / 10)


@pytest.mark.parametrize(("n", "worst", "radius"), [(4, 0.8125, 0.6245), (6, 0.8320, 0.7184)])
@pytest.mark.parametrize(("kind", "witness"), [("barrier", "psi"), ("barrier-reversed", "log")])
def test_theorem_4_13_figures(kind, witness, n, worst, radius):
    links = generate(kind, n)
    verdict = sinrlab.examine(links, links.ids, power=witness)
    assert verdict.slot.feasible
    assert [worst_affectance(verdict.slot), worst_affectance(verdict.best)] == pytest.approx(
        [worst, radius], abs=1e-4
    )


@pytest.mark.parametrize(
    ("kind", "defeated"),
    [
        ("barrier", ["uniform", "mean"]),
        ("barrier-reversed", ["mean", "linear"]),
        ("barrier-combined", ["uniform", "mean", "linear"]),
    ],
)
def test_theorem_4_13_with_eight_links_a_copy(kind, defeated, tmp_path):
    sinrlab.write(generate(kind, 8), tmp_path / "barrier.json")
    links = sinrlab.read(tmp_path / "barrier.json")
    assert abs(links.senders[7, 0] - links.receivers[7, 0]) == 2 ** (4**8)
    for power in defeated:
        result = solve(links, power=power)
        assert (result.value, result.bound) == (8, 8)
    assert solve(links, power="control").headline() == "1 slot, feasible"


def test_remark_3_2_interference_grows_without_bound_only_for_small_alpha():
    def worst(n, alpha):
        links = generate("grid", n)
        return worst_affectance(sinrlab.check(links, [links.ids], alpha=alpha).slots[0])

    per_quadrupling = 2 * math.pi * math.log(2) / 4**2  # the integral of 1/r² over a ring, at spacing 4
    assert worst(6400, 2) - worst(1600, 2) == pytest.approx(per_quadrupling, rel=0.03)
    assert worst(6400, 3) - worst(1600, 3) < 0.003
    with pytest.raises(sinrlab.InputError, match=r"Remark 3\.2"):
        solve(generate("grid", 9), alpha=2)
    assert solve(generate("grid", 100), alpha=2, beta=2, separation="fitted").is_feasible()


def test_first_error_d_is_the_shortest_of_the_own_group():
    links = Instance([(1e6, 0), (0, 0), (0, 100)], [(1e6 + 1, 0), (128, 0), (128, 100)])
    conflicts = graph(links, "h")
    assert len({length_class for _, length_class in conflicts.nodes(data="length_class")}) == 1
    assert conflicts.graph["z"] * 1 < 100  # as printed, d = 1 would leave the long links unjoined
    assert min(Oracle(links_of(links)).sinrs([0, 1, 2])) == pytest.approx(2.04, abs=0.005)
    assert list(conflicts.edges) == [("1", "2")]
    assert solve(links).headline() == "2 slots, all feasible"


def test_second_error_popping_tests_independence():
    links = Instance(
        [(0, -800), (0, 0), (0, 22.6275)], [(7, -800), (8, 0), (8, 22.6275)], weights=[1e6, 1, 2]
    )
    oracle = Oracle(links_of(links))
    assert oracle.feasible([1, 2]) and not oracle.feasible([0, 1, 2])  # so the printed rule stops at 3
    assert solve(links, problem="weighted").value == 1_000_002


def test_third_error_psi_is_not_always_a_witness():
    links = generate("barrier", 4)
    verdict = sinrlab.examine(links, links.ids, alpha=2.5, power="psi")
    assert (verdict.slot.feasible, verdict.best.feasible) == (False, True)
    assert [worst_affectance(verdict.slot), worst_affectance(verdict.best)] == pytest.approx(
        [1.0196, 0.7537], abs=1e-4
    )


def test_bidirectional_links_need_a_separation_of_eight():
    links = Instance([0, 5.875, 1e6], [2, 3.875, 1e6 + 1.01], metric="line")
    model = {"alpha": 10, "beta": 1, "power": "uniform", "bidirectional": True}
    printed = 4 * (10 * 4 * sum(k**-10 for k in range(1, 99))) ** 0.1
    assert printed == pytest.approx(5.79, abs=0.01)
    assert not solve(links, algorithm="udg", separation=printed, **model).is_feasible()
    assert proven_separation(Network(links, sinrlab.Settings(**model)), "udg") == 8
    assert solve(links, algorithm="udg", **model).is_feasible()
