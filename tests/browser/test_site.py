"""The built site: its own Python under Node.js, and its page from a plain file server."""

import gzip
import json
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import site_steps
from driver import FileServer, profile
from firefox import FIREFOX, firefox, until
from sinrlab import Instance, Settings, generate, solve
from sinrlab.files import share
from sinrlab.files.formats.delimited import to_csv
from sinrlab_explorer.cli import app
from sinrlab_explorer.lessons.homework import mark
from sinrlab_explorer.lessons.reading import built_in

pytestmark = pytest.mark.xdist_group("site")  # so that it is built once

LESSON = Path(__file__).with_name("two_links.toml")
# With β = 2 and α = 3, b's sender drowns a from 2 away, and not from 60.
CLASHING = Instance(
    [(40, 50), (62, 50)],
    [(60, 50), (82, 50)],
    ids=["a", "b"],
    settings=Settings(beta=2, power="uniform", algorithm="first-fit"),
)
SCENE = "#scene=" + share.encode(CLASHING, {"window": [0, 200, 0, 100]})


def sinrlab(*arguments):
    app([*map(str, arguments)], standalone_mode=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if not shutil.which("npm") and not os.environ.get("CI"):
        pytest.skip("Node.js is not installed")
    root = tmp_path_factory.mktemp("site")
    (root / "package.json").write_text('{"type": "module"}')  # for Node.js
    sinrlab("site", LESSON, "-o", root / "course" / "lab")
    return root / "course" / "lab"


@pytest.fixture(scope="module")
def server(folder):
    """It replaces the Streamlit server in `visit`, which fails on any request that goes elsewhere."""
    with FileServer(folder.parents[1]) as running:
        yield running


def in_its_python(folder, code):
    (files,) = folder.glob("sinrlab-*")
    command = ["node", Path(__file__).parents[1] / "site_python.mjs", files, code]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr[-3000:]) == (0, "")
    return json.loads(run.stdout)


def test_every_lesson_step_says_the_same_in_both_hosts(folder):
    there = in_its_python(folder, "import site_steps; site_steps.in_the_site('all_steps')")
    here = json.loads(site_steps.all_steps())
    assert len(here) > 150 and list(there) == list(here)
    for place, seen in here.items():
        assert (place, there[place]) == (place, seen)


def test_the_main_screen_says_the_same_in_both_hosts(folder):
    there = in_its_python(folder, "import site_steps; site_steps.in_the_site('main_screen')")
    for place, seen in json.loads(site_steps.main_screen()).items():
        assert (place, there[place]) == (place, seen)


def test_the_download_is_small_and_its_licences_are_there(folder):
    (files,) = folder.glob("sinrlab-*")
    loaded = [path for path in files.rglob("*.*") if not {"first", "licences"} & set(path.parts)]
    assert sum(len(gzip.compress(path.read_bytes(), 6)) for path in loaded) < 14_000_000
    licensed = {path.name for path in (files / "licences").iterdir()}
    assert {"pyodide", "numpy", "contourpy", "plotly", "markdown-it-py", "segno", "sinrlab"} <= licensed


def test_a_step_is_on_screen_before_python_and_a_click_meanwhile_counts(browser, server):
    context, held = profile(browser), []
    context.route("**/sinrlab.zip", lambda route: held.append(route), times=1)
    page = context.new_page()
    page.goto(server.url + "#lesson=sinr&step=2")
    expect(page.locator(".sl-lesson h3")).to_contain_text("2 of")
    expect(page.locator(".sl-main .shapelayer path").first).to_be_attached()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Next").click()
    while not held:
        page.wait_for_timeout(30)
    held[0].continue_()
    expect(page.locator(".sl-lesson h3")).to_contain_text("3 of")
    expect(page.get_by_role("progressbar")).to_be_hidden()
    context.close()


def test_homework_from_a_phone_is_marked(visit, tmp_path):
    phone = visit("#lesson=homework", viewport={"width": 390, "height": 760}, has_touch=True, is_mobile=True)
    phone.fill("Your name", "Zoë 17")
    phone.button("Start")
    phone.button("Next")
    links = phone.instance
    kept = solve(links, algorithm="exact", problem="capacity").slots[0].links
    phone.page.locator(".sl-main").focus()
    while len(phone.instance) > len(kept):  # by the keyboard: N chooses the next link
        phone.press("n")
        if phone.view["selection"][0] not in kept:
            phone.press("Delete")
    expect(phone.lesson).to_contain_text("✓ Done")
    phone.button("Hand in")
    expect(phone.dialog).to_contain_text("Zoë 17: 1 of 3 goals met.")
    (tmp_path / "zoe.json").write_bytes(phone.download("Download the hand-in"))
    marks = mark(built_in("homework"), (tmp_path / "zoe.json").read_bytes())
    assert (marks.student, [one.met for one in marks.steps.values()]) == ("Zoë 17", [False, True, False])


