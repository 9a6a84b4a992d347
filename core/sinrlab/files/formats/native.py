"""The native JSON file: links, metric, settings and the explorer's view."""

import dataclasses
import math
import re
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import spelling
from sinrlab.files.draft import Draft, check_count, line_coordinate
from sinrlab.files.loaded import Loaded, located
from sinrlab.files.saved_gains import gains_head, read_gains, table_rows
from sinrlab.files.saved_view import LATER, view_entries, view_version, whole_view
from sinrlab.files.source import Source
from sinrlab.files.strict_json import checked_object, dumps, is_json
from sinrlab.formatting import counted, listed, quoted
from sinrlab.model.arrays import Floats
from sinrlab.model.gains import Gains
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import NO_POSITIONS, Metric, distance_table, named_metric
from sinrlab.model.node_names import NAME_COLUMNS
from sinrlab.model.settings import DECLARATIONS
from sinrlab.solving.registry import algorithm, portable

FORMAT = "sinrlab"
VERSION = 3
_COLUMNS_VERSION = 3  # the first that holds each link's own power, the names of its ends, and a root
_GAINS_VERSION = 2  # the first that holds given gains

_KEYS = {
    "format",
    "version",
    "title",
    "note",
    "metric",
    "settings",
    "view",
    LATER,
    "links",
    "gains",
    "origin",
    "root",
}
_FIRST_ROW = re.compile(r'"distances"\s*+:\s*+\[\s*+\[[^\]]*+')
_AMOUNTS = ("weight", "demand")
_LINK_KEYS = {"id", "sender", "receiver", "weight", "demand"}


def to_json(instance: Instance, view: dict[str, Any] | None = None, with_table: bool = True) -> str:
    """Return the text of the file, with one link a line. An .npz keeps the table of gains beside it."""
    fields = {
        "format": dumps(FORMAT),
        "version": dumps(version_of(instance, view)),
        "title": dumps(instance.title),
        "note": dumps(instance.note),
        "metric": _metric_text(instance.metric),
        **({"origin": dumps(instance.origin)} if instance.origin else {}),
        **({"root": dumps(instance.root)} if instance.root else {}),
        "settings": dumps(portable(instance.settings).to_data()),
        **{key: dumps(part) for key, part in view_entries(view).items()},
        "links": _lines(_links(instance)),
    }
    if instance.gains is not None:
        gains = instance.gains.compact()
        head = "".join(f"{dumps(key)}: {dumps(value)}, " for key, value in gains_head(gains).items())
        fields["gains"] = f'{{{head}"db": {_lines(table_rows(gains) if with_table else [])}}}'
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in fields.items()) + "\n}\n"


def version_of(instance: Instance, view: dict[str, Any] | None = None) -> int:
    """Return the oldest version of the formats that can hold the instance and the view."""
    versions = [portable(instance.settings).format_version, view_version(view)]
    if instance.gains is not None:
        versions.append(_GAINS_VERSION)
    if instance.power_db is not None or instance.end_names or instance.root:
        versions.append(_COLUMNS_VERSION)
    return max(versions)


def from_object(data: object, name: str = "instance", table: Any = None) -> Loaded:
    """Read a native file that is already parsed. `name` is for messages, and `table` has gains kept apart.

    >>> links = [{"sender": [0, 0], "receiver": [3, 4]}]
    >>> from_object({"format": "sinrlab", "version": 1, "links": links}).instance.ids
    ('0',)
    """
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'{name}: a sinrlab file is a JSON object with "format": "{FORMAT}".')
    with located(name):
        check_version(data.get("version"), VERSION)
        metric = read_metric(data.get("metric"))
    links = data.get("links")
    if not isinstance(links, list):
        raise InputError(f'{name}: "links" must be a list.')
    with located(name):
        entry = data.get("gains")
        table = isinstance(entry, dict) and entry.get("db") if table is None else table
        gains = None if entry is None else read_gains(entry, table)
    draft, link_keys = _draft(links, metric, name), _LINK_KEYS
    if data["version"] >= _COLUMNS_VERSION:
        draft = dataclasses.replace(draft, power_db=_powers(links, draft), end_names=_end_names(links, draft))
        link_keys = link_keys | {"power_db", *NAME_COLUMNS}
    loaded = with_gains(draft, gains).finish()
    unknown = (data.keys() - _KEYS).union(*(link.keys() - link_keys for link in links))
    notes = (f"{name}: ignored the unknown keys {listed(sorted(map(quoted, unknown)))}.",) if unknown else ()
    with located(name):
        return dataclasses.replace(with_scene(loaded, data), notes=notes)


