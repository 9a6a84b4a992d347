"""A graph that needs no positions, for Proposition 4.2."""

from typing import TYPE_CHECKING

from sinrlab import limits
from sinrlab.errors import InputError

if TYPE_CHECKING:
    import networkx as nx


def read_graph(name: str, data: bytes) -> "nx.Graph":
    """An undirected graph from GraphML or DIMACS, with text for node names."""
    import networkx as nx
    from defusedxml import ElementTree

    if b"<" not in data[:8]:
        return _dimacs(name, data.decode("utf-8-sig", errors="replace"))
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
        raise InputError(f"{name} holds no graph in GraphML or DIMACS.")
    return graph
