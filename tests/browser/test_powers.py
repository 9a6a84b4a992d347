"""The power slider and the player of the iteration."""

PAIR = {"v": (50, 50, 70, 50), "w": (130, 70, 110, 70)}


def test_the_slider_previews_a_louder_link_and_the_iteration_is_played(scene):
    explorer = scene(PAIR, {"selection": ["v"]}, beta=20, noise="-90 dBm", max_power="20 dBm")
    page = explorer.page
    box = page.locator(".sl-turn input").bounding_box()
    right, y = box["x"] + box["width"] - 8, box["y"] + box["height"] / 2
    explorer.drag_pixels((right, y), (right - box["width"] / 2, y), release=False)
    page.get_by_text("1 link is not heard").first.wait_for()
    page.mouse.up()
    explorer.until(lambda: explorer.instance.power_db is not None)
    assert explorer.instance.power_db[0] < 18 < explorer.instance.power_db[1]

    page.get_by_role("button", name="control", exact=True).click()
    page.get_by_text("Watch senders find them").click()
    page.locator("[data-action=forward]").click()
    explorer.until(lambda: explorer.view.get("round") == 1)
    page.locator("[data-action=close]").click()
    explorer.until(lambda: not explorer.view.keys() & {"page", "round"})
