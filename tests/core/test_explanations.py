"""What the explanations and the SINR field say, against the oracle or by hand."""

import math

import numpy as np
import pytest
import shapely

from oracle import Oracle, links_of
from sinrlab import Instance, Settings, check, generate, solve
from sinrlab.analysis import explain
from sinrlab.analysis.field import SinrField
from sinrlab.model import network as network_module
from sinrlab.model.network import Network
from sinrlab.model.propagation import PathLoss

NOISE = {"noise": 1e-7, "max_power": 2}

# At a's receiver, the senders of far, near and mid are 100, 20 and 40 away. Its own is 10 away.
CROWD = Instance(
    [(-10, 0), (0, 100), (20, 0), (0, -40)],
    [(0, 0), (0, 101), (21, 0), (0, -41)],
    ids=["a", "far", "near", "mid"],
    settings=Settings(beta=10, power="uniform"),
)
CROWD_LOAD = 1 / 1000 + 1 / 8 + 1 / 64


def db(ratio):
    return 10 * np.log10(ratio)


def test_a_margin_is_the_worst_sinr_over_beta():
    links = generate("uniform", 7, seed=2, side=60)
    slots = [[0, 1, 2], [2, 3, 4, 5], [5, 0]]
    oracle = Oracle(links_of(links), beta=6, **NOISE)
    sinrs = [dict(zip(slot, oracle.sinrs(slot), strict=True)) for slot in slots]
    expected = [db(min(slot[v] for slot in sinrs if v in slot) / 6) for v in range(6)]
    assert min(expected) < 0 < max(expected)
    margins = explain.margins_db(check(links, slots, beta=6, **NOISE))
    assert margins == pytest.approx([*expected, math.nan], nan_ok=True)


def test_reception_ranks_the_interferers_loudest_first():
    heard = explain.reception(check(CROWD, [CROWD.ids], noise=1e-5, max_power=2), 0)
    assert [CROWD.ids[row] for row in heard.interferers] == ["near", "mid", "far"]
    assert heard.shares == pytest.approx([10 / 8, 10 / 64, 10 / 1000])
    assert heard.noise_share == pytest.approx(10 * 1e-5 * 1000 / 2)
    sinr = 1 / (CROWD_LOAD + 0.005)
    assert (heard.sinr_db, heard.margin_db, heard.power_db) == pytest.approx(db([sinr, sinr / 10, 2]))
    assert not heard.passing


def test_reception_is_in_the_preferred_slot_or_else_the_worst():
    result = check(CROWD, [["a", "far"], ["a", "near"], ["far"]])
    assert [explain.reception(result, 0, prefer).slot for prefer in (None, 0, 2)] == [1, 0, 1]
    assert explain.reception(result, 3) is None


def test_an_obstacle_names_the_loudest_interferer_or_the_victim():
    (own,) = explain.obstacles(check(CROWD, [["a"], ["far", "near", "mid"]]), 0)
    assert (own.slot, own.fits) == (1, False)
    assert own.text == f"Its SINR would be {1 / CROWD_LOAD:.3}, under β = 10; link near is loudest."
    result = check(CROWD, [["a"], ["near"], ["far"]])
    victim, free = explain.obstacles(result, 2)
    assert victim.text == "Link a’s SINR would fall to 8, under β = 10."
    assert (free.slot, free.fits) == (2, True)
    assert explain.obstacles(result, 2, most=1) == [victim]


def test_an_obstacle_names_the_graphs_rule_when_the_sinr_would_allow_it():
    links = Instance([(0, 0), (0, 40), (900, 0)], [(4, 0), (4, 40), (907, 0)], ids="abc")
    found = explain.obstacles(solve(links, algorithm="udg", separation=20), 0)
    assert {one.text for one in found} == {
        "SINR would allow it, but its sender is 40 from link b’s, under z·d = 80.",
        "SINR would allow it, but the slot serves group 3, and this link is of group 2.",
    }
    (first,) = explain.obstacles(solve(links, algorithm="udg", separation=20), 0, most=1)
    assert "from link b’s" in first.text  # although the slot of c, the longest link, has the lower number


@pytest.mark.parametrize("bidirectional", [False, True])
def test_affectances_have_a_row_for_each_victim(bidirectional):
    links = generate("uniform", 5, seed=3)
    oracle, rows = Oracle(links_of(links), bidirectional=bidirectional), np.arange(5)
    result, powers = check(links, [links.ids], bidirectional=bidirectional), np.array(oracle.powers())
    found = explain.lg_affectances(result.network, rows, rows, explain.row_powers(result))
    assert 2**found == pytest.approx(oracle.gain_matrix(rows) * powers / powers[:, None])


