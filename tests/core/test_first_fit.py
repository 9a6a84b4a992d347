import csv
import itertools
import math
import re
from pathlib import Path

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab.algorithms.kernels import fill
from sinrlab.solving.trace import MAX_REFUSAL_STEPS

DATA = Path(__file__).parents[1] / "data" / "benchmark"
KNOWN = [
    row
    for row in csv.DictReader((DATA / "known.csv").read_text().splitlines())
    if (DATA / row["file"]).exists()
]
METRICS = {"euclidean": (2, 2), "l1": (2, 1), "linf": (2, math.inf), "line": (1, 2), "space": (3, 2)}
POWERS = ["uniform", "mean", "linear", 0.3, "psi", "log", "control"]


def drawn(seed, power, n=30):
    """Links with weights, demands, a relay node and a duplicate; settings; and the oracle for both."""
    rng = np.random.default_rng(seed)
    metric = list(METRICS)[seed % 5]
    axes, norm = METRICS[metric]
    senders = rng.uniform(0, [900, 90, 40][axes - 1], (n, axes))
    steps = rng.uniform(1.5, 8, (n, axes)) * rng.choice([-1, 1], (n, axes))
    senders[1] = senders[0] + steps[0]
    senders[3], steps[3] = senders[2], steps[2]
    weights, demands = rng.integers(1, 5, n), rng.choice([1, 1, 1, 2, 3], n)
    instance = sinrlab.Instance(senders, senders + steps, metric=metric, weights=weights, demands=demands)
    model = {"alpha": rng.choice([2.5, 3, 4]), "beta": rng.choice([0.4, 2, 10]), "power": power}
    model["bidirectional"] = seed % 3 == 0
    if seed % 2:
        model |= {"noise": 5 / model["beta"] / 10 ** model["alpha"], "max_power": 5}
    return instance, model, Oracle(links_of(instance), norm=norm, **model)


def plain_first_fit(oracle, order):
    slots = []
    for v in order:
        if oracle.feasible([v]):
            slot = next((slot for slot in slots if oracle.feasible([*slot, v])), None)
            slots.append([v]) if slot is None else slot.append(v)
    return [sorted(slot) for slot in slots]


def rows(result):
    return [slot.rows.tolist() for slot in result.slots]


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known["file"])
def test_slot_counts_are_the_known_ones(known):
    model = {name: known[name] for name in ("alpha", "beta", "power")}
    result = sinrlab.solve(sinrlab.read(DATA / known["file"]), algorithm="first-fit", **model)
    assert result.is_feasible()
    assert result.value == int(known["first_fit_slots"])


@pytest.mark.parametrize("power", POWERS)
@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
def test_slots_are_those_of_plain_first_fit(problem, power):
    for seed in range(10):
        instance, model, oracle = drawn(seed, power)
        order = sorted(range(len(instance)), key=oracle.length)
        if problem == "schedule":
            order = [v for v in order[::-1] for _ in range(instance.demands[v])]
        elif problem == "weighted":
            order.sort(key=lambda v: -instance.weights[v])
        result = sinrlab.solve(instance, algorithm="first-fit", problem=problem, **model)
        assert not result.failing_slots
        slots = plain_first_fit(oracle, order)
        assert rows(result) == (slots if problem == "schedule" else slots[:1] or [[]])


def test_large_slots_are_those_of_first_fit_on_a_matrix():
    instance = sinrlab.generate("uniform", 2500, seed=1)
    length = np.hypot(*(instance.senders - instance.receivers).T)
    gaps = instance.senders[:, None] - instance.receivers
    affectance = (length / np.hypot(gaps[..., 0], gaps[..., 1])) ** 3
    kept, load = [], np.zeros(len(length))
    for v in np.argsort(length, kind="stable"):
        if load[v] <= 0.5 and (load[kept] + affectance[v, kept] <= 0.5).all():
            affectance[v, v] = 0
            load += affectance[v]
            kept.append(v)
    result = sinrlab.solve(instance, algorithm="first-fit", problem="capacity", beta=2, power="uniform")
    assert len(kept) > 600
    assert rows(result) == [sorted(kept)]


