"""The one way out for links and graphs. A file is written whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.formats.registry import FORMATS, size_limit
from sinrlab.model.instance import Instance


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Save an instance. If that fails, a file that was there stays as it was.

    Parameters
    ----------
    instance : the links to save.
    path : the file. Its ending chooses the format: .json keeps everything, .npz does so for any
        number of gains, and .csv keeps the links alone.

    Returns
    -------
    None. An `InputError` says why, if the file cannot be written.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"write saves an Instance; got {type(instance).__name__}.")
    data = _writer(path, {end: form.write for form in FORMATS for end in form.suffixes})(instance)
    if len(data) > size_limit(data):
        raise InputError(
            f"{path} would have {len(data):,} bytes and could not be opened again: "
            f"the limit is {size_limit(data):,}."
        )
    write_atomically(path, data)


def write_graph(graph: Any, path: str | os.PathLike[str], edges: Iterable[Any] | None = None) -> None:
    """Save a NetworkX graph, in the format that the ending of `path` names."""
    writer = _writer(path, {end: form.write_graph for form in FORMATS for end in form.suffixes})
    write_atomically(path, writer(graph, edges))


def _writer(
    path: str | os.PathLike[str], by_suffix: dict[str, Callable[..., str | bytes] | None]
) -> Callable[..., bytes]:
    if writer := by_suffix.get(Path(path).suffix.lower()):
        return lambda *subject: data.encode() if isinstance(data := writer(*subject), str) else data
    endings = " or ".join(suffix for suffix, writer in by_suffix.items() if writer)
    raise InputError(f"Cannot tell the format of {path}: end its name in {endings}.")


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write the data to a file in one step.

    Afterwards the file holds either all of `data` or what it held before.
    """
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.") from None


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = target.with_name(f".sinrlab-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):  # a new file, or a disk without permissions
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
