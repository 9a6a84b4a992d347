"""Pages and their connections, on a loopback server in this process. No worker is started."""

import gc
import importlib.machinery
import json
import secrets
import socket
import sys
import threading
import urllib.error
import urllib.request
import weakref
from pathlib import Path
from types import SimpleNamespace

import pytest
import uvicorn
from starlette.applications import Starlette
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from sinrlab import Instance, Settings
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.hosts.streamlit import options, pages, starting
from sinrlab_explorer.hosts.streamlit.addresses import Site
from sinrlab_explorer.hosts.streamlit.routes import routes
from waiting import PATIENCE, until

SETTINGS = Settings(beta=2, power="uniform", algorithm="first-fit")
PAIR = Instance([(20, 20), (150, 70)], [(50, 20), (180, 70)], ids="ab", settings=SETTINGS)
CLOSER = {"op": "move", "links": [{"id": "b", "tail": [52, 24]}]}


@pytest.fixture(scope="module")
def host():
    app = Starlette(routes=routes(pages.Setup(Document(PAIR), "", Site())))
    with socket.create_server(("127.0.0.1", 0)) as listening:
        server = uvicorn.Server(uvicorn.Config(app, log_config=None))
        thread = threading.Thread(target=server.run, args=([listening],), daemon=True)
        thread.start()
        yield f"127.0.0.1:{listening.getsockname()[1]}"
        server.should_exit = True
        thread.join()


@pytest.fixture(autouse=True)
def jobs(monkeypatch):
    """The jobs that pages have submitted. They never run."""
    submitted = []
    pool = SimpleNamespace(submit=lambda job, *_: submitted.append(job), stop=lambda job: None)
    monkeypatch.setattr(pages, "POOL", pool)
    monkeypatch.setattr(starting, "begin", lambda: None)
    return submitted


@pytest.fixture
def name():
    return secrets.token_hex(10)


def dial(host, name, **more):
    return connect(f"ws://{host}/sinrlab/live/{name}", proxy=None, **{"origin": f"http://{host}"} | more)


def update(*edits):
    numbered = [edit | {"n": number} for number, edit in enumerate(edits, 1)]
    rest = {"nonce": 1, "dark": False, "sizes": {}, "address": "", "camera": None, "preview": None}
    return json.dumps({"edits": numbered} | rest)


def heard(line):
    return json.loads(line.recv(timeout=PATIENCE))


def posted(host, address, text, origin=None):
    headers = {"Origin": origin or f"http://{host}"}
    request = urllib.request.Request(f"http://{host}/sinrlab/live/{address}", text.encode(), headers)
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return json.load(answer)
    except urllib.error.HTTPError as refusal:
        return refusal.code


@pytest.mark.parametrize(
    "origin", [None, "null", "http://elsewhere.invalid", "http://127.0.0.1:1", "http://["]
)
def test_another_origin_is_refused(host, name, origin):
    with pytest.raises(InvalidStatus, match="403"), dial(host, name, origin=origin):
        pass
    assert posted(host, name, "", origin or "null") == 403 and name not in pages.PAGES


def test_a_name_that_could_be_guessed_is_refused(host):
    assert posted(host, "short", "") == 403


@pytest.mark.parametrize(
    "text", ["{", "[" * 100_000, b"{}", "{}"], ids=["cut off", "deep", "binary", "empty"]
)
def test_a_malformed_message_closes_the_connection_and_the_work_stays(host, name, text):
    with dial(host, name) as line:
        hello = heard(line)
        line.send(update(CLOSER))
        heard(line)
        line.send(text)
        with pytest.raises(ConnectionClosed) as closed:
            heard(line)
        assert closed.value.rcvd.code == 1008
    with dial(host, name) as line:
        assert heard(line) == hello
        line.send(update())
        assert "2 slots" in heard(line)["frame"]["blocks"]["verdict"]


def test_frames_and_previews_come_as_changes(host, name):
    with dial(host, name) as line:
        heard(line)
        line.send(update())
        assert "1 slot" in heard(line)["frame"]["blocks"]["verdict"]
        line.send(json.dumps({"gesture": 1, "edit": CLOSER, "window": None}))
        assert "2 slots" in heard(line)["preview"]["verdict"]
        line.send(update())
        assert heard(line) == {"frame": {}}


def test_a_page_works_by_post_where_no_websocket_gets_through(host, name):
    session = posted(host, name, "")["hello"]["session"]
    assert "hello" in posted(host, f"{name}?session=older", update(CLOSER))
    assert "1 slot" in posted(host, f"{name}?session={session}", update())["frame"]["blocks"]["verdict"]
    assert (
        "2 slots" in posted(host, f"{name}?session={session}", update(CLOSER))["frame"]["blocks"]["verdict"]
    )
    assert posted(host, f"{name}?session={session}", "{") == 400


def test_a_closed_pages_jobs_stop_and_then_it_is_freed(host, name, jobs, monkeypatch):
    monkeypatch.setattr(pages, "STOP_WORK_SECONDS", 0)
    with dial(host, name) as line:
        heard(line)
        line.send(update({"op": "settings", "to": {"algorithm": "search"}}))
        assert heard(line)["frame"]["busy"] and jobs and not any(job.stopping for job in jobs)
        session = weakref.ref(pages.PAGES[name].session)
    until(lambda: all(job.stopping for job in jobs))
    assert name in pages.PAGES
    monkeypatch.setattr(pages, "FREE_SECONDS", 0)
    until(lambda: name not in pages.PAGES)
    until(lambda: gc.collect() >= 0 and session() is None)


def test_streamlit_has_every_name_and_option_that_is_set():
    from streamlit import config, net_util

    assert all(callable(getattr(net_util, name)) for name in options.ADDRESS_LOOKUPS)
    assert all(
        callable(getattr(config, name)) for name in ("is_manually_set", "on_config_parsed", "set_option")
    )
    assert {*options.OPTIONS, "server.corsAllowedOrigins", "theme.base"} <= config.get_config_options().keys()


def test_no_module_beside_the_script_hides_a_package():
    """Streamlit puts the script's folder first on the path."""
    folder = Path(pages.__file__).parent
    installed = [place for place in sys.path if "site-packages" in place or "python3" in place]
    names = [path.stem for path in folder.glob("[a-z]*.py")]
    assert [name for name in names if importlib.machinery.PathFinder.find_spec(name, installed)] == []
