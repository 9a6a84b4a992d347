"""The first screen, and what the focus and the keys do to the controls."""

import pytest
from playwright.sync_api import expect

from driver import without_websocket
from sinrlab import generate
from sinrlab.files.formats.delimited import to_csv

PAIR = {"a": (20, 20, 50, 20), "b": (150, 70, 180, 70)}
FITS = "one => one.scrollHeight <= one.clientHeight + 1 && one.scrollWidth <= one.clientWidth + 1"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_first_screen_has_few_controls_and_needs_no_scrolling(visit, scheme):
    explorer = visit(color_scheme=scheme)
    page = explorer.page
    explorer.wait_for_jobs()
    expect(page.locator("html")).to_have_attribute("data-sl-theme", scheme)
    controls = page.locator(":is(button, input, select, textarea, summary, a[href]):visible")
    assert 20 < controls.count() <= 45, controls.all_inner_texts()
    for part in (".sl-app", ".sl-sidebar", ".sl-verdict", ".sl-legend", ".sl-side > .sl-block"):
        assert page.locator(part).evaluate(FITS), part

    explorer.button("Put this line away")
    page.reload()
    explorer.settle()
    expect(page.locator(".sl-introduction")).to_be_hidden()


def test_a_frame_leaves_typing_alone_and_a_refused_value_is_put_back(scene):
    explorer = scene(PAIR)
    beta = explorer.box("SINR needed")
    beta.fill("10")
    explorer.page.evaluate("location.hash = 'scene=broken'")  # brings a frame, and leaves the focus alone
    expect(explorer.notices.get_by_role("alert")).to_be_visible()
    explorer.page.keyboard.type(" dB")
    expect(beta).to_have_value("10 dB")
    explorer.press("Enter")
    assert explorer.instance.settings.beta == pytest.approx(10)
    expect(beta).to_be_focused()

    accepted = beta.input_value()
    beta.fill("lots")
    explorer.press("Enter")
    expect(explorer.notices.get_by_role("alert")).to_contain_text("lots")
    expect(beta).to_have_value(accepted)

    explorer.click((35, 20))
    weight = explorer.stage.get_by_label("weight")
    weight.fill("-3")
    explorer.press("Enter")
    expect(weight).to_have_value("1")


def test_keys_follow_the_focus(scene):
    explorer = scene(PAIR)
    canvas = explorer.page.locator(".sl-main")
    explorer.press("/", "b", "Enter")
    assert explorer.view["selection"] == ["b"]
    expect(canvas).to_be_focused()
    explorer.switch("linear")
    explorer.press("Backspace", "Delete")
    assert explorer.instance.ids == ("a", "b")

    explorer.sidebar.get_by_label("Algorithm", exact=True).focus()
    explorer.press("Control+z")
    assert explorer.instance.settings.power == "uniform"

    explorer.command("Generate")
    explorer.press("Escape")
    expect(explorer.page.get_by_role("button", name="Generate")).to_be_focused()
    canvas.focus()
    explorer.press("Backspace")
    assert explorer.instance.ids == ("a",)


def test_a_held_arrow_key_is_one_step_of_undo(scene):
    explorer = scene(PAIR)
    explorer.click((35, 20))
    explorer.press("ArrowUp")
    once = explorer.instance
    for _ in range(10):
        explorer.page.keyboard.down("ArrowRight")
    explorer.page.keyboard.up("ArrowRight")
    step = once.senders[0, 1] - 20
    assert step > 0 and explorer.instance.senders[0, 0] == pytest.approx(20 + 10 * step)
    explorer.press("Control+z")
    assert explorer.instance == once


@pytest.mark.parametrize("size", [(1366, 768), (1024, 768), (390, 844)])
def test_the_legend_is_whole_with_power_and_interference(scene, size):
    layers = ["h", "power", "interference", "numbers", "ids"]
    links = PAIR | {"c": (55, 25, 60, 25), "d": (60, 30, 140, 60)}
    viewport = {"width": size[0], "height": size[1]}
    explorer = scene(links, {"layers": layers}, {"viewport": viewport}, power="mean", separation=2)
    legend = explorer.page.locator(".sl-legend")
    expect(legend).to_contain_text("power")
    expect(legend).to_be_in_viewport(ratio=0.99)
    assert legend.evaluate(FITS)


def test_without_a_websocket_the_results_of_workers_arrive(visit):
    explorer = visit(prepare=without_websocket)
    table = to_csv(generate("uniform", 30)).encode() + b"\n" * 110_000  # so large that a worker reads it
    explorer.drop(("links.csv", table))
    explorer.expect_links(30)
    explorer.command("Export")
    assert explorer.download("PDF").startswith(b"%PDF")
