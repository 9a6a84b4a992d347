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
    expect(explorer.verdict).to_contain_text("1 slot, but 1 link is not heard")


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
    expect(explorer.page.locator(".sl-main")).to_be_focused()
    explorer.press(*["ArrowRight"] * 3)
    expect(story).to_have_text("Link a cannot take slot 1: its sender is 30 from link b’s, under z·d = 40.")
    expect(explorer.page.locator(".sl-running")).to_contain_text("skip slots")
    explorer.press("ArrowLeft")
    expect(story).to_contain_text("Link b takes slot 1")
    explorer.page.get_by_label("Speed").select_option("6")
    explorer.button("Play or pause")
    expect(explorer.page.locator(".sl-count")).to_have_text("5 / 5")
    expect(explorer.side.locator(".sl-row")).to_have_count(2)


def test_presenting_hides_the_switches_but_keeps_the_power(scene):
    # Under uniform power the short link drowns the long one, and under mean power both are heard.
    explorer = scene({"long": (20, 50, 60, 50), "short": (85, 50, 86, 50)})
    expect(explorer.verdict).to_contain_text("2 slots")
    explorer.command("Present")
    expect(explorer.sidebar).to_be_hidden()
    explorer.switch("mean", explorer.page.locator(".sl-views"))
    expect(explorer.verdict).to_contain_text("1 slot")
    explorer.command("Switches")
    expect(explorer.sidebar).to_be_visible()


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
    expect(explorer.verdict).to_contain_text("every link heard")


def test_proposition_4_2_runs_on_a_typed_graph(scene):
    explorer = scene(TRIO, algorithm="udg", separation=2)
    explorer.tab("Inductiveness")
    explorer.button("Try it on any graph.")
    expect(explorer.dialog).to_contain_text("2 colours · k = 1, so this is optimal")
    explorer.dialog.get_by_label("Order").fill("b, c, d, a")  # a and d come first, and both take colour 1
    expect(explorer.dialog).to_contain_text("3 colours · k = 2")
    explorer.dialog.get_by_text("most weight").click()
    expect(explorer.dialog).to_contain_text("Weight 4 · k = 2")
    explorer.dialog.get_by_label("An edge, a node").fill("a b c")
    explorer.page.keyboard.press("Control+Enter")
    expect(explorer.dialog.get_by_role("alert")).to_contain_text("line 1")


def test_compare_and_sweep(scene):
    explorer = scene(TRIO, {"page": "compare"})
    explorer.side.get_by_role("button", name="Compare", exact=True).click()
    expect(explorer.side.locator("tr", has_text="exact")).to_have_count(4)
    explorer.wait_for_jobs()
    explorer.page.reload()  # a finished comparison outlives it
    for label, name in (("Draw this run", "udg, uniform power"), ("beside this one", "exact, power control")):
        explorer.select(label, name)
        expect(explorer.page.locator(".sl-main")).to_contain_text(name)
    explorer.tab("Sweep")
    explorer.fill("Values", "5, 10")
    explorer.button("Run or resume")
    expect(explorer.side.locator("tr")).to_have_count(1 + 3 * 2)
    explorer.wait_for_jobs()
    explorer.command("Export")
    assert explorer.download("SVG").count(b"first-fit") == 1
    explorer.switch("Data", explorer.dialog)
    assert rb"\begin{tabular}" in explorer.download("Comparison (LaTeX)")
    assert len(explorer.download("Sweep (CSV)").splitlines()) == 1 + 3 * 2
