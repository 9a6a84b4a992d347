"""Asking why, scheduling by hand, mending a schedule, and the player."""

from pathlib import Path

import pytest

from page import Page
from sinrlab_explorer.document.editing import with_table
from sinrlab_explorer.document.link_table import edited
from sinrlab_explorer.engine.engine import HostEdit

FIELD = Path(__file__).parents[2] / "core" / "files" / "field"

# Under uniform power and α = 3, b's sender is 10 from a's receiver: an SINR of (10/20)³.
TRIO = {"a": (20, 20, 40, 20), "b": (50, 20, 70, 20), "c": (160, 80, 180, 80)}


def test_a_link_says_why_and_moves_by_hand_and_the_failure_is_shrunk():
    page = Page.of(TRIO).does("select", links=["a"])
    assert "Its SINR would be 0.125, under β = 2; link b is loudest" in page.text("side")
    page.presses("Move to slot 1")
    assert "✕ 1 slot, but 1 link is not heard." in page.text("verdict") and "1,600%" in page.text("side")
    page.presses("Slots", "side").presses("Keep only the links that make slot 1 fail").work()
    assert page.document.instance.ids == ("a", "b")
    assert "✓ 2 slots" in page.presses("back to the algorithm").text("verdict")
    assert len(page.does("undo").does("undo").document.instance) == 3


def test_a_set_and_an_edge_explain_themselves():
    said = Page.of(TRIO).does("select", links=list(TRIO)).text("side")
    assert "No, under uniform power" in said and "No powers work" in said and "failing subset a, b" in said
    page = Page.of({"a": (20, 20, 60, 70), "b": (90, 20, 50, 70)}, {"layers": ["gq"]})
    assert "58.3 · 58.3 = 3,400 < 6,508" in page.does("pick", plot="main", at=[55, 20]).text("side")
    assert page.does("pick", plot="main", at=[55, -20]).view.edge is None


def test_the_player_steps_and_ends_at_the_result():
    page = Page.of(TRIO, algorithm="udg", separation=2).does("view", to={"step": 3})
    assert page.frame["player"]["text"].startswith(
        "Link a cannot take slot 1: its sender is 30 from link b’s"
    )
    (running,) = (one for one in page.element("side").iter() if one.get("class") == "sl-running")
    assert "skip slots" in running.text
    player = page.does("view", to={"step": 99}).frame["player"]
    assert (player["step"], player["steps"]) == (4, 5)
    assert sum("data-slot" in one.attrib for one in page.element("side").iter()) == 2


def test_inductiveness_is_measured():
    page = Page.of(TRIO, {"panel": "order", "layers": ["udg"]}, algorithm="udg", beta=27)
    said = page.does("select", links=["a"]).work().text("side")
    assert "Link a: Π = 2" in said and "k = 2" in said


def test_a_link_drawn_under_a_filter_is_seen():
    page = Page.of(TRIO, {"only": ["links", ["a"]]}).does("add", id="d", tail=[0, 60], head=[9, 60])
    assert set(page.frame["plots"]["main"]["handles"]["ids"]) == set("abcd")
    assert "All links are shown again" in page.text("notices")


def test_a_held_arrow_key_is_one_undo_step():
    page = Page.of(TRIO).does("add", id="d", tail=[0, 60], head=[9, 60])
    for repeat in range(5):
        page.does("move", links=[{"id": "d", "head": [10 + repeat, 60]}], merge=repeat > 0)
    assert page.does("undo").document.instance.receivers[3].tolist() == [9, 60]
    assert page.does("redo").document.instance.receivers[3].tolist() == [14, 60]


def test_a_renamed_link_stays_in_its_hand_made_slot():
    page = Page.of(TRIO, {"schedule": [["a", "c"], ["b"]], "selection": ["a"]})
    links = edited(
        page.document.instance, {"edited_rows": {0: {"id": "z"}}, "deleted_rows": [], "added_rows": []}
    )
    page.receive(HostEdit(lambda session: session.change(with_table(session.document, links))))
    assert (page.view.schedule, page.view.selection) == ((("z", "c"), ("b",)), ("z",))
    assert page.text("verdict").startswith("✓ 2 slots")


def test_a_schedule_is_mended_and_its_slots_keep_their_names():
    page = Page.of(TRIO).drops("plan.csv", b"link,slot\na,3\nghost,5\nb,8\na,9\n")
    assert "not a valid schedule" in page.text("verdict")
    page.presses("Drop the 2 entries")
    assert (page.view.schedule, page.view.slot_names) == ((("a",), ("b",)), ("3", "8"))
    assert "It is in no slot. It could join any of the slots 3, 8" in page.presses("slot for link c").text(
        "side"
    )
    assert page.presses("Move to slot 8").text("verdict").startswith("✓ 2 slots")
    assert (page.view.schedule, page.view.slot_names) == ((("a",), ("b", "c")), ("3", "8"))


def test_a_schedule_may_name_its_links_by_their_ends():
    page = Page.of({}).drops_files(FIELD / "chain_nodes.csv", FIELD / "chain_links.csv")
    page.drops_files(FIELD / "plan_by_ends.txt")
    # p → q has length 10, and r sends from 10 away.
    assert "✕ 2 slots, but 1 link is not heard." in page.text("verdict")
    assert page.view.slot_names == ("5", "6") and "✕ 0.0 dB" in page.text("side")


@pytest.mark.parametrize("links", [TRIO, {}])
def test_an_answer_that_does_not_exist_cannot_be_pinned(links):
    page = Page.of(links, {"panel": "links"}, algorithm="udg", alpha=2).presses("Pin this answer")
    assert not page.view.baseline
