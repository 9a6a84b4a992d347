"""Which column of a table plays which role."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.loaded import EXAMPLE_TABLE, Ambiguous, not_a_known_format
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables.labels import role_of, squeezed, unit_of
from sinrlab.files.tables.numbers import is_number, tidy
from sinrlab.files.tables.selection import note_dropped_channels
from sinrlab.files.tables.stray_parts import check_unused
from sinrlab.files.tables.table import SAMPLE_ROWS, Table
from sinrlab.formatting import counted, listed, quoted
from sinrlab.model.node_names import NAME_COLUMNS

LENGTH_UNITS = ("m", "km", "cm", "mm", "ft")

Columns = dict[str, int]


@dataclass(frozen=True)
class Form:
    """One way to give positions or ends: the sets of roles that are complete, fullest first."""

    complete: tuple[tuple[str, ...], ...]

    @property
    def roles(self) -> tuple[str, ...]:
        return self.complete[0]

    def filled(self, columns: Columns) -> tuple[str, ...] | None:
        present = {role for role in self.roles if role in columns}
        return next((roles for roles in self.complete if set(roles) == present), None)


ENDS = Form((("sx", "sy", "sz", "rx", "ry", "rz"), ("sx", "sy", "rx", "ry"), ("sx", "rx")))
DEGREE_ENDS = Form((("slon", "slat", "rlon", "rlat"),))
NAMED_ENDS = Form((("source", "target"),))
POINT = Form((("x", "y", "z"), ("x", "y"), ("x",)))
DEGREE_POINT = Form((("lon", "lat"),))

FORMS = (ENDS, DEGREE_ENDS, NAMED_ENDS, POINT, DEGREE_POINT)
ROLES = (
    *("id", "sx", "sy", "rx", "ry", "weight", "demand", "sz", "rz", "slat", "slon", "rlat", "rlon"),
    *("source", "target", "node", "x", "y", "z", "lat", "lon", "metric", "power_db"),
)
LINK_ROLES = ("id", "source", "target", "weight", "demand", "power_db")
NODE_ROLES = ("node", "x", "y", "z", "lat", "lon")

_WEAK_LEVEL = re.compile(r"-(?:[2-9]\d|1\d\d)(?:[.,]\d*)?")  # from −20 to −199 dBm
_IN_DEGREES = {ENDS: DEGREE_ENDS, POINT: DEGREE_POINT}


def choose(
    table: Table, options: ReadOptions, notes: list[str], forms: Sequence[Form], offered: Sequence[str]
) -> tuple[Form, Columns]:
    """Return the form that the table has, out of `forms`, and the columns of its roles among `offered`."""
    given = mapped(table, options, offered, ROLES)
    asked = [form for form in forms if any(given.get(role) is not None for role in form.roles)]
    if table.labelled:
        found = _by_label(table, given, offered)
    else:
        found = {} if asked else _by_position(table, forms, notes)
    taken = set(given.values())
    columns = {role: column for role, column in found.items() if role not in given and column not in taken}
    columns |= {role: column for role, column in given.items() if column is not None}

    able = [form for form in asked or forms if form.filled(columns)]
    if not able or (not asked and any(_partly(form, columns) for form in forms[: forms.index(able[0])])):
        if not table.labelled and not given and ENDS in forms and _has_no_use(table):
            raise not_a_known_format(table.name)
        raise unmapped(table, _lacking(table, asked or forms, columns), offered)
    form = able[0]
    if _IN_DEGREES.get(form) in able:
        meant = options.coordinates or table.coordinates
        if meant in (None, "ask"):
            raise table.question(
                f"{table.name} has both x, y and latitude, longitude. "
                'Set the option coordinates to "plane" or "lonlat".',
                "coordinates",
                ("plane", "lonlat"),
            )
        form = form if meant == "plane" else _IN_DEGREES[form]
    others = {role for other in FORMS if other is not form for role in other.roles}
    columns = {role: column for role, column in columns.items() if role not in others}
    if form in (ENDS, DEGREE_ENDS):
        columns |= _name_columns(table, given, form, columns)
    unused = [
        column
        for column, label in enumerate(table.header)
        if column not in columns.values() and (label or any(table.column(column)))
    ]
    if not given.keys() & set(form.roles):
        _check_one_axis(table, form, columns, unused, offered)
        if form is not NAMED_ENDS:
            check_unused(table, {role: columns[role] for role in form.filled(columns) or ()}, unused, offered)
    selecting = {label.casefold() for label, _ in options.conditions}
    unused = [column for column in unused if table.header[column].casefold() not in selecting]
    _check_units(table, [columns[role] for role in form.roles if role in columns])
    if ignored := [quoted(table.header[column] or column + 1) for column in unused]:
        noun = "column" if len(ignored) == 1 else "columns"
        notes.append(f"{table.name}: ignored the {noun} {listed(ignored)}.")
    if form not in (POINT, DEGREE_POINT):
        note_dropped_channels(table, notes)
    return form, columns


def _name_columns(table: Table, given: dict[str, int | None], form: Form, columns: Columns) -> Columns:
    """Return the two columns that name the ends of links which also have positions, or nothing."""
    labels = label_roles(table.header) if table.labelled else []
    found = {}
    for role in NAMED_ENDS.roles:
        labelled = [at for at, own in enumerate(labels) if own == role and at not in columns.values()]
        column = given.get(role, labelled[0] if len(labelled) == 1 else None)
        if column is None or max(map(len, table.column(column)), default=0) > limits.ID_CHARACTERS + 2:
            return {}  # a name may have two apostrophes that guard it
        found[role] = column
    if found.keys() <= given.keys() or tuple(table.header[at] for at in found.values()) == NAME_COLUMNS:
        return found
    # Labels such as start and end may hold times. They hold names only if each name has one position.
    placing = [table.column(columns[role]) for role in form.filled(columns) or ()]
    half = len(placing) // 2
    positions: dict[str, list[str]] = {}
    for column, axes in zip(found.values(), (placing[:half], placing[half:]), strict=True):
        for name, *position in zip(table.column(column), *axes, strict=True):
            if name and positions.setdefault(name, position) != position:
                return {}
    return found


def mapped(
    table: Table, options: ReadOptions, offered: Sequence[str], known: Sequence[str]
) -> dict[str, int | None]:
    """Return the user's own choices among the offered roles. None drops a role."""
    given: dict[str, int | None] = {}
    for role, label in options.mapping.items():
        if role not in known and label != "":
            raise InputError(f"Unknown role {quoted(role)} in columns. The roles are: {', '.join(known)}.")
        if role in offered:
            given[role] = None if label == "" else _index(table, label, offered)
    used = [column for column in given.values() if column is not None]
    for column in used:
        if used.count(column) > 1:
            raise unmapped(table, f"{table.title(column)} is given two roles", offered)
    return given


