"""Links from one table of links or of points, or from a node table with a link table."""

import dataclasses
import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import Draft, check_coordinates, check_ids, line_coordinate, metric_for
from sinrlab.files.loaded import Ambiguous, located
from sinrlab.files.options import CHOICES, ReadOptions
from sinrlab.files.spelling import unguarded
from sinrlab.files.tables import columns as roles
from sinrlab.files.tables.angles import angle_cells, with_joined_angles
from sinrlab.files.tables.columns import Columns, Form
from sinrlab.files.tables.labels import angle_named_by, unit_of
from sinrlab.files.tables.numbers import read_numbers
from sinrlab.files.tables.points import connect
from sinrlab.files.tables.projection import (
    check_degrees,
    in_metres,
    look_like_degrees,
    possible_orders,
    system_in_degrees,
)
from sinrlab.files.tables.selection import kept_pair, kept_rows
from sinrlab.files.tables.table import Table
from sinrlab.files.tables.wkt import with_wkt_coordinates
from sinrlab.formatting import counted, listed, quoted
from sinrlab.model import dyadic
from sinrlab.model.arrays import Bools, Floats
from sinrlab.model.metrics import named_metric
from sinrlab.model.node_names import NAME_COLUMNS

ExactCells = dict[tuple[int, int], float | dyadic.Exact]  # by row and end

_EXACT = re.compile(r"'?(?:[+-]?\d{16,}|[^^]*+\^.*)")
_WHOLE = re.compile(r"(\d+)[.,]0+")
_AMOUNTS = ("weight", "demand")
_OWN_HEADERS = (
    ("id", "sx", "sy", "rx", "ry", "weight", "demand"),
    ("id", "sx", "sy", "rx", "ry", "weight", "demand", "metric"),
    ("id", "sx", "sy", "sz", "rx", "ry", "rz", "weight", "demand"),
)
_COORDINATE_MEANINGS = {
    "lonlat": "x is the longitude and y the latitude.",
    "latlon": "x is the latitude and y the longitude.",
    "plane": "x and y are lengths in the plane.",
}


def from_table(table: Table, options: ReadOptions, notes: list[str]) -> Draft:
    """Return links from a table that stands alone."""
    table = with_plain_positions(kept_rows(table, options.conditions, notes), options, notes)
    form, columns = roles.choose(table, options, notes, roles.FORMS, roles.ROLES)
    if form is roles.NAMED_ENDS:
        raise InputError(
            f"{table.name}: its links name their nodes but do not place them. "
            "Open it together with the table of nodes."
        )
    points = form in (roles.POINT, roles.DEGREE_POINT)
    check_complete(table, [columns[role] for role in form.filled(columns) or ()], lone_names=points)
    positions, amounts, unit, origin = _values(table, form, columns, options, notes)
    metric = metric_for(positions.shape[-1], options.metric or _stated_metric(table, columns), table.name)
    if not points:
        weights, demands = amounts
        ids = _ids(table, columns)
        draft = Draft(table.name, positions, table.place, metric, ids, weights, demands, unit, origin=origin)
        names = list(zip(*_ends_as_written(table, columns), strict=True)) if "source" in columns else None
        return dataclasses.replace(draft, power_db=_powers(table, columns, options, notes), end_names=names)
    if options.connect is None:
        _ask_if_second_point(table, columns)
        rules = [
            rule for rule in CHOICES["connect"] if rule != "tree" or len(positions) <= limits.TREE_POINTS
        ]
        if len(positions) < 2:
            raise InputError(f"{table.name}: links need at least two points, and it has {len(positions)}.")
        raise table.question(
            f"{table.name} has {counted(len(positions), 'point')} but no links. Open it together with a "
            f"table of links, or set the option connect to one of {', '.join(rules)}.",
            "connect",
            rules,
        )
    if "weight" in columns or "demand" in columns:
        notes.append(f"{table.name}: weights and demands of points are not used.")
    if "power_db" in columns:
        notes.append(f"{table.name}: powers of points are not used.")
    root = None if options.root is None else str(options.root)
    nodes = _point_names(table, columns, options, notes)
    draft = connect(table.name, positions[:, 0], table.place, metric, options.connect, nodes, root)
    return dataclasses.replace(draft, unit=unit, origin=origin)


def _point_names(table: Table, columns: Columns, options: ReadOptions, notes: list[str]) -> list[str] | None:
    """Return the name of each point. Points without names are numbered if a root must be found among them."""
    column = columns.get("node", columns.get("id"))
    if column is not None:
        names = [unguarded(str(cell)) for cell in table.column(column)]
        try:
            check_ids(names, table.place)
            return names
        except InputError as error:
            notes.append(f"{error} So {table.title(column)} does not name the nodes.")
    if options.root is None:
        return None
    notes.append(f"{table.name}: its points have no names, so they were numbered from 1.")
    return [str(row + 1) for row in range(len(table.rows))]


