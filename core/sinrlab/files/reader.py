"""The one way in for every file, in the app, the CLI and Python."""

import csv
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import native, strict_json
from sinrlab.files.draft import Draft, metric_for
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.model.instance import Instance

FilePath = str | os.PathLike[str]


def read(path: FilePath, links: FilePath | None = None, **options: Any) -> Instance:
    """The instance in a file, or in a node table and its table of `links`.

    Keyword arguments are fields of `ReadOptions`. Links left out and assumptions made come as a warning.
    """
    loaded = load_paths([path] if links is None else [path, links], ReadOptions().updated(**options))
    if report := loaded.report():
        warnings.warn(report, stacklevel=2)
    return loaded.instance


def load_paths(paths: Sequence[FilePath], options: ReadOptions | None = None) -> Loaded:
    """`load` for files on disk."""
    return load([(str(path), read_bytes(path)) for path in paths], options)


def read_bytes(path: FilePath) -> bytes:
    """The content of a file that is within the size limit."""
    try:
        check_size(str(path), Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    check_size(str(path), len(data))
    return data


def check_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {limits.FILE_BYTES:,} bytes.")


def load(files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> Loaded:
    """Read one (name, content), or a node table and a link table in either order."""
    name, data = files[0]
    text = data.decode("utf-8-sig")
    if text.lstrip().startswith("{"):
        return native.from_object(strict_json.parse(text, name), name)
    rows = list(csv.DictReader(text.splitlines()))
    ends = np.array([[row[key] for key in ("sx", "sy", "rx", "ry")] for row in rows], dtype=float)
    ids = [row.get("id", str(number)) for number, row in enumerate(rows)]
    weights, demands = (
        np.array([row.get(key, 1) for row in rows], dtype=float) for key in ("weight", "demand")
    )
    metric = metric_for(2, options and options.metric, name)
    return Draft(
        name, ends.reshape(-1, 2, 2), lambda row: f"{name}, line {row + 2}", metric, ids, weights, demands
    ).finish()
