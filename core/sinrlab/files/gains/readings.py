"""A table of sender, receiver and decibels, as a matrix of gains between its nodes."""

import re
from dataclasses import dataclass, field

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.draft import check_ids
from sinrlab.files.gains.matrix import UNITS, in_db
from sinrlab.files.loaded import located
from sinrlab.files.options import ReadOptions
from sinrlab.files.spelling import unguarded
from sinrlab.files.tables import columns as roles
from sinrlab.files.tables.columns import Columns
from sinrlab.files.tables.labels import squeezed
from sinrlab.files.tables.link_tables import check_complete
from sinrlab.files.tables.numbers import read_numbers
from sinrlab.files.tables.selection import kept_rows, several_channels
from sinrlab.files.tables.table import Table
from sinrlab.formatting import counted, listed, quoted, shown_db
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.gains import WIDEST_DB, check_gain_count

ROLES = ("source", "target", "rssi", "gain", "loss", "tx_power")

_LEVELS = ("rssi", "gain", "loss")
_LABELS = {
    "source": re.compile("(src|source|tx|sender|from)(mac|addr|address)"),
    "target": re.compile("(dst|dest|target|rx|receiver|to)(mac|addr|address)"),
    "rssi": re.compile("(mean|avg|average|median)?(rssi?|signal|(rx|received)power)(mean|avg)?(dbm)?|dbm"),
    "gain": re.compile("(mean|path|channel)?gain(db)?|db"),
    "loss": re.compile("(mean)?(pathloss|attenuation)(db)?|(loss|pl)db"),
    "tx_power": re.compile("(tx|sent|transmit)(power|pwr)(dbm)?"),
}


class Readings(Table):
    """A table whose format says that it holds readings, whatever file comes with it."""


class EventLog(Readings):
    """An emulator's path losses, where a pair that is not listed delivers nothing."""


@dataclass(frozen=True)
class Measured:
    """``db[a, b]`` is the gain from node a to node b. `heard` says if either was heard by the other."""

    name: str
    nodes: tuple[str, ...]
    db: Floats = field(repr=False)
    heard: Bools = field(repr=False)


def holds_readings(table: Table, options: ReadOptions) -> bool:
    """Return whether the table has a sender, a receiver and a level, and no positions."""
    if isinstance(table, Readings):
        return True
    if options.gains == "no":
        return False
    if any(options.mapping.get(level) for level in _LEVELS):
        return True
    found = {role for _, role in labelled_roles(table)}
    ends = {"source", "target"} & (found | options.mapping.keys())
    placing = {*roles.label_roles(table.header), *options.mapping} & {
        *roles.ENDS.roles,
        *roles.DEGREE_ENDS.roles,
    }
    return len(ends) == 2 and bool(found & set(_LEVELS)) and placing <= {"rx"}


def measured(table: Table, options: ReadOptions, notes: list[str]) -> Measured:
    """Return the gains between the nodes of a table of readings.

    Repeated readings are averaged in dB, and the pairs that lack one are filled in.
    """
    table = kept_rows(table, options.conditions, notes)
    name, columns = table.name, _columns(table, options, notes)
    check_complete(table, [columns["source"], columns["target"]])
    ends = [list(map(unguarded, table.column(columns[end]))) for end in ("source", "target")]
    nodes = tuple(sorted({*ends[0], *ends[1]} - {""}, key=lambda node: (len(node), node)))
    with located(name):
        check_gain_count(len(nodes))
    check_ids(nodes, lambda _: name)
    number = {node: at for at, node in enumerate(nodes)} | {"": -1}
    senders, receivers = np.array([[number[node] for node in end] for end in ends], np.int64)

    intact = _intact(table, notes)
    usable = intact & (senders >= 0) & (receivers >= 0) & (senders != receivers)
    gains = _gains(table, columns, usable, options, notes)
    usable &= np.isfinite(gains)
    if lacking := int((intact & ~usable).sum()):
        notes.append(f"{name}: skipped {counted(lacking, 'row')} with no reading between two nodes.")
    if not usable.any():
        raise InputError(f"{name}: no row has a reading between two nodes.")
    _note_spellings(name, nodes, notes)
    if found := several_channels(table, np.flatnonzero(usable).tolist()):
        label, channels = found
        notes.append(
            f"{name}: readings from {len(channels):,} channels were averaged. "
            f"For one channel, set the option where, as in {label}={channels[0]}."
        )
    if isinstance(table, EventLog) and options.unheard is None:
        options = options.updated(unheard="none")
    return between_nodes(name, nodes, senders[usable], receivers[usable], gains[usable], options, notes)


def _note_spellings(name: str, nodes: tuple[str, ...], notes: list[str]) -> None:
    """Point out names that differ only in letter case, since they may be one node."""
    spellings: dict[str, list[str]] = {}
    for node in nodes:
        spellings.setdefault(node.casefold(), []).append(node)
    if alike := [" and ".join(map(quoted, group)) for group in spellings.values() if len(group) > 1]:
        notes.append(
            f"{name}: {listed(alike, 3)} differ only in letter case, and were kept as separate nodes. "
            "If they are one node, give it one spelling."
        )


def labelled_roles(table: Table) -> list[tuple[int, str]]:
    """Return the column and the role of each label that has a role in a table of readings."""
    if not table.labelled:
        return []
    words = list(map(squeezed, table.header))
    found = [(at, role) for at, role in enumerate(roles.label_roles(table.header)) if role in ROLES]
    found += [(at, role) for at, word in enumerate(words) for role in ROLES if _LABELS[role].fullmatch(word)]
    if "mac" in words and {role for _, role in found} & {"source", "target"} == {"source"}:
        found.append((words.index("mac"), "target"))  # a log of packets is kept by their receiver
    return [(at, role) for at, role in found if role]


