"""The hunt. Every find is worked out again by the oracle."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings
from sinrlab.analysis.hunting.climb import luby
from sinrlab.analysis.hunting.question import loads_under, quick_optimum
from sinrlab.analysis.processes import local_processes


def hunt(start=None, **options):
    return sinrlab.hunt(start, **{"beta": 2, "climbs": 2, "workers": 1, "algorithm": "first-fit"} | options)


def first_fit_slots(oracle):
    slots = []
    for v in sorted(range(len(oracle.links)), key=oracle.length)[::-1]:
        slot = next((slot for slot in slots if oracle.feasible([*slot, v])), None)
        slots.append([v]) if slot is None else slot.append(v)
    return len(slots)


def by_pairs(instance):
    a, slots = sinrlab.affectance(instance), []
    for v in range(len(instance)):
        fits = (slot for slot in slots if all(max(a[w, v], a[v, w]) <= 1 / 2 for w in slot))
        slots.append([v]) if (slot := next(fits, None)) is None else slot.append(v)
    return [[instance.ids[v] for v in slot] for slot in slots]


@pytest.mark.parametrize("power", ["uniform", "mean", "control"])
@pytest.mark.parametrize("model", [{}, {"noise": 2e-4, "max_power": 9}, {"bidirectional": True}])
def test_the_quick_optimum_is_the_oracles(power, model):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        senders, weights = rng.uniform(0, 40, (7, 2)), rng.integers(1, 9, 7)
        links = Instance(senders, senders + rng.uniform(3, 9, (7, 2)), weights=weights)
        oracle = Oracle(links_of(links), beta=2, power=power, **model)
        expected = oracle.fewest_slots(), oracle.capacity(), oracle.capacity(weights)
        for problem, optimum in zip(("schedule", "capacity", "weighted"), expected, strict=True):
            settings = Settings(beta=2, problem=problem, **model)
            assert quick_optimum(loads_under(links.replace(settings=settings), power, 1)) == optimum


def test_restarts_follow_lubys_sequence():
    assert list(map(luby, range(15))) == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]


def test_first_fit_is_led_to_twice_the_optimum_on_links_that_are_few_short_and_steady():
    find = hunt(climbs=2)
    links = links_of(find.instance)

    def ratio(some):
        oracle = Oracle(some, beta=2)
        return first_fit_slots(oracle) / oracle.fewest_slots()

    assert find.ratio == ratio(links) >= 2 and find.optimum.is_optimal() and find.steady
    assert all(
        ratio(fewer) < find.ratio for fewer in map(list, itertools.combinations(links, len(links) - 1))
    )
    assert np.array_equal(np.round(links, 3), links)
    for nudge in np.random.default_rng(0).uniform(-1e-4, 1e-4, (10, len(links), 2, 2)):
        assert ratio((links + nudge).tolist()) == find.ratio
    assert sinrlab.solve(find.instance).value == find.result.value


def test_uniform_power_needs_a_slot_a_link_where_control_needs_one():
    find = hunt(algorithm="exact", power="uniform", against_power="control", n=7, climbs=6)
    links = links_of(find.instance)
    assert Oracle(links, beta=2, power="uniform").fewest_slots() == find.ratio == 7
    assert Oracle(links, beta=2, power="control").feasible(range(7))
    assert find.summary() == (
        "On 7 links, the optimum under uniform power gives 7 slots, "
        "and the proven optimum under power control is 1: a ratio of 7."
    )


@pytest.mark.parametrize("problem", ["capacity", "weighted"])
def test_capacity_with_noise_and_a_limit_on_delta(problem):
    model = {"noise": 1e-3, "max_power": 1, "power": "uniform"}
    find = hunt(problem=problem, n=5, spread=3, climbs=1, **model)
    oracle, weights = Oracle(links_of(find.instance), beta=2, **model), find.instance.weights
    lengths, (slot,) = list(map(oracle.length, range(len(weights)))), find.result.slots
    assert max(lengths) <= 3 * min(lengths) and oracle.feasible(slot.rows)
    assert (
        find.ratio == pytest.approx(oracle.capacity(weights) / weights[slot.rows].sum()) and find.ratio >= 1.5
    )


def test_the_sum_rate():
    model = {"noise": 1e-6, "max_power": 1, "power": "uniform"}
    find = hunt(problem="rate", n=5, climbs=1, **model)
    oracle, weights = Oracle(links_of(find.instance), **model), find.instance.weights

    def rate(slot):
        return sum(weights[v] * math.log2(1 + sinr) for v, sinr in zip(slot, oracle.sinrs(slot), strict=True))

    sets = [slot for size in range(1, 6) for slot in itertools.combinations(range(len(weights)), size)]
    assert find.ratio == pytest.approx(max(map(rate, sets)) / rate(find.result.slots[0].rows))
    assert find.ratio > 1


def test_fixed_work_gives_one_find_on_any_executor():
    def found(**where):
        find = hunt(n=4, climbs=2, **where)
        return find.instance, find.tried

    here = found()
    with ThreadPoolExecutor(2) as threads, local_processes(1) as processes:
        assert here == found(executor=threads, workers=3) == found(executor=processes, workers=2)
    assert here != found(seed=1)


@pytest.mark.parametrize("trouble", ["suboptimal", "failing"])
def test_testing_only_pairs_is_caught(trouble):
    find = hunt(algorithm=by_pairs, trouble=trouble)
    oracle, n = Oracle(links_of(find.instance), beta=2), len(find.instance)
    assert find.failed and find.ratio == math.inf and "INFEASIBLE" in find.summary()
    assert not oracle.feasible(range(n))
    assert all(map(oracle.feasible, itertools.combinations(range(n), n - 1)))


def test_a_function_that_loses_a_link_or_raises_is_a_find_of_the_fewest_links():
    def raises(links):
        return [[link] for link in links.ids] if len(links) < 4 else 1 / 0

    lost = hunt(algorithm=lambda links: [[link] for link in links.ids[:2]])
    assert lost.failed and lost.result.faults and len(lost.instance) == 3
    raised = hunt(algorithm=raises)
    assert raised.result is None and len(raised.instance) == 4
    assert "in raises: ZeroDivisionError" in raised.summary()
    with pytest.raises(InputError, match="ZeroDivisionError"):
        hunt(algorithm=lambda links: 1 / 0)


def test_an_endless_loop_is_a_find(monkeypatch):
    def loops(links):
        while len(links) > 1:
            pass
        return [links.ids]

    monkeypatch.setattr("sinrlab.analysis.hunting.run._TIDYING_SECONDS", 0)
    find = hunt(algorithm=loops, n=2)
    assert find.failed and "still running after 1 s" in find.error and not find.steady


def test_stop_keeps_the_best_and_a_start_keeps_its_ids_and_metric():
    start = Instance([0, 30, 60, 90, 120, 150], [9, 41, 72, 98, 127, 163], ids="abcdef", metric="line")
    seen = []
    find = hunt(
        start, climbs=None, time_limit=300, progress=seen.append, stop=lambda: seen and seen[-1].ratio > 1
    )
    oracle = Oracle(links_of(find.instance), beta=2)
    assert find.ratio == first_fit_slots(oracle) / oracle.fewest_slots() >= seen[-1].ratio > 1
    assert set(find.instance.ids) <= set(start.ids) and find.instance.metric.name == "line"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"n": 21}, "2 to 20 links"),
        ({"n": 2.5}, "whole number"),
        ({"algorithm": "search"}, "too slow"),
        ({"algorithm": "exact"}, "another power"),
        ({"against_power": "loud"}, "Unknown power"),
        ({"spread": 1}, "more than 1"),
        ({"executor": 4}, "Executor"),
        ({"start": Instance([(0, 0), (9, 9)], [(1, 0), (9, 19)]), "spread": 4}, "Δ = 10"),
        ({"start": "links.csv"}, "An Instance is needed"),
    ],
)
def test_bad_input_names_its_cause(options, words):
    with pytest.raises(InputError, match=words):
        hunt(**options)
