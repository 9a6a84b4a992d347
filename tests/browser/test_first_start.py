"""The very first start, with nothing compiled."""

import os

from playwright.sync_api import expect

from driver import Explorer, Server, profile


def test_the_opening_verdict_is_whole_before_its_loops_are_compiled(browser, tmp_path):
    with Server(env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        explorer = Explorer(profile(browser), server.url)
        expect(explorer.stage).to_have_attribute("data-busy", "false")
        verdict = explorer.page.locator(".sl-verdict").inner_text()
        explorer.context.close()
    assert "best found 3 · at least 3" in " ".join(verdict.split())
    assert not list(tmp_path.rglob("moves.*.nbi"))  # the local search, which a worker compiles at its start
