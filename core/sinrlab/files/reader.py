"""The one way in for every file, in the app, the CLI and Python."""

import dataclasses
import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.assembly import assembled
from sinrlab.files.draft import check_size, metric_for
from sinrlab.files.formats import share_link
from sinrlab.files.formats.arrays import npy
from sinrlab.files.formats.registry import FORMATS, Content, size_limit
from sinrlab.files.loaded import Ambiguous, LessonFile, Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.schedule import Supplied
from sinrlab.files.source import Source
from sinrlab.files.supplied import could_be_slots, is_schedule, read_schedule
from sinrlab.files.tables.arrays import Array, Stack, check_array, without_unit_axes
from sinrlab.files.tables.labels import role_of, with_mapped
from sinrlab.files.tables.points import root_among
from sinrlab.formatting import counted
from sinrlab.model.instance import Instance

FilePath = str | os.PathLike[str]
Given = FilePath | NDArray[Any]

_LESSON_STEP = re.compile(rb"^\[\[steps\]\]", re.MULTILINE)
# The start of a gzip, zip or MATLAB file, or a share token, alone or inside a figure.
_COMPRESSED = re.compile(rb"\A(?:\x1f\x8b|PK|MATLAB)|sinrlab-scene|scene=|\d\.e[AJN][\w-]{9}")
_MAX_CHOICES = 1_000


@overload
def read(
    path: Given, links: Given | None = None, *, layout: Literal["all"], **options: Any
) -> list[Instance]: ...
@overload
def read(
    path: Given, links: Given | None = None, *, layout: int | None = None, **options: Any
) -> Instance: ...
def read(path: Given, links: Given | None = None, **options: Any) -> Instance | list[Instance]:
    """Read the links in a file. Links left out and assumptions made come as one warning.

    Parameters
    ----------
    path : a file in any format of docs/formats.md or docs/gains.md, or a NumPy array. Its content
        decides the format, not its name.
    links : a table of links that name their ends, if `path` has nodes; or the links' positions, if
        `path` has a matrix of gains.
    **options : choices that settle how the file is read, such as ``decimal=","`` or ``gains="rx-tx"``.
        `ReadOptions` describes each.

    Returns
    -------
    The `Instance`. With ``layout="all"``, a list with one instance for each layout.

    Raises
    ------
    InputError : with the place and the cause, if the file cannot be used or can be read in several ways.

    Examples
    --------
    >>> read(np.array([[1, 0.01], [0.1, 1]]), gains="tx-rx", gain_unit="power").gains.db.tolist()
    [[0.0, -20.0], [-10.0, 0.0]]
    """
    chosen = ReadOptions().updated(**options)
    given = [path] if links is None else [path, links]
    files = [_given(one, name, chosen) for one, name in zip(given, ("array", "second array"), strict=False)]
    layouts = _load(files, chosen, many=chosen.layout == "all")
    if lines := dict.fromkeys(line for loaded in layouts for line in loaded.report().splitlines()):
        warnings.warn("\n".join(lines), stacklevel=2)
    return [loaded.instance for loaded in layouts] if chosen.layout == "all" else layouts[0].instance


def _given(given: object, name: str, options: ReadOptions) -> tuple[str, bytes | Array]:
    if isinstance(given, str | os.PathLike):
        return str(given), read_bytes(given)
    if not (isinstance(given, np.ndarray) or (options.gains and isinstance(given, list | tuple))):
        raise InputError(
            f"read takes the path of a file, or an array of gains; got {type(given).__name__}. "
            "Instance takes arrays of points."
        )
    try:
        values = np.asarray(given)
    except ValueError:
        raise InputError(f"{name}: its rows are not equally long.") from None
    values = values.reshape(without_unit_axes(values.shape))
    check_array(name, values.shape, values.dtype)
    return name, Array(name, values)


def load_paths(paths: Sequence[FilePath], options: ReadOptions | None = None) -> Loaded:
    """Read links as `read` does, but return the notes as data and issue no warning.

    Parameters
    ----------
    paths : one file, or two that belong together, in either order.
    options : choices that settle how they are read.

    Returns
    -------
    A `Loaded`, with the instance, the links left out, the notes and any saved view.
    """
    return load([(str(path), read_bytes(path)) for path in paths], options)


def load_stack(paths: Sequence[FilePath], options: ReadOptions | None = None) -> list[Loaded]:
    """Read every layout of a stack of arrays, parsing the file once.

    Parameters
    ----------
    paths : one file, or two that belong together, in either order.
    options : choices that settle how they are read. The option layout picks a single layout.

    Returns
    -------
    A `Loaded` for each layout, as `load_paths` gives it.
    """
    return _load([(str(path), read_bytes(path)) for path in paths], options or ReadOptions(), many=True)


def read_bytes(path: FilePath) -> bytes:
    """Return the content of a file that is within the size limit. A share link is its own content."""
    name = str(path)
    if share_link.is_link(name) and not os.path.exists(path):  # noqa: PTH110 (Path fails on a long name)
        return name.encode(errors="replace")
    try:
        with Path(path).open("rb") as file:
            start = file.read(npy.START_BYTES)
            if start.startswith(npy.NPY):
                npy.checked_header(name, start)
            limit = size_limit(start)
            size = os.fstat(file.fileno()).st_size
            check_size(name, size, limit)
            if size and file.seekable():
                file.seek(0)
                return file.read(size)
            data = start + file.read(limit + 1 - len(start))  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    check_size(name, len(data), limit)
    return data


