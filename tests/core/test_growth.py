"""The shortcuts for large inputs give the answers of the plain rules, worked out here on dense matrices."""

import itertools
import math

import numpy as np
import pytest

import sinrlab
from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.algorithms.paper.inductive import first_fit_colours
from sinrlab.graphs.conflict import DiscGraph
from sinrlab.graphs.far_field import quick_verdict
from sinrlab.graphs.registry import GraphKind
from sinrlab.model import control as power_control
from sinrlab.model.network import Network
from variants import METRICS

SPACES = pytest.mark.parametrize(
    ("metric", "alpha", "bidirectional"),
    [
        ("euclidean", 3, False),
        ("euclidean", 4, True),
        ("l1", 2.5, False),
        ("linf", 3, False),
        ("line", 3, True),
        ("space", 4.5, False),
    ],
)


def crowded(metric, n, spacing):
    """Whole coordinates, so that lengths and distances tie; with coincident links, a relay and demands."""
    rng, axes = np.random.default_rng(n), METRICS[metric][0]
    senders = rng.integers(0, spacing * n ** (1 / axes), (n, axes))
    receivers = senders + rng.integers(1, 6, (n, axes)) * rng.choice([-1, 1], (n, axes))
    senders[1:4], receivers[1:4] = senders[0], receivers[0]
    senders[4], receivers[4] = receivers[5], receivers[5] + 2
    return sinrlab.Instance(senders, receivers, metric=metric, demands=rng.choice([1] * 9 + [3], n))


def spread(metric, n):
    """Links of length 1 to 3, one near each point of a lattice."""
    rng, axes = np.random.default_rng(n), METRICS[metric][0]
    lattice = itertools.product(range(math.ceil(n ** (1 / axes))), repeat=axes)
    senders = 15 * np.array(list(lattice))[:n] + rng.uniform(0, 5, (n, axes))
    steps = rng.normal(size=(n, axes))
    steps *= rng.uniform(1, 3, (n, 1)) / np.linalg.norm(steps, METRICS[metric][1], axis=1, keepdims=True)
    return sinrlab.Instance(senders, senders + steps, metric=metric)


def dense(links, alpha, bidirectional):
    """The lengths, and (ℓ_v / d_wv)^α at [v, w], with a zero diagonal."""
    norm, ends = links.metric.norm, (links.senders, links.receivers)
    pairs = itertools.product(ends, ends) if bidirectional else [ends[::-1]]
    distance = np.min([np.linalg.norm(a[:, None] - b, norm, axis=2) for a, b in pairs], axis=0)
    np.fill_diagonal(distance, np.inf)
    length = np.linalg.norm(ends[0] - ends[1], norm, axis=1)
    with np.errstate(divide="ignore"):
        return length, (length[:, None] / distance) ** alpha


def first_fit(order, fits):
    slots = []
    for v in order:
        slot = next((slot for slot in slots if v not in slot and fits(slot, v)), None)
        slots.append([v]) if slot is None else slot.append(v)
    return [sorted(slot) for slot in slots]


def rows(result):
    return [slot.rows.tolist() for slot in result.slots]


@SPACES
@pytest.mark.parametrize(("power", "noisy"), [("mean", False), ("uniform", True), ("control", False)])
def test_greedy_physical_counts_every_conflict(metric, alpha, bidirectional, power, noisy, monkeypatch):
    links, beta, orders = crowded(metric, 700, 8), 2, []
    length, gain = dense(links, alpha, bidirectional)
    noise = 0.99 / beta / length.max() ** alpha * noisy
    sent = length ** (alpha / 2 * (power == "mean"))
    if power == "control":
        load = beta**2 * gain * gain.T
    else:
        load = beta * (gain * sent + noise * length[:, None] ** alpha) / sent[:, None]
    conflict = np.maximum(load, load.T) > 1 + 1e-10
    count = np.repeat(conflict @ links.demands + links.demands - 1, links.demands)

    fill = Packer.first_fit
    monkeypatch.setattr(Packer, "first_fit", lambda self, order: orders.append(order) or fill(self, order))
    model = {"alpha": alpha, "beta": beta, "bidirectional": bidirectional, "noise": noise, "max_power": 1}
    sinrlab.solve(links, algorithm="greedy-physical", power=power, **model)
    assert orders[0].tolist() == np.argsort(-count, kind="stable").tolist()


