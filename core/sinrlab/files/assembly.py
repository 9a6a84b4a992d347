"""From what one or two files hold to links: which has gains, which positions, and which nodes."""

import dataclasses
from collections.abc import Sequence

from sinrlab.errors import InputError
from sinrlab.files.draft import Draft
from sinrlab.files.formats.registry import Content
from sinrlab.files.gains import matrix
from sinrlab.files.gains.node_links import links_between
from sinrlab.files.gains.node_matrix import is_between_nodes, measured_matrix
from sinrlab.files.gains.readings import Readings, holds_readings, measured
from sinrlab.files.gains.recognition import as_matrix, looks_like_gains
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.arrays import Array, Stack, coordinates_of, suits_coordinates
from sinrlab.files.tables.columns import label_roles
from sinrlab.files.tables.link_tables import from_pair, from_table, nodes_first
from sinrlab.files.tables.table import NodesAndLinks, Table

Part = Loaded | Draft | Table | NodesAndLinks | Array


def assembled(files: Sequence[tuple[str, Content]], options: ReadOptions, notes: list[str]) -> Stack:
    """Return the layouts of links in the files, each given as its name and its content."""
    parts: list[tuple[str, Part]] = []
    for name, content in files:
        if len(files) > 1 and isinstance(content, list) and len(content) > 1:
            raise InputError(f"{name} is complete in itself. Open it alone.")
        parts += [(name, part) for part in content] if isinstance(content, list) else [(name, content)]
    stack = _from_readings(parts, options, notes) or _from_matrix(parts, options, notes)
    if stack is None and options.gains in ("tx-rx", "rx-tx"):
        raise InputError(
            f"{parts[0][0]}: the option gains needs a square matrix of numbers{_shape_of(parts[0][1])}."
        )
    return stack or _from_positions(parts, options)


def _shape_of(part: Part) -> str:
    if isinstance(part, Table):
        return f", and this table is {len(part.rows):,} × {len(part.header):,}"
    return f", and this array has shape {part.values.shape}" if isinstance(part, Array) else ""


def _from_positions(parts: list[tuple[str, Part]], options: ReadOptions) -> Stack:
    name, part = parts[0]
    tables = [part for _, part in parts if isinstance(part, Table)]
    if len(tables) == 2:
        nodes, links = nodes_first(tables[0], tables[1], options)
        return Stack(name, 1, lambda _, notes: from_pair(nodes, links, options, notes))
    if len(parts) == 2 or isinstance(part, Loaded):
        name = next(name for name, part in parts if not isinstance(part, Table))
        raise InputError(f"{name} is complete in itself. Open it alone.")
    if isinstance(part, Array):
        return coordinates_of(part, options)
    if isinstance(part, NodesAndLinks):
        return Stack(name, 1, lambda _, notes: from_pair(part.nodes, part.links, options, notes))
    if isinstance(part, Table):
        return Stack(name, 1, lambda _, notes: from_table(part, options, notes))
    return Stack(name, 1, lambda *_: part)


def _from_readings(parts: list[tuple[str, Part]], options: ReadOptions, notes: list[str]) -> Stack | None:
    tables = [part for _, part in parts if isinstance(part, Table)]
    found = [table for table in tables if holds_readings(table, options)]
    if not found:
        return None
    table = max(found, key=lambda one: (isinstance(one, Readings), len(one.rows)))
    second = next((other for other in tables if other is not table), None)
    if len(tables) < len(parts):
        raise InputError(
            f"The readings of {table.name} go with a table of links or of nodes, or with no file."
        )
    if second and not (isinstance(table, Readings) or options.connect or _names_ends(second)):
        return None  # a table of nodes, and their links with a signal strength beside each
    nodes = measured(table, options, notes)
    return Stack(table.name, 1, lambda _, notes: links_between(nodes, second, options, notes))


def _names_ends(table: Table) -> bool:
    return (
        {"source", "target"} <= set(label_roles(table.header)) if table.labelled else len(table.header) == 2
    )


def _places_links(table: Table) -> bool:
    return not table.labelled or bool({"sx", "slon"} & set(label_roles(table.header)))


def _from_matrix(parts: list[tuple[str, Part]], options: ReadOptions, notes: list[str]) -> Stack | None:
    found = {
        at: array
        for at, (_, part) in enumerate(parts)
        if isinstance(part, Array | Table) and (array := as_matrix(part, options, paired=len(parts) > 1))
    }
    if not found:
        return None
    at = max(
        found,
        key=lambda at: (not suits_coordinates(found[at].values.shape), looks_like_gains(found[at].values)),
    )
    values = found[at].values
    second = parts[1 - at][1] if len(parts) == 2 else None
    names_nodes = isinstance(second, Table) and _names_ends(second) and not _places_links(second)
    if is_between_nodes(found[at], options, names_nodes, notes):
        if not (second is None or isinstance(second, Table)):
            raise InputError(f"The gains of {found[at].name} go with a table of links or of nodes.")
        nodes = measured_matrix(found[at], options, notes)
        return Stack(nodes.name, 1, lambda _, notes: links_between(nodes, second, options, notes))
    other_reading = (isinstance(parts[at][1], Table) and not found[at].ids) or suits_coordinates(values.shape)
    gains = matrix.links_of(found[at], options, notes, other_reading and values.dtype.kind != "c")
    if len(parts) == 2:
        return _with_positions(gains, _from_positions([parts[1 - at]], options))
    if options.conditions:
        raise InputError(f"{gains.name}: the option where keeps rows of a table, not of a matrix of gains.")
    return gains


def _with_positions(gains: Stack, positions: Stack) -> Stack:
    if positions.size not in (1, gains.size):
        raise InputError(
            f"{gains.name} has {gains.size:,} layouts, but {positions.name} has {positions.size:,}."
        )

    def layout(number: int, notes: list[str]) -> Draft:
        given, placed = gains.layout(number, notes), positions.layout(number % positions.size, notes)
        if len(given.ends) != len(placed.ends):
            raise InputError(
                f"{gains.name} has gains for {len(given.ends):,} links, "
                f"but {positions.name} places {len(placed.ends):,}."
            )
        notes.append(f"The links of {positions.name} were matched in order with the rows of {gains.name}.")
        return dataclasses.replace(placed, gains=given.gains, ids=placed.ids or given.ids)

    return Stack(gains.name, gains.size, layout, gains.stacked)
