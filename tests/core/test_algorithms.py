"""What holds for every registered algorithm, and what is particular to the paper's."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sinrlab
from oracle import Oracle, links_of
from sinrlab import Instance, generate, solve
from sinrlab.model.objectives import THRESHOLDED
from sinrlab.solving.guarantees import checked_only, unproved
from sinrlab.solving.registry import ALGORITHMS, solvers_of

EVERY = [
    (name, problem)
    for name, entry in ALGORITHMS.items()
    for problem in entry.problems
    if problem in THRESHOLDED
]
seeds = st.integers(0, 10**6)
powers = st.sampled_from(["uniform", "mean", "linear", 0.7, "psi", "control"])


def loaded(seed, n, side):
    rng = np.random.default_rng(seed)
    links = generate("scales", n, seed=seed, side=side, delta=300)
    return links.replace(
        senders=links.senders * 2,
        receivers=links.receivers * 2,
        weights=rng.integers(0, 9, n),
        demands=rng.choice([1, 1, 1, 2], n),
    )


@pytest.mark.parametrize(("name", "problem"), EVERY)
@settings(max_examples=12)
@given(seeds, powers, st.booleans(), st.sampled_from([27, 40, 2]), st.sampled_from([150, 4000]))
def test_feasible_where_guaranteed_and_within_the_proven_ratio(
    name, problem, seed, power, bidirectional, beta, side
):
    links, model = loaded(seed, 6, side), {"beta": beta, "power": power, "bidirectional": bidirectional}
    result = solve(links, algorithm=name, problem=problem, time_limit=0.02, **model)
    oracle, promise = Oracle(links_of(links), **model), result.guarantee
    for slot in result.slots:
        sinrs = oracle.sinrs(slot.rows.tolist(), (10 ** (slot.power_db / 10)).tolist())
        assert slot.feasible == all(sinr * (1 + 1e-9) >= beta for sinr in sinrs)
    assert promise.feasible == (ALGORITHMS[name].guarantee not in (unproved, checked_only))
    if promise.feasible or (
        name in ("approx-log-n", "kesselheim") and power == ALGORITHMS[name].power and not bidirectional
    ):
        assert all(oracle.feasible(slot.rows.tolist()) for slot in result.slots)
    if problem == "schedule":
        assert Counter(link for slot in result.slots for link in slot.links) == dict(
            zip(links.ids, links.demands, strict=True)
        )
    if promise.ratio is not None:
        free = Oracle(links_of(links), **model | {"power": "control"})
        if problem == "schedule":
            assert result.value <= promise.ratio * free.fewest_slots(links.demands)
        else:
            assert result.value * promise.ratio >= free.capacity(
                links.weights if problem == "weighted" else None
            )


@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
@settings(max_examples=15)
@given(seeds)
def test_h_is_within_the_measured_k_for_each_class(problem, seed):
    """The proven ratio is in the thousands, so this is the bound that a wrong algorithm would break."""
    links = generate("equal", 8, seed=seed, side=2500).replace(
        weights=np.random.default_rng(seed).integers(1, 99, 8)
    )
    conflicts, free = sinrlab.graph(links), Oracle(links_of(links), power="control")
    later = {
        v: [int(w) for w in conflicts[v] if conflicts.nodes[w]["place"] > conflicts.nodes[v]["place"]]
        for v in conflicts
    }
    k = max(free.capacity(among=[int(v), *others]) for v, others in later.items())
    measured = sinrlab.inductiveness(links)
    assert measured.least == measured.most == k <= measured.bound
    value = solve(links, problem=problem).value
    if problem == "schedule":
        assert value <= k * free.fewest_slots()
    else:
        assert value * k >= free.capacity(links.weights if problem == "weighted" else None)


@pytest.mark.parametrize(("name", "problem"), [case for case in EVERY if ALGORITHMS[case[0]].traced])
@settings(max_examples=10)
@given(seeds, powers, st.sampled_from(["proven", "fitted", 1.5]))
def test_the_last_step_is_the_result(name, problem, seed, power, separation):
    links = loaded(seed, 14, 200)
    options = {
        "algorithm": name,
        "problem": problem,
        "power": power,
        "separation": separation,
        "beta": 2,
        "seed": seed,
    }
    traced, plain = solve(links, trace=True, **options), solve(links, **options)
    expected = sorted((row, number) for number, slot in enumerate(plain.slots) for row in slot.rows.tolist())
    assert plain.trace is None and traced.trace.placed(0) == []
    assert sorted(traced.trace.placed(len(traced.trace.steps) - 1)) == expected
    assert all(
        step.line < len(traced.trace.pseudocode) and step.text.endswith(".") for step in traced.trace.steps
    )


@given(
    seeds,
    powers,
    st.sampled_from(["proven", "fitted", 3]),
    st.sampled_from(["schedule", "capacity"]),
    st.sampled_from([None, 300]),
)
def test_online_never_revises(seed, power, separation, problem, delta):
    links = loaded(seed, 20, 300)
    options = {
        "algorithm": "online",
        "power": power,
        "separation": separation,
        "problem": problem,
        "delta": delta,
        "seed": seed,
    }

    def decisions(count):
        slots = solve(links.take(range(count)), **options).slots
        return {(row, number) for number, slot in enumerate(slots) for row in slot.rows.tolist()}

    final = decisions(20)
    for count in (1, 7, 13):
        assert decisions(count) == {(row, number) for row, number in final if row < count}


@pytest.mark.parametrize(
    ("delta", "chances"), [(4, [1 / 3] * 3), (None, [6 / np.pi**2 / i**2 for i in (1, 2, 3)])]
)
def test_online_capacity_draws_its_group_as_promised(delta, chances):
    links = Instance([(0, 0), (0, 1e4), (0, 2e4)], [(3, 0), (6, 1e4), (12, 2e4)])
    served = Counter(
        solve(links, algorithm="online", problem="capacity", delta=delta, seed=seed).slots[0].links
        for seed in range(600)
    )
    assert [served[(name,)] / 600 for name in "012"] == pytest.approx(chances, abs=0.06)


@given(seeds)
def test_distributed_colours_properly_and_selects_maximally(seed):
    links = generate("equal", 30, seed=seed, side=120)
    conflicts = sinrlab.graph(links, "udg", separation=4)
    schedule, capacity = (
        solve(links, algorithm="distributed", problem=p, separation=4, seed=seed)
        for p in ("schedule", "capacity")
    )
    assert all(nx.is_empty(conflicts.subgraph(slot.links)) for slot in (*schedule.slots, *capacity.slots))
    assert schedule.value <= 1 + max(degree for _, degree in conflicts.degree) and schedule.rounds >= 1
    assert nx.is_dominating_set(conflicts, capacity.slots[0].links)


@given(seeds, st.sampled_from(["udg", "h"]), powers)
def test_a_fitted_separation_is_feasible_and_can_be_typed_back(seed, name, power):
    links = loaded(seed, 25, 200)
    fitted, proven = (
        solve(links, algorithm=name, power=power, beta=2, separation=z) for z in ("fitted", "proven")
    )
    oracle = Oracle(links_of(links), beta=2, power=power)
    assert all(oracle.feasible(slot.rows.tolist()) for slot in fitted.slots)
    assert fitted.separation <= proven.separation
    assert (
        solve(links, algorithm=name, power=power, beta=2, separation=fitted.separation).value == fitted.value
    )


def test_a_chosen_separation_and_noise_show_as_failing():
    links = Instance([(0, 0), (12, 0)], [(10, 0), (22, 0)])
    result = solve(links, algorithm="udg", separation=1)
    assert not result.is_feasible() and not result.is_optimal() and "INFEASIBLE" in result.summary()
    apart = Instance([(0, 0), (0, 300)], [(10, 0), (10, 300)])
    assert solve(apart, algorithm="udg", beta=2).headline() == "1 slot, feasible"
    noisy = solve(apart, algorithm="udg", beta=2, max_power=1, noise=0.49999e-3)
    assert noisy.headline() == "1 slot, INFEASIBLE" and not noisy.guarantee.feasible


@pytest.mark.parametrize("name", solvers_of("schedule"))
def test_odd_instances(name):
    def slots(*links, **columns):
        result = solve(
            Instance([link[:2] for link in links], [link[2:] for link in links], **columns),
            algorithm=name,
            time_limit=0.05,
        )
        assert result.is_feasible()
        return result.value

    assert slots() == 0
    assert slots((0, 0, 1, 0)) == 1
    assert slots((0, 0, 1, 0), demands=[3]) == 3
    assert slots((0, 0, 1, 0), (0, 0, 1, 0)) == 2
    assert slots((0, 0, 1, 0), (1, 0, 2, 0)) == 2


@given(seeds, st.sampled_from(["schedule", "capacity", "weighted"]))
def test_proposition_4_2_on_any_graph_and_property(seed, problem):
    rng, conflicts = np.random.default_rng(seed), nx.gnp_random_graph(8, 0.5, seed=seed)
    order, weights = rng.permutation(8).tolist(), dict(enumerate(rng.integers(1, 20, 8).tolist()))

    def sparse(members):
        return all(degree <= 1 for _, degree in conflicts.subgraph(members).degree)

    subsets = [{v for v in range(8) if bits >> v & 1} for bits in range(256)]
    allowed = [members for members in subsets if sparse(members)]
    hoods = [{v} | {w for w in conflicts[v] if order.index(w) > order.index(v)} for v in order]
    k = max(len(members) for members in allowed if any(members <= hood for hood in hoods))
    found = sinrlab.solve_inductive(conflicts, order, problem=problem, holds=sparse, weights=weights)
    assert found.k_least == found.k_most == k
    assert all(nx.is_empty(conflicts.subgraph(members)) for members in found.sets)
    if problem == "schedule":
        assert sorted(v for members in found.sets for v in members) == list(range(8))
        assert found.value <= max(map(len, hoods))
    else:
        assert found.value * k >= max(
            sum(weights[v] if problem == "weighted" else 1 for v in members) for members in allowed
        )


def test_proposition_4_2_refuses_a_graph_that_does_not_fit_the_property():
    with pytest.raises(sinrlab.InputError, match="does not fit"):
        sinrlab.solve_inductive(nx.empty_graph(3), holds=lambda members: len(members) < 3)
