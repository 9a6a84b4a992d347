"""Cut an instance down to a minimal one that still shows a trouble."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sinrlab.arguments import one_of, optional_functions
from sinrlab.errors import InputError
from sinrlab.formatting import counted, listed
from sinrlab.model.instance import Instance, settings_for
from sinrlab.solving.checking import check
from sinrlab.solving.registry import PROVER, QUICK, algorithm, with_algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab.solving.supplied import Slots, supplied

TROUBLES = {"failing": "a slot fails", "suboptimal": "the algorithm misses the optimum"}


@dataclass(frozen=True)
class Shrunk:
    """A smaller instance, with the settings that show the trouble and a note that describes it.

    `minimal`: without any one of its links the trouble is gone. False if time ran out first.
    `slots`: what is left of the schedule, if one was given. `power_db`: its powers, if it had its own.
    """

    instance: Instance
    minimal: bool
    slots: tuple[tuple[str, ...], ...] | None = None
    power_db: tuple[tuple[float, ...], ...] | None = None


def shrink(
    instance: Instance,
    trouble: str = "failing",
    /,
    *,
    slots: Slots | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Shrunk:
    """Remove links while a slot still fails, or the algorithm still misses the optimum.

    Parameters
    ----------
    instance : the links.
    trouble : "failing" or "suboptimal".
    slots : a schedule in any form that `check` takes, to be used in place of the algorithm's.
    stop : once it returns true, the search ends with the smallest instance so far.
    **settings : fields of `Settings`, which override the instance's own. `time_limit` covers the search.

    Returns
    -------
    A `Shrunk`: the smaller `instance`, whether it is `minimal`, and what is left of any given `slots`.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 1), (900, 0)], [(4, 0), (4, 1), (901, 0)], ids=["a", "b", "far"])
    >>> shrink(links, slots=[["a", "b", "far"]]).instance.ids
    ('a', 'b')
    """
    one_of(trouble, TROUBLES, "trouble")
    optional_functions(stop=stop)
    settings = with_algorithm(settings)
    given = None if slots is None else supplied(instance, slots, None, settings)
    chosen = settings_for(instance, settings) if given is None else given.settings
    objective = chosen.objective
    entry = algorithm(chosen.algorithm, chosen.problem)
    if trouble == "failing" and not objective.can_fail:
        raise InputError("Under the sum rate no slot fails. Shrink for the trouble suboptimal.")
    if entry.slow and slots is None:
        raise InputError(f"Shrinking runs the algorithm many times, and {entry.name} is too slow for that.")
    whole = (instance if given is None else given.network(instance).instance).replace(settings=chosen)
    deadline = time.perf_counter() + chosen.time_limit
    undecided = False

    def outcome(part: Instance) -> Result:
        if given is None:
            return solve(part)
        left = given.among(part)
        return check(part, filter(None, left.slots), left.power_db and list(filter(None, left.power_db)))

    def shown_by(rows: list[int]) -> str | None:
        """A sentence on the trouble that these links show, if they show it."""
        nonlocal undecided
        result = outcome(whole.take(rows))
        if trouble == "failing":
            failing = [slot.links for slot in result.slots if slot.verdict == "infeasible"]
            faults = result.faults if given is None else ()
            return f"The slot of {listed(failing[0])} fails." if failing else next(iter(faults), None)
        if not result.feasible:
            return None
        limit = min(2.0, chosen.time_limit)
        for method in (QUICK, PROVER):
            other = solve(
                result.instance,
                algorithm=method.name,
                power=result.settings.power,
                time_limit=limit,
                stop=stop,
            )
            value, possible = result.value, other.value
            if objective.better(possible, value) and not objective.meets(
                value, possible, other.network.weight
            ):
                subject = "The schedule" if result.supplied else entry.name
                return (
                    f"{subject} gives {objective.shown(value)} where {objective.shown(possible)} is possible."
                )
        undecided = undecided or not other.is_optimal()
        return None

    rows = list(range(len(whole)))
    finding = shown_by(rows)
    if finding is None:
        raise InputError(f"There is nothing to shrink: no sign was found that {TROUBLES[trouble]}.")
    # Delta debugging: try to drop blocks of links, and halve the block until no single link can go.
    size, minimal = max(1, len(rows) // 2), False
    while not minimal:
        before, at, undecided = len(rows), 0, False
        while at < len(rows) and time.perf_counter() < deadline and not (stop and stop()):
            fewer = rows[:at] + rows[at + size :]
            if fewer and (found := shown_by(fewer)):
                rows, finding = fewer, found
            else:
                at += size
        if at < len(rows):
            break
        minimal = size == 1 and len(rows) == before
        size = max(1, min(size, len(rows)) // 2)
    minimal = minimal and not undecided
    ending = "No link can be spared." if minimal else "Time ran out, so it may shrink further."
    note = f"Shrunk from {counted(len(whole), 'link')} to {len(rows)}. {finding} {ending}"
    small = whole.take(rows).replace(note=note)
    if given is None:
        return Shrunk(small, minimal)
    left = outcome(small).slots
    powers = None if given.power_db is None else tuple(tuple(slot.power_db.tolist()) for slot in left)
    return Shrunk(small, minimal, tuple(slot.links for slot in left), powers)
