"""A set of links, with the settings that were saved beside it."""

import hashlib
import inspect
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinrlab import limits
from sinrlab.caching import cached_property
from sinrlab.errors import InputError
from sinrlab.model import dyadic
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.gains import Gains
from sinrlab.model.geometry import NEEDS_POSITIONS, Geometry
from sinrlab.model.metrics import NO_POSITIONS, Metric, named_metric
from sinrlab.model.node_names import NAME_COLUMNS, EndNames, checked_names, ends_text, names_after_moving
from sinrlab.model.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


class Instance:
    """Immutable links. Row i runs from ``senders[i]`` to ``receivers[i]``.

    Parameters
    ----------
    senders, receivers : one point a link. On the line, coordinates that float64 cannot hold (large
        integers, or text such as "2^1024-18") are kept exactly.
    ids : a different name for each link; by default the row numbers.
    weights : what each link is worth in weighted capacity; by default 1.
    demands : how many slots each link needs; by default 1.
    power_db : each link's own power in dB (dBm under noise), which is used under ``power="given"``.
    end_names : for each link, the names of the nodes that it runs from and to. An end may have "".
    root : the name of the node that pictures mark as the root.
    metric : "euclidean", "l1", "linf", "line", "space", or a `distance_table`.
    title, note : text that is saved with the links.
    settings : what `solve` uses unless told otherwise.
    gains : given gains, which `sinrlab.read` makes from a file or an array. Positions are then optional.
    origin : the longitude and latitude of the point (0, 0), if x and y are metres east and north of it.

    Examples
    --------
    >>> links = Instance([(0, 0), (10, 0)], [(3, 4), (11, 0)], ids=["a", "b"])
    >>> len(links), links.row("b")
    (2, 1)
    """

    def __init__(
        self,
        senders: ArrayLike = (),
        receivers: ArrayLike = (),
        *,
        ids: Iterable[object] | None = None,
        weights: ArrayLike | None = None,
        demands: ArrayLike | None = None,
        power_db: ArrayLike | None = None,
        end_names: Iterable[Iterable[object]] | None = None,
        root: str | None = None,
        metric: str | Metric = "euclidean",
        title: str = "",
        note: str = "",
        settings: Settings | None = None,
        gains: Gains | None = None,
        origin: Sequence[float] | None = None,
    ) -> None:
        if gains is not None and not isinstance(gains, Gains):
            raise InputError('An array of gains needs its order: use sinrlab.read(array, gains="tx-rx").')
        self.gains = gains
        if gains is not None and (metric is NO_POSITIONS or (len(gains) and not np.size(senders))):
            self.metric = NO_POSITIONS
            self.senders, self.receivers = np.empty((2, len(gains), 0))
        else:
            self.metric = metric if isinstance(metric, Metric) else named_metric(metric)
            self.senders, self.receivers = _ends(senders, receivers, self.metric)
        count = len(self.senders)
        self.ids = tuple(map(str, range(count) if ids is None else ids))
        self._check_ids()
        if self.has_positions:
            self._check_ends()
        if gains is not None:
            self._check_gains(gains)
        self.weights = self._column(weights, "weight")
        self._refuse(~((self.weights >= 0) & (self.weights <= 1e100)), "needs a weight from 0 to 1e100")
        wanted = self._column(demands, "demand")
        whole = (wanted >= 1) & (wanted <= limits.DEMAND) & (wanted == np.floor(wanted))
        self._refuse(~whole, f"needs a whole-number demand from 1 to {limits.DEMAND:,}")
        self.demands: Ints = wanted.astype(np.int64)
        if self.demands.sum() > limits.COPIES:
            raise InputError(f"The demands add up to {self.demands.sum():,}; the limit is {limits.COPIES:,}.")
        self.power_db = None if power_db is None else self._powers(power_db)
        self.end_names = None if end_names is None else checked_names(end_names, count)
        self.root = None if root is None else str(root)
        if self.root is not None and self.root not in self.node_names:
            raise InputError(f"The root {self.root[:60]!r} is not a node of these links.")
        for text in (title, note):
            if not isinstance(text, str) or len(text) > limits.TEXT_CHARACTERS or not _encodable(text):
                raise InputError(
                    f"A title or note must be text of at most {limits.TEXT_CHARACTERS:,} characters."
                )
        self.title, self.note = title, note
        self.settings = settings or Settings()
        self.origin = None if origin is None or self.metric.axes < 2 else _origin(origin)
        for array in (self.senders, self.receivers, self.weights, self.demands):
            array.setflags(write=False)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Instance {self.title!r}: {len(self)} links, {self.metric.title}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return self.fingerprint, self.title, self.note, self.settings, self.origin, self.root

    @property
    def is_exact(self) -> bool:
        """Whether the coordinates are Python integers and fractions, not floats."""
        return bool(self.senders.dtype == object)

    @property
    def has_positions(self) -> bool:
        """Whether the links have distances, from coordinates or a table, and not only gains."""
        return self.metric.axes > 0

    @property
    def gains_follow_positions(self) -> bool:
        """Whether the gains come from the distances, so that moving a link or the path loss changes them."""
        return self.gains is None

    @property
    def tables(self) -> tuple[Floats, ...]:
        """The square tables that the instance carries: of distances, of gains, both or neither."""
        found = (self.metric.table, None if self.gains is None else self.gains.db)
        return tuple(table for table in found if table is not None)

    @property
    def is_tabulated(self) -> bool:
        """Whether it carries a table, so that coordinates alone do not describe it."""
        return bool(self.tables)

    @property
    def measured_nodes(self) -> tuple[str, ...]:
        """The names of the radios between which the gains were measured. Empty for any other links."""
        return () if self.gains is None else self.gains.nodes

    @cached_property
    def named_ends(self) -> EndNames | None:
        """The `end_names`, or else the names that measured gains or a table of distances give their nodes."""
        if self.end_names is not None:
            return self.end_names
        ends: tuple[NDArray[Any], NDArray[Any]]
        if self.gains is not None and self.gains.nodes:
            names, ends = self.gains.nodes, (self.gains.senders, self.gains.receivers)
        elif self.metric.table is not None:
            names, ends = self.metric.nodes, (self.senders[:, 0], self.receivers[:, 0])
        else:
            return None
        return tuple((names[int(a)], names[int(b)]) for a, b in zip(*ends, strict=True))

    @cached_property
    def node_names(self) -> tuple[str, ...]:
        """The different names among the `named_ends`, in the order of their first links."""
        return tuple(dict.fromkeys(name for pair in self.named_ends or () for name in pair if name))

    def name_columns(self, links: Iterable[str] | None = None) -> dict[str, list[str]]:
        """Return the columns "from" and "to" for all links or for these ids, or {} if no node has a name."""
        if not (names := self.named_ends):
            return {}
        pairs = names if links is None else [names[self.rows[link]] for link in links]
        return {column: [pair[end] for pair in pairs] for end, column in enumerate(NAME_COLUMNS)}

    def link_label(self, link: str) -> str:
        """Return the id with the names of the link's nodes, if it has any, as in "206 (n931 → n233)"."""
        pair = self.named_ends[self.rows[link]] if self.named_ends and link in self.rows else ("", "")
        return f"{link} ({ends_text(*pair)})" if any(pair) else link

    @cached_property
    def geometry(self) -> Geometry:
        """For links that may lack positions, use `Network.geometry`."""
        if not self.has_positions:
            raise InputError(NEEDS_POSITIONS)
        return Geometry(self.senders, self.receivers, self.metric)

    @cached_property
    def nodes(self) -> Ints | None:
        """``[SENDER or RECEIVER, row]``: a number that ends share if they are one node. None if unknown."""
        if self.gains is not None and self.gains.nodes:
            return np.stack([self.gains.senders, self.gains.receivers])
        if not self.has_positions:
            return None
        numbers: dict[tuple[Any, ...], int] = {}
        points = (tuple(point) for end in (self.senders, self.receivers) for point in end.tolist())
        found = [numbers.setdefault(point, len(numbers)) for point in points]
        return np.array(found, dtype=np.int64).reshape(2, len(self))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the links and their metric."""
        metric = self.metric
        words = (self.ids, metric.name, metric.dimension, metric.packing, metric.nodes)
        digest = hashlib.blake2b(repr(words).encode(), digest_size=16)
        for array in (self.senders, self.receivers, self.weights, self.demands, metric.table):
            if array is not None and array.dtype == object:
                digest.update(" ".join(map(dyadic.written, map(dyadic.exact, array.flat))).encode())
            elif array is not None:
                digest.update((array + 0).tobytes())  # adding 0 turns −0.0 into 0.0
        if self.power_db is not None:
            digest.update(b"power_db" + self.power_db.tobytes())
        if self.end_names is not None:
            digest.update(repr(self.end_names).encode())
        digest.update(b"" if self.gains is None else self.gains.digest)
        return digest.hexdigest()

    @cached_property
    def rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.ids)}

    def row(self, link: str) -> int:
        """Return the row of the link with this id, or raise InputError."""
        if link not in self.rows:
            raise InputError(f"There is no link {link!r}.")
        return self.rows[link]

    def replace(self, **changes: Any) -> "Instance":
        """Return a copy with some of the constructor's arguments changed.

        Unless `end_names` are given, the names follow the ends as `names_after_moving` describes.
        The root is dropped if its node is gone.

        Parameters
        ----------
        **changes : any arguments of `Instance`, such as `weights` or `settings`.

        Returns
        -------
        Instance
        """
        if changes.keys() == {"settings"} and isinstance(changes["settings"], Settings):
            twin = object.__new__(Instance)  # the links are unchanged, so what is cached still holds
            twin.__dict__.update(self.__dict__, **changes)
            return twin
        arguments = {name: getattr(self, name) for name in inspect.signature(Instance).parameters}
        arguments.update({"root": None} | changes)
        if self.end_names and "end_names" not in changes and changes.keys() & {"senders", "receivers"}:
            arguments["end_names"] = None
            arguments["end_names"] = names_after_moving(self, Instance(**arguments))
        copy = Instance(**arguments)
        if "root" not in changes and self.root is not None and self.root in copy.node_names:
            copy.root = self.root
        return copy

    def take(self, rows: Sequence[int] | Ints) -> "Instance":
        """Return the links of some rows, in that order.

        Parameters
        ----------
        rows : the positions of the links in `ids`, counting from 0.

        Returns
        -------
        Instance
        """
        picked = np.asarray(rows, dtype=np.int64)
        columns = {
            name: getattr(self, name)[picked] for name in ("senders", "receivers", "weights", "demands")
        }
        if self.power_db is not None:
            columns["power_db"] = self.power_db[picked]
        if self.end_names is not None:
            columns["end_names"] = [self.end_names[row] for row in picked.tolist()]
        gains = None if self.gains is None else self.gains.take(picked)
        return self.replace(ids=[self.ids[row] for row in picked], gains=gains, **columns)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each link: id, the coordinates sx, sy, rx and ry, weight, demand and any power_db.

        With a table of distances, `sender` and `receiver` name nodes. Links with only gains have neither.
        If the nodes have names, the last columns are `from` and `to`.
        """
        import pandas as pd

        columns: dict[str, Any] = {"id": list(self.ids)}
        for end, points in (("sender", self.senders), ("receiver", self.receivers)):
            if self.metric.table is not None:
                columns[end] = [self.metric.nodes[int(node)] for node in points[:, 0]]
            else:
                columns |= {end[0] + axis: values for axis, values in zip("xyz", points.T, strict=False)}
        columns |= {"weight": self.weights, "demand": self.demands}
        if self.power_db is not None:
            columns["power_db"] = self.power_db
        exact = {
            name: pd.Series(values, dtype=object)
            for name, values in columns.items()
            if self.is_exact and name in ("sx", "rx")
        }
        return pd.DataFrame(columns | exact | self.name_columns())

    def _check_ids(self) -> None:
        if len(self.ids) != len(self.senders):
            raise InputError(f"There are {len(self.senders)} links but {len(self.ids)} ids.")
        if len(set(self.ids)) != len(self.ids):
            raise InputError(f"The id {Counter(self.ids).most_common(1)[0][0]!r} is used more than once.")
        if not all(0 < len(name) <= limits.ID_CHARACTERS for name in self.ids):
            raise InputError(f"An id must have 1 to {limits.ID_CHARACTERS} characters.")
        if not _encodable("".join(self.ids)):
            raise InputError("An id holds half of a Unicode character.")

    def _check_ends(self) -> None:
        ends = np.hstack([self.senders, self.receivers])
        if not self.is_exact:
            bounded = (np.abs(ends) <= limits.COORDINATE).all(axis=1)
            self._refuse(
                np.asarray(~bounded), f"has a coordinate that is not a number within ±{limits.COORDINATE:g}"
            )
        if self.metric.table is not None:
            known = (ends >= 0) & (ends < len(self.metric.table)) & (ends == np.floor(ends))
            self._refuse(~known.all(axis=1), "names a node that the table of distances lacks")
        self._refuse(self.metric.distance(self.senders, self.receivers) == 0, "has zero length")

    def _check_gains(self, gains: Gains) -> None:
        if len(gains) != len(self):
            raise InputError(f"There are {len(self):,} links, but gains for {len(gains):,}.")
        self._refuse(np.asarray(gains.own_db == -np.inf), "has a gain of zero from its own sender")
        self._refuse(np.asarray(gains.own_db == np.inf), "has an infinite gain from its own sender")

    def _column(self, values: ArrayLike | None, what: str) -> Floats:
        try:
            column = np.ones(len(self)) if values is None else np.array(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"Every {what} must be a number.") from None
        if column.shape != (len(self),):
            raise InputError(f"There are {len(self)} links but {column.size} {what}s.")
        return column

    def _powers(self, values: ArrayLike) -> Floats:
        powers = self._column(values, "power") + 0.0  # adding 0 turns −0.0 into 0.0
        self._refuse(~(np.abs(powers) <= limits.POWER_DB), f"needs a power within ±{limits.POWER_DB:g} dB")
        powers.setflags(write=False)
        return powers

    def _refuse(self, wrong: NDArray[Any], cause: str) -> None:
        if wrong.any():
            raise InputError(f"Link {self.ids[int(np.argmax(wrong))]} {cause}.")


