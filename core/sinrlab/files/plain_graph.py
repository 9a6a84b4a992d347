"""A graph that needs no positions, for Proposition 4.2."""

import re
from typing import TYPE_CHECKING

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.decoding import decode
from sinrlab.model.units import quantity

if TYPE_CHECKING:
    import networkx as nx


def read_graph(name: str, data: bytes) -> "nx.Graph":
    """An undirected graph from GraphML, DIMACS or a list of edges, with text for node names."""
    import networkx as nx
    from defusedxml import ElementTree

    if b"<" not in data[:8]:
        text = decode(name, data, None, [])
        return (_dimacs if re.search(r"^p[ \t]+\w+[ \t]+\d", text, re.MULTILINE) else _edge_list)(name, text)
    try:
        ElementTree.fromstring(data)  # refuses entities, which NetworkX would expand
        return nx.Graph(nx.parse_graphml(data))
    except (
        ElementTree.ParseError,
        nx.NetworkXError,
        ValueError,
        LookupError,
        TypeError,
        RecursionError,
    ) as error:
        raise InputError(f"{name} is not valid GraphML: {error}.") from None


def _edge_list(name: str, text: str) -> "nx.Graph":
    import networkx as nx

    graph = nx.Graph()
    for number, line in enumerate(text.splitlines(), start=1):
        match line.partition("#")[0].replace(",", " ").replace("=", " = ").split():
            case []:
                pass
            case [node, "=", weight]:
                graph.add_node(node, weight=quantity(weight, f"{name}, line {number}: the weight"))
            case [_] | [_, _] as nodes if "=" not in nodes:
                nx.add_path(graph, nodes)
            case _:
                raise InputError(f"{name}, line {number}: write an edge as a b, or a weight as a = 2.")
    if not graph:
        raise InputError(f"{name} has no nodes.")
    return graph


def _dimacs(name: str, text: str) -> "nx.Graph":
    import networkx as nx

    graph = None
    for number, line in enumerate(text.splitlines(), start=1):
        match line.split():
            case [] | ["c", *_]:
                pass
            case ["p", _, count, _] if (
                graph is None and count.isdecimal() and len(count) < 9 and int(count) <= limits.LINKS
            ):
                graph = nx.empty_graph(map(str, range(1, int(count) + 1)))
            case ["e", first, second] if graph is not None and first in graph and second in graph:
                graph.add_edge(first, second)
            case _:
                wanted = (
                    "an edge between two of its vertices"
                    if graph is not None
                    else f"p edge N M, with N ≤ {limits.LINKS:,}"
                )
                raise InputError(f"{name}, line {number}: DIMACS needs {wanted} here.")
    if graph is None:
        raise InputError(f"{name} holds no graph.")
    return graph
