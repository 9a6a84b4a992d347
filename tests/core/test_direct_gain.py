"""The gain on each link's own path, against the oracle and the published sum-rate benchmark."""

import json
import math

import numpy as np
import pytest

from oracle import GainOracle, links_of, radio_gains
from sinrlab import Instance, check, generate, solve
from sinrlab.analysis.field import SinrField
from sinrlab.files.formats import native
from sinrlab.model.gains import Gains
from sinrlab.solving.registry import solvers_of


@pytest.mark.parametrize(("radio", "mean"), [({}, 98.27), ({"gap": "6dB", "direct_gain": "2.5dB"}, 79.15)])
def test_fplinq_gives_the_values_of_the_published_code(radio, mean):
    values = [solve(generate("d2d", seed=seed), **radio).value for seed in range(40)]
    assert np.mean(values) == pytest.approx(mean, abs=0.005)


@pytest.mark.parametrize("placed", [True, False])
@pytest.mark.parametrize("power", ["uniform", "mean", "control"])
def test_every_algorithm_and_bound_follows_it(placed, power):
    links = generate("uniform", 8, seed=2, side=40)
    ends, gains = links_of(links), np.array(radio_gains(links_of(links)))
    if not placed:
        links = Instance(gains=Gains.between_links(10 * np.log10(gains)))
    oracle = GainOracle(ends, gains=(gains * (1 + 9 * np.eye(8))).tolist(), beta=8, power=power)
    best = oracle.fewest_slots()
    assert best < GainOracle(ends, gains=gains.tolist(), beta=8, power=power).fewest_slots()
    for name in set(solvers_of("schedule", links)) - {"search", "kesselheim"}:
        result = solve(links, algorithm=name, beta=8, power=power, direct_gain="10dB", separation=2)
        assert [slot.feasible for slot in result.slots] == [
            oracle.feasible(slot.rows) for slot in result.slots
        ]
        assert result.bound <= best and (name != "exact" or result.value == result.bound == best)


def test_the_check_the_field_and_the_words_have_it():
    links = Instance([(0, 0), (6, 0)], [(2, 0), (8, 0)], ids=["a", "b"])
    result = check(links, [["a", "b"]], power="uniform", direct_gain=4)
    (slot,) = result.slots
    expected = [10 * math.log10(4 * (4 / 2) ** 3), 10 * math.log10(4 * (8 / 2) ** 3)]
    assert slot.sinr_db == pytest.approx(expected)
    assert SinrField(result.network, slot.rows, slot.power_db).sinr_db(links.receivers) == pytest.approx(
        expected
    )
    assert "direct gain 6.021 dB" in result.summary()
    guarantee = solve(links, algorithm="h", direct_gain="2.5dB").guarantee
    assert not guarantee.feasible and "a direct gain of 2.5 dB" in guarantee.text
    assert json.loads(native.to_json(links.replace(settings=result.settings)))["version"] == 3


def test_powers_that_follow_the_length_are_unchanged_by_it():
    links = Instance([(0, 0), (0, 900)], [(2, 0), (16, 900)], ids=["a", "b"])
    (slot,) = check(links, [["a", "b"]], power="log", direct_gain=1000).slots
    assert slot.power_db[1] - slot.power_db[0] == pytest.approx(10 * math.log10(4 / 1))
