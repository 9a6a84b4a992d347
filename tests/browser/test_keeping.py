"""Files in and out, share links, and work that survives."""

import io
import json
import re

import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from driver import Server
from sinrlab import generate
from sinrlab.files.formats.delimited import to_csv

ODD = ["<b>a</b>", "$x_1$", "50% & up", "=1+1", "Þórshöfn"]
LINKS = {name: (20 + 35 * at, 20 + 12 * at, 45 + 35 * at, 20 + 12 * at) for at, name in enumerate(ODD)}


def test_a_reload_brings_back_the_drawing_settings_zoom_and_undo(scene):
    explorer = scene(LINKS)
    explorer.drag((20, 80), (40, 90))
    explorer.switch("linear")
    explorer.until(lambda: explorer.instance.settings.power == "linear")
    before, window = explorer.instance, explorer.window
    explorer.page.reload()
    explorer.expect_links(6)
    assert (explorer.instance, explorer.window) == (before, pytest.approx(window))
    explorer.press("Control+z", "Control+z")
    explorer.expect_links(5)


def test_a_restart_loses_nothing_not_even_edits_made_while_the_server_was_down(scene):
    with Server() as own:
        explorer = scene({}, context={"at": own})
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


def test_work_after_a_restart_with_other_flags_outlasts_a_reload(scene):
    with Server() as own:
        explorer = scene(LINKS, context={"at": own})
        own.stop()
        expect(explorer.page.locator(".sl-status")).to_contain_text("Waiting for the connection")
        own.command += ["--beta", "3"]
        own.start()
        expect(explorer.page.locator(".sl-status")).to_be_empty()
        explorer.drag((20, 80), (40, 90))
        explorer.expect_links(6)
        explorer.page.reload()
        explorer.expect_links(6)


def test_the_buttons_of_a_selected_link_fit_beside_the_search_box(scene):
    explorer = scene({str(at): (4 * at, 10, 4 * at, 30) for at in range(45)})
    explorer.click((100, 22))
    expect(explorer.stage.locator(".sl-find")).to_be_visible()
    expect(explorer.stage.get_by_role("button", name="Delete", exact=True)).to_be_in_viewport(ratio=0.95)


def test_a_dropped_connection_loses_nothing(scene):
    sockets = []

    def relay(page):
        page.route_web_socket(
            re.compile("/stream$|/live/"),
            lambda socket: sockets.extend([socket, socket.connect_to_server()]),
        )

    explorer = scene({}, context={"prepare": relay})
    stroke = explorer.pixels((100, 60), (130, 70))
    explorer.until(lambda: len(sockets) == 4)  # both ends of Streamlit's WebSocket, and of the page's own
    for end in sockets[:4]:
        end.close()
    explorer.drag_pixels(*stroke)
    explorer.expect_links(1)
    explorer.until(lambda: len(sockets) > 4)


def test_a_share_link_restores_the_scene_elsewhere_and_sessions_stay_apart(visit):
    explorer = visit("#lesson=radio&step=2")
    expect(explorer.stage.locator("[data-action=undo]")).to_be_disabled()
    explorer.button("All controls")
    expect(explorer.sidebar).to_be_visible()
    explorer.drag((60, -10), (80, -14))
    explorer.drag((30, 20), (50, 30), button="right")
    explorer.command("Save and share")
    link = explorer.dialog.locator("code", has_text="#scene=").first.inner_text()
    other = visit(link[link.index("#") :])
    assert (other.instance, other.window) == (explorer.instance, pytest.approx(explorer.window))
    expect(other.lesson).to_contain_text("2 of")
    other.tool("clear")
    explorer.expect_links(3)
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
    explorer.dialog.get_by_text("A schedule to check").click()
    expect(explorer.dialog).to_contain_text("It is checked against")
    explorer.upload(("plan.csv", b"link,slot\na,1\nb,1\nghost,2\n"))
    expect(explorer.verdict).to_contain_text("not heard")
    expect(explorer.side).to_contain_text("ghost")
    explorer.drop(("better.csv", b"link,slot\na,1\nb,2\nc,2\n"))
    expect(explorer.verdict).to_contain_text("2 slots, every link heard")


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

    explorer.select("View", "player")
    steps = len(PdfReader(io.BytesIO(explorer.download("All steps (PDF)"))).pages)
    film = Image.open(io.BytesIO(explorer.download("All steps (GIF)")))
    assert film.n_frames == steps > 5
    assert film.convert("RGB").getpixel((0, 0)) == (255, 255, 255)

    explorer.switch("Data", explorer.dialog)
    assert json.loads(explorer.download("Schedule (JSON)"))["settings"]["separation"] == 2
    explorer.press("Escape")
    expect(explorer.dialog).to_have_count(0)
