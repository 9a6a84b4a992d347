"""Numbers, lists and quoted values, written out for the sentences that users read."""

import math
import re
import sys

_SPELLINGS = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "Δ": "Delta", "ε": "epsilon", "τ": "tau", "ρ": "rho"}
    | {"−": "-", "δ": "delta", "∞": "inf", "≥": ">=", "≤": "<=", "∝": "~", "’": "'", "·": "*", "→": "->"}
)


def shown(value: float, digits: int = 3) -> str:
    """Format a number for a sentence, with about so many significant digits.

    >>> shown(1234.5), shown(0.012345), shown(math.inf)
    ('1,234', '0.0123', '∞')
    """
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}".replace("-", "−")
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:.{digits}g}").replace("-", "−")


def shown_lg(lg_value: float, digits: int = 3) -> str:
    """Format the number 2^lg_value for a sentence, however large it is."""
    if math.isinf(lg_value) or abs(lg_value) < 60:
        return shown(2.0**lg_value, digits)
    return f"2^{lg_value:.0f}".replace("-", "−")


def shown_apart(lg_a: float, lg_b: float) -> tuple[str, str]:
    """Format the two sides of an inequality, with enough digits to tell them apart."""
    for digits in range(3, 11):
        a, b = shown_lg(lg_a, digits), shown_lg(lg_b, digits)
        if a != b:
            return a, b
    return shown_lg(lg_a), shown_lg(lg_b)


def shown_db(value: float, signed: bool = False) -> str:
    """Format a value in dB to one decimal, with a plus sign too if `signed`."""
    if math.isinf(value):
        return f"{shown(value)} dB"
    return f"{round(value, 1) + 0.0:{'+' if signed else ''},.1f} dB".replace("-", "−")


def shown_hertz(hertz: float) -> str:
    """Format a frequency in GHz or MHz."""
    return f"{hertz / 1e9:g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:g} MHz"


def counted(count: float, noun: str, plural: str = "") -> str:
    """Return the count with its noun, such as '1 slot' or '2 slots'."""
    return f"{count:,.0f} {noun if count == 1 else plural or noun + 's'}"


def listed(names: list[str] | tuple[str, ...], most: int = 8) -> str:
    """Join at most so many names, as in 'a, b, c and 4 more'."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def shown_range(least: int, most: int) -> str:
    """Return the words that follow a symbol: '= 3', or 'is from 3 to 5'."""
    return f"= {least}" if least == most else f"is from {least} to {most}"


def spelled_out(text: str) -> str:
    """Spell the symbols of a text in ASCII, and escape any other letter that stdout cannot print.

    >>> spelled_out("β ≥ 3^α")
    'beta >= 3^alpha'
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.translate(_SPELLINGS).encode(encoding, "backslashreplace").decode(encoding)


def quoted(value: object) -> str:
    """Return a user's value in quotes, short and printable, for a message."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:39] + "…")
