"""The verdict's sentences on random scenes, against the oracle."""

import random
import re

import pytest

from page import Page
from scenes import scattered


def random_scene(seed):
    rng = random.Random(seed)
    model = {"power": rng.choice(["uniform", "mean", "linear", "control"]), "beta": rng.choice([1.5, 4])}
    model |= rng.choice([{}, {}, {"bidirectional": True}, {"noise": 4e-4, "max_power": 1}])
    links, oracle = scattered(7, 35, seed=seed, **model)
    method = rng.choice(
        [{"algorithm": "first-fit"}, {"algorithm": "udg", "separation": rng.choice([0.5, 3])}]
    )
    problem = rng.choice(["schedule", "schedule", "capacity"])
    page = Page.on(links.replace(settings=links.settings.updated(problem=problem, **method)))
    if rng.random() < 0.4:
        order = rng.sample(links.ids, 7)
        page.does(
            "view", to={"schedule": [order[:3], order[3:5], order[5:]][: 3 if problem == "schedule" else 1]}
        )
    return page.work(), oracle, problem


@pytest.mark.parametrize("seed", range(40))
def test_every_sentence_is_true(seed):
    page, oracle, problem = random_scene(seed)
    said, slots = page.text("verdict"), [slot.rows.tolist() for slot in page.session.shown.result.slots]
    in_range = [v for v in range(7) if oracle.feasible([v])]
    complete = problem == "capacity" or len(in_range) == 7
    heard = all(map(oracle.feasible, slots))
    value, best = (
        (len(slots), oracle.fewest_slots()) if problem == "schedule" else (len(slots[0]), oracle.capacity())
    )

    assert re.match(rf"[✓✕] {value} ", said), said
    if complete and len(in_range) == 7:
        assert said.startswith("✓") == heard == ("not heard" not in said), said
        assert ("That is the best possible" in said) == (heard and value == best), said
    if found := re.search(r"(\d+) links? (is|are) out of range", said):
        assert int(found[1]) == 7 - len(in_range)
    assert found or complete, said
    if oracle.power != "control":
        sinrs = [pair for slot in slots for pair in zip(slot, oracle.sinrs(slot), strict=True)]
        unheard = sum(sinr < oracle.beta and v in in_range for v, sinr in sinrs)
        assert re.findall(r"(\d+) links? (?:is|are) not heard", said) == (
            [str(unheard)] if unheard else []
        ), said
    if "That is the best possible" in said:
        assert heard and value == best, said
    else:
        assert f"The best possible is {best}." in said, said
    if "Show it" in said:
        assert page.presses("Show it").work().session.shown.result.value == best
