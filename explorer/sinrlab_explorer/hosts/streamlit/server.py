"""Serve the explorer: start Streamlit with the routes that the client needs."""

import contextlib
import gc
import hashlib
import logging
import os
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from sinrlab.compiling.cache_folder import private_folder
from sinrlab.errors import InputError
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.hosts.streamlit import starting
from sinrlab_explorer.hosts.streamlit.addresses import Site, read_base_path, read_public_url
from sinrlab_explorer.hosts.streamlit.options import OPTIONS, fill_in_options, forbid_address_lookups
from sinrlab_explorer.hosts.streamlit.pages import Setup
from sinrlab_explorer.hosts.streamlit.routes import routes

USUAL_PORT = 8501

SCRIPT = Path(__file__).parent / "app.py"


def serve(
    document: Document,
    host: str,
    port: int | None,
    open_browser: bool,
    base_path: str = "",
    public_url: str = "",
    own_generator: str | None = None,
) -> None:
    """Block until interrupted. Without a port, the first free one from 8501 is taken."""
    where = Site(host, _free_port(host, port), read_base_path(base_path), read_public_url(public_url))
    options = OPTIONS | {
        "server.address": host,
        "server.port": where.port,
        "server.baseUrlPath": where.base_path.lstrip("/"),
    }
    if where.public_url:
        options["server.corsAllowedOrigins"] = [where.public_origin]
    _ensure_home()
    arguments = _prepare(document, where, open_browser, own_generator)

    import streamlit as st

    with contextlib.suppress(KeyboardInterrupt):
        st.App(SCRIPT, **arguments).run(config=options)


def hosted() -> dict[str, Any]:
    """The arguments of `st.App` under `streamlit run`, which has already chosen where to listen."""
    from streamlit import get_option

    try:
        where = Site(
            get_option("server.address") or "0.0.0.0",
            get_option("server.port"),
            read_base_path(get_option("server.baseUrlPath")),
            read_public_url(os.environ.get("SINRLAB_PUBLIC_URL", "")),
            "https" if get_option("server.sslCertFile") else "http",
        )
    except InputError as error:
        sys.exit(f"sinrlab: {error}")
    fill_in_options(where.public_origin)
    threadpool_limits(1)  # as the `sinrlab` command does
    return _prepare(opening_document(), where, open_browser=False)


def _origin(document: Document) -> str:
    """Return a name for the file and flags that the server starts on, so that each start has its own work."""
    if document.instance == opening_document().instance:
        return ""
    start = f"{document.instance.fingerprint} {document.settings} {document.view}"
    return hashlib.blake2b(start.encode(errors="replace"), digest_size=8).hexdigest()


def _prepare(
    document: Document, where: Site, open_browser: bool, own_generator: str | None = None
) -> dict[str, Any]:
    """Set this process up for serving, and return the arguments of `st.App`."""
    sys.setswitchinterval(0.0005)  # so that the web server's thread can answer while a page is being computed
    gc.set_threshold(50_000, 20, 20)  # importing and drawing make many objects and few cycles
    forbid_address_lookups()
    threading.Thread(target=_announce, args=(where, open_browser), daemon=True).start()
    setup = Setup(document, _origin(document), where, own_generator)
    return {"routes": routes(setup), "on_script_error": _apologise}


def _free_port(host: str, port: int | None) -> int:
    reason, family = "", socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in range(USUAL_PORT, USUAL_PORT + 50) if port is None else [port]:
        try:
            socket.create_server((host, candidate), family=family).close()
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        except (TypeError, UnicodeError):
            reason = "no such address"
        else:
            return candidate
    raise InputError(
        f"Cannot listen on {host}, port {port or USUAL_PORT}: {reason}. Try another --host or --port."
    )


def greeting(where: Site) -> str:
    """Return what the terminal says once the server is up."""
    lines = [f"sinrlab is at {where.url_at(where.local_host)}  (Ctrl-C ends it)"]
    if others := where.urls_for_others():
        lines.append(f"Others can open {others[0]}")
    elif where.local_host != where.host:
        lines.append("No network was found, so only this machine can open it.")
    if others[1:]:
        lines.append(f"If they cannot, give one of these as the public URL: {', '.join(others[1:])}")
    return "\n".join(lines)


def _announce(where: Site, open_browser: bool) -> None:
    for _ in range(600):
        with (
            contextlib.suppress(OSError),
            socket.create_connection((where.local_host, where.port), timeout=1),
        ):
            break
        time.sleep(0.1)
    print(greeting(where), flush=True)
    if open_browser:
        webbrowser.open(where.url_at(where.local_host))
    starting.begin()


def _ensure_home() -> None:
    """Streamlit looks for its settings there, and fails for a user who has none, as in many containers."""
    try:
        Path.home()
    except RuntimeError:
        os.environ["USERPROFILE" if os.name == "nt" else "HOME"] = private_folder()


def _apologise(error: Exception) -> bool:
    import streamlit as st

    logging.getLogger(__name__).error("The page failed", exc_info=error)
    st.error("Something went wrong inside sinrlab. Your drawing is kept in this browser: reload the page.")
    return True
