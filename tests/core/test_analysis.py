"""Explanations, supplied schedules, fields, shrinking, comparisons and sweeps."""

import json
import statistics
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings, check, generate, solve
from sinrlab.analysis import explain, journal
from sinrlab.analysis.embedding import node_positions
from sinrlab.analysis.field import SinrField
from sinrlab.model.network import Network

seeds = st.integers(0, 10**6)


@given(seeds, st.sampled_from(["uniform", "mean", "control"]))
def test_a_failing_subset_is_minimal(seed, power):
    links = generate("equal", 12, seed=seed, side=170)
    oracle = Oracle(links_of(links), beta=6, power=power)
    culprits = list(map(int, sinrlab.examine(links, links.ids, beta=6, power=power).culprits))
    assert bool(culprits) == (not oracle.feasible(range(12))) == (not oracle.feasible(culprits))
    assert all(map(oracle.feasible, combinations(culprits, max(len(culprits) - 1, 0))))


@given(seeds, st.sampled_from(["mean", "control"]))
def test_explanations_agree_with_the_model(seed, power):
    links, model = (
        generate("uniform", 12, seed=seed),
        {"beta": 2, "power": power, "noise": 1e-7, "max_power": 1},
    )
    result, oracle = solve(links, separation="fitted", **model), Oracle(links_of(links), **model)
    reception = explain.reception(result, 3)
    home = result.slots[reception.slot]
    sinr = oracle.sinrs(home.rows.tolist(), 10 ** (home.power_db / 10))[home.links.index("3")]
    assert reception.shares.sum() + reception.noise_share == pytest.approx(2 / sinr)
    assert reception.margin_db == pytest.approx(10 * np.log10(sinr / 2), abs=1e-9)
    assert list(reception.shares) == sorted(reception.shares, reverse=True)
    others = [slot for slot in result.slots if slot is not home]
    assert [one.fits for one in explain.obstacles(result, 3)] == [
        oracle.feasible([*slot.rows.tolist(), 3]) for slot in others
    ]


def test_a_supplied_schedule_names_its_faults_and_uses_its_powers():
    links = Instance([(0, 0), (30, 0), (900, 0)], [(10, 0), (40, 0), (910, 0)], ids="abc", demands=[1, 1, 2])
    faults = check(links, [["a", "x"], ["a", "c"]]).faults
    assert faults == ("Unknown links: x.", "Missing links: b, c (1 of 2).", "Repeated links: a (2 of 1).")
    slots = [["a", "b", "c"], ["c"]]
    assert not check(links, slots, beta=10).is_feasible()  # a has an SINR of 8
    assert check(links, slots, [[0, -3, 0], [0]], beta=10).is_feasible()
    assert (
        "exceed the largest power"
        in check(links, slots, [[0, -3, 0], [1]], noise=1e-9, max_power=1).faults[0]
    )


def test_the_zone_of_two_equal_senders_is_an_apollonius_circle():
    links = Instance([(0, 0), (30, 0)], [(5, 0), (35, 0)])
    field = SinrField(Network(links, Settings(beta=8)), np.arange(2), np.zeros(2))
    assert field.sinr_db(np.array([[10.0, 0]])) == pytest.approx(10 * np.log10(8))
    (ring,) = field.zone(0, (-99, 99, -99, 99))
    assert (
        shapely.hausdorff_distance(shapely.LinearRing(ring), shapely.Point(-10, 0).buffer(20).exterior) < 0.3
    )


def test_a_zone_runs_anticlockwise_and_its_hole_clockwise():
    links = Instance([(0, 0), (30, 0)], [(5, 0), (35, 0)])
    field = SinrField(Network(links, Settings(beta=1 / 8)), np.arange(2), np.zeros(2))
    hole, outline = sorted(map(shapely.Polygon, field.zone(0, (-99, 99, -99, 99))), key=lambda one: one.area)
    assert outline.exterior.is_ccw and outline.contains(shapely.box(-99, -99, 99, 99))
    assert not hole.exterior.is_ccw
    assert shapely.hausdorff_distance(hole.exterior, shapely.Point(40, 0).buffer(20).exterior) < 1


