"""A seeded random walk through the explorer. Whatever is pressed, the page must still draw and save."""

import json
import random
import re

import pytest

from page import Page
from sinrlab import generate
from sinrlab.files import share
from sinrlab.model.settings import POWERS, PROBLEMS
from sinrlab.solving.registry import ALGORITHMS
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.engine.jobs import Priority
from sinrlab_explorer.figures.view import PAGES, PANELS

SETTINGS = {
    "algorithm": list(ALGORITHMS),
    "problem": PROBLEMS,
    "power": (*POWERS, 0.3),
    "alpha": (0.1, 2, 3, 20),
    "beta": (1e-9, 0.5, 2, 1e30),
    "separation": ("proven", "fitted", 1e-9, 2, 1e300),
    "bidirectional": (False, True),
    "noise": (0, 1e-5, 1e9),
    "max_power": (1,),
}
VIEWS = {"page": PAGES, "panel": PANELS, "slot": (None, 0, 3, 99), "step": (None, 0, 4, 999)}
TYPED = ("", "0", "1", "2.5", "3", "7", "-1", "10 dB", "lots", "1e300", "nan", "{{n}}", "<b>")
MAX_LINKS = 100


def gesture(page, rng):
    """An edit that the canvas sends, or a setting or view that a file may bring."""
    ids, (x0, x1, y0, y1) = page.document.instance.ids, page.session.camera

    def spot():
        return [rng.uniform(x0, x1), rng.uniform(y0, y1)]

    def change(table):
        name = rng.choice(list(table))
        return {name: rng.choice(table[name])}

    some = rng.sample(ids, min(len(ids), rng.choice([1, 1, 2, 5])))
    return rng.choice(
        [
            *({"op": op} for op in ("undo", "redo", "reverse", "delete", "fit", "clear")),
            *({"op": "settings", "to": change(SETTINGS)} for _ in range(4)),
            *({"op": "view", "to": change(VIEWS)} for _ in range(4)),
            *({"op": "select", "links": some} for _ in range(4)),
            *({"op": "add", "id": "1", "tail": spot(), "head": spot()} for _ in range(2)),
            {"op": "move", "links": [{"id": link, "head": spot()} for link in some]},
            {"op": "pick", "plot": "main", "at": spot()},
            {"op": "assign", "slot": rng.choice([None, 0, 1, 50])},
            {"op": "value", "column": rng.choice(["weight", "demand"]), "value": rng.choice([0, 3])},
            {"op": "view", "to": {"edge": [rng.choice(["udg", "h", "gq"]), *(some * 2 or "ab")[:2]]}},
        ]
    )


def use_of_a_control(page, rng):
    """The edit of any button or control on the page. An open dialog covers the others."""
    blocks = {
        name: [
            one
            for one in page.element(name).iter()
            if "data-edit" in one.attrib and "disabled" not in one.attrib
        ]
        for name in (["dialog"] if page.frame["blocks"]["dialog"] else page.frame["blocks"])
    }
    control = rng.choice(rng.choice([controls for controls in blocks.values() if controls]))
    edit = json.loads(control.get("data-edit"))
    if control.tag == "select":
        return edit | {"value": rng.choice([option.get("value", "") for option in control.iter("option")])}
    if control.get("type") == "checkbox":
        return edit | {"value": "checked" not in control.attrib}
    return edit if control.tag == "button" else edit | {"value": rng.choice(TYPED)}


def wander(seed, steps):
    links = generate("uniform", 8, side=60).replace(settings=FIRST_SETTINGS.updated(beta=2))
    rng, page = random.Random(seed), Page.on(links)
    for _ in range(steps):
        page.does(**(gesture if rng.random() < 0.35 else use_of_a_control)(page, rng))
        if len(page.document.instance) > MAX_LINKS:
            page.does("undo")
        if page.session.dialog in ("open", "graph"):
            page.does("dialog", name=None)
        if rng.random() < 0.1:
            page.work(Priority.URGENT)
        assert not re.search(r"\bnan\b", page.text("verdict") + page.text("legend"))
        document = page.document
        reopened = opened(
            share.decode(share.encode(document.instance, document.view.to_data())), document.settings
        )
        assert (reopened.instance, reopened.view) == (document.instance, document.view)


@pytest.mark.parametrize("seed", range(4))
def test_the_page_draws_and_saves_after_any_edits(seed):
    wander(seed, steps=80)
