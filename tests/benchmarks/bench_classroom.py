"""From an edit to its picture, for a class of a hundred on one server and for one student alone."""

import asyncio
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from playwright.sync_api import sync_playwright

import costly
from benchmarks.bench_explorer import pointer_up_to_repaint
from classroom import lesson
from driver import Explorer, Server, launch, profile

BROWSERS, EDITS, PAUSE = 5, 8, 5
# Students, whether some of them burden the server, and the lesson that they are in.
CLASSES = ((100, False, None), (100, True, None), (60, True, None), (60, True, "hunt"))
BURDENS = (costly.demanding, costly.coincident, costly.many_optima)


def _sockets(port, students, burdened, name, begun):
    scenes = [scene() for scene in BURDENS] if burdened else []
    count = students - BROWSERS - len(scenes)
    return asyncio.run(lesson(port, count, EDITS, PAUSE, scenes, 5 * burdened, begun.set, name))


def _class(server, browser, students, burdened, name):
    """The socket students have a process of their own, and the browsers take turns in this one."""
    address = server.url + (f"#lesson={name}" if name else "")
    pages = [Explorer(profile(browser), address) for _ in range(BROWSERS)]
    box = pages[0].page.locator(".sl-main").bounding_box()
    corner = box["x"] + 6, box["y"] + 12
    context, painted = multiprocessing.get_context("spawn"), []
    with context.Manager() as manager, ProcessPoolExecutor(1, context) as pool:
        begun = manager.Event()
        sockets = pool.submit(_sockets, server.port, students, burdened, name, begun)
        begun.wait()
        start, before = time.monotonic(), len(pages[0].instance)
        for number in range(EDITS * BROWSERS):
            time.sleep(max(0, start + number * PAUSE / BROWSERS - time.monotonic()))
            page = pages[number % BROWSERS].page
            painted.append(pointer_up_to_repaint(page, corner, number // BROWSERS) / 1000)
        latencies, counts = sockets.result()
    memory = server.memory()
    for page in pages:
        assert len(page.instance) == before + EDITS
        page.context.close()
    return np.array(latencies), np.array(painted), counts, memory


def run(real):
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for students, burdened, name in CLASSES:
            work = (
                f"{students} students"
                + " in a lesson" * bool(name)
                + ", with 3 costly scenes and 5 drags" * burdened
            )
            with Server() as server, ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                pool.submit(_few, server.port, 3, 1).result()  # the solvers and the workers are now loaded
                alone = np.median(pool.submit(_few, server.port, 1, 0.6).result())
                sockets, painted, counts, (own, workers) = _class(server, browser, students, burdened, name)
            every = np.concatenate([sockets, painted])
            (median, slow), share = np.percentile(every, [50, 95]), np.mean(every <= 1)
            whole = counts["whole"] / (len(sockets) * (1 - 1 / EDITS))
            measured = (
                f"{share:.1%} within 1 s; median {1000 * median:.0f} ms, which is "
                f"{median / alone:.1f} × one student’s {1000 * alone:.0f} ms; "
                f"95% within {1000 * slow:.0f} ms; browsers alone: median "
                f"{1000 * np.median(painted):.0f} ms, {np.mean(painted <= 1):.0%} within 1 s; "
                f"{counts['late'] / len(sockets):.0%} of answers left the strip for later; "
                f"{whole:.0%} saw the whole verdict before their next edit; "
                f"{counts['previews'] / counts['seconds']:.1f} previews a second in all; "
                f"server {own / 1e6:.0f} MB, workers {workers / 1e6:.0f} MB"
            )
            yield work, "95% within 1 s, none lost", measured, share >= 0.95


def _few(port, students, pause):
    return asyncio.run(lesson(port, students, 8, pause))[0]
