"""Each receiver's load by source, and the affectance matrix by blocks, against the oracle."""

import numpy as np
import pytest

from oracle import Oracle, links_of
from sinrlab import Instance, Settings, check
from sinrlab.analysis import interference
from sinrlab.analysis.interference import largest_shares, loads
from sinrlab.model.network import Network

MODELS = [
    {"power": "uniform"},
    {"power": "linear", "noise": 1e-5, "max_power": 1},
    {"power": "mean", "bidirectional": True, "alpha": 4},
]


def checked(slots, **model):
    """The result for these slots of 11 links, the oracle, and the share of source w at ``[victim, w]``."""
    rng = np.random.default_rng(0)
    senders = rng.uniform(0, 60, (11, 2))
    links = Instance(senders, senders + rng.uniform(2, 9, (11, 2)))
    oracle = Oracle(links_of(links), beta=2, **model)
    powers = np.array(oracle.powers())
    result = check(links, [list(map(str, slot)) for slot in slots], beta=2, **model)
    return result, oracle, 2 * oracle.gain_matrix(range(11)) * powers / powers[:, None]


@pytest.mark.parametrize("model", MODELS)
def test_a_load_is_its_three_loudest_sources_the_rest_and_the_noise(model):
    slots = [[0, 2, 3, 5, 7, 8, 10], [1, 9], [4]]
    result, oracle, shares = checked(slots, **model)
    found = loads(result.network, result.slots, np.arange(11) != 3)
    assert found.rows.tolist() == [0, 1, 2, 4, 5, 7, 8, 9, 10]  # 3 is not wanted, and 6 is in no slot
    for at, v in enumerate(found.rows):
        (slot,) = (slot for slot in slots if v in slot)
        ranked = sorted(set(slot) - {v}, key=lambda w: -shares[v, w])
        assert found.sources[at][found.shares[at] > 0].tolist() == ranked[:3]
        assert found.shares[at] == pytest.approx([*shares[v, ranked], 0, 0, 0][:3])
        assert found.rest[at] == pytest.approx(shares[v, ranked[3:]].sum())
        signal = oracle.powers()[v] * oracle.gain(oracle.length(v))
        assert found.noise[at] == pytest.approx(2 * oracle.noise / signal)
        assert found.total[at] == pytest.approx(2 / oracle.sinrs(slot)[slot.index(v)])


@pytest.mark.parametrize("others", [(1, 2, 3), (3, 2, 1), (2, 1, 3), (1, 3, 2)])
def test_a_link_in_several_slots_gets_the_load_of_its_worst(others):
    result, _, shares = checked([[0, w] for w in others], power="mean")
    found = loads(result.network, result.slots, np.arange(11) == 0)
    worst = max(others, key=lambda w: shares[0, w])
    assert found.sources[0, 0] == worst and found.total == pytest.approx([shares[0, worst]])


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_a_block_of_the_matrix_holds_its_largest_share(model, compiled, monkeypatch):
    if compiled:
        monkeypatch.setattr(interference, "_MATRIX_PAIRS", 0)
    result, oracle, shares = checked([range(11)], **model)
    sources, victims = np.array([9, 0, 4, 7, 1, 10, 3]), np.array([4, 2, 9, 5, 0])
    for step in (1, 3):
        found = largest_shares(result.network, sources, victims, np.log2(oracle.powers()), step)
        expected = [
            [shares[np.ix_(victims[i : i + step], sources[j : j + step])].max() for j in range(0, 7, step)]
            for i in range(0, 5, step)
        ]
        assert found == pytest.approx(np.array(expected))


def test_under_the_sum_rate_a_large_matrix_is_also_measured_against_the_signal(monkeypatch):
    monkeypatch.setattr(interference, "_MATRIX_PAIRS", 0)
    links, rows = Instance([(0, 0), (30, 0)], [(10, 0), (40, 0)]), np.arange(2)
    network = Network(links, Settings(problem="rate", power="uniform", noise=1e-9, max_power=1))
    shares = interference.largest_shares(network, rows, rows, np.zeros(2), 1)
    assert shares == pytest.approx(np.array([[0, 1 / 8], [1 / 64, 0]]))
