"""Schedules that people bring. Whether they serve the right links is for the checker to say."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.draft import check_count, check_size
from sinrlab.files.formats import archive, delimited, workbook
from sinrlab.files.options import ReadOptions
from sinrlab.files.schedule import Supplied
from sinrlab.files.source import Source
from sinrlab.files.spelling import unguarded
from sinrlab.files.tables.columns import FORMS, NAMED_ENDS, label_roles, mapped, one_each, unmapped
from sinrlab.files.tables.labels import role_of, squeezed, with_mapped
from sinrlab.files.tables.link_tables import check_complete
from sinrlab.files.tables.numbers import is_number, read_numbers
from sinrlab.files.tables.records import records_table
from sinrlab.files.tables.selection import kept_rows, note_dropped_channels
from sinrlab.files.tables.table import NodesAndLinks, Table
from sinrlab.formatting import quoted
from sinrlab.model.settings import MODEL_SETTINGS, Settings

ROLES = ("link", "slot", "power_db", "power", "source", "target")

_SLOT = re.compile(r"(?:time)?slots?(?:id|no|number|index)?|colou?r|round|time|t")
_SLOT_NAME = re.compile(r"\s*(?:(?:time.?)?slot|schedule)", re.IGNORECASE)
_POWER = re.compile(r"(?:tx|transmit)?(?:powers?|pwr|p)(?:in)?(db|dbm|dbw|mw|w|linear|)")
_NUMBERED = re.compile(r"(\D{0,20}?)(\d{1,15})(?:[.,]0+)?")
_NO_SLOT = re.compile(r"nan|n/?a|null|none|-?inf|#.*|-[\d.]*", re.IGNORECASE)


def read_schedule(name: str, data: bytes, options: ReadOptions | None = None) -> Supplied:
    """Read a table of link and slot, or JSON: a result, a list of slots, or an object from id to slot.

    >>> read_schedule("plan.csv", b"link,slot,power\\na,2,100\\nb,1,1")
    Supplied(slots=[['b'], ['a']], power_db=[[0.0], [20.0]], notes=())
    """
    source = schedule_source(name, data, options)
    options, notes = source.options, source.notes
    if table := schedule_table(source):
        return _from_table(table, options, notes)
    parsed = source.json
    schedule = _from_json(name, parsed, options, notes)
    return replace(schedule, model=_stated_model(parsed))


def _stated_model(parsed: Any) -> dict[str, Any]:
    """Return the settings of the model that a JSON result was made for."""
    stated = parsed.get("settings") if isinstance(parsed, dict) else None
    if not isinstance(stated, dict):
        return {}
    if "proof" in parsed:  # sinrlab wrote it, and left out the newer settings that had their defaults
        stated = vars(Settings()) | stated
        return {key: stated[key] for key in (*MODEL_SETTINGS, "power")}
    return {key: stated[key] for key in MODEL_SETTINGS if key in stated}


def could_be_slots(name: str, data: bytes) -> bool:
    """Return whether the file is a JSON list of lists that could as well be ids as coordinates.

    That is so if it holds texts, or different whole numbers that count up from about zero.
    """
    try:
        parsed = schedule_source(name, data, None).json
    except InputError:
        return False
    if not (isinstance(parsed, list) and all(isinstance(slot, list) for slot in parsed)):
        return False
    entries = [entry for slot in parsed for entry in slot]
    if entries and all(isinstance(entry, str) for entry in entries):
        return not any(map(is_number, entries)) or len(set(entries)) == len(entries)
    are_small = all(type(entry) is int and 0 <= entry < 2 * len(entries) for entry in entries)
    return len(parsed) > 1 and are_small and len(set(entries)) >= max(1, 0.9 * len(entries))


def is_schedule(name: str, data: bytes, options: ReadOptions | None = None) -> bool:
    """Return whether the file's columns or keys name slots, and give no positions."""
    try:
        source = schedule_source(name, data, options)
        table = schedule_table(source)
    except InputError:
        return False
    first = source.json[0] if table is None and source.json and isinstance(source.json, list) else None
    if table is None and isinstance(source.json, dict):  # a result, or a map between ids and slots
        entries = [*source.json, *(value for value in source.json.values() if isinstance(value, str))]
        return not source.json.keys() & {"format", "type", "nodes"} and any(map(_SLOT_NAME.match, entries))
    if table is not None and not table.labelled:  # rows such as: a, slot 1
        return len(table.header) == 2 and _SLOT_NAME.match(table.rows[0][-1]) is not None
    labels = list(table.header if table else first if isinstance(first, dict) else ())[:200]
    if table is None and "links" in labels:  # a list of slots
        return True
    roles = set(map(source.vocabulary, labels))
    placed = any(
        role in form.roles for role in label_roles(labels) for form in FORMS if form is not NAMED_ENDS
    )
    # A column such as "time" means a slot only if every other column suits a schedule too.
    named = any(map(_SLOT_NAME.match, labels)) or not roles & {None, "source", "target"}
    names_links = "link" in roles or {"source", "target"} <= roles
    return "slot" in roles and names_links and named and not placed


