"""What an algorithm is given besides its network, and what it hands back."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sinrlab.model.arrays import Floats, Ints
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
    """The clock and the audience of one run.

    A slow algorithm polls `over` several times a second, and passes each better answer or
    bound to `report`.
    """

    time_limit: float
    traced: bool = False
    stop: Callable[[], bool] = lambda: False
    report: Callable[[Answer], None] = lambda answer: None
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, as while kernels are compiled or loaded."""
        began = time.monotonic()
        yield
        self.started += time.monotonic() - began

    def over(self) -> bool:
        return self.remaining == 0 or self.stop()
