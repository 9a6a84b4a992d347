"""Under a path, behind nginx, started by Streamlit, and on plain http:// at a name that is not localhost."""

import contextlib
import io
import json
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from driver import Server, StreamlitRun, free_port, scene_address
from sinrlab import generate
from sinrlab.files import share
from sinrlab.files.formats.native import to_json

MANUAL = (Path(__file__).parents[2] / "docs" / "hosting.md").read_text(encoding="utf-8")
NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")


def pair(**view):
    return scene_address({"a": (20, 20, 50, 20), "b": (150, 70, 180, 70)}, view)


def qr_code(explorer):
    code = explorer.dialog.get_by_alt_text("QR code")
    expect(code).to_be_in_viewport(ratio=1)
    assert code.bounding_box()["width"] > 380
    return zxingcpp.read_barcode(Image.open(io.BytesIO(code.screenshot()))).text


def use_every_route(visit, address):
    """Opens `address` without its last slash. Gives the page, its WebSocket’s address, and a share link."""
    lines, previews = [], []

    def watch(line):
        if "/sinrlab/live/" in line.url:
            lines.append(line.url)
            line.on("framereceived", lambda frame: previews.append(frame))

    explorer = visit(pair(), SimpleNamespace(url=address), lambda page: page.on("websocket", watch))
    explorer.expect_links(2)
    explorer.drag((90, 50), (110, 60))
    explorer.expect_links(3)
    explorer.drag_pixels(*explorer.pixels((50, 20), (60, 40)), release=False, steps=10)
    explorer.until(lambda: any(frame.startswith('{"preview"') for frame in previews))
    explorer.page.mouse.up()
    expect(explorer.verdict).to_contain_text("That is the best possible")  # which a worker proves
    explorer.page.reload()
    explorer.expect_links(3)
    explorer.command("Save and share")
    link = explorer.dialog.locator("code").first.inner_text()
    assert link.startswith(f"{address}/#scene=")
    assert len(share.decode(link.partition("=")[2]).instance) == 3
    assert len(json.loads(explorer.download("Scene (JSON)"))["links"]) == 3
    return explorer, lines[-1], link


def upload(explorer, count):
    explorer.button("Close", explorer.dialog)
    explorer.command("Open")
    padding = b" " * 1_100_000  # more than nginx takes unless told
    explorer.upload(("links.json", to_json(generate("uniform", count), {}).encode() + padding))
    explorer.expect_links(count)


def test_streamlit_run_under_a_path(visit):
    with StreamlitRun("--server.baseUrlPath=course/lab") as server:
        explorer, _, _ = use_every_route(visit, f"{server.url}course/lab")
        expect(explorer.dialog.get_by_alt_text("QR code")).to_have_count(0)  # no phone can open 127.0.0.1
        upload(explorer, 5)
        assert "Traceback" not in server.log


@contextlib.contextmanager
def nginx(folder, port, upstream):
    location = re.search(r"```nginx\n(.*?)```", MANUAL, re.S)[1].replace(":8501", f":{upstream}")
    paths = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid pid; events {}"
        f"http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port}; {location} }} }}"
    )
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            while not (folder / "pid").exists():
                assert process.poll() is None
                time.sleep(0.02)
            yield
        finally:
            process.terminate()


def is_let_in(address, origin, port):
    with socket.create_connection(("127.0.0.1", port)) as proxy:
        try:
            with connect(address, sock=proxy, origin=origin):
                return True
        except InvalidStatus:
            return False


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_behind_nginx_with_the_manuals_lines(visit, tmp_path):
    port = free_port()
    origin = f"http://lab.test:{port}"
    address = f"{origin}/course/lab"
    with (
        Server("--base-path", "course/lab", "--public-url", address) as server,
        nginx(tmp_path, port, server.port),
    ):
        assert f"Others can open {address}\n" in server.log
        explorer, page_socket, link = use_every_route(visit, address)
        assert qr_code(explorer) == link
        upload(explorer, 150)
        explorer.command("Save and share")
        expect(explorer.dialog).to_contain_text("The code opens the explorer, without this scene")
        assert qr_code(explorer) == f"{address}/"
        for line in (page_socket, f"ws://lab.test:{port}/course/lab/_stcore/stream"):
            assert is_let_in(line, origin, port)
            assert not is_let_in(line, f"http://other.test:{port}", port)
        assert "Traceback" not in server.log


@pytest.mark.parametrize(("host", "secure"), [("127.0.0.1", True), ("room.test", False)])
def test_the_keyboard_copies_a_cell_and_the_share_link(visit, server, host, secure):
    address = SimpleNamespace(url=f"http://{host}:{server.port}/")
    explorer = visit(pair(page="table"), address, permissions=["clipboard-read", "clipboard-write"])
    page = explorer.page
    assert page.evaluate("[isSecureContext, 'clipboard' in Navigator.prototype]") == [secure, secure]
    grid = explorer.page.locator(".st-key-table canvas").first
    expect(grid.locator("td", has_text="150")).to_be_attached()
    grid.focus()
    selected = grid.locator("td[aria-selected=true]")
    expect(selected).to_have_text("a")
    for keys, cell in ((["ArrowRight"], "20"), (["Control+c", "ArrowDown"], "150")):
        explorer.press(*keys)
        expect(selected).to_have_text(cell)
    explorer.press("Control+v")
    explorer.until(lambda: explorer.instance.senders.tolist() == [[20, 20], [20, 70]])

    explorer.command("Present")  # which keeps the way to the QR code
    expect(page.get_by_role("button", name="Export")).to_have_count(0)
    explorer.command("Save and share")
    link, copy = (
        explorer.dialog.locator("code").first.inner_text(),
        explorer.dialog.get_by_role("button", name="Copy").first,
    )
    explorer.press("Tab", "Tab")  # from Close, past the link
    expect(copy).to_be_focused()
    explorer.press("Enter")
    expect(copy).to_have_text("Copied")
    other = explorer.context.new_page()
    other.set_content("<textarea></textarea>")
    other.locator("textarea").press("Control+v")
    expect(other.locator("textarea")).to_have_value(link)
    other.close()
    assert link.startswith(f"{address.url}#scene=")