def test_under_control_a_link_has_the_power_of_its_first_slot():
    result = check(CROWD, [["a", "far"], ["a", "near", "mid"]], [[-10, 0], [-20, 0, -30]])
    assert 2 ** explain.row_powers(result) == pytest.approx([0.1, 1, 1, 0.001])


@pytest.mark.parametrize(("metric", "norm"), [("euclidean", 2), ("l1", 1), ("linf", math.inf)])
@pytest.mark.parametrize("bidirectional", [False, True])
@pytest.mark.parametrize("noise", [0, 1e-4])
def test_the_field_is_the_sinr_that_a_receiver_there_would_have(metric, norm, bidirectional, noise):
    links = generate("uniform", 6, seed=1).replace(metric=metric)
    rows, powers = [4, 1, 3], [2, 0.5, 1]
    settings = Settings(alpha=3.5, bidirectional=bidirectional, noise=noise, max_power=2 if noise else None)
    field = SinrField(Network(links, settings), np.array(rows), db(powers))
    oracle = Oracle(links_of(links), alpha=3.5, norm=norm)

    def sinr(point, at):
        away = [[oracle.dist(end, point) for end in oracle.links[row]] for row in rows]
        heard = [
            p * oracle.gain(min(d) if bidirectional else d[0]) for p, d in zip(powers, away, strict=True)
        ]
        return powers[at] * oracle.gain(away[at][0]) / (noise + sum(heard[:at] + heard[at + 1 :]))

    points = np.random.default_rng(0).uniform(0, 80, (30, 2))
    expected = db([[sinr(point, at) for point in points] for at in range(3)])
    for at in range(3):
        assert field.sinr_db(points, at) == pytest.approx(expected[at])
    if not bidirectional:
        assert field.sinr_db(points) == pytest.approx(expected.max(axis=0))


def test_the_zone_of_a_lone_sender_under_noise_is_a_disc():
    network = Network(CROWD, Settings(beta=2, noise=1 / 8000, max_power=2))
    (ring,) = SinrField(network, np.array([2]), db([2])).zone(0, (-99, 99, -99, 99))
    disc = shapely.Point(20, 0).buffer(20)  # 2 / 20³ is twice the noise
    assert shapely.hausdorff_distance(shapely.LinearRing(ring), disc.exterior) < 0.3


def test_explanations_and_the_field_follow_the_propagation_model(monkeypatch):
    class InverseSquare(PathLoss):
        def lg_falloff(self, lg_distance):
            return -2 * lg_distance

    monkeypatch.setattr(network_module, "propagation_for", InverseSquare)
    result = check(CROWD, [CROWD.ids])
    assert explain.reception(result, 0).shares == pytest.approx([10 / 4, 10 / 16, 10 / 100])
    field = SinrField(result.network, np.array([0, 2]), np.zeros(2))
    assert field.sinr_db(np.zeros((1, 2))) == pytest.approx(db(4))


def missing(result, row, most=None):
    return explain.missing_slots_text(result, row, explain.obstacles(result, row, most))


def test_a_link_with_no_slot_is_told_which_slots_it_could_join():
    # Link a would have an SINR of 8 beside near, 64 beside mid and 1,000 beside far, against β = 10.
    result = check(CROWD, [["near"], ["mid"], ["far"], ["typo"]], slot_names=list("WXYZ"))
    assert missing(result, 0) == "It is in no slot. It could join any of the slots X, Y, Z."
    assert explain.obstacles(result, 0)[0].text == "Its SINR would be 8, under β = 10; link near is loudest."
    assert missing(result, 1) is None
    strict = check(CROWD, [["near"], ["mid"]], beta=100)
    assert (
        missing(strict, 0) == "It is in no slot. No room was found for it in any slot; it can have a new one."
    )
    assert missing(strict, 0, most=1) == "It is in no slot. No room was found for it in the 1 slot tried."
    twice = check(CROWD.replace(demands=[2, 1, 1, 1]), [["a"], ["near"], ["far"]])
    assert missing(twice, 0) == "It has 1 of the 2 slots that it needs. It could join slot 3."
    assert "out of range" in missing(check(CROWD, [["far"]], noise=1e-3, max_power=1), 0)
    assert "links that are chosen" in missing(check(CROWD, [["near"]], problem="capacity"), 0)


def test_a_newcomer_is_not_blamed_for_a_slot_that_fails_already():
    (obstacle,) = explain.obstacles(check(CROWD, [["a", "near"]]), 1)
    sinr = 1 / (1 / 8 + 1 / 1000)
    assert obstacle.text == f"The slot fails already, and link a’s SINR would be {sinr:.3}, under β = 10."