@pytest.mark.parametrize("trouble", ["failing", "suboptimal"])
def test_shrinking_keeps_the_trouble_and_spares_no_link(trouble):
    options = (
        {"algorithm": "udg", "beta": 2, "power": "uniform", "separation": 2}
        if trouble == "failing"
        else {"algorithm": "first-fit", "beta": 2, "power": "uniform"}
    )
    small = sinrlab.shrink(generate("equal", 40, seed=1, side=110), trouble, time_limit=600, **options)

    def troubled(links):
        oracle, slots = Oracle(links_of(links), beta=2, power="uniform"), solve(links).slots
        failing = not all(oracle.feasible(slot.rows.tolist()) for slot in slots)
        return failing if trouble == "failing" else len(slots) > oracle.fewest_slots()

    count = len(small.instance)
    assert small.minimal and count <= 10 and troubled(small.instance)
    assert not any(troubled(small.instance.take(rows)) for rows in combinations(range(count), count - 1))
    with pytest.raises(InputError, match="nothing to shrink"):
        sinrlab.shrink(generate("grid", 1), trouble)


def test_a_comparison_shares_the_best_bound_and_reports_refusals():
    links = generate("grid", 9, spacing=2)
    entries = sinrlab.compare(links, ["h", "exact"], ["uniform", "psi"], beta=4)
    optimum = Oracle(links_of(links), beta=4, power="uniform").fewest_slots()
    assert [(entry.bound, entry.ratio) for entry in entries[::2]] == [(optimum, 9 / optimum), (optimum, 1)]
    assert all("longer than 1" in entry.refusal for entry in entries[1::2])


def test_a_comparison_takes_the_tightest_bound_and_rates_only_feasible_answers():
    links, model = generate("grid", 9, spacing=3), {"beta": 4, "power": "uniform"}
    oracle = Oracle(links_of(links), **model)
    for problem, best in (("schedule", oracle.fewest_slots()), ("capacity", oracle.capacity())):
        failing, exact = sinrlab.compare(
            links, ["udg", "exact"], "uniform", beta=4, problem=problem, separation=1
        )
        assert failing.result.bound != best  # pairs alone do not prove it
        assert (failing.bound, failing.ratio, exact.ratio) == (best, None, 1)


def test_a_light_link_beside_a_heavy_one_is_not_lost_in_rounding():
    links = Instance([(0, 0), (0, 30), (0, 9000)], [(1, 0), (1, 30), (1, 9000)], weights=[1e9, 1, 0.5])
    (entry,) = sinrlab.compare(links.take([0, 1]), "h", "mean", problem="weighted")
    assert entry.ratio == (1e9 + 1) / 1e9
    small = sinrlab.shrink(links, "suboptimal", problem="weighted").instance
    assert small.ids == ("0", "1") and "1,000,000,000 where 1,000,000,001 is possible" in small.note


def test_a_sum_that_differs_only_by_rounding_is_optimal():
    links = Instance([(0, 0), (-3, 0), (12, 0)], [(9, 0), (-2, 0), (11, 0)], weights=[0.3, 0.1, 0.2])
    model = {"problem": "weighted", "power": "uniform"}
    assert Oracle(links_of(links), power="uniform").capacity(links.weights) == 0.1 + 0.2 > 0.3
    with pytest.raises(InputError, match="nothing to shrink"):
        sinrlab.shrink(links, "suboptimal", slots=[["0"]], **model)
    (entry,) = sinrlab.compare(links.take([1, 2]), "exact", "uniform", problem="weighted")
    assert entry.ratio == 1


@pytest.mark.parametrize("kind", ["udg", "h", "gq", "gprime"])
def test_a_graph_marks_links_that_are_out_of_range(kind):
    links = Instance([(0, 0), (0, 900), (50000, 0)], [(100, 0), (50, 900), (60000, 0)])
    found = sinrlab.graph(links, kind, beta=2, noise="-60 dBm", max_power="20 dBm")
    assert dict(found.nodes(data="out_of_range")) == {"0": False, "1": False, "2": True}
    assert found.degree["2"] == 0 and found.graph["order"] == ["1", "0", "2"]


