"""The Open dialog: upload or paste files, and settle in a preview what they leave unclear."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import streamlit as st

from sinrlab.errors import InputError
from sinrlab.files import preview
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import CHOICES, ReadOptions
from sinrlab.files.preview import ROLE_NAMES, SKETCH_SIZE, Files, Outcome, TablePreview
from sinrlab.files.reader import load_any, may_hold_more_than
from sinrlab_explorer.engine.edits.opening import MAX_INLINE_BYTES, checked, open_content
from sinrlab_explorer.engine.panels.html import muted, remark, table, tag
from sinrlab_explorer.hosts.streamlit.elements import error, show
from sinrlab_explorer.hosts.streamlit.pages import Page
from sinrlab_explorer.hosts.streamlit.pool import POOL

Value = TypeVar("Value")

_FORMATS = (
    "A table (CSV, TSV, text, xlsx), a node table with its link table, points alone, GeoJSON, GraphML, "
    "GML, GEXF, KML, TSPLIB, "
    "node-link JSON, a matrix of gains (.npy, .npz, .mat, text), measured signal strengths, "
    "a saved scene, a share link, a figure that carries one, or a lesson. "
    "You can also drop files on the canvas."
)
_CHOICE_NAMES = {
    "nearest": "each to its nearest neighbour",
    "tree": "a spanning tree",
    "pairs": "consecutive pairs",
    "plane": "lengths in the plane",
    "lonlat": "longitude, latitude",
    "latlon": "latitude, longitude",
    "power": "power gains",
    "amplitude": "amplitudes, whose squares are the power gains",
    "db": "gains in dB",
    "loss-db": "losses in dB",
}
_QUESTION_LABELS = {
    "gains": "How is it laid out?",
    "gain_unit": "What are the numbers?",
    "variable": "Which array?",
    "between": "Its rows are",
    "content": "It holds",
    "connect": "Make links by",
}
_MAX_COLUMNS = 60  # that get a control for their role
_COLUMNS_PER_ROW = 4


def body(page: Page) -> None:
    """Show the dialog. Files that read in only one way open at once; others get the preview."""
    preview_area = st.container()  # first, so that a question needs no scrolling
    what = st.segmented_control(
        "What to open",
        ("Links", "A schedule to check"),
        default="Links",
        required=True,
        label_visibility="collapsed",
    )
    is_schedule = what != "Links"
    introduction = st.empty()
    uploads = st.file_uploader(
        "Files", accept_multiple_files=True, key=f"upload {what}", label_visibility="collapsed"
    )
    with st.expander("Paste text, or set how to read"):
        pasted = st.text_area(
            "Pasted text",
            placeholder="link,slot" if is_schedule else "sx,sy,rx,ry",
            height=110,
            max_chars=5_000_000,
        )
        typed = _typed_options(is_schedule)
        read_again = st.button("Read", disabled=not (pasted or uploads))
    look_first = st.checkbox("Show a preview before opening", key="open preview")

    # Dropped files that raised a question come from the session. Uploaded or pasted ones are kept here.
    kept = st.session_state
    upload_ids = [upload.file_id for upload in uploads]
    if read_again or upload_ids != kept.get("open upload ids", []):
        if uploads or pasted:
            page.apply(lambda session: setattr(session, "question", None))
        kept["open upload ids"], kept["open files"] = upload_ids, None
        files = [(upload.name, upload.getvalue()) for upload in uploads]
        if read_again and pasted:
            files = [("pasted text", pasted.encode(errors="replace"))]
        try:
            if files:
                kept["open files"] = (files, ReadOptions(**typed))
                if not look_first:
                    _open(page, *kept["open files"])
        except InputError as refusal:
            if not kept["open files"]:  # otherwise the preview shows the refusal, beside the rows
                error(refusal)

    dropped = page.session.question
    if dropped:
        with preview_area:
            _preview(page, dropped, ReadOptions())
    elif (uploads or pasted) and kept.get("open files"):
        with preview_area:
            _preview(page, *kept["open files"])
    elif is_schedule:
        introduction.caption(
            "A table of link and slot, or of slot, source and destination, perhaps with powers; or JSON. "
            "It is checked against the links on screen."
        )
    else:
        introduction.caption(_FORMATS)
        st.html('<div class="sl-block" data-recent></div>')  # client/recent.js fills it


def _read(files: Files, reading: Callable[[], Value]) -> Value:
    """Return the value of a function that reads the files. A worker calls it if they are large."""
    return POOL.call(reading).result() if may_hold_more_than(files, MAX_INLINE_BYTES) else reading()


def _open(page: Page, files: Files, options: ReadOptions) -> None:
    """Open the files and close the dialog. Raises Ambiguous if they leave a question open."""
    content = _read(files, partial(checked, partial(load_any, files, options)))
    page.apply(lambda session: open_content(session, content, files))
    st.session_state["open files"] = None
    st.rerun()


def _typed_options(is_schedule: bool) -> dict[str, str | None]:
    """Show the controls for options that the reader does not ask about, and return their values."""
    left, middle, right = st.columns(3)
    options = {
        "encoding": left.text_input("Encoding", placeholder="from the file"),
        "decimal": middle.selectbox("Decimal mark", CHOICES["decimal"], None, placeholder="from the file"),
        "where": right.text_input("Keep only rows (where)", placeholder="channel=11"),
    }
    if is_schedule:
        return options | {"content": "schedule"}
    order, unit, between = st.columns(3)
    sent, unheard = st.columns(2)
    connect, root = st.columns(2)
    return options | {
        "connect": connect.selectbox(
            "Links among nodes (connect)", CHOICES["connect"], None, placeholder="from the file"
        ),
        "root": root.text_input("Root of the tree (root)", placeholder="the first node").strip(),
        "gains": order.selectbox("Matrix of gains", CHOICES["gains"], None, placeholder="ask"),
        "gain_unit": unit.selectbox("Unit of gains", CHOICES["gain_unit"], None, placeholder="from the file"),
        "between": between.selectbox("Gains between", CHOICES["between"], None, placeholder="from the file"),
        "tx_power": sent.text_input("Power sent (tx_power)", placeholder="0dBm"),
        "unheard": unheard.text_input("Gain if never heard (unheard)", placeholder="the weakest heard"),
    }


def _preview(page: Page, files: Files, options: ReadOptions) -> None:
    """Show the rows with a control for each choice, and what the files would open as."""

    def inspect(options: ReadOptions) -> preview.Contents:
        return _read(files, partial(preview.inspect, files, options))

    def try_reading(options: ReadOptions) -> Outcome:
        return _read(files, partial(preview.try_reading, files, options))

    key = f"open {hash(tuple(files))}"  # so that another file starts with fresh controls
    top = None
    try:
        contents = inspect(options)
        # The picture stays in one place above the controls, so that it is in sight while they change.
        top = st.container(height=SKETCH_SIZE[1] + 10, border=False) if contents.tables else None
        if len(contents.sheets) > 1 and (sheet := _choose_sheets(contents, key)):
            options = options.updated(sheet=sheet)
            contents = inspect(options)
        key += f" {options.sheet}"
        if contents.tables:
            options = _table_options(contents, options, try_reading(options).refusal, key)
        # One answer may lead to the next question.
        outcome = try_reading(options)
        asked = {"columns", "sheet", "coordinates"} if contents.tables else {"sheet"}
        while isinstance(question := outcome.refusal, Ambiguous) and question.option not in asked:
            if question.option == "columns" and (contents := inspect(options)).tables:
                options = _table_options(contents, options, question, key)  # an answer revealed the table
                asked |= {"columns", "coordinates"}
            elif answer := _ask(question, options, key, show_rows=not contents.tables):
                options = options.updated(**answer)
                asked.add(question.option)
            else:
                outcome = Outcome(Ambiguous(question.asked)) if top else Outcome()
                break
            outcome = try_reading(options)
    except InputError as refusal:
        outcome = Outcome(refusal)
    with top or st.container():
        picture, words = st.columns(2) if outcome.sketch else (st.container(), st.container())
        if outcome.sketch:
            picture.image(_sketch_svg(outcome.sketch))
        with words:
            _show_outcome(outcome, partial(_open, page, files, options))


def _choose_sheets(contents: preview.Contents, key: str) -> str | None:
    """Return the option `sheet`, or None while the choice is left to the file."""
    left, right = st.columns(2)
    placeholder = "from the file" if contents.tables else "choose one"
    links = left.selectbox(
        "Sheet or list", contents.sheets, None, placeholder=placeholder, key=f"{key} sheet"
    )
    if links is None or contents.is_schedule:
        return links
    others = [sheet for sheet in contents.sheets if sheet != links]
    nodes = right.selectbox("With the nodes in", others, None, placeholder="no other", key=f"{key} nodes")
    return f"{nodes},{links}" if nodes else links


def _table_options(
    contents: preview.Contents, options: ReadOptions, refusal: InputError | None, key: str
) -> ReadOptions:
    """Show the tables and their controls, and return the options with the user's choices."""
    tables = contents.tables
    left, middle, right = st.columns(3)  # above the roles, which may fill the screen
    roles = [_choose_roles(one, f"{key} {number}") for number, one in enumerate(tables)]
    coordinates = options.coordinates
    if not contents.is_schedule and "x" in tables[0].roles:
        coordinates = left.selectbox(
            "Coordinates: x and y are",
            CHOICES["coordinates"],
            None,
            _CHOICE_NAMES.__getitem__,
            placeholder="choose one" if getattr(refusal, "option", "") == "coordinates" else "from the file",
            key=f"{key} coordinates",
        )
    values = {column: cells for one in tables for column, cells in one.values.items()}
    column = middle.selectbox(
        "Keep only rows where", values, None, placeholder="all rows", key=f"{key} where"
    )
    kept = right.multiselect("is", values[column], key=f"{key} is {column}") if column else []
    conditions = [*options.conditions, *((column, value) for value in kept)]
    options = options.updated(coordinates=coordinates or options.coordinates, where=conditions or None)
    edited = any(chosen != one.guessed for chosen, one in zip(roles, tables, strict=True))
    unsure = getattr(refusal, "option", "") == "columns"
    if edited or (unsure and st.checkbox("These roles are right", key=f"{key} right")):
        return options.updated(columns=preview.columns_option(tables, roles))
    return options


