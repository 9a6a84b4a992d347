"""Make a seeded instance."""

import streamlit as st

from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded
from sinrlab.generators import GENERATORS, generate
from sinrlab_explorer.document.document import MOST_COPIES
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import error

_LABELS = {
    "side": "Side of the square",
    "delta": "Δ · longest over shortest",
    "spacing": "Spacing of the grid",
    "growth": "t · growth of the exponent",
}


def body(session: Session) -> None:
    kind = st.pills("Kind", list(GENERATORS), default="uniform", required=True, wrap=True)
    generator = GENERATORS[kind]
    st.text(generator.summary)
    columns = iter(st.columns(4))
    size = next(columns).number_input("Links", 0, MOST_COPIES, generator.usual_size, key=f"size of {kind}")
    seed = next(columns).number_input("Seed", 0, 2**32 - 1, 0) if generator.seeded else 0
    options = {}
    for name, usual in generator.options.items():
        start = None if usual is None else float(usual)
        value = next(columns).number_input(
            _LABELS[name], value=start, step=1.0, format="%g", placeholder="by n", key=f"{name} of {kind}"
        )
        if value is not None:
            options[name] = value
    if st.button("Generate", type="primary", key="make"):
        try:
            session.open(Loaded(generate(kind, size, seed=seed, **options)))
        except InputError as refusal:
            return error(refusal)
        session.dialog = None
        st.rerun()
    return None
