"""What an algorithm is given besides its network, and what it hands back."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network
from sinrlab.model.objectives import ROUNDING, adds_exactly
from sinrlab.model.powers import power_name
from sinrlab.solving.trace import Trace


@dataclass(frozen=True)
class Bound:
    """A proven bound on the optimum: from below for scheduling, from above for capacity.

    `kind` is a word or two ("clique", "LP"), `reason` one sentence, and `witness` the ids of
    the links that show it, if some do.
    """

    value: float
    kind: str
    reason: str
    witness: tuple[str, ...] = ()


def power_phrase(network: Network) -> str:
    """Return the phrase that names the power in a bound's reason, such as 'under mean power'."""
    powers = "any powers" if network.control else power_name(network.power)
    if network.margin > 1:
        return f"under {powers} with the margin"
    return f"under {powers}"


def rounding(network: Network) -> float:
    """The relative error to allow for in a sum of the network's weights."""
    return ROUNDING if network.objective.weighted and not adds_exactly(network.weight) else 0.0


def rounded_up(network: Network, total: float) -> float:
    """An upper bound that was summed from weights, made safe against rounding."""
    total = float(total) * (1 + rounding(network))
    return int(total) if total.is_integer() and total < 2**53 else total


def meets(network: Network, value: float, bound: float) -> bool:
    """The objective's `meets`. That reads every weight, so it is asked only near the bound."""
    objective = network.objective
    far = objective.better(bound, value) and not math.isclose(value, bound, rel_tol=2 * ROUNDING)
    return not far and objective.meets(value, bound, network.weight)


def rounding_notes(network: Network, value: float, bound: float) -> tuple[str, ...]:
    """A note, if only the rounding of weights stands between the value and the bound."""
    if meets(network, value, bound) or not math.isclose(value, bound, rel_tol=2 * rounding(network)):
        return ()
    return ("The weights differ so much that rounding could hide a light link, so optimality is not proved.",)


def never() -> bool:
    """The `stop` of a run that goes on to its end."""
    return False


@dataclass(frozen=True)
class Answer:
    """Unchecked slots of copies. Capacity has one slot.

    `lg_powers` holds one array a slot, for an algorithm that picks powers itself under control.
    `stopped` says that the time limit or the user ended a run that had more to do.
    """

    slots: list[Ints]
    bound: Bound | None = None
    lg_powers: list[Floats] | None = None
    separation: float | None = None
    rounds: int | None = None
    stopped: bool = False
    notes: tuple[str, ...] = ()
    trace: Trace | None = None


@dataclass
class Job:
    """The time limit and the callbacks of one run.

    A slow algorithm polls `over` several times a second, and passes each better answer or
    bound to `report`.
    """

    time_limit: float
    traced: bool = False
    stop: Callable[[], bool] = never
    report: Callable[[Answer], None] = lambda answer: None
    started: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, as while kernels are compiled or loaded."""
        began = time.perf_counter()
        yield
        self.started += time.perf_counter() - began

    def over(self) -> bool:
        return self.remaining == 0 or self.stop()
