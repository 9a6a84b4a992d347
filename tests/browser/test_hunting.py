"""A hunt in the explorer, from its start, and back to the drawing."""

import re

from playwright.sync_api import expect

from oracle import Oracle, links_of


def test_stop_keeps_the_best_and_the_drawing_comes_back(scene):
    explorer = scene({"a": (20, 20, 40, 20)}, algorithm="h", power="mean", separation="fitted")
    mine = explorer.instance
    explorer.tab("Hunt")
    explorer.fill("Seconds", "600")
    explorer.side.get_by_role("button", name="Hunt", exact=True).click()
    expect(explorer.side).to_contain_text(re.compile(r"a ratio of ([2-9]|10)"), timeout=120_000)
    assert explorer.instance == mine
    explorer.button("Stop", explorer.side)
    expect(explorer.side).to_contain_text("It is now the drawing", timeout=60_000)
    found, text = explorer.instance, explorer.side.inner_text()
    optimum = Oracle(links_of(found), found.settings.alpha, found.settings.beta).fewest_slots()
    slots = int(re.search(r"gives (\d+) slots", text)[1])
    assert f"the proven optimum is {optimum}:" in text and slots >= 2 * optimum
    expect(explorer.verdict).to_contain_text(f"{slots} slots")
    expect(explorer.stage).to_contain_text(f"(b) exact, mean power: {optimum} slot")
    explorer.button("Back to my drawing")
    explorer.until(lambda: explorer.instance == mine)
