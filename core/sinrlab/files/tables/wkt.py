"""Columns of well-known text, as QGIS, PostGIS and GeoPandas write geometry, turned into coordinates."""

import dataclasses
import re
from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.columns import label_roles
from sinrlab.files.tables.labels import role_of
from sinrlab.files.tables.projection import known_system
from sinrlab.files.tables.table import Table, Typed
from sinrlab.formatting import counted, quoted

# Collections are left out: they can nest without end.
WKT = re.compile(
    r"\s*+(?:SRID=(\d{1,9});)?((?:MULTI)?(?:POINT|LINESTRING) ?Z?M? ?(?:\([^A-DF-Z]*\)|EMPTY))\s*+", re.I
)
_GEOMETRY_WORD = re.compile("geometry|geom|wkt|point|position|location", re.IGNORECASE)
_FIRST_AXES = ("x", "sx", "lat", "slat")


def with_wkt_coordinates(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    """Return the table with columns of coordinates in place of geometry.

    A line runs from its first position to its last. A table with other positions stays as it is.
    """
    if any(role in _FIRST_AXES for role in (*map(role_of, table.header), *options.mapping)):
        return table
    columns = sorted({at for row in table.rows[:50] for at, cell in enumerate(row) if WKT.fullmatch(cell)})
    columns = [column for column in columns if column < len(table.header)]
    if not columns:
        return table
    if len(columns) > 1:
        roles = label_roles([_GEOMETRY_WORD.sub("", table.header[column]) for column in columns])
        ends = dict(zip(roles, columns, strict=True))
        if len(columns) > 2 or ends.keys() != {"source", "target"}:
            raise InputError(
                f"{table.name} has several columns of geometry. Keep one, or label two columns of points "
                "sender and receiver."
            )
        columns = [ends["source"], ends["target"]]
    shapes = [_positions(table, column) for column in columns]
    sizes = {len(shape) for column in shapes for shape in column} - {0}
    if max(sizes, default=0) > 1 and (1 in sizes or len(columns) > 1):
        raise InputError(f"{table.name} has both points and lines. Keep one kind, as with the option where.")
    if bent := sum(len(shape) > 2 for shape in shapes[0]):
        notes.append(
            f"{table.name}: {counted(bent, 'line')} with bends became straight links from end to end."
        )
    labels = ("x", "y") if sizes == {1} and len(columns) == 1 else ("sx", "sy", "rx", "ry")
    width, rows = len(table.header), []
    for cells, first, last in zip(table.rows, shapes[0], shapes[-1], strict=True):
        values = [*first[0], *last[-1]] if first and last else [""] * 4
        kept = ["" if at in columns else cell for at, cell in enumerate((cells + [""] * width)[:width])]
        rows.append([*kept, *map(Typed, values[: len(labels)])])
    header = ["" if at in columns else label for at, label in enumerate(table.header)]
    codes = {found[1] for cell in table.column(columns[0]) if (found := WKT.fullmatch(cell)) and found[1]}
    if len(codes) > 1:
        raise InputError(f"{table.name}: its geometries have different SRIDs. Convert them to one system.")
    system = known_system(f"EPSG:{codes.pop()}") if codes else None
    return dataclasses.replace(
        table,
        header=(*header, *labels),
        rows=rows,
        labelled=True,
        unfinished=False,
        coordinates=system or table.coordinates or "ask",
    )


def _positions(table: Table, column: int) -> list[list[Any]]:
    """Return the x and y of each position of each row's geometry."""
    import shapely

    cells = table.column(column)
    texts = [found[2] if (found := WKT.fullmatch(cell)) else None for cell in cells]
    with np.errstate(all="ignore"):
        shapes = shapely.from_wkt(np.array(texts, dtype=object), on_invalid="ignore")
    positions = []
    for row, (shape, parts) in enumerate(zip(shapes, shapely.get_num_geometries(shapes), strict=True)):
        if cells[row] and (shape is None or parts > 1):
            raise InputError(
                f"{table.place(row, column)}: {quoted(cells[row])} is not one whole POINT or LINESTRING."
            )
        positions.append(shapely.get_coordinates(shape).tolist())
    return positions
