"""The Dask cluster that --dask names."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from sinrlab.analysis.processes import executor_error
from sinrlab.errors import InputError


@contextmanager
def dask_executor(dask: str | None, workers: int | None) -> Iterator[tuple[Executor | None, int]]:
    """Yield the executor of --dask and the number of its threads, or None and 0 if it was not given."""
    if dask is None:
        yield None, 0
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--dask needs the extra: pip install ".[dask]" in the checkout.') from None
    try:
        local = {
            "n_workers": workers,
            "threads_per_worker": 1,
            "host": "127.0.0.1",
            "dashboard_address": None,
            "silence_logs": logging.CRITICAL,  # we report a dead worker ourselves, with no traceback
        }
        client = Client(**local) if dask == "local" else Client(dask, timeout=10)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {dask}.") from None
    with client, executor_error():
        yield client.get_executor(), sum(client.nthreads().values())