def with_gains(draft: Draft, gains: Gains | None) -> Draft:
    if gains is None and not draft.metric.axes:
        raise InputError(f'{draft.name}: links without positions need "gains".')
    if gains is not None and len(gains) != len(draft.ends):
        raise InputError(f"{draft.name}: there are {len(draft.ends):,} links, but gains for {len(gains):,}.")
    return dataclasses.replace(draft, gains=gains)


def recognises(source: Source) -> bool:
    # A table of distances that is too large is refused by its first row, before the text is parsed.
    row = is_json(source.text) and _FIRST_ROW.search(source.text)
    if row and source.text.count(",", *row.span()) >= limits.TABLE_NODES:
        raise InputError(f"{source.name}: the table has more nodes than the limit of {limits.TABLE_NODES:,}.")
    return isinstance(source.json, dict) and source.json.get("format") == FORMAT


def read(source: Source) -> Loaded:
    return from_object(source.json, source.name)


def with_scene(loaded: Loaded, data: dict[str, Any]) -> Loaded:
    """Add the title, note, origin, root, settings and view of a file or share link to its links."""
    given = {key: value for key, value in data.items() if value is not None}
    if not isinstance(given.get("settings", {}), dict):
        raise InputError('"settings" must be a JSON object.')
    chosen = {str(key)[:40]: value for key, value in given.get("settings", {}).items() if value is not None}
    for key, value in chosen.items():
        if isinstance(value, list | dict) or (isinstance(value, str) and len(value) > 100):
            raise InputError(f"the setting {quoted(key)} cannot be {quoted(value)}.")
        # Some programs write every number with a point.
        if isinstance(value, float) and key in DECLARATIONS and DECLARATIONS[key].kind == "whole number":
            chosen[key] = spelling.number(value)
    settings = loaded.instance.settings.updated(**chosen)
    algorithm(settings.algorithm)
    instance = loaded.instance.replace(
        title=given.get("title", ""),
        note=given.get("note", ""),
        settings=settings,
        origin=given.get("origin"),
        root=given.get("root") if given.get("version", VERSION) >= _COLUMNS_VERSION else None,
    )
    return dataclasses.replace(loaded, instance=instance, view=whole_view(given))


def check_version(version: object, newest: int) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f'"version" must be a number such as {newest}; got {quoted(version)}.')
    if version > newest:
        found = str(version)[:20]
        raise InputError(f"format version {found} is newer than this sinrlab reads ({newest}). Upgrade.")


def read_metric(entry: object) -> Metric:
    """Return a metric from its name, or from an object with a table of distances."""
    if entry == NO_POSITIONS.name:
        return NO_POSITIONS
    if entry is None or isinstance(entry, str):
        return named_metric("euclidean" if entry is None else entry[:40])
    if not isinstance(entry, dict) or not {"distances", "dimension", "packing"} <= entry.keys():
        raise InputError('"metric" is a name, or an object with "distances", "dimension" and "packing".')
    nodes = entry.get("nodes")
    if nodes is not None:
        if not isinstance(nodes, list) or not all(type(node) in (str, int) for node in nodes):
            raise InputError('"nodes" must be a list of names.')
        checked_object({"nodes": nodes}, '"nodes"')
    return distance_table(
        entry["distances"], dimension=entry["dimension"], packing=entry["packing"], nodes=nodes
    )


def _lines(entries: list[Any]) -> str:
    return "[\n" + ",\n".join(f"    {dumps(entry)}" for entry in entries) + "\n  ]" if entries else "[]"


def _metric_text(metric: Metric) -> str:
    if metric.table is None:
        return dumps(metric.name)
    head = {"name": "table", "dimension": metric.dimension, "packing": metric.packing, "nodes": metric.nodes}
    rows = [list(map(spelling.number, row)) for row in metric.table.tolist()]
    return f'{dumps(head)[:-1]}, "distances": {_lines(rows)}}}'


