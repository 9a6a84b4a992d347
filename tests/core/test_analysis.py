"""Explanations, supplied schedules, fields, shrinking, comparisons and sweeps."""

import json
import statistics
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings, check, generate, solve
from sinrlab.analysis import explain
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
    assert (point.x, point.mean, point.high - point.mean) == pytest.approx(
        (10, statistics.mean(slots), half), rel=1e-5
    )


def test_a_sweep_resumes_from_a_journal_cut_mid_line(tmp_path):
    journal = tmp_path / "runs.jsonl"
    whole = small_sweep(executor=Counting(), journal=journal)
    lines = journal.read_text().splitlines()
    journal.write_text("\n".join([*lines[:5], lines[5][:40]]))
    executor = Counting()
    assert values(small_sweep(executor=executor, journal=journal)) == values(whole)
    assert executor.submitted == 3
    small_sweep(executor=executor, journal=journal, alpha=4)
    assert executor.submitted == 3 + 8
    journal.write_text(json.dumps({"my": "thesis"}))
    with pytest.raises(InputError, match="not the journal"):
        small_sweep(executor=executor, journal=journal)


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
