"""What the dialogs have a worker draw or write. They are errands, so they import no Streamlit."""

import warnings
from collections.abc import Callable

from sinrlab.analysis.networks import edge_list
from sinrlab.analysis.proposition import InductiveSolution, solve_inductive
from sinrlab.errors import InputError
from sinrlab.files.reader import read_graph
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures.export import Figure
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures.any_graph import any_graph
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.style import DARK, LIGHT

_MOST_EDGES = 500_000  # about 35 MB of GraphML
_MOST_NODES, _MOST_BYTES = 60, 1_000_000  # of a graph that the user brings
_GRAPH_PAGE = Page(640, None, 13, 1.1)


def preview(figure: Figure) -> tuple[bytes, list[str]]:
    """A PNG for the screen, and the warnings that drawing it gave."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        picture = figure.to_bytes("png", dpi=72 * 1300 / max(figure.page.width, 500))
    return picture, [str(one.message) for one in warned if one.category is UserWarning]


def check_graph(instance: Instance, kind: str, settings: Settings) -> None:
    """Refuse a conflict graph that `graph_file` would refuse."""
    edge_list(instance, kind, settings, _MOST_EDGES)


def graph_file(instance: Instance, kind: str, settings: Settings, write: Callable[..., str]) -> str:
    built = edge_list(instance, kind, settings, _MOST_EDGES)
    return write(built.graph, built.edges())


def solved_graph(
    name: str, data: bytes, order: list[str], problem: str, dark: bool
) -> tuple[InductiveSolution, bytes]:
    """The answer of Proposition 4.2 on the graph in a file, and a PNG of it."""
    from sinrlab_explorer.figures.renderers.to_matplotlib import file_bytes

    if len(data) > _MOST_BYTES or len(graph := read_graph(name, data)) > _MOST_NODES:
        raise InputError(
            f"The explorer takes a graph of up to {_MOST_NODES} nodes and 1 MB. "
            "The command sinrlab inductive takes more."
        )
    found = solve_inductive(graph, order or None, problem=problem)
    sets = [[str(node) for node in members] for members in found.sets]
    palette = DARK if dark else LIGHT
    sheet = compose(any_graph(order or list(graph), list(graph.edges), sets, palette), _GRAPH_PAGE, palette)
    return found, file_bytes(sheet, "png", True, 150)
