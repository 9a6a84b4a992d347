"""Files in and out, share links, and work that survives."""

import csv
import io
import json
import re

import networkx as nx
import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from driver import Server
from sinrlab import generate
from sinrlab.files.formats.delimited import to_csv

ODD = ["<b>a</b>", "$x_1$", "50% & up", "=1+1", "Þórshöfn"]
LINKS = {name: (20 + 35 * at, 20 + 12 * at, 45 + 35 * at, 20 + 12 * at) for at, name in enumerate(ODD)}


def test_a_reload_brings_back_the_drawing_settings_and_zoom(scene):
    explorer = scene(LINKS)
    explorer.drag((20, 80), (40, 90))
    explorer.switch("linear")
    explorer.until(lambda: explorer.instance.settings.power == "linear")
    before, window = explorer.instance, explorer.window
    explorer.page.reload()
    explorer.expect_links(6)
    assert (explorer.instance, explorer.window) == (before, pytest.approx(window))


def test_a_restart_loses_nothing_not_even_edits_made_while_the_server_was_down(visit):
    with Server() as own:
        explorer = visit(at=own)
        explorer.button("Clear the canvas")
        explorer.switch("linear")
        explorer.until(lambda: explorer.instance.settings.power == "linear")
        explorer.drag((20, 20), (40, 30))
        stroke = explorer.pixels((100, 60), (130, 70))
        own.stop()
        explorer.drag_pixels(*stroke)
        own.start()
        explorer.expect_links(2)
        assert explorer.instance.settings.power == "linear"
        explorer.drag((150, 20), (170, 30))
        explorer.expect_links(3)


def test_a_dropped_connection_loses_nothing(visit):
    sockets = []

    def relay(page):
        page.route_web_socket(
            re.compile("/stream$|/edits$"),
            lambda socket: sockets.extend([socket, socket.connect_to_server()]),
        )

    explorer = visit(prepare=relay)
    explorer.button("Clear the canvas")
    stroke = explorer.pixels((100, 60), (130, 70))
    explorer.until(lambda: len(sockets) == 4)  # both ends of Streamlit's line, and of the edits' own
    for end in sockets[:4]:
        end.close()
    explorer.drag_pixels(*stroke)
    explorer.expect_links(1)
    explorer.until(lambda: len(sockets) > 4)


def test_a_share_link_restores_the_scene_elsewhere_and_sessions_stay_apart(visit):
    explorer = visit("#lesson=radio&step=2")
    expect(explorer.stage.locator("[data-action=undo]")).to_be_disabled()
    explorer.button("All controls")
    expect(explorer.page.get_by_test_id("stSidebar")).to_be_visible()
    explorer.drag((60, -10), (80, -14))
    explorer.drag((30, 20), (50, 30), button="right")
    explorer.command("Save and share")
    link = explorer.dialog.locator("code").first.inner_text()
    other = visit(link[link.index("#") :])
    assert (other.instance, other.window) == (explorer.instance, pytest.approx(explorer.window))
    expect(other.lesson).to_contain_text("2 of")
    other.button("Clear the canvas")
    explorer.expect_links(3)
    visit().expect_links(12)
    cut = visit(link[link.index("#") : -20])
    expect(cut.notices.get_by_role("alert")).to_contain_text("cut off")


def test_an_upload_opens_can_be_edited_and_is_too_large_for_a_link(visit):
    explorer = visit()
    explorer.command("Open")
    explorer.upload(("links.csv", to_csv(generate("uniform", 3_000, side=1_000)).encode()))
    explorer.expect_links(3_000)
    expect(explorer.dialog).to_have_count(0)
    explorer.drag((-200, 500), (-100, 600))
    explorer.expect_links(3_001)
    explorer.command("Save and share")
    expect(explorer.dialog).to_contain_text("too large for a link")
    assert len(json.loads(explorer.download("Scene (JSON)"))["links"]) == 3_001


def test_a_bad_file_names_its_fault_and_an_unclear_one_asks(scene):
    explorer = scene(LINKS)
    explorer.drop(("bad.csv", b"sx,sy,rx,ry\n0,0,1,1\n2,<i>x</i>,3,3\n"))
    expect(explorer.notices.get_by_role("alert")).to_contain_text("line 3")
    expect(explorer.notices.get_by_role("alert")).to_contain_text("<i>x</i>")
    explorer.expect_links(5)
    explorer.drop(("odd.csv", b"p,q,r,s\n1,2,3,4\n5,6,7,9\n"))
    for label, role in zip("pqrs", ("receiver x", "receiver y", "sender x", "sender y"), strict=True):
        explorer.choose(f"Column {label} is", role)
    expect(explorer.dialog).to_contain_text("2 links, 2.83 to 3.61 units long.")
    explorer.button("Open with this choice")
    explorer.expect_links(2)
    assert explorer.instance.senders.tolist() == [[3, 4], [7, 9]]


def test_someone_elses_schedule_is_checked(scene):
    explorer = scene({"a": (20, 20, 40, 20), "b": (50, 20, 70, 20), "c": (160, 80, 180, 80)})
    explorer.command("Open")
    explorer.switch("A schedule to check", explorer.dialog)
    expect(explorer.dialog).to_contain_text("It is checked against")
    explorer.upload(("plan.csv", b"link,slot\na,1\nb,1\nghost,2\n"))
    expect(explorer.verdict).to_contain_text("INFEASIBLE")
    expect(explorer.side).to_contain_text("Unknown links: ghost.")
    expect(explorer.side).to_contain_text("Missing links: c.")
    explorer.drop(("better.csv", b"link,slot\na,1\nb,2\nc,2\n"))
    expect(explorer.verdict).to_contain_text("2 slots, all feasible")


