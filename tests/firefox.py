"""Firefox, worked over WebDriver BiDi, since Playwright drives only its own build of it."""

import contextlib
import itertools
import json
import os
import re
import shutil
import subprocess
import time

from websockets.sync.client import connect

from driver import PATIENCE_MS

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
CONTROL = "\ue009"
_QUIET = {
    "network.dns.disabled": True,  # so no background service finds its server
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "app.normandy.enabled": False,
    "browser.region.network.url": "",
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}


def until(condition):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not (value := condition()):
        assert time.monotonic() < deadline, "Firefox never got there"
        time.sleep(0.05)
    return value


@contextlib.contextmanager
def firefox(folder):
    """A tab in a new profile, which is kept in `folder`."""
    (folder / "user.js").write_text(
        "".join(f'user_pref("{k}", {json.dumps(v)});\n' for k, v in _QUIET.items())
    )
    command = [FIREFOX, "--headless", "--no-remote", "--profile", folder, "--remote-debugging-port=0"]
    environment = os.environ | {"HOME": str(folder), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    log = folder / "log"
    with log.open("w") as out, subprocess.Popen(command, stdout=out, stderr=out, env=environment) as process:
        try:
            address = until(lambda: re.search(r"(ws://127\.0\.0\.1:\d+)\s", log.read_text()))[1]
            with connect(f"{address}/session", proxy=None, max_size=None) as line:
                yield Tab(line)
        finally:
            process.terminate()


class Tab:
    def __init__(self, line):
        self.line, self.numbers, self.errors = line, itertools.count(), []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.context = self.call("browsingContext.create", type="tab")["context"]
        self.do("browsingContext.setViewport", viewport={"width": 1366, "height": 768})

    def call(self, method, **params):
        number = next(self.numbers)
        self.line.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self.line.recv(PATIENCE_MS / 1000))).get("id") != number:
            if message["params"].get("type") == "javascript" and message["params"]["level"] == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def do(self, method, **params):
        return self.call(method, context=self.context, **params)

    def value(self, expression):
        script, target = f"JSON.stringify(({expression}) ?? null)", {"context": self.context}
        answer = self.call("script.evaluate", expression=script, target=target, awaitPromise=False)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def act(self, device, *actions):
        self.do("input.performActions", actions=[{"type": device, "id": device, "actions": actions}])

    def hold(self, start, *path):
        """Press the mouse at the first pixel and move it through the others."""
        moves = [{"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, *path)]
        self.act("pointer", moves[0], {"type": "pointerDown", "button": 0}, *moves[1:])

    def release(self):
        self.act("pointer", {"type": "pointerUp", "button": 0})

    def press(self, *keys):
        """Press the keys together."""
        self.act("key", *({"type": kind, "value": key} for kind in ("keyDown", "keyUp") for key in keys))
