"""Values, bounds and claims of optimality for awkward weights, against enumeration in fractions."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of

WEIGHTS = {
    "billion": lambda rng: [1e9, *rng.integers(1, 4, 7)],
    "half": lambda rng: [1e13 + 0.5, *rng.integers(1, 4, 7)],
    "large": lambda rng: 1e14 + rng.integers(0, 4, 8),
    "fractions": lambda rng: rng.random(8),
    "past floats": lambda rng: [1e20, *rng.integers(1, 4, 7)],
}


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("power", ["mean", "control"])
@pytest.mark.parametrize("algorithm", ["first-fit", "search", "exact"])
def test_bounds_are_true_and_optimal_means_optimal(algorithm, power, kind):
    for seed in range(8):
        weights = np.array(WEIGHTS[kind](np.random.default_rng(seed)), float)
        instance = sinrlab.generate("uniform", 8, seed=seed, side=45).replace(weights=weights)
        exactly = [Fraction(weight) for weight in weights]
        best = Oracle(links_of(instance), beta=2, power=power).capacity(exactly)
        polls = itertools.count()
        result = sinrlab.solve(
            instance,
            algorithm=algorithm,
            problem="weighted",
            beta=2,
            power=power,
            time_limit=600,
            stop=lambda polls=polls: algorithm == "search" and next(polls) > 25,
        )
        found = sum(exactly[row] for row in result.slots[0].rows)
        assert result.value == float(found)
        assert Fraction(result.bound) >= best
        assert found == best or not result.is_optimal()
        if algorithm != "first-fit" and kind == "past floats":
            assert not result.is_optimal()
            assert "rounding" in result.notes[-1]
        elif algorithm == "exact":
            assert (result.is_optimal(), result.stopped, result.notes) == (True, False, ())
        elif algorithm == "search":
            assert found == best


@pytest.mark.parametrize("algorithm", ["search", "exact"])
@pytest.mark.parametrize("heavy", [1e9, 1e13 + 0.5])
def test_a_light_link_is_not_lost(algorithm, heavy):
    links = sinrlab.Instance([(0, 0), (0, 30)], [(1, 0), (1, 30)], weights=[heavy, 1])
    result = sinrlab.solve(links, algorithm=algorithm, problem="weighted")
    assert (result.value, result.bound, result.is_optimal()) == (heavy + 1, heavy + 1, True)
