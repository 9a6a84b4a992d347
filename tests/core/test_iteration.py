"""Distributed power control, against values worked out apart from it."""

import numpy as np
import pytest

from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings, iterate_powers

RADIO = Settings(noise="-60 dBm", max_power="20 dBm")
THREE = Instance([(0, 0), (30, 0), (5, 30)], [(10, 0), (25, 8), (5, 18)], ids="abc", settings=RADIO)


@pytest.mark.parametrize(
    ("beta", "first", "last", "sinrs", "ending"),
    [
        (3, [-3.146, -6.241, -0.098], [-22.408, -23.638, -19.780], [3, 3, 3], "converge: every"),
        (8, [1.114, -1.981, 4.161], [19.341, 17.595, 20], [8, 8, 3.821], "run away: link c reaches"),
    ],
)
def test_three_links_converge_or_run_away(beta, first, last, sinrs, ending):
    run = iterate_powers(THREE, beta=beta)
    assert run.power_db[[0, 1, 200]] == pytest.approx(np.array([[0, 0, 0], first, last]), abs=1e-3)
    assert 10 ** (run.sinr_db[200] / 10) == pytest.approx(sinrs, abs=1e-3)
    assert run.feasible == (beta == 3) and ending in run.summary()
    assert iterate_powers(THREE, beta=beta, rounds=2).settled_round is None


@pytest.mark.parametrize("seed", range(8))
def test_each_round_follows_the_rule(seed):
    rng = np.random.default_rng(seed)
    senders = rng.uniform(0, 50, (6, 2))
    links = Instance(senders, senders + rng.uniform(-8, 8, (6, 2)))
    model = {"beta": 2, "noise": 1e-5, "max_power": 10, "bidirectional": seed % 2 == 1}
    oracle, rows = Oracle(links_of(links), power="control", **model), [4, 0, 3, 1]
    run = iterate_powers(links, rows, start_db=[0, 30, -10, 0], rounds=15, **model)
    powers = np.array([1, 10, 0.1, 1])
    for number in range(16):
        sinrs = np.array(oracle.sinrs(rows, powers))
        assert run.power_db[number] == pytest.approx(10 * np.log10(powers))
        assert run.sinr_db[number] == pytest.approx(10 * np.log10(sinrs))
        powers = np.minimum(10, powers * 2 / sinrs)
    assert run.feasible == oracle.feasible(rows)


def test_a_link_that_is_drowned_without_limit_ends_at_the_largest_power():
    relay = Instance([(0, 0), (10, 0)], [(10, 0), (20, 0)], settings=RADIO)
    run = iterate_powers(relay, beta=2)
    assert run.stuck[-1].tolist() == [True, False] and not np.isnan(run.sinr_db).any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"noise": 0}, "needs noise"),
        ({"ids": []}, "1 to 1,000 links"),
        ({"ids": ["z"]}, "no link 'z'"),
        ({"rounds": 1.5}, "whole number"),
        ({"start_db": [0, 0]}, "each of the 3 links"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        iterate_powers(THREE, **arguments)
