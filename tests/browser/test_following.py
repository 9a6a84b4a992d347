"""Previews that follow the hand, and cameras and a layout that stay put."""

import numpy as np
import pytest
from playwright.sync_api import expect

from driver import without_websocket
from oracle import Oracle

PAIR = {"a": (20, 20, 50, 20), "b": (150, 70, 180, 70)}
# Under uniform power the short link drowns the long one, and under mean power both are heard.
UNEQUAL = {"long": (20, 50, 60, 50), "short": (85, 50, 86, 50)}


def fewest_slots(links, power="uniform"):
    return Oracle([(end[:2], end[2:]) for end in links.values()], beta=2, power=power).fewest_slots()


def previews(explorer):
    return int(explorer.stage.get_attribute("data-previews"))


@pytest.mark.parametrize("prepare", [None, without_websocket], ids=["WebSocket", "POST"])
def test_the_verdict_follows_a_drag_before_release(scene, prepare):
    explorer = scene(PAIR, context={"prepare": prepare})
    live = explorer.verdict.locator(".sl-live")
    explorer.drag_pixels(*explorer.pixels((150, 70)), release=False)
    for tail, slots in (((52, 24), 2), ((160, 80), 1), ((55, 30), 2)):
        assert fewest_slots(PAIR | {"b": (*tail, 180, 70)}) == slots
        before = previews(explorer)
        explorer.page.mouse.move(*explorer.pixels(tail)[0], steps=3)
        expect(live).to_contain_text(f"{slots} slot")
        explorer.until(lambda before=before: previews(explorer) > before)
    expect(live).to_have_count(1)
    assert explorer.instance.senders[1].tolist() == [150, 70]
    explorer.page.mouse.up()
    assert explorer.instance.senders[1] == pytest.approx([55, 30], abs=0.6)
    expect(live).to_have_count(0)
    expect(explorer.verdict).to_contain_text("2 slots")


def test_the_verdict_follows_the_gamma_slider_before_release(scene):
    explorer = scene(UNEQUAL)
    handle, live = explorer.box("Power grows"), explorer.verdict.locator(".sl-live")
    handle.scroll_into_view_if_needed()
    track = handle.bounding_box()
    x, y = track["x"], track["y"] + track["height"] / 2
    explorer.drag_pixels((x + 0.9 * track["width"], y), release=False)
    expect(live).to_contain_text("1 slot")
    for share, slots in ((0.1, 2), (0.7, 1)):
        before = previews(explorer)
        explorer.page.mouse.move(x + share * track["width"], y)
        expect(live).to_contain_text(f"{slots} slot")
        gamma = float(handle.input_value())
        assert fewest_slots(UNEQUAL, gamma) == slots and previews(explorer) > before
    assert explorer.instance.settings.power == "uniform"
    explorer.page.mouse.up()
    explorer.until(lambda: explorer.instance.settings.power == gamma)
    expect(live).to_have_count(0)
    expect(explorer.verdict).to_contain_text("1 slot")


def test_each_view_zooms_and_keeps_its_camera(scene):
    explorer = scene({str(k): (20 + 18 * k, 20 + 5 * k, 32 + 19 * k, 25) for k in range(8)})
    windows = {}
    for view in ("Ordering", "Graph", "By slot", "Matrix", "Margins", "Plane"):
        explorer.tab(view)
        width = np.ptp(explorer.window[:2])
        explorer.page.locator(".sl-main").hover()
        explorer.page.mouse.wheel(0, -300)
        explorer.until(lambda width=width: np.ptp(explorer.window[:2]) < 0.7 * width)
        explorer.settle()
        windows[view] = explorer.window
    for view, window in windows.items():
        explorer.tab(view)
        assert explorer.window == pytest.approx(window), view


def test_a_notice_does_not_move_the_canvas_or_the_panel(scene):
    explorer = scene(PAIR)
    parts = explorer.page.locator(".sl-main"), explorer.side.locator(".sl-tabs")
    before = [part.bounding_box() for part in parts], explorer.window
    explorer.press("/", "z", "Enter")
    expect(explorer.notices.get_by_role("alert")).to_contain_text("no link or node 'z'")
    assert ([part.bounding_box() for part in parts], explorer.window) == before
    explorer.button("Dismiss")
    expect(explorer.notices.get_by_role("alert")).to_have_count(0)


def test_a_preview_is_painted_where_the_links_are(scene):
    explorer = scene(PAIR, {"layers": []})
    explorer.drag_pixels(*explorer.pixels((150, 70), (140, 90)), release=False)
    expect(explorer.page.locator(".sl-main .sl-sketch")).to_be_visible()
    has_ink = """(bitmap, [x, y]) => {
        const box = bitmap.getBoundingClientRect();
        const pixels = bitmap.getContext("2d").getImageData(x - box.x - 2, y - box.y - 2, 5, 5).data;
        return pixels.some((value, at) => at % 4 === 3 && value > 128);
    }"""
    bitmap = explorer.page.locator(".sl-main .sl-sketch")
    on_a, upside_down, mirrored = explorer.pixels((28, 20), (28, 80), (172, 20))
    assert [bitmap.evaluate(has_ink, list(at)) for at in (on_a, upside_down, mirrored)] == [
        True,
        False,
        False,
    ]


def test_the_canvas_stays_put_during_a_drag_in_a_step_with_no_verdict(visit):
    lesson = """version = 2
        title = "No verdict"
        [[steps]]
        text = "Move a link."
        show = []
        links = { a = [20, 20, 50, 20], b = [150, 70, 180, 70] }
        view = { window = [0, 200, 0, 100] }
    """
    explorer = visit()
    explorer.drop(("lesson.toml", lesson.encode()))
    expect(explorer.lesson).to_contain_text("No verdict")
    explorer.expect_links(2)
    canvas = explorer.page.locator(".sl-main")
    before = canvas.bounding_box(), explorer.window
    explorer.drag_pixels(*explorer.pixels((165, 70), (70, 25)), release=False)
    explorer.until(lambda: previews(explorer))
    assert (canvas.bounding_box(), explorer.window) == before
    expect(explorer.verdict).to_be_empty()
