"""The last step of every reader: check the links, leave out the unusable, and build the instance."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.loaded import UNPLACED, ZERO_LENGTH, LeftOut, Loaded, located
from sinrlab.formatting import counted, quoted
from sinrlab.model import dyadic
from sinrlab.model.arrays import Bools, Floats
from sinrlab.model.gains import Gains
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import METRICS, NO_POSITIONS, Metric
from sinrlab.model.node_names import ends_text
from sinrlab.solving.registry import usual_settings

Place = Callable[[int], str]

_USUAL_METRIC = {1: "line", 2: "euclidean", 3: "space"}


@dataclass(frozen=True)
class Draft:
    """Links as a file gives them.

    ends: ``[row, sender or receiver, axis]``, NaN where an end is not placed.
    place: says where a row stands in the file, for messages.
    """

    name: str
    ends: NDArray[Any]
    place: Place
    metric: Metric
    ids: Sequence[str] | None = None
    weights: Floats | None = None
    demands: Floats | None = None
    unit: str = ""
    nodes: dict[str, list[float]] = field(default_factory=dict)
    gains: Gains | None = None
    origin: tuple[float, float] | None = None
    power_db: Floats | None = None
    end_names: Sequence[Sequence[str]] | None = None
    root: str | None = None

    @staticmethod
    def of_gains(name: str, gains: Gains, place: Place, **columns: Any) -> "Draft":
        """Return links without positions. `columns` are `ids`, `weights`, `demands`, `power_db`."""
        return Draft(name, np.empty((len(gains), 2, 0)), place, NO_POSITIONS, gains=gains, **columns)

    def finish(self, notes: Sequence[str] = ()) -> Loaded:
        count = len(self.ends)
        check_count(count, self.name)
        ids = list(map(str, range(count))) if self.ids is None else self.ids
        check_ids(ids, self.place)
        weights = np.ones(count) if self.weights is None else self.weights
        demands = np.ones(count) if self.demands is None else self.demands
        self._refuse(~((weights >= 0) & (weights <= 1e100)), weights, "weight", "a number from 0 to 1e100")
        whole = (demands >= 1) & (demands <= limits.DEMAND) & (demands == np.floor(demands))
        self._refuse(~whole, demands, "demand", f"a whole number from 1 to the limit of {limits.DEMAND:,}")
        if self.ends.dtype != object:
            check_coordinates(self.ends, self.place)

        placed = np.asarray((self.ends == self.ends).all(axis=(1, 2)))
        usable = placed.copy()
        if self.gains is not None and self.gains.nodes:
            usable &= self.gains.senders != self.gains.receivers
        if self.ends.dtype == object:
            usable &= self.ends[:, 0, 0] != self.ends[:, 1, 0]
        elif self.metric.axes:
            usable[placed] &= self.metric.distance(self.ends[placed, 0], self.ends[placed, 1]) != 0
        left_out = tuple(
            LeftOut(ids[row], self.place(row), ZERO_LENGTH if placed[row] else UNPLACED, self._ends_text(row))
            for row in np.flatnonzero(~usable).tolist()
        )
        if left_out and len(left_out) == count:
            reasons = " or ".join(sorted({entry.reason for entry in left_out}))
            raise InputError(
                f"{left_out[0].place}: no link can be used ({counted(count, 'link')}: {reasons})."
            )
        with located(self.name):
            instance = Instance(
                self.ends[usable, 0],
                self.ends[usable, 1],
                ids=[ids[row] for row in np.flatnonzero(usable).tolist()] if left_out else ids,
                weights=weights[usable],
                demands=demands[usable],
                power_db=None if self.power_db is None else self.power_db[usable],
                end_names=self.end_names and list(compress(self.end_names, usable)),
                metric=self.metric,
                origin=self.origin,
                gains=None if self.gains is None else self.gains.take(np.flatnonzero(usable)),
            )
        if self.root is not None and self.root in instance.node_names:  # all its links may have been left out
            instance = instance.replace(root=self.root)
        instance = instance.replace(settings=usual_settings(instance))
        return Loaded(instance, {}, left_out, tuple(dict.fromkeys(notes)), self.unit, self.nodes)

    def _ends_text(self, row: int) -> str:
        if self.gains is not None and (nodes := self.gains.nodes):
            return ends_text(nodes[self.gains.senders[row]], nodes[self.gains.receivers[row]])
        if not (self.end_names and any(self.end_names[row])):
            return ""
        # The names of a link that is left out have not been checked.
        names = (
            name[: limits.ID_CHARACTERS].encode(errors="replace").decode() for name in self.end_names[row]
        )
        return ends_text(*names)

    def _refuse(self, wrong: Bools, values: Floats, what: str, wanted: str) -> None:
        if wrong.any():
            row = int(np.argmax(wrong))
            raise InputError(f"{self.place(row)}: the {what} is {values[row]:g}; it must be {wanted}.")


def metric_for(axes: int, chosen: str | None, name: str) -> Metric:
    """Return the chosen metric if it suits points with this many coordinates, else the usual one."""
    metric = METRICS[chosen or _USUAL_METRIC[axes]]
    if metric.axes != axes:
        raise InputError(
            f"{name}: the metric {metric.name} needs {counted(metric.axes, 'coordinate')} for each point, "
            f"and the file has {axes}."
        )
    return metric


def check_size(name: str, size: int, limit: int | None = None) -> None:
    limit = limit or limits.FILE_BYTES
    if size > limit:
        raise InputError(f"{name}: the file is larger than the limit of {limit:,} bytes.")


def check_count(count: int, name: str, what: str = "links") -> None:
    if count > limits.LINKS:
        raise InputError(f"{name}: there are more {what} than the limit of {limits.LINKS:,}.")


def check_coordinates(points: Floats, place: Place) -> None:
    wrong = np.argwhere(np.abs(points) > limits.COORDINATE)
    if len(wrong):
        raise InputError(
            f"{place(int(wrong[0, 0]))}: a coordinate is past the limit of ±{limits.COORDINATE:g}."
        )


def check_ids(ids: Sequence[str], place: Place) -> None:
    if len(set(ids)) == len(ids) and all(0 < len(name) <= limits.ID_CHARACTERS for name in ids):
        return
    first: dict[str, int] = {}
    for row, name in enumerate(ids):
        if not 0 < len(name) <= limits.ID_CHARACTERS:
            raise InputError(f"{place(row)}: an id must have 1 to {limits.ID_CHARACTERS} characters.")
        if first.setdefault(name, row) != row:
            raise InputError(f"{place(row)}: the id {quoted(name)} is repeated from {place(first[name])}.")


def line_coordinate(value: str | int, links: int) -> float | dyadic.Exact:
    """Return the exact value. With too many links to keep exactly, the first one that needs it is refused."""
    if links <= limits.EXACT_LINKS:
        return dyadic.exact(value)
    if not (isinstance(value, str) and re.search(r"\^[\d ]{4}", value)):
        number = dyadic.exact(value)
        if -limits.COORDINATE <= number <= limits.COORDINATE and float(number) == number:
            return float(number)
    raise InputError(f"with coordinates past float64 the limit is {limits.EXACT_LINKS} links.")
