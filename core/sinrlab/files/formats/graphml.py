"""GraphML, as links between placed nodes or as a plain graph. XML that declares entities is refused."""

import html
import itertools
import json
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import ParseError

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.formats import safe_xml
from sinrlab.files.source import Source
from sinrlab.files.tables.records import network_tables, stated_coordinates
from sinrlab.files.tables.table import NodesAndLinks, Table, check_shape
from sinrlab.formatting import quoted

if TYPE_CHECKING:
    import networkx as nx

_ORIGINAL_ID = "sinrlab_id"
_NMTOKEN = re.compile(r"[A-Za-z0-9._:À-ÖØ-öø-ÿ-]+")  # characters that every edition of XML allows
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML = re.compile(r"\s*+<(?:[?!]|(?:\w+:)?(?:graphml|html|gexf|kml|gpx|osm)\b)")
_OTHER_XML = {"html": "a web page", "gpx": "a GPS track (GPX)", "osm": "a map from OpenStreetMap"}
_PAIR = re.compile(
    r"[(\[]?\s*+([^\s,()\[\]]++)[\s,]++([^\s,()\[\]!]++)(?:[\s,]++([^\s,()\[\]!]++))?\s*+[)\]!]?"
)


def recognises(source: Source) -> bool:
    """Return whether the text is XML.

    Other XML is taken too, so that the message can say what it is. Its own row must come earlier.
    """
    return _XML.match(source.text) is not None


def read(source: Source) -> list[Table] | NodesAndLinks:
    """Return the nodes and the edges as tables. The XML is streamed."""
    name, text = source.name, source.text
    for tag in ("edge", "node"):
        check_count(text.count(f"<{tag} "), name, f"{tag}s")
    graph = _Collector(name)
    safe_xml.parse(source, graph)
    crs = stated_coordinates(graph.attributes.get("crs"))
    return network_tables(source, graph.found["node"], graph.found["edge"], crs)


