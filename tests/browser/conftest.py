import pytest
from playwright.sync_api import sync_playwright

from driver import Explorer, Server, launch
from sinrlab import Instance, Settings
from sinrlab.files import share


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens pages, and afterwards fails the test on any script error, server traceback or outside request."""
    pages, before = [], len(server.log)

    def open_page(address="", at=server, **context):
        pages.append((Explorer(browser, at.url + address, **context), at.url))
        return pages[-1][0]

    yield open_page
    for explorer, url in pages:
        explorer.context.close()
        assert explorer.errors == []
        assert [
            request for request in explorer.requests if not request.startswith((url, "data:", "blob:"))
        ] == []
    assert "Traceback" not in server.log[before:], server.log[before:]


@pytest.fixture
def scene(visit):
    """Opens links (id → sx, sy, rx, ry) in the window 0…200 × 0…100."""

    def open_scene(links, view=None, context=None, **settings):
        chosen = Settings(**{"beta": 2, "power": "uniform", "algorithm": "first-fit"} | settings)
        ends = list(links.values())
        instance = Instance([end[:2] for end in ends], [end[2:] for end in ends], ids=links, settings=chosen)
        token = share.encode(instance, {"window": [0, 200, 0, 100]} | (view or {}))
        return visit(f"#scene={token}", **context or {})

    return open_scene
