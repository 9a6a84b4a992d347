import pytest
from playwright.sync_api import sync_playwright

from driver import Explorer, Server, launch, profile, scene_address


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def usual_profile(browser):
    """Shared for its cache of scripts. Each new tab starts without the last one's autosave."""
    context = profile(browser)
    context.add_init_script("if (location.host && !sessionStorage.length) localStorage.clear()")
    return context


@pytest.fixture
def visit(browser, server, usual_profile):
    """Opens pages. Those with options have a profile of their own.

    Afterwards it fails the test on any script error, server traceback or outside request.
    """
    pages, before = [], len(server.log)

    def open_page(address="", at=server, prepare=None, **options):
        context = profile(browser, **options) if options else usual_profile
        pages.append((Explorer(context, at.url + address, prepare), at.url))
        return pages[-1][0]

    yield open_page
    for explorer, _ in pages:
        (explorer.page if explorer.context is usual_profile else explorer.context).close()
    for explorer, url in pages:
        assert explorer.errors == []
        assert [
            request for request in explorer.requests if not request.startswith((url, "data:", "blob:"))
        ] == []
    assert "Traceback" not in server.log[before:], server.log[before:]


@pytest.fixture
def scene(visit):
    """Opens links, as `scene_address` takes them. `context` has the options of `visit`."""

    def open_scene(links, view=None, context=None, **settings):
        return visit(scene_address(links, view, **settings), **context or {})

    return open_scene
