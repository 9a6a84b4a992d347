"""Comparisons between facts, such as ``optimum power=mean <= 0.5 * optimum power=uniform``.

They are data: a fixed pattern reads them, and nothing in them is run.
"""

import math
import re
from dataclasses import dataclass
from operator import eq, ge, gt, le, lt, ne

from sinrlab.errors import InputError
from sinrlab.formatting import quoted
from sinrlab_explorer.lessons.facts import UNDEFINED, Fact, Values, parse_fact

_SIGN = re.compile(r" (<=|>=|==|!=|<|>) ")
_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)(e-?\d+)?")

_COMPARISONS = {"<": lt, "<=": le, "==": eq, "!=": ne, ">=": ge, ">": gt}


@dataclass(frozen=True)
class Condition:
    """A comparison of `left` with `factor` times `right`, which is a fact, a number or a word."""

    text: str
    left: Fact
    sign: str
    right: Fact | float | str
    factor: float = 1

    @property
    def facts(self) -> list[Fact]:
        return [self.left, self.right] if isinstance(self.right, Fact) else [self.left]

    def holds(self, values: Values) -> bool | None:
        """Return whether it is true, or None if a side is undefined, not yet known, or only a range."""
        if any(values.get(fact, UNDEFINED) == UNDEFINED for fact in self.facts):
            return None
        if isinstance(self.right, str):
            return (values[self.left] == self.right) == (self.sign == "==")
        left = values[self.left].number
        right = self.factor * (values[self.right].number if isinstance(self.right, Fact) else self.right)
        if math.isnan(left) or math.isnan(right):
            return None
        if math.isclose(left, right, rel_tol=1e-9):
            left = right
        return _COMPARISONS[self.sign](left, right)


def parse_condition(text: str) -> Condition:
    """Read ``FACT SIGN RIGHT``, where RIGHT is a 'word', a number, a fact or ``NUMBER * FACT``."""
    parts = _SIGN.split(" ".join(text.split()))
    if len(parts) != 3:
        raise InputError(
            f"the condition {quoted(text)} needs one of {', '.join(_COMPARISONS)}, with a space on each side."
        )
    left, sign, right = parse_fact(parts[0]), parts[1], parts[2]
    if len(right) > 1 and right[0] == right[-1] == "'":
        if sign not in ("==", "!="):
            raise InputError(f"in {quoted(text)}, words can only be compared by == or !=.")
        return Condition(text, left, sign, right[1:-1])
    if _NUMBER.fullmatch(right):
        return Condition(text, left, sign, float(right))
    factor, times, fact = right.partition(" * ")
    if times and _NUMBER.fullmatch(factor):
        return Condition(text, left, sign, parse_fact(fact), float(factor))
    return Condition(text, left, sign, parse_fact(right))
