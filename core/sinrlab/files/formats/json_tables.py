"""Other programs' JSON as tables: node-link graphs, mesh maps and lists of records."""

from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.source import Source
from sinrlab.files.tables.labels import role_of
from sinrlab.files.tables.records import cell, records_table, stated_coordinates
from sinrlab.files.tables.table import NodesAndLinks, Table, check_shape


def recognises(source: Source) -> bool:
    return source.json is not None


def read(source: Source) -> list[Table] | NodesAndLinks:
    name, data = source.name, source.json
    if isinstance(data, list) and data:
        return [_listed(name, data, "")]
    if isinstance(data, dict):
        keys = {key.lower(): key for key, value in data.items() if isinstance(value, list | dict)}
        nodes = keys.get("nodes") or keys.get("vertices")
        links = next((keys[key] for key in ("links", "edges") if key in keys and data[keys[key]]), None)
        if nodes is None and ("settings" in data or "metric" in data):
            raise InputError(f'{name}: a sinrlab file needs "format": "sinrlab" and "version": 1.')
        if nodes and links:
            return _graph(name, data, nodes, links)
        if key := nodes or links:
            return [_listed(name, _records(data[key]), key)]
    raise InputError(
        f"{name}: no links were found in this JSON. It should be a sinrlab file, GeoJSON, "
        'an object with "nodes" and "links", or a list of links.'
    )


def _records(entries: list[Any] | dict[str, Any]) -> list[Any]:
    """An object keyed by id becomes a list."""
    if isinstance(entries, list):
        return entries
    return [
        {"id": key} | (entry if isinstance(entry, dict) else {"pos": entry}) for key, entry in entries.items()
    ]


def _graph(name: str, data: dict[str, Any], node_key: str, link_key: str) -> NodesAndLinks:
    nodes, links = _records(data[node_key]), _records(data[link_key])
    check_count(max(len(nodes), len(links)), name, "nodes or links")
    if all(isinstance(node, dict) for node in nodes) and isinstance(links[0], dict):
        has_ids = any(
            role_of(key) in ("id", "node") or key == "nodeinfo" for node in nodes[:50] for key in node
        )
        if not has_ids and type(links[0].get("source")) is int:  # D3 counts nodes from 0
            nodes = [{"id": number} | node for number, node in enumerate(nodes)]
    crs = data["graph"].get("crs") if isinstance(data.get("graph"), dict) else None
    return NodesAndLinks(
        _listed(name, nodes, node_key, stated_coordinates(crs)), _listed(name, links, link_key)
    )


def _listed(name: str, entries: list[Any], key: str, coordinates: str | None = None) -> Table:
    def where(row: int) -> str:
        return f"{key}[{row}]"

    if not entries or not isinstance(entries[0], list):
        return records_table(name, entries, where, coordinates)
    check_count(len(entries), name, "records")
    width = len(entries[0])
    check_shape(name, width)
    for row, entry in enumerate(entries):
        if not isinstance(entry, list) or len(entry) != width or not width:
            raise InputError(
                f"{name}, {where(row)}: every row must be a list with as many values as the first."
            )
    rows = [list(map(cell, entry)) for entry in entries]
    return Table(name, tuple(str(number + 1) for number in range(width)), rows, where, labelled=False)
