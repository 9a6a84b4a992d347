import math

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of

BASELINES = ["approx-log-n", "greedy-physical", "kesselheim"]


def drawn(seed, side):
    rng = np.random.default_rng(seed)
    instance = sinrlab.generate("uniform", 40, seed=seed, side=side)
    instance = instance.replace(weights=rng.integers(1, 99, 40), demands=rng.choice([1, 1, 1, 3], 40))
    model = {"alpha": rng.choice([2.5, 3, 4]), "beta": rng.choice([1, 2, 10])}
    return instance, model


def rows(result):
    return [slot.rows.tolist() for slot in result.slots]


def copies(instance, problem):
    return [
        v for v, demand in enumerate(instance.demands) for _ in range(demand if problem == "schedule" else 1)
    ]


def slot_by_slot(instance, problem, order, pick):
    slots = []
    while order:
        slots.append(sorted(pick(order)))
        for v in slots[-1]:
            order.remove(v)
    if problem == "weighted":
        return [max(slots, key=lambda slot: instance.weights[slot].sum())]
    return slots if problem == "schedule" else slots[:1]


def growing(fits):
    def pick(order):
        kept = []
        for v in order:
            if v not in kept and fits(kept, v):
                kept.append(v)
        return kept

    return pick


@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
@pytest.mark.parametrize("seed", range(3))
class TestRules:
    def test_approx_log_n(self, seed, problem):
        instance, model = drawn(seed, 600)
        o = Oracle(links_of(instance), power="uniform", **model)
        c = max(2, (288 * o.beta * (o.alpha - 1) / (o.alpha - 2)) ** (1 / o.alpha))

        def pick(left):
            chosen = []
            while left:
                chosen.append(v := left[0])
                left = [u for u in left if o.d(u, v) > c * o.length(v)]
                left = [u for u in left if o.beta / o.sinrs([u, *chosen])[0] < 2 / 3]
            return chosen

        result = sinrlab.solve(instance, algorithm="approx-log-n", problem=problem, **model)
        assert rows(result) == slot_by_slot(
            instance, problem, sorted(copies(instance, problem), key=o.length), pick
        )
        assert result.is_feasible() and not result.notes

    def test_kesselheim(self, seed, problem):
        instance, model = drawn(seed, 900)
        o = Oracle(links_of(instance), power="control", **model)

        def fits(kept, v):
            total = sum((o.length(w) / d) ** o.alpha for w in kept for d in (o.d(w, v), o.d(v, w)))
            return total <= 1 / (2 * 3**o.alpha * (4 * o.beta + 2))

        result = sinrlab.solve(instance, algorithm="kesselheim", problem=problem, **model)
        order = sorted(copies(instance, problem), key=o.length)
        assert rows(result) == slot_by_slot(instance, problem, order, growing(fits))
        assert result.is_feasible() and not result.notes
        for slot in result.slots:
            power = {}
            for v in sorted(slot.rows, key=o.length, reverse=True):
                power[v] = (
                    4 * o.beta * sum(power[w] * (o.length(v) / o.d(w, v)) ** o.alpha for w in power) or 1
                )
            assert slot.power_db == pytest.approx(
                [10 * math.log10(power[v] / max(power.values())) for v in slot.rows]
            )

    @pytest.mark.parametrize("power", ["mean", "control"])
    def test_greedy_physical(self, seed, problem, power):
        instance, model = drawn(seed, 120)
        model |= {"power": power, "bidirectional": seed == 0}
        if seed == 1 and power == "mean":
            model |= {"noise": 0.9 / model["beta"] / 16 ** model["alpha"], "max_power": 1}
        o, everyone = Oracle(links_of(instance), **model), copies(instance, problem)
        order = sorted(everyone, key=lambda v: sum(o.feasible([v, w]) for w in everyone))
        result = sinrlab.solve(instance, algorithm="greedy-physical", problem=problem, **model)
        assert rows(result) == slot_by_slot(
            instance, problem, order, growing(lambda kept, v: o.feasible([*kept, v]))
        )
        assert result.is_feasible()


def test_approx_log_n_needs_alpha_above_two():
    with pytest.raises(sinrlab.InputError, match="α above 2"):
        sinrlab.solve(sinrlab.generate("uniform", 5), algorithm="approx-log-n", alpha=2)


@pytest.mark.parametrize("name", ["approx-log-n", "kesselheim"])
def test_a_failure_outside_the_model_is_noted_and_shown(name):
    links = sinrlab.Instance([0, 5000], [1, 15000], metric="line")  # linear power drowns the short link
    result = sinrlab.solve(links, algorithm=name, power="linear", beta=2.0)
    assert Oracle(links_of(links), beta=2, power="linear").feasible([0, 1]) is False
    assert "linear power" in result.notes[0]
    assert result.value == 1 and not result.is_feasible()


def test_kesselheim_turns_its_powers_down_until_the_weakest_link_reaches_beta():
    instance, model = drawn(0, 900)
    result = sinrlab.solve(instance, algorithm="kesselheim", noise=1e-30, max_power="20 dBm", **model)
    oracle = Oracle(links_of(instance), noise=1e-30, max_power=100, **model)
    for slot in result.slots:
        assert min(oracle.sinrs(slot.rows, 10 ** (slot.power_db / 10))) == pytest.approx(oracle.beta)
    assert "noise" in result.notes[0]


@pytest.mark.parametrize("name", BASELINES)
def test_lengths_past_float64(name):
    for power in (None, "control"):
        result = sinrlab.solve(sinrlab.generate("barrier-combined", 8), algorithm=name, power=power)
        assert result.is_feasible()
        assert all(np.isfinite(slot.power_db).all() for slot in result.slots)


@pytest.mark.parametrize("name", BASELINES)
def test_relays_and_copies_never_share_a_slot(name):
    chain = sinrlab.Instance([(0, 0), (1, 0)], [(1, 0), (2, 0)], demands=[2, 1])
    result = sinrlab.solve(chain, algorithm=name, beta=1e-6)
    assert sorted(rows(result)) == [[0], [0], [1]]