def schedule_source(name: str, data: bytes, options: ReadOptions | None) -> Source:
    """Return the file, unpacked, with the vocabulary of a schedule's labels."""
    check_size(name, len(data))
    options = options or ReadOptions()
    source = Source(name, data, options, with_mapped(schedule_role, options), [])
    return archive.read(source) if archive.recognises(source) else source


def schedule_table(source: Source) -> Table | None:
    """Return the table in a workbook or in text, or None for JSON."""
    if workbook.recognises(source):
        tables = workbook.read(source)
        if isinstance(tables, NodesAndLinks):
            raise InputError(f"{source.name}: a schedule is one sheet.")
        return tables[0]
    return delimited.read(source)[0] if source.json is None else None


def _from_json(name: str, parsed: Any, options: ReadOptions, notes: list[str]) -> Supplied:
    if isinstance(parsed, dict):
        if parsed.get("format") == "sinrlab" and "links" in parsed:
            raise InputError(f"{name} is an instance, not a schedule.")
        inner = [parsed[key] for key in ("slots", "schedule") if isinstance(parsed.get(key), list | dict)]
        parsed = inner[0] if inner else parsed
    if isinstance(parsed, dict):
        slots = _from_object(name, parsed, notes)
        return Supplied(list(slots.values()), None, tuple(notes), slot_names=_own_names(slots))
    if parsed and isinstance(parsed[0], dict) and "links" not in parsed[0]:
        return _from_table(records_table(name, parsed, lambda row: f"entry {row + 1}"), options, notes)
    return _from_slots(name, parsed, notes)


def schedule_role(label: str) -> str | None:
    """Return the role that a column with this label has in a schedule."""
    word = squeezed(label)
    if power := _POWER.fullmatch(word):
        return "power_db" if power[1].startswith("db") else "power"
    if _SLOT.fullmatch(word):
        return "slot"
    role = role_of(label)
    if role in NAMED_ENDS.roles:
        return role
    return "link" if role in ("id", "name") else None


def _from_table(table: Table, options: ReadOptions, notes: list[str]) -> Supplied:
    table = kept_rows(table, options.conditions, notes)
    given = mapped(table, options, ROLES, ROLES)
    columns = {role: column for role, column in given.items() if column is not None}
    if table.labelled:
        known = [(column, schedule_role(label)) for column, label in enumerate(table.header)]
        free = [(at, role) for at, role in known if role and role not in given and at not in columns.values()]
        if "link" in columns or any(role == "link" for _, role in free):
            free = [(at, role) for at, role in free if role not in NAMED_ENDS.roles]
        columns |= one_each(table, free, ROLES)
    elif len(table.header) == 2 and not columns:
        columns = {"link": 0, "slot": 1}
        notes.append(f"{table.name} has no header. Its columns were read as link, slot.")
    elif len(table.header) == 3 and not columns and all(map(_NUMBERED.fullmatch, table.column(0))):
        columns = {"slot": 0, "source": 1, "target": 2}
        notes.append(f"{table.name} has no header. Its columns were read as slot, source, destination.")
    by_ends = "link" not in columns and {"source", "target"} <= columns.keys()
    naming = NAMED_ENDS.roles if by_ends else ("link",)
    for role in (*naming, "slot"):
        if role not in columns:
            raise unmapped(table, f"no column is known to hold the {role}", ROLES)
    check_complete(table, [columns[role] for role in (*naming, "slot")])
    unknown_powers = [label for label in table.header if "pow" in label.lower() and not schedule_role(label)]
    if unknown_powers and not columns.keys() & {"power", "power_db"}:
        notes.append(f"{table.name}: ignored the column {quoted(unknown_powers[0])}.")
    note_dropped_channels(table, notes, "edit the file, or in Open or read_schedule, ")
    names = list(
        zip(*(map(unguarded, map(str, table.column(columns[role]))) for role in naming), strict=True)
    )
    for row, cells in enumerate(names):
        if "" in cells:
            raise InputError(f"{table.place(row)}: the row names no link.")
    links = [" → ".join(cells) for cells in names]
    labels = table.column(columns["slot"])
    for row, label in enumerate(labels):
        if _NO_SLOT.fullmatch(label):
            place = table.place(row, columns["slot"])
            raise InputError(f"{place}: {quoted(label)} is not a slot. Leave it empty if the link has none.")
    rows_by_slot = _grouped(labels)
    groups = list(rows_by_slot.values())
    powers = _powers(table, columns, [row for group in groups for row in group], options, notes)
    return Supplied(
        [[links[row] for row in group] for group in groups],
        None if powers is None else [[powers[row] for row in group] for group in groups],
        tuple(dict.fromkeys(notes)),
        slot_names=_own_names(rows_by_slot),
        ends=dict(zip(links, names, strict=True)) if by_ends else {},
    )


