"""What an Open dialog shows before a file is opened: its tables, and what the user's choices make of them.

`inspect` finds the sheets and the tables, with a guess at each column's role. `columns_option` turns the
user's roles into the option `columns`. `try_reading` reads the files with all the options.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files import reader, supplied
from sinrlab.files.gains import readings
from sinrlab.files.gains.recognition import as_matrix
from sinrlab.files.loaded import LessonFile, Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.schedule import Supplied
from sinrlab.files.tables import columns
from sinrlab.files.tables.link_tables import nodes_first, with_plain_positions
from sinrlab.files.tables.table import SAMPLE_ROWS, NodesAndLinks, Table
from sinrlab.formatting import counted, shown
from sinrlab.model.instance import Instance

Files = Sequence[tuple[str, bytes]]

ROLE_NAMES = {
    "id": "link id",
    **{
        end + axis: f"{who} {what}"
        for axes in ({"x": "x", "y": "y", "z": "z"}, {"lat": "latitude", "lon": "longitude"})
        for end, who in (("s", "sender"), ("r", "receiver"))
        for axis, what in axes.items()
    },
    "source": "sending node",
    "target": "receiving node",
    "node": "node id",
    "lat": "latitude",
    "lon": "longitude",
    "rssi": "signal strength (dBm)",
    "loss": "path loss (dB)",
    "tx_power": "power sent (dBm)",
    "link": "link id",
    "power_db": "power (dB)",
}
"""Plain words for the roles. A role that is not listed is a plain word already."""

SKETCH_SIZE = (340, 170)  # width and height in pixels

_MAX_VALUES = 50  # offered for `where` in one column
_SINGLE_TABLE_ROLES = tuple(dict.fromkeys((*columns.ROLES, *readings.ROLES)))


@dataclass(frozen=True)
class TablePreview:
    """The start of one table.

    Attributes
    ----------
    name, header, rows, row_count : its name, its column labels, its first rows, and how many it has in all.
    roles : the roles that its columns can be given.
    guessed : the role that the reader gives each column unless told otherwise, or None.
    keys : what names each column in the options `columns` and `where`: its label, or else its number.
    values : by key, the values of each column that has few enough to choose rows by.
    """

    name: str
    header: tuple[str, ...]
    rows: list[list[str]]
    row_count: int
    roles: tuple[str, ...]
    guessed: tuple[str | None, ...]
    keys: tuple[str, ...]
    values: dict[str, list[str]]


@dataclass(frozen=True)
class Contents:
    """The sheets or lists to choose from, the tables now chosen, and whether they hold a schedule."""

    sheets: tuple[str, ...] = ()
    tables: tuple[TablePreview, ...] = ()
    is_schedule: bool = False


@dataclass(frozen=True)
class Outcome:
    """What opening the files would give.

    Attributes
    ----------
    refusal : why they would not open. An `Ambiguous` is a question that an option answers.
    summary, notes : what they would open as, and what was assumed or left out.
    sketch : x and y of the sender and of the receiver of each link, in pixels within SKETCH_SIZE, with y
        downwards. Links that fall on the same pixels appear once. Empty if there are no positions to draw.
    """

    refusal: InputError | None = None
    summary: str = ""
    notes: tuple[str, ...] = ()
    sketch: list[list[int]] = field(default_factory=list)


def inspect(files: Files, options: ReadOptions) -> Contents:
    """Return the tables in the files. A saved scene, a matrix and a damaged file have none."""
    sheets: list[str] = []
    is_schedule = len(files) == 1 and (
        options.content == "schedule"
        or (options.content is None and supplied.is_schedule(*files[0], options))
    )
    try:
        if is_schedule:
            tables = _schedule_tables(*files[0], options, sheets)
        else:
            tables = _link_tables(files, options, sheets)
    except InputError:  # `try_reading` reports it
        tables = []
    return Contents(tuple(sheets) if len(files) == 1 else (), tuple(tables), is_schedule)


def columns_option(tables: Sequence[TablePreview], roles: Sequence[Sequence[str | None]]) -> dict[str, str]:
    """Return the option `columns` that gives each table's columns these roles, and drops all other roles."""
    mapping = {role: "" for table in tables for role in table.guessed if role}
    for table, chosen in zip(tables, roles, strict=True):
        for role, count in Counter(filter(None, chosen)).items():
            if count > 1:
                raise InputError(f"Only one column can be the {ROLE_NAMES.get(role, role)}.")
        mapping |= {role: key for role, key in zip(chosen, table.keys, strict=True) if role}
    return mapping


def try_reading(files: Files, options: ReadOptions) -> Outcome:
    """Read the files, and return a small account of the result."""
    try:
        content = reader.load_any(files, options)
    except InputError as refusal:
        return Outcome(refusal)
    match content:
        case LessonFile():
            return Outcome(summary="A lesson.")
        case Supplied():
            entries = counted(sum(map(len, content.slots)), "entry", "entries")
            return Outcome(
                None, f"A schedule of {entries} in {counted(len(content.slots), 'slot')}.", content.notes
            )
        case Loaded():
            return Outcome(
                None, _summary(content), tuple(content.report().splitlines()), _sketch(content.instance)
            )