@SPACES
def test_kesselheim_sums_over_every_member(metric, alpha, bidirectional):
    links = crowded(metric, 400, 60)
    length, gain = dense(links, alpha, bidirectional)
    both = gain + gain.T * (length[:, None] / length) ** alpha  # what v adds to each kept w, at [w, v]
    order = np.repeat(by_length := np.argsort(length, kind="stable"), links.demands[by_length]).tolist()
    expected = first_fit(order, lambda slot, v: both[slot, v].sum() <= 1 / (2 * 3**alpha * 6))
    result = sinrlab.solve(links, algorithm="kesselheim", alpha=alpha, beta=1, bidirectional=bidirectional)
    assert rows(result) == expected and max(map(len, expected)) > 20


@SPACES
def test_the_powers_of_a_large_slot_are_the_perron_vector(metric, alpha, bidirectional):
    links = spread(metric, 300)
    gain = dense(links, alpha, bidirectional)[1]
    root = np.abs(np.linalg.eigvals(gain)).max()
    for share in (0.5, 0.999, 1.001, 2):
        model = sinrlab.Settings(alpha=alpha, beta=share / root, power="control", bidirectional=bidirectional)
        network = Network(links, model)
        assert power_control.is_feasible(network, np.arange(300)) == (share < 1)
    power = 2 ** power_control.control(network, np.arange(300)).lg_power
    assert gain @ power / power == pytest.approx(root, rel=1e-9)


@pytest.mark.parametrize("relay", [False, True])
def test_a_hopeless_large_slot_is_refused_without_the_sum_over_every_pair(relay, monkeypatch):
    monkeypatch.setattr(power_control, "MATRIX_LINKS", 100)
    links, copies = spread("euclidean", 150), np.arange(150)
    best = 1 / np.abs(np.linalg.eigvals(dense(links, 3, False)[1])).max()
    roomy = sinrlab.Settings(beta=0.9 * best, power="control")
    assert power_control.is_feasible(Network(links, roomy), copies)

    senders = links.senders.copy()
    senders[1] = links.receivers[0] if relay else senders[1]
    model = roomy if relay else sinrlab.Settings(beta=5 * best, power="control")
    monkeypatch.delattr(power_control, "lg_sinr")
    assert not power_control.is_feasible(Network(sinrlab.Instance(senders, links.receivers), model), copies)


def test_a_link_that_hears_nothing_does_not_spoil_the_evening():
    gains_db = np.array([[0, -1, -np.inf], [-20, 0, -np.inf], [-np.inf, -np.inf, 0]])
    links = sinrlab.read(gains_db, gains="tx-rx", gain_unit="db")
    assert power_control.is_feasible(Network(links, sinrlab.Settings(beta=2, power="control")), np.arange(3))


def test_a_large_noisy_slot_gets_its_least_powers():
    links = spread("euclidean", 300)
    length, gain = dense(links, 3, False)
    network = Network(links, sinrlab.Settings(beta=2, power="control", noise=1e-3, max_power=1))
    least = np.linalg.solve(np.eye(300) - 2 * gain, 2e-3 * length**3)
    assert 2 ** power_control.control(network, np.arange(300)).lg_power == pytest.approx(least)


