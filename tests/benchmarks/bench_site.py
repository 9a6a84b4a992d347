"""The site beside the Streamlit app: how soon a step is seen and is live, and previews a second in a drag.

SITE_LESSONS=3 drags in only the first three lessons.
"""

import base64
import gzip
import os
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.bench_hand import CIRCLE
from driver import Explorer, FileServer, Server, launch, profile
from page import Page
from sinrlab import generate
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.hosts.browser.build import build_site
from sinrlab_explorer.lessons.reading import catalogue

SECONDS = 1.5


def _visits(browser, server):
    """Seconds until the step is on screen and until it is live, on a first visit; and live on a second."""
    context, times = profile(browser), []
    for _ in range(2):
        page, began = context.new_page(), time.perf_counter()
        page.goto(server.url + "#lesson=sinr", wait_until="commit")
        for state in ("[data-links]", "[data-settled=true]"):
            page.wait_for_function(f"document.querySelector('.sl-stage{state}')", polling=10, timeout=120_000)
            times.append(time.perf_counter() - began)
        page.close()
    context.close()
    return times[0], times[1], times[3]


def _scene(document):
    """The document's share token and a point on a link that may be dragged, or None if there is none."""
    frame = Page(document).frame
    handles, allowed = frame["plots"]["main"]["handles"], frame["allowed"]
    if not (frame["plane"] or {}).get("editable") or not handles:
        return None
    ends = np.frombuffer(base64.b64decode(handles["ends"]), "<f8").reshape(-1, 2, 2)
    x0, x1, y0, y1 = frame["camera"]["window"]
    for link, (tail, head) in zip(handles["ids"], ends, strict=True):
        points = (tail + share_along * (head - tail) for share_along in (0.5, 0.3, 0.15))
        in_sight = [(x, y) for x, y in points if x0 < x < x1 and y0 < y < y1]
        if in_sight and (allowed is None or {"move", f"move {link}"} & set(allowed)):
            return share.encode(document.instance, document.view.to_data()), in_sight[0]
    return None


def _draggable_steps():
    lessons = list(catalogue().values())[: int(os.environ.get("SITE_LESSONS", 99))]
    return {
        f"{lesson.name} {number + 1}": scene
        for lesson in lessons
        for number in range(len(lesson.steps))
        if (scene := _scene(lesson.document(number, "Ada" if lesson.homework else "")))
    }


def _drag_rate(explorer, token, middle):
    explorer.page.evaluate("token => location.hash = `scene=${token}`", token)
    explorer.until(lambda: "#" not in explorer.page.url)
    explorer.settle()
    explorer.page.wait_for_selector(".sl-stage[data-busy=false]")
    (start,) = explorer.pixels(middle)
    explorer.drag_pixels(start, release=False)
    rate = explorer.page.evaluate(CIRCLE, [*start, SECONDS])
    explorer.page.mouse.up()
    explorer.settle()
    return rate


def run(real):
    steps, fifty = _draggable_steps(), opened(Loaded(generate("uniform", 50)), FIRST_SETTINGS)
    scenes = {"sample": _scene(opening_document()), "fifty": _scene(fifty)} | steps
    with tempfile.TemporaryDirectory() as root, sync_playwright() as playwright:
        build_site(Path(root, "course", "lab"), [])
        loaded = [path for path in Path(root).rglob("*.*") if not {"first", "licences"} & set(path.parts)]
        megabytes = sum(len(gzip.compress(path.read_bytes(), 6)) for path in loaded) / 1e6
        browser, visits, rates = launch(playwright), [], []
        for start in (lambda: FileServer(root), Server):
            with start() as server:
                explorer = Explorer(profile(browser), server.url)
                rates.append({name: _drag_rate(explorer, *scene) for name, scene in scenes.items()})
                explorer.context.close()
                visits.append(_visits(browser, server))

    rows = [("site: transferred, with gzip", "14 MB", f"{megabytes:.1f} MB", megabytes <= 14)]
    waits = {"step on screen": 1, "live, first visit": 6, "live, second visit": 4}
    for (work, target), site, app in zip(waits.items(), *visits, strict=True):
        rows.append((f"site: {work}", f"{target} s", f"{site:.1f} s (the app: {app:.1f} s)", site <= target))
    slowest = min(steps, key=rates[0].get)
    drags = {slowest: (f"the slowest of {len(steps)} steps, {slowest}", 20), "sample": ("opening sample", 15)}
    for name, (work, target) in (drags | {"fifty": ("50 links", 8)}).items():
        site, app = rates[0][name], rates[1][name]
        measured = f"{site:.0f} a second (the app: {app:.0f})"
        rows.append((f"site: drag, {work}", f"{target} a second", measured, site >= target))
    return rows
