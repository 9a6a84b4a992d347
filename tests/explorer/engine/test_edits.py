"""Documents, edits, history and background work, without a browser."""

import dataclasses
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from page import Page
from sinrlab import InputError, Instance, generate, solve
from sinrlab.compiling.loops import interpreted
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab_explorer.document.document import FIRST_SETTINGS, Document, opened
from sinrlab_explorer.document.history import History
from sinrlab_explorer.document.link_table import edited
from sinrlab_explorer.engine.jobs import JobReport
from sinrlab_explorer.engine.messages import Update
from sinrlab_explorer.figures.view import View

VIEW_OF_VERSION_1 = {
    "page": "matrix",
    "layers": ["udg", "h", "gq", "discs", "field", "zones", "witness", "numbers", "ids"],
    "colour_by": "power",
    "matrix_order": "length",
    "slot": 1,
    "selection": ["a"],
    "edge": ["h", "a", "b"],
    "window": [-1.5, 2, 3, 4],
    "step": 2,
    "colours": [1, 0],
    "schedule": [["a"], ["b"]],
    "power_db": [[0], [-3]],
    "panel": "order",
    "lesson": "mine",
    "lesson_text": 'title = "Mine"\n[[steps]]\ntext = "{{n}}"\nlinks = { a = [0, 0, 1, 0] }',
    "lesson_step": 1,
    "presenting": True,
    "snap": True,
}
"""Frozen: what users have saved must keep opening."""


def page_of(instance):
    return Page(opened(Loaded(instance), FIRST_SETTINGS))


def short_links():
    """Three links that conflict under udg, so that each has a slot and a colour of its own."""
    return Page.of({"a": (0, 0, 4, 0), "b": (0, 1, 5, 1), "c": (0, 2, 6, 2)}, algorithm="udg", separation=2)


def stroke(n, y):
    return {"op": "add", "id": "1", "tail": [0, y], "head": [9, y], "n": n}


def test_a_version_1_view_opens_whole():
    page, links = Page.of({}), Instance([(0, 0), (5, 5)], [(1, 0), (6, 6)], ids="ab")
    page.does("link", token=share.encode(links, VIEW_OF_VERSION_1))
    saved = page.document.view.to_data()
    assert share.decode(share.encode(links, saved)).view == VIEW_OF_VERSION_1


@given(
    st.sampled_from([one.name for one in dataclasses.fields(View)]),
    st.recursive(
        st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3), st.lists, max_leaves=6
    ),
)
@settings(max_examples=300)
def test_a_damaged_view_is_refused_or_usable(name, value):
    try:
        view = View().updated(**{name: value})
    except InputError as error:
        assert name.removesuffix("s") in str(error).lower()
    else:
        assert View().updated(**share.decode(share.encode(Instance(), view.to_data())).view) == view


def test_repeated_messages_apply_each_edit_once_and_a_bad_edit_blocks_none():
    page = Page.of({}).receive(Update((stroke(1, 10),)))
    page.receive(Update((stroke(1, 10), {"op": "value", "column": "demand", "value": "0", "n": 2})))
    assert "whole-number demand" in page.error
    page.receive(Update(({"op": "move", "links": [{"id": "ghost"}], "n": 3}, stroke(4, 20)), nonce=7))
    assert (page.document.instance.ids, page.frame["acknowledged"], page.frame["nonce"]) == (("1", "2"), 4, 7)


def test_a_resting_preview_is_solved_but_is_no_step():
    page = Page.of({}).receive(Update(preview=stroke(0, 10)))
    assert "1 slot" in page.text("verdict")
    assert (len(page.document.instance), page.frame["canUndo"], page.frame["autosave"]["entries"]) == (
        0,
        False,
        {},
    )
    assert page.receive(Update()).text("verdict") == "No links yet."


def test_colours_stay_put_when_a_new_link_renumbers_the_slots():
    page = short_links()

    def colours():
        slots = page.session.shown.result.slots
        palette = page.view.colours or range(len(slots))
        return {link: (palette[number], number) for number, slot in enumerate(slots) for link in slot.links}

    before = colours()
    page.does("add", id="long", tail=[1e5, 0], head=[1e5 + 400, 0])
    after = colours()
    assert all(after[link][0] == before[link][0] and after[link][1] != before[link][1] for link in before)


def test_a_problem_that_the_algorithm_cannot_solve_brings_one_with_the_same_graph():
    document = short_links().document.with_settings(algorithm="online").with_settings(problem="weighted")
    assert document.settings.algorithm == "udg"


def test_moving_one_copy_by_hand_keeps_the_demand_and_deleting_tidies_the_schedule():
    page = page_of(Instance([(0, 0), (900, 0)], [(9, 0), (909, 0)], ids="ab", demands=[2, 1]))
    assert page.does("select", links=["a"]).does("assign", slot=9).view.schedule == (("b",), ("a",), ("a",))
    assert page.does("delete").view.schedule == (("b",),)


