"""Which links changed between two answers, worked by hand."""

from itertools import compress

import pytest

from sinrlab import Instance, check
from sinrlab.analysis.changes import changed_rows

LINKS = Instance([(0, 100 * at) for at in range(6)], [(1, 100 * at) for at in range(6)], ids="abcdef")


@pytest.mark.parametrize(
    ("before", "after", "changed"),
    [
        ("abc def", "fed cab", ""),  # renumbered
        ("abc def", "bc adef", "a"),  # moved: the larger part of its old slot stays
        ("abcdef", "ab cdef", "ab"),  # split
        ("ab cdef", "abcdef", "ab"),  # merged
        ("abc", "bcd", "ad"),  # left out and taken in; e and f are in neither
        ("abcxyz def", "abc def", ""),  # x, y and z have been deleted
        ("abc def", "abc defa", "a"),  # a second slot
        ("abc defa", "defa abc", ""),
        ("abc dea", "dea abc", ""),
        ("ab ac", "ac ab", ""),
        ("abcd abce", "abce abcd", ""),  # renumbered, and most links are in both slots
        ("", "ab", "ab"),
    ],
)
def test_a_link_has_changed_if_no_renumbering_explains_its_slots(before, after, changed):
    result = check(LINKS, list(map(list, after.split())))
    assert "".join(compress("abcdef", changed_rows(result, list(map(list, before.split()))))) == changed