@pytest.mark.parametrize("power", [None, "uniform", "linear", "psi", "log", "control"])
@pytest.mark.parametrize(
    "shortest", [0.5, 1.01]
)  # psi refuses the one, and spends all its power on the other
def test_the_link_graph_does_not_depend_on_the_power(power, shortest):
    links = Instance([(0, 0), (0, 1), (0, 3), (90, 0)], [(shortest, 0), (2, 1), (2, 3), (92, 0)])
    oracle = Oracle(links_of(links), power="control")
    expected = {(str(v), str(w)) for v, w in combinations(range(4), 2) if not oracle.feasible([v, w])}
    found = sinrlab.graph(links, "gq", power=power, noise=1e-3, max_power=1)
    assert set(found.edges) == expected and ("1", "2") in expected
    assert not any(marked for _, marked in found.nodes(data="out_of_range"))


def test_a_stopped_comparison_has_run_the_quick_algorithms():
    seen = []
    entries = sinrlab.compare(
        generate("grid", 3), ["exact", "h"], "mean", progress=seen.append, stop=lambda: bool(seen)
    )
    assert [entry.algorithm for entry in entries] == ["h"]


def test_shrinking_claims_minimal_only_if_every_smaller_case_was_decided(monkeypatch):
    links = generate("grid", 3, spacing=20)
    assert sinrlab.shrink(links, "suboptimal").minimal
    monkeypatch.setattr(sinrlab.Result, "is_optimal", lambda self: False)
    assert not sinrlab.shrink(links, "suboptimal").minimal


def test_a_graph_labels_its_nodes_and_edges():
    # M = ⌈2 + (2/3) lg 216⌉ = 8, so groups 0 and 8 are one class.
    links = Instance([(0, 0), (0, 9000), (256, 2), (256, 5)], [(256, 0), (2, 9000), (257, 2), (257, 5)])
    found = sinrlab.graph(links, "gprime")
    labels = [(node["group"], node["length_class"], node["place"]) for node in found.nodes.values()]
    assert labels == [(8, 0, 3), (1, 1, 2), (0, 0, 0), (0, 0, 1)]
    kinds = {v + w: kind for v, w, kind in found.edges(data="kind")}
    assert kinds == {"23": "near", "02": "close", "03": "close", "01": "class", "12": "class", "13": "class"}


def test_inductiveness_counts_only_later_neighbours():
    star = nx.star_graph(3)
    assert [sinrlab.solve_inductive(star, order).k_most for order in ([0, 1, 2, 3], [1, 2, 3, 0])] == [3, 1]
    for middle, k in ((5, 3), (7, 2)):  # the outer links are joined only to the middle one
        links = Instance([(0, -90), (0, 0), (0, 90)], [(6, -90), (middle, 0), (6, 90)])
        assert sinrlab.inductiveness(links, "udg", separation=20).least == k


def test_positions_for_a_table_of_plane_distances_have_those_distances():
    table = np.array([[0, 3, 4], [3, 0, 5], [4, 5, 0]], dtype=float)
    points = node_positions(table)
    assert np.linalg.norm(points[:, None] - points, axis=2) == pytest.approx(table)


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def small_sweep(**options):
    return sinrlab.sweep("beta", [2, "10 dB"], ["first-fit"], n=15, seeds=4, **options)


def values(sweep):
    return [(run.x, run.seed, run.value) for run in sweep.runs]


def test_a_sweep_gives_means_and_t_intervals():
    point = small_sweep(executor=Counting()).table()[1]
    slots = [
        solve(generate("uniform", 15, seed=seed), algorithm="first-fit", beta=10).value for seed in range(4)
    ]
    half = 3.18245 * statistics.stdev(slots) / 2
    assert half > 0
    assert (point.x, point.mean, point.high - point.mean, point.mean - point.low) == pytest.approx(
        (10, statistics.mean(slots), half, half), rel=1e-5
    )


