"""The main gestures in Firefox."""

import numpy as np
import pytest

from firefox import CONTROL, FIREFOX, firefox, until
from sinrlab import Instance, Settings
from sinrlab.files import share

FIGURE = "document.querySelector('.sl-main .sl-figure')"
NEXT = "document.querySelector('[data-turn=onward]')"


def stage(tab):
    return tab.value("{...document.querySelector('.sl-stage')?.dataset}")


def saved(tab):
    until(lambda: stage(tab).get("settled") == "true")
    key = "Object.keys(sessionStorage).find(key => key.startsWith('sinrlab'))"
    return tab.value(f"JSON.parse(sessionStorage[{key}]).saved.current")


def expect_ends(tab, *expected):
    def are_there():
        links = share.decode(saved(tab)["token"]).instance
        ends = np.hstack([links.senders, links.receivers])
        return len(ends) == len(expected) and np.allclose(ends, expected, atol=1)

    until(are_there)


def window(tab):
    return tab.value(f"[...{FIGURE}.layout.xaxis.range, ...{FIGURE}.layout.yaxis.range]")


def pixels(tab, *points):
    box, (x0, x1, y0, y1) = tab.value(f"{FIGURE}.getBoundingClientRect()"), window(tab)
    return [
        (box["x"] + (x - x0) / (x1 - x0) * box["width"], box["y"] + (y1 - y) / (y1 - y0) * box["height"])
        for x, y in points
    ]


@pytest.mark.skipif(not FIREFOX, reason="Firefox is not installed")
def test_the_main_gestures(server, tmp_path):
    a, b, drawn = (20, 20, 50, 20), (150, 70, 180, 70), (90, 50, 110, 60)
    settings = Settings(beta=2, power="uniform", algorithm="first-fit")
    links = Instance([a[:2], b[:2]], [a[2:], b[2:]], ids="ab", settings=settings)
    token = share.encode(links, {"window": [0, 200, 0, 100]})
    with firefox(tmp_path) as tab:
        tab.do("browsingContext.navigate", url=f"{server.url}#scene={token}", wait="complete")
        expect_ends(tab, a, b)

        tab.hold(*pixels(tab, (90, 50), (100, 55), (110, 60)))
        tab.release()
        expect_ends(tab, a, b, drawn)

        previews = int(stage(tab).get("previews", 0))
        tab.hold(*pixels(tab, (50, 20), (55, 30), (60, 40)))
        until(lambda: int(stage(tab).get("previews", 0)) > previews)
        tab.release()
        expect_ends(tab, (20, 20, 60, 40), b, drawn)

        tab.hold(*pixels(tab, (165, 70)))
        tab.release()
        until(lambda: saved(tab)["view"].get("selection") == ["b"])

        (x, y), width = pixels(tab, (100, 30))[0], np.ptp(window(tab)[:2])
        tab.act("wheel", {"type": "scroll", "x": round(x), "y": round(y), "deltaX": 0, "deltaY": -240})
        until(lambda: np.ptp(window(tab)[:2]) < 0.9 * width)
        assert pixels(tab, (100, 30))[0] == pytest.approx((x, y), abs=2)

        tab.press(CONTROL, "z")
        expect_ends(tab, a, b, drawn)
        tab.do("browsingContext.reload", wait="complete")
        until(lambda: stage(tab).get("links") == "3")
        expect_ends(tab, a, b, drawn)

        tab.do("browsingContext.navigate", url=f"{server.url}?new#lesson=radio", wait="complete")
        until(lambda: saved(tab)["view"].get("lesson") == "radio")
        box = until(lambda: tab.value(f"{NEXT}?.getBoundingClientRect()"))
        tab.hold((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))
        tab.release()
        until(lambda: saved(tab)["view"].get("lesson_step") == 1)
        assert tab.errors == []
