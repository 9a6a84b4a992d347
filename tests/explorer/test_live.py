"""The direct line for previews, on a loopback server in this process."""

import gc
import json
import socket
import threading
import time

import pytest
import uvicorn
from starlette.applications import Starlette
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from oracle import Oracle
from sinrlab import Instance, Settings
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.lines import LEAST_SECONDS, MOST_LETTERS
from sinrlab_explorer.routes import routes
from sinrlab_explorer.state.session import SESSIONS, Session

A, B = ((20, 20), (50, 20)), ((150, 70), (180, 70))


@pytest.fixture(scope="module")
def host():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        server = uvicorn.Server(uvicorn.Config(Starlette(routes=routes()), log_config=None))
        thread = threading.Thread(target=server.run, args=([listening],), daemon=True)
        thread.start()
        yield f"127.0.0.1:{listening.getsockname()[1]}"
        server.should_exit = True
        thread.join()


def new_session():
    settings = Settings(beta=2, power="uniform", algorithm="first-fit")
    session = Session(Document(Instance([A[0], B[0]], [A[1], B[1]], ids="ab", settings=settings)))
    session.solve()
    return session


@pytest.fixture
def session():
    return new_session()


def dial(host, name, **options):
    return connect(f"ws://{host}/sinrlab/live/{name}", proxy=None, **{"origin": f"http://{host}"} | options)


@pytest.fixture
def line(host, session):
    with dial(host, session.id) as connection:
        yield connection


def request(edit, first=True):
    return {"edit": edit, "camera": [0, 200, 0, 100], "first": first}


def moving(tail):
    return {"op": "move", "links": [{"id": "b", "tail": tail}]}


def ask(line, message):
    line.send(json.dumps(message))
    return json.loads(line.recv(timeout=120))


def closing_code(line, text):
    line.send(text)
    with pytest.raises(ConnectionClosed) as closed:
        line.recv(timeout=120)
    return closed.value.rcvd and closed.value.rcvd.code


@pytest.mark.parametrize(
    "origin", [None, "null", "http://elsewhere.invalid", "http://127.0.0.1:1", "http://["]
)
def test_another_origin_is_refused(host, session, origin):
    with pytest.raises(InvalidStatus, match="403"), dial(host, session.id, origin=origin):
        pass


def test_an_unknown_session_is_refused(host, session):
    with pytest.raises(InvalidStatus, match="403"), dial(host, session.id + "x"):
        pass


def test_a_preview_has_the_oracles_verdict_and_leaves_the_session_alone(line, session):
    before = session.document, session.shown, session.camera
    for tail, slots in (((160, 70), 1), ((52, 24), 2)):
        assert Oracle([A, (tail, B[1])], beta=2, power="uniform").fewest_slots() == slots
        assert f"{slots} slot" in ask(line, request(moving(tail)))["changes"]["verdict"]
    assert (session.document, session.shown, session.camera) == before
    assert session.browser.preview is None and not session.history.past


def test_only_changes_are_sent_and_they_add_up_to_the_whole(line):
    parts = ask(line, request(moving((52, 24))))["changes"]
    assert ask(line, request(moving((52, 24)), first=False)) == {"changes": {}}
    for tail in ((160, 70), (53, 24), (170, 60)):
        changes = ask(line, request(moving(tail), first=False))["changes"]
        assert changes and all(parts.get(name) != part for name, part in changes.items())
        assert "verdict" in changes
        parts |= changes
    whole = ask(line, request(moving((170, 60))))["changes"]
    for name in ("verdict", "main", "strip"):
        assert parts[name] == whole[name]
    assert {name for name, part in parts.items() if part is not None} == set(whole)


@pytest.mark.parametrize(
    "message",
    [
        None,
        [],
        {},
        request("move"),
        request({"op": "clear"}),
        request(moving(B[1])),
        request(moving([1])),
        request(moving([1, 2, 3])),
        request(moving([float("nan"), 0])),
        request(moving([10**400, 0])),
        request({"op": "move", "links": [{"id": "ghost", "tail": [0, 0]}]}),
        request({"op": "add", "id": "c", "tail": [], "head": [1, 1]}),
        request({"op": "settings", "to": {"power": "loud"}}),
        request(moving((60, 60))) | {"camera": [1, 0, 0, 1]},
    ],
)
def test_a_bad_request_is_refused_and_the_line_goes_on(line, session, message):
    before = session.document
    assert ask(line, message) == {"refused": True}
    assert "2 slots" in ask(line, request(moving((52, 24))))["changes"]["verdict"]
    assert session.document is before and session.notice is None


@pytest.mark.parametrize("text", ["{", "[" * 100_000, b"{}"], ids=["cut off", "deep", "binary"])
def test_what_is_not_json_text_closes_the_line(line, text):
    assert closing_code(line, text) == 1008


def test_the_size_of_a_request_is_limited(line):
    text = json.dumps(request(moving((52, 24))))
    line.send(text.ljust(MOST_LETTERS))
    assert "changes" in json.loads(line.recv(timeout=120))
    assert closing_code(line, text.ljust(MOST_LETTERS + 1)) == 1009


def test_the_rate_of_answers_is_limited(line):
    """A least time, which a slow machine cannot break."""
    ask(line, {})
    began = time.monotonic()
    for _ in range(31):
        line.send("{}")
    assert [json.loads(line.recv(timeout=120)) for _ in range(31)] == [{"refused": True}] * 31
    assert time.monotonic() - began >= 29 * LEAST_SECONDS


def test_a_new_line_takes_the_place_of_the_old(host, session, line):
    with dial(host, session.id) as newer:
        assert closing_code(line, "{}") == 1008
        assert "changes" in ask(newer, request(moving((52, 24))))


def test_a_line_does_not_keep_a_closed_page_alive(host):
    session = new_session()
    name = session.id
    with dial(host, name) as line:
        ask(line, request(moving((52, 24))))
        del session
        deadline = time.monotonic() + 10
        while name in SESSIONS and time.monotonic() < deadline:
            gc.collect()
        assert closing_code(line, "{}") == 1008
