"""Somewhere to keep compiled loops, even in a read-only install with no home folder."""

import atexit
import contextlib
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path


@cache
def ensure_cache_folder() -> None:
    """If none of Numba's usual places can be written, give it a private folder until this process ends.

    Processes that are started later share it. Cached code is run when it is loaded, so the folder must not
    be one that another user could have filled.
    """
    usual = (
        os.environ.get("NUMBA_CACHE_DIR") and Path(os.environ["NUMBA_CACHE_DIR"]).absolute(),
        Path(__file__).with_name("__pycache__"),
        os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),  # noqa: PTH111, as Path's raises
    )
    if not any(place and _can_write(Path(place)) for place in usual):
        with contextlib.suppress(OSError):
            os.environ["NUMBA_CACHE_DIR"] = private_folder()


def private_folder() -> str:
    """A new folder that only this user can open. It is removed when this process ends."""
    folder = tempfile.mkdtemp(prefix="sinrlab-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _can_write(folder: Path) -> bool:
    if not folder.is_absolute():  # "~" stays as it is for a user with no home
        return False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
