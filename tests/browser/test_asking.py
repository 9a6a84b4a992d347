"""Asking why, scheduling by hand, the player, and long solves."""

from playwright.sync_api import expect

from sinrlab import generate
from sinrlab.files import share

# Under uniform power and α = 3, b's sender is 10 from a's receiver: an SINR of (10/20)³.
TRIO = {"a": (20, 20, 40, 20), "b": (50, 20, 70, 20), "c": (160, 80, 180, 80)}


def test_a_link_says_why_and_moves_by_hand(scene):
    explorer = scene(TRIO)
    explorer.click((30, 20))
    expect(explorer.side).to_contain_text("Its SINR would be 0.125, under β = 2; link b is loudest")
    explorer.button("Move to slot 1")
    expect(explorer.verdict).to_contain_text("1 slot, INFEASIBLE")
    expect(explorer.side).to_contain_text("1,600%")
    explorer.tab("Slots")
    explorer.button("Shrink to the failure")
    explorer.expect_links(2)
    assert explorer.instance.ids == ("a", "b")
    explorer.button("back to the algorithm")
    expect(explorer.verdict).to_contain_text("2 slots, all feasible")


def test_a_lassoed_set_and_an_edge_explain_themselves(scene):
    explorer = scene(TRIO, {"layers": ["gq"]})
    explorer.button("Lasso")
    explorer.drag((5, 5), (195, 5), (195, 95), (5, 95))
    expect(explorer.side).to_contain_text("No, under uniform power")
    expect(explorer.side).to_contain_text("No powers work")
    expect(explorer.side.locator("dt:text('minimal failing subset') + dd").first).to_contain_text("a, b")
    explorer = scene({"a": (20, 20, 60, 70), "b": (90, 20, 50, 70)}, {"layers": ["gq"]})
    explorer.click((55, 20))
    expect(explorer.side).to_contain_text("58.3 · 58.3 = 3,400 < 6,508")


def test_the_player_steps_plays_and_ends_at_the_result(scene):
    explorer = scene(TRIO, algorithm="udg", separation=2)
    story = explorer.page.locator(".sl-story")
    explorer.button("Steps")
    explorer.press(*["ArrowRight"] * 3)
    expect(story).to_have_text("Link a cannot take slot 1: its sender is 30 from link b’s, under z·d = 40.")
    expect(explorer.page.locator(".sl-running")).to_contain_text("skip slots")
    explorer.press("ArrowLeft")
    expect(story).to_contain_text("Link b takes slot 1")
    explorer.page.get_by_label("Speed").select_option("6")
    explorer.button("Play or pause")
    expect(explorer.page.locator(".sl-count")).to_have_text("5 / 5")
    expect(explorer.side.locator(".sl-row")).to_have_count(2)


def test_inductiveness_is_measured(scene):
    explorer = scene(
        TRIO, {"panel": "order", "layers": ["udg"]}, algorithm="udg", separation="proven", beta=27
    )
    explorer.click((30, 20))
    expect(explorer.side).to_contain_text("Link a: Π = 2")
    expect(explorer.side).to_contain_text("k = 2")


def test_presenting_hides_the_switches_but_keeps_the_power(scene):
    # Under uniform power the short link drowns the long one, and under mean power both are heard.
    explorer = scene({"long": (20, 50, 60, 50), "short": (85, 50, 86, 50)})
    expect(explorer.verdict).to_contain_text("2 slots")
    explorer.command("Present")
    expect(explorer.page.get_by_test_id("stSidebar")).to_be_hidden()
    explorer.tab("mean")
    expect(explorer.verdict).to_contain_text("1 slot")
    explorer.page.get_by_text("Switches").click()
    expect(explorer.page.get_by_label("SINR needed")).to_be_visible()