@SPACES
@pytest.mark.parametrize("noise", [0, 1e-4])
def test_a_slot_too_large_to_solve_is_evened_thirty_times(metric, alpha, bidirectional, noise, monkeypatch):
    monkeypatch.setattr(power_control, "MATRIX_LINKS", 100)
    links = spread(metric, 150)
    length, gain = dense(links, alpha, bidirectional)
    power = (length / length.max()) ** (alpha / 2)
    for _ in range(30):
        sinr = power / (gain @ power + noise * length**alpha)
        if np.ptp(np.log2(sinr)) < 1e-6:
            break
        power /= np.sqrt(sinr)
        power /= power.max()
    model = {"alpha": alpha, "beta": 1, "bidirectional": bidirectional, "noise": noise, "max_power": 1}
    found = power_control.control(Network(links, sinrlab.Settings(power="control", **model)), np.arange(150))
    assert found.lg_power - found.lg_power.max() == pytest.approx(np.log2(power), abs=1e-9)


@pytest.mark.parametrize(
    ("metric", "alpha", "noise"),
    [("euclidean", 3, 0), ("l1", 2.1, 1e-4), ("linf", 3, 1e-4), ("line", 1.5, 0), ("space", 3.5, 0)],
)
def test_the_far_field_bound_decides_as_the_full_sum_does(metric, alpha, noise):
    links = spread(metric, 2_000)
    length, gain = dense(links, alpha, False)
    power = (length / length.max()) ** (alpha / 2)
    worst = (power / (gain @ power + noise * length**alpha)).min()
    for share, verdict in (0.5, True), (0.9999, True), (1, None), (1.0001, False), (2, False):
        model = sinrlab.Settings(alpha=alpha, beta=share * worst, noise=noise, max_power=1)
        assert quick_verdict(Network(links, model), np.arange(2_000)) is verdict


@pytest.mark.parametrize("kind", ["h", "udg"])
def test_twins_get_the_colours_of_plain_first_fit(kind):
    network = Network(crowded("euclidean", 200, 6), sinrlab.Settings(beta=2))
    graph = DiscGraph(kind, network, 3)
    for order in network.order[::-1], np.arange(network.n):
        expected = {}
        for v in order.tolist():
            taken = {expected.get(w) for w in graph.neighbours(v).tolist()}
            expected[v] = next(colour for colour in itertools.count() if colour not in taken)
        assert graph.twins(order).sum() > 20
        assert dict(enumerate(first_fit_colours(graph, order).tolist())) == expected


def test_coincident_links_are_coloured_from_one_neighbour_list(monkeypatch):
    asked, batches = [], DiscGraph.batches
    monkeypatch.setattr(DiscGraph, "batches", lambda self, vs: asked.append(len(vs)) or batches(self, vs))
    links = sinrlab.Instance([(0, 0)] * 300, [(1, 0)] * 300, demands=[10] * 300)
    assert len(sinrlab.solve(links, algorithm="h", separation="fitted").slots) == 3_000
    assert set(asked) == {1}


@pytest.mark.parametrize("algorithm", ["h", "udg", "distributed"])
def test_a_stopped_fit_keeps_its_best_trial(algorithm, monkeypatch):
    links, model = sinrlab.generate("uniform", 40, seed=1), {"algorithm": algorithm, "beta": 2}
    tried = []
    build = GraphKind.on
    monkeypatch.setattr(GraphKind, "on", lambda *a: (len(a) == 3 and tried.append(a[2])) or build(*a))
    whole = sinrlab.solve(links, separation="fitted", time_limit=0, **model)
    trials = list(tried)
    passing = [z for z in trials if sinrlab.solve(links, separation=z, **model).is_feasible()]
    assert not whole.stopped and whole.separation == min(passing) and len(trials) > 5
    for count in range(1, len(trials)):
        tried.clear()
        cut = sinrlab.solve(links, separation="fitted", stop=lambda count=count: len(tried) >= count, **model)
        passed = set(tried) & set(passing)
        assert cut.stopped and tried == trials[:count]
        assert cut.separation == min(passed, default=max(tried)) and cut.is_feasible() == bool(passed)