def _ends_as_written(table: Table, columns: Columns) -> list[list[str]]:
    return [[unguarded(str(cell)) for cell in table.column(columns[end])] for end in roles.NAMED_ENDS.roles]


def _ask_if_second_point(table: Table, columns: Columns) -> None:
    """Ask for the columns if each row has a second position.

    Rows with x and y, and also with labels such as "mast.x" and "mast.y", are likely to be links.
    """
    for label in table.header:
        partner = label.removesuffix("x") + "y"
        if label.endswith(".x") and partner in table.header and {"x", "y"} <= columns.keys():
            x, y = table.header[columns["x"]], table.header[columns["y"]]
            if label != x:
                raise table.question(
                    f"{table.name}: each row has two positions. Say which is the sender's with the option "
                    f"columns, as in sx={label},sy={partner},rx={x},ry={y}.",
                    "columns",
                    roles.ROLES,
                )


def with_plain_positions(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    """Return one column for each coordinate, where the file has an angle in several, or a geometry in one."""
    return with_wkt_coordinates(with_joined_angles(table, options, notes), options, notes)


def _stated_unit(table: Table, columns: list[int]) -> str:
    """Return the unit of length that a header names, as in "x (km)"."""
    stated = {unit_of(table.header[column]) for column in columns}
    return next((unit for unit in roles.LENGTH_UNITS if unit in stated), "")


def from_pair(nodes: Table, links: Table, options: ReadOptions, notes: list[str]) -> Draft:
    """Return links that name their ends, placed by a table of nodes."""
    nodes, links = kept_pair(nodes, links, options.conditions, notes)
    nodes = with_plain_positions(nodes, options, notes)
    form, columns = roles.choose(nodes, options, notes, (roles.POINT, roles.DEGREE_POINT), roles.NODE_ROLES)
    if "node" not in columns:
        raise roles.unmapped(nodes, "no column is known to hold the node's id", roles.NODE_ROLES)
    check_complete(nodes, list(columns.values()), lone_names=True)
    names = list(map(unguarded, nodes.column(columns["node"])))
    if "" in names:
        raise InputError(f"{nodes.place(names.index(''))}: the node has no id.")
    check_ids(names, nodes.place)

    named, rows, own = named_links(links, names, options, notes)
    if not names:
        raise InputError(f"{nodes.name}: there are no nodes in it.")
    if len(links.rows) and (rows < 0).all():
        raise roles.unmapped(
            nodes,
            f"no link of {links.name} names one of its nodes: they name {quoted(named[0][0])} and the like",
            roles.NODE_ROLES,
        )
    used = np.isin(np.arange(len(names)), rows[(rows >= 0).all(axis=1)])
    points, _, unit, origin = _values(nodes, form, columns, options, notes, used)
    positions = points[:, 0]
    check_coordinates(positions, nodes.place)
    ends = np.vstack([positions, np.full(positions.shape[1], np.nan)])[rows]

    def place(row: int) -> str:
        for end in (0, 1):
            if np.isnan(ends[row, end]).any():
                cause = "is not among the nodes" if rows[row, end] < 0 else "has no position"
                return f"{links.place(row)} ({quoted(named[end][row])} {cause})"
        return links.place(row)

    metric = metric_for(positions.shape[1], options.metric, nodes.name)
    placed = dict(zip(names, positions.tolist(), strict=True))
    own["end_names"] = [
        [names[node] if node >= 0 else named[end][row] for end, node in enumerate(pair)]
        for row, pair in enumerate(rows.tolist())
    ]
    return Draft(links.name, ends, place, metric, unit=unit, nodes=placed, origin=origin, **own)


def named_links(
    links: Table, names: list[str], options: ReadOptions, notes: list[str]
) -> tuple[list[list[str]], NDArray[np.int64], dict[str, Any]]:
    """Return the ends as written, their places in `names` or −1, and the links' other columns."""
    _, columns = roles.choose(links, options, notes, (roles.NAMED_ENDS,), roles.LINK_ROLES)
    check_complete(links, [columns["source"], columns["target"]])
    if links.labelled and {links.header[columns["source"]], links.header[columns["target"]]} <= set(names):
        raise InputError(
            f"{links.name}: its first row may be a header or a link. Put source,target above it."
        )
    named = _ends_as_written(links, columns)
    rows = _node_rows(names, named, notes)
    values = read_numbers(links, [columns[key] for key in _AMOUNTS if key in columns], options.decimal, notes)
    weights, demands = _amounts(values, columns)
    own = {"ids": _ids(links, columns), "weights": weights, "demands": demands}
    return named, rows, own | {"power_db": _powers(links, columns, options, notes)}


def nodes_first(one: Table, other: Table, options: ReadOptions) -> tuple[Table, Table]:
    """Tell the node table from the link table: by their labels, else by which names the other's rows."""

    def by_label(table: Table) -> int:
        found = set(roles.label_roles(table.header)) if table.labelled else set()
        found |= {role for role, label in options.mapping.items() if table.labelled and label in table.header}
        if {"sx", "sy", "rx", "ry"} <= found and not {"source", "target"} <= found:
            raise InputError(f"{table.name} places its own links. Open it alone.")
        if {"source", "target"} <= found:
            return -1
        return int("x" in found or "lat" in found)

    def by_content(nodes: Table, links: Table) -> float:
        names = set(nodes.column(0))
        ends = links.column(min(1, len(links.header) - 1))
        named = sum(end in names for end in ends) / max(1, len(ends))
        return named + (len(names) == len(nodes.rows)) + (len(links.header) == 2)

    first, second = by_label(one), by_label(other)
    if first == second != 0:
        kind = "nodes" if first > 0 else "links"
        raise InputError(f"{one.name} and {other.name} both hold {kind}. Give one of nodes and one of links.")
    lead = first - second or by_content(one, other) - by_content(other, one)
    if lead == 0:
        raise InputError(
            f"It is not clear which of {one.name} and {other.name} holds the nodes. "
            "Give them the headers id,x,y and source,target."
        )
    return (one, other) if lead > 0 else (other, one)


def check_complete(table: Table, needed: list[int], lone_names: bool = False) -> None:
    """Refuse rows of text that stop short. With `lone_names`, a row may hold a node's id and no more."""
    if table.delimiter is None or not table.rows:
        return
    width, last = len(table.header), len(table.rows) - 1
    sizes = list(map(len, table.rows))
    if table.unfinished:
        full = last > 0 and min(sizes[:-1]) >= width
        final = table.rows[last]
        open_ended = not final[-1].strip() and len(final) == width and width - 1 in needed
        if (len(final) < width and (full or len(final) <= max(needed))) or (open_ended and not lone_names):
            raise InputError(f"{table.place(last)}: the last row stops short. The file looks cut off.")
    # With spaces between the cells, any cell could be the missing one.
    least = width if table.delimiter == " " else max(needed) + 1
    if min(sizes) < least:
        for row, size in enumerate(sizes):
            if size < least and not (lone_names and size == 1 and least > 2):
                raise InputError(f"{table.place(row)}: the row has {counted(size, 'cell')}, not {width}.")


def _values(
    table: Table,
    form: Form,
    columns: Columns,
    options: ReadOptions,
    notes: list[str],
    used: Bools | None = None,
) -> tuple[NDArray[Any], list[Floats | None], str, tuple[float, float] | None]:
    """Return positions as ``[row, end, axis]``, weights and demands, the unit, and the origin of degrees."""
    placing = [columns[role] for role in form.filled(columns) or ()]
    exact: ExactCells = {}
    if form is roles.ENDS and len(placing) == 2:
        table, exact = _exact_cells(table, placing)
    wanted = placing + [columns[key] for key in _AMOUNTS if key in columns]
    axes = {columns[role]: role[-3:] for role in form.roles if role.endswith(("lat", "lon"))}
    table, angles = angle_cells(table, axes)
    values = read_numbers(table, wanted, options.decimal, notes)
    for (row, column), degrees in angles.items():
        values[row, placing.index(column)] = degrees
    origin = None
    ends = 2 if form in (roles.ENDS, roles.DEGREE_ENDS) else 1
    positions = values[:, : len(placing)].reshape(len(values), ends, len(placing) // ends)
    meant = _meaning(table, form, placing, positions, options)
    if meant != "plane":
        if positions.shape[-1] == 1:
            raise InputError(f"{table.name}: degrees need two coordinates for each point.")
        if positions.shape[-1] == 3:
            notes.append(f"{table.name}: heights are not used with degrees.")
        pairs = positions[..., [1, 0] if meant == "latlon" else [0, 1]]
        if meant.startswith("EPSG:"):
            pairs = system_in_degrees(pairs, meant, table.place)
            notes.append(f"{table.name}: its positions were converted from the system {meant} to degrees.")
        check_degrees(pairs, table.place, labelled=bool(axes))
        positions, origin = in_metres(pairs, notes, used)
    if exact:
        positions = positions.astype(object)
        for (row, end), value in exact.items():
            positions[row, end, 0] = value
    return (
        positions,
        _amounts(values[:, len(placing) :], columns),
        _stated_unit(table, placing) if meant == "plane" else "m",
        origin,
    )


def _meaning(table: Table, form: Form, placing: list[int], positions: Floats, options: ReadOptions) -> str:
    """Return "plane", "lonlat", "latlon" or the file's coordinate system. Ask if it is not clear."""
    if form in (roles.DEGREE_ENDS, roles.DEGREE_POINT):
        return "lonlat"
    if options.coordinates:
        return options.coordinates
    stated = table.coordinates
    if stated in CHOICES["coordinates"]:
        return stated
    if positions.shape[-1] == 1:
        return "plane"
    labelled = "".join(angle_named_by(table.header[column]) or "" for column in placing[:2])
    if labelled in ("lonlat", "latlon"):
        return labelled
    orders = possible_orders(positions)
    if stated and stated != "ask" and not orders:
        return stated
    # The CSV that sinrlab writes is always in the plane, and so is a table that names a unit of length.
    labels = tuple(label for label in table.header if label not in ("power_db", *NAME_COLUMNS))
    is_plane = labels[:9] in _OWN_HEADERS or _stated_unit(table, placing)
    if not orders or not (stated or (not is_plane and look_like_degrees(positions))):
        return "plane"
    meanings = {choice: _COORDINATE_MEANINGS[choice] for choice in (*orders, "plane")}
    message = f"{table.name}: its positions may be degrees, or plain x and y. Set the option coordinates."
    raise Ambiguous(message, "coordinates", meanings, table.header, table.preview(), meanings)


def _exact_cells(table: Table, placing: list[int]) -> tuple[Table, ExactCells]:
    """Take out the cells on the line that a float might round: long integers and sums of powers of two."""
    exact: ExactCells = {}
    rows = list(table.rows)
    for end, column in enumerate(placing):
        for row, cell in enumerate(table.column(column)):
            if _EXACT.fullmatch(cell):
                with located(table.place(row, column)):
                    exact[row, end] = line_coordinate(cell.removeprefix("'"), len(rows))
                rows[row] = [*rows[row][:column], "0", *rows[row][column + 1 :]]
    return dataclasses.replace(table, rows=rows), exact


def _amounts(values: Floats, columns: Columns) -> list[Floats | None]:
    filled = iter(np.where(np.isnan(values), 1.0, values).T)
    return [next(filled) if key in columns else None for key in _AMOUNTS]


def _powers(table: Table, columns: Columns, options: ReadOptions, notes: list[str]) -> Floats | None:
    """Return each link's own power. The links open without a column that cannot be used, with a note."""
    # Beside SINRs, the powers are those of a result's slots, and cannot be compared between slots.
    if "power_db" not in columns or ("sinr_db" in table.header and "power_db" not in options.mapping):
        return None
    label = quoted(table.header[columns["power_db"]])
    try:
        powers = read_numbers(table, [columns["power_db"]], options.decimal, notes)[:, 0]
        for row in np.flatnonzero(~(np.abs(powers) <= limits.POWER_DB)).tolist():
            raise InputError(f"{table.place(row)}: the link has no usable power.")
    except InputError as error:
        notes.append(f"{error} So the column {label} was ignored.")
        return None
    notes.append(f"{table.name}: the column {label} has the powers that are used under the power “given”.")
    return powers


def _ids(table: Table, columns: Columns) -> list[str] | None:
    if "id" not in columns:
        return None
    return [unguarded(str(cell)) or str(row) for row, cell in enumerate(table.column(columns["id"]))]


def _stated_metric(table: Table, columns: Columns) -> str | None:
    """Return the metric that a column names, if any.

    A `metric` column that holds numbers is a routing cost, as in mesh maps, and says nothing.
    """
    names = {cell.lower() for cell in table.column(columns["metric"])} if "metric" in columns else set()
    words = sorted(name for name in names if name[:1].isalpha())
    if len(words) > 1:
        raise InputError(
            f"{table.name}: the column metric has both {quoted(words[0])} and {quoted(words[1])}."
        )
    with located(table.name):
        return named_metric(words[0][:40]).name if words else None


def _node_rows(names: list[str], named: list[list[str]], notes: list[str]) -> NDArray[np.int64]:
    """Return each end's row among the nodes, or −1, as ``[link, end]``.

    If exactly one node fits, a name may differ in case, or be 7.0 for 7.
    """

    def loose(name: str) -> str:
        return (
            whole[1] if (whole := _WHOLE.fullmatch(name)) else unicodedata.normalize("NFKC", name).casefold()
        )

    rows = {name: row for row, name in enumerate(names)}
    if missing := [name for name in dict.fromkeys(named[0] + named[1]) if name not in rows]:
        alike: dict[str, int] = {}
        for row, key in enumerate(map(loose, names)):
            alike[key] = -1 if key in alike else row
        rows |= {name: alike.get(loose(name), -1) for name in missing}
        if taken := [f"{quoted(name)} as {quoted(names[rows[name]])}" for name in missing if rows[name] >= 0]:
            notes.append(f"Took the node {listed(taken, 3)}.")
    return np.array([[rows[name] for name in end] for end in named], dtype=np.int64).T
