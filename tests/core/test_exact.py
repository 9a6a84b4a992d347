"""`exact`, and each of its methods alone, against enumeration."""

import itertools
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import Instance, Settings, distance_table, solve
from sinrlab.algorithms.exact import capacity, scheduling
from sinrlab.algorithms.exact.growth import rules_of
from sinrlab.algorithms.exact.heaviest import Heaviest
from sinrlab.algorithms.exact.incumbent import Incumbent
from sinrlab.graphs.pairs import Pairs
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Bound, Job
from sinrlab.solving.solve import checked
from variants import optimum, variant

CASES = json.loads((Path(__file__).parents[1] / "data" / "small_cases.json").read_text())
PROBLEMS = ("schedule", "capacity", "weighted")
BACKTRACKING, RELAXATION = 0, 1


def exact(instance, **settings):
    return solve(instance, algorithm="exact", **{"time_limit": 120} | settings)


def alone(instance, method, **settings):
    """Run one method to its end from the worst answer and bound, so that no other can cover for it."""
    network = Network(instance, instance.settings.updated(**settings))
    if network.objective.serves_all:
        module, slots, bound = scheduling, list(np.arange(network.n)[:, None]), min(1, network.n)
    else:
        module, slots, bound = capacity, [np.arange(0)], np.inf
    incumbent = Incumbent(network, Job(0), Answer(slots), Bound(bound, "none", ""))
    if network.weight.any():
        for _ in module.methods(incumbent)[method]:
            pass
    return checked(network, incumbent.answer())


def assert_feasible(result, oracle):
    assert not result.failing_slots
    assert all(oracle.feasible(slot.rows.tolist()) for slot in result.slots)


def from_graph(graph, demands=None):
    """Links that can share a slot iff they are independent in the graph, with their oracle."""
    n = len(graph)
    table = np.full((2 * n, 2 * n), 2.0) - 2 * np.eye(2 * n)
    table[:n, n:] = table[n:, :n] = 2 - nx.to_numpy_array(graph) - np.eye(n)
    metric = distance_table(table, dimension=5, packing=1)
    settings = Settings(alpha=10, beta=2, power="uniform")
    instance = Instance(np.arange(n), n + np.arange(n), metric=metric, demands=demands, settings=settings)
    oracle = Oracle(links_of(instance), alpha=10, beta=2, power="uniform")
    oracle.dist = lambda a, b: table[int(a[0]), int(b[0])]
    return instance, oracle


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_optima(case):
    ends = np.array(case["links"])
    instance = Instance(ends[:, :2], ends[:, 2:], weights=case["weights"])
    for known in case["optimum"]:
        model = {key: (case | known)[key] for key in ("alpha", "beta", "power", "bidirectional")}
        for problem, key in zip(PROBLEMS, ("slots", "capacity", "weighted_capacity"), strict=True):
            result = exact(instance, problem=problem, **model)
            assert (result.value, result.bound, result.is_optimal()) == (known[key], known[key], True)


@pytest.mark.parametrize("seed", range(135))
@pytest.mark.parametrize("problem", PROBLEMS)
def test_equals_enumeration(problem, seed):
    instance, oracle = variant(seed)
    best = pytest.approx(optimum(instance, oracle, problem), rel=1e-13, abs=0)
    result = exact(instance, problem=problem)
    near = pytest.approx(result.value, rel=2e-12, abs=0)
    assert (result.value, result.bound, result.stopped) == (best, near, False)
    wide = (
        problem == "weighted" and instance.weights.max() > 1e11 * instance.weights[instance.weights > 0].min()
    )
    assert result.is_optimal() or result.notes or result.out_of_range
    assert wide or not result.notes
    assert_feasible(result, oracle)
    for method in range(2):  # each problem has two complete methods
        result = alone(instance, method, problem=problem)
        assert result.value == best
        assert result.bound == near or not result.network.weight.any()
        assert_feasible(result, oracle)


@pytest.mark.parametrize("seed", range(45))
def test_every_maximal_set_over_a_weight_is_listed_once(seed):
    instance, oracle = variant(seed)
    network = Network(instance, instance.settings.updated(problem="capacity"))
    weight = np.random.default_rng(seed).integers(0, 4, len(instance)).astype(float)
    feasible = [set(links) for links in oracle.feasible_sets()]
    maximal = [sorted(links) for links in feasible if not any(links < other for other in feasible)]
    copies = np.arange(network.n)
    for link in copies:
        search = Heaviest(rules_of(Pairs(network), copies), weight[network.row], copies, 3, holding=link)
        listed = []
        while not search.done:
            listed += [network.row[found].tolist() for found in search.advance(50)]
        assert sorted(listed) == sorted(s for s in maximal if network.row[link] in s and weight[s].sum() > 3)


@pytest.mark.parametrize(
    ("method", "kind"), [(BACKTRACKING, "exhaustive search"), (RELAXATION, "branch and price")]
)
@pytest.mark.parametrize("power", ["uniform", "control"])
def test_a_gap_over_the_relaxation_is_closed(method, kind, power):
    """Mycielski's graphs need 4 and 5 colours, where fractions need 2.9 and 3.25."""
    for colours in (4, 5):
        instance, oracle = from_graph(nx.mycielski_graph(colours))
        result = alone(instance, method, power=power)
        assert (result.value, result.bound, result.proof.kind) == (colours, colours, kind)
        assert_feasible(result, oracle)


