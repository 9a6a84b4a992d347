"""Finding the way about an instance: fitting, finding, filtering, stepping and comparing."""

import itertools
import math

import pytest

from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.engine import EDITS
from sinrlab_explorer.engine.session import Host, Session
from sinrlab_explorer.figures.view import PICTURES

MODEL = {"alpha": 3, "beta": 2, "power": "uniform"}
# a, b and c meet at (0, 0), so no two of them can share a slot.
LINKS = {
    "a": (0, 0, 10, 0),
    "b": (0, 0, 0, 12),
    "c": (-14, 0, 0, 0),
    "d": (500, 0, 540, 0),
    "e": (500, 300, 503, 300),
    "f": (570, 0, 610, 0),
}
SLOTS = [["a"], ["b", "d", "e"], ["c", "f"]]
CLOSE_SLOTS = [["a", "e"], ["b"], ["c", "d", "f"]]


def session_of(links=LINKS, **view):
    ends, settings = list(links.values()), Settings(algorithm="first-fit", **MODEL)
    instance = Instance([end[:2] for end in ends], [end[2:] for end in ends], ids=links, settings=settings)
    session = Session(Document(instance).viewed(**view), Host(lambda job: None, lambda job: None))
    session.solve()
    return session


def town():
    """120 links in rows, and one far from them all."""
    rows = {str(k): (30 * (k % 12), 30 * (k // 12), 30 * (k % 12) + 5, 30 * (k // 12)) for k in range(120)}
    return rows | {"far": (9_000, 7_000, 9_005, 7_000)}


def do(session, op, **details):
    EDITS[op](session, {"op": op, **details})
    session.solve()
    return session.document.view


def in_sight(session, links=LINKS):
    x0, x1, y0, y1 = session.camera
    return {
        name
        for name, (sx, sy, rx, ry) in links.items()
        if x0 <= min(sx, rx) and max(sx, rx) <= x1 and y0 <= min(sy, ry) and max(sy, ry) <= y1
    }


def named(session, flags):
    return set(itertools.compress(session.document.instance.ids, flags))


def kept(session):
    return named(session, session.context().kept)


def margins_db(slots):
    oracle, row = Oracle([(end[:2], end[2:]) for end in LINKS.values()], **MODEL), list(LINKS).index
    return {
        name: 10 * math.log10(sinr / MODEL["beta"])
        for slot in slots
        for name, sinr in zip(slot, oracle.sinrs([row(name) for name in slot]), strict=True)
    }


def test_the_plane_opens_on_the_bulk_and_fit_shows_all():
    links = town()
    session = session_of(links)
    assert "far" not in in_sight(session, links) and len(in_sight(session, links)) >= 108
    do(session, "fit")
    assert in_sight(session, links) == set(links)
    assert not session.history.past


def test_fit_follows_the_filter_and_shows_all_if_nothing_passes():
    session = session_of(only=("links", ["d", "f"]))
    do(session, "fit")
    assert in_sight(session) == {"d", "f"}
    session.view(only=("group", 20))
    do(session, "fit")
    assert in_sight(session) == set(LINKS)


def test_fit_frees_only_the_camera_of_its_own_view():
    session = session_of(window=(0, 9, 0, 9), windows={"matrix": (0, 2, 0, 2), "graph": (0, 1, 0, 1)})
    view = do(session, "fit", page="matrix")
    assert (view.window, view.windows) == ((0, 9, 0, 9), (("graph", (0, 1, 0, 1)),))


def test_find_selects_a_link_flies_to_it_and_lifts_a_filter_that_hides_it():
    links = town()
    session = session_of(links, only=("links", ["0"]))
    view = do(session, "find", text=" far ")
    assert (view.selection, view.panel, view.only) == (("far",), "why", None)
    assert "far" in in_sight(session, links)
    session.view(only=("links", ["0", "1"]))
    assert do(session, "find", text="Link 1").only == ("links", ("0", "1"))
    assert "1" in in_sight(session, links) and "far" not in in_sight(session, links)


@pytest.mark.parametrize("page", [page for page in PICTURES[1:] if page not in ("around", "iteration")])
def test_find_moves_the_camera_of_the_view_in_front(page):
    session = session_of(town(), page=page)
    view = do(session, "find", text="57")
    assert [name for name, _ in view.windows] == [page]
    assert view.window is None


def test_find_takes_a_link_before_a_node_of_the_same_name():
    session = session_of()
    links, nodes = session.document.instance, {(0, 0): "hub", (540, 0): "a"}
    names = [
        [nodes.get(tuple(end)) for end in ends] for ends in zip(links.senders, links.receivers, strict=True)
    ]
    session.change(session.document.with_links(links.replace(end_names=names)))
    assert do(session, "find", text="hub").selection == ("a", "b", "c")
    assert in_sight(session) == {"a", "b", "c"}
    assert do(session, "find", text="a").selection == ("a",)
    assert do(session, "find", text="node a").selection == ("d",)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("z", "no link or node 'z'"), ("link hub", "no link 'hub'"), ("node b", "no node 'b'")],
)
def test_an_unknown_id_is_named_and_changes_nothing(text, complaint):
    session = session_of(selection=["e"])
    session.nodes = {"hub": (0, 0)}
    before = session.document, session.camera
    with pytest.raises(InputError, match=complaint):
        do(session, "find", text=text)
    assert (session.document, session.camera) == before


def test_the_witness_is_links_of_which_no_two_can_share_a_slot():
    links = town() | {f"hub{k}": (2_000, 0, 2_005, k) for k in range(9)}
    session = session_of(links, selection=["3"], only=("links", ["3"]), panel="why")
    view = do(session, "witness")
    assert "witness" in view.layers and (view.selection, view.only, view.panel) == ((), None, "slots")
    witness, instance = session.context().witnessed.witness, session.document.instance
    assert set(witness) == {f"hub{k}" for k in range(9)} == in_sight(session, links)
    oracle = Oracle(links_of(instance), **MODEL)
    assert not any(map(oracle.feasible, itertools.combinations(map(instance.row, witness), 2)))
    assert "witness" not in do(session, "witness").layers


def test_filters_keep_what_they_name():
    session = session_of(schedule=SLOTS, selection=["a", "f"])
    do(session, "filter", kind="links")
    assert kept(session) == {"a", "f"}
    assert do(session, "filter", kind="slot", value=1).slot == 1
    assert kept(session) == {"b", "d", "e"}
    assert do(session, "filter", kind="group", value=4).slot is None
    assert kept(session) == {"a", "b", "c"}  # the lengths over 8 and up to 16
    margins = margins_db(SLOTS)
    for edge in sorted(filter(math.isfinite, margins.values())):
        for limit in (edge - 0.01, edge + 0.01):
            do(session, "filter", kind="margin", value=str(limit))
            assert kept(session) == {name for name, margin in margins.items() if margin <= limit}
    assert not session.history.past


def test_a_slot_filter_moves_the_camera_only_if_it_would_miss_a_link():
    session = session_of(schedule=SLOTS, window=(-900, 900, -20, 20))
    do(session, "filter", kind="slot", value=2)
    assert session.camera == (-900, 900, -20, 20)
    session.look("plane", (490, 620, -20, 20))
    do(session, "filter", kind="slot", value=0)
    assert "a" in in_sight(session) and "d" not in in_sight(session)


@pytest.mark.parametrize(("kind", "value"), [("margin", "lots"), ("slot", -1), ("slot", 0.5), ("hue", 1)])
def test_a_bad_filter_leaves_the_old_one(kind, value):
    session = session_of(only=("group", 4))
    with pytest.raises(InputError):
        do(session, "filter", kind=kind, value=value)
    assert kept(session) == {"a", "b", "c"}


def test_a_slot_filter_follows_the_picked_slot_and_other_filters_stay():
    session = session_of(schedule=SLOTS, only=("slot", 0))
    do(session, "slot", number=2)
    assert kept(session) == {"c", "f"}
    do(session, "step_slot", to="previous")
    assert kept(session) == {"b", "d", "e"}
    do(session, "slot", number=None)
    assert kept(session) == set(LINKS)
    session.view(only=("group", 4))
    view = do(session, "slot", number=1)
    assert (view.slot, view.only) == (1, ("group", 4))


@pytest.mark.parametrize("by", ["number", "size", "margin"])
def test_stepping_goes_round_the_slots_in_their_order(by):
    slots = [["b"], ["a", "d", "e"], ["c", "f"]] if by == "size" else CLOSE_SLOTS
    margins = margins_db(slots)
    keys = {"size": lambda k: -len(slots[k]), "margin": lambda k: min(map(margins.get, slots[k]))}
    order = sorted(range(3), key=keys.get(by))
    assert (order == [0, 1, 2]) == (by == "number")
    session = session_of(schedule=slots, slot_order=by)
    steps = ["next"] * 4 + ["previous", "first", "last"]
    assert [do(session, "step_slot", to=to).slot for to in steps] == [order[k] for k in (0, 1, 2, 0, 2, 0, 2)]


def test_an_empty_canvas_has_no_slot_to_step_to():
    assert do(session_of({}), "step_slot", to="next").slot is None


def test_compare_marks_the_links_that_moved_and_ignores_renumbering():
    session = session_of(schedule=SLOTS)
    do(session, "view", to={"schedule": [["c", "f"], ["a", "e"], ["b", "d"]]})
    assert do(session, "compare").baseline == tuple(map(tuple, SLOTS))
    assert named(session, session.context().changed) == {"e"}
    do(session, "compare", pin=True)
    assert named(session, session.context().changed) == set()


def test_compare_names_the_power_before_the_switch():
    # Under uniform power the short link drowns the long one: (25/40)³ < 2. Under linear power both are heard.
    links = {"long": (0, 0, 40, 0), "short": (65, 0, 66, 0)}
    assert Oracle([(end[:2], end[2:]) for end in links.values()], beta=2, power="linear").feasible([0, 1])
    session = session_of(links)
    do(session, "settings", to={"power": "linear"})
    view = do(session, "compare")
    assert (sorted(view.baseline), view.baseline_name) == (
        [("long",), ("short",)],
        "first-fit, uniform power",
    )
    assert session.context().changed.sum() == 1


def test_a_selection_is_solved_alone_and_the_whole_comes_back():
    session = session_of(selection=["e", "a", "b"], window=(0, 50, 0, 50))
    whole = session.document
    assert do(session, "alone").alone
    part = session.document.instance
    assert part.ids == ("a", "b", "e")
    assert len(session.shown.result.slots) == Oracle(links_of(part), **MODEL).fewest_slots() == 2
    do(session, "select", links=["e"])
    do(session, "alone")
    assert session.document.instance.ids == ("e",)
    do(session, "come_back")
    assert (session.document, session.camera, session.notice) == (whole, (0, 50, 0, 50), None)
    do(session, "come_back")
    assert session.document == whole


def test_edits_made_alone_stay_behind_and_undo_returns_to_them():
    session = session_of(selection=["a", "b"])
    whole = session.document.instance
    do(session, "alone")
    do(session, "move", links=[{"id": "a", "head": [20, 5]}])
    do(session, "come_back")
    assert session.document.instance == whole and "stayed behind" in session.notice.text
    do(session, "undo")
    assert session.document.instance.receivers.tolist() == [[20, 5], [0, 12]]
    do(session, "come_back")
    assert session.document.instance == whole


def test_solving_alone_needs_a_selection():
    with pytest.raises(InputError, match="Select some links"):
        do(session_of(selection=["gone"]), "alone")
