"""The heuristics, the optimum and the bounds follow a propagation model that is not the power law."""

import itertools

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab.algorithms.kernels import loads
from sinrlab.model import network
from sinrlab.model.propagation import PathLoss


class TwoSlopes(PathLoss):
    name = "two slopes"

    def lg_falloff(self, lg_distance):
        return np.minimum(-2 * lg_distance, np.log2(100) - 4 * lg_distance)


class TwoSlopeOracle(Oracle):
    def gain(self, distance):
        return distance**-2 if distance <= 10 else 100 * distance**-4


@pytest.fixture(autouse=True)
def two_slopes(monkeypatch):
    monkeypatch.setattr(network, "propagation_for", TwoSlopes)


@pytest.mark.parametrize("power", ["uniform", "control"])
@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
def test_answers_and_bounds_are_right(problem, power):
    differs = False
    for seed in range(8):
        rng = np.random.default_rng(seed)
        senders = rng.uniform(0, 45, (8, 2))
        instance = sinrlab.Instance(
            senders, senders + rng.uniform(1, 10, (8, 2)), weights=rng.integers(1, 9, 8)
        )
        model = {"beta": 2, "power": power, "bidirectional": seed == 4}
        model |= {"noise": 1e-3, "max_power": 1} if seed % 2 else {}
        oracle = TwoSlopeOracle(links_of(instance), **model)
        differs |= oracle.feasible_sets() != Oracle(links_of(instance), **model).feasible_sets()
        if problem == "schedule":
            best, sign = oracle.fewest_slots(), 1
        else:
            best, sign = oracle.capacity(instance.weights if problem == "weighted" else None), -1
        for algorithm in ("first-fit", "greedy-physical", "search", "exact"):
            polls = itertools.count()
            result = sinrlab.solve(
                instance,
                algorithm=algorithm,
                problem=problem,
                time_limit=600,
                stop=lambda polls=polls, search=algorithm == "search": search and next(polls) > 40,
                **model,
            )
            slots = [slot.rows.tolist() for slot in result.slots]
            assert result.feasible and all(map(oracle.feasible, slots))
            assert sign * result.bound <= sign * best <= sign * result.value
            if algorithm in ("search", "exact"):
                assert result.value == best
            elif algorithm == "first-fit" or problem != "weighted":  # the first slot has no room left
                assert not any(oracle.feasible([*slots[0], v]) for v in range(8) if v not in slots[0])
        assert result.is_optimal()
    assert differs


def test_a_table_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(loads, "TABLE_LINKS", 10)
    with pytest.raises(sinrlab.InputError, match=r"two slopes.*limit is 10 links; there are 11"):
        sinrlab.solve(sinrlab.generate("uniform", 11), algorithm="first-fit")


def test_a_rule_made_for_the_power_law_says_so():
    result = sinrlab.solve(sinrlab.generate("uniform", 5), algorithm="kesselheim")
    assert "kesselheim assumes the power law" in result.notes[0]
    assert "With two slopes" in result.notes[0]
