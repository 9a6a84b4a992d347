"""The rows of a table that the option `where` keeps."""

import dataclasses
import re
from collections.abc import Sequence

from sinrlab.errors import InputError
from sinrlab.files.spelling import unguarded
from sinrlab.files.tables.labels import squeezed
from sinrlab.files.tables.table import Table
from sinrlab.formatting import counted, listed, quoted

Conditions = Sequence[tuple[str, str]]  # column and value, as in `ReadOptions.conditions`

_CHANNEL = re.compile(r"ch|chan|channel(?:id|no|number|offset)?|freq(?:uency)?(?:[kmg]?hz)?|[mg]hz|band")


def kept_rows(table: Table, conditions: Conditions, notes: list[str]) -> Table:
    """Return the rows in which every named column has one of the values given for it.

    Letter case does not matter, and 11 is the same as 11.0. A column is a label, or a number from 1.
    """
    if not conditions:
        return table
    wanted: dict[int, set[str | float]] = {}
    for label, value in conditions:
        column = _column(table, label)
        if column is None:
            raise InputError(
                f"{table.name}: the option where names the column {quoted(label)}, but the columns are "
                f"{listed(list(map(quoted, table.header)), 20)}."
            )
        wanted.setdefault(column, set()).add(_comparable(value))
    last = len(table.rows) - 1
    if table.unfinished and table.rows and len(table.rows[last]) <= max(wanted):
        raise InputError(f"{table.place(last)}: the last row stops short. The file looks cut off.")
    asked = ", ".join(f"{label}={value}" for label, value in conditions)
    rows = list(range(len(table.rows)))
    for column, values in wanted.items():
        cells = table.column(column)
        found = dict.fromkeys(cells[row] for row in rows)
        fitting = {cell for cell in found if _comparable(cell) in values}
        if found and not fitting:
            raise InputError(
                f"{table.name}: no row has {asked}. In {table.title(column)} there is "
                f"{listed(list(map(quoted, found)))}."
            )
        rows = [row for row in rows if cells[row] in fitting]
    dropped = len(table.rows) - len(rows)
    notes.append(f"{table.name}: kept {counted(len(rows), 'row')} with {asked}, and dropped {dropped:,}.")
    return dataclasses.replace(
        table,
        rows=[table.rows[row] for row in rows],
        where=lambda row: table.where(rows[row]),
        unfinished=table.unfinished and last in rows[-1:],
    )


def kept_pair(nodes: Table, links: Table, conditions: Conditions, notes: list[str]) -> tuple[Table, Table]:
    """Return the rows of the nodes and of the links that the conditions keep.

    A condition is on the links, unless only the nodes have its column.
    """
    on_nodes = [
        (label, value)
        for label, value in conditions
        if _column(links, label) is None and _column(nodes, label) is not None
    ]
    on_links = [condition for condition in conditions if condition not in on_nodes]
    return kept_rows(nodes, on_nodes, notes), kept_rows(links, on_links, notes)


def several_channels(table: Table, rows: Sequence[int] | None = None) -> tuple[str, list[str]] | None:
    """Return the label and the values of a column of channels, if these rows (or all) have more than one."""
    for column, label in enumerate(table.header):
        if _CHANNEL.fullmatch(squeezed(label)):
            cells = table.column(column)
            used = cells if rows is None else [cells[row] for row in rows]
            channels = list({_comparable(cell): cell for cell in used if cell}.values())
            if len(channels) > 1:
                return label, channels
    return None


def note_dropped_channels(table: Table, notes: list[str], how: str = "") -> None:
    """Warn that the links or slots of a table are treated as if they were all on one channel.

    `how` says where the option can be set, if that is not everywhere.
    """
    if found := several_channels(table):
        label, channels = found
        notes.append(
            f"{table.name}: channels are not modelled, so the column {quoted(label)} is dropped and links on "
            f"its {len(channels):,} channels interfere as if on one. To check one channel, keep only its "
            f"rows: {how}set the option where to {label}={channels[0]}."
        )


def _column(table: Table, label: str) -> int | None:
    if label in table.header:
        return table.header.index(label)
    for names in (map(str.casefold, table.header), map(str, range(1, len(table.header) + 1))):
        for column, name in enumerate(names):
            if name == label.casefold():
                return column
    return None


def _comparable(cell: str) -> str | float:
    text = unguarded(cell).casefold()
    try:
        number = float(text)
    except ValueError:
        return text
    return number if abs(number) < 1e15 else text  # a long id must keep every digit