def test_drawing_exporting_opening_and_a_worker_that_dies(visit):
    explorer = visit(SCENE)
    expect(explorer.verdict).to_contain_text("2 slots")
    explorer.drag_pixels(*explorer.pixels((72, 50), (130, 50)), release=False)
    expect(explorer.verdict).to_contain_text("1 slot")
    explorer.page.mouse.up()
    moved = explorer.instance.senders.tolist()
    assert moved[1][0] == pytest.approx(120, abs=1)

    # The first worker holds the engine.
    explorer.page.workers[0].evaluate("setTimeout(() => Promise.reject(new RangeError('out of memory')))")
    expect(explorer.page.locator(".sl-status")).to_contain_text("starting again")
    explorer.drag((100, 20), (120, 20))
    explorer.expect_links(3)
    assert explorer.instance.senders.tolist()[:2] == moved
    explorer.errors.clear()

    explorer.command("Export")
    expect(explorer.dialog.locator("img[src^='data:image/svg']")).to_be_visible()
    assert explorer.dialog.locator(".sl-download").all_inner_texts() == ["SVG", "TikZ"]
    assert {"a", "b", "slot 1"} <= {
        one.text for one in ElementTree.fromstring(explorer.download("SVG")).iter()
    }
    assert b"\\begin{tikzpicture}" in explorer.download("TikZ")
    explorer.press("Escape")

    explorer.command("Open")
    expect(explorer.dialog.locator(".sl-recent")).to_contain_text("3 links")
    explorer.upload(("many.csv", to_csv(generate("uniform", 501)).encode()))
    expect(explorer.dialog).to_contain_text("This site holds up to 500 links")
    explorer.upload(("five.csv", to_csv(generate("uniform", 5)).encode()))
    explorer.expect_links(5)


def test_slow_work_blocks_no_drag_and_can_be_stopped(visit):
    settings = Settings(beta=2, power="uniform", algorithm="search", time_limit=600)
    links = generate("uniform", 60).replace(settings=settings)
    explorer = visit("#scene=" + share.encode(links))
    expect(explorer.page.locator(".sl-progress [data-clock]")).to_be_attached()
    explorer.click(links.receivers[0])
    assert explorer.view["selection"]
    explorer.button("Stop")
    expect(explorer.page.get_by_role("button", name="Stop")).to_have_count(0)
    expect(explorer.verdict).to_contain_text("every link heard")
    expect(explorer.stage).to_have_attribute("data-busy", "false")


def test_embedded_pages_show_a_step_and_a_scene_and_save_nothing(visit, folder, server):
    explorer = visit("#lesson=two_links")
    expect(explorer.page.locator(".sl-top")).to_contain_text("1 · Two links")
    explorer.command("Save and share")
    snippet = explorer.dialog.locator("code", has_text="<iframe").text_content()
    assert f'src="{server.url}#lesson=two_links&amp;embed"' in snippet
    other = snippet.replace("#lesson=two_links", SCENE)
    (folder / "week.html").write_text(f"<!doctype html>{other}{snippet}")
    page, stores = explorer.page, "JSON.stringify([{...localStorage}, {...sessionStorage}])"
    page.goto(server.url + "week.html")
    before = page.evaluate(stores)
    scene, step = page.frames[1:]
    expect(step.locator(".sl-stage[data-settled=true]")).to_be_visible()
    expect(step.locator(".sl-lesson h3")).to_contain_text("1 of")
    expect(step.locator(".sl-top")).to_be_hidden()
    expect(scene.locator(".sl-verdict")).to_contain_text("2 slots")
    scene.locator(".sl-main").press("a")
    expect(scene.locator(".sl-stage")).to_have_attribute("data-links", "3")
    assert page.evaluate(stores) == before


@pytest.mark.skipif(FIREFOX is None, reason="Firefox is not installed")
def test_it_runs_in_firefox(server, tmp_path):
    with firefox(tmp_path) as tab:
        tab.do("browsingContext.navigate", url=server.url + SCENE, wait="complete")
        verdict = "document.querySelector('.sl-verdict')?.textContent ?? ''"
        until(lambda: "2 slots" in tab.value(verdict))
        until(lambda: tab.value("document.querySelector('.sl-stage').dataset.busy") == "false")
        tab.value("document.querySelector('.sl-main').focus()")
        tab.press("n")
        tab.press("\ue017")  # Delete
        until(lambda: "1 slot" in tab.value(verdict))
        assert tab.errors == []