def test_edits_keep_exact_coordinates_exact():
    links = generate("barrier", 7)
    page = page_of(links).does("move", links=[{"id": "1", "head": [7.5, 0]}])
    after = page.does("add", id="8", tail=[0.5, 9], head=[13, 9]).document.instance
    assert after.senders[:7].tolist() == links.senders.tolist()
    assert (after.receivers[0, 0], after.receivers[7, 0]) == ((2 + 18) // 2, links.receivers[6, 0])
    changes = {"edited_rows": {0: {"rx": "2^2000+1"}}, "deleted_rows": [1], "added_rows": [{"sx": "5"}]}
    assert edited(links, changes).receivers[:, 0].tolist() == [2**2000 + 1, *links.receivers[2:, 0]]


def test_history_and_documents_are_bounded():
    history = History(Document(generate("uniform", 20_000)))
    for beta in range(2, 40):
        history.change(history.current.with_settings(beta=beta))
    assert len(history.past) == 15
    page = short_links()
    assert (
        "50,000"
        in page.does("link", token=share.encode(generate("uniform", 6).replace(demands=[9_000] * 6))).error
    )
    assert "600 s" in page.does("settings", to={"time_limit": 601}).error


def test_undo_brings_a_stopped_search_back_without_running_it_again():
    page = short_links().does("settings", to={"algorithm": "search"})
    job = page.session.jobs.latest("solve")[1]
    assert page.presses("Stop", "verdict") and job.stopping
    stopped = dataclasses.replace(solve(page.document.instance), stopped=True)
    assert "stopped early" in page.receive(JobReport(job.id, "done", stopped)).text("verdict")
    assert page.does("settings", to={"algorithm": "first-fit"}).session.shown.result is not stopped
    assert page.does("undo").session.shown.result is stopped


def test_an_edit_does_not_wait_for_a_long_solve_and_makes_it_stale():
    page = short_links().does("settings", to={"algorithm": "search"})
    job, old = page.session.jobs.latest("solve")[1], solve(page.document.instance)
    page.does(**stroke(0, 3))
    assert job.stopping and "4 slots" in page.text("verdict")
    assert "4 slots" in page.receive(JobReport(job.id, "done", old)).text("verdict")


@pytest.mark.parametrize("stopped", [False, True])
def test_an_interpreted_search_is_repeated_by_compiled_loops_only_if_it_ran_out_of_time(stopped):
    with interpreted(True):
        page = Page.of({"a": (0, 0, 4, 0), "b": (0, 1, 4, 1)})
        (early,) = page.jobs
        value = dataclasses.replace(early.work(None, lambda: False), stopped=stopped)
        page.receive(JobReport(early.id, "done", value))
    page.receive(Update())
    assert [job.needs_compiler for job in page.jobs] == ([False, True] if stopped else [False])


def test_a_dropped_link_keeps_the_colours_of_the_last_preview():
    for seed in range(8):
        rng, page = random.Random(seed), Page()
        for _ in range(6):
            move = {"links": [{"id": page.document.instance.ids[0], "tail": [rng.uniform(0, 99)] * 2}]}
            preview = page.previews("move", **move)
        assert page.does("move", **move, gesture=0).frame["blocks"]["legend"] == preview["legend"]


def test_a_view_that_no_longer_applies_gives_way_to_the_plane():
    page = Page.of({"a": (0, 0, 10, 0)}, {"page": "iteration"}).does("settings", to={"problem": "rate"})
    assert page.view.page == "plane" and "bit/s/Hz" in page.text("verdict")


def test_why_explains_a_picked_slot_beyond_those_that_it_lists():
    page = Page.of({f"v{at}": (0, 0, 10, at / 10) for at in range(45)})  # one sender, so a slot for each link
    assert "Move to slot 45" not in page.does("select", links=["v44"]).frame["blocks"]["side"]
    page.does("slot", number=44).does("view", to={"panel": "why"})
    moves = [one.get("aria-label") for one in page.element("side").iter("button") if one.text == "Move"]
    assert moves[:2] == ["Move to slot 45", "Move to slot 2"]


@pytest.mark.parametrize(
    ("ids", "fresh"), [("", ["a", "b"]), ("a c v", ["b", "d"]), ("a 7", ["8", "9"]), ("north", ["1", "2"])]
)
def test_new_links_are_lettered_among_lettered_links(ids, fresh):
    page = Page.of({name: (0, 9 * at, 5, 9 * at) for at, name in enumerate(ids.split())})
    assert page.frame["freshIds"][:2] == fresh
