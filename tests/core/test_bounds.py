"""The quick bounds and the largest feasible subset, against enumeration."""

import csv
import itertools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import Instance, Settings
from sinrlab.algorithms.exact.largest import largest_feasible
from sinrlab.model.network import Network
from sinrlab.solving.bounds import quick_bound
from variants import optimum, variant

BENCHMARK = Path(__file__).parents[1] / "data" / "benchmark"
KNOWN = [
    row
    for row in csv.DictReader((BENCHMARK / "known.csv").read_text().splitlines())
    if (BENCHMARK / row["file"]).exists()
]


def network_of(instance, **settings):
    return Network(instance, instance.settings.updated(**settings))


def assert_is_clique(instance, oracle, bound):
    rows = [instance.row(name) for name in bound.witness]
    assert not any(oracle.feasible(pair) for pair in itertools.combinations(rows, 2))
    assert bound.value == instance.demands[rows].sum()


@pytest.mark.parametrize("seed", range(120))
def test_the_clique_is_the_heaviest_there_is(seed):
    instance, oracle = variant(seed)
    bound = quick_bound(network_of(instance))
    assert_is_clique(instance, oracle, bound)
    cliques = [()]
    for v in filter(lambda v: oracle.feasible([v]), range(len(instance))):
        cliques += [(*clique, v) for clique in cliques if not any(oracle.feasible([v, w]) for w in clique)]
    assert bound.value == max(instance.demands[list(clique)].sum() for clique in cliques)
    assert isinstance(bound.value, int)


@pytest.mark.parametrize("problem", ["capacity", "weighted"])
def test_no_slot_beats_the_cover(problem):
    kinds = set()
    for seed in range(80):
        instance, oracle = variant(seed)
        bound = quick_bound(network_of(instance, problem=problem))
        assert bound.value >= optimum(instance, oracle, problem) * (1 - 1e-15)
        kinds.add(bound.kind)
    assert "clique cover" in kinds


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["file"])
def test_known_lower_bounds_are_reached(row):
    table = np.genfromtxt(BENCHMARK / row["file"], delimiter=",", names=True)
    instance = Instance(
        np.column_stack([table["sx"], table["sy"]]), np.column_stack([table["rx"], table["ry"]])
    )
    model = {"alpha": float(row["alpha"]), "beta": float(row["beta"]), "power": row["power"]}
    bound = quick_bound(network_of(instance, **model))
    assert int(row["lower_bound"]) <= bound.value <= int(row["best_known_slots"])
    assert_is_clique(instance, Oracle(links_of(instance), **model), bound)


@pytest.mark.parametrize("power", ["mean", "control"])
@pytest.mark.parametrize(("excess", "slots"), [(0, 1), (0.99e-9, 1), (1.01e-9, 2)])
def test_the_whole_tolerance_is_allowed_and_no_more(power, excess, slots):
    instance = Instance([(0, 0), (3, 0)], [(1, 0), (2, 0)])  # each SINR is 2³
    assert quick_bound(network_of(instance, beta=8 * (1 + excess), power=power)).value == slots


def test_a_clique_that_spans_many_blocks_is_found():
    """Forty long links end at one hub, among 5,000 short ones that lie far apart."""
    grid = 1e4 * np.array(list(itertools.product(range(100), range(50))), dtype=float)
    spokes = grid[np.random.default_rng(0).choice(len(grid), 40, replace=False)] + 3e3
    hub = np.tile([505e3, 255e3], (40, 1))
    instance = Instance(np.vstack([grid, spokes]), np.vstack([grid + 1, hub]))
    network = network_of(instance, power="control", beta=2)
    bound = quick_bound(network)
    assert bound.value >= 40
    assert_is_clique(instance, Oracle(links_of(instance), beta=2, power="control"), bound)
    assert quick_bound(network) == bound


def test_lengths_past_float64():
    instance = sinrlab.generate("barrier", 8)
    assert quick_bound(network_of(instance, power="mean")).value == 8
    assert quick_bound(network_of(instance, power="mean", problem="capacity")).value == 1
    assert quick_bound(network_of(instance, power="control")).value == 1


@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
def test_no_links(problem):
    assert quick_bound(Network(Instance(), Settings(problem=problem))).value == 0


def test_the_bounds_do_not_load_highs():
    code = "import sys, sinrlab.solving.bounds, sinrlab.algorithms.exact.largest\n"
    code += "print('highspy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize("seed", range(60))
def test_largest_feasible_is_exact_given_the_work_and_a_true_range_without(seed):
    instance, oracle = variant(seed)
    network = network_of(instance)
    copies = np.flatnonzero(network.row != 1)
    most = oracle.capacity(among=sorted(set(network.row[copies].tolist())))
    for work in (0, 20_000):
        found, bound = largest_feasible(network, copies, work)
        assert set(found) <= set(copies)
        assert oracle.feasible(network.row[found].tolist())
        assert len(found) <= most <= bound
    assert len(found) == bound


def test_largest_feasible_among_more_links_than_it_searches():
    """Ninety distant triples, in each of which two links can send together but not three."""
    turn = np.exp(2j * np.pi * np.arange(3) / 3)
    centres = 1e4 * np.arange(90)[:, None]
    senders, receivers = ((centres + radius * turn).ravel() for radius in (2, 1))
    instance = Instance(*(np.column_stack([end.real, end.imag]) for end in (senders, receivers)))
    oracle = Oracle(links_of(instance), beta=12, power="control")
    assert oracle.capacity(among=range(3)) == 2
    found, bound = largest_feasible(network_of(instance, beta=12, power="control"), np.arange(270), 20_000)
    assert oracle.feasible(found.tolist())
    assert 60 <= len(found) <= 180 <= bound
