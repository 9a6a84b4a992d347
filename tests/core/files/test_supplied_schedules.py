"""Schedules that people bring keep their slots' names and their model."""

import pytest

from sinrlab.files.supplied import read_schedule


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("link,slot\na,5\nb,5", ("5",)),
        ("link,slot\na,10\nb,2.0\nc,2", ("2", "10")),
        ("link,slot\na,0\nb,1", ("0", "1")),
        ("link,slot\na,2\nb,1", None),
        ("link,slot\na,Slot 1\nb,Slot 2", None),
        ("link,slot\na,red\nb,blue", ("red", "blue")),
        ("link,slot\na,slot 1\nb,1", ("1", "slot 1")),
        ('{"a": 7, "b": [3, 7]}', ("3", "7")),
        ('{"4": ["a"], "9": ["b"]}', ("4", "9")),
        ('[["a"], ["b"]]', None),
    ],
)
def test_slots_keep_the_names_that_the_file_gives_them(text, names):
    assert read_schedule("plan", text.encode()).slot_names == names
