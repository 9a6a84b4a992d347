"""A lesson on the page: what is in sight on each screen, its tools, its link names and its keys."""

import re
from itertools import takewhile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from sinrlab_explorer.lessons.reading import catalogue

LESSON = Path(__file__).with_name("two_links.toml")
SCREENS = {"projector": (1366, 768), "tablet": (820, 1180), "phone": (390, 844)}


@pytest.fixture
def lesson(visit):
    def open_lesson(**context):
        explorer = visit(**context)
        explorer.drop((LESSON.name, LESSON.read_bytes()))
        expect(explorer.lesson).to_contain_text("1 of 3")
        expect(explorer.sidebar).to_be_hidden()
        explorer.expect_links(2)
        return explorer

    return open_lesson


def tools(explorer):
    visible = explorer.page.locator(".sl-tools :is(button, input):visible")
    return set(visible.evaluate_all("all => all.map(one => one.dataset.action ?? one.name)"))


def overlap(a, b):
    return all(
        min(a[at] + a[size], b[at] + b[size]) - max(a[at], b[at]) > 1
        for at, size in (("x", "width"), ("y", "height"))
    )


@pytest.mark.parametrize("screen", SCREENS)
def test_verdict_canvas_text_and_why_are_in_sight_together(lesson, screen):
    width, height = SCREENS[screen]
    explorer = lesson(viewport={"width": width, "height": height}, has_touch=screen != "projector")
    parts = [explorer.verdict, explorer.page.locator(".sl-main"), explorer.lesson, explorer.side]
    for switch in ("All controls", "Only this step"):
        for part in (*parts, explorer.lesson.get_by_role("button", name="Next")):
            expect(part).to_be_in_viewport(ratio=0.99)
        boxes = [part.bounding_box() for part in parts]
        assert all(box["width"] >= 290 and box["height"] >= 130 for box in boxes[1:]), boxes
        assert not any(overlap(a, b) for at, a in enumerate(boxes) for b in boxes[:at])
        assert explorer.lesson.locator(".display").evaluate("e => e.scrollWidth <= e.clientWidth + 2")
        explorer.button(switch)  # scrolls the text to its end
        expect(explorer.page.locator(".sl-has-sidebar")).to_have_count(int(switch == "All controls"))


def test_a_step_offers_only_the_edits_that_it_allows(lesson):
    explorer = lesson()
    given, left = explorer.instance, explorer.window[0]
    expect(explorer.page.locator(".sl-hint")).to_contain_text("Drag b 2 to move it, or empty space to pan")
    explorer.drag((100, 50), (110, 50))
    explorer.drag((35, 20), (45, 20))
    assert explorer.window[0] == pytest.approx(left - 20, abs=1)
    explorer.click((35, 20))
    explorer.press("Delete", "r", "a", "ArrowUp")
    assert explorer.instance == given
    assert tools(explorer) == {"lasso", "undo", "redo", "fit"}

    announcer = explorer.page.locator(".sl-announcer").element_handle()
    explorer.until(lambda: announcer.text_content().endswith("1 slot, every link heard"))
    # The sender of b 2 ends 10 from the receiver of a, which is 30 long: an SINR of 1/27.
    explorer.drag_pixels(*explorer.pixels((165, 70), (75, 20)), release=False)
    expect(explorer.verdict).to_contain_text("2 slots")
    expect(explorer.lesson).to_have_css("opacity", "1")
    explorer.page.mouse.up()
    explorer.until(lambda: announcer.text_content().endswith("2 slots, every link heard. The goal is met"))
    explorer.button("Next")
    explorer.click((35, 20))
    assert {"draw", "weight", "demand", "delete"} <= tools(explorer) and "clear" not in tools(explorer)


def test_a_name_in_the_text_lights_its_link_and_selects_it(lesson):
    explorer = lesson()
    lit, name = (
        explorer.page.locator(".sl-main .sl-lit"),
        explorer.lesson.locator("[data-link='b 2']").first,
    )
    frame = explorer.page.locator(".sl-main .sl-figure").bounding_box()
    for point_at, leave in ((name.hover, explorer.verdict.hover), (name.focus, name.blur)):
        point_at()
        drawn = [float(number) for number in re.findall(r"[\d.]+", lit.get_attribute("d"))]
        ends = explorer.pixels((150, 70), (180, 70))
        assert drawn == pytest.approx([at for x, y in ends for at in (x - frame["x"], y - frame["y"])], abs=2)
        leave()
        expect(lit).to_have_attribute("d", "")
    name.click()
    assert explorer.view["selection"] == ["b 2"]
    assert "#" not in explorer.page.url and explorer.context.pages == [explorer.page]