def unmapped(table: Table, cause: str, offered: Sequence[str]) -> Ambiguous:
    """Return the question which column plays which role, with an example that suits this table."""
    message = f"{table.name}: {cause}."
    if table.labelled:
        message += f" Its columns are {listed([quoted(label) for label in table.header])}."
    if example := _example(table, offered):
        mapping = ",".join(f"{role}={column + 1}" for role, column in example.items())
        message += f" Set the option columns, by label or number, as in {mapping}."
    else:
        message += f" It has too few suitable columns. A table such as this would open:\n{_needed(offered)}"
    return table.question(message, "columns", offered)


def _needed(offered: Sequence[str]) -> str:
    if "sx" in offered:
        return EXAMPLE_TABLE
    if "slot" in offered:
        return "link,slot\na,1"
    if "rssi" in offered:
        return "source,target,rssi\na,b,-61"
    return "node,x,y\na,0,0" if "x" in offered else "source,target\na,b"


def _example(table: Table, offered: Sequence[str]) -> Columns:
    """Return roles for columns whose cells can play them, or nothing if the table has too few."""
    numeric = _numeric_columns(table)
    if "sx" in offered or "rssi" in offered:
        if looks_like_readings(table):
            return {"source": 0, "target": 1, "rssi": 2}
        if "rssi" in offered:
            levels = [column for column in numeric if column > 1]
            return {"source": 0, "target": 1, "rssi": levels[0]} if levels else {}
        roles = ("sx", "sy", "rx", "ry") if len(numeric) >= 4 else ("x", "y")
        if len(numeric) > len(roles) and numeric[0] == 0:
            del numeric[0]  # it is likely to number the rows
        return dict(zip(roles, numeric, strict=False)) if len(numeric) >= 2 else {}
    if "x" in offered:
        axes = numeric[-2:]
        others = [column for column in range(len(table.header)) if column not in axes]
        names = [column for column in others if _all_differ(table.column(column))]
        return {"node": names[0], "x": axes[0], "y": axes[1]} if names and len(axes) == 2 else {}
    roles = ("link", "slot") if "slot" in offered else ("source", "target")
    return dict(zip(roles, (0, 1), strict=True)) if len(table.header) >= 2 else {}