def load(files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> Loaded:
    """Read one (name, content), or two that belong together, in either order.

    The content decides the format, and names are only for messages. Neither disk nor network is touched.

    >>> load([("pasted text", b"x1;y1;x2;y2\\n0;0;3;4,5")]).instance.receivers.tolist()
    [[3.0, 4.5]]
    """
    return _load(files, options or ReadOptions(), many=False)[0]


def _load(files: Sequence[tuple[str, bytes | Array]], options: ReadOptions, many: bool) -> list[Loaded]:
    if len(files) not in (1, 2):
        raise InputError(f"Give one file, or a table of nodes and a table of links; got {len(files)} files.")
    notes: list[str] = []
    contents = [
        (name, data if isinstance(data, Array) else content_of(open_source(name, data, options, notes)))
        for name, data in files
    ]
    name, content = contents[0]
    if len(contents) == 1 and isinstance(content, Loaded):
        return [_with_root(_adjusted(content, name, options, notes), name, options)]
    stack = assembled(contents, options, notes)
    layouts = []
    for number in _layouts(stack, options, many):
        own_notes = list(notes)
        layouts.append(_with_root(stack.layout(number, own_notes).finish(own_notes), name, options))
    return layouts


def _with_root(loaded: Loaded, name: str, options: ReadOptions) -> Loaded:
    """Mark the user's root. Links that were not made as a tree keep their directions."""
    links, root = loaded.instance, str(options.root)
    if options.root is None or root == links.root:
        return loaded
    if not links.node_names:
        raise InputError(f"{name}: the option root names a node, but these nodes have no names.")
    root_among(links.node_names, root, name)
    note = "The root was only marked: the option connect did not make these links as a tree."
    return dataclasses.replace(loaded, instance=links.replace(root=root), notes=(*loaded.notes, note))


def _layouts(stack: Stack, options: ReadOptions, many: bool) -> Sequence[int]:
    """Return the numbers of the layouts to read."""
    if isinstance(options.layout, int) and options.layout < stack.size:
        return [options.layout]
    if not stack.stacked or (not isinstance(options.layout, int) and (many or stack.size == 1)):
        if stack.size > limits.LAYOUTS:
            raise InputError(f"{stack.name}: there are more layouts than the limit of {limits.LAYOUTS:,}.")
        return range(stack.size)
    raise Ambiguous(
        f"{stack.name} holds {counted(stack.size, 'layout')}. "
        f"Set the option layout to a number from 0 to {stack.size - 1}.",
        "layout",
        map(str, range(min(stack.size, _MAX_CHOICES))),
    )


def load_any(
    files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None
) -> Loaded | Supplied | LessonFile:
    """Read files of unknown kind, as `load` does. The type of the answer says: links, schedule or lesson."""
    content = options.content if options else None
    if content == "schedule":
        if len(files) != 1:
            raise InputError("A schedule is one file.")
        return read_schedule(*files[0], options)
    if len(files) != 1 or content == "links":
        return load(files, options)
    name, data = files[0]
    if name.lower().endswith(".toml"):
        return LessonFile(name, data)
    try:
        loaded = load(files, options)
    except InputError as refusal:
        if _LESSON_STEP.search(data):
            return LessonFile(name, data)
        if is_schedule(name, data, options):
            return read_schedule(name, data, options)
        if not could_be_slots(name, data):
            raise
        if isinstance(refusal, Ambiguous):
            raise _content_question(name) from None
        return read_schedule(name, data, options)
    if b"[" in data[:100] and could_be_slots(name, data):
        raise _content_question(name)
    return loaded


def _content_question(name: str) -> Ambiguous:
    meanings = {
        "schedule": "each list holds the ids of the links in one slot.",
        "links": "each list is a row of a table of links or points.",
    }
    return Ambiguous(
        f"{name} could be a schedule or links. Which is it?", "content", meanings, meanings=meanings
    )


def may_hold_more_than(files: Sequence[tuple[str, bytes]], max_bytes: int) -> bool:
    """Return whether the files are larger than `max_bytes`, or are compressed and so might be.

    A server uses this to decide which files to read in a worker process.
    """
    if sum(len(data) for _, data in files) > max_bytes:
        return True
    # Removing the zero bytes lets the search find a share token in UTF-16 too.
    return any(_COMPRESSED.search(data.replace(b"\0", b"")) for _, data in files)


def read_graph(name: str, data: bytes) -> Any:
    """Return an undirected NetworkX graph that needs no positions, with text for node names."""
    source = open_source(name, data, ReadOptions(), [])
    return next(form.read_graph for form in FORMATS if form.read_graph and form.recognises(source))(source)


def open_source(name: str, data: bytes, options: ReadOptions, notes: list[str]) -> Source:
    """Return a file that is within the size limit, ready for a format's reader."""
    check_size(name, len(data), size_limit(data))
    return Source(name, data, options, with_mapped(role_of, options), notes)


def content_of(source: Source) -> Content:
    """Return what the first format that recognises the file reads from it, after any unpacking."""
    for _ in range(limits.NESTING):
        content = next(form.read for form in FORMATS if form.read and form.recognises(source))(source)
        if not isinstance(content, Source):
            return content
        source = content
    raise InputError(f"{source.name}: it is packed deeper than the limit of {limits.NESTING} levels.")


def _adjusted(loaded: Loaded, name: str, options: ReadOptions, notes: list[str]) -> Loaded:
    """Return a saved scene, under the user's metric if one was chosen."""
    instance = loaded.instance
    if options.conditions:
        raise InputError(f"{name}: the option where keeps rows of a table, not of a saved scene.")
    if options.metric not in (None, instance.metric.name):
        if instance.metric.table is not None:
            raise InputError(f"{name} has a table of distances, which the option metric cannot replace.")
        instance = instance.replace(metric=metric_for(instance.metric.axes, options.metric, name))
    return dataclasses.replace(loaded, instance=instance, notes=(*notes, *loaded.notes))