def test_ids_stay_text_on_the_page(scene):
    explorer = scene(LINKS)
    for name in ODD:
        expect(explorer.page.locator(".sl-main").get_by_text(name, exact=True)).to_be_attached()
    explorer.page.mouse.move(*explorer.pixels((32, 20))[0])
    expect(explorer.page.locator(".sl-main .sl-tip")).to_contain_text("link <b>a</b> ·")
    explorer.click((32, 20))
    expect(explorer.side.locator("h3")).to_contain_text("Link <b>a</b>")


def test_downloads_and_a_figure_that_reopens_its_scene(scene, visit, browser, tmp_path):
    explorer = scene(LINKS, algorithm="udg", separation=2)
    explorer.command("Export")
    expect(explorer.dialog.locator("img")).to_be_visible()
    assert "Þórshöfn" in PdfReader(io.BytesIO(explorer.download("PDF"))).pages[0].extract_text()
    explorer.press("Control+a", "Delete")  # the canvas behind the dialog hears nothing
    explorer.expect_links(5)
    assert b"&lt;b&gt;a&lt;/b&gt;" in explorer.download("SVG")
    assert rb"50\% \& up" in explorer.download("TikZ")

    (tmp_path / "figure.html").write_bytes(explorer.download("HTML"))
    offline = browser.new_context(offline=True).new_page()
    offline.goto((tmp_path / "figure.html").as_uri())
    for name in ODD:
        expect(offline.get_by_text(name, exact=True)).to_be_attached()
    offline.context.close()

    explorer.dialog.get_by_label("Title").press_sequentially("In haste")
    assert b"In haste" in explorer.download("SVG")
    explorer.dialog.get_by_text("Carry the instance inside").click()
    other = visit()
    other.drop(("figure.png", explorer.download("PNG")))
    other.expect_links(5)
    assert (other.instance.ids, other.instance.settings) == (tuple(ODD), explorer.instance.settings)

    explorer.choose("View", "player")
    steps = len(PdfReader(io.BytesIO(explorer.download("All steps (PDF)"))).pages)
    film = Image.open(io.BytesIO(explorer.download("All steps (GIF)")))
    assert film.n_frames == steps > 5
    assert film.convert("RGB").getpixel((0, 0)) == (255, 255, 255)

    explorer.switch("Data", explorer.dialog)
    rows = list(csv.DictReader(io.StringIO(explorer.download("Schedule (CSV)").decode("utf-8-sig"))))
    assert sorted(row["link"].lstrip("'") for row in rows) == sorted(ODD)
    assert not any(row["link"].startswith("=") for row in rows)
    assert json.loads(explorer.download("Schedule (JSON)"))["settings"]["separation"] == 2
    explorer.switch("H(S)", explorer.dialog)
    assert [
        name for _, name in nx.parse_graphml(explorer.download("GraphML")).nodes(data="sinrlab_id")
    ] == ODD
    assert b"p edge 5 4" in explorer.download("DIMACS")
    explorer.press("Escape")
    expect(explorer.dialog).to_have_count(0)


def test_a_figure_of_a_link_and_its_interferers_keeps_its_size(scene):
    explorer = scene({"a": (15, 20, 40, 20), "b": (50, 20, 70, 20), "far": (160, 80, 180, 80)})
    explorer.click((30, 20))
    explorer.button("Show only these links")
    explorer.command("Export")
    explorer.dialog.get_by_label("Width").fill("84mm")
    explorer.press("Enter")
    expect(explorer.dialog).to_contain_text("(84 mm) wide")
    explorer.button("Close", explorer.dialog)
    expect(explorer.dialog).to_have_count(0)
    explorer.command("Export")
    (page,) = PdfReader(io.BytesIO(explorer.download("PDF"))).pages
    assert float(page.mediabox.width) == pytest.approx(84 / 25.4 * 72, abs=0.1)
    words = page.extract_text()
    assert "from far" in words and "slot 1" in words and "slot 2" not in words


def test_a_network_in_degrees_goes_back_on_the_map_after_a_reload(visit):
    explorer = visit()
    explorer.drop(("mesh.csv", b"lat1,lon1,lat2,lon2\n64.1466,-21.9412,64.1502,-21.9275\n"))
    explorer.expect_links(1)
    explorer.page.wait_for_timeout(1500)  # for the autosave
    explorer.page.reload()
    explorer.expect_links(1)
    explorer.command("Export")
    explorer.switch("Data", explorer.dialog)
    (link,) = json.loads(explorer.download("Map (GeoJSON)"))["features"]
    assert link["geometry"]["coordinates"] == [[-21.9412, 64.1466], [-21.9275, 64.1502]]
    assert b"-21.941200000,64.146600000" in explorer.download("Map (KML)")


def test_undo_and_a_finished_comparison_outlive_a_reload(scene):
    explorer = scene({"a": (20, 20, 40, 20)})
    explorer.drag((100, 50), (120, 50))
    explorer.tab("Compare")
    explorer.side.get_by_role("button", name="Compare", exact=True).click()
    expect(explorer.side.locator(".sl-table")).to_contain_text("exact")
    expect(explorer.stage).to_have_attribute("data-busy", "false")
    explorer.page.reload()
    explorer.expect_links(2)
    expect(explorer.side.locator(".sl-table")).to_contain_text("exact")
    explorer.press("Control+z")
    explorer.expect_links(1)
    expect(explorer.side).to_contain_text("was of other links or settings")
    explorer.press("Control+Shift+z")
    expect(explorer.side.locator(".sl-table")).to_contain_text("exact")