def _numeric_columns(table: Table) -> list[int]:
    """Return the columns whose first rows hold numbers and nothing else."""
    start = table.first_rows(SAMPLE_ROWS)
    filled = [[cell for cell in start.column(column) if cell] for column in range(len(table.header))]
    return [column for column, cells in enumerate(filled) if cells and all(map(is_number, cells))]


def _has_no_use(table: Table) -> bool:
    """Return whether the table has neither a number in its first rows, nor just two columns of names."""
    cells = [cell for row in table.rows[:SAMPLE_ROWS] for cell in row]
    return len(table.header) != 2 and not any(map(is_number, cells))


def looks_like_readings(table: Table) -> bool:
    """Return whether the rows look like "sender, receiver, dBm": two names of one kind, and a weak level."""
    if len(table.header) != 3 or len(table.rows) < 2:
        return False
    start = table.first_rows(SAMPLE_ROWS)
    senders, receivers, levels = (start.column(column) for column in range(3))
    are_names = not any(map(is_number, receivers)) or (
        all(cell.isdecimal() for cell in senders + receivers) and bool(set(senders) & set(receivers))
    )
    return are_names and all(_WEAK_LEVEL.fullmatch(tidy(cell)) for cell in levels)


def one_each(table: Table, roles: Iterable[tuple[int, str]], offered: Sequence[str]) -> Columns:
    """Return the column of each role, where no role may have two."""
    columns: Columns = {}
    for column, role in roles:
        if columns.setdefault(role, column) != column:
            both = f"columns {columns[role] + 1} and {column + 1}"
            raise unmapped(table, f"{both} could each be {role}", offered)
    return columns


def _index(table: Table, label: str | int, offered: Sequence[str]) -> int:
    if isinstance(label, str):
        same: Callable[[str], str]
        for same in (str, str.casefold):
            matches = [column for column, own in enumerate(table.header) if same(own) == same(label)]
            if len(matches) > 1:
                raise unmapped(table, f"{len(matches)} columns are labelled {quoted(label)}", offered)
            if matches:
                return matches[0]
    if str(label).isdecimal() and len(str(label)) < 9 and 1 <= int(label) <= len(table.header):
        return int(label) - 1
    raise unmapped(table, f"there is no column {quoted(label)}", offered)


def label_roles(header: Sequence[str]) -> list[str | None]:
    """Return the role of each label, given the others."""
    roles = [role_of(label) for label in header]
    words = [squeezed(label) for label in header]
    if any(role and role[0] == "0" for role in roles):  # x0, y0, x1, y1
        shift = {"0": "s", "s": "r"}
        roles = [
            shift[role[0]] + role[1:] if role and role[0] in shift and ("0" in word or "1" in word) else role
            for role, word in zip(roles, words, strict=True)
        ]
    if {"tx", "ty"} <= set(words):  # t means target beside sx, sy; else transmitter
        end = "r" if {"sx", "sy"} <= set(words) else "s"
        roles = [
            end + word[1] if word in ("tx", "ty", "tz") else role
            for role, word in zip(roles, words, strict=True)
        ]
    if "rx" in words and ("ry" not in roles or roles.count("rx") > 1) and "source" in roles:
        roles[words.index("rx")] = "target"  # tx and rx name nodes
    return roles


