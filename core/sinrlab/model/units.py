"""Numbers as people type them: plain, in decibels or in watts."""

import math
import re

from sinrlab.errors import InputError

DB_PER_LG = 10 * math.log10(2)

_QUANTITY = re.compile(r"(.*?)\s*(dbm|dbw|db|mw|w)?", re.IGNORECASE | re.DOTALL)


def quantity(value: object, what: str, units: tuple[str, ...] = ()) -> float:
    """Read a finite number, or text with one of the `units`. A power is returned in milliwatts.

    `what` names the value in the message of the InputError that anything else raises.

    >>> quantity("20 dBm", "The largest power", ("dBm",))
    100.0
    """
    try:
        if isinstance(value, bool):
            raise ValueError
        unit = ""
        if isinstance(value, str):
            parts = _QUANTITY.fullmatch(value.strip()[:100].replace("−", "-"))
            if parts is None or (parts[2] and parts[2].lower() not in map(str.lower, units)):
                raise ValueError
            value, unit = parts[1], (parts[2] or "").lower()
        number = float(value)  # type: ignore[arg-type]
        if unit.startswith("db"):
            number = 10 ** (number / 10)
        if unit in ("w", "dbw"):
            number *= 1000
        if math.isfinite(number):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    forms = f", plain or in {', '.join(units)}" if units else ""
    raise InputError(f"{what} must be a finite number{forms}; got {str(value)[:40]!r}.")
