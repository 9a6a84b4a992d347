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
from sinrlab.files import strict_json
from sinrlab.files.decoding import decode
from sinrlab.files.draft import Draft, check_size, metric_for
from sinrlab.files.formats import carried, native
from sinrlab.files.formats.delimited import read_table
from sinrlab.files.formats.graphml import graphml_tables
from sinrlab.files.formats.json_tables import json_tables
from sinrlab.files.formats.npy import NPY, read_npy
from sinrlab.files.formats.workbook import ZIP, workbook_tables
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.labels import role_of, with_mapped
from sinrlab.files.tables.link_tables import from_pair, from_table, nodes_first
from sinrlab.files.tables.table import Table
from sinrlab.model.instance import Instance

FilePath = str | os.PathLike[str]

_XML = re.compile(r"\s*+<(?:[?!]|(?:\w+:)?(?:graphml|svg|html|gexf|kml|gpx|osm)\b)")
_SVG = re.compile(r"<(?:\w{1,20}:)?svg\b")


def read(path: FilePath, links: FilePath | None = None, **options: Any) -> Instance:
    """The instance in a file, or in a node table and its table of `links`.

    Keyword arguments are fields of `ReadOptions`. Links left out and assumptions made come as a warning.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read takes the path of a file; got {type(path).__name__}. Instance takes arrays.")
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
        content = _content(name, data, options, notes)
        if len(files) > 1 and not (isinstance(content, list) and len(content) == 1):
            raise InputError(f"{name} is complete in itself. Open it alone.")
        if isinstance(content, Loaded):
            return _adjusted(content, name, options, notes)
        if isinstance(content, Draft):
            return content.finish(notes)
        tables += content
    if len(tables) == 1:
        return from_table(tables[0], options, notes).finish(notes)
    # JSON and GraphML say which of their tables is which.
    stated = len(files) == 1 and not files[0][1].startswith(ZIP)
    nodes, links = tables if stated else nodes_first(tables[0], tables[1], options)
    return from_pair(nodes, links, options, notes).finish(notes)


def _content(name: str, data: bytes, options: ReadOptions, notes: list[str]) -> Loaded | Draft | list[Table]:
    check_size(name, len(data))
    vocabulary = with_mapped(role_of, options)
    if data.startswith((carried.PNG, carried.PDF)):
        return carried.read_figure(name, data)
    if data.startswith(NPY):
        return read_npy(name, data, options, notes)
    if data.startswith(ZIP):
        return workbook_tables(name, data, vocabulary, options, notes)
    text = decode(name, data, options.encoding, notes)
    if _XML.match(text):
        if _SVG.search(text, 0, 5000):
            return carried.read_figure(name, text.encode())
        return graphml_tables(name, text, notes)
    if not strict_json.is_json(text):
        return [read_table(name, text, vocabulary, options, notes)]
    native.check_table_size(text, name)
    parsed = strict_json.parse(text, name)
    if isinstance(parsed, dict) and parsed.get("format") == native.FORMAT:
        return native.from_object(parsed, name)
    return json_tables(name, parsed, notes)


def _adjusted(loaded: Loaded, name: str, options: ReadOptions, notes: list[str]) -> Loaded:
    """A saved scene, under the user's metric if one was chosen."""
    instance = loaded.instance
    if options.metric not in (None, instance.metric.name):
        if instance.metric.table is not None:
            raise InputError(f"{name} has a table of distances, which the option metric cannot replace.")
        instance = instance.replace(metric=metric_for(instance.metric.axes, options.metric, name))
    return dataclasses.replace(loaded, instance=instance, notes=(*notes, *loaded.notes))
