"""The power `given`: each link has its own."""

import json

import numpy as np
import pytest

import sinrlab
from sinrlab import InputError, Instance
from sinrlab.files import share

PAIR = Instance([(0, 0), (40, 10)], [(10, 0), (30, 10)], ids=["v", "w"], power_db=[6, 0])


def test_six_decibels_move_the_affectances_of_lemma_2_1_apart():
    (slot,) = sinrlab.check(PAIR, [["v", "w"]], power="given", beta=2).slots
    assert 10 ** (-slot.sinr_db / 10) == pytest.approx([0.00794, 0.1259], rel=1e-3)
    assert slot.power_db == pytest.approx([6, 0])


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
