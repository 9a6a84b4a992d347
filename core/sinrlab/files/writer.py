"""Instances as CSV, and files that are written whole or not at all."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import spelling
from sinrlab.files.formats.native import to_json
from sinrlab.model.instance import Instance


def to_csv(instance: Instance) -> str:
    """The links as a plain table. The title, note and settings are not in it.

    >>> print(to_csv(Instance([(0, 0)], [(3, 4.5)], ids=["=1+1"])), end="")
    id,sx,sy,rx,ry,weight,demand
    '=1+1,0,0,3,4.5,1,1
    """
    metric = instance.metric
    if metric.table is not None:
        raise InputError("CSV cannot hold a table of distances. Save as JSON instead.")
    columns: dict[str, list[object]] = {"id": list(map(spelling.guarded, instance.ids))}
    for end, points in (("s", instance.senders), ("r", instance.receivers)):
        for axis, values in zip("xyz", points.T.tolist(), strict=False):
            cells = map(spelling.coordinate, values)
            columns[end + axis] = [
                spelling.guarded(cell) if isinstance(cell, str) else cell for cell in cells
            ]
    columns["weight"] = list(map(spelling.number, instance.weights.tolist()))
    columns["demand"] = instance.demands.tolist()
    if metric.norm != 2:  # a column survives a spreadsheet, which a comment may not
        columns["metric"] = [metric.name] * len(instance)
    return spelling.csv_text(list(columns), zip(*columns.values(), strict=True))


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Save the instance as .json (everything) or .csv (the links alone)."""
    if not isinstance(instance, Instance):
        raise InputError(f"write saves an Instance; got {type(instance).__name__}.")
    suffix = Path(path).suffix.lower()
    if suffix not in (".json", ".csv"):
        raise InputError(f"Cannot tell the format of {path}: end its name in .json or .csv.")
    data = (to_json if suffix == ".json" else to_csv)(instance).encode()
    if len(data) > limits.FILE_BYTES:
        raise InputError(
            f"{path} would have {len(data):,} bytes and could not be opened again: "
            f"the limit is {limits.FILE_BYTES:,}."
        )
    write_atomically(path, data)


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Afterwards the file holds either all of `data` or what it held before."""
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
