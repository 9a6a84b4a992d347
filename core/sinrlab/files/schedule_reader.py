"""A schedule from a path, for Python."""

import os
import warnings
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import supplied
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import read_bytes


def read_schedule(path: str | os.PathLike[str], **options: Any) -> supplied.Supplied:
    """The schedule in a file, for `check`. Assumptions made come as one warning.

    path: a table of link and slot, with or without powers, or JSON, as in docs/formats.md.
    options: choices that settle how the file is read, as for `read`.

    The value has `slots` (lists of ids), `power_db` (or None) and `model` (the settings that the file
    states). `check` uses all three.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_schedule takes the path of a file; got {type(path).__name__}.")
    schedule = supplied.read_schedule(str(path), read_bytes(path), ReadOptions().updated(**options))
    if schedule.notes:
        warnings.warn("\n".join(schedule.notes), stacklevel=2)
    return schedule
