"""Annotations on the canvas, with a mouse, a finger and the keyboard."""

import pytest
from playwright.sync_api import expect

LINKS = {"v": (20, 20, 80, 20), "w": (180, 80, 100, 80)}
D_WV = {"kind": "distance", "from": "s:w", "to": "r:v", "text": "$d_{wv}$ = {value}"}


def choose(explorer, command):
    explorer.reveal(explorer.stage.locator(f"[data-annotate={command}]")).click()
    explorer.settle()


def text_on_canvas(explorer, text):
    return explorer.page.locator(".sl-main .textpoint text", has_text=text)


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_with_a_mouse(scene):
    explorer = scene(LINKS)
    choose(explorer, "distance")
    explorer.drag((181, 81), (79, 21))  # near enough to snap
    assert explorer.view["annotations"] == [D_WV]
    explorer.drag((80, 20), (100, 20))  # this moves the link, though its distance is selected
    expect(text := text_on_canvas(explorer, "= 100")).to_be_visible()

    x, y = middle_of(text)
    explorer.drag_pixels((x, y), (x + 90, y + 50))
    explorer.settle()
    assert middle_of(text) == pytest.approx((x + 90, y + 50), abs=12)

    choose(explorer, "label")
    explorer.click((40, 60))
    explorer.page.keyboard.type(r"far $\alpha$")
    explorer.press("Enter")
    explorer.drag_pixels(middle_of(text_on_canvas(explorer, "far α")), *explorer.pixels((60, 90)))
    assert explorer.view["annotations"][1]["at"] == pytest.approx([60, 90], abs=8)
    explorer.button("Delete this annotation")
    assert len(explorer.view["annotations"]) == 1 and len(explorer.instance) == 2


def test_with_a_finger(scene):
    explorer = scene(LINKS, context={"has_touch": True})
    choose(explorer, "circle")
    for start, end in (((81, 21), (80, 45)), ((80, 45), (80, 55))):  # draw it, and then drag its rim
        explorer.touch(*([pixel] for pixel in explorer.pixels(start, (82, 40), end)))
    (circle,) = explorer.view["annotations"]
    assert circle["at"] == "r:v" and circle["radius"] == pytest.approx(35, abs=1)


def test_with_the_keyboard(scene):
    explorer = scene(LINKS)
    explorer.page.locator(".sl-main").focus()
    explorer.press("d", "n", "n", "n", "Enter", "Shift+N", "Enter")
    assert explorer.view["annotations"] == [D_WV]
    explorer.press("Escape", "t", "Enter", "x", "Enter")
    explorer.press("ArrowUp")
    assert explorer.view["annotations"][0]["text"] == "x" and "offset" in explorer.view["annotations"][0]
    explorer.press("Delete")
    assert "annotations" not in explorer.view and len(explorer.instance) == 2
    explorer.press("Control+z")
    assert len(explorer.view["annotations"]) == 1