def _choose_roles(one: TablePreview, key: str) -> tuple[str | None, ...]:
    """Show a table's first rows, and return the role that the user gives each column."""
    labels = [label[:30] or str(number) for number, label in enumerate(one.header[:_MAX_COLUMNS], 1)]
    show(
        muted(f"{one.name}: {one.row_count:,} {'row' if one.row_count == 1 else 'rows'}"),
        _rows(labels, one.rows[:4]),
    )
    roles = list(one.guessed)
    for column, label in enumerate(labels):
        if column % _COLUMNS_PER_ROW == 0:
            cells = st.columns(_COLUMNS_PER_ROW)
        role_key = f"{key} role {column}"
        st.session_state.setdefault(role_key, roles[column])
        roles[column] = cells[column % _COLUMNS_PER_ROW].selectbox(
            _as_text(f"Column {label} is"),
            one.roles,
            None,
            lambda role: ROLE_NAMES.get(role, role),
            placeholder="unused",
            key=role_key,
        )
    return tuple(roles)


def _rows(labels: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = (tag("tr", *(tag("td", cell[:30]) for cell in row[: len(labels)])) for row in rows)
    return tag("div", table(labels, lines), style="overflow-x:auto;white-space:nowrap", tabindex="0")


def _ask(question: Ambiguous, options: ReadOptions, key: str, show_rows: bool) -> dict[str, str | None]:
    """Show a question, and return the options that answer it, or nothing while it is open."""
    if show_rows:  # otherwise the question and the rows are on screen already
        show(remark(question.asked))
    if question.option in ("gains", "gain_unit") and question.meanings and question.preview:
        _show_matrix(question)
    elif show_rows and question.preview:
        show(_rows(question.header[:_MAX_COLUMNS], question.preview[:4]))
    label = _QUESTION_LABELS.get(question.option, question.option.capitalize())
    key = f"{key} answer {question.option}"
    if len(question.meanings) == len(question.choices):
        answer = st.radio(
            label, question.choices, None, lambda one: _as_text(f"{one}: {question.meanings[one]}"), key=key
        )
    else:
        answer = st.selectbox(label, question.choices, None, lambda one: _CHOICE_NAMES.get(one, one), key=key)
    answers = {question.option: answer}
    if question.option == "connect" and answer == "tree":
        root = st.text_input("Its root", options.root, placeholder="the first node", key=f"{key} root")
        answers["root"] = (root or "").strip()
    if question.option == "gains" and question.preview and options.gain_unit is None:
        answers["gain_unit"] = st.selectbox(
            "The numbers are",
            CHOICES["gain_unit"],
            None,
            _CHOICE_NAMES.__getitem__,
            placeholder="as taken above",
        )
    return answers if answer else {}


def _show_outcome(outcome: Outcome, open_files: Callable[[], None]) -> None:
    """Show the question or the refusal, or else what the files hold and a button that opens them."""
    if isinstance(outcome.refusal, Ambiguous):
        show(remark(outcome.refusal.asked))
    elif outcome.refusal is not None:
        error(outcome.refusal)
    elif outcome.summary:
        show(tag("b", outcome.summary))
        if st.button("Open with this choice", type="primary"):
            try:
                open_files()
            except InputError as refusal:
                error(refusal)
        show(*map(muted, outcome.notes))


def _sketch_svg(sketch: list[list[int]]) -> str:
    """Return the links as lines with a dot at each sender, in a blue that shows on light and on dark."""
    width, height = SKETCH_SIZE
    lines = "".join(f"M{sx} {sy}L{rx} {ry}" for sx, sy, rx, ry in sketch)
    dots = "".join(f"M{sx} {sy}h0" for sx, sy, _, _ in sketch)
    thickness = 2 if len(sketch) <= 100 else 0.6
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" fill="none" stroke="#2f8fd0" stroke-linecap="round">'
        f'<rect x="0.5" y="0.5" width="{width - 1}" height="{height - 1}" rx="6" stroke="#8886"/>'
        f'<path d="{lines}" stroke-width="{thickness}"/>'
        f'<path d="{dots}" stroke-width="{3.5 * thickness}"/></svg>'
    )


def _show_matrix(question: Ambiguous) -> None:
    """Show the first rows and columns under the links' names, with the links' own gains in bold."""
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
    """Escape a label, because Streamlit reads it as Markdown and a name from a file must stay text."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", label)