def test_a_sweep_resumes_from_a_journal_cut_mid_line(tmp_path):
    path = tmp_path / "runs.jsonl"
    whole = small_sweep(executor=Counting(), journal=path)
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:5], lines[5][:40]]))
    executor = Counting()
    assert values(small_sweep(executor=executor, journal=path)) == values(whole)
    assert executor.submitted == 3
    small_sweep(executor=executor, journal=path, alpha=4)
    assert executor.submitted == 3 + 8
    path.write_text(json.dumps({"my": "thesis"}))
    with pytest.raises(InputError, match="not the journal"):
        small_sweep(executor=executor, journal=path)


def test_a_journal_is_reused_only_by_the_code_that_wrote_it(tmp_path, monkeypatch):
    path, source = tmp_path / "runs.jsonl", tmp_path / "model.py"

    def submitted():
        journal.code_version.cache_clear()
        executor = Counting()
        small_sweep(executor=executor, journal=path)
        journal.code_version.cache_clear()
        return executor.submitted

    monkeypatch.setattr(journal, "_SOURCE", tmp_path)
    source.write_text("alpha = 3")
    assert (submitted(), submitted()) == (8, 0)
    source.write_text("alpha = 4")
    assert (submitted(), submitted()) == (8, 0)
    entries = [json.loads(line) for line in path.read_text().splitlines()]
    for entry in entries:  # as the first release wrote them
        task = {name: value for name, value in json.loads(entry["task"]).items() if name != "version"}
        entry["task"] = json.dumps(task, sort_keys=True)
    old = "".join(json.dumps(entry) + "\n" for entry in entries)
    path.write_text(old)
    assert submitted() == 8 and path.read_text().startswith(old)


@pytest.mark.parametrize(("settings", "beta", "slots"), [({}, 2, 2), ({"beta": 27}, 27, 3)])
def test_a_sweep_starts_from_the_generators_settings(settings, beta, slots):
    done = sinrlab.sweep("n", [4], ["exact"], kind="nested", seeds=1, executor=Counting(), **settings)
    assert Oracle(links_of(generate("nested", 4)), beta=beta).fewest_slots() == slots
    assert (done.settings.beta, done.runs[0].value) == (beta, slots)


@pytest.mark.parametrize(
    ("vary", "x", "options", "settings"),
    [
        ("delta", 30, {"delta": 30}, {}),
        ("alpha", 6, {}, {"alpha": 6}),
        ("gamma", 1, {}, {"power": "linear"}),
        ("z", 1, {}, {"separation": 1}),
    ],
)
def test_a_sweep_varies_what_it_is_asked_to(vary, x, options, settings):
    (point,) = sinrlab.sweep(vary, [x], ["udg"], n=60, seeds=3, beta=1, executor=Counting()).table()
    instances = [generate("uniform", 60, seed=seed, **options) for seed in range(3)]
    results = [solve(links, algorithm="udg", beta=1, **settings) for links in instances]
    assert point.mean == pytest.approx(statistics.mean(result.value for result in results))
    assert point.infeasible == sum(not result.feasible for result in results)


def test_a_sweep_is_the_same_on_processes_and_on_dask():
    from distributed import Client

    expected = values(small_sweep(executor=Counting()))
    assert values(small_sweep()) == expected
    with Client(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        assert values(small_sweep(executor=client.get_executor())) == expected


def test_natural_mistakes_in_python_are_refused_or_understood():
    links = generate("grid", 13)
    result = solve(links)
    assert check(links, result).value == check(links, result.slots).value == 13
    assert sinrlab.examine(links, [1, 2]).slot.links == ("1", "2")
    for mistake in (
        lambda: sinrlab.examine(links, "12"),
        lambda: check(links, {"0": 1}),
        lambda: solve("links.csv"),
    ):
        with pytest.raises(InputError, match="got"):
            mistake()
