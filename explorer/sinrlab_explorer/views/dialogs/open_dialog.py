"""Open links, a lesson or a schedule, and settle what a file leaves ambiguous."""

import re
from collections.abc import Callable, Sequence

import streamlit as st

from sinrlab.errors import InputError
from sinrlab.files.gains.matrix import UNITS
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import CHOICES, ReadOptions
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.html import error, remark, show, table, tag

Files = Sequence[tuple[str, bytes]]

_FORMATS = (
    "A table (CSV, TSV, text, xlsx), a node table with its link table, points alone, GeoJSON, GraphML, "
    "GML, GEXF, KML, TSPLIB, "
    "node-link JSON, a matrix of gains (.npy, .npz, .mat, text), measured signal strengths, "
    "a saved scene, a share link, a figure that carries one, or a lesson. "
    "You can also drop files on the canvas."
)
_CONNECT = {
    "nearest": "each to its nearest neighbour",
    "tree": "a spanning tree",
    "pairs": "consecutive pairs",
}
_ASKED = {"gains": "How is it laid out?", "gain_unit": "What are the numbers?", "variable": "Which array?"}


def body(session: Session) -> None:
    what = st.segmented_control(
        "What to open",
        ("Links", "A schedule to check"),
        default="Links",
        required=True,
        label_visibility="collapsed",
    )
    scheduling = what != "Links"

    def take(files: Files, options: ReadOptions) -> None:
        session.page.open_error = None
        try:
            (session.check_schedule if scheduling else session.open_files)(files, options)
        except InputError as refusal:
            session.page.open_error = refusal
            session.question = (files, options, refusal) if isinstance(refusal, Ambiguous) else None
        if session.question is None and session.page.open_error is None:
            session.dialog = None
            st.rerun()

    if scheduling:
        st.caption(
            "A table of link, slot and perhaps power, or JSON. It is checked against the links on screen."
        )
    elif session.question is None:  # a question needs the room
        st.caption(_FORMATS)
    uploads = st.file_uploader(
        "Files", accept_multiple_files=True, key=f"upload {what}", label_visibility="collapsed"
    )
    with st.expander("Paste text, or set how to read"):
        pasted = st.text_area(
            "Pasted text",
            placeholder="link,slot" if scheduling else "sx,sy,rx,ry",
            height=110,
            max_chars=5_000_000,
        )
        left, middle, right = st.columns(3)
        chosen = {
            "encoding": left.text_input("Encoding", placeholder="from the file"),
            "decimal": middle.selectbox(
                "Decimal mark", CHOICES["decimal"], None, placeholder="from the file"
            ),
            "coordinates": right.selectbox(
                "Coordinates", CHOICES["coordinates"], None, placeholder="from the file"
            ),
        }
        if not scheduling:
            chosen |= _gain_options()
        again = st.button("Read", disabled=not (pasted or uploads))
    batch = [upload.file_id for upload in uploads]
    if again or batch != session.page.upload_ids:
        session.page.upload_ids, session.page.open_error = batch, None
        files = [(upload.name, upload.getvalue()) for upload in uploads]
        files = [("pasted text", pasted.encode(errors="replace"))] if again and pasted else files
        try:
            if files:
                take(files, ReadOptions(**chosen))
        except InputError as refusal:
            session.page.open_error = refusal
    if session.question is not None:
        _ask(*session.question, take)
    elif session.page.open_error is not None and (uploads or pasted):
        error(session.page.open_error)


def _gain_options() -> dict[str, str | None]:
    order, unit, connect = st.columns(3)
    sent, unheard, _ = st.columns(3)
    return {
        "gains": order.selectbox("Matrix of gains", CHOICES["gains"], None, placeholder="ask"),
        "gain_unit": unit.selectbox("Unit of gains", CHOICES["gain_unit"], None, placeholder="from the file"),
        "connect": connect.selectbox(
            "Links among nodes (connect)", CHOICES["connect"], None, placeholder="from the file"
        ),
        "tx_power": sent.text_input("Power sent (tx_power)", placeholder="0dBm"),
        "unheard": unheard.text_input("Gain if never heard (unheard)", placeholder="the weakest heard"),
    }


def _ask(
    files: Files, options: ReadOptions, question: Ambiguous, take: Callable[[Files, ReadOptions], None]
) -> None:
    show(remark(question.asked if question.meanings else str(question)))
    labels = [
        f"{number}: {label}" if label else f"column {number}"
        for number, label in enumerate(question.header, 1)
    ]
    if question.option in ("gains", "gain_unit") and question.meanings:
        _show_matrix(question)
    elif question.preview:
        rows = (tag("tr", *(tag("td", cell[:30]) for cell in row[:20])) for row in question.preview[:5])
        show(table(labels[:20], rows))
    answer: object
    if question.option == "columns":
        answer = _mapping(question.choices, labels)
    elif question.meanings and len(question.meanings) == len(question.choices):
        answer = st.radio(
            _ASKED[question.option],
            question.choices,
            None,
            format_func=lambda one: _as_text(f"{one}: {question.meanings[one]}"),
        )
    elif question.choices:
        answer = st.selectbox(
            question.option.capitalize(),
            question.choices,
            None,
            format_func=lambda one: _CONNECT.get(one, one),
        )
    else:
        answer = st.text_input(question.option.capitalize())
    if question.option == "gains" and options.gain_unit is None:
        unit = st.selectbox("The numbers are", UNITS, None, UNITS.__getitem__, placeholder="as taken above")
        options = options.updated(gain_unit=unit)
    if st.button("Open with this choice", type="primary", disabled=not answer):
        try:
            take(files, options.updated(**{question.option: answer}))
        except InputError as refusal:
            return error(refusal)
        st.rerun(scope="fragment")
    return None


def _show_matrix(question: Ambiguous) -> None:
    """Its first rows and columns under the links' names, with the links' own gains in bold."""
    names = [name[:12] for name in question.header[:6]]
    rows = (
        tag(
            "tr",
            tag("th", name),
            *(tag("td", tag("b", cell) if column == row else cell) for column, cell in enumerate(cells[:6])),
        )
        for row, (name, cells) in enumerate(zip(names, question.preview, strict=False))
    )
    show(table(["link", *names], rows))


def _as_text(label: str) -> str:
    """Streamlit reads a label as Markdown, and a name from a file must stay text."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", label)


def _mapping(roles: Sequence[str], labels: list[str]) -> dict[str, int]:
    """For each column, what it holds."""
    mapping = {}
    for at in range(min(len(labels), 20)):
        if at % 5 == 0:
            row = st.columns(5)
        if role := row[at % 5].selectbox(
            f"Column {at + 1} is", roles, None, placeholder="unused", key=f"role {at}"
        ):
            mapping[role] = at + 1
    return mapping
