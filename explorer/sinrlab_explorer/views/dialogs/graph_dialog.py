"""Proposition 4.2 on a graph that the user types or brings."""

from functools import partial

import streamlit as st

from sinrlab.analysis.proposition import InductiveSolution
from sinrlab.errors import InputError
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.model.settings import Settings
from sinrlab.model.units import counted, shown_range
from sinrlab_explorer.state import exports
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import error, facts, muted, show, tag

_EXAMPLE = "a b\nb c\nc d\nb = 3"
_PROBLEMS = {
    name: "colour it" if objective.serves_all else "most weight" if objective.weighted else "most nodes"
    for name, objective in OBJECTIVES.items()
    if objective.thresholded
}


def body(session: Session) -> None:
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
    work = partial(exports.solved_graph, name, data, nodes, problem, session.browser.dark)
    try:
        _answer(*session.errands.run(work), problem)
    except InputError as refusal:
        error(refusal)


def _answer(found: InductiveSolution, picture: bytes, problem: str) -> None:
    sets = [[str(node) for node in members] for members in found.sets]
    objective = OBJECTIVES[problem]
    if objective.weighted:
        value = f"Weight {objective.shown(found.value)}"
    else:
        value = counted(found.value, "colour" if objective.serves_all else "node")
    exact = found.k_least == found.k_most
    k = f"k {shown_range(found.k_least, found.k_most)}"
    show(tag("h3", f"{value} · {k}", ", so this is optimal" * (found.k_most == 1)))
    st.image(picture, width="stretch")
    show(
        facts([(f"set {number}", ", ".join(members)) for number, members in enumerate(sets, 1)]),
        None if exact else muted("The exact k is too costly to find, so this is a proven range."),
    )