def _grouped(labels: list[str]) -> dict[str, list[int]]:
    """Return the rows of each slot, by its name. Numbered slots are sorted; others keep the file's order."""
    groups: dict[str | tuple[str, int], list[int]] = {}
    for row, label in enumerate(labels):
        if label:  # a link with no slot is not scheduled
            number = _NUMBERED.fullmatch(label)
            groups.setdefault((number[1], int(number[2])) if number else label, []).append(row)
    numbered = all(isinstance(key, tuple) for key in groups)
    keys = sorted(groups) if numbered else list(groups)
    names = _slot_names([labels[groups[key][0]] for key in keys])
    return {name: groups[key] for name, key in zip(names, keys, strict=True)}


def _slot_names(labels: list[str]) -> list[str]:
    """Return the name to show after the word "slot" for each label: "5" for "5.0" and for "slot 5"."""
    names = []
    for label in labels:
        number = _NUMBERED.fullmatch(label)
        is_plain_number = number and squeezed(number[1]) in ("", "slot", "timeslot")
        names.append(str(int(number[2])) if number and is_plain_number else label)
    return names if len(set(names)) == len(names) else labels


def _own_names(names: Iterable[str]) -> tuple[str, ...] | None:
    """Return the slots' names, or None if they are the usual 1, 2, …"""
    own = tuple(names)
    return None if own == tuple(str(number) for number in range(1, len(own) + 1)) else own


def _powers(
    table: Table, columns: dict[str, int], rows: list[int], options: ReadOptions, notes: list[str]
) -> dict[int, float] | None:
    role = next((role for role in ("power_db", "power") if role in columns), None)
    if role is None or not any(table.column(columns[role])):
        return None
    column = columns[role]
    values = read_numbers(table, [column], options.decimal, notes)[:, 0].tolist()
    unit = _POWER.fullmatch(squeezed(table.header[column]))
    shift = 30 if unit and unit[1] in ("w", "dbw") else 0
    return {row: _decibels(values[row], role, table.place(row, column)) + shift for row in rows}


def _decibels(value: object, role: str, place: str) -> float:
    if value is None or value != value:
        raise InputError(f"{place}: a power is missing. Give every link a power, or none.")
    most = limits.POWER_DB if role == "power_db" else 1e308
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > most:
        raise InputError(f"{place}: {quoted(value)} is not a usable power.")
    if role == "power_db":
        return float(value)
    if value <= 0:
        raise InputError(f"{place}: the power {value:g} is not positive. If it is in dB, label it power_db.")
    return 10 * math.log10(value)


def _from_slots(name: str, entries: list[Any], notes: list[str]) -> Supplied:
    check_count(len(entries), name, "slots")
    slots, powers, count = [], [], 0
    for number, entry in enumerate(entries, 1):
        place = f"{name}, slot {number}"
        slot = entry if isinstance(entry, dict) else {"links": entry}
        slots.append(_ids(slot.get("links"), place))
        count += len(slots[-1])
        check_count(count, name)
        key = next((key for key in ("power_db", "power", "powers") if slot.get(key) is not None), None)
        values = slot[key] if key else [None] * len(slots[-1])
        if not isinstance(values, list) or len(values) != len(slots[-1]):
            raise InputError(f"{place}: there must be one power for each of its links.")
        powers.append((place, "power_db" if key == "power_db" else "power", values))
    if all(value is None for *_, values in powers for value in values):
        return Supplied(slots, None, tuple(notes))
    decibels = [[_decibels(value, role, place) for value in values] for place, role, values in powers]
    return Supplied(slots, decibels, tuple(notes))


def _from_object(name: str, entries: dict[str, Any], notes: list[str]) -> dict[str, list[str]]:
    """Return each slot's ids from a JSON object that maps ids to slots, or slots to ids."""
    lists = [value for value in entries.values() if isinstance(value, list)]
    if any(isinstance(entry, str) for value in lists for entry in value):
        check_count(sum(map(len, lists)), name)
        slots = [_ids(value, f"{name}, slot {quoted(slot)}") for slot, value in entries.items()]
        return dict(zip(_slot_names(_ids(list(entries), name, "slot")), slots, strict=True))
    if lists and len(lists) == len(entries):
        notes.append(f"{name}: each key was read as a link, with the list of its slots.")
    pairs = []
    for link, value in entries.items():
        place = f"{name}, link {quoted(link)}"
        labels = _ids(value if isinstance(value, list) else [] if value is None else [value], place, "slot")
        if any(map(_NO_SLOT.fullmatch, labels)):
            raise InputError(f"{place}: {quoted(value)} is not a slot. Write null if the link has none.")
        pairs += [(_ids([link], place)[0], label) for label in labels]
        check_count(len(pairs), name)
    rows_by_slot = _grouped([label for _, label in pairs])
    return {slot: [pairs[row][0] for row in rows] for slot, rows in rows_by_slot.items()}


def _ids(values: object, place: str, what: str = "link") -> list[str]:
    if not isinstance(values, list):
        raise InputError(f'{place}: a slot is a list of ids, or an object with such a list as "links".')
    names = []
    for value in values:
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        if type(value) not in (str, int) or not str(value).encode(errors="replace").decode() == str(value):
            raise InputError(f"{place}: {quoted(value)} cannot name a {what}.")
        names.append(str(value))
    return names