def test_a_long_solve_can_be_stopped_and_holds_up_no_edit(visit):
    links = generate("uniform", 400, side=300)
    links = links.replace(settings=links.settings.updated(algorithm="search", time_limit=600))
    explorer = visit(f"#scene={share.encode(links, {'window': [0, 600, 0, 300]})}")
    expect(explorer.verdict.get_by_role("button", name="Stop")).to_be_visible()
    explorer.drag((500, 100), (530, 120))
    explorer.expect_links(401)
    expect(explorer.verdict).to_contain_text("at least")
    explorer.verdict.get_by_role("button", name="Stop").hover()
    explorer.page.mouse.down()
    explorer.page.wait_for_timeout(2500)  # a slow press, during which the search reports its progress
    explorer.page.mouse.up()
    expect(explorer.verdict).to_contain_text("stopped early")
    expect(explorer.verdict).to_contain_text("all feasible")


def test_bad_settings_say_why_and_change_nothing(scene):
    explorer = scene(TRIO, algorithm="udg", separation="proven")
    beta = explorer.page.get_by_label("SINR needed")
    beta.fill("lots")
    beta.press("Enter")
    expect(explorer.notices.get_by_role("alert")).to_contain_text("β must be a finite number")
    expect(beta).to_have_value("2")
    explorer.settle()
    beta.fill("10 dB")
    beta.press("Enter")
    explorer.until(lambda: explorer.instance.settings.beta == 10)
    explorer.page.get_by_role("spinbutton", name="path loss").fill("2")
    explorer.press("Enter")
    expect(explorer.notices.get_by_role("alert")).to_contain_text("Remark 3.2")
    explorer.switch("fitted")
    expect(explorer.verdict).to_contain_text("all feasible")


def test_compare_and_sweep(scene):
    explorer = scene(TRIO, {"page": "compare"})
    explorer.button("Compare", explorer.side)
    expect(explorer.side.locator("tr")).to_have_count(1 + 8 * 4)
    for name in ("udg, uniform power", "exact, power control"):
        explorer.choose("Side by side", name)
        expect(explorer.page.locator(".sl-main")).to_contain_text(name)
        explorer.press("Escape")
    explorer.tab("Sweep")
    explorer.side.get_by_label("Values").fill("5, 10")
    explorer.press("Tab")
    explorer.button("Run or resume")
    expect(explorer.side.locator("tr")).to_have_count(1 + 3 * 2)
    expect(explorer.stage).to_have_attribute("data-busy", "false")
    explorer.command("Export")
    assert explorer.download("SVG").count(b"first-fit") == 1
    explorer.switch("Data", explorer.dialog)
    assert rb"\begin{tabular}" in explorer.download("Comparison (LaTeX)")
    assert explorer.download("Sweep (CSV)").decode().splitlines()[1].endswith(",10,0")


def test_the_last_of_quick_switches_wins_and_samples_open_as_saved(visit):
    explorer = visit()
    for power in ("linear", "control", "mean", "linear", "uniform"):
        explorer.switch(power)
    explorer.until(lambda: explorer.instance.settings.power == "uniform")
    for _ in range(2):
        explorer.menu("Samples", "Reception zones")
        explorer.expect_links(12)
        expect(explorer.stage).to_have_attribute("data-busy", "false")
        assert (explorer.view["slot"], explorer.instance.settings.algorithm) == (0, "first-fit")
        explorer.menu("Samples", "Three scales")
        explorer.expect_links(16)


def test_proposition_4_2_runs_on_a_typed_graph(visit):
    explorer = visit()
    explorer.tab("Inductiveness")
    explorer.button("Try it on any graph.")
    expect(explorer.dialog).to_contain_text("2 colours · k = 1, so this is optimal")
    explorer.dialog.get_by_label("Order").fill("b, c, d, a")  # a and d come first, and both take colour 1
    expect(explorer.dialog).to_contain_text("3 colours · k = 2")
    explorer.switch("most weight", explorer.dialog)
    expect(explorer.dialog).to_contain_text("Weight 4 · k = 2")
    explorer.dialog.get_by_label("An edge, a node").fill("a b c")
    explorer.page.keyboard.press("Control+Enter")
    expect(explorer.dialog.get_by_role("alert")).to_contain_text("line 1")