def _by_label(table: Table, given: dict[str, int | None], offered: Sequence[str]) -> Columns:
    free = [
        (column, role)
        for column, role in enumerate(label_roles(table.header))
        if role and role not in given and column not in given.values()
    ]
    placed = "sx" in offered and any(role in ENDS.roles + DEGREE_ENDS.roles for _, role in free)
    skipped = ("id", "node", *NAMED_ENDS.roles) if placed else ("id", "node")
    columns = one_each(
        table, [pair for pair in free if pair[1] in offered and pair[1] not in skipped], offered
    )

    ids = [column for column, role in free if role == "id"]
    ids.sort(key=lambda column: squeezed(table.header[column]) != "id")
    nodes = [column for column, role in free if role == "node"]
    names = [column for column, role in free if role == "name"]
    if table.header[0] in ("", "#") and 0 not in given.values():
        names.append(0)  # the index column that pandas and R write
    if "id" not in offered:
        firm = [column for column in nodes if squeezed(table.header[column]).endswith("id")]
        best = {"node": firm + ids + nodes + names}
    else:
        best = {"id": ids or [column for column in names if _all_differ(table.column(column))]}
        best["node"] = nodes if "node" in offered else []
    return columns | {role: found[0] for role, found in best.items() if found}


def _all_differ(cells: list[str]) -> bool:
    return len(set(cells) - {""}) == len(cells)


def _by_position(table: Table, forms: Sequence[Form], notes: list[str]) -> Columns:
    """Return each role's column from the columns' order.

    Without a header, a documented order is taken only if the first column shows which one it is.
    """
    first, width = table.column(0), len(table.header)
    if width == 1 and not any(map(is_number, first[:200])):
        raise not_a_known_format(table.name, f"no table was found in it. It starts with {quoted(first[0])}")
    if ENDS in forms and (looks_like_readings(table) or _has_no_use(table)):
        return {}
    worded = 2 * sum(not is_number(cell) for cell in first[:200] if cell) > len(first[:200])
    counting = len(first) > 1 and any(
        first == list(map(str, range(start, start + len(first)))) for start in (0, 1)
    )
    order: tuple[str, ...] = ()
    if NAMED_ENDS in forms and ENDS not in forms:
        order = ("source", "target") if width == 2 else ()
    elif ENDS not in forms:
        order = ("node", "x", "y") if width == 3 else ()
    elif width == 4 and not worded:
        order = ("sx", "sy", "rx", "ry")
    elif width == 2 and not worded and not counting:
        order = ("x", "y")
    elif worded or counting:
        plain = ("id", "sx", "sy", "rx", "ry", "weight", "demand")
        if width == 3:
            order = ("node", "x", "y")
        elif 5 <= width <= 7:
            order = plain[:width]
    if order:
        notes.append(f"{table.name} has no header. Its columns were read as {', '.join(order)}.")
    return {role: column for column, role in enumerate(order)}


def _partly(form: Form, columns: Columns) -> bool:
    return form is not NAMED_ENDS and sum(role in columns for role in form.roles) > 1


def _lacking(table: Table, forms: Sequence[Form], columns: Columns) -> str:
    form = max(forms, key=lambda form: sum(role in columns for role in form.roles))
    present = {role for role in form.roles if role in columns}
    if not present:
        if table.labelled:
            return f"no column is known to hold the {'ends' if form is NAMED_ENDS else 'positions'}"
        return (
            f"there is no header, and {counted(len(table.header), 'column')} can be read in more than one way"
        )
    sets = [roles for roles in form.complete if present < set(roles)]
    return f"there is no column for {', '.join(role for role in sets[-1] if role not in present)}"


def _check_one_axis(
    table: Table, form: Form, columns: Columns, unused: list[int], offered: Sequence[str]
) -> None:
    """Ask if a table with one coordinate may not describe a line.

    One coordinate means the line only if no other column could be a second one.
    """
    roles = form.filled(columns)
    if roles in (("sx", "rx"), ("x",)):
        numbered = any(squeezed(table.header[columns[role]])[-1:].isdigit() for role in roles)
        if numbered or any(is_number(cell) for column in unused for cell in table.column(column)[:20]):
            raise unmapped(
                table, "there is no column for y, and it is not clear that it describes a line", offered
            )


def _check_units(table: Table, columns: list[int]) -> None:
    lengths = {unit_of(table.header[column]) for column in columns} & set(LENGTH_UNITS)
    if len(lengths) > 1:
        raise InputError(f"{table.name}: the coordinates mix units ({', '.join(sorted(lengths))}). Use one.")
