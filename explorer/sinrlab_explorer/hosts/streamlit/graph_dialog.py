"""Proposition 4.2 on a graph that the user types or brings."""

from functools import partial

import streamlit as st

from sinrlab.analysis.proposition import InductiveSolution, solve_inductive
from sinrlab.errors import InputError
from sinrlab.files.reader import read_graph
from sinrlab.formatting import counted, shown_range
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.model.settings import Settings
from sinrlab_explorer.engine.panels.html import facts, muted, tag
from sinrlab_explorer.figures.page import Page as Paper
from sinrlab_explorer.figures.pictures.any_graph import any_graph
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.style import DARK, LIGHT
from sinrlab_explorer.hosts.streamlit.elements import error, show
from sinrlab_explorer.hosts.streamlit.pages import Page
from sinrlab_explorer.hosts.streamlit.pool import POOL

_MAX_NODES, _MAX_BYTES = 60, 1_000_000
_GRAPH_PAGE = Paper(640, None, 13, 1.1)
_EXAMPLE = "a b\nb c\nc d\nb = 3"
_PROBLEMS = {
    name: "colour it" if objective.serves_all else "most weight" if objective.weighted else "most nodes"
    for name, objective in OBJECTIVES.items()
    if objective.can_fail
}


def body(page: Page) -> None:
    st.caption(
        "Greedy along an order is within a factor k of the optimum, where k is the largest independent "
        "set among a node and its later neighbours. Try the order b, c, d, a."
    )
    left, right = st.columns([2, 3])
    text = left.text_area(
        "An edge, a node or a weight on each line",
        _EXAMPLE,
        240,
        50_000,
        key="any graph",
        persist_state="session",
    )
    with right:
        order = st.text_input(
            "Order", placeholder="as first named", key="any order", live=True, persist_state="session"
        )
        problem = st.segmented_control(
            "Problem",
            list(_PROBLEMS),
            default=Settings.problem,
            required=True,
            format_func=_PROBLEMS.__getitem__,
        )
        upload = st.file_uploader("Or a GraphML or DIMACS file", max_upload_size=1)
    name, data = (upload.name, upload.getvalue()) if upload else ("The graph", text.encode(errors="replace"))
    nodes = order.replace(",", " ").split()
    work = partial(solved_graph, name, data, nodes, problem, page.session.screen.dark)
    try:
        _answer(*POOL.call(work).result(), problem)
    except InputError as refusal:
        error(refusal)


def solved_graph(
    name: str, data: bytes, order: list[str], problem: str, dark: bool
) -> tuple[InductiveSolution, bytes]:
    """The answer of Proposition 4.2 on the graph in a file, and a PNG of it."""
    from sinrlab_explorer.figures.renderers.to_matplotlib import file_bytes

    if len(data) > _MAX_BYTES or len(graph := read_graph(name, data)) > _MAX_NODES:
        raise InputError(
            f"The explorer takes a graph of up to {_MAX_NODES} nodes and 1 MB. "
            "The command sinrlab inductive takes more."
        )
    found = solve_inductive(graph, order or None, problem=problem)
    sets = [[str(node) for node in members] for members in found.sets]
    palette = DARK if dark else LIGHT
    sheet = compose(any_graph(order or list(graph), list(graph.edges), sets, palette), _GRAPH_PAGE, palette)
    return found, file_bytes(sheet, "png", True, 150)


def _answer(found: InductiveSolution, picture: bytes, problem: str) -> None:
    sets = [[str(node) for node in members] for members in found.sets]
    objective = OBJECTIVES[problem]
    if objective.weighted:
        value = f"Weight {objective.shown(found.value)}"
    else:
        value = counted(found.value, "colour" if objective.serves_all else "node")
    exact = found.k_least == found.k_most
    k = f"k {shown_range(found.k_least, found.k_most)}"
    show(tag("h3", f"{value} · {k}", ", so this is optimal" if found.k_most == 1 else None))
    st.image(picture, width="stretch")
    show(
        facts([(f"set {number}", ", ".join(members)) for number, members in enumerate(sets, 1)]),
        None if exact else muted("The exact k is too costly to find, so this is a proven range."),
    )
