"""Answers at the edges of the model: huge weights, noise, rounded coordinates, other gains."""

import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pytest

from oracle import Oracle, links_of
from sinrlab import Instance, check, distance_table, examine, generate, graph, solve
from sinrlab.model import network
from sinrlab.model.propagation import PathLoss
from sinrlab.solving.registry import solvers_of

NOISE = {"noise": 1e-6, "max_power": 100, "beta": 2}


@pytest.mark.parametrize("heavy", [1e9, 1e13 + 0.5, 1e14 + 0.3, 1e20])
def test_an_answer_that_misses_a_light_link_is_not_optimal(heavy):
    links = Instance([(0, 0), (0, 30)], [(1, 0), (1, 30)], weights=[heavy, 1])
    assert Oracle(links_of(links)).feasible([0, 1])
    result = solve(links, problem="weighted", algorithm="h")
    assert result.slots[0].links == ("0",) and not result.is_optimal()
    assert "optimal" not in result.summary()


def test_a_value_and_a_bound_that_differ_are_shown_apart():
    links = Instance([(0, 0), (0, 30)], [(1, 0), (1, 30)], weights=[1e9, 1])
    summary = solve(links, problem="weighted").summary()
    assert "weight 1,000,000,000 " in summary and "at most 1,000,000,001." in summary


def test_fractional_weights_can_still_be_optimal():
    links = Instance([(0, 0), (0, 1), (0, 900)], [(4, 0), (4, 1), (4, 900)], weights=[0.1, 0.3, 0.7])
    assert solve(links, problem="weighted", algorithm="first-fit").is_optimal()


@pytest.mark.parametrize("name", solvers_of("schedule"))
def test_a_lone_link_gets_its_least_power(name):
    result = solve(Instance([(0, 0)], [(10, 0)]), algorithm=name, power="control", **NOISE)
    assert result.feasible
    assert result.slots[0].power_db == pytest.approx([10 * math.log10(2 * 1e-6 * 10**3)])


def test_a_lone_link_is_examined_at_its_least_power_and_best_sinr():
    found = examine(Instance([(0, 0)], [(10, 0)]), ["0"], **NOISE)
    assert found.best.sinr_db == pytest.approx([10 * math.log10(2)])
    assert "100,000" in found.reason  # 100 mW / 10³ over 1e-6 mW


@pytest.mark.parametrize("power", ["uniform", "mean", "linear", "psi", "log"])
def test_an_unreachable_link_leaves_the_others_in_range(power):
    links = Instance([(0, 0), (0, 900), (50000, 0)], [(100, 0), (50, 900), (60000, 0)])
    result = solve(links, algorithm="first-fit", power=power, **NOISE)
    assert result.out_of_range == ("2",)
    expected = Oracle(links_of(links)[:2], power=power, **NOISE).powers()
    assert result.slots[0].power_db == pytest.approx(10 * np.log10(expected))
    assert not result.feasible and not result.guarantee.feasible


def test_a_failing_answer_is_never_called_proved():
    # The stated packing constant is false, so the "proven" separation is far too small.
    points = np.array([0, 1, 3.5, 2.5])
    table = distance_table(abs(points - points[:, None]), dimension=1, packing=1e-9)
    result = solve(Instance([0, 2], [1, 3], metric=table))
    assert "INFEASIBLE" in result.headline()
    assert not result.guarantee.feasible and "Proved" not in result.guarantee.text


def test_a_largest_power_without_noise_gets_a_note():
    links = generate("uniform", 3)
    for result in (solve(links, max_power=5), check(links, [links.ids], max_power=5)):
        assert any("no effect without noise" in note for note in result.notes)
    assert not solve(links).notes


def test_both_spellings_of_feasible():
    links = Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)])
    for slots, expected in (([["0"], ["1"]], True), ([["0", "1"]], False)):
        result = check(links, slots)
        for thing in (result, result.slots[0]):
            assert thing.feasible is expected and thing.is_feasible() is expected


def test_a_summary_prints_on_a_windows_console():
    script = (
        "import sinrlab; links = sinrlab.Instance([(0, 0)], [(9, 0)], ids=['\\u6771']);"
        "print(sinrlab.solve(links, beta=2, power=0.3, noise=1, max_power=1).summary())"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, check=True)
    assert b"alpha = 3, beta = 2" in printed.stdout and rb"out of range: \u6771" in printed.stdout


@pytest.mark.parametrize("angle", [0, 0.3, 1, 2.5])
@pytest.mark.parametrize("shift", [(0, 0), (583_960.37, 4_507_523.11), (166_021.44, 9_999_000.9)])
def test_moving_a_drawing_changes_no_group_order_or_edge(angle, shift):
    places = list(itertools.product(range(5), repeat=2))
    senders = 24.0 * np.array(places)
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    links = Instance(senders @ turn + shift, (senders + np.array([8, 0])) @ turn + shift)
    next_door = {
        (str(v), str(w))
        for v, w in itertools.combinations(range(25), 2)
        if math.dist(places[v], places[w]) == 1
    }
    for kind, edges in (("udg", set()), ("h", next_door)):  # z·d = 24 exactly: U_z is open, H(S) closed
        built = graph(links, kind, separation=3)
        assert {group for _, group in built.nodes(data="group")} == {3}
        assert built.graph["order"] == list(links.ids)
        assert set(built.edges) == edges


def test_lengths_that_really_differ_stay_apart():
    links = Instance([(5e5, 4e6), (5e5, 4e6 + 9)], [(5e5 + 8.000001, 4e6), (5e5 + 8, 4e6 + 9)])
    built = graph(links, "udg")
    assert [group for _, group in built.nodes(data="group")] == [4, 3] and built.graph["order"] == ["1", "0"]


class TwoSlopes(PathLoss):
    name = "two slopes"

    def lg_falloff(self, lg_distance):
        return np.minimum(-2 * lg_distance, 2 * math.log2(10) - 4 * lg_distance)


class TwoSlopesOracle(Oracle):
    def gain(self, distance):
        return distance**-2 if distance < 10 else 100 * distance**-4


@pytest.mark.parametrize("power", ["uniform", "control"])
def test_the_check_and_the_graphs_follow_the_propagation_model(monkeypatch, power):
    monkeypatch.setattr(network, "propagation_for", TwoSlopes)
    links = generate("uniform", 12, seed=3, side=70)
    oracle = TwoSlopesOracle(links_of(links), beta=2, power=power)
    for slot in itertools.combinations(range(12), 3):
        assert check(links, [slot], beta=2, power=power).slots[0].feasible == oracle.feasible(slot)
    result = solve(links, beta=2, power=power, separation="fitted")
    assert all(oracle.feasible(slot.rows) for slot in result.slots)
    assert "two slopes" in solve(links, power=power).guarantee.text
    free = TwoSlopesOracle(links_of(links), beta=2, power="control")
    hopeless = {
        (str(v), str(w)) for v, w in itertools.combinations(range(12), 2) if not free.feasible((v, w))
    }
    assert hopeless and set(graph(links, "gq", beta=2).edges) == hopeless
