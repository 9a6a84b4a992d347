"""Lists of JSON objects or GraphML elements as tables, a column for each key."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.source import Source
from sinrlab.files.tables.labels import role_of
from sinrlab.files.tables.projection import known_system
from sinrlab.files.tables.table import NodesAndLinks, Table, Typed, check_shape
from sinrlab.formatting import quoted

# Keys that only group others: {"location": {"lat": …}} is the column lat.
_GROUPS = {"location", "position", "pos", "loc", "coordinates", "coords", "geo", "geometry", "nodeinfo"}
_GROUPS |= {"properties", "data", "attributes"}
_PLAIN_PAIRS = {"pos", "position", "xy"}
_MAYBE_DEGREES = {"location", "loc", "coordinates", "coords", "geo"}
_NAMED_PAIRS = {"latlng": ("lat", "lon"), "latlon": ("lat", "lon"), "lnglat": ("lon", "lat")}
_NAMED_PAIRS["lonlat"] = ("lon", "lat")


def cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Typed(value)
    return "" if value is None else str(value)[:200]


def stated_coordinates(crs: object) -> str | None:
    """Return the system of x and y that an OSMnx or GeoPandas graph states in its `crs`."""
    return known_system(crs) if isinstance(crs, str) else None


def records_table(
    name: str, records: Sequence[Any], where: Callable[[int], str], coordinates: str | None = None
) -> Table:
    check_count(len(records), name, "records")
    columns: dict[str, int] = {}
    rows, cells, ambiguous = [], 0, False
    for number, record in enumerate(records):
        if not isinstance(record, dict):
            raise InputError(f"{name}, {where(number)}: this is not an object with named values.")
        row: list[str] = []
        for label, value in _leaves(record, ""):
            if label.startswith("?"):
                label, ambiguous = label[1:], True
            column = columns.setdefault(label, len(columns))
            if column >= len(row):
                check_shape(name, len(columns))
                row += [""] * (column + 1 - len(row))
            row[column] = row[column] or cell(value)
        rows.append(row)
        cells += len(row)
        check_shape(name, cells=cells)
    if ambiguous and coordinates is None:
        coordinates = "ask"
    return Table(name, tuple(columns) or ("",), rows, where, coordinates=coordinates)


def network_tables(
    source: Source, nodes: list[dict[str, Any]], edges: list[dict[str, Any]], coordinates: str | None = None
) -> list[Table] | NodesAndLinks:
    """Return the nodes and edges of a graph. Without edges, the nodes are points."""
    name = source.name
    table = records_table(
        name, nodes, lambda row: f"node {row + 1} ({quoted(nodes[row].get('id'))})", coordinates
    )
    if all(not label or role_of(label) in ("id", "name") for label in table.header):
        raise InputError(
            f"{name}: its nodes have no positions. They need x and y, or latitude and longitude."
        )
    keys = [str(edge["id"]) for edge in edges if "id" in edge]
    if len(set(keys)) < len(keys) and all(key.isdecimal() for key in keys):
        source.notes.append(
            f"{name}: edge ids repeat, as the keys of a multigraph do, so edges are numbered from 0."
        )
        edges = [{key: value for key, value in edge.items() if key != "id"} for edge in edges]
    return (
        NodesAndLinks(table, records_table(name, edges, lambda row: f"edge {row + 1}")) if edges else [table]
    )


def _leaves(record: dict[str, Any], path: str) -> Iterator[tuple[str, object]]:
    """Yield the label and value of every cell in a nested record.

    Plain values first, so that a node's own id wins over one inside it. "?" marks possible degrees.
    """
    nested = []
    for key, value in record.items():
        if isinstance(value, dict | list):
            nested.append((key[:100], value))
        elif value is not None:
            yield path + key[:100].lstrip("?"), value
    for key, value in nested:
        word = key.lower()
        if isinstance(value, dict):
            yield from _leaves(value, path if word in _GROUPS else f"{path}{key}.")
        elif word in ("id", "source", "target") and not path:
            yield key, value  # NetworkX writes a tuple that names a node as a list
        elif len(value) in (2, 3) and not any(isinstance(entry, dict | list) for entry in value):
            if word in _NAMED_PAIRS:
                labels = [path + axis for axis in _NAMED_PAIRS[word]]
            elif word in _PLAIN_PAIRS | _MAYBE_DEGREES:
                mark = "?" if word in _MAYBE_DEGREES else ""
                labels = [mark + path + axis for axis in "xyz"]
            else:
                labels = [f"{path}{key}.{axis}" for axis in "xyz"]
            yield from zip(labels, value, strict=False)
