"""The maps of two kinds of mesh network: guifi.net's CNML and Terragraph's topology."""

from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.formats import safe_xml
from sinrlab.files.source import Source
from sinrlab.files.tables.records import network_tables
from sinrlab.files.tables.table import NodesAndLinks, Table

_TERRAGRAPH = {
    "sites": "location",
    "nodes": "site_name",
    "links": "a_node_name",
}  # each list, and a key in it


def is_cnml(source: Source) -> bool:
    return safe_xml.root_tag(source) == "cnml"


def read_cnml(source: Source) -> list[Table] | NodesAndLinks:
    """Read a CNML zone's nodes and links. A link is listed at both of its nodes. The first of them sends."""
    nodes = []
    links: dict[object, dict[str, Any]] = {}
    for node in safe_xml.tree(source).iterfind(".//{*}node"):
        nodes.append({key: node.get(key) for key in ("id", "lat", "lon", "status")})
        for link in node.iterfind(".//{*}link"):
            ends = {"source": node.get("id"), "target": link.get("linked_node_id")}
            own = {key: link.get(key) for key in ("id", "link_type", "link_status")}
            links.setdefault(link.get("id") or frozenset(ends.values()), own | ends)
    return network_tables(source, nodes, list(links.values()))


def is_terragraph(source: Source) -> bool:
    data = source.json
    return isinstance(data, dict) and all(
        isinstance(entries := data.get(key), list)
        and entries
        and isinstance(entries[0], dict)
        and mark in entries[0]
        for key, mark in _TERRAGRAPH.items()
    )


def read_terragraph(source: Source) -> list[Table] | NodesAndLinks:
    """Read a Terragraph topology. A link names two nodes, and a node names the site at which it stands."""
    data = source.json
    for key in _TERRAGRAPH:
        if not all(isinstance(entry, dict) for entry in data[key]):
            raise InputError(f'{source.name}: every entry of "{key}" must be an object.')
    sites = {str(site.get("name")): site.get("location") for site in data["sites"]}
    nodes = [
        {"id": node.get("name"), "location": sites.get(str(node.get("site_name")))} for node in data["nodes"]
    ]
    renamed = {"a_node_name": "source", "z_node_name": "target"}
    links = [{renamed.get(key, key): value for key, value in link.items()} for link in data["links"]]
    return network_tables(source, nodes, links)