def _origin(origin: Any) -> tuple[float, float]:
    try:
        longitude, latitude = origin
        if abs(longitude) <= 180 and abs(latitude) <= 90:
            return float(longitude), float(latitude)
    except (TypeError, ValueError):
        pass
    raise InputError("The origin is a longitude and a latitude, in degrees.")


def _encodable(text: str) -> bool:
    return text.encode(errors="replace").decode() == text


def _ends(senders: ArrayLike, receivers: ArrayLike, metric: Metric) -> tuple[NDArray[Any], NDArray[Any]]:
    """Both ends as (n, axes) arrays: of floats, or of exact numbers where floats would round."""
    try:
        plain = all(isinstance(end, np.ndarray) and end.dtype.kind == "f" for end in (senders, receivers))
        ends = np.array([senders, receivers], dtype=object if metric.name == "line" and not plain else float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("Senders and receivers must be two equally long lists of points.") from None
    if ends.size == 0 or (ends.ndim == 2 and metric.axes == 1):
        ends = ends.reshape(2, ends.size // 2, metric.axes)
    if ends.ndim != 3 or ends.shape[2] != metric.axes:
        raise InputError(
            f"Every link needs two points, each with {metric.axes} coordinates ({metric.title})."
        )
    if ends.shape[1] > limits.LINKS:
        raise InputError(f"There are {ends.shape[1]:,} links; the limit is {limits.LINKS:,}.")
    if ends.dtype == object:
        ends = _exact_if_needed(ends)
    return ends[0], ends[1]


def _exact_if_needed(ends: NDArray[Any]) -> NDArray[Any]:
    values, past_floats = [], 0
    for value in ends.ravel():
        number: Any = value if isinstance(value, float) else dyadic.exact(value)
        past_floats += not isinstance(number, float) and (
            abs(number) > limits.COORDINATE or float(number) != number
        )
        if past_floats and ends.shape[1] > limits.EXACT_LINKS:
            raise InputError(f"With coordinates past float64 the limit is {limits.EXACT_LINKS} links.")
        values.append(number)
    if past_floats:
        return np.array([dyadic.exact(value) for value in values], dtype=object).reshape(ends.shape)
    return np.array(values, dtype=float).reshape(ends.shape)


def settings_for(instance: Instance, overrides: dict[str, Any]) -> Settings:
    """The instance's settings with a caller's overrides. Every public function starts here."""
    if not isinstance(instance, Instance):
        raise InputError(f"An Instance is needed, such as sinrlab.read gives; got {type(instance).__name__}.")
    return instance.settings.updated(**overrides)