def _schedule_tables(name: str, data: bytes, options: ReadOptions, sheets: list[str]) -> list[TablePreview]:
    source = supplied.schedule_source(name, data, options)
    try:
        table = supplied.schedule_table(source)
    finally:
        sheets += source.sheets
    if table is None:
        return []
    return [_preview(table, supplied.ROLES, dict(enumerate(map(supplied.schedule_role, table.header))))]


def _link_tables(files: Files, options: ReadOptions, sheets: list[str]) -> list[TablePreview]:
    tables: list[Table] = []
    for name, data in files:
        source = reader.open_source(name, data, options, [])
        try:
            content = reader.content_of(source)
        finally:
            sheets += source.sheets
        if isinstance(content, NodesAndLinks):
            return _pair(content.nodes, content.links)
        if not isinstance(content, list):
            return []
        tables += content
    if any(as_matrix(table, options, paired=len(tables) > 1) for table in tables):
        return []
    measured = [table for table in tables if readings.holds_readings(table, options)]
    if len(tables) == 1 and measured:
        return [_preview(tables[0], readings.ROLES, dict(readings.labelled_roles(tables[0])))]
    if len(tables) == 1:
        return [_preview(tables[0], _SINGLE_TABLE_ROLES, _guess(tables[0], columns.FORMS, columns.ROLES))]
    if len(tables) == 2 and not measured:
        return _pair(*nodes_first(tables[0], tables[1], options))
    return []


def _pair(nodes: Table, links: Table) -> list[TablePreview]:
    point_forms = (columns.POINT, columns.DEGREE_POINT)
    return [
        _preview(nodes, columns.NODE_ROLES, _guess(nodes, point_forms, columns.NODE_ROLES)),
        _preview(links, columns.LINK_ROLES, _guess(links, (columns.NAMED_ENDS,), columns.LINK_ROLES)),
    ]


def _guess(table: Table, forms: Sequence[columns.Form], offered: Sequence[str]) -> dict[int, str | None]:
    """Return the reader's role for each column, or if it would have to ask, what the labels suggest."""
    try:
        start = with_plain_positions(table.first_rows(SAMPLE_ROWS), ReadOptions(), [])
        _, chosen = columns.choose(start, ReadOptions(), [], forms, offered)
    except InputError:
        return dict(enumerate(columns.label_roles(table.header)))
    return {column: role for role, column in chosen.items()}


def _preview(table: Table, roles: Sequence[str], guess: dict[int, str | None]) -> TablePreview:
    guessed: list[str | None] = []
    for column in range(len(table.header)):
        role = guess.get(column)
        guessed.append(role if role in roles and role not in guessed else None)
    label_counts = Counter(label.casefold() for label in table.header)
    keys = [
        label if label and label == label.strip() and label_counts[label.casefold()] == 1 else str(number)
        for number, label in enumerate(table.header, 1)
    ]
    values = {key: list(dict.fromkeys(table.column(column))) for column, key in enumerate(keys)}
    few = {key: cells for key, cells in values.items() if 1 < len(cells) <= _MAX_VALUES}
    return TablePreview(
        table.name,
        table.header,
        table.preview(),
        len(table.rows),
        tuple(roles),
        tuple(guessed),
        tuple(keys),
        few,
    )


def _can_be_drawn(instance: Instance) -> bool:
    return (
        bool(len(instance))
        and instance.has_positions
        and not instance.is_exact
        and instance.metric.table is None
    )


def _summary(loaded: Loaded) -> str:
    instance = loaded.instance
    links = counted(len(instance), "link")
    if not _can_be_drawn(instance):
        return f"{links}." if instance.gains is None else f"{links}, with given gains."
    lengths = instance.metric.distance(instance.senders, instance.receivers)
    shortest, longest = shown(float(lengths.min())), shown(float(lengths.max()))
    span = shortest if shortest == longest else f"{shortest} to {longest}"
    return f"{links}, {span} {loaded.unit or 'units'} long."


def _sketch(instance: Instance) -> list[list[int]]:
    """Return the links seen from above, centred and at the same scale on both axes."""
    if not _can_be_drawn(instance):
        return []
    ends = np.zeros((len(instance), 2, 2))
    ends[..., : instance.metric.axes] = np.stack([instance.senders, instance.receivers], axis=1)[..., :2]
    low, high = ends.min(axis=(0, 1)), ends.max(axis=(0, 1))
    size = np.array(SKETCH_SIZE)
    units_per_pixel = ((high - low) / (size - 20)).max() or 1.0
    pixels = size / 2 + (ends - (low + high) / 2) / units_per_pixel * (1, -1)
    distinct: list[list[int]] = np.unique(np.rint(pixels).astype(int).reshape(-1, 4), axis=0).tolist()
    return distinct
