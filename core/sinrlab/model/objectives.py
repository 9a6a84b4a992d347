"""The objectives: what an answer is worth, which of two is better, and the words for it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from sinrlab.errors import InputError
from sinrlab.formatting import counted, shown
from sinrlab.model.arrays import Floats, Ints

ROUNDING = 1e-12
"""The relative error allowed for in a sum of weights that floats cannot add exactly."""


class Objective(ABC):
    """One value of the `problem` setting.

    name: the value of the setting. quantity: what is counted, as an axis would name it.
    summary: the goal in a few words, for menus and help texts.
    serves_all: every link is served, in as few slots as possible. Otherwise one slot is filled.
    weighted: the links' weights count.
    uses_rates: a link is worth its Shannon rate, so the value changes smoothly with every gain and power.
    can_fail: a link must reach β, so an answer has a verdict, margins, and links that are out of range.
    needs_noise: without noise the value would be infinite.
    answer_name: what an answer is called, as in "a capacity answer".
    """

    name: str
    quantity: str
    summary: str
    serves_all = False
    weighted = False
    uses_rates = False
    can_fail = True
    needs_noise = False
    answer_name = "capacity"

    @property
    def thresholded(self) -> bool:
        """The earlier name of `can_fail`."""
        return self.can_fail

    def required_sinr(self, beta: float) -> float:
        """Return the SINR under which a link fails: β, or 0 if nothing can fail."""
        return beta if self.can_fail else 0.0

    def reference_sinr(self, beta: float) -> float:
        """Return what pictures measure an SINR against: β, or 1 if nothing can fail."""
        return beta if self.can_fail else 1.0

    def copies(self, demands: Ints) -> Ints:
        """How many times each link may be served."""
        return demands if self.serves_all else np.ones_like(demands)

    def weights(self, weights: Floats) -> Floats:
        """What each link counts for."""
        return weights if self.weighted else np.ones_like(weights)

    @abstractmethod
    def value(self, slots: Sequence[Ints], weight: Floats, rates: Sequence[Floats] = ()) -> float:
        """What these slots are worth. They hold indices into `weight`, and `rates` lines up with them."""

    def merit(self, value: float) -> float:
        """The value, signed so that more is better."""
        return -value if self.serves_all else value

    def better(self, value: float, other: float) -> bool:
        return self.merit(value) > self.merit(other)

    def tighter(self, bound: float, other: float) -> float:
        """Of two true bounds on the optimum, the one that says more."""
        return min(bound, other, key=self.merit)

    def meets(self, value: float, bound: float, weight: Floats) -> bool:
        """Whether a feasible answer of this value is optimal, given a true bound."""
        return not self.better(bound, value)

    @property
    def bound_side(self) -> str:
        """The words before a bound on the optimum."""
        return "at least" if self.serves_all else "at most"

    def shown(self, value: float) -> str:
        """A value or a bound, for a sentence."""
        return f"{value:,.0f}"

    @abstractmethod
    def described(self, value: float, served: int, links: int) -> str:
        """The start of a headline, for an answer that serves so many of so many links."""


class Schedule(Objective):
    """Serve every link as often as it demands, in the fewest slots."""

    name, quantity, serves_all = "schedule", "slots", True
    answer_name = "scheduling"
    summary = "all links, in the fewest slots"

    def value(self, slots: Sequence[Ints], weight: Floats, rates: Sequence[Floats] = ()) -> float:
        return len(slots)

    def described(self, value: float, served: int, links: int) -> str:
        return counted(value, "slot")


class Capacity(Objective):
    """Fit the most links into one slot."""

    name, quantity = "capacity", "links"
    summary = "the most links in one slot"

    def value(self, slots: Sequence[Ints], weight: Floats, rates: Sequence[Floats] = ()) -> float:
        return sum(map(len, slots))

    def described(self, value: float, served: int, links: int) -> str:
        return f"{served:,} of {counted(links, 'link')}"


class WeightedCapacity(Capacity):
    """Fit the most weight into one slot."""

    name, quantity, weighted = "weighted", "weight", True
    summary = "the most weight in one slot"

    def value(self, slots: Sequence[Ints], weight: Floats, rates: Sequence[Floats] = ()) -> float:
        total = math.fsum(one for slot in slots for one in weight[slot].tolist())
        return int(total) if total.is_integer() and total < 2**53 else total

    def meets(self, value: float, bound: float, weight: Floats) -> bool:
        """Rounding is forgiven only where it cannot hide a link, that is, below the lightest weight."""
        if adds_exactly(weight):
            return value >= bound
        rounding = 2 * ROUNDING * bound
        return bool(value >= bound - rounding and rounding < weight[weight > 0].min())

    def shown(self, value: float) -> str:
        return f"{value:,.0f}" if value == int(value) and value < 2**53 else shown(value, 11)

    def described(self, value: float, served: int, links: int) -> str:
        return f"weight {self.shown(value)} ({super().described(value, served, links)})"


class SumRate(Objective):
    """Turn on the links that give the greatest Σ w·lg(1 + SINR/Γ)."""

    name, quantity, answer_name = "rate", "sum rate (bit/s/Hz)", "sum-rate"
    weighted = uses_rates = needs_noise = True
    can_fail = False
    summary = "the links to turn on, for the greatest sum of Shannon rates"

    def value(self, slots: Sequence[Ints], weight: Floats, rates: Sequence[Floats] = ()) -> float:
        return math.fsum(weight[slot] @ rate for slot, rate in zip(slots, rates, strict=True))

    def meets(self, value: float, bound: float, weight: Floats) -> bool:
        """Logarithms are rounded, so a billionth is forgiven."""
        return value >= bound * (1 - 1e-9)

    def shown(self, value: float) -> str:
        return f"{value:,.2f}" if 1 <= value < 1e12 else shown(value, 3)

    def described(self, value: float, served: int, links: int) -> str:
        return f"{self.shown(value)} bit/s/Hz, {served:,} of {counted(links, 'link')} on"


OBJECTIVES = {one.name: one for one in (Schedule(), Capacity(), WeightedCapacity(), SumRate())}
THRESHOLDED = tuple(name for name, objective in OBJECTIVES.items() if objective.can_fail)


def named_objective(name: object) -> Objective:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"Unknown problem {name!r}. Choose one of: {', '.join(OBJECTIVES)}.")
    return OBJECTIVES[name]


def adds_exactly(weight: Floats) -> bool:
    """Whether floats hold every sum and difference of these weights, as they do for modest whole numbers."""
    last_digit = math.ulp(math.fsum(weight.tolist()))
    return bool((weight % last_digit == 0).all())
