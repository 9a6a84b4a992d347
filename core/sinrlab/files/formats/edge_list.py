"""A graph as plain text, with an edge (`a b`), a node (`a`) or a weight (`a = 2`) on each line."""

from typing import TYPE_CHECKING

from sinrlab.errors import InputError
from sinrlab.files.source import Source
from sinrlab.model.units import quantity

if TYPE_CHECKING:
    import networkx as nx


def read_graph(source: Source) -> "nx.Graph":
    import networkx as nx

    name, graph = source.name, nx.Graph()
    if source.text.lstrip().startswith("<"):
        raise InputError(f"{name} is not valid GraphML: it does not start with the element graphml.")
    for number, line in enumerate(source.text.splitlines(), start=1):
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
