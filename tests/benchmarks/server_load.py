"""Measure one checkout's server under load, and print the figures as JSON.

bench_classroom.py runs this with a checkout's own Python, and with that checkout's tests/ on the path. So it
uses only what tests/classroom.py, costly.py and driver.py have had since the release 5723dc1.
"""

import asyncio
import json
import os
import sys
import time
from statistics import median

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

import costly
from benchmarks.bench_explorer import _ours as repaint_ms
from benchmarks.bench_hand import _previews_a_second as previews_a_second
from classroom import Student, lesson
from driver import Server, launch
from sinrlab import generate
from sinrlab.files import share

EDITS = int(os.environ.get("SINRLAB_EDITS", 12))
HEAVY_SCENES = (costly.demanding, costly.coincident, costly.many_optima)


def latencies(server, students, edits, pause, heavy=()):
    """Return the seconds from each edit to its picture. `lesson` fails if an edit is lost."""
    return asyncio.run(lesson(server.port, students, edits, pause, [scene() for scene in heavy]))[0]


def started():
    """Return a server whose solvers and workers are loaded."""
    server = Server()
    latencies(server, 3, 4, 1)
    deadline = time.monotonic() + 300
    while cores_in_use(server) > 0.1 and time.monotonic() < deadline:
        pass
    return server


def cores_in_use(server):
    """Return how many cores the server and its workers use during the next second."""

    def seconds():
        parent = psutil.Process(server.process.pid)
        return sum(sum(one.cpu_times()[:2]) for one in (parent, *parent.children(recursive=True)))

    before = seconds()
    time.sleep(1)
    return seconds() - before


def one_heavy_page():
    """Return one student's median latency alone, and beside each heavy page."""
    found = {}
    for scene in HEAVY_SCENES:
        with started() as server:
            found[scene.__name__] = [median(latencies(server, 1, EDITS, 1, heavy)) for heavy in ([], [scene])]
    return found


def whole_class():
    with started() as server:
        seconds = np.array(latencies(server, 37, EDITS, 5, HEAVY_SCENES))
    return {"share": np.mean(seconds <= 1), "median": np.median(seconds), "slow": np.percentile(seconds, 95)}


def one_user():
    """Return the milliseconds of an edit and the previews a second in a browser, by the number of links."""
    with started() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        scenes = {count: generate("uniform", count) for count in (50, 500)}
        return {
            count: [repaint_ms(browser, server, links), previews_a_second(browser, server, links)]
            for count, links in scenes.items()
        }


def closed_page():
    """Return the seconds until the server is idle after a searching page was closed, or None after 30."""
    links = generate("uniform", 400, side=300)
    links = links.replace(settings=links.settings.updated(algorithm="search", time_limit=600))

    async def search_and_leave(port):
        student = await Student.join(port)
        await student.edit(op="link", token=share.encode(links))
        await asyncio.sleep(8)
        await student.leave()

    with started() as server:
        asyncio.run(search_and_leave(server.port))
        closed = time.monotonic()
        assert cores_in_use(server) > 0.1, "the search was not running"
        while cores_in_use(server) > 0.1:
            if time.monotonic() > closed + 30:
                return None
        return time.monotonic() - closed - 1


if __name__ == "__main__":
    parts = {part.__name__: part for part in (one_heavy_page, whole_class, one_user, closed_page)}
    print(json.dumps(parts[sys.argv[1]]()))
