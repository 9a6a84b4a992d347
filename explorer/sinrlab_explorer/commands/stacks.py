"""Stacks of layouts on the command line: writing one, and reading a user's on/off array."""

import io
import tokenize
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.formats.arrays.npy import NPY
from sinrlab.files.writer import write_atomically
from sinrlab.model.instance import Instance
from sinrlab.model.settings import DECLARATIONS, Settings

_BYTES_PER_LINK = 32


def check_stack(first: Instance, layouts: int) -> None:
    """Refuse a stack of such layouts that an array cannot hold, before the others are made."""
    if first.metric.name != "euclidean" or not len(first):
        raise InputError("A stack holds layouts of at least one link in the Euclidean plane.")
    if layouts * len(first) >= (most := limits.FILE_BYTES // _BYTES_PER_LINK - 10):
        raise InputError(
            f"A stack holds under {most:,} links in all; this would have {layouts * len(first):,}."
        )


def write_stack(stack: Sequence[Instance], path: Path) -> None:
    """Write an array of shape (layouts, n, 4), with the columns sx, sy, rx and ry."""
    file = io.BytesIO()
    np.save(file, np.array([np.hstack([layout.senders, layout.receivers]) for layout in stack]))
    write_atomically(path, file.getvalue())


def as_flags(settings: Settings) -> str:
    """Return the flags that give these settings, which an array cannot keep. The algorithm is left out."""
    flags = []
    for name, declaration in DECLARATIONS.items():
        value = getattr(settings, name)
        if value != declaration.default and name != "algorithm":
            flags.append(f"--{name.replace('_', '-')}")
            if declaration.kind != "switch":
                flags.append(declaration.text(value).replace(" ", ""))
    return " ".join(flags)


def read_on_off(path: Path) -> Any:
    """Read an .npy array, or text with a line for each layout. `compare` checks the numbers."""
    try:  # the reader of links is not used, since it refuses an array of booleans
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {limits.FILE_BYTES:,} bytes.")
    try:
        if data.startswith(NPY):
            return np.load(io.BytesIO(data), allow_pickle=False)
        lines = data.decode("utf-8-sig").replace(",", " ").replace(";", " ").splitlines()
        return [list(map(float, line.split())) for line in lines if line.strip() and line[0] != "#"]
    except (ValueError, TypeError, EOFError, SyntaxError, OverflowError, MemoryError, tokenize.TokenError):
        raise InputError(
            f"{path} is not an on/off array: give .npy or text, with a row of 0 and 1 for each layout."
        ) from None