def read_graph(source: Source) -> "nx.Graph":
    """Return an undirected graph. Nodes that `write_graph` had to rename get their own ids back."""
    import networkx as nx
    from defusedxml import ElementTree

    text = source.text.lstrip()
    try:
        ElementTree.fromstring(text)  # refuses entities, which NetworkX would expand
        graph = nx.Graph(nx.parse_graphml(text))
    except (ParseError, nx.NetworkXError, ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{source.name} is not valid GraphML: {error}.") from None
    ids = {}
    for node, data in graph.nodes(data=True):
        ids[node] = str(data.pop(_ORIGINAL_ID, node))
        data.update(graph.graph["node_default"] | data)  # NetworkX does not apply a key's default
    if len(set(ids.values())) < len(ids):
        raise InputError(f"{source.name}: two nodes have the same {_ORIGINAL_ID}.")
    return nx.relabel_nodes(graph, ids)


def write_graph(graph: "nx.Graph", edges: Iterable[Any] | None = None) -> str:
    """Return GraphML for an undirected graph, with all attributes that are not None.

    GraphML's ids are NMTOKENs. If any id is not, the nodes become n0, n1, … and keep their ids as data.
    `edges`, as (node, node, attributes), stand in for the graph's own.
    """
    renamed = not all(_NMTOKEN.fullmatch(str(node)) for node in graph)
    ids = {node: f"n{row}" if renamed else str(node) for row, node in enumerate(graph)}
    keys: dict[tuple[str, str], tuple[str, set[type]]] = {}

    def data(owner: str, values: dict[str, Any]) -> str:
        elements = []
        for label, value in values.items():
            value = value.item() if isinstance(value, np.generic) else value
            if value is not None:
                key, types = keys.setdefault((owner, label), (f"d{len(keys)}", set()))
                types.add(type(value))
                # JSON spells true, false and Infinity as Java does, whose types GraphML uses.
                text = json.dumps(value) if isinstance(value, int | float) else _escaped(str(value))
                elements.append(f'<data key="{key}">{text}</data>')
        return "".join(elements)

    body = [data("graph", graph.graph)]
    for node, values in graph.nodes(data=True):
        original = {_ORIGINAL_ID: str(node) if renamed else None}
        body.append(f'<node id="{ids[node]}">{data("node", original | values)}</node>')
    lines = (
        f'<edge source="{ids[a]}" target="{ids[b]}">{data("edge", values)}</edge>'
        for a, b, values in (graph.edges(data=True) if edges is None else edges)
    )
    while block := "\n".join(itertools.islice(lines, 10_000)):  # a string for each would take far more memory
        body.append(block)
    head = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    for (owner, label), (key, types) in keys.items():
        head.append(
            f'<key id="{key}" for="{owner}" attr.name="{_escaped(label)}" attr.type="{_type(types)}"/>'
        )
    return "\n".join([*head, '<graph edgedefault="undirected">', *body, "</graph>", "</graphml>", ""])


def _type(types: set[type]) -> str:
    if types == {bool}:
        return "boolean"
    return "long" if types == {int} else "double" if types <= {int, float} else "string"


def _escaped(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"GraphML cannot hold the control character in {text!r}. Use DIMACS instead.")
    return html.escape(text).replace("\r", "&#13;")  # a parser reads a bare return as a line feed


class _Collector:
    """A parser target that keeps the data of the graph, its nodes and its edges, and builds no tree."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.found: dict[str, list[dict[str, Any]]] = {"node": [], "edge": []}
        self.attributes: dict[str, Any] = {}
        self._keys: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._owners = [self.attributes]
        self._text: list[str] = []
        self._cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        if not self._open and tag != "graphml":
            raise InputError(
                f"{self.name}: this is {_OTHER_XML.get(tag, f'XML that starts with {quoted(tag)}')}. "
                "The XML that opens as links is GraphML, GEXF, KML, CNML and Cooja's."
            )
        safe_xml.check_depth(self.name, len(self._open) + 1)
        self._open.append((tag, attributes))
        self._text = []
        if tag == "key":
            self._keys[attributes.get("id", "")] = attributes
        elif tag == "hyperedge":
            raise InputError(f"{self.name}: a hyperedge cannot be a link.")
        elif tag in self.found:
            self._cells += len(self._defaults[tag])
            check_shape(self.name, cells=self._cells)
            own = {key: attributes[key] for key in ("id", "source", "target") if key in attributes}
            self._owners.append(own | self._defaults[tag] | own)
            self.found[tag].append(self._owners[-1])
        elif tag == "Geometry":  # yEd gives the corner and size of a node's box
            for axis, size in (("x", "width"), ("y", "height")):
                try:
                    centre: float | str = float(attributes[axis]) + float(attributes.get(size, 0)) / 2
                except (KeyError, ValueError):
                    centre = attributes.get(axis, "")
                self._owners[-1].setdefault(axis, centre)

    def data(self, text: str) -> None:
        if len(self._text) < 100:
            self._text.append(text)

    def end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        text, self._text = "".join(self._text).strip(), []
        if tag in self.found:
            self._owners.pop()
        elif tag == "data" and text:
            key = attributes.get("key", "")
            label, value = _datum(self._keys.get(key, {"id": key}), text)
            owner = self._owners[-1]
            if label in ("id", "source", "target") and label in owner:
                label = f"data.{label}"
            owner[label] = value
        elif tag == "default" and text:
            declared = self._open[-1][1]
            for kind, defaults in self._defaults.items():
                if declared.get("for", "all") in (kind, "all"):
                    defaults.update([_datum(declared, text)])


def _datum(key: dict[str, str], text: str) -> tuple[str, Any]:
    """Return the label and value of a datum. Positions are often one text, such as "1.5,2"."""
    label = key.get("attr.name") or key.get("id", "")
    if label.lower() in ("pos", "position", "coordinates", "coords") and (pair := _PAIR.fullmatch(text)):
        return label, [part for part in pair.groups() if part]
    return label, text
