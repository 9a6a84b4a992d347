"""The address at which others reach this server. Nothing here contacts or resolves another machine."""

import ipaddress
import re
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

import psutil

from sinrlab.errors import InputError
from sinrlab_explorer.engine.dialogs.share import is_local

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # the two hosts that mean every interface
_VIRTUAL = re.compile(
    r"docker|podman|br-|bridge|veth|virbr|lx[cd]|cni|vm|vbox|virtualbox|u?tun|tap|wg|tailscale|zt|.*vpn", re.I
)
_PATH = re.compile(r"(/(?!\.+(/|$))[\w.~@%+-]+)*", re.ASCII)


@dataclass(frozen=True)
class Site:
    """Where the server listens, and the address of its proxy, if it has one. No part ends in a slash."""

    host: str = "127.0.0.1"
    port: int = 8501
    base_path: str = ""
    public_url: str = ""
    scheme: str = "http"

    @property
    def local_host(self) -> str:
        return _LOOPBACK_OF.get(self.host, self.host)

    @property
    def public_origin(self) -> str:
        """As a browser names it in the Origin header."""
        return "/".join(self.public_url.split("/")[:3])

    def url_at(self, host: str) -> str:
        return f"{self.scheme}://{f'[{host}]' if ':' in host else host}:{self.port}{self.base_path}"

    def urls_for_others(self) -> list[str]:
        """The likeliest first. There are none if the server listens at one address and has no proxy."""
        if self.public_url:
            return [self.public_url]
        return [self.url_at(host) for host in network_addresses()] if self.host in _LOOPBACK_OF else []

    def url_to_share(self, seen: str) -> str:
        """`seen` is the page's address in the browser. It is kept if it already works for others."""
        if self.public_url or is_local(seen):
            return next(iter(self.urls_for_others()), seen)
        return seen


def network_addresses() -> list[str]:
    """The IPv4 addresses of the interfaces that are up. Those of containers and tunnels come last."""
    try:
        states, interfaces = psutil.net_if_stats(), psutil.net_if_addrs()
    except OSError:  # some sandboxes do not tell
        return []
    found = [
        (name, ipaddress.ip_address(entry.address))
        for name, entries in interfaces.items()
        for entry in entries
        if entry.family == socket.AF_INET and name in states and states[name].isup
    ]
    found.sort(key=lambda pair: bool(_VIRTUAL.match(pair[0])))
    return [str(address) for _, address in found if not address.is_loopback and not address.is_link_local]


def read_base_path(text: str) -> str:
    """From course/lab, with or without slashes around it, to /course/lab."""
    path = f"/{text.strip('/')}".rstrip("/")
    if not _PATH.fullmatch(path) or "%" in path:
        raise InputError(f"The base path {text!r} is not a path such as course/lab.")
    if path.split("/")[1:2] in (["_stcore"], ["media"], ["component"], ["static"]):
        raise InputError(f"The base path {text!r} starts with a name that Streamlit keeps for itself.")
    return path


def read_public_url(text: str) -> str:
    """Spelled as browsers spell it: the host in lower case, and no port if it is the scheme's own."""
    if not text:
        return ""
    refusal = InputError(f"The public URL {text!r} is not an address such as https://example.edu/course/lab.")
    try:
        parts = urlsplit(text)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise refusal from None
    usual_port, path = {"http": 80, "https": 443}.get(parts.scheme), parts.path.rstrip("/")
    extras = parts.query or parts.fragment or "@" in parts.netloc
    if not usual_port or extras or not re.fullmatch(r"[\w.:-]+", host) or not _PATH.fullmatch(path):
        raise refusal
    host = f"[{host}]" if ":" in host else host
    return f"{parts.scheme}://{host}{'' if port in (None, usual_port) else f':{port}'}{path}"
