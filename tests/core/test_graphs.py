"""The conflict graphs against reference data and against their definitions."""

import csv
import json
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, generate, graph, solve
from sinrlab.analysis import networks
from sinrlab.analysis.embedding import with_metric
from sinrlab.graphs.adjacency import NetworkGraph, matrix_batches
from sinrlab.graphs.registry import GRAPHS, GraphKind
from sinrlab.model.gains import Gains
from sinrlab.model.network import Network

DATA = Path(__file__).parents[1] / "data"
CASES = json.loads((DATA / "small_cases.json").read_text())
KNOWN = [
    row
    for row in csv.DictReader((DATA / "benchmark/known.csv").read_text().splitlines())
    if (DATA / "benchmark" / row["file"]).exists()
]


def pairs(built):
    return sorted(sorted(map(int, edge)) for edge in built.edges)


@pytest.mark.parametrize("name", ["udg_uniform", "h_mean", "h_mean_bidirectional"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_graphs_and_slots(case, name):
    ends, kind = np.array(case["links"]), name.split("_")[0]
    links = Instance(ends[:, :2], ends[:, 2:])
    model = {"alpha": case["alpha"], "beta": case["beta"], "bidirectional": "bidirectional" in name}
    assert pairs(graph(links, kind, **model)) == case["graphs"][name]["edges"]
    assert solve(links, algorithm=kind, **model).value == case["graphs"][name]["slots"]


@pytest.mark.parametrize("known", KNOWN, ids=lambda row: row["file"])
def test_known_slot_counts(known):
    links = sinrlab.read(DATA / "benchmark" / known["file"])
    for name, power in (("udg", "uniform"), ("h", "mean"), ("first-fit", known["power"])):
        result = solve(links, algorithm=name, alpha=known["alpha"], beta=known["beta"], power=power)
        assert (result.value, result.is_feasible()) == (int(known[f"{name.replace('-', '_')}_slots"]), True)


@given(
    st.integers(0, 10**6),
    st.sampled_from(["euclidean", "l1", "linf", "line", "space"]),
    st.sampled_from(["uniform", "mean", "linear"]),
    st.booleans(),
    st.floats(0.5, 40),
)
def test_h_is_its_definition_in_every_metric_and_as_a_table(seed, metric, power, bidirectional, z):
    rng, axes = np.random.default_rng(seed), {"line": 1, "space": 3}.get(metric, 2)
    senders = rng.uniform(0, 900, (25, axes))
    links = Instance(
        senders, senders + rng.normal(size=(25, axes)) * 2 ** rng.uniform(0, 9, (25, 1)), metric=metric
    )
    model = {"alpha": 5, "beta": 1, "power": power, "bidirectional": bidirectional}
    oracle = Oracle(links_of(links), norm=links.metric.norm, **model)
    group = [math.ceil(math.log2(oracle.length(v))) for v in range(25)]
    modulus = math.ceil(math.log2(4 * 50 ** (2 / 5)))

    def joined(v, w):
        if group[v] == group[w]:
            d = min(oracle.length(u) for u in range(25) if group[u] == group[v])
            return oracle.dist(senders[v], senders[w]) <= z * d
        return (group[v] - group[w]) % modulus == 0 and min(oracle.sinrs([v, w])) <= 50

    expected = [[v, w] for v, w in combinations(range(25), 2) if joined(v, w)]
    assert pairs(graph(links, "h", separation=z, **model)) == expected
    assert pairs(graph(with_metric(links, "table"), "h", separation=z, **model)) == expected


@pytest.mark.parametrize("metric", ["euclidean", "table"])
def test_thresholds_are_strict_for_udg_and_closed_for_h(metric):
    links = with_metric(Instance([(0, 0), (0, 6)], [(2, 0), (2, 6)]), metric)
    assert (pairs(graph(links, "udg", separation=3)), pairs(graph(links, "h", separation=3))) == (
        [],
        [[0, 1]],
    )


def test_groups_are_exact_at_powers_of_two_and_ties_keep_input_order():
    lengths = [8, np.nextafter(8, 9), 8, 0.25, 2.0**60]
    links = Instance(
        [(0, y) for y in range(5)], [(length, y) for y, length in enumerate(lengths)], ids="abcde"
    )
    built = graph(links, "udg")
    assert [group for _, group in built.nodes(data="group")] == [3, 4, 3, -2, 60]
    assert built.graph["order"] == list("dacbe")


@pytest.mark.parametrize("bidirectional", [False, True])
def test_the_spatial_index_of_gq_misses_no_edge(bidirectional):
    links = generate("scales", 320, seed=1, delta=64, side=900)
    oracle = Oracle(links_of(links), bidirectional=bidirectional)
    expected = [
        [v, w]
        for v, w in combinations(range(320), 2)
        if oracle.d(v, w) * oracle.d(w, v) < 9 * oracle.length(v) * oracle.length(w)
    ]
    assert pairs(graph(links, "gq", bidirectional=bidirectional)) == expected


@pytest.mark.parametrize("exponent", [-900, -300, 300, 900])
def test_the_unit_of_length_does_not_matter(exponent):
    links = generate("scales", 30, seed=2)
    scaled = Instance(np.ldexp(links.senders, exponent), np.ldexp(links.receivers, exponent))
    for name in ("udg", "h", "first-fit"):
        ours, theirs = (
            solve(one, algorithm=name, power="linear", separation="fitted") for one in (links, scaled)
        )
        assert [slot.links for slot in ours.slots] == [slot.links for slot in theirs.slots]
        assert ours.slots[0].sinr_db == pytest.approx(theirs.slots[0].sinr_db)


def test_a_new_graph_needs_only_its_class_and_its_row(monkeypatch):
    class SameDemand(NetworkGraph):
        kind = "toy"

        def __init__(self, instance, settings):
            self.network = Network(instance, settings)
            self.n, self.demand = self.network.n, instance.demands[self.network.row]

        def batches(self, vertices):
            return matrix_batches(
                vertices, self.n, lambda v, w: (self.demand[v] == self.demand[w]) & (v != w)
            )

        def inequality(self, v, w):
            return ["Joined when the demands are equal."]

    monkeypatch.setitem(GRAPHS, "toy", GraphKind("toy", "T", "Toy graph (T)", "Equal demands.", SameDemand))
    monkeypatch.setitem(networks.KINDS, "toy", "T")  # which is made from the registry on import
    links = Instance([(0, 0), (0, 1), (0, 2)], [(4, 0), (4, 1), (4, 2)], ids="abc", demands=[2, 1, 2])
    assert list(networks.graph(links, "toy").edges) == [("a", "c")]


@pytest.mark.parametrize("name", GRAPHS)
def test_each_row_of_the_registry_describes_its_graph(name):
    entry, links = GRAPHS[name], Instance([(0, 0), (0, 40)], [(4, 0), (4, 40)])
    near, far = (networks.graph(links, name, separation=z).number_of_edges() for z in (20, 2))
    assert (near != far) == entry.uses_separation
    assert networks.adjacency(links, name, links.settings).kind == name
    unplaced = Instance(gains=Gains.between_links(np.zeros((2, 2))))
    if entry.applies_to(unplaced):
        assert networks.graph(unplaced, name).number_of_edges() == 1
    else:
        with pytest.raises(InputError, match="need positions"):
            networks.graph(unplaced, name)
