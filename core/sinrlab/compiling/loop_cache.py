"""Compiled loops on disk. Numba's own key misses a change in any file but the loop's own."""

import contextlib
import sys
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

from sinrlab.compiling.cache_folder import ensure_cache_folder

_PYTHON = f"py{sys.version_info.major}{sys.version_info.minor}"


def cached_dispatcher(function: Any, options: dict[str, Any], key: str) -> Any:
    """As `numba.njit(cache=True)`, with the cache under this key."""
    ensure_cache_folder()
    numba.config.reload_config()
    dispatcher = numba.njit(**options)(function)
    with contextlib.suppress(RuntimeError):  # no folder can be written, so each process compiles
        dispatcher._cache = _Cache(function, key)
    return dispatcher


class _Cache(FunctionCache):
    """The key is in the files' names, so those of other code are never even unpickled."""

    def __init__(self, function: Any, key: str) -> None:
        super().__init__(function)
        self._function, self._module = function, Path(function.__code__.co_filename).stem
        self._stem = f"{self._module}.{function.__name__}-{key}.{_PYTHON}"
        self._cache_file = IndexDataCacheFile(self.cache_path, self._stem, key)

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs only the next start's time
            self._remove_stale_files()
            super().save_overload(sig, data)

    def _remove_stale_files(self) -> None:
        """Those of this loop's other versions, and of loops that its module no longer has."""
        for path in Path(self.cache_path).glob(f"{self._module}.*.{_PYTHON}*.nb[ic]"):
            name = path.name.split(".")[1].partition("-")[0]
            outdated = name == self._function.__name__ and not path.name.startswith(self._stem)
            if outdated or name not in self._function.__globals__:
                path.unlink(missing_ok=True)
