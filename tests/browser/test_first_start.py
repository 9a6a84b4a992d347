"""The very first start, with nothing compiled and no home folder."""

import os
import sys

from driver import Explorer, Server, profile

# A user with no HOME and no entry in the password file.
HOMELESS = """
import os, pwd
os.environ.pop("HOME", None)
pwd.getpwuid = {}.__getitem__
from sinrlab_explorer.cli import main
main()
"""


def test_the_opening_verdict_is_whole_before_its_loops_are_compiled_and_needs_no_home(browser, tmp_path):
    places = {"NUMBA_CACHE_DIR": str(tmp_path), "TMPDIR": str(tmp_path)}
    home = {"command": (sys.executable, "-c", HOMELESS)} if os.name == "posix" else {}
    with Server(env=os.environ | places, **home) as server:
        explorer = Explorer(profile(browser), server.url)
        explorer.wait_for_jobs()
        verdict = explorer.page.locator(".sl-verdict").inner_text()
        explorer.context.close()
    assert "every link heard" in verdict and "he best possible" in verdict and "Looking" not in verdict
    assert not list(tmp_path.rglob("moves.*.nbi"))  # the local search, which a worker compiles at its start
