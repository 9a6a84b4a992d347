"""Arrays of numbers, and the links of those that hold coordinates."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrlab.errors import InputError
from sinrlab.files.draft import Draft, check_count, metric_for
from sinrlab.files.loaded import located
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.link_tables import from_table
from sinrlab.files.tables.projection import look_like_degrees
from sinrlab.files.tables.table import Table, Typed
from sinrlab.model.arrays import Floats
from sinrlab.model.gains import check_gain_count

Shape = tuple[int, ...]


@dataclass(frozen=True)
class Array:
    """Numbers that may be coordinates or gains.

    cell: says where a row and column stand in the file, if that is not by their numbers from 0.
    ids: the names of the rows, if the file has any.
    """

    name: str
    values: NDArray[Any] = field(repr=False)
    cell: Callable[[int, int], str] | None = None
    ids: list[str] | None = None


@dataclass(frozen=True)
class Stack:
    """One or more layouts of links. ``layout(k, notes)`` reads the k-th, and adds what it assumes.

    stacked: the file has an axis of layouts, so the option layout applies.
    """

    name: str
    size: int
    layout: Callable[[int, list[str]], Draft]
    stacked: bool = False


def without_unit_axes(shape: Shape) -> Shape:
    """Drop the axes of length 1 from a shape with more than three, as simulators write for one antenna."""
    kept = tuple(side for side in shape if side != 1)
    return kept if len(shape) > 3 and len(kept) in (2, 3) else shape


def suits_coordinates(shape: Shape) -> bool:
    return (len(shape) in (2, 3) and shape[-1] == 4) or shape[1:] == (2,)


def suits_gains(shape: Shape) -> bool:
    return len(shape) in (2, 3) and (shape[-1] == shape[-2] or shape[0] == shape[1])


def check_array(name: str, shape: Shape, dtype: np.dtype[Any]) -> None:
    """Refuse what can be neither coordinates nor gains, before any number is read."""
    if dtype.kind not in "fiuc":
        held = (
            "Python objects, which are never unpickled" if dtype.hasobject else f"values of type {dtype.name}"
        )
        raise InputError(f"{name}: the array holds {held}. Save an array of numbers.")
    if not (suits_coordinates(shape) or suits_gains(shape)) or min(shape) < 0:
        raise InputError(
            f"{name}: the array has shape {str(shape)[:60]}. Gains must be square: (n, n) or "
            "(layouts, n, n). Coordinates must be (n, 4), (layouts, n, 4), or (n, 2) for points."
        )
    if suits_coordinates(shape):
        check_count(shape[-2], name, "rows")
    else:
        with located(name):
            check_gain_count(shape[1])
    if 0 in shape and (len(shape) == 3 or not suits_coordinates(shape)):
        raise InputError(f"{name}: the array is empty.")


def coordinates_of(array: Array, options: ReadOptions) -> Stack:
    """Return links from shape (n, 4) or (layouts, n, 4), with columns sx, sy, rx, ry; points from (n, 2)."""
    name, shape = array.name, array.values.shape
    if array.values.dtype.kind == "c":
        raise InputError(f"{name}: the array holds complex numbers, which cannot be coordinates.")
    if not suits_coordinates(shape):
        raise InputError(f"{name}: coordinates have shape (n, 4), (layouts, n, 4) or (n, 2), not {shape}.")
    stacked = len(shape) == 3

    def layout(number: int, notes: list[str]) -> Draft:
        within = f"layout {number}, " if stacked else ""
        with np.errstate(all="ignore"):
            values = (array.values[number] if stacked else array.values).astype(float)
        for row, column in np.argwhere(~np.isfinite(values))[:1].tolist():
            cause = "NaN is not a number" if np.isnan(values[row, column]) else "the number is not finite"
            raise InputError(f"{name}, {within}row {row}, column {column}: {cause}.")
        plain = shape[-1] == 4 and not options.mapping and not options.conditions
        if plain and _is_plane(values.reshape(-1, 2, 2), options):
            metric = metric_for(2, options.metric, name)
            return Draft(name, values.reshape(-1, 2, 2), lambda row: f"{name}, {within}row {row}", metric)
        header = ("sx", "sy", "rx", "ry") if shape[-1] == 4 else ("x", "y")
        rows: list[list[str]] = [list(map(Typed, row)) for row in values.tolist()]
        return from_table(Table(name, header, rows, lambda row: f"{within}row {row}"), options, notes)

    return Stack(name, shape[0] if stacked else 1, layout, stacked)


def _is_plane(ends: Floats, options: ReadOptions) -> bool:
    return options.coordinates == "plane" or (options.coordinates is None and not look_like_degrees(ends))