@pytest.mark.parametrize("power", ["mean", "control"])
def test_a_table_of_distances_gives_the_slots_of_its_points(power):
    plane = sinrlab.generate("uniform", 25, seed=2, side=80)
    points = np.vstack([plane.senders, plane.receivers])
    table = sinrlab.distance_table(np.linalg.norm(points[:, None] - points, axis=2), dimension=2, packing=1)
    instance = sinrlab.Instance(np.arange(25), np.arange(25, 50), metric=table)
    oracle = Oracle(links_of(plane), beta=2, power=power)
    result = sinrlab.solve(instance, algorithm="first-fit", beta=2, power=power)
    assert rows(result) == plain_first_fit(oracle, sorted(range(25), key=oracle.length)[::-1])


@pytest.mark.parametrize(("power", "slots"), [("uniform", 8), ("mean", 8), ("control", 1)])
def test_lengths_past_float64(power, slots):
    result = sinrlab.solve(sinrlab.generate("barrier-combined", 8), algorithm="first-fit", power=power)
    assert result.is_feasible()
    assert result.value == slots


@pytest.mark.parametrize("power", ["uniform", "control"])
def test_a_slot_exactly_at_the_threshold_is_taken(power):
    pair = sinrlab.Instance([0, 4], [1, 3], metric="line")  # each hears the other from 3 away
    assert sinrlab.solve(pair, algorithm="first-fit", beta=27, power=power).headline() == "1 slot, feasible"
    assert sinrlab.solve(pair, algorithm="first-fit", beta=27.000001, power=power).value == 2


def test_large_demands_take_a_slot_a_copy():
    links = sinrlab.Instance([(0, 0), (900, 0)], [(1, 0), (901, 0)], demands=[700, 300])
    result = sinrlab.solve(links, algorithm="first-fit", beta=0.01)
    assert rows(result) == [[0, 1]] * 300 + [[0]] * 400


def test_control_falls_back_on_mean_power_and_says_so(monkeypatch):
    monkeypatch.setattr(fill, "CONTROL_LINKS", 10)
    for seed in range(6):
        instance, model, oracle = drawn(seed, "control")
        result = sinrlab.solve(instance, algorithm="first-fit", trace=True, **model)
        assert "mean power" in result.notes[0]
        assert not result.failing_slots
        assert all(oracle.feasible(slot) for slot in rows(result))


@pytest.mark.parametrize(
    ("problem", "power"), list(itertools.product(["schedule", "weighted"], ["mean", "control"]))
)
def test_a_trace_ends_at_the_result(problem, power):
    for seed in range(4):
        instance, model, _ = drawn(seed, power, 16)
        result = sinrlab.solve(instance, algorithm="first-fit", problem=problem, trace=True, **model)
        trace = result.trace
        assert 4 <= len(trace.pseudocode) <= 6 and max(map(len, trace.pseudocode)) < 40
        assert not trace.placed(0)
        assert sorted(trace.placed(len(trace.steps) - 1)) == sorted(
            (row, number) for number, slot in enumerate(rows(result)) for row in slot
        )
        assert all(step.line < len(trace.pseudocode) and "nan" not in step.text for step in trace.steps)
        assert rows(result) == rows(sinrlab.solve(instance, algorithm="first-fit", problem=problem, **model))


def test_a_refusal_gives_the_true_sinr():
    instance = sinrlab.generate("uniform", 30, seed=3, side=60)
    oracle = Oracle(links_of(instance), beta=2)
    trace = sinrlab.solve(instance, algorithm="first-fit", beta=2, trace=True).trace
    told = 0
    for at, step in enumerate(trace.steps):
        if found := re.search(r"take slot (\d+): .* (?:be|to) ([\d.]+), under β = 2\.$", step.text):
            slot = [row for row, number in trace.placed(at) if number == int(found[1]) - 1]
            assert float(found[2]) == pytest.approx(min(oracle.sinrs([*slot, *step.links])), rel=6e-3)
            assert set(step.blockers) <= set(slot)
            told += 1
    assert told > 20


def test_late_refusals_share_a_step():
    link = sinrlab.Instance([(0, 0)], [(1, 0)], demands=[MAX_REFUSAL_STEPS + 3])
    steps = sinrlab.solve(link, algorithm="first-fit", trace=True).trace.steps
    assert [step.text for step in steps[-3:]] == [
        "Link 0 cannot take slot 3: another copy of it is there.",
        "Link 0 cannot take slots 4 to 5 either.",
        "Link 0 opens slot 6: it is alone, so nothing interferes.",
    ]
    assert sinrlab.solve(link, algorithm="first-fit").trace is None