def test_the_focus_outlives_a_redraw_and_the_clicker_works_from_any_control(lesson):
    explorer = lesson()
    hint, back, onward = (
        explorer.lesson.get_by_role("button", name=name) for name in ("Hint", "Back", "Next")
    )
    hint.focus()
    explorer.press("Enter")
    expect(hint).to_have_attribute("aria-pressed", "true")
    expect(hint).to_be_focused()
    onward.focus()
    for place, focused in (("2 of 3", onward), ("3 of 3", back), ("2 of 3", back), ("1 of 3", onward)):
        explorer.press("Enter")
        expect(explorer.lesson).to_contain_text(place)
        expect(focused).to_be_focused()

    explorer.command("Present")
    expect(explorer.page.locator(".sl-app")).to_have_class(re.compile("sl-presenting"))
    size = "one => parseFloat(getComputedStyle(one).fontSize)"
    prose = explorer.page.locator(".sl-lesson-text p").first.evaluate(size)
    assert explorer.lesson.locator(".display math").first.evaluate(size) >= prose > 18
    for control in (explorer.lesson.get_by_label("SINR needed"), explorer.lesson.locator("[type=range]")):
        control.focus()
        for key, place in (("PageDown", "2 of 3"), ("PageUp", "1 of 3")):
            explorer.press(key)
            expect(explorer.lesson).to_contain_text(place)


def test_every_lesson_shows_its_numbers_and_gives_the_drawing_back(scene):
    explorer = scene({"mine": (20, 20, 40, 20)})
    lessons = list(takewhile(lambda one: not one.homework, catalogue().values()))
    explorer.menu("Lessons", lessons[0].title)
    for one in lessons:
        for number in range(len(one.steps)):
            expect(explorer.lesson).to_contain_text(f"{one.title} {number + 1} of")
            expect(explorer.page.locator(".sl-lesson-text")).not_to_contain_text(re.compile(r"\$|\{\{"))
            expect(explorer.page.locator("merror")).to_have_count(0)
            if explorer.page.locator("[data-turn=onward]").count():
                explorer.button("Next", explorer.lesson)
    explorer.page.reload()
    explorer.button("Leave")
    assert explorer.instance.ids == ("mine",)


def test_on_a_phone_a_finger_moves_a_short_link_whole_and_the_task_is_in_sight(visit):
    explorer = visit("#lesson=h")
    expect(explorer.lesson).to_contain_text("1 of")
    explorer.page.set_viewport_size({"width": 390, "height": 844})
    figure = explorer.page.locator(".sl-main .sl-figure")
    explorer.until(lambda: figure.evaluate("plot => plot.layout.width") <= 390)
    explorer.settle()
    tail, goal = explorer.pixels((-6, 22), (-20, 65))
    explorer.touch([tail], [(tail[0] + 30, tail[1] - 30)], [goal])
    expect(explorer.lesson).to_contain_text("✓ Done")
    explorer.button("Next ›")
    explorer.button("Next ›")
    expect(explorer.lesson.get_by_text("Play the steps to the end")).to_be_in_viewport(ratio=1)


def test_on_a_phone_a_finger_draws_the_crowds_link_and_a_chart_leaves_room_for_the_picture(visit):
    explorer = visit("#lesson=crowd&step=3", viewport={"width": 390, "height": 844}, has_touch=True)
    explorer.expect_links(3)
    picture = explorer.page.locator(".sl-main")
    box = picture.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    explorer.touch([(x, y + 60)], [(x, y + 80)], [(x, y + 100)])
    explorer.expect_links(4)
    explorer.button("Next ›")
    expect(explorer.page.locator(".sl-strip")).to_be_visible()
    assert picture.bounding_box()["height"] >= 200
