"""A sinrlab server, a browser, and a page that is worked with real pointer gestures."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Error, expect

from sinrlab import Instance, Settings
from sinrlab.files import share

PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 120_000))  # a first run compiles the solvers
_QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP *.test 127.0.0.1",  # names that, unlike localhost, are no secure context
]

expect.set_options(timeout=PATIENCE_MS)


def launch(playwright):
    """An installed Chrome or Chromium (CHROME names one), or else Playwright's own, installed if need be."""
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
    path = os.environ.get("CHROME") or next(filter(None, map(shutil.which, names)), None)
    for choice in [{"executable_path": path}] if path else [{"channel": "chrome"}, {}]:
        try:
            return playwright.chromium.launch(args=_QUIET, **choice)
        except Error:
            if path:
                raise
    subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
    return playwright.chromium.launch(args=_QUIET)


def profile(browser, **options):
    """A fresh browser profile on a projector's screen."""
    return browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)


def scene_address(links, view=None, **settings):
    """The end of the address that opens links (id → sx, sy, rx, ry) in the window 0…200 × 0…100."""
    chosen = Settings(**{"beta": 2, "power": "uniform", "algorithm": "first-fit"} | settings)
    ends = list(links.values())
    instance = Instance([end[:2] for end in ends], [end[2:] for end in ends], ids=links, settings=chosen)
    return f"#scene={share.encode(instance, {'window': [0, 200, 0, 100]} | (view or {}))}"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    greeting = "sinrlab is at"

    def __init__(self, *arguments, command=(sys.executable, "-m", "sinrlab_explorer"), **popen):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self.command = [*command, *map(str, arguments), *self.listening()]
        self.folder = tempfile.TemporaryDirectory()
        self.popen = {"cwd": self.folder.name} | popen
        self.start()

    def listening(self):
        return ["--port", str(self.port), "--no-browser"]

    @property
    def log(self):
        return Path(self.folder.name, "log").read_text(encoding="utf-8")

    def start(self):
        with Path(self.folder.name, "log").open("w") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self.popen)
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self.greeting not in self.log:
            assert self.process.poll() is None and time.monotonic() < deadline, self.log
            time.sleep(0.02)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def memory(self):
        """Resident bytes of the server, and of its workers."""
        parent = psutil.Process(self.process.pid)
        return parent.memory_info().rss, sum(
            child.memory_info().rss for child in parent.children(recursive=True)
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.folder.cleanup()


class StreamlitRun(Server):
    """The explorer as a host of Streamlit apps starts it."""

    def __init__(self, *arguments, **popen):
        script = Path(__file__).parents[1] / "explorer" / "streamlit_app.py"
        super().__init__(*arguments, command=(sys.executable, "-m", "streamlit", "run", script), **popen)

    def listening(self):
        return ["--server.address=127.0.0.1", f"--server.port={self.port}", "--server.headless=true"]


class Explorer:
    def __init__(self, context, url, prepare=None):
        self.context = context
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.errors, self.requests = [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.stage, self.verdict = self.page.locator(".sl-stage"), self.page.locator(".sl-verdict")
        self.side, self.dialog = self.page.locator(".sl-side"), self.page.get_by_role("dialog")
        self.lesson, self.notices = self.page.locator(".sl-lesson"), self.page.locator(".sl-notices")
        self.sidebar = self.page.locator(".sl-sidebar")
        if prepare:
            prepare(self.page)
        self.page.goto(url)
        self.settle()

    def settle(self):
        """Wait until every edit is painted, and Streamlit, if it is the host, has ended its run."""
        self.page.wait_for_selector(".sl-stage[data-settled=true]", state="attached")
        running = "[data-testid=stApp]:is(:not([data-test-script-state=notRunning]), :has([data-stale=true]))"
        self.page.wait_for_selector(running, state="detached")

    def expect_links(self, count):
        expect(self.stage).to_have_attribute("data-links", str(count))
        self.settle()

    def wait_for_jobs(self):
        expect(self.stage).to_have_attribute("data-busy", "false")

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not condition():
            assert time.monotonic() < deadline, "the page never got there"
            self.page.wait_for_timeout(30)

    @property
    def saved(self):
        self.settle()
        text = self.page.evaluate(
            "sessionStorage[Object.keys(sessionStorage).find(key => key.startsWith('sinrlab'))]"
        )
        return json.loads(text)["saved"]["current"]

    @property
    def instance(self):
        return share.decode(self.saved["token"]).instance

    @property
    def view(self):
        return self.saved["view"]

    @property
    def window(self):
        script = "plot => [...plot.layout.xaxis.range, ...plot.layout.yaxis.range]"
        return self.page.locator(".sl-main .sl-figure").evaluate(script)

    def pixels(self, *points):
        """Where points of the plane are on the page."""
        box, (x0, x1, y0, y1) = self.page.locator(".sl-main .sl-figure").bounding_box(), self.window
        return [
            (box["x"] + (x - x0) / (x1 - x0) * box["width"], box["y"] + (y1 - y) / (y1 - y0) * box["height"])
            for x, y in points
        ]

    def drag_pixels(self, start, *path, steps=3, release=True, button="left"):
        self.page.mouse.move(*start)
        self.page.mouse.down(button=button)
        for point in path:
            self.page.mouse.move(*point, steps=steps)
        if release:
            self.page.mouse.up(button=button)

    def drag(self, *points, **how):
        self.drag_pixels(*self.pixels(*points), **how)
        self.settle()

    def touch(self, *moments):
        """Put fingers down at the first list of pixels, move them through the others, and lift them."""
        device = self.context.new_cdp_session(self.page)
        kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
        for kind, points in zip(kinds, [*moments, []], strict=True):
            fingers = [{"x": x, "y": y, "id": at} for at, (x, y) in enumerate(points)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        self.settle()

    def click(self, point):
        self.page.mouse.click(*self.pixels(point)[0])
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def button(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).first.click()
        self.settle()

    def command(self, name):
        """Press a button of the top bar."""
        self.button(name, self.page.locator(".sl-top"))

    def reveal(self, control):
        """Open the menu or the fold that hides a control, and return the control."""
        control.wait_for(state="attached")
        closed = control.locator("xpath=ancestor::details[not(@open)]/summary")
        if closed.count():
            closed.click()
        return control

    def tab(self, name):
        self.reveal(self.page.locator(".sl-tabs button").get_by_text(name, exact=True).last).click()
        self.settle()

    def tool(self, action):
        """Press one of the canvas's tools."""
        self.reveal(self.stage.locator(f"[data-action={action}]")).click()
        self.settle()

    def switch(self, name, within=None):
        """Press one segment of a switch."""
        self.reveal((within or self.sidebar).locator("button").get_by_text(name, exact=True).first).click()
        self.settle()

    def box(self, label):
        """The text box or the slider with this label."""
        field = self.page.locator("label.sl-field", has_text=label)
        return self.reveal(field.locator("input, textarea").first)

    def fill(self, label, text):
        self.box(label).fill(text)
        self.box(label).blur()
        self.settle()

    def select(self, label, option):
        self.reveal(self.page.locator(f"select[aria-label='{label}']")).select_option(option)
        self.settle()

    def choose(self, label, option):
        """Pick an option in one of Streamlit's own lists."""
        self.settle()  # or the end of a run may close the list
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def menu(self, name, item):
        self.reveal(
            self.page.locator(".sl-menu", has_text=name).locator("button", has_text=item).first
        ).click()
        self.settle()

    def drop(self, *files):
        """Drop (name, bytes) files on the canvas."""
        script = """files => {
            const transfer = new DataTransfer();
            for (const [name, hex] of files) {
                const bytes = Uint8Array.from(hex.match(/../g) ?? [], pair => parseInt(pair, 16));
                transfer.items.add(new File([bytes], name));
            }
            return transfer;
        }"""
        transfer = self.page.evaluate_handle(script, [[name, data.hex()] for name, data in files])
        self.page.locator(".sl-main").dispatch_event("drop", {"dataTransfer": transfer})

    def upload(self, *files):
        payload = [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files
        ]
        self.settle()  # until then the dialog's last uploader may stand beside its new one
        expect(box := self.dialog.locator("input[type=file]")).to_have_count(1)
        box.set_input_files(payload)

    def download(self, name):
        with self.page.expect_download() as started:
            self.dialog.locator(".sl-download").get_by_text(name, exact=True).click()
        return Path(started.value.path()).read_bytes()


def without_websocket(page):
    """Make the page's WebSocket fail to connect, as behind a proxy that does not pass it on."""
    page.add_init_script(
        """window.WebSocket = class extends WebSocket {
            constructor(address, ...rest) { super(String(address).replace("/live/", "/lost/"), ...rest); }
        }"""
    )


class FileServer(Server):
    """A plain web server on loopback, with no special headers, for a site under the path /course/lab/."""

    def __init__(self, root):
        command = (sys.executable, "-u", "-m", "http.server", "-b", "127.0.0.1", "-d", root)
        super().__init__(command=command)
        self.url += "course/lab/"

    greeting = "Serving HTTP"

    @property
    def log(self):
        """Only its first line, since it also logs a traceback whenever a page closes during a download."""
        return super().log.partition("\n")[0]

    def listening(self):
        return [str(self.port)]
