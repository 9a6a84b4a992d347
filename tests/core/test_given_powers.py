"""The power `given`: each link has its own."""

import json

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance
from sinrlab.analysis.explain import obstacles
from sinrlab.files import share
from sinrlab.files.schedules import schedule_json
from sinrlab.model.gains import Gains
from sinrlab.solving.registry import algorithm, solvers_of

PAIR = Instance([(0, 0), (40, 10)], [(10, 0), (30, 10)], ids=["v", "w"], power_db=[6, 0])


def test_six_decibels_move_the_affectances_of_lemma_2_1_apart():
    (slot,) = sinrlab.check(PAIR, [["v", "w"]], power="given", beta=2).slots
    assert 10 ** (-slot.sinr_db / 10) == pytest.approx([0.00794, 0.1259], rel=1e-3)
    assert slot.power_db == pytest.approx([0, -6])


def test_a_power_above_the_largest_is_lowered_with_a_note():
    result = sinrlab.check(PAIR, [["v"], ["w"]], power="given", noise="-60 dBm", max_power="3 dBm")
    assert [slot.power_db[0] for slot in result.slots] == pytest.approx([3, 0])
    assert [slot.sinr_db[0] for slot in result.slots] == pytest.approx([33, 30])
    assert result.notes == ("These links are given more than the largest power, and send at that: v.",)


@pytest.mark.parametrize(
    ("powers", "message"),
    [([1], "2 links but 1 powers"), ([0, np.nan], "Link w needs a power"), ([0, "x"], "must be a number")],
)
def test_bad_powers_are_refused(powers, message):
    with pytest.raises(InputError, match=message):
        PAIR.replace(power_db=powers)


def test_given_needs_powers():
    with pytest.raises(InputError, match="column power_db"):
        sinrlab.solve(PAIR.replace(power_db=None), power="given")


@pytest.mark.parametrize("name", ["links.json", "links.csv", "links.npz"])
@pytest.mark.filterwarnings("ignore:.*power_db")
def test_files_keep_the_powers(tmp_path, name):
    links = PAIR.replace(power_db=[6.25, -1 / 3])
    sinrlab.write(links, tmp_path / name)
    assert sinrlab.read(tmp_path / name).power_db.tolist() == [6.25, -1 / 3]


def test_powers_need_version_3_and_tell_instances_apart(tmp_path):
    plain = PAIR.replace(power_db=None)
    assert share.encode(PAIR).startswith("3.") and share.encode(plain).startswith("1.")
    assert share.decode(share.encode(PAIR)).instance == PAIR != plain
    assert PAIR.take([1]).power_db.tolist() == [0]
    sinrlab.write(PAIR, tmp_path / "links.json")
    assert json.loads((tmp_path / "links.json").read_text())["version"] == 3


def test_a_table_with_a_gap_in_its_powers_opens_without_them(tmp_path):
    (tmp_path / "links.csv").write_text("id,sx,sy,rx,ry,power_db\na,0,0,300,0,3\nb,900,0,700,0,\n")
    with pytest.warns(UserWarning, match="line 3: the link has no usable power"):
        assert sinrlab.read(tmp_path / "links.csv").power_db is None


def random_case(seed):
    """Seven links with powers of their own, and their oracle. Odd seeds have noise."""
    rng = np.random.default_rng(seed)
    senders = rng.uniform(0, 60, (7, 2))
    power_db = rng.uniform(-12, 12, 7) * (1 if seed % 4 else 60)
    links = Instance(senders, senders + rng.uniform(-8, 8, (7, 2)), power_db=power_db)
    model = {"power": "given", "beta": 2, "bidirectional": seed % 3 == 0}
    if seed % 2:
        model |= {"noise": 3e-4, "max_power": 8}
    links = links.replace(settings=sinrlab.Settings(**model))
    return links, Oracle(links_of(links), power_db=power_db.tolist(), **model)


@pytest.mark.parametrize("problem", ["schedule", "capacity"])
@pytest.mark.parametrize("seed", range(6))
def test_every_algorithm_agrees_with_the_oracle_and_claims_nothing_from_the_paper(seed, problem):
    links, oracle = random_case(seed)
    best = oracle.fewest_slots() if problem == "schedule" else oracle.capacity()
    for name in solvers_of(problem, links):
        result = sinrlab.solve(
            links, problem=problem, algorithm=name, time_limit=0.2 if name == "search" else 20
        )
        for slot in result.slots:
            assert slot.feasible == oracle.feasible(slot.rows.tolist()), name
            assert slot.sinr_db == pytest.approx(10 * np.log10(oracle.sinrs(slot.rows.tolist()))), name
        assert result.bound <= best if problem == "schedule" else result.bound >= best
        if name in ("exact", "first-fit", "search"):
            assert not result.failing_slots
        if name == "exact":
            assert result.value == best
        if algorithm(name).graph:
            assert not result.guarantee.feasible and result.guarantee.ratio is None


