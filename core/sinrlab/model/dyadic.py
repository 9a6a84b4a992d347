"""Exact coordinates past float64, written as sums such as ``2^1024-2^256+18``."""

import math
import re
from fractions import Fraction
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError

Exact = int | Fraction

_TERM = re.compile(r"([+-]?)(?:(\d{1,400})\*(?=2\^))?(?:2\^(-?\d{1,9})|(\d{1,400}))", re.ASCII)
_MAX_TERMS = 256


def exact(value: Any) -> Exact:
    """The exact value of an integer, a float, a dyadic fraction or a written sum."""
    if isinstance(value, str):
        value = _parse(value)
    try:
        number = value if isinstance(value, int) else Fraction(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{value!r} is not a finite number.") from None
    if number.denominator & (number.denominator - 1):
        raise InputError("An exact coordinate must be a sum of powers of two.")
    if number.numerator.bit_length() > limits.EXACT_BITS or number.denominator.bit_length() > 1100:
        raise InputError(
            f"An exact coordinate must be below 2^{limits.EXACT_BITS}, in steps of 2^-1074 or more."
        )
    return int(number) if number.denominator == 1 else number


def _parse(text: str) -> Exact:
    compact = text.replace(" ", "")
    total: Exact = 0
    at = 0
    for _ in range(_MAX_TERMS):
        term = _TERM.match(compact, at)
        if term is None or (at and not term[1]):
            break
        sign, factor, exponent, whole = term.groups()
        shift = int(exponent or 0)
        if not -1074 <= shift <= limits.EXACT_BITS:
            raise InputError(f"2^{shift} is past the limit of 2^-1074 to 2^{limits.EXACT_BITS}.")
        size = int(whole or factor or 1) * (1 << shift if shift >= 0 else Fraction(1, 1 << -shift))
        total += -size if sign == "-" else size
        at = term.end()
        if at == len(compact):
            return total
    raise InputError(f"{text[:40]!r} is not a sum of up to {_MAX_TERMS} terms such as 2^1024-2^256+18.")


def written(value: Exact) -> str:
    """A short sum that `exact` reads back.

    >>> written(2**1024 - 2**256 + 18)
    '2^1024-2^256+18'
    """
    rest, shift = value.numerator, 1 - value.denominator.bit_length()
    window = 1 << 64
    terms = []
    while rest:
        zeros = (rest & -rest).bit_length() - 1
        rest, shift = rest >> zeros, shift + zeros
        factor = (rest + window // 2) % window - window // 2
        rest -= factor
        if 0 <= shift < 32:
            terms.append(f"{factor << shift:+d}")
        else:
            terms.append(f"{factor:+d}*2^{shift}".replace("+1*", "+").replace("-1*", "-"))
    return "".join(reversed(terms)).removeprefix("+") or "0"


def lg(value: Exact) -> float:
    """lg of a non-negative exact number."""
    return math.log2(value.numerator) - math.log2(value.denominator) if value else -math.inf


def ceil_lg(value: Exact) -> int:
    """⌈lg value⌉, with no rounding."""
    return (value.numerator - 1).bit_length() - (value.denominator.bit_length() - 1)
