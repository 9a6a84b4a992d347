"""The positions of nodes in a scenario of ns-2 or Cooja."""

import re
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.formats import safe_xml
from sinrlab.files.source import Source
from sinrlab.files.tables.records import records_table
from sinrlab.files.tables.table import Table

_NS2_POSITION = re.compile(
    # The node is $node_(7), which we name 7, or any other variable, such as $n0 or $n(0).
    r"\$(?:node_?\((\d{1,9})\)|(\w{1,40}+(?:\(\w{1,40}\))?))[ \t]++set[ \t]++([XYZ])_[ \t]++([^\s;]*+)"
)
_NS2_LINE = re.compile(r"^[ \t]*+" + _NS2_POSITION.pattern, re.MULTILINE)


def is_ns2(source: Source) -> bool:
    return _NS2_POSITION.search(source.text, 0, 100_000) is not None


def read_ns2(source: Source) -> list[Table]:
    nodes: dict[str, dict[str, Any]] = {}
    for line in _NS2_LINE.finditer(source.text.replace("\r", "\n")):
        node = line[1] or line[2]
        nodes.setdefault(node, {"node": node})[line[3].lower()] = line[4]
        check_count(len(nodes), source.name, "nodes")
    if "setdest" in source.text:
        source.notes.append(f"{source.name}: the nodes stand where they start. Their movements are not used.")
    return _points(source.name, "ns-2", list(nodes.values()))


def is_cooja(source: Source) -> bool:
    return safe_xml.root_tag(source) == "simconf"


def read_cooja(source: Source) -> list[Table]:
    nodes: list[dict[str, Any]] = []
    for mote in safe_xml.tree(source).iterfind("simulation//mote[interface_config]"):
        position = mote.find("interface_config/pos")  # newer versions; older ones have an element an axis
        node = {"node": mote.findtext("interface_config/id", str(len(nodes) + 1))}
        axes = {
            axis: mote.findtext(f"interface_config/{axis}") if position is None else position.get(axis)
            for axis in "xyz"
        }
        nodes.append(node | axes)
    return _points(source.name, "Cooja", nodes)


def _points(name: str, simulator: str, nodes: list[dict[str, Any]]) -> list[Table]:
    """Return the nodes as a table of points. Nodes that are all at one height lie in the plane."""
    if not nodes:
        raise InputError(f"{name}: this seems to be a scenario of {simulator}, but it places no node.")
    for node in nodes:
        if not (node.get("x") and node.get("y")):
            raise InputError(f"{name}: node {node['node'][:40]} lacks x or y. The file may be cut off.")
    level = len({node.get("z") for node in nodes} - {None}) < 2
    records = [node | {"z": None if level else node.get("z") or 0} for node in nodes]
    return [records_table(name, records, lambda row: f"node {nodes[row]['node'][:40]}", "plane")]
