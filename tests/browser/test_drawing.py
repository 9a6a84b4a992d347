"""Gestures on the canvas."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

PAIR = {"a": (20, 20, 50, 20), "b": (150, 70, 180, 70)}


def ends(explorer):
    instance = explorer.instance
    return dict(zip(instance.ids, np.hstack([instance.senders, instance.receivers]).tolist(), strict=True))


def near(*coordinates):
    return pytest.approx(coordinates, abs=0.6)


def test_draw_move_reverse_delete_undo_redo(scene):
    explorer = scene(PAIR)
    window = explorer.window
    explorer.drag((90, 50), (110, 60))
    assert ends(explorer)["c"] == near(90, 50, 110, 60)
    explorer.drag((50, 20), (60, 40))
    assert ends(explorer)["a"] == near(20, 20, 60, 40)
    explorer.drag((165, 70), (155, 30))
    assert ends(explorer)["b"] == near(140, 30, 170, 30)
    explorer.press("r")
    assert ends(explorer)["b"] == near(170, 30, 140, 30)
    explorer.click((100, 55))
    explorer.press("Delete")
    assert list(ends(explorer)) == ["a", "b"]
    explorer.press(*["Control+z"] * 5)
    assert ends(explorer) == {name: list(link) for name, link in PAIR.items()}
    explorer.press("Control+Shift+z")
    assert list(ends(explorer)) == ["a", "b", "c"]
    assert explorer.window == pytest.approx(window)


def test_a_burst_of_gestures_loses_none(scene):
    explorer = scene({}, algorithm="exact")
    starts = [(15 + 35 * (k % 5), 10 + 20 * (k // 5)) for k in range(20)]
    strokes = [explorer.pixels((x, y), (x + 15, y + 5)) for x, y in starts]
    for stroke in strokes:
        explorer.drag_pixels(*stroke, steps=1)
    explorer.expect_links(20)
    assert list(ends(explorer).values()) == [near(x, y, x + 15, y + 5) for x, y in starts]
    expect(explorer.verdict).to_contain_text("That is the best possible")


def test_colours_follow_the_drag_before_it_ends(scene):
    explorer = scene(PAIR)
    expect(explorer.verdict).to_contain_text("1 slot")
    explorer.drag((150, 70), (52, 24), release=False)
    ghost = explorer.page.locator(".sl-main .sl-ghost")
    expect(ghost).to_have_attribute("d", re.compile("^M"))
    expect(explorer.verdict).to_contain_text("2 slots")
    assert ends(explorer)["b"] == list(PAIR["b"])
    explorer.press("Escape")
    explorer.page.mouse.up()
    expect(ghost).to_have_attribute("d", "")
    expect(explorer.verdict).to_contain_text("1 slot")


def test_zoom_pan_and_fit(scene):
    explorer = scene(PAIR)
    (spot,) = explorer.pixels((100, 40))
    width = np.ptp(explorer.window[:2])
    explorer.page.mouse.move(*spot)
    explorer.page.mouse.wheel(0, -300)
    explorer.until(lambda: np.ptp(explorer.window[:2]) < 0.7 * width)
    assert explorer.pixels((100, 40))[0] == pytest.approx(spot, abs=2)
    explorer.drag((100, 40), (110, 45), button="right")
    assert explorer.pixels((100, 40))[0][0] > spot[0] + 40
    assert explorer.view["window"] == pytest.approx(explorer.window)
    explorer.button("Fit all links")
    x0, x1, y0, y1 = explorer.window
    assert x0 < 20 < 180 < x1 < 200 and y0 < 20 < 70 < y1
    assert "window" not in explorer.view


def test_snap_makes_a_relay_and_a_zero_length_is_refused(scene):
    explorer = scene(PAIR, {"snap": True})
    explorer.drag((90.8, 41), (51, 20.7))
    assert ends(explorer)["c"] == [90, 40, 50, 20]
    explorer.press("r")
    expect(explorer.verdict).to_contain_text("2 slots, every link heard")
    explorer.drag((180, 70), (150.5, 70))
    expect(explorer.notices.get_by_role("alert")).to_contain_text("Link b has zero length")
    assert ends(explorer)["b"] == list(PAIR["b"])


def test_a_finger_pans_moves_pinches_and_draws_only_with_the_tool(scene):
    explorer = scene(PAIR, context={"has_touch": True, "viewport": {"width": 390, "height": 844}})
    left = explorer.window[0]
    explorer.touch(*([pixel] for pixel in explorer.pixels((90, 50), (100, 50))))
    assert explorer.window[0] == pytest.approx(left - 10, abs=1) and len(ends(explorer)) == 2
    explorer.touch(*([pixel] for pixel in explorer.pixels((35, 20), (35, 50))))
    assert ends(explorer)["a"] == pytest.approx([20, 50, 50, 50], abs=1)
    delete = explorer.stage.get_by_role("button", name="Delete")
    expect(delete).to_be_in_viewport(ratio=1)
    delete.tap()
    explorer.expect_links(1)
    explorer.stage.get_by_role("button", name="Draw").tap()
    start, end, left, right = explorer.pixels((90, 50), (120, 40), (60, 60), (150, 30))
    explorer.touch([start], [end])
    assert ends(explorer)["a"] == pytest.approx([90, 50, 120, 40], abs=1)
    width = np.ptp(explorer.window[:2])
    explorer.touch([start, end], [left, right])
    explorer.until(lambda: np.ptp(explorer.window[:2]) < 0.5 * width)
    assert len(ends(explorer)) == 2


def test_the_keyboard_chooses_moves_adds_and_asks(scene):
    explorer = scene(PAIR)
    canvas = explorer.page.locator(".sl-main")
    explorer.stage.get_by_role("button", name="Steps").focus()
    explorer.press("Tab")
    expect(canvas).to_be_focused()
    expect(canvas).to_have_css("outline-style", "solid")
    explorer.press("n", "n", "Shift+N")
    assert explorer.view["selection"] == ["a"]
    unit = np.ptp(explorer.window[:2]) / canvas.bounding_box()["width"]
    explorer.press("ArrowRight", "ArrowRight", "e", "e", "Shift+ArrowUp")
    assert ends(explorer)["a"] == pytest.approx([20 + 8 * unit, 20, 50 + 8 * unit, 20 + 24 * unit], abs=unit)
    explorer.press("a", "a")
    explorer.expect_links(4)
    assert ends(explorer)["c"] != ends(explorer)["d"]
    explorer.tab("Inductiveness")
    canvas.focus()
    explorer.press("Enter")
    expect(explorer.side).to_contain_text("who interferes")
    explorer.press("Tab")
    expect(canvas).not_to_be_focused()

    explorer.button("Steps")
    canvas.focus()
    before = ends(explorer)
    explorer.press("n", "ArrowRight")
    assert (explorer.view["step"], ends(explorer)) == (1, before)


def test_weight_and_demand_on_the_canvas(scene):
    explorer = scene(PAIR)
    explorer.click((35, 20))
    for name, value in (("demand", "3"), ("weight", "2.5")):
        explorer.stage.get_by_label(name).fill(value)
        explorer.press("Enter")
    expect(explorer.verdict).to_contain_text("3 slots")
    assert explorer.instance.weights.tolist() == [2.5, 1]


def test_the_table_edits_by_keyboard(scene):
    explorer = scene(PAIR, {"page": "table"})
    grid = explorer.page.locator(".st-key-table canvas").first
    expect(grid.locator("td", has_text="150")).to_be_attached()
    grid.focus()
    selected = grid.locator("td[aria-selected=true]")
    expect(selected).to_have_text("a")
    explorer.press("ArrowRight")
    expect(selected).to_have_text("20")
    for value, expected in (("33", [33, 150]), ("140", [33, 140])):
        explorer.press("Enter")
        explorer.page.locator("#portal input").fill(value)
        explorer.press("Enter")
        explorer.until(lambda expected=expected: explorer.instance.senders[:, 0].tolist() == expected)


def test_clearing_and_generating_can_be_undone(scene):
    explorer = scene(PAIR)
    explorer.tool("clear")
    expect(explorer.verdict).to_have_text("No links yet.")
    explorer.command("Generate")
    explorer.button("Generate", explorer.dialog)
    explorer.expect_links(40)
    expect(explorer.dialog).to_have_count(0)
    explorer.press("Control+z", "Control+z")
    assert list(ends(explorer)) == ["a", "b"]


def test_a_short_links_disc_and_id_select_it_and_drag_it(scene):
    """These links are too short to carry their discs. Each has a slot, and so a number, of its own."""
    links = {"p": (40, 30, 42, 30), "q": (100, 60, 100, 62), "r": (160, 40, 158, 38)}
    view = {"layers": ["numbers", "ids"], "schedule": [["p"], ["q"], ["r"]]}
    explorer = scene(links, view)
    for name in links:
        for label in (name, str("pqr".index(name) + 1)):
            explorer.press("Escape")
            text = explorer.page.locator(".sl-main .scatterlayer").get_by_text(label, exact=True)
            box = text.bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            explorer.page.mouse.click(x, y)
            assert explorer.view["selection"] == [name], label
            explorer.press("Escape")
            before = ends(explorer)
            explorer.drag_pixels((x, y), (x + 30, y))
            shift = (
                30 * np.ptp(explorer.window[:2]) / explorer.page.locator(".sl-main").bounding_box()["width"]
            )
            assert ends(explorer) == before | {name: near(*np.add(before[name], [shift, 0, shift, 0]))}, label
