"""Compiled loops on disk. Numba's own key misses a change in any file but the loop's own."""

import contextlib
import sys
from pathlib import Path
from typing import Any

import numba

from sinrlab.compiling.cache_folder import ensure_cache_folder

_PYTHON = f"py{sys.version_info.major}{sys.version_info.minor}"


def cached_dispatcher(function: Any, options: dict[str, Any], key: str) -> Any:
    """Do as `numba.njit(cache=True)` does, with the cache under this key.

    If no folder can be written, or Numba's cache classes have changed, this is plain `numba.njit`:
    the answers are the same, and each process compiles the loop again.
    """
    ensure_cache_folder()
    numba.config.reload_config()
    dispatcher = numba.njit(**options)(function)
    with contextlib.suppress(RuntimeError, ImportError, AttributeError, TypeError):
        dispatcher._cache = _keyed_cache(function, key)
    return dispatcher


def _keyed_cache(function: Any, key: str) -> Any:
    """Return a cache whose files have the key in their names, so those of other code are never unpickled."""
    from numba.core.caching import FunctionCache, IndexDataCacheFile

    module = Path(function.__code__.co_filename).stem
    stem = f"{module}.{function.__name__}-{key}.{_PYTHON}"

    class KeyedCache(FunctionCache):
        def save_overload(self, *arguments: Any, **options: Any) -> None:
            with contextlib.suppress(OSError):  # a full disk costs only the next start's time
                _remove_stale_files(Path(self.cache_path), function, module, stem)
                super().save_overload(*arguments, **options)

    cache = KeyedCache(function)
    # Under Numba's own key, a loop could be loaded that was compiled from older code in another file.
    if not isinstance(cache._cache_file, IndexDataCacheFile):
        raise TypeError("Numba keeps its cache in another way.")
    cache._cache_file = IndexDataCacheFile(cache.cache_path, stem, key)
    return cache


def _remove_stale_files(folder: Path, function: Any, module: str, stem: str) -> None:
    """Remove the files of this loop's other versions, and of loops that its module no longer has."""
    for path in folder.glob(f"{module}.*.{_PYTHON}*.nb[ic]"):
        name = path.name.split(".")[1].partition("-")[0]
        outdated = name == function.__name__ and not path.name.startswith(stem)
        if outdated or name not in function.__globals__:
            path.unlink(missing_ok=True)
