"""Pointer-up to repaint with H(S) shown, and the start-up, each against bare Streamlit and Plotly."""

import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measure import vieira_like
from driver import Explorer, Server, launch, profile
from sinrlab import Settings, generate, read
from sinrlab.files.formats.native import to_json

BARE = (sys.executable, str(Path(__file__).with_name("bare_app.py")))
GESTURES = 15

# From the pointer-up to the frame after the canvas has painted a newer revision.
_STOPWATCH = """() => {
    const stage = document.querySelector(".sl-stage");
    window.lap = new Promise((resolve) => {
        addEventListener("pointerup", () => {
            const [start, before] = [performance.now(), stage.dataset.revision];
            new MutationObserver((_, observer) => {
                if (stage.dataset.revision === before) return;
                observer.disconnect();
                requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
            }).observe(stage, { attributes: true });
        }, { capture: true, once: true });
    });
}"""


def pointer_up_to_repaint(page, corner, number):
    """Milliseconds, for one new link. Each number has a place of its own."""
    x, y = corner[0] + 28 * (number % 2), corner[1] + 22 * number
    page.evaluate(_STOPWATCH)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 11, y + 3, steps=3)
    page.wait_for_timeout(100)
    page.mouse.up()
    return page.evaluate("window.lap")


def _repaint_ms(page, corner):
    """The median over new links, each drawn after a pause in which background work starts."""
    laps = []
    for number in range(GESTURES + 1):
        laps.append(pointer_up_to_repaint(page, corner, number))
        page.wait_for_timeout(600)
    return median(laps[1:])


def _ours(browser, server, instance):
    scene = to_json(
        instance.replace(settings=Settings(beta=2, power="mean", separation="fitted")),
        {"layers": ["h", "numbers", "ids"]},
    )
    explorer = Explorer(profile(browser), server.url)
    explorer.drop(("scene.json", scene.encode()))
    explorer.expect_links(len(instance))
    explorer.page.wait_for_selector(".sl-stage[data-busy=false]")
    box = explorer.page.locator(".sl-main").bounding_box()
    taken = _repaint_ms(explorer.page, (box["x"] + 40, box["y"] + 30))
    explorer.expect_links(len(instance) + GESTURES + 1)
    explorer.context.close()
    return taken


def _bare(browser, server, count):
    page = profile(browser).new_page()
    page.goto(f"{server.url}?n={count}")
    box = page.wait_for_selector(".sl-stage[data-revision]").bounding_box()
    taken = _repaint_ms(page, (box["x"] + 40, box["y"] + 30))
    page.context.close()
    return taken


def _start_seconds(browser, **command):
    """From the command to the first plot, with the browser's cache empty, and then warm."""
    page, laps = profile(browser).new_page(), []
    with Server(**command) as server:
        for _ in range(4):
            page.goto("about:blank")
            server.stop()
            time.sleep(1)
            began = time.perf_counter()
            server.start()
            page.goto(server.url, wait_until="commit")
            page.wait_for_function("document.querySelector('.sl-stage[data-revision]')", polling=20)
            laps.append(time.perf_counter() - began)
    page.context.close()
    return laps[0], median(laps[1:])


def first_verdict_seconds(browser):
    """With nothing compiled: from the command to the whole verdict, and from an edit to the next."""
    page = profile(browser).new_page()
    with tempfile.TemporaryDirectory() as empty:
        began = time.perf_counter()
        with Server(env=os.environ | {"NUMBA_CACHE_DIR": empty}) as server:
            page.goto(server.url, wait_until="commit")
            stage = page.wait_for_selector(".sl-stage[data-revision][data-busy=false]")
            first, links = time.perf_counter() - began, int(stage.get_attribute("data-links"))
            box = page.locator(".sl-main").bounding_box()
            page.mouse.move(box["x"] + 40, box["y"] + 30)
            page.mouse.down()
            page.mouse.move(box["x"] + 70, box["y"] + 40, steps=3)
            page.mouse.up()
            began = time.perf_counter()
            page.wait_for_selector(f".sl-stage[data-links='{links + 1}'][data-busy=false]")
            second = time.perf_counter() - began
    page.context.close()
    return first, second


def run(real):
    cases = [(generate("uniform", 50), 300), (generate("uniform", 500), 500), (vieira_like(10_000, 0), 1_500)]
    if real is not None:
        cases.insert(2, (read(real / "nyc_metres.csv"), None))
    rows = []
    with sync_playwright() as playwright:
        browser = launch(playwright)
        with Server() as server, Server(command=BARE) as bare:
            for instance, target in cases:
                ours, baseline = _ours(browser, server, instance), _bare(browser, bare, len(instance))
                measured = f"{ours:.0f} ms, {ours / baseline:.1f} × bare ({baseline:.0f} ms)"
                goal = f"{target} ms" if target else "none"
                rows.append(
                    (
                        f"pointer-up to repaint, {len(instance):,} links",
                        goal,
                        measured,
                        target and ours <= target,
                    )
                )
        starts = zip(
            ("empty", "warm"), _start_seconds(browser), _start_seconds(browser, command=BARE), strict=True
        )
        for cache, ours, baseline in starts:
            measured = f"{ours:.1f} s, {ours / baseline:.1f} × bare ({baseline:.1f} s)"
            rows.append((f"command to first plot, {cache} browser cache", "5 s", measured, ours <= 5))
        first, second = first_verdict_seconds(browser)
        measured = f"{first:.1f} s, {first / baseline:.1f} × bare's first plot ({baseline:.1f} s)"
        rows.append(("command to whole verdict, nothing compiled", "8 s", measured, first <= 8))
        rows.append(("then an edit to its whole verdict", "none", f"{second:.1f} s", None))
    return rows
