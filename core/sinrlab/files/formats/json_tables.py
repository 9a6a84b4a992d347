"""Other programs' JSON as tables: node-link graphs, mesh maps and lists of records."""

from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.source import Source
from sinrlab.files.tables.labels import role_of
from sinrlab.files.tables.records import cell, records_table, stated_coordinates
from sinrlab.files.tables.sheets import chosen_sheets, sheet_question
from sinrlab.files.tables.table import NodesAndLinks, Table, check_shape


def recognises(source: Source) -> bool:
    return source.json is not None


def read(source: Source) -> list[Table] | NodesAndLinks:
    name, data = source.name, source.json
    if isinstance(data, list) and data:
        return [_listed(name, data, "")]
    if isinstance(data, dict) and (content := _from_object(source, data)):
        return content
    raise InputError(
        f"{name}: no links were found in this JSON. It should be a sinrlab file, GeoJSON, "
        'an object with "nodes" and "links", or a list of links.'
    )


def _from_object(source: Source, data: dict[str, Any]) -> list[Table] | NodesAndLinks | None:
    """Read the lists that the user chose, or else those with the usual names, or else the only one."""
    name = source.name
    titles = [key for key, value in data.items() if _is_list(value)]
    source.sheets.extend(titles)
    chosen = chosen_sheets(source, titles)
    if source.options.sheet is None:
        keys = {key.lower(): key for key, value in data.items() if isinstance(value, list | dict)}
        nodes = next((keys[key] for key in ("nodes", "vertices", "sites") if key in keys), None)
        links = next((keys[key] for key in ("links", "edges") if key in keys and data[keys[key]]), None)
        if nodes is None and ("settings" in data or "metric" in data):
            raise InputError(f'{name}: a sinrlab file needs "format": "sinrlab" and "version": 1.')
        chosen = [key for key in (nodes, links) if key]
    if len(chosen) == 2:
        return _graph(name, data, *chosen)
    if not titles and not chosen:
        return None
    if not chosen and source.options.sheet is None:
        referred_to = {other for title in titles for other in _references(data, title, titles)}
        chosen = [title for title in titles if title not in referred_to]
    if len(chosen) != 1:
        raise sheet_question(source, titles, "list")
    return [_listed(name, _joined(data, chosen[0], titles), chosen[0])]


def _is_list(value: object) -> bool:
    """Return whether the value is a list of records or of rows, or an object of records keyed by id."""
    if isinstance(value, dict):
        return bool(value) and all(isinstance(entry, dict) for entry in value.values())
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list)


def _references(data: dict[str, Any], title: str, titles: list[str]) -> list[str]:
    """Return the other lists whose names are keys in this list's first record, with an id as the value."""
    first = next(iter(_records(data[title])), None)
    if not isinstance(first, dict):
        return []
    return [key for key in first if key != title and key in titles and type(first[key]) in (str, int)]


def _joined(data: dict[str, Any], title: str, titles: list[str]) -> list[Any]:
    """Return the list's records. One that refers to another list also gets columns such as "masts.x"."""
    records = _records(data[title])
    for key in _references(data, title, titles):
        by_id = {
            cell(other.get("id", number)): other
            for number, other in enumerate(_records(data[key]))
            if isinstance(other, dict)
        }
        records = [
            record | {key: by_id.get(cell(record.get(key)))} if isinstance(record, dict) else record
            for record in records
        ]
    return records


def _records(entries: list[Any] | dict[str, Any]) -> list[Any]:
    """Return the entries as a list of records. An object keyed by id becomes a list."""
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
