"""Conflict graphs for other programs: GraphML and DIMACS."""

from __future__ import annotations

import io
import json
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab.errors import InputError

if TYPE_CHECKING:
    import networkx

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml(graph: networkx.Graph) -> str:
    """GraphML with the attributes of the graph, its nodes and its edges. None is left out."""
    import networkx

    plain = type(graph)()
    plain.graph.update(_scalars(graph.graph))
    plain.add_nodes_from((_xml_text(str(node)), _scalars(data)) for node, data in graph.nodes(data=True))
    plain.add_edges_from((str(a), str(b), _scalars(data)) for a, b, data in graph.edges(data=True))
    out = io.BytesIO()
    networkx.write_graphml_xml(plain, out, infer_numeric_types=True, named_key_ids=False)
    return out.getvalue().decode()


def dimacs(graph: networkx.Graph) -> str:
    """The DIMACS edge format. Vertices count from 1, and comments give each id as an ASCII JSON string."""
    numbers = {node: number for number, node in enumerate(graph, 1)}
    edges = sorted(sorted((numbers[a], numbers[b])) for a, b in graph.edges())
    lines = [f"c vertex {number} {json.dumps(str(node))}" for node, number in numbers.items()]
    lines.append(f"p edge {len(numbers)} {len(edges)}")
    lines += [f"e {a} {b}" for a, b in edges]
    return "\n".join(lines) + "\n"


def _scalars(data: dict[str, Any]) -> dict[str, Any]:
    values = {key: value.item() if isinstance(value, np.generic) else value for key, value in data.items()}
    return {
        key: value if isinstance(value, int | float) else _xml_text(str(value))
        for key, value in values.items()
        if value is not None
    }


def _xml_text(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"GraphML cannot hold the control character in {text!r}. Use DIMACS instead.")
    return text
