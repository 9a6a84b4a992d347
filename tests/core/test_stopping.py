"""Every phase of the slow algorithms watches Stop. Work is counted, never timed."""

import itertools

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab.algorithms.kernels import bordering, fill
from sinrlab.model.network import Network
from sinrlab.solving import bounds
from sinrlab.solving import solve as solving

SLOW = pytest.mark.parametrize("algorithm", ["exact", "search"])


def calls_of(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: calls.append(arguments) or function(*arguments))
    return calls


def stopped_at_once(instance, algorithm, **settings):
    return sinrlab.solve(instance, algorithm=algorithm, time_limit=600, stop=lambda: True, **settings)


@SLOW
def test_a_repeated_slot_is_checked_once(algorithm, monkeypatch):
    instance = sinrlab.generate("uniform", 20, seed=1, side=60).replace(demands=[10_000] * 20)
    checks = calls_of(monkeypatch, solving, "checked_slot")
    result = stopped_at_once(instance, algorithm, power="control", beta=2)
    different = {tuple(slot.rows.tolist()) for slot in result.slots}
    assert 0 < len(checks) <= len(different) <= 20
    assert all(map(Oracle(links_of(instance), beta=2, power="control").feasible, different))
    assert np.bincount(np.concatenate([slot.rows for slot in result.slots])).tolist() == [10_000] * 20


@SLOW
@pytest.mark.parametrize("problem", ["schedule", "capacity"])
def test_first_fit_and_the_bound_stop_on_coincident_links(algorithm, problem, monkeypatch):
    n = 3_000
    instance = sinrlab.Instance(np.zeros((n, 2)), np.ones((n, 2)))
    fills = calls_of(monkeypatch, fill, "_fill_oblivious")
    matrices = calls_of(monkeypatch, bounds.Pairs, "conflicts")
    result = stopped_at_once(instance, algorithm, problem=problem)
    assert sum(len(loads.link) == n for loads, *_ in fills) == 1
    assert sum(pairs.network.n == n for pairs, _ in matrices) == 1
    assert (result.value, result.stopped, result.feasible) == (n if problem == "schedule" else 1, True, True)
    assert fill.STOPPED in result.notes
    assert 1 <= result.bound <= n


@SLOW
@pytest.mark.parametrize("problem", ["schedule", "capacity"])
def test_a_large_slot_under_control_stops_part_way(algorithm, problem, monkeypatch):
    senders = np.column_stack([100.0 * np.arange(600), np.zeros(600)])
    instance = sinrlab.Instance(senders, senders + 1)  # they all fit in one slot
    monkeypatch.setattr(fill, "_UNCHECKED_PAUSES", 2)
    slices = calls_of(monkeypatch, bordering, "_advance")
    result = stopped_at_once(instance, algorithm, power="control", problem=problem)
    assert sum(len(offered) == 600 for _, offered, *_ in slices) == 3
    assert result.feasible
    if algorithm == "exact":  # search has its mean-power thread, which fits them all
        size = len(result.slots[0].rows)
        assert 100 < size < 300
        assert (result.value, result.stopped) == (601 - size if problem == "schedule" else size, True)


@pytest.mark.parametrize("polls", range(4))
def test_a_bound_that_is_cut_short_is_still_true(polls):
    """Far pairs of coincident links: one of each pair fits in a slot."""
    senders = np.column_stack([1000.0 * (np.arange(2_600) // 2), np.zeros(2_600)])
    instance, count = sinrlab.Instance(senders, senders + 1), itertools.count()
    network = Network(instance, instance.settings.updated(problem="capacity"))
    assert bounds.quick_bound(network, lambda: next(count) >= polls).value == 2_600 - 325 * (polls + 1)
