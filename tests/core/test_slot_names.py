"""A supplied schedule keeps its own names for its slots."""

import pickle

import pytest

import sinrlab

LINKS = sinrlab.Instance([(0, 0), (0, 1), (900, 0)], [(4, 0), (4, 1), (901, 0)], ids=["a", "b", "c"])
SLOTS = [["c"], ["a", "b"]]


def test_slots_are_numbered_from_one_by_default():
    result = sinrlab.check(LINKS, SLOTS)
    assert [result.slot_name(0), result.slot_name(1)] == ["1", "2"]
    assert result.to_frame()["slot"].tolist() == [1, 2, 2]


@pytest.mark.parametrize("names", [[0, 5], ["day", "night"], ["1", "01"]])
def test_the_summary_and_the_table_use_the_supplied_names(names):
    result = sinrlab.check(LINKS, SLOTS, slot_names=names)
    assert f"slot {names[1]} fails at: a, b" in result.summary()
    assert result.to_frame()["slot"].tolist() == [names[0], names[1], names[1]]


def test_names_survive_a_second_check_and_pickling():
    result = sinrlab.check(LINKS, SLOTS, slot_names=[3, 5])
    assert sinrlab.check(LINKS, result, beta=2).slot_name(1) == "5"
    assert pickle.loads(pickle.dumps(result)).slot_name(0) == "3"


def test_the_note_on_a_shared_node_uses_the_name():
    star = sinrlab.Instance([(0, 0), (0, 0)], [(1, 0), (-1, 0)])
    assert "In slot 7 a node" in sinrlab.check(star, [["0", "1"]], slot_names=[7], beta=0.5).notes[0]


@pytest.mark.parametrize("names", [["x"], ["x", "x"], ["x", " "], "xy", 2])
def test_unusable_names_are_refused(names):
    with pytest.raises(sinrlab.InputError, match="name"):
        sinrlab.check(LINKS, SLOTS, slot_names=names)
