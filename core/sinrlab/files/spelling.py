"""How numbers and ids are spelled in the files that we write, so that they read back exactly."""

import re
from collections.abc import Iterable, Sequence

from sinrlab.errors import InputError
from sinrlab.model import dyadic

TOTAL = re.compile(r"(?:(?:grand )?totals?|sum|summe|gesamt):?", re.IGNORECASE)

# What a spreadsheet would run, or turn into a number, date, time or truth value; and our comment marks.
_NEEDS_GUARD = re.compile(
    r"""[=+\-@\#%＝＋－＠\ufeff] | // | (?:true|false)\Z
    | (?!(?:0|[1-9][0-9]{0,10})\Z) (?!e\d+\Z) (?=\D*+\d)
      (?:[\d\s.,:/%$€£()+\-e] | [ap]m\Z
         | (?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})++\Z""",
    re.IGNORECASE | re.VERBOSE,
)
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


def number(value: float) -> int | float:
    """Return the float, as an integer where that is shorter and the same."""
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def coordinate(value: float | dyadic.Exact) -> int | float | str:
    """Return a number, or for an exact coordinate past float64 a sum of powers of two."""
    if isinstance(value, float):
        return number(value)
    if -(10**15) < value < 10**15 and float(value) == value:
        return number(float(value))
    text = dyadic.written(value)
    dyadic.exact(text)  # refuses a sum too long to be read back
    return text


def guarded(text: str) -> str:
    """Return text for a CSV cell, with the apostrophe that keeps it text in a spreadsheet.

    >>> [guarded(text) for text in ("a", "7", "007", "=1+1", "a ")]
    ['a', '7', "'007", "'=1+1", "'a '"]
    """
    if "\0" in text:
        raise InputError(f"CSV cannot hold the id {text!r}. Save as JSON instead.")
    core = text.strip("'")
    if core != core.strip():
        return f"'{text}'"
    return f"'{text}" if _needs_guard(core) else text


def unguarded(cell: str) -> str:
    """Return the text that `guarded` was given. Other apostrophes stay, as in 's-Hertogenbosch."""
    if not cell.startswith("'"):
        return cell
    core = cell.strip("'")
    if core != core.strip():
        return cell[1:-1] if cell.endswith("'") else cell
    return cell[1:] if _needs_guard(core) else cell


def _needs_guard(text: str) -> bool:
    return bool(_NEEDS_GUARD.match(text) or TOTAL.fullmatch(text))


def csv_text(
    header: Sequence[str], rows: Iterable[Iterable[object]], booleans: tuple[str, str] = ("False", "True")
) -> str:
    """Return the rows as CSV. Text is `guarded`, None is an empty cell, and numbers keep every digit.

    Text with any usual delimiter is quoted, so that it stays in one cell.
    """

    def cell(value: object) -> str:
        if isinstance(value, str):
            text = guarded(value)
            return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
        return "" if value is None else booleans[value] if isinstance(value, bool) else str(value)

    return "".join(",".join(map(cell, row)) + "\n" for part in ([header], rows) for row in part)
