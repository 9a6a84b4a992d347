"""A filter keeps the same links in every view, and a baseline picks out those that changed."""

import math
from itertools import combinations

import pytest

from scenes import drawn, edges, key, marks, named, scattered
from sinrlab import check
from sinrlab_explorer.figures.scene import Arrows, Dots, Lines
from sinrlab_explorer.figures.view import PICTURES

FILTERED = [view for view in PICTURES if view != "iteration"]  # which takes a slot or a selection

LINKS, ORACLE = scattered(18, 150, lengths=(2, 30))
SLOTS = [list(range(at, 18, 3)) for at in range(3)]
RESULT = check(LINKS, list(map(named, SLOTS)))
SINRS = {v: sinr for slot in SLOTS for v, sinr in zip(slot, ORACLE.sinrs(slot), strict=True)}
GROUPS = [math.ceil(math.log2(ORACLE.length(v))) for v in range(18)]
M = math.ceil(2 + 2 / 3 * math.log2(2 * 2 * 18))  # the number of classes, with τ = 2βn
FILTERS = {
    "slot": (1, SLOTS[1]),
    "group": (4, [v for v in range(18) if GROUPS[v] == 4]),
    "class": (5, [v for v in range(18) if GROUPS[v] % M == 5]),
    "margin": (3, [v for v in range(18) if 10 * math.log10(SINRS[v] / 2) <= 3]),
    "links": (["2", "3", "11", "17", "deleted"], [2, 3, 11, 17]),
}


@pytest.mark.parametrize("view", FILTERED)
@pytest.mark.parametrize("kind", FILTERS)
def test_a_view_draws_just_the_links_that_pass(kind, view):
    wanted, rows = FILTERS[kind]
    scene, panel = drawn(RESULT, view, only=[kind, wanted])
    places_of_a_link = 2 if view == "timeline" else 1  # a cell for each end
    assert 1 < len(rows) < 18 and sorted(panel.handles.rows) == sorted(rows * places_of_a_link)
    assert any(note.startswith("Only ") for note in scene.notes)
    if view == "matrix":
        assert [sorted(int(name) for _, name in axis.ticks) for axis in (panel.x, panel.y)] == [rows, rows]
    elif view == "timeline":
        assert {name for _, name in panel.y.ticks} == {f"{end}:{row}" for end in "sr" for row in rows}
    elif view == "around":  # its curves end in short arrows
        places = [head for mark in marks(panel, Arrows) for head in mark.heads]
        assert sorted(map(tuple, places)) == sorted(map(tuple, panel.handles.heads))
    else:
        places = [tail for mark in marks(panel, Arrows) for tail in mark.tails]
        places += [point for mark in marks(panel, Dots, shape="circle") for point in mark.points]
        assert sorted(map(tuple, places)) == sorted(map(tuple, panel.handles.tails))


@pytest.mark.parametrize("view", ["plane", "graph", "ordering"])
def test_a_filter_keeps_the_edges_among_its_links(view):
    wanted, rows = FILTERS["class"]
    expected = {
        frozenset((v, w))
        for v, w in combinations(rows, 2)
        if ORACLE.d(v, w) * ORACLE.d(w, v) < 3**2 * ORACLE.length(v) * ORACLE.length(w)
    }
    result = check(LINKS, list(map(named, SLOTS)), beta=27)
    assert expected and edges(drawn(result, view, layers=["gq"], only=["class", wanted])[1]) == expected


@pytest.mark.parametrize("view", FILTERED)
def test_a_filter_that_nothing_passes_leaves_an_empty_picture(view):
    scene, panel = drawn(RESULT, view, only=["slot", 40], layers=["h", "interference", "power", "ids"])
    assert not len(panel.handles.rows) and not edges(panel) and "Only slot 41." in scene.notes


def test_against_another_answer_only_the_link_that_changed_stands_out():
    before = [named(SLOTS[2]), named([*SLOTS[0], 1]), named(SLOTS[1][1:])]  # renumbered, and link 1 has moved
    scene, panel = drawn(RESULT, baseline=before)
    (halo,) = marks(panel, Lines, colour=key(scene, "changed its slot").colour)
    (bright,) = marks(panel, Arrows, opacity=1)
    assert halo.paths[:, 0].tolist() == bright.tails.tolist() == [LINKS.senders[1].tolist()]
