"""A hunt in the explorer, from its start to undo."""

import re

from playwright.sync_api import expect

from oracle import Oracle, links_of


def test_stop_keeps_the_best_and_one_undo_brings_the_drawing_back(visit):
    explorer = visit()
    mine = explorer.instance
    explorer.tab("Hunt")
    explorer.page.get_by_label("Seconds").fill("600")
    explorer.page.get_by_label("Seconds").press("Enter")
    explorer.button("Hunt", explorer.side)
    expect(explorer.side).to_contain_text(re.compile(r"a ratio of ([3-9]|10)"), timeout=120_000)
    assert explorer.instance == mine
    explorer.button("Stop", explorer.side)
    expect(explorer.side).to_contain_text("It is now the drawing", timeout=60_000)
    found, text = explorer.instance, explorer.side.inner_text()
    optimum = Oracle(links_of(found), found.settings.alpha, found.settings.beta).fewest_slots()
    slots = int(re.search(r"gives (\d+) slots", text)[1])
    assert f"the proven optimum is {optimum}:" in text and slots >= 3 * optimum
    expect(explorer.verdict).to_contain_text(f"{slots} slots")
    expect(explorer.stage).to_contain_text(f"(b) exact, mean power: {optimum} slot")
    explorer.button("Back to my drawing")
    explorer.until(lambda: explorer.instance == mine)
    assert not explorer.errors