def _links(instance: Instance) -> list[dict[str, Any]]:
    def point(values: list[Any]) -> object:
        if instance.metric.table is not None:
            return instance.metric.nodes[int(values[0])]
        return list(map(spelling.coordinate, values))

    links = []
    columns = (instance.senders, instance.receivers, instance.weights, instance.demands)
    for name, sender, receiver, weight, demand in zip(
        instance.ids, *(column.tolist() for column in columns), strict=True
    ):
        link: dict[str, Any] = {"id": name}
        if instance.has_positions:
            link |= {"sender": point(sender), "receiver": point(receiver)}
        if weight != 1:
            link["weight"] = spelling.number(weight)
        if demand != 1:
            link["demand"] = demand
        links.append(link)
    if instance.power_db is not None:
        for link, power in zip(links, instance.power_db.tolist(), strict=True):
            link["power_db"] = spelling.number(power)
    if instance.end_names is not None:
        for link, names in zip(links, instance.end_names, strict=True):
            link |= {column: name for column, name in zip(NAME_COLUMNS, names, strict=True) if name}
    return links


def _draft(links: list[Any], metric: Metric, name: str) -> Draft:
    def place(row: int) -> str:
        return f"{name}, links[{row}]"

    check_count(len(links), name)
    nodes = {node: number for number, node in enumerate(metric.nodes)}
    ids, ends, amounts = [], [], []
    for row, link in enumerate(links):
        try:
            if not isinstance(link, dict) or (metric.axes and not {"sender", "receiver"} <= link.keys()):
                raise InputError('a link is an object with "sender" and "receiver".')
            label = row if link.get("id") is None else link["id"]
            if type(label) not in (str, int):
                raise InputError(f"the id {quoted(label)} is neither text nor a whole number.")
            ids.append(str(label))
            ends.append(
                [_point(link.get(end), end, metric, nodes, len(links)) for end in ("sender", "receiver")]
            )
            amounts.append([1 if link.get(key) is None else _number(link[key], key) for key in _AMOUNTS])
        except InputError as error:
            raise InputError(f"{place(row)}: {error}") from None
    points = np.array(ends, dtype=object if metric.name == "line" else float).reshape(
        len(links), 2, metric.axes
    )
    weights, demands = np.array(amounts, dtype=float).reshape(-1, 2).T
    return Draft(name, points, place, metric, ids, weights, demands)


def _powers(links: list[dict[str, Any]], draft: Draft) -> Floats | None:
    """Return each link's own power, or None if no link has one."""
    if all(link.get("power_db") is None for link in links):
        return None
    powers = []
    for row, link in enumerate(links):
        with located(draft.place(row)):
            if link.get("power_db") is None:
                raise InputError("the power_db is missing. Give every link a power, or none.")
            powers.append(_number(link["power_db"], "power_db"))
    return np.array(powers)


def _end_names(links: list[dict[str, Any]], draft: Draft) -> list[list[str]]:
    pairs = [["" if link.get(key) is None else link[key] for key in NAME_COLUMNS] for link in links]
    for row, pair in enumerate(pairs):
        for name in pair:
            if type(name) not in (str, int):
                raise InputError(
                    f"{draft.place(row)}: the node {quoted(name)} is neither text nor a whole number."
                )
    return [list(map(str, pair)) for pair in pairs]


def _point(value: Any, end: str, metric: Metric, nodes: dict[str, int], links: int) -> list[Any]:
    if value is None:
        return [math.nan] * metric.axes
    if metric.table is not None:
        if type(value) not in (str, int) or str(value) not in nodes:
            raise InputError(f"the {end} {quoted(value)} is not a node of the table of distances.")
        return [nodes[str(value)]]
    values = value if isinstance(value, list | tuple) else [value]
    if len(values) != metric.axes:
        raise InputError(f"the {end} must be a list of {counted(metric.axes, 'number')} ({metric.title}).")
    if metric.name == "line" and type(values[0]) in (str, int):
        return [line_coordinate(values[0], links)]
    return [_number(entry, end) for entry in values]


def _number(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"the {what} holds {quoted(value)}, which is not a number.")
    if not abs(value) <= 1.7e308:
        raise InputError(f"the {what} holds {'NaN' if value != value else 'a number that is too large'}.")
    return float(value)
