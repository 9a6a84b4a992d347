"""Bad messages and faults of the program itself. The page must go on, and the work must stay."""

import copy
import subprocess
import sys

import pytest

from oracle import Oracle
from page import Page
from sinrlab import InputError, generate
from sinrlab.files import share
from sinrlab_explorer.engine import frame
from sinrlab_explorer.engine.dialogs import generate as generate_dialog
from sinrlab_explorer.engine.edits import navigation, opening
from sinrlab_explorer.engine.messages import Camera, Update, parse_message
from sinrlab_explorer.engine.patches import merge_patch

PAIR = {"a": (20, 20, 50, 20), "b": (150, 70, 180, 70)}
MESSAGE = {
    "edits": [],
    "nonce": 1,
    "dark": False,
    "sizes": {},
    "address": "",
    "camera": None,
    "preview": None,
}


def moving(tail):
    return {"op": "move", "links": [{"id": "b", "tail": tail}]}


BAD_EDITS = [
    {"op": "no such edit"},
    {"op": "move"},
    moving([180, 70]),
    moving([1]),
    moving([float("nan"), 0]),
    moving([10**400, 0]),
    {"op": "move", "links": [{"id": "ghost", "tail": [0, 0]}]},
    {"op": "add", "id": "c", "tail": [], "head": [1, 1]},
    {"op": "setting", "name": "power", "value": "loud"},
    {"op": "view", "to": 5},
    {"op": "link", "token": "cut off"},
    {"op": "open", "files": [["a.csv", "x"]]},
]


@pytest.fixture
def page():
    return Page.of(PAIR)


@pytest.fixture
def logged(caplog):
    """Returns the kinds of exception that were logged, and clears them."""

    def take():
        kinds = [record.exc_info[0] for record in caplog.records]
        caplog.clear()
        return kinds

    return take


def broken(*_):
    raise KeyError("planted")


@pytest.mark.parametrize("edit", BAD_EDITS, ids=lambda edit: str(edit)[:50])
def test_a_bad_edit_or_preview_changes_nothing_and_holds_up_nothing(page, logged, edit):
    before = page.document
    assert page.previews(**edit) == {}
    assert page.receive(Update(preview=edit)).document == before
    assert page.does(**edit).error and page.document == before and not page.frame["canUndo"]
    assert "2 slots" in page.does(**moving([52, 24])).text("verdict") and page.frame["acknowledged"] == 2
    logged()


@pytest.mark.parametrize(
    "data",
    [None, [], {}, "gesture", {"gesture": 1}, MESSAGE | {"edits": [{"op": "undo"}]}, MESSAGE | {"edits": [5]}]
    + [MESSAGE | {"sizes": {"main": size}} for size in ([1], [float("inf"), 1], "ab")],
)
def test_a_message_that_our_page_cannot_have_sent_is_refused(data):
    with pytest.raises(InputError, match="malformed"):
        parse_message(data)


def test_odd_sizes_and_windows_are_made_harmless():
    camera = {"page": "plane", "window": [1, 1, 0, 1], "zoomed": True, "framing": 1}
    update = parse_message(MESSAGE | {"sizes": {"main": [0, 1e9], "other": [1, 1]}, "camera": camera})
    assert (update.screen.sizes, update.camera) == ({"main": (40, 4_000)}, None)


def test_a_camera_from_before_the_engine_moved_it_is_ignored(page):
    old = page.frame["camera"]["framing"]
    assert page.receive(Update(camera=Camera("plane", (0, 9, 0, 9), True, old))).view.window == (0, 9, 0, 9)
    page.does("fit")
    assert page.receive(Update(camera=Camera("plane", (0, 9, 0, 9), True, old))).view.window is None


def test_edits_wait_in_order_behind_a_workers_read(page, monkeypatch):
    monkeypatch.setattr(opening, "MAX_INLINE_BYTES", 0)
    edits = (
        {"op": "link", "token": share.encode(generate("grid", 3)), "n": 1},
        {"op": "add", "id": "late", "tail": [0, 50], "head": [5, 50], "n": 2},
    )
    for _ in range(2):
        page.receive(Update(edits))
        assert (page.document.instance.ids, page.frame["acknowledged"]) == (("a", "b"), 0)
    page.work().receive(Update(edits))
    assert (page.document.instance.ids, page.frame["acknowledged"]) == (("0", "1", "2", "late"), 2)


