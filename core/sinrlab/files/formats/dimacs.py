"""Graphs in the DIMACS format for clique and colouring problems."""

import json
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import spelling
from sinrlab.files.source import Source
from sinrlab.model.units import quantity

if TYPE_CHECKING:
    import networkx as nx


def recognises(source: Source) -> bool:
    return re.search(r"^p[ \t]+\w+[ \t]+\d", source.text, re.MULTILINE) is not None


def read_graph(source: Source) -> "nx.Graph":
    """Read a DIMACS graph. The vertices are named by their numbers. An `n` line gives a vertex its weight."""
    import networkx as nx

    graph = None
    for number, line in enumerate(source.text.splitlines(), start=1):
        place = f"{source.name}, line {number}"
        match line.split():
            case [] | ["d" | "v" | "x", *_]:  # these describe how the graph was generated
                pass
            case [word, *_] if word.startswith("c"):
                pass
            case ["p", _, count, _] if (
                graph is None and count.isdecimal() and len(count) < 9 and int(count) <= limits.LINKS
            ):
                graph = nx.empty_graph(map(str, range(1, int(count) + 1)))
            case _ if graph is None:
                raise InputError(f"{place}: DIMACS needs p edge N M, with N ≤ {limits.LINKS:,} here.")
            case ["e", first, second] if first in graph and second in graph:
                graph.add_edge(first, second)
            case ["n", vertex, weight] if vertex in graph:
                graph.add_node(vertex, weight=quantity(weight, f"{place}: the weight"))
            case ["n", *_]:
                raise InputError(f"{place}: DIMACS needs one of its vertices and a weight here.")
            case _:
                raise InputError(f"{place}: DIMACS needs an edge between two of its vertices here.")
    if graph is None:
        raise InputError(f"{source.name} holds no graph.")
    return graph


def write_graph(graph: "nx.Graph", edges: Iterable[Any] | None = None) -> str:
    """Return the graph as DIMACS text.

    Vertices count from 1. Comments give each id, as an ASCII JSON string, and those out of range.
    """
    numbers = {node: number for number, node in enumerate(graph, 1)}
    ends = (numbers[node] for edge in (graph.edges() if edges is None else edges) for node in edge[:2])
    pairs = np.sort(np.fromiter(ends, np.int64).reshape(-1, 2), axis=1)
    pairs = pairs[np.lexsort(pairs.T[::-1])]
    weights = [spelling.number(float(weight)) for _, weight in graph.nodes(data="weight", default=1)]
    lines = [f"c vertex {number} {json.dumps(str(node))}" for node, number in numbers.items()]
    lines += [f"c out_of_range {numbers[node]}" for node, out in graph.nodes(data="out_of_range") if out]
    lines.append(f"p edge {len(numbers)} {len(pairs)}")
    if any(weight != 1 for weight in weights):
        lines += [f"n {number} {weight}" for number, weight in enumerate(weights, 1)]
    for at in range(0, len(pairs), 10_000):
        lines.append("\n".join(f"e {a} {b}" for a, b in pairs[at : at + 10_000].tolist()))
    return "\n".join(lines) + "\n"
