"""Which address is passed on, and that none is looked up. Interfaces and look-ups are all mocks."""

import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from sinrlab.errors import InputError
from sinrlab_explorer.hosts.streamlit.addresses import Site, read_base_path, read_public_url
from sinrlab_explorer.hosts.streamlit.server import greeting

SCRIPT = Path(__file__).parents[3] / "explorer" / "streamlit_app.py"


@pytest.fixture
def interfaces(monkeypatch):
    table = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "unplugged": "10.0.0.9",
        "eth1": "169.254.3.4",
        "wlan0": "192.168.1.23",
    }

    def addresses():
        return {name: [SimpleNamespace(family=socket.AF_INET, address=at)] for name, at in table.items()}

    states = {name: SimpleNamespace(isup=name != "unplugged") for name in table}
    monkeypatch.setattr(psutil, "net_if_addrs", addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    for name in ("socket", "getaddrinfo", "gethostbyname"):
        monkeypatch.setattr(socket, name, lambda *_: pytest.fail("the network was used"))
    return table


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "[::1]", "0.0.0.0"])
def test_the_lecturer_passes_on_the_address_that_the_terminal_prints(interfaces, host):
    site = Site("0.0.0.0", 8600, "/lab")
    assert site.url_to_share(f"http://{host}:8600/lab") == "http://192.168.1.23:8600/lab"
    assert greeting(site).splitlines()[1:] == [
        "Others can open http://192.168.1.23:8600/lab",
        "If they cannot, give one of these as the public URL: http://172.17.0.1:8600/lab",
    ]


def test_an_address_is_kept_when_there_is_no_better(interfaces):
    assert Site("0.0.0.0").url_to_share("http://room.test:8501") == "http://room.test:8501"
    assert Site("127.0.0.1").url_to_share("http://localhost:8501") == "http://localhost:8501"
    del interfaces["wlan0"], interfaces["docker0"]
    assert Site("0.0.0.0").url_to_share("http://localhost:8501") == "http://localhost:8501"
    assert "No network" in greeting(Site("0.0.0.0"))


def test_a_public_url_is_spelled_as_browsers_spell_it():
    site = Site(public_url=read_public_url("HTTPS://Lab.Test:443/Course/"))
    assert (site.public_origin, site.url_to_share("http://x.test")) == (
        "https://lab.test",
        "https://lab.test/Course",
    )


@pytest.mark.parametrize(
    "text", ["lab.test", "ftp://a.test", "http://", "http://a.test:x", "http://a.test/#b", "http://u@a.test"]
)
def test_a_bad_public_url_is_refused(text):
    with pytest.raises(InputError, match="public URL"):
        read_public_url(text)


@pytest.mark.parametrize("text", ["a b", "a//b", "../a", "{a}", "http://a.test/b", "static/lab"])
def test_a_bad_base_path_is_refused(text):
    with pytest.raises(InputError, match="base path"):
        read_base_path(text)


# Starts Streamlit up to the moment when it would serve. No socket is opened.
WITHOUT_SERVING = """
import runpy, sys, uvicorn
from unittest.mock import Mock
from streamlit import get_option, net_util
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_server
from sinrlab_explorer.hosts.streamlit import server

lookup = net_util.get_internal_ip = net_util.get_external_ip = Mock(return_value=None)
starlette_server._bind_server_socket = lambda _, address, *rest: (Mock(), address)
server._announce, server._free_port = Mock(), lambda *_: 8501

def run(self, sockets):
    self.config.load()
    self.started = True
    print(*(server_util.is_url_from_allowed_origins(f"http://{name}.test") for name in ("lab", "other")))
    print(lookup.call_count)
    theme = "theme.baseFontSize", "theme.light.textColor", "theme.light.primaryColor"
    print(*map(get_option, ["browser.gatherUsageStats", *theme]))

uvicorn.Server.run = run
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


def started(folder, *arguments):
    command = [sys.executable, "-c", WITHOUT_SERVING, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return [line.split() for line in done.stdout.splitlines()[-3:]]


def test_sinrlab_looks_up_no_address(tmp_path):
    flags = "--host", "0.0.0.0", "--public-url", "http://lab.test"
    assert started(tmp_path, "sinrlab_explorer", *flags)[:2] == [["True", "False"], ["0"]]


def test_streamlit_run_looks_up_no_address_and_keeps_the_hosts_options(tmp_path, monkeypatch):
    monkeypatch.setenv("SINRLAB_PUBLIC_URL", "http://lab.test")
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "config.toml").write_text("[theme]\nbaseFontSize = 19\ntextColor = '#111111'")
    assert started(tmp_path, "streamlit", "run", SCRIPT, "--server.headless=true") == [
        ["True", "False"],
        ["0"],
        ["False", "19", "None", "#0b66a8"],
    ]
