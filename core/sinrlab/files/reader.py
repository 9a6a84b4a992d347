"""The one way in for every file, in the app, the CLI and Python."""

import dataclasses
import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import Draft, check_size, metric_for
from sinrlab.files.formats.registry import FORMATS, Content
from sinrlab.files.loaded import LessonFile, Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.source import Source
from sinrlab.files.supplied import Supplied, is_schedule, read_schedule
from sinrlab.files.tables.labels import role_of, with_mapped
from sinrlab.files.tables.link_tables import from_pair, from_table, nodes_first
from sinrlab.files.tables.table import NodesAndLinks, Table
from sinrlab.model.instance import Instance

FilePath = str | os.PathLike[str]

_LESSON_STEP = re.compile(rb"^\[\[steps\]\]", re.MULTILINE)


def read(path: FilePath, links: FilePath | None = None, **options: Any) -> Instance:
    """The instance in a file. Links left out and assumptions made come as one warning.

    path: a file in any format of docs/formats.md. Its content decides the format, not its name.
    links: a table of links that name their ends, if `path` is a table of nodes.
    options: choices that settle how the file is read, such as ``decimal=","``. `ReadOptions` describes
        each: columns, encoding, decimal, delimiter, header, comments, sheet, layout, coordinates,
        connect and metric.

    Raises `InputError`, with the place and the cause, if the file cannot be used.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read takes the path of a file; got {type(path).__name__}. Instance takes arrays.")
    loaded = load_paths([path] if links is None else [path, links], ReadOptions().updated(**options))
    if report := loaded.report():
        warnings.warn(report, stacklevel=2)
    return loaded.instance


def load_paths(paths: Sequence[FilePath], options: ReadOptions | None = None) -> Loaded:
    """As `read`, but the links left out, the notes and a saved view come back as data.

    paths: one file, or a table of nodes and a table of links in either order.
    options: choices that settle how they are read.
    """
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


def load(files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> Loaded:
    """Read one (name, content), or a node table and a link table in either order.

    The content decides the format, and names are only for messages. Neither disk nor network is touched.

    >>> load([("pasted text", b"x1;y1;x2;y2\\n0;0;3;4,5")]).instance.receivers.tolist()
    [[3.0, 4.5]]
    """
    options = options or ReadOptions()
    if len(files) not in (1, 2):
        raise InputError(f"Give one file, or a table of nodes and a table of links; got {len(files)} files.")
    notes: list[str] = []
    tables: list[Table] = []
    for name, data in files:
        content = _content(_source(name, data, options, notes))
        if len(files) > 1 and not (isinstance(content, list) and len(content) == 1):
            raise InputError(f"{name} is complete in itself. Open it alone.")
        if isinstance(content, Loaded):
            return _adjusted(content, name, options, notes)
        if isinstance(content, Draft):
            return content.finish(notes)
        if isinstance(content, NodesAndLinks):
            return from_pair(content.nodes, content.links, options, notes).finish(notes)
        tables += content
    if len(tables) == 1:
        return from_table(tables[0], options, notes).finish(notes)
    return from_pair(*nodes_first(tables[0], tables[1], options), options, notes).finish(notes)


def load_any(
    files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None
) -> Loaded | Supplied | LessonFile:
    """As `load`, for files of unknown kind. The type of the answer says: links, a schedule or a lesson."""
    if len(files) != 1:
        return load(files, options)
    name, data = files[0]
    if name.lower().endswith(".toml"):
        return LessonFile(name, data)
    try:
        return load(files, options)
    except InputError:
        if _LESSON_STEP.search(data):
            return LessonFile(name, data)
        if not is_schedule(name, data, options):
            raise
    return read_schedule(name, data, options)


def read_graph(name: str, data: bytes) -> Any:
    """An undirected NetworkX graph that needs no positions, with text for node names."""
    source = _source(name, data, ReadOptions(), [])
    return next(form.read_graph for form in FORMATS if form.read_graph and form.recognises(source))(source)


def _source(name: str, data: bytes, options: ReadOptions, notes: list[str]) -> Source:
    check_size(name, len(data))
    return Source(name, data, options, with_mapped(role_of, options), notes)


def _content(source: Source) -> Content:
    for _ in range(limits.NESTING):
        content = next(form.read for form in FORMATS if form.read and form.recognises(source))(source)
        if not isinstance(content, Source):
            return content
        source = content
    raise InputError(f"{source.name}: it is packed deeper than the limit of {limits.NESTING} levels.")


def _adjusted(loaded: Loaded, name: str, options: ReadOptions, notes: list[str]) -> Loaded:
    """A saved scene, under the user's metric if one was chosen."""
    instance = loaded.instance
    if options.metric not in (None, instance.metric.name):
        if instance.metric.table is not None:
            raise InputError(f"{name} has a table of distances, which the option metric cannot replace.")
        instance = instance.replace(metric=metric_for(instance.metric.axes, options.metric, name))
    return dataclasses.replace(loaded, instance=instance, notes=(*notes, *loaded.notes))
