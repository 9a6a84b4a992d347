"""A seeded random walk through the explorer. Whatever is pressed, the page must still draw."""

import json
import random

import pytest
from sinrlab_explorer.state.messages import apply
from sinrlab_explorer.state.pools import Pool
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.panels.order_panel import order_panel
from sinrlab_explorer.views.panels.slots_panel import pseudocode, slots_panel
from sinrlab_explorer.views.panels.why_panel import why_panel
from sinrlab_explorer.views.verdict import verdict

from sinrlab.analysis.embedding import with_metric
from sinrlab.files import share
from sinrlab.model.settings import POWERS, PROBLEMS
from sinrlab.solving.registry import ALGORITHMS
from sinrlab_explorer.document.document import opened
from sinrlab_explorer.document.samples import opening_document, samples
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.view import COLOURINGS, PANELS, PICTURES
from sinrlab_explorer.lessons.reading import catalogue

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
VIEWS = {
    "page": PICTURES,
    "panel": PANELS,
    "colour_by": COLOURINGS,
    "slot": (None, 0, 3, 99),
    "step": (None, 0, 4, 999),
}


def act(session, rng):
    ids, (x0, x1, y0, y1) = session.document.instance.ids, session.camera

    def spot():
        return [rng.uniform(x0, x1), rng.uniform(y0, y1)]

    def change(table):
        name = rng.choice(list(table))
        return {name: rng.choice(table[name])}

    some = rng.sample(ids, min(len(ids), rng.choice([1, 1, 2, 5])))
    edits = [
        *({"op": op} for op in ("undo", "redo", "reverse", "delete", "fit", "leave_lesson")),
        *({"op": "settings", "to": change(SETTINGS)} for _ in range(6)),
        *({"op": "view", "to": change(VIEWS)} for _ in range(6)),
        *({"op": "layer", "name": rng.choice(list(LAYERS))} for _ in range(2)),
        *({"op": "select", "links": some} for _ in range(3)),
        {"op": "add", "id": "1", "tail": spot(), "head": spot()},
        {"op": "move", "links": [{"id": link, "head": spot()} for link in some]},
        {"op": "assign", "slot": rng.choice([None, 0, 1, 50])},
        {"op": "value", "column": rng.choice(["weight", "demand"]), "value": rng.choice([0, 3])},
        {"op": "view", "to": {"edge": [rng.choice(["udg", "h", "gq"]), *(some * 2 or "ab")[:2]]}},
    ]
    luck = rng.random()
    if luck < 0.03:
        session.open(rng.choice(list(samples().values())[:-1]))
    elif luck < 0.05:
        apply(session, rng.choice([{"op": "clear"}, {"op": "lesson", "name": rng.choice(list(catalogue()))}]))
    elif luck < 0.09:
        metric = rng.choice(["euclidean", "linf", "line", "space", "table"])
        session.change(session.document.with_links(with_metric(session.document.instance, metric)))
    else:
        apply(session, rng.choice(edits))


@pytest.mark.parametrize("seed", range(4))
def test_the_page_draws_and_saves_after_any_edits(seed, monkeypatch):
    monkeypatch.setattr(Pool, "submit", lambda pool, task: task)  # background work never ends
    rng, session, page = (
        random.Random(seed),
        Session(opening_document()),
        Page(760, 440, 13.5, 1, screen=True),
    )
    for _ in range(60):
        session.attempt(lambda: act(session, rng))
        outcome, study = session.solve(), session.study()
        panels = [
            *slots_panel(session, study, outcome),
            *why_panel(study),
            *order_panel(session, study),
            pseudocode(study),
        ]
        assert "nan" not in "".join(filter(None, [verdict(session, study, outcome), *panels]))
        json.dumps(
            figure_json(compose(picture(study, study.view.page, page), page, study.palette)), allow_nan=False
        )
        document = session.document
        reopened = opened(
            share.decode(share.encode(document.instance, document.view.to_data())), document.settings
        )
        assert (reopened.instance, reopened.view) == (document.instance, document.view)
