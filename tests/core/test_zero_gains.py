"""Power control where gains are exactly zero, and slots too large for the best powers to be certain."""

import itertools
import math
import pickle

import numpy as np
import pytest
from scipy.linalg import block_diag

from oracle import GainOracle
from sinrlab import InputError, Instance, Settings, check, examine, graph, shrink, solve
from sinrlab.model import control
from sinrlab.model.gains import Gains

NOISE = {"noise": 1e-4, "max_power": 1}


def from_matrix(gains, **settings):
    """``gains[w][v]`` is from w's sender to v's receiver."""
    with np.errstate(divide="ignore"):
        given = Gains.between_links(10 * np.log10(np.array(gains, dtype=float)))
    return Instance(
        gains=given, settings=Settings(algorithm="first-fit", power="control", beta=3).updated(**settings)
    )


def one_slot(gains, **settings):
    links = from_matrix(gains, **settings)
    return check(links, [links.ids])


def sparse_gains(rng, n, widest):
    gains = 10 ** rng.uniform(-widest, widest / 2, (n, n)) * (rng.random((n, n)) < rng.uniform(0.1, 0.6))
    np.fill_diagonal(gains, 10 ** rng.uniform(-0.5, 0.5, n))
    return gains


def oracle_of(gains, **model):
    return GainOracle([None] * len(gains), gains=gains.tolist(), power="control", beta=3, **model)


@pytest.mark.parametrize("algorithm", ["first-fit", "search", "exact"])
def test_a_chain_of_one_way_gains_shares_one_slot(algorithm):
    result = solve(from_matrix(np.eye(24) + 1000 * np.eye(24, k=1)), algorithm=algorithm)
    assert (result.value, result.bound, result.feasible) == (1, 1, True)
    assert np.diff(result.slots[0].power_db) == pytest.approx(10 * math.log10(3000))


@pytest.mark.parametrize("seed", range(4))
def test_a_chain_whose_powers_pass_any_float_has_a_true_bound(seed):
    order = np.random.default_rng(seed).permutation(12)
    links = from_matrix((np.eye(12) + 1e90 * np.eye(12, k=1))[np.ix_(order, order)])
    for problem, best in (("schedule", 1), ("capacity", 12)):
        result = solve(links, algorithm="exact", problem=problem, time_limit=600)
        assert (result.value, result.bound, result.feasible) == (best, best, True)


@pytest.mark.parametrize(
    ("gains", "powers"),
    [
        ([[1, 0.01, 0], [0.01, 1, 0], [0, 0, 1]], [1, 1, 1]),
        ([[1, 0.5], [0, 1]], [2 / 3, 1]),
        ([[1, 0.1], [0, 1]], [1, 1]),
        ([[1, 0, 1000], [0, 1, 1e-12], [0, 0, 1]], [1 / 3000, 1, 1]),
    ],
)
def test_no_link_is_turned_down_further_than_it_must_be(gains, powers):
    (slot,) = one_slot(gains).slots
    assert slot.feasible
    assert slot.power_db == pytest.approx(10 * np.log10(powers), abs=1e-6)


def test_kesselheim_does_not_turn_off_a_link_that_hears_nothing():
    (slot,) = solve(from_matrix(np.diag([1, 0.5, 0.25])), algorithm="kesselheim").slots
    assert slot.power_db == pytest.approx(10 * np.log10([0.25, 0.5, 1]))


def test_an_infinite_gain_is_a_conflict_although_the_gain_back_is_zero():
    links = from_matrix([[1, math.inf, 0], [0, 1, 0], [0, 0, 1]])
    assert list(graph(links, "gq").edges) == [("0", "1")]
    for algorithm in ("first-fit", "greedy-physical", "exact"):
        result = solve(links, algorithm=algorithm)
        assert (result.value, result.bound, result.feasible) == (2, 2, True)


