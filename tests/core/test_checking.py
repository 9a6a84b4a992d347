"""Results and slots that are handed back to `check`, `examine` and `shrink`."""

import numpy as np
import pytest

from oracle import Oracle, links_of
from sinrlab import Instance, check, examine, generate, shrink, solve
from sinrlab.solving.registry import ALGORITHMS

# a has an SINR of 8 at equal powers, and of 16 if b is 3 dB quieter. c is far from both.
TRIO = Instance([(0, 0), (30, 0), (9000, 0)], [(10, 0), (40, 0), (9010, 0)], ids="abc")


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("noise", [{}, {"noise": 1e-7, "max_power": 2}])
def test_a_result_comes_back_from_the_check_as_it_was(name, noise):
    near = generate("uniform", 7, seed=4).replace(weights=np.arange(1, 8) / 3, demands=[2, 1, 1, 1, 1, 1, 1])
    with_far = Instance([*near.senders, (5000, 0)], [*near.receivers, (6000, 0)])
    for links in (near, with_far):
        for problem in ALGORITHMS[name].problems:
            if problem == "rate" and not noise:
                continue
            for power in (None, "uniform", "psi", 0.3, "control"):
                model = {"alpha": 3.5, "beta": 2, "power": power, "time_limit": 0.02, **noise}
                result = solve(links, algorithm=name, problem=problem, **model)
                again = check(links, result)
                assert again.settings == result.settings and not again.faults
                assert (again.feasible, again.headline()) == (result.feasible, result.headline())
                for old, new in zip(result.slots, again.slots, strict=True):
                    assert new.power_db == pytest.approx(old.power_db)


def test_a_result_under_an_oblivious_power_keeps_that_powers_bound():
    links = generate("nested", 4)
    result = solve(links, algorithm="first-fit", power="uniform")
    assert check(links, result).bound == Oracle(links_of(links), beta=2, power="uniform").fewest_slots() == 4
    assert check(links, solve(links).slots).settings.power == "mean"


def test_keywords_override_a_results_settings_and_powers():
    result = check(TRIO, [["a", "b", "c"]], [[0, -3, 0]], beta=10)
    assert check(TRIO, result).feasible
    assert not check(TRIO, result, beta=17).feasible
    assert not check(TRIO, result, power="uniform").feasible
    assert not check(TRIO, result, [[0, 0, 0]]).feasible
    assert check(TRIO, result, noise=1e-9, max_power=0.1).slots[0].power_db == pytest.approx([-10, -13, -10])


def test_slots_bring_their_powers():
    (slot,) = check(TRIO, [["c", "b", "a"]], [[0, -3, 0]]).slots
    assert check(TRIO, [slot], beta=10).feasible and examine(TRIO, slot, beta=10).slot.feasible
    assert not check(TRIO, [slot], beta=10, power="uniform").feasible
    assert not examine(TRIO, slot, beta=10, power="uniform").slot.feasible
    verdict = examine(TRIO, slot, beta=20)  # the best common SINR of a and b is √(8 · 64)
    assert (verdict.culprits, verdict.hopeless) == (("a", "b"), ())
    assert examine(TRIO, slot, beta=23).hopeless == ("a", "b")


def test_shrinking_a_result_keeps_its_settings_and_powers():
    result = check(TRIO, [["c"], ["a", "b"]], [[0], [-10, 0]], beta=2)  # equal powers would pass
    small = shrink(TRIO, slots=result)
    assert (small.instance.settings.beta, small.slots, small.minimal) == (2, (("a", "b"),), True)
    assert small.power_db[0] == pytest.approx((-10, 0))


def test_a_capacity_answer_counts_each_link_once():
    links = TRIO.replace(weights=[1, 2, 4], demands=[2, 1, 1])
    assert check(links, [["a", "c"]], problem="weighted").value == 5
    result = check(links, [["a", "c"], ["a"]], problem="capacity")
    assert result.value == 2
    assert result.faults == ("Repeated links: a (2 of 1).", "A capacity answer has one slot; this has 2.")


def test_examine_tells_bad_powers_from_a_hopeless_set():
    (slot,) = check(TRIO, [["c", "b", "a"]], [[-5, -3, 0]]).slots
    assert examine(TRIO, slot).slot.power_db == pytest.approx([0, -3, -5])
    verdict = examine(TRIO, TRIO.ids, beta=10, power="uniform")
    assert (verdict.culprits, verdict.hopeless) == (("a", "b"), ())
    links = Instance([(0, 0), (900, 0)], [(1, 0), (950, 0)], ids="ab")  # b's signal is 8e-6
    assert examine(links, ["a", "b"], noise=1e-5, max_power=1).hopeless == ("b",)


def test_one_power_over_the_largest_is_a_fault_and_fails_that_link_alone():
    links = Instance([(0, 0), (0, 900), (900, 0)], [(1, 0), (1, 900), (901, 0)])
    model = {"noise": "-90dBm", "max_power": "10dBm"}
    result = check(links, [["0", "1"], ["2"]], [[10.1, 10], [0]], **model)
    assert result.faults == ("Some powers exceed the largest power.",)
    assert [slot.passing.tolist() for slot in result.slots] == [[False, True], [True]]
    assert check(links, [["0", "1"], ["2"]], [[10, 10], [0]], **model).feasible


@pytest.mark.parametrize("power", ["uniform", "control"])
def test_examine_does_not_blame_a_link_that_only_the_margin_puts_out_of_range(power):
    # Alone, the far link has an SINR of 10, between β and 10β. The other two drown each other.
    links = Instance([(0, 0), (0, 0.1), (900, 0)], [(1, 0), (1, 0.1), (910, 0)], ids=["a", "b", "far"])
    verdict = examine(links, links.ids, power=power, beta=2, margin=10, noise=1e-4, max_power=1)
    assert verdict.culprits == verdict.hopeless == ("a", "b")
