"""The choices that settle how a file is read."""

import codecs
import csv
import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sinrlab.errors import InputError
from sinrlab.formatting import quoted
from sinrlab.model.metrics import METRICS

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

CHOICES = {
    "decimal": (".", ","),
    "delimiter": tuple(DELIMITERS),
    "comments": ("skip", "keep"),
    "coordinates": ("plane", "lonlat", "latlon"),
    "connect": ("nearest", "tree", "pairs"),
    "metric": tuple(METRICS),
    "gains": ("tx-rx", "rx-tx", "no"),
    "gain_unit": ("power", "amplitude", "db", "loss-db"),
    "between": ("links", "nodes"),
    "content": ("links", "schedule"),
}

_SYNONYMS = {
    "decimal": {"point": ".", "dot": ".", "comma": ","},
    "delimiter": {mark: name for name, mark in DELIMITERS.items()},
}
_NOT_CODE_PAGES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "undefined")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The choices that settle how a file is read. Every value may be text. None leaves it to the file.

    Parameters
    ----------
    columns : role → column label or number from 1, or the text "sx=A,sy=B". An empty label drops a role.
    encoding : the code page of text that has no byte-order mark.
    decimal : the decimal mark, "." or ",".
    delimiter : tab, semicolon, bar, comma or space.
    header : the line that holds the column labels, or "none".
    comments : whether rows that start with # but look like data are skipped or kept.
    sheet : a workbook's sheet or a list in JSON, by name or by number from 1. Two names with a comma
        between them give the nodes and then the links.
    layout : the index, from 0, into a stack of arrays, or "all".
    variable : the name of an array in an .npz or .mat file.
    gains : in a matrix of gains, a row is a sender (tx-rx) or a receiver (rx-tx); "no" for coordinates.
    gain_unit : what the gains are: power, amplitude, db or loss-db.
    between : whether the rows and columns of a matrix of gains are links or nodes.
    tx_power : the power in dBm that was sent while signal strengths were measured.
    unheard : the gain in dB of a pair that was never heard, or "none".
    coordinates : whether a pair of numbers is x and y (plane) or degrees (lonlat, latlon).
    connect : how points become links: nearest, tree or pairs.
    root : the node that a tree points to; by default the first. Points without names count from 1.
    metric : replaces the metric that the file implies.
    where : keeps the rows with these values: "status=active,band=5", a list of such texts, or a dict.
    content : whether the file holds links or a schedule, where either could be opened.

    Examples
    --------
    >>> ReadOptions(columns="sx=A, sy=2").mapping
    {'sx': 'A', 'sy': '2'}
    """

    columns: Mapping[str, str | int] | str | None = None
    encoding: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    header: int | str | None = None
    comments: str | None = None
    sheet: str | int | None = None
    layout: int | str | None = None
    variable: str | None = None
    gains: str | None = None
    gain_unit: str | None = None
    between: str | None = None
    tx_power: float | str | None = None
    unheard: float | str | None = None
    coordinates: str | None = None
    connect: str | None = None
    root: str | int | None = None
    metric: str | None = None
    where: Mapping[str, object] | Sequence[str | tuple[str, str]] | str | None = None
    content: str | None = None

    def __post_init__(self) -> None:
        given = {name: value for name, value in vars(self).items() if value is not None and value != ""}
        clean: dict[str, Any] = dict.fromkeys(vars(self))
        for name, value in given.items():
            if name in CHOICES:
                clean[name] = _choice(name, str(value))
            elif name == "columns":
                clean[name] = _mapping(value)
            elif name == "where":
                clean[name] = _conditions(value) or None
            elif name == "encoding":
                clean[name] = _encoding(str(value))
            elif name in ("sheet", "variable", "root"):
                clean[name] = str(value)
            elif name in ("tx_power", "unheard"):
                clean[name] = _decibels(name, str(value))
            elif name == "layout" and str(value).strip().lower() == "all":
                clean[name] = "all"
            else:
                clean[name] = _whole(name, str(value))
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def __hash__(self) -> int:
        return hash((frozenset(self.mapping.items()), *(vars(self) | {"columns": None}).values()))

    @property
    def mapping(self) -> dict[str, str | int]:
        return dict(self.columns) if isinstance(self.columns, Mapping) else {}

    @property
    def conditions(self) -> tuple[tuple[str, str], ...]:
        """`where`, as pairs of column and value."""
        return _conditions(self.where or ())

    def updated(self, /, **changes: Any) -> "ReadOptions":
        """Return a copy with some options changed. New columns add to those already mapped."""
        for name in changes:
            if name not in vars(self):
                raise InputError(f"Unknown option {quoted(name)}. The options are: {', '.join(vars(self))}.")
        if changes.get("columns"):
            changes["columns"] = self.mapping | _mapping(changes["columns"])
        return dataclasses.replace(self, **changes)


def _choice(name: str, value: str) -> str:
    word = value.strip().lower() or value
    word = _SYNONYMS.get(name, {}).get(word, word)
    if word not in CHOICES[name]:
        choices = ", ".join(f'"{choice}"' for choice in CHOICES[name])
        raise InputError(f"The option {name} is one of {choices}; got {quoted(value)}.")
    return word


def _whole(name: str, value: str) -> int:
    word = value.strip().lower()
    if name == "header" and word == "none":
        return 0
    if not (word.isdecimal() and len(word) < 10):
        raise InputError(f"The option {name} must be a whole number from 0; got {quoted(value)}.")
    return int(word)


def _decibels(name: str, value: str) -> float:
    word = value.strip().lower().replace("−", "-")
    if name == "unheard" and word in ("none", "-inf"):
        return float("-inf")
    unit, example = ("dB", "-110dB, or none") if name == "unheard" else ("dBm", "-17dBm")
    try:
        if abs(number := float(word.removesuffix(unit.lower()))) <= 500:
            return number
    except ValueError:
        pass
    raise InputError(f"The option {name} is a number of {unit}, such as {example}; got {quoted(value)}.")


def _encoding(name: str) -> str:
    try:
        if codecs.lookup(name).name not in _NOT_CODE_PAGES:
            "a".encode(name)  # refuses codecs that are not for text
            return name
    except (LookupError, ValueError):
        pass
    raise InputError(f"Unknown encoding {quoted(name)}. Examples: utf-8, utf-16, cp1252, cp1251, shift_jis.")


def _mapping(columns: object) -> dict[str, str | int]:
    if isinstance(columns, str) and len(columns) < 10_000:
        entries = next(csv.reader([" ".join(columns.splitlines())], skipinitialspace=True), [])
        if all("=" in entry for entry in entries if entry):
            columns = dict(entry.split("=", 1) for entry in entries if entry)
    if not isinstance(columns, Mapping):
        raise InputError(f"The option columns has the form sx=A,sy=B,rx=C,ry=D; got {quoted(columns)}.")
    return {
        str(role).strip().lower(): label if isinstance(label, int) else str(label or "").strip()
        for role, label in columns.items()
    }


def _conditions(where: object) -> tuple[tuple[str, str], ...]:
    pairs: list[Sequence[object]] = []
    if isinstance(where, Mapping):
        for label, values in where.items():
            pairs += [(label, one) for one in (values if isinstance(values, list | tuple) else [values])]
    else:
        for entry in where if isinstance(where, list | tuple) else [where]:
            if isinstance(entry, str) and len(entry) < 10_000:
                parts = next(csv.reader([" ".join(entry.splitlines())], skipinitialspace=True), [])
                pairs += [part.split("=", 1) for part in parts if part]
            else:
                pairs.append(entry if isinstance(entry, tuple) else ())
    if not all(len(pair) == 2 and str(pair[0]).strip() for pair in pairs):
        raise InputError(f"The option where has the form COLUMN=VALUE,COLUMN=VALUE; got {quoted(where)}.")
    return tuple((str(label).strip(), str(value).strip()) for label, value in pairs)