@pytest.mark.parametrize("model", [{}, NOISE])
def test_verdicts_and_powers_on_sparse_gains_against_the_oracle(model):
    outcomes = set()
    for seed in range(60):
        rng = np.random.default_rng(seed)
        gains = sparse_gains(rng, rng.integers(2, 9), 3)
        oracle, every = oracle_of(gains, **model), list(range(len(gains)))
        (slot,) = one_slot(gains, **model).slots
        assert slot.verdict == ("feasible" if oracle.feasible(every) else "infeasible"), seed
        outcomes.add(slot.verdict)
        if slot.feasible:
            sinrs = np.array(oracle.sinrs(every, 10 ** (slot.power_db / 10)))
            assert sinrs.min() > 3 - 1e-8
            assert model or slot.power_db.max() == 0
            assert not model or sinrs == pytest.approx(3)
            # Without noise, powers are low only to spare a link that has no room left, or within a cycle.
            cyclic = oracle.radius(every) > 0
            for v in np.flatnonzero(slot.power_db < -1e-6) if not (model or cyclic) else ():
                assert any(gains[v, w] and w != v and sinrs[w] < 3 + 1e-6 for w in every), seed
    assert outcomes == {"feasible", "infeasible"}


@pytest.mark.parametrize(("model", "widest"), [({}, 3), ({}, 40), (NOISE, 3)])
def test_optima_and_bounds_on_sparse_gains_against_the_oracle(model, widest):
    for seed, problem in itertools.product(range(6), ["schedule", "capacity"]):
        gains = sparse_gains(np.random.default_rng(seed), 7, widest)
        oracle, links = oracle_of(gains, **model), from_matrix(gains, problem=problem, **model)
        best = oracle.fewest_slots() if problem == "schedule" else oracle.capacity()
        result = solve(links, algorithm="exact", time_limit=600)
        assert (result.value, result.bound, result.feasible) == (best, best, True), seed


@pytest.mark.parametrize("factor", [0.999, 1.001])
def test_a_long_cycle_is_feasible_up_to_the_geometric_mean_of_its_gains(factor):
    around = np.repeat([1e4, 1e-4], 30) * factor / 3
    assert one_slot(np.eye(60) + np.roll(np.diag(around), 1, axis=1)).feasible == (factor < 1)


@pytest.mark.parametrize("model", [{}, NOISE])
def test_pairs_and_lone_links_share_a_slot_past_2000_links(model):
    result = one_slot(block_diag(*[[[1, 1], [0.01, 1]]] * 1000, 1, 1), **model)
    assert result.headline() == "1 slot, feasible"
    assert np.ptp(result.slots[0].power_db) < 11


def ring(factor):
    """Some powers work iff factor ≤ 1, and a few steps of iteration do not find them."""
    return np.eye(120) + np.roll(np.diag(np.repeat([100, 0.01], 60) * factor / 3), 1, axis=1)


@pytest.mark.parametrize("model", [{}, {"margin": 1e9}])
def test_where_the_powers_are_not_found_the_slot_is_not_decided(monkeypatch, model):
    assert one_slot(ring(0.9), **model).verdict == "feasible"
    monkeypatch.setattr(control, "MATRIX_LINKS", 100)
    result = pickle.loads(pickle.dumps(one_slot(ring(0.9), **model)))
    assert (result.verdict, result.undecided_slots, result.feasible) == ("not decided", (0,), False)
    assert result.headline() == "1 slot, NOT DECIDED"
    assert "infeasible" not in result.summary().lower() and "slot 1 is not decided" in result.summary()
    verdict = examine(result.instance, result.instance.ids)
    assert verdict.best.verdict == "not decided" and verdict.reason.startswith("Not decided")
    assert verdict.hopeless == verdict.culprits == ()
    with pytest.raises(InputError, match="nothing to shrink"):
        shrink(result.instance, slots=[result.instance.ids])


def test_a_large_slot_is_infeasible_only_with_a_proof(monkeypatch):
    monkeypatch.setattr(control, "MATRIX_LINKS", 100)
    uniform_ring = (
        np.eye(120) + np.roll(np.eye(120), 1, axis=1) * 0.4
    )  # ρ = 0.4, and no part of it fails alone
    assert one_slot(uniform_ring).headline() == "1 slot, INFEASIBLE"
    links = from_matrix(block_diag(ring(0.9), [[1, 1], [1, 1]], 1))
    result = check(links, [links.ids[:120], links.ids[120:122], links.ids[122:]])
    assert (result.headline(), result.verdict) == ("3 slots, 1 INFEASIBLE, 1 NOT DECIDED", "infeasible")
