"""Serve the explorer: Streamlit, the canvas's files, and the status that pages poll."""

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

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.cache_folder import private_folder
from sinrlab_explorer.figures.style import DARK, LIGHT
from sinrlab_explorer.routes import routes
from sinrlab_explorer.samples import opening_document
from sinrlab_explorer.state.document import Document

USUAL_PORT = 8501

first_document: Document | None = None
"""What a page starts from, unless its browser has work saved from that same start."""

origin = ""
"""Names the file and flags that the server was started with, so that each has its own autosave."""

_HERE = Path(__file__).parent
_MEGABYTES = limits.FILE_BYTES // 1_000_000
_CONFIG: dict[str, Any] = {
    "server.headless": True,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": _MEGABYTES,
    "server.maxMessageSize": 2 * _MEGABYTES,
    "browser.gatherUsageStats": False,
    "client.toolbarMode": "viewer",
    "client.showErrorDetails": "none",
    "client.disableDataExport": True,  # its CSV would let a spreadsheet run an id as a formula
    "client.showErrorLinks": False,
    "logger.level": "warning",
    "logger.hideWelcomeMessage": True,
    "runner.magicEnabled": False,
    "runner.fastReruns": False,  # runs of one session never overlap, so edits apply in order
    "runner.postScriptGC": False,  # a full collection after each gesture costs more than the gesture
    "theme.baseFontSize": 15,
    "theme.baseRadius": "6px",
    **{
        f"theme.{name}.{option}": colour
        for name, palette, primary, panel in (
            ("light", LIGHT, "#0b66a8", "#f3f5f8"),
            ("dark", DARK, "#3f9be0", "#1a202a"),
        )
        for option, colour in (
            ("primaryColor", primary),
            ("backgroundColor", palette.ground),
            ("secondaryBackgroundColor", panel),
            ("textColor", palette.text),
        )
    },
}


def serve(document: Document, host: str, port: int | None, open_browser: bool) -> None:
    """Block until interrupted. Without a port, the first free one from 8501 is taken."""
    global first_document, origin
    first_document = document
    if document.instance != opening_document().instance:
        start = f"{document.instance.fingerprint} {document.settings} {document.view}"
        origin = hashlib.blake2b(start.encode(errors="replace"), digest_size=8).hexdigest()
    port = _free_port(host, port)
    _ensure_home()
    sys.setswitchinterval(0.0005)  # so that the web server's thread can answer while a page is being computed
    gc.set_threshold(50_000, 20, 20)  # importing and drawing make many objects and few cycles
    threading.Thread(target=_announce, args=(host, port, open_browser), daemon=True).start()

    import streamlit as st

    app = st.App(_HERE / "app.py", routes=routes(), on_script_error=_apologise)
    with contextlib.suppress(KeyboardInterrupt):
        app.run(config=_CONFIG | {"server.address": host, "server.port": port})


def _free_port(host: str, port: int | None) -> int:
    reason = ""
    for candidate in range(USUAL_PORT, USUAL_PORT + 50) if port is None else [port]:
        try:
            socket.create_server(
                (host, candidate), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        except (TypeError, UnicodeError):
            reason = "no such address"
        else:
            return candidate
    raise InputError(
        f"Cannot listen on {host}, port {port or USUAL_PORT}: {reason}. Try another --host or --port."
    )


def _announce(host: str, port: int, open_browser: bool) -> None:
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    for _ in range(600):
        with contextlib.suppress(OSError), socket.create_connection((local, port), timeout=1):
            break
        time.sleep(0.1)
    address = f"http://{f'[{local}]' if ':' in local else local}:{port}"
    print(f"sinrlab is at {address}  (Ctrl-C ends it)", flush=True)
    if local != host:
        print(f"Others on your network can open http://{socket.gethostname()}:{port}", flush=True)
    if open_browser:
        webbrowser.open(address)
    from sinrlab_explorer.state import starting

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