def test_a_preview_has_the_oracles_verdict_and_changes_nothing(page):
    before, jobs, shown = page.frame, list(page.jobs), page.session.shown
    for tail, slots in (((160, 70), 1), ((52, 24), 2)):
        assert (
            Oracle([((20, 20), (50, 20)), (tail, (180, 70))], beta=2, power="uniform").fewest_slots() == slots
        )
        assert f"{slots} slot" in page.previews(**moving(tail))["verdict"]
    assert page.session.shown is shown and page.jobs == jobs
    assert page.receive(Update(screen=page.screen)).frame == before


def test_a_preview_starts_from_the_latest_edit(page):
    assert "1 slot" in page.previews(**moving([160, 70]))["verdict"]
    page.does("add", id="c", tail=[51, 20], head=[81, 20])
    assert "2 slots" in page.previews(**moving([160, 70]))["verdict"]


def test_patches_add_up_to_the_whole_frame(page):
    def patched(old, patch):
        if not isinstance(patch, dict):
            return patch
        merged = (old if isinstance(old, dict) else {}) | patch
        return {
            key: patched((old or {}).get(key), value) if key in patch else value
            for key, value in merged.items()
            if value is not None
        }

    held = patched({}, page.frame)
    for edit in (moving([52, 24]), {"op": "view", "to": {"page": "graph"}}, {"op": "clear"}, {"op": "undo"}):
        old = copy.deepcopy(page.frame)
        held = patched(held, merge_patch(old, page.does(**edit).frame))
        assert held == patched({}, page.frame) and merge_patch(page.frame, page.frame) == {}


def test_a_fault_in_a_picture_is_logged_and_undo_leads_out(page, monkeypatch, logged):
    with monkeypatch.context() as patch:
        patch.setattr(frame, "cached_plot", broken)
        page.does("add", id="c", tail=[0, 0], head=[5, 0]).receive(Update())
    assert logged() == [KeyError] and "internal error" in page.text("side")
    assert share.decode(page.frame["autosave"]["tab"]["current"]["token"]).instance.ids == ("a", "b", "c")
    assert b'"c"' in page.presses("Save and share").downloads("Scene (JSON)")
    assert "1 slot" in page.does("undo").text("verdict")


def test_a_fault_in_a_resting_preview_does_not_spoil_the_drawing(page, monkeypatch, logged):
    draw = frame.cached_plot
    monkeypatch.setattr(frame, "cached_plot", lambda *all: (broken if all[2].previewing else draw)(*all))
    assert "1 slot" in page.receive(Update(preview=moving([52, 24]))).text("verdict")
    assert logged() == [KeyError]


def test_a_fault_half_way_through_an_edit_is_logged_and_taken_back(page, monkeypatch, logged):
    monkeypatch.setattr(navigation, "_fly", broken)
    before = page.document
    assert "unchanged" in page.does("find", text="a").error
    assert (page.document, logged()) == (before, [KeyError])


def test_a_dialog_with_a_fault_can_be_closed(page, monkeypatch, logged):
    monkeypatch.setattr(generate_dialog, "body", broken)
    assert "internal error" in page.presses("Generate").text("dialog") and logged() == [KeyError]
    assert page.presses("Close", "dialog").text("dialog") == "" and "1 slot" in page.text("verdict")


def test_a_download_that_an_outage_stopped_says_so(page):
    page.presses("Export").presses("PDF", "dialog")
    page.session.jobs.stop_all()
    assert "plane.pdf was not made" in page.work().error and "Making" not in page.text("dialog")


def test_the_engine_needs_no_host():
    code = "import sys, sinrlab_explorer.engine.engine; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"streamlit", "starlette", "matplotlib", "pandas", "sinrlab_explorer.hosts"} & set(
        modules.split()
    )