@pytest.mark.parametrize("seed", [1, 2, 3, 6])
def test_a_schedule_is_bounded_and_explained_under_the_powers_that_it_brings(seed):
    links, oracle = random_case(seed)
    slots = [[0, 1, 2], [3, 4], [5], [6]]
    powers = [[10 * np.log10(oracle.powers()[row]) for row in slot] for slot in slots]
    result = sinrlab.check(
        links.replace(power_db=None, settings=links.settings.updated(power="mean")), slots, powers
    )
    assert "given powers" in result.summary() and result.bound <= oracle.fewest_slots()
    for row in range(7):
        for obstacle in obstacles(result, row):
            assert obstacle.fits == oracle.feasible([*slots[obstacle.slot], row])


def test_a_link_with_other_powers_in_each_slot_gets_the_bound_of_control():
    # At β = 20 the pair shares a slot only if its powers are within 2 dB. The largest powers are 6 dB apart.
    links = PAIR.replace(demands=[3, 2], power_db=None)
    slots, powers = [["v", "w"], ["v", "w"], ["v"]], [[0, 0], [-3, -3], [6]]
    result = sinrlab.check(links, slots, powers, beta=20)
    assert result.feasible and result.bound == 3 and "alone needs 3" in result.proof.reason
    assert sinrlab.solve(result.instance, algorithm="exact", power="given", beta=20).value == 5
    assert sinrlab.check(links, result).powers_to_save() == ((0, 0), (-3, -3), (6,))


def test_a_link_joins_a_slot_whose_members_keep_their_powers_there():
    links = PAIR.replace(demands=[2, 1], power_db=None)
    result = sinrlab.check(links, [["v"], ["v"], ["w"]], [[6], [0], [0]], beta=20)
    assert [obstacle.fits for obstacle in obstacles(result, 1)] == [False, True]


@pytest.mark.parametrize("power", ["control", "mean", "given"])
def test_a_saved_result_is_checked_under_the_power_that_made_it(tmp_path, power):
    links, _ = random_case(2)
    result = sinrlab.solve(links, algorithm="first-fit", power=power)
    (tmp_path / "result.json").write_text(schedule_json(result))
    again = sinrlab.check(links, sinrlab.read_schedule(tmp_path / "result.json"))
    assert again.feasible and again.settings.power == power and again.bound == result.bound


def test_an_algorithm_that_picks_its_powers_is_measured_against_control():
    def apart(links):
        return [["v"], ["w"]], [[6], [0]]

    result = sinrlab.solve(PAIR.replace(power_db=None), algorithm=apart, beta=20)
    assert result.settings.power == "control" and result.bound == 1


def test_shrinking_keeps_each_links_power():
    links = Instance([(900, 0), (0, 0), (40, 10)], [(901, 0), (10, 0), (30, 10)], power_db=[1, 6, 0])
    small = sinrlab.shrink(links, slots=[[0, 1, 2]], power="given", beta=20).instance
    assert (small.ids, small.power_db.tolist()) == (("1", "2"), [6, 0])


@pytest.mark.parametrize("problem", ["schedule", "capacity"])
@pytest.mark.parametrize("seed", [1, 2])
def test_given_gains_agree_with_the_oracle(seed, problem):
    placed, oracle = random_case(seed)
    gains = [[oracle.gain(oracle.d(w, v)) for v in range(7)] for w in range(7)]
    links = Instance(
        gains=Gains.between_links(10 * np.log10(gains)), power_db=placed.power_db, settings=placed.settings
    )
    best = oracle.fewest_slots() if problem == "schedule" else oracle.capacity()
    for name in solvers_of(problem, links):
        result = sinrlab.solve(
            links, problem=problem, algorithm=name, time_limit=20 if name == "exact" else 0.2
        )
        for slot in result.slots:
            assert slot.feasible == oracle.feasible(slot.rows.tolist()), name
            assert slot.sinr_db == pytest.approx(10 * np.log10(oracle.sinrs(slot.rows.tolist()))), name
        assert result.bound <= best if problem == "schedule" else result.bound >= best
        assert name != "exact" or result.value == best
