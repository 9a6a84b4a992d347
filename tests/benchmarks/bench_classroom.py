"""What one server does for a class and for one user, beside an earlier release if there is one.

SINRLAB_RELEASE names a checkout of that release with its own .venv. SINRLAB_EDITS is the number of edits
that each student makes. server_load.py takes the measurements.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def _measure(part, python, checkout):
    command = [python, "-P", HERE / "server_load.py", part]
    environment = os.environ | {"PYTHONPATH": str(checkout / "tests")}
    return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def _heavy_rows(found):
    for scene, (alone, beside) in found.items():
        text = f"{beside / alone:.1f} × ({1000 * beside:.0f} ms against {1000 * alone:.0f} ms)"
        yield f"an edit beside one heavy page ({scene})", "at most 3 ×", text, beside <= 3 * alone


def _class_rows(found):
    text = (
        f"{found['share']:.1%} within 1 s, median {1000 * found['median']:.0f} ms, "
        f"95% within {1000 * found['slow']:.0f} ms, no edit lost"
    )
    work = "40 students with an edit every 5 s, three of them on heavy pages"
    yield work, "95% within 1 s, no edit lost", text, found["share"] >= 0.95


def _closed_rows(seconds):
    text = "over 30 s" if seconds is None else f"{seconds:.0f} s"
    yield "a closed page’s search stops", "10 s", text, seconds is not None and seconds <= 10


def _user_rows(found, released):
    for count, (milliseconds, rate) in found.items():
        edit, drag = f"{milliseconds:.0f} ms", f"{rate:.1f} previews a second"
        edit_met = drag_met = None
        if released:
            old_milliseconds, old_rate = released[count]
            edit, edit_met = f"{edit}; the release: {old_milliseconds:.0f}", milliseconds <= old_milliseconds
            drag, drag_met = f"{drag}; the release: {old_rate:.1f}", rate >= old_rate
        yield f"one user’s edit, {count} links", "no slower than the release", edit, edit_met
        yield f"one user’s drag, {count} links", "no slower than the release", drag, drag_met


def run(real):
    release = os.environ.get("SINRLAB_RELEASE")

    def measure(part):
        """Return the figures of this checkout, and a list with those of the release, if any."""
        ours = _measure(part, sys.executable, HERE.parents[1])
        return ours, [_measure(part, Path(release, ".venv/bin/python"), Path(release))] if release else []

    for part, rows_of in (
        ("one_heavy_page", _heavy_rows),
        ("whole_class", _class_rows),
        ("closed_page", _closed_rows),
    ):
        ours, released = measure(part)
        for (work, target, text, met), *old_rows in zip(*map(rows_of, [ours, *released]), strict=True):
            yield work, target, "; the release: ".join([text, *(row[2] for row in old_rows)]), met
    ours, released = measure("one_user")
    yield from _user_rows(ours, *released or [None])
