"""Published pages, opened from a file."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from oracle import Oracle
from sinrlab import Instance, solve
from sinrlab_explorer.figures.export import figure
from sinrlab_explorer.lessons.reading import read_lesson
from sinrlab_explorer.publishing.publish import publish

LESSON = Path(__file__).parents[1] / "data" / "published_lesson.toml"


@pytest.fixture(scope="module")
def lesson():
    return read_lesson(LESSON.name, LESSON.read_bytes())


@pytest.fixture(scope="module")
def published(lesson):
    return publish(lesson, "page").data


@pytest.fixture
def opened(browser, tmp_path):
    """Afterwards it fails the test on any error, or any request but the one for the file."""
    context, errors, requests = [], [], []
    path = tmp_path / "page.html"

    def open_file(data, **options):
        path.write_bytes(data)
        context.append(browser.new_context(**options))
        page = context[0].new_page()
        page.on("pageerror", errors.append)
        page.on("console", lambda message: errors.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_file
    context[0].close()
    assert (errors, requests) == ([], [path.as_uri()])


def test_text_verdict_and_picture_follow_the_slider(opened, published):
    step = opened(published).locator("#step-1")
    expect(step.locator("output")).to_have_text("α = 3")
    for at, alpha in enumerate((2, 3, 4)):
        oracle = Oracle([((0, 0), (20, 0)), ((50, 0), (60, 0))], alpha=alpha, beta=4, power="uniform")
        slots = 1 if oracle.feasible([0, 1]) else 2
        step.locator("input").fill(str(at))
        sinr = float(step.locator(".text strong").first.inner_text())
        assert sinr == pytest.approx(oracle.sinrs([0, 1])[0], rel=5e-3)
        expect(step.locator(".text")).to_contain_text("heard" if slots == 1 else "drowned")
        expect(step.locator(".frame .verdict")).to_contain_text(f"{slots} slot")
        tips = " ".join(step.locator(".frame path[data-link] title").all_text_contents())
        assert len(set(re.findall(r"slot \d", tips))) == slots


def test_names_light_up_their_links_and_links_have_tips(opened, published):
    page = opened(published)
    page.locator("#step-1 .task span[data-link]").hover()
    a, b = (page.locator(f"#step-1 .frame path[data-link={name}]") for name in "ab")
    expect(b).to_have_css("stroke-opacity", "0.45")
    expect(a).to_have_css("stroke-opacity", "0")
    long, short = (one.evaluate("path => path.getBBox().width") for one in (a, b))
    assert long / short == pytest.approx(2, rel=0.01)
    box = a.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#tip")).to_contain_text("link a · slot")


def test_the_player_plays_every_step_on_a_phone(opened, published, lesson):
    trace = solve(lesson.document(1).instance, trace=True).trace
    page = opened(published, viewport={"width": 390, "height": 844})
    page.get_by_role("link", name="Next").click()
    step = page.locator("#step-2")
    expect(page.locator("#step-1")).to_be_hidden()
    for at, taken in enumerate(trace.steps):
        expect(step.locator(".reason")).to_contain_text(f"Step {at + 1} of {len(trace.steps)}.")
        expect(step.locator(".text")).to_contain_text(f"are {len(trace.steps) - 1 - at} steps")
        tips = step.locator("svg svg").first.locator("title").all_text_contents()
        assert sum("in no slot" not in tip for tip in tips) == len(trace.placed(at))
        expect(step.locator(".code > div").nth(taken.line)).to_have_class("running")
        step.get_by_label("One on").click()
    step.locator("input").fill("0")
    step.get_by_role("button", name="Play").click()
    expect(step.locator("output")).to_contain_text("3 of")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_lessons_text_stays_text(opened, published):
    page = opened(published)
    page.keyboard.press("PageDown")
    expect(page.locator("#step-2")).to_be_visible()
    page.keyboard.press("PageDown")
    step = page.locator("#step-3")
    step.locator("input").fill("0")
    for words in ("<script>window.ran = 2</script>", "<img src=", "flowchart LR", r"\nosuchcommand{<b>}"):
        expect(step).to_contain_text(words)
    assert step.locator("path[data-link]").get_attribute("data-link") == "</script><!--<i>"
    assert page.locator("img, main script, [href^=javascript]").count() == 0
    assert page.evaluate("window.ran") is None
    assert page.title() == "A <script>window.ran = 1</script> lesson"
    assert "default-src 'none'" in page.locator("[http-equiv=Content-Security-Policy]").get_attribute(
        "content"
    )


def test_without_javascript_all_steps_can_be_read(opened, published):
    page = opened(published, java_script_enabled=False)
    for number in (1, 2, 3):
        expect(page.locator(f"#step-{number} .picture").first).to_be_visible()
    expect(page.locator("math", has_text="β≥1")).to_be_visible()
    expect(page.get_by_text("Afterwards")).to_be_hidden()
    page.get_by_text("Answer", exact=True).click()
    expect(page.get_by_text("Afterwards the SINR is 15.6")).to_be_visible()  # (50 / 20)³


def test_the_players_figure_plays(opened):
    result = solve(Instance([(0, 0), (3, 1), (40, 0)], [(2, 0), (9, 1), (45, 0)]), trace=True)
    data, count = figure(result, "player", step=1).to_bytes("html"), len(result.trace.steps)
    assert len(data) < 100_000
    page = opened(data)
    expect(page.locator(".reason")).to_contain_text(f"Step 2 of {count}")
    page.locator("input").fill(str(count - 1))
    expect(page.locator(".reason")).to_contain_text(f"Step {count} of {count}")


def test_export_publishes_the_open_lesson(visit):
    explorer = visit("#lesson=radio")
    explorer.command("Export")
    explorer.switch("Lesson", explorer.dialog)
    assert b'id="step-2"' in explorer.download("Download")
