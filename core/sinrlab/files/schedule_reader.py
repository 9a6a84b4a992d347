"""A schedule from a path, for Python."""

import os
import warnings
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import supplied
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import read_bytes
from sinrlab.files.schedule import Supplied
from sinrlab.model.instance import Instance


def read_schedule(
    path: str | os.PathLike[str], links: Instance | Loaded | None = None, **options: Any
) -> Supplied:
    """Read the schedule in a file, for `check`. Assumptions made come as one warning.

    Parameters
    ----------
    path : a table of link and slot, with or without powers, or JSON, as in docs/formats.md.
    links : what `read` or `load_paths` gave. It is needed only if the table names each link by its two nodes.
    **options : choices that settle how the file is read, as for `read`.

    Returns
    -------
    A `Supplied`, with `slots` (lists of ids), `power_db` (or None), `slot_names`, and `model` (the
    settings that the file states). `check` uses all four.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_schedule takes the path of a file; got {type(path).__name__}.")
    schedule = supplied.read_schedule(str(path), read_bytes(path), ReadOptions().updated(**options))
    if isinstance(links, Instance | Loaded):
        schedule = schedule.with_ids(links.instance if isinstance(links, Loaded) else links)
    elif schedule.ends or links is not None:
        raise InputError(f"{path}: to find links that are named by their nodes, pass the Instance as links=.")
    if schedule.notes:
        warnings.warn("\n".join(schedule.notes), stacklevel=2)
    return schedule