def _columns(table: Table, options: ReadOptions, notes: list[str]) -> Columns:
    given = roles.mapped(table, options, ROLES, (*roles.ROLES, *ROLES[2:]))
    chosen = {role: column for role, column in given.items() if column is not None}
    settled = {*given, *(_LEVELS if chosen.keys() & set(_LEVELS) else ())}
    free = [
        (at, role) for at, role in labelled_roles(table) if role not in settled and at not in chosen.values()
    ]
    columns = roles.one_each(table, free, ROLES) | chosen
    levels = [role for role in _LEVELS if role in columns]
    if not levels or not {"source", "target"} <= columns.keys():
        raise roles.unmapped(
            table, "readings need a sender, a receiver, and one of rssi, gain and loss", ROLES
        )
    level = levels[-1]  # a gain or a loss needs no sent power, so it is the safer one
    source, target, reading = (table.title(columns[role]) for role in ("source", "target", level))
    if not isinstance(table, Readings):
        notes.append(
            f"{table.name}: took {source} as the sender, {target} as the receiver "
            f"and {reading} as the {level}."
        )
    return {role: column for role, column in columns.items() if role == level or role not in _LEVELS}


def _intact(table: Table, notes: list[str]) -> Bools:
    """Return which rows passed their checksum.

    A packet that failed its checksum may carry a wrong sender and a wrong level.
    """
    words = list(map(squeezed, table.header))
    if "crc" not in words:
        return np.ones(len(table.rows), bool)
    intact = np.array([cell.lower() not in ("0", "false") for cell in table.column(words.index("crc"))], bool)
    if not intact.all():
        notes.append(f"{table.name}: skipped {counted(int((~intact).sum()), 'packet')} whose crc failed.")
    return intact


def _gains(table: Table, columns: Columns, usable: Bools, options: ReadOptions, notes: list[str]) -> Floats:
    """Return each row's gain in dB, or NaN."""
    name, level = table.name, next(role for role in _LEVELS if role in columns)
    column = columns[level]
    values = read_numbers(table, [column], options.decimal, notes)[:, 0]
    unit = options.gain_unit or ("loss-db" if level == "loss" else "db")
    said = options.gain_unit or isinstance(table, Readings) or "db" in squeezed(table.header[column])
    if level == "gain" and not said and usable.any() and not (values < 0).any():
        raise table.question(
            f"{name}: {table.title(column)} may be in dB or not. Set the option gain_unit to one of "
            f"{', '.join(UNITS)}.",
            "gain_unit",
            UNITS,
        )
    gains = in_db(values, unit)
    wrong = usable & ~np.isnan(values) & ~np.isneginf(gains) & ~(np.abs(gains) <= WIDEST_DB)
    for row in np.flatnonzero(wrong)[:1].tolist():
        raise InputError(f"{table.place(row, column)}: {values[row]:g} cannot be among {UNITS[unit]}.")
    if level != "rssi":
        if options.tx_power is not None:
            notes.append(f"{name}: its readings are gains already, so tx_power was not used.")
        return gains
    gains = gains - _sent_power(table, columns, options, notes)
    for row in np.flatnonzero(usable & (gains > 0))[:1].tolist():
        raise InputError(
            f"{table.place(row, column)}: {values[row]:g} dBm is more than was sent. Set the option "
            "tx_power, leave such rows out with the option where, or convert the column to dBm."
        )
    return gains


def _sent_power(table: Table, columns: Columns, options: ReadOptions, notes: list[str]) -> Floats | float:
    if options.tx_power is None and "tx_power" in columns:
        notes.append(f"{table.name}: a gain is the RSSI less the dBm in {table.title(columns['tx_power'])}.")
        return read_numbers(table, [columns["tx_power"]], options.decimal, notes)[:, 0]
    if options.tx_power is None:
        notes.append(f"{table.name}: the sent power was taken as 0 dBm. The option tx_power sets it.")
    return float(options.tx_power or 0)


def between_nodes(
    name: str,
    nodes: tuple[str, ...],
    senders: Ints,
    receivers: Ints,
    gains: Floats,
    options: ReadOptions,
    notes: list[str],
) -> Measured:
    """Return the matrix for readings from `senders` to `receivers`, with the missing pairs filled in."""
    size = len(nodes)
    pairs, pair_of = np.unique(senders * size + receivers, return_inverse=True)
    means = np.bincount(pair_of, gains) / np.bincount(pair_of)
    a, b = np.divmod(pairs, size)
    unheard = means.min() if options.unheard is None else float(options.unheard)
    db, heard = np.full((size, size), unheard), np.zeros((size, size), bool)
    db[b, a] = means
    db[a, b] = means  # second, so that a reading outranks the one in the other direction
    heard[a, b] = True
    one_way = int((~heard[b, a]).sum())
    heard[b, a] = True

    averaged = " A pair's gain is their mean in dB." if len(gains) > len(pairs) else ""
    notes.append(
        f"{name}: {counted(len(gains), 'reading')} of {counted(len(pairs), 'ordered pair')} among "
        f"{counted(size, 'node')}.{averaged}"
    )
    if one_way:
        notes.append(f"{counted(one_way, 'pair')} heard one way only got the same gain both ways.")
    if never := (size * (size - 1) - int(heard.sum())) // 2:
        given = "no gain at all" if np.isneginf(unheard) else shown_db(unheard)
        why = ", the weakest gain heard. The option unheard sets it" if options.unheard is None else ""
        notes.append(f"{counted(never, 'pair')} never heard got {given}{why}.")
    if alone := [quoted(nodes[at]) for at in np.flatnonzero(~heard.any(axis=1))]:
        notes.append(f"No reading involves the node {listed(alone)}.")
    return Measured(name, nodes, db, heard)
