"""Real radios and given gains, against the oracle and the figures of docs/radios.md."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import sinrlab
from oracle import GainOracle, links_of, loss_db, radio_gains
from sinrlab import InputError, Instance, Settings, check, solve
from sinrlab.analysis.field import SinrField
from sinrlab.files import share
from sinrlab.files.formats import native
from sinrlab.files.reader import load
from sinrlab.model.gains import Gains
from sinrlab.model.network import Network
from sinrlab.solving.registry import solvers_of

RADIOS = {
    "frequency": {"frequency": 2.4e9, "noise": 1e-9, "max_power": 100},
    "itu": {"path_loss": "itu-1411", "noise": 1e-7, "max_power": 1},
    "antennas": {"beamwidth": 70, "side_lobe": 0.05},
    "both ways": {"beamwidth": 120, "bidirectional": True},
    "one radio": {"one_radio": True, "beta": 0.3},
}


def scattered(seed, n=7):
    """Two links share a sender, two a receiver, and one node relays."""
    rng = np.random.default_rng(seed)
    senders = rng.uniform(0, 90, (n, 2))
    receivers = senders + rng.uniform(-25, 25, (n, 2))
    senders[1], receivers[3], senders[5] = senders[0], receivers[2], receivers[4]
    return Instance(senders, receivers, weights=rng.integers(1, 9, n))


def oracle_of(instance, gains=None, margin=1, **settings):
    model = {key: settings[key] for key in ("beta", "power", "noise", "max_power") if key in settings}
    radio = {key: value for key, value in settings.items() if key not in (*model, "path_loss")}
    if gains is None:
        gains = radio_gains(links_of(instance), itu="path_loss" in settings, **radio)
    return GainOracle(links_of(instance), gains=gains, **model | {"beta": model["beta"] * margin})


def from_matrix(gains, **more):
    with np.errstate(divide="ignore"):
        given = Gains.between_links(10 * np.log10(gains))
    return Instance(gains=given, settings=Settings(algorithm="first-fit"), **more)


def answers_agree(instance, oracle, **settings):
    for problem, sign in (("schedule", 1), ("weighted", -1)):
        best = oracle.fewest_slots() if sign > 0 else oracle.capacity(instance.weights)
        for algorithm in solvers_of(problem, instance):
            polls = itertools.count()
            method = {"algorithm": algorithm, "problem": problem, "separation": 3, "time_limit": 600}
            result = solve(
                instance,
                stop=lambda p=polls, a=algorithm: a == "search" and next(p) > 20,
                **method,
                **settings,
            )
            fits = [oracle.feasible(slot.rows) for slot in result.slots]
            if algorithm != "kesselheim":  # its powers are its own, and not the best
                assert all(fits) == (
                    result.keeps_margin or (not result.failing_slots and bool(result.out_of_range))
                )
            if algorithm in ("first-fit", "greedy-physical", "search", "exact"):
                assert all(fits) and not result.failing_slots, algorithm
            assert sign * result.bound <= sign * best
            assert algorithm != "exact" or result.value == result.bound == best


@pytest.mark.parametrize("power", ["uniform", "mean", "control"])
@pytest.mark.parametrize("radio", RADIOS)
def test_every_algorithm_follows_the_radio(radio, power):
    settings = {"beta": 2, "power": power} | RADIOS[radio]
    for seed in range(2):
        answers_agree(links := scattered(seed), oracle_of(links, **settings), **settings)


@pytest.mark.parametrize("power", ["uniform", "linear", "control"])
@pytest.mark.parametrize("extra", [{}, {"noise": 1e-3, "max_power": 1}, {"margin": 2.5}], ids=str)
def test_every_algorithm_follows_a_matrix_with_zeros(extra, power):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        gains = 10 ** rng.uniform(-3, -0.3, (7, 7)) * (rng.random((7, 7)) > 0.2 * seed)
        np.fill_diagonal(gains, 10 ** rng.uniform(-1.5, 0, 7))
        links, settings = (
            from_matrix(gains, weights=rng.integers(1, 9, 7)),
            {"beta": 2, "power": power} | extra,
        )
        answers_agree(links, oracle := oracle_of(links, gains.tolist(), **settings), **settings)
        if not extra:
            pairs = itertools.combinations(range(7), 2)
            edges = {
                (str(v), str(w))
                for v, w in pairs
                if 4 * gains[v, w] * gains[w, v] > gains[v, v] * gains[w, w]
            }
            assert set(sinrlab.graph(links, "gq", beta=2).edges) == edges
        if power != "control":
            sinr_db = check(links, [links.ids], **settings).slots[0].sinr_db
            assert 10 ** (sinr_db / 10) == pytest.approx(oracle.sinrs(list(range(7))))


@pytest.mark.parametrize(
    ("settings", "metres", "loss"),
    [
        ({"frequency": "2.4GHz"}, 1, 40.05),
        ({"frequency": "2400 MHz"}, 0.2, 40.05),
        ({"path_loss": "itu-1411"}, 10, 60.03),
        ({"path_loss": "itu-1411"}, 72.05, 77.18),
        ({"path_loss": "itu-1411"}, 200, 94.92),
    ],
)
def test_known_losses(settings, metres, loss):
    result = solve(Instance([(0, 0)], [(metres, 0)]), noise="-200dBm", max_power="0dBm", **settings)
    assert 200 - result.slots[0].sinr_db[0] == pytest.approx(loss, abs=0.006)
    assert loss_db(metres, frequency=2.4e9, itu="path_loss" in settings) == pytest.approx(loss, abs=0.006)


def draws_db(links, **settings):
    rows = np.arange(len(links))
    gains = [
        Network(links, Settings(**some)).propagation.lg_between(0, rows[:, None], 1, rows)
        for some in (settings, {})
    ]
    return (gains[0] - gains[1]) * 10 * math.log10(2)


def test_shadowing_is_normal_and_belongs_to_the_pair():
    links = sinrlab.generate("uniform", 120)
    draws = draws_db(links, shadowing="8dB")
    assert stats.kstest(draws.ravel(), stats.norm(0, 8).cdf).pvalue > 0.01
    for other in (np.roll(draws, 1, 0), np.roll(draws, 1, 1), draws_db(links, shadowing=8, channel_seed=1)):
        assert abs(np.corrcoef(draws.ravel(), other.ravel())[0, 1]) < 0.03
    some = links.take([70, 3, 9])
    moved = some.replace(senders=some.senders + 5)
    assert draws_db(moved, shadowing=8) == pytest.approx(draws[np.ix_([70, 3, 9], [70, 3, 9])])
    model, w, v = Network(links, Settings(shadowing=8)).propagation, np.array([4]), np.array([5])
    assert model.lg_between(0, w, 1, v) == pytest.approx(model.lg_between(1, v, 0, w))


def test_graphs_come_from_positions_and_nothing_is_promised():
    links = sinrlab.generate("scales", 60, delta=4096, side=300).replace(settings=Settings(alpha=8, beta=1))
    plain, shadowed = (sinrlab.graph(links, "h", separation=3, shadowing=db) for db in (0, 12))
    assert set(plain.edges) == set(shadowed.edges)
    assert any(kind == "close" for _, _, kind in plain.edges(data="kind"))
    assert solve(links).guarantee.feasible
    for radio in ({"shadowing": 1}, {"frequency": "5GHz"}, {"beamwidth": 60}, {"one_radio": True}):
        assert not solve(links, **radio).guarantee.feasible


def test_the_chance_of_success_under_rayleigh_fading():
    gains = np.eye(4)
    gains[1:, 0] = 0.05, 0.12, 0.02
    links = from_matrix(gains)
    result = check(links, [links.ids], beta=2, power="uniform", noise=0.1, max_power=1)
    assert result.success_chances()["0"] == pytest.approx(0.5772, abs=5e-5)
    faded = np.random.default_rng(0).exponential(size=(200_000, 4)) * gains[:, 0]
    assert np.mean(faded[:, 0] >= 2 * (0.1 + faded[:, 1:].sum(axis=1))) == pytest.approx(0.5772, abs=0.005)


def test_a_margin_is_aimed_for_and_the_check_stays_at_beta():
    links = Instance(
        [(0, 0), (30, 0)], [(10, 0), (35, 0)], settings=Settings(beta=4, power="uniform")
    )  # SINR 8
    assert [solve(links, algorithm="exact", margin=m).value for m in ("3dB", "3.1dB")] == [1, 2]
    tight = check(links, [["0", "1"]], margin=3)
    assert tight.headline() == "1 slot, feasible, but SHORT OF THE MARGIN" and not tight.is_optimal()
    least = solve(links, algorithm="first-fit", power="control", noise=1e-6, max_power=1, margin=2)
    assert 10 ** (least.slots[0].sinr_db / 10) == pytest.approx([8, 8])


def test_a_node_that_sends_twice_gets_a_note_unless_it_has_one_radio():
    links = Instance([(0, 0), (0, 0)], [(5, 0), (-5, 0)], settings=Settings(beta=1, algorithm="first-fit"))
    twice, once = solve(links), solve(links, one_radio=True)
    assert (twice.value, once.value, once.notes) == (1, 2, ())
    assert "In slot 1 a node serves two links" in twice.notes[0]


@pytest.mark.parametrize("radio", ["itu", "antennas", "both ways"])
def test_the_field_at_a_receiver_is_its_sinr(radio):
    links, settings = scattered(3).take([0, 2, 4, 6]), {"beta": 2, "power": "mean"} | RADIOS[radio]
    result = check(links, [links.ids], **settings)
    field = SinrField(result.network, np.arange(4), result.slots[0].power_db)
    found = [10 ** (field.sinr_db(links.receivers[[v]], v)[0] / 10) for v in range(4)]
    expected = oracle_of(links, **settings).sinrs([0, 1, 2, 3])
    if radio == "both ways":  # the link's own sender listens too, and may be the worse off
        assert all(np.array(found) >= np.array(expected) * (1 - 1e-9))
    else:
        assert found == pytest.approx(expected)


def test_what_needs_positions_says_so():
    links = from_matrix(np.eye(3) + 0.01)
    for ask, words in (
        (lambda: solve(links, algorithm="h"), "h needs positions.*first-fit"),
        (lambda: sinrlab.graph(links, "udg"), "need positions"),
        (lambda: solve(links, one_radio=True), "which links share a node"),
        (lambda: solve(links, bidirectional=True), "between all ends"),
        (lambda: from_matrix(np.eye(3) * [1, 0, 1]), "Link 1 has a gain of zero"),
        (lambda: from_matrix(np.array([[1, np.nan], [1, 1]])), "from link 0 to link 1 is not a number"),
        (lambda: Instance(gains=np.eye(2)), "needs its order"),
    ):
        with pytest.raises(InputError, match=words):
            ask()


def test_gains_and_radios_are_saved_as_version_2_and_all_else_as_version_1():
    matrix = from_matrix(np.array([[1, 0, 0.3], [0.1, 2, np.inf], [1e-9, 0.2, 0.7]]), demands=[1, 2, 1])
    measured = Gains.between_nodes(np.full((3, 3), -61.5), ("a", "b", "é"), [0, 1], [1, 2])
    placed = scattered(0).take([0, 1])
    view = {"layers": ["h", "power"], "unit": "m", "panel": "links"}
    for links, version in (
        (matrix, 2),
        (matrix.take([2, 0]), 2),
        (Instance(gains=measured), 2),
        (placed.replace(gains=measured), 2),
        (placed.replace(settings=Settings(shadowing=8, channel_seed=3)), 2),
        (placed, 1),
    ):
        text, token = native.to_json(links, view), share.encode(links, view)
        assert f'"version": {version}' in text and token.startswith(f"{version}.")
        assert '"view": {"layers": ["h"]}' in text
        for back in (load([("x", text.encode())]), share.decode(token)):
            assert (back.instance, back.view) == (links, view)


def test_under_fading_the_noise_counts_against_the_links_own_power():
    links = from_matrix([[0.5, 0.01], [0.02, 0.25]])
    result = check(links, [links.ids], [10 * np.log10([4, 8])], beta=2, noise=0.1, max_power=10)
    # Both signals are 2 mW, and the links hear 8 · 0.02 and 4 · 0.01 mW of each other.
    expected = [math.exp(-2 * 0.1 / 2) / (1 + 2 * heard / 2) for heard in (0.16, 0.04)]
    assert list(result.success_chances().values()) == pytest.approx(expected)


@pytest.mark.parametrize(("there", "back"), [(-60, -70), (-70, -60)])
def test_a_bidirectional_link_has_the_gain_of_its_weaker_direction(there, back):
    links = Instance(gains=Gains.between_nodes(np.array([[0.0, there], [back, 0]]), ("a", "b"), [0], [1]))
    model = {"noise": "-90dBm", "max_power": "0dBm"}
    assert check(links, [["0"]], **model).slots[0].sinr_db == pytest.approx([90 + there])
    assert check(links, [["0"]], bidirectional=True, **model).slots[0].sinr_db == pytest.approx([20])


@pytest.mark.parametrize("radio", [{"one_radio": True}, {"frequency": 2.4e9}, {"path_loss": "itu-1411"}])
def test_equal_lengths_keep_their_input_order_under_any_path_loss(radio):
    angles, senders = np.arange(20.0), np.random.default_rng(0).uniform(0, 900, (20, 2))
    links = Instance(senders, senders + 7 * np.column_stack([np.cos(angles), np.sin(angles)]))
    assert sinrlab.graph(links, "gq", **radio).graph["order"] == list(links.ids)


def test_inductiveness_is_measured_with_the_margin():
    # The pair's best common SINR is 5^1.5 = 11.2, so it shares a slot at β = 2 and not at 10β.
    pair = Instance([(0, 0), (0, 2)], [(1, 0), (1, 2)])
    assert [sinrlab.inductiveness(pair, beta=2, margin=margin).most for margin in (1, 10)] == [2, 1]
