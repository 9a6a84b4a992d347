"""GML and GEXF, through NetworkX.

NetworkX keeps neither the order of edges nor which end of an undirected one came first. So the graph is
marked as directed, and its edges are numbered, before NetworkX reads it.
"""

import io
import itertools
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import tostring

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.formats import safe_xml
from sinrlab.files.source import Source
from sinrlab.files.tables.records import network_tables, stated_coordinates
from sinrlab.files.tables.table import NodesAndLinks, Table, check_shape

_GML = re.compile(r'(?:\s++|#[^\n]*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[')
_GML_TOKEN = re.compile(r'"[^"]*+"|#[^\n]*+|\b(graph|edge|node)\s*+\[|[\[\]]')
_ROW = "sinrlab_row"


def is_gml(source: Source) -> bool:
    return _GML.match(source.text, 0, 100_000) is not None


def is_gexf(source: Source) -> bool:
    return safe_xml.root_tag(source) == "gexf"


def read_gml(source: Source) -> list[Table] | NodesAndLinks:
    import networkx as nx

    text = _marked_gml(source.name, source.text)
    graph = _parsed(source.name, "GML", lambda: nx.parse_gml(text, label=None))
    edges = sorted(graph.edges(data=True), key=lambda edge: edge[2].pop(_ROW, 0))
    nodes = [
        {"id": node} | _with_drawn_position(data, data.pop("graphics", None))
        for node, data in graph.nodes(data=True)
    ]
    links = [data | {"source": a, "target": b} for a, b, data in edges]
    for link in links:
        link.pop("graphics", None)
    return network_tables(source, nodes, links, stated_coordinates(graph.graph.get("crs")))


def read_gexf(source: Source) -> list[Table] | NodesAndLinks:
    import networkx as nx

    root = safe_xml.tree(source)
    elements = root.findall(".//{*}edge")
    check_count(max(len(elements), len(root.findall(".//{*}node"))), source.name, "nodes or edges")
    for element in root.iterfind("{*}graph"):
        element.set("defaultedgetype", "directed")
    ids = [element.get("id") for element in elements]
    for row, element in enumerate(elements):
        element.attrib.update(id=str(row), type="directed")
    for colour in root.iterfind(".//{*}color"):  # NetworkX cannot read one that is given as hex
        colour.attrib.update(r="0", g="0", b="0")
    graph = _parsed(source.name, "GEXF", lambda: nx.read_gexf(io.BytesIO(tostring(root))))
    nodes = [
        _with_drawn_position(data, data.pop("viz", {}).get("position")) | {"id": node}
        for node, data in graph.nodes(data=True)
    ]
    edges = sorted(graph.edges(data=True), key=lambda edge: int(edge[2]["id"]))
    links = [data | {"id": ids[int(data["id"])], "source": a, "target": b} for a, b, data in edges]
    return network_tables(source, nodes, links)


def _marked_gml(name: str, text: str) -> str:
    """Return the text, checked against the limits, as a directed multigraph whose edges are numbered."""
    check_shape(
        name, cells=sum(1 for _ in itertools.islice(re.finditer(r"\S+", text), 2 * limits.CELLS + 2)) // 2
    )
    depth, counts = 0, {"node": 0, "edge": 0}

    def marked(token: re.Match[str]) -> str:
        nonlocal depth
        if token[0][0] in '"#':
            return token[0]
        depth += -1 if token[0] == "]" else 1
        if depth > limits.NESTING:
            raise InputError(f"{name}: the GML is nested deeper than the limit of {limits.NESTING} levels.")
        if depth == 2 and token[1] in counts:
            counts[token[1]] += 1
            check_count(counts[token[1]], name, f"{token[1]}s")
            return f"{token[0]} {_ROW} {counts['edge']} " if token[1] == "edge" else token[0]
        return f"{token[0]} directed 1 multigraph 1 " if (depth, token[1]) == (1, "graph") else token[0]

    text = _GML_TOKEN.sub(marked, text)
    if depth > 0:
        raise InputError(f"{name}: a bracket of the GML is never closed. The file looks cut off.")
    return text


def _parsed(name: str, form: str, parse: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse()
    except Exception as error:  # NetworkX lets many kinds of error through on a malformed file
        raise InputError(f"{name}: this is not valid {form} ({str(error)[:200].rstrip('.')}).") from None


def _with_drawn_position(data: dict[str, Any], drawn: object) -> dict[str, Any]:
    """Return a node's attributes, with the x and y at which it is drawn unless it has its own."""
    position = {axis: drawn.get(axis) for axis in "xy"} if isinstance(drawn, dict) else {}
    return data if {"x", "X"} & data.keys() else data | position
