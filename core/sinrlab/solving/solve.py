"""Run an algorithm and check what it returns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.control import scaled_down_powers
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network
from sinrlab.model.slot import Slot, checked_slot, checked_value, lone_slots
from sinrlab.solving.job import Answer, Job
from sinrlab.solving.own.running import run_own
from sinrlab.solving.registry import algorithm, solvers_of, with_algorithm
from sinrlab.solving.result import Result
from sinrlab.user_code import OwnAlgorithm


def solve(
    instance: Instance,
    /,
    *,
    trace: bool = False,
    progress: Callable[[Result], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Run an algorithm on the links, and check its answer.

    Parameters
    ----------
    instance : the links.
    trace : record the algorithm's steps in the result.
    progress : a slow algorithm calls this with each better result.
    stop : once this returns true, a slow algorithm returns its best so far.
    **settings : fields of `Settings`, which override the instance's own. `algorithm` may be your own
        function from an instance to slots: see docs/own-algorithms.md.

    Returns
    -------
    A `Result`, with every link's power and SINR, the verdict, and a bound on the optimum.

    Examples
    --------
    >>> links = Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)])
    >>> solve(links, algorithm="udg", beta=2).headline()
    '2 slots, all feasible'
    """
    chosen = settings_for(instance, with_algorithm(settings))
    entry = algorithm(chosen.algorithm, chosen.problem)
    if entry.needs_positions and not instance.has_positions:
        able = ", ".join(solvers_of(chosen.problem, instance))
        raise InputError(
            f"The algorithm {entry.name} needs positions, and there are only gains. These work: {able}."
        )
    network = Network(instance, chosen, entry.power)
    if trace and not entry.traced:
        problem = f" for the {chosen.problem} problem" if algorithm(entry.name).traced else ""
        raise InputError(f"The algorithm {entry.name} has no steps to play{problem}.")
    if trace and network.n > limits.TRACED_COPIES:
        raise InputError(
            f"Steps are recorded for up to {limits.TRACED_COPIES} links; there are {network.n:,}."
        )
    job = Job(chosen.time_limit, trace)
    if stop is not None:
        job.stop = stop
    if progress is not None:
        # Once the run is over the final result follows at once, and a report would only delay it.
        job.report = lambda answer: None if job.over() else progress(checked(network, answer, job.elapsed))
    if not network.n:
        return checked(network, Answer([]))
    if isinstance(entry.name, OwnAlgorithm):
        return run_own(entry.name, network, job)
    with job.paused():
        run = entry.run  # imports the algorithm
    answer = run(network.target, job)
    return checked(network, answer, job.elapsed)


def checked(network: Network, answer: Answer, seconds: float = 0.0) -> Result:
    """The Result of an answer. This is the only way that an algorithm's slots reach a user."""
    slots = answer.slots
    if network.objective.serves_all:
        served = np.sort(np.concatenate([np.empty(0, np.int64), *slots]))
        if not np.array_equal(served, np.arange(network.n)) or not all(map(len, slots)):
            raise AssertionError(f"{network.settings.algorithm} did not give every link one slot")
    elif not slots:
        slots = [np.empty(0, np.int64)]
    elif len(slots) > 1:
        raise AssertionError(f"{network.settings.algorithm} gave several slots for capacity")
    powers = answer.lg_powers if network.control and answer.lg_powers else [None] * len(slots)
    alone = np.unique(network.row[[slot[0] for slot in slots if len(slot) == 1]])
    lone = dict(zip(alone.tolist(), lone_slots(network, alone), strict=True))
    known: dict[tuple[bytes, bytes], Slot] = {}

    def check(copies: Ints, lg_power: Floats | None) -> Slot:
        """Large demands repeat a slot thousands of times. It is checked once."""
        rows = network.row[copies]
        if network.objective.uses_rates:  # no power is turned down to just reach β
            return checked_slot(network, rows, lg_power)
        if len(rows) == 1:
            return lone[rows[0]]
        if lg_power is None:
            rows.sort()
        key = rows.tobytes(), b"" if lg_power is None else lg_power.tobytes()
        if key not in known:
            known[key] = checked_slot(
                network,
                rows,
                None if lg_power is None else scaled_down_powers(network.target, rows, lg_power),
            )
        return known[key]

    found = tuple(check(slot, power) for slot, power in zip(slots, powers, strict=True))
    return Result(
        network,
        found,
        checked_value(network, found),
        seconds,
        separation=answer.separation,
        rounds=answer.rounds,
        stopped=answer.stopped,
        notes=answer.notes,
        trace=answer.trace,
        own_bound=answer.bound,
    )