def test_a_gap_with_demands_is_closed():
    """Joining graphs adds up their colours: 4 for Mycielski's, and 3 for one link of demand 3."""
    graph = nx.full_join(nx.mycielski_graph(4), nx.empty_graph(1), rename=("a", "b"))
    result = alone(from_graph(graph, [1] * 11 + [3])[0], RELAXATION)
    assert (result.value, result.bound, result.proof.kind) == (7, 7, "branch and price")


def test_large_demands_are_multiplicities():
    """A slot serves at most two links of a 5-cycle, so 5 × 1,001 copies need 2,503 slots."""
    result = exact(from_graph(nx.cycle_graph(5), [1001] * 5)[0])
    assert (result.value, result.is_optimal(), result.proof.kind) == (2503, True, "LP")


def test_the_clique_is_kept_when_it_is_as_strong():
    result = exact(from_graph(nx.wheel_graph(7))[0])
    assert (result.value, result.proof.kind, len(result.proof.witness)) == (3, "clique", 3)


@pytest.mark.parametrize("power", ["uniform", "control"])
@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize(("excess", "together"), [(0, 3), (0.8e-9, 3), (2e-9, 2), (1.0005e-9, None)])
def test_three_links_at_the_threshold(power, noise, excess, together):
    turn = np.exp(2j * np.pi * np.arange(3) / 3)
    ring = np.column_stack([turn.real, turn.imag])
    instance = Instance(2 * ring, ring)
    model = {"power": power, "noise": noise, "max_power": 1, "beta": (1 + excess) / (2 * 7**-1.5 + noise)}
    slots, slot = exact(instance, **model), exact(instance, problem="capacity", **model)
    assert slots.is_feasible()
    assert slot.is_feasible()
    if together is None:  # within rounding of the tolerance's edge: the gap may stay, and is explained
        assert (slots.value, slot.value) == (2, 2)
        assert all(result.is_optimal() or result.notes for result in (slots, slot))
    else:
        assert (slots.value, slots.bound) == (4 - together,) * 2
        assert (slot.value, slot.bound) == (together,) * 2


def test_lengths_past_float64():
    instance = sinrlab.generate("barrier-combined", 8)
    for power, slots in (("mean", 8), ("control", 1)):
        for result in (
            exact(instance, power=power),
            alone(instance, BACKTRACKING, power=power),
            alone(instance, RELAXATION, power=power),
        ):
            assert (result.value, result.is_optimal()) == (slots, True)
    assert alone(instance, 0, power="control", problem="capacity").value == 16


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("problem", ["schedule", "capacity"])
def test_the_two_methods_agree_past_enumeration(problem, seed):
    instance = sinrlab.generate("equal", 22, seed=seed, side=50)
    model = {"beta": 1, "power": ("mean", "control")[seed % 2], "problem": problem}
    first, second = (alone(instance, method, **model) for method in range(2))
    assert first.is_optimal()
    assert second.is_optimal()
    assert first.value == second.value


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_stopped_run_is_feasible_and_claims_nothing(problem):
    """The methods take turns by the clock, so each instance stays open for thousands of polls, not thirty."""
    instance = sinrlab.generate("equal", 200, seed=1, **{"side": 100} if problem == "schedule" else {})
    polls, seen = itertools.count(), []
    result = exact(instance, problem=problem, stop=lambda: next(polls) > 30, progress=seen.append)
    assert (result.stopped, result.is_feasible(), result.is_optimal()) == (True, True, False)
    sign = 1 if problem == "schedule" else -1
    assert seen
    for before, after in itertools.pairwise([*seen, result]):
        assert before.is_feasible()
        assert sign * before.bound <= sign * after.bound < sign * after.value <= sign * before.value


def far_copies(instance, count):
    shift = np.repeat(1e5 * np.arange(count), len(instance))[:, None]
    return Instance(*(np.tile(end, (count, 1)) + shift for end in (instance.senders, instance.receivers)))


def test_a_crowded_part_bounds_a_large_schedule():
    """Far copies of a small instance need as many slots as one, which is more than its clique."""
    small = sinrlab.generate("equal", 10, seed=8, side=25)
    slots = Oracle(links_of(small), beta=1).fewest_slots()
    result = exact(far_copies(small, 30), beta=1)
    assert (result.value, result.is_optimal()) == (slots, True)
    assert "crowded part" in result.proof.reason


def test_regions_bound_a_large_capacity():
    small = sinrlab.generate("equal", 8, seed=0, side=25)
    most = Oracle(links_of(small), beta=1, power="control").capacity()
    result = exact(far_copies(small, 64), beta=1, power="control", problem="capacity")
    assert (result.value, result.is_optimal(), result.proof.kind) == (64 * most, True, "regions")


def test_an_instance_too_large_to_solve_says_so():
    result = exact(sinrlab.generate("equal", 1500), time_limit=0)
    assert (result.stopped, result.is_feasible(), result.is_optimal()) == (True, True, False)
    assert "256 links" in result.notes[-1]
