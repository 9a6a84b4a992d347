"""Cut an instance down to a minimal one that still shows a trouble."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sinrlab.analysis.checking import check
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.units import counted, listed, shown
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve

TROUBLES = {"failing": "a slot fails", "suboptimal": "the algorithm misses the optimum"}


@dataclass(frozen=True)
class Shrunk:
    """A smaller instance, with the settings that show the trouble and a note that describes it.

    `minimal`: without any one of its links the trouble is gone. False if time ran out first.
    `slots`: what is left of the schedule, if one was given.
    """

    instance: Instance
    minimal: bool
    slots: tuple[tuple[str, ...], ...] | None = None


def shrink(
    instance: Instance,
    trouble: str = "failing",
    /,
    *,
    slots: Sequence[Sequence[str]] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Shrunk:
    """Remove links while a slot still fails, or the algorithm still misses the optimum.

    With `slots`, the trouble is looked for in that schedule, under the settings' power. The
    settings' `time_limit` covers the whole search.
    """
    if trouble not in TROUBLES:
        raise InputError(f"Unknown trouble {trouble!r}. Choose one of: {', '.join(TROUBLES)}.")
    chosen = settings_for(instance, settings)
    entry = algorithm(chosen.algorithm, chosen.problem)
    if entry.slow and slots is None:
        raise InputError(f"Shrinking runs the algorithm many times, and {entry.name} is too slow for that.")
    whole = instance.replace(settings=chosen)
    deadline = time.monotonic() + chosen.time_limit
    undecided = False

    def outcome(part: Instance) -> Result:
        if slots is None:
            return solve(part)
        kept = ([link for link in slot if link in part.rows] for slot in slots)
        return check(part, [slot for slot in kept if slot])

    def shown_by(rows: list[int]) -> str | None:
        nonlocal undecided
        result = outcome(whole.take(rows))
        if trouble == "failing":
            failing = [result.slots[number].links for number in result.failing_slots]
            return f"The slot of {listed(failing[0])} fails." if failing else None
        if not result.is_feasible():
            return None
        for rival in ("first-fit", "exact"):
            limit = min(2.0, chosen.time_limit)
            better = solve(
                result.instance, algorithm=rival, power=result.settings.power, time_limit=limit, stop=stop
            )
            gain = better.value - result.value
            if (-gain if chosen.problem == "schedule" else gain) > 1e-9 * result.value:
                method = "The schedule" if result.supplied else entry.name
                return f"{method} gives {shown(result.value, 7)} where {shown(better.value, 7)} is possible."
        undecided = undecided or not better.is_optimal()
        return None

    rows = list(range(len(whole)))
    story = shown_by(rows)
    if story is None:
        raise InputError(f"There is nothing to shrink: no sign was found that {TROUBLES[trouble]}.")
    size, minimal = max(1, len(rows) // 2), False
    while not minimal:
        before, at, undecided = len(rows), 0, False
        while at < len(rows) and time.monotonic() < deadline and not (stop and stop()):
            fewer = rows[:at] + rows[at + size :]
            if fewer and (found := shown_by(fewer)):
                rows, story = fewer, found
            else:
                at += size
        if at < len(rows):
            break
        minimal = size == 1 and len(rows) == before
        size = max(1, min(size, len(rows)) // 2)
    minimal = minimal and not undecided
    ending = "No link can be spared." if minimal else "Time ran out, so it may shrink further."
    note = f"Shrunk from {counted(len(whole), 'link')} to {len(rows)}. {story} {ending}"
    small = whole.take(rows).replace(note=note)
    return Shrunk(
        small, minimal, None if slots is None else tuple(slot.links for slot in outcome(small).slots)
    )
