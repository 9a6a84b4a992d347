"""Vary one parameter over seeded instances, on any executor."""

import dataclasses
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping, MutableMapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from sinrlab.analysis.journal import Run, append_run, code_version, open_journal, result_key
from sinrlab.analysis.processes import executor_error, killed_its_worker, local_processes
from sinrlab.arguments import one_or_many, optional, optional_functions
from sinrlab.errors import InputError
from sinrlab.generators.catalogue import checked_options, checked_size, generate
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import ALGORITHMS, SWEPT, algorithm, resolved
from sinrlab.solving.solve import solve

PARAMETERS = {"n": "n", "delta": "Δ", "alpha": "α", "beta": "β", "gamma": "γ", "z": "z"}
MAX_RUNS = 100_000

VARIED_SETTING = {"alpha": "alpha", "beta": "beta", "gamma": "power", "z": "separation"}
"""The setting that each parameter stands for. The other parameters are the generator's."""

_MAX_SUBMITTED = 1_000


@dataclass(frozen=True)
class Point:
    """The mean over seeds, with its 95% confidence interval (Student's t, cut at 0; NaN for one seed)."""

    x: float
    algorithm: str
    mean: float
    low: float
    high: float
    runs: int
    infeasible: int


@dataclass(frozen=True)
class Refusal:
    """A run that gave no answer: its algorithm refused the instance, failed, or ran out of time."""

    x: float
    algorithm: str
    seed: int
    reason: str


@dataclass(frozen=True)
class Sweep:
    """A sweep, as far as it has got.

    Attributes
    ----------
    vary, kind, n, values, algorithms, seeds, options
        What was asked for, as in the arguments of `sweep`.
    settings : Settings
        What all the runs share.
    planned : int
        The number of runs in the whole sweep.
    runs : list of Run
        Those that gave an answer.
    refusals : list of Refusal
        Those that gave none. The means leave them out.
    """

    vary: str
    kind: str
    n: int | None
    settings: Settings
    planned: int
    runs: list[Run] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    values: tuple[float, ...] = ()
    algorithms: tuple[str, ...] = ()
    seeds: int = 0
    options: Mapping[str, float] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A sweep that an earlier release pickled has no refusals."""
        vars(self).update({"refusals": []} | state)

    @property
    def finished(self) -> int:
        """The number of runs that are over, with or without an answer."""
        return len(self.runs) + len(self.refusals)

    def powers(self) -> dict[str, str | float]:
        """Return the power that each algorithm ran under, which is its own default if the sweep set none.

        The dictionary is empty if the sweep varies the power.
        """
        if self.vary == "gamma":
            return {}
        names = self.algorithms or [run.algorithm for run in self.runs if run.algorithm in ALGORITHMS]
        return {name: self.settings.power or algorithm(name, self.settings.problem).power for name in names}

    def table(self) -> list[Point]:
        """Return a point for each algorithm and value that has at least one run."""
        from scipy.special import stdtrit

        cells: dict[tuple[str, float], list[Run]] = {}
        for run in self.runs:
            cells.setdefault((run.algorithm, run.x), []).append(run)
        points = []
        for (name, x), runs in cells.items():
            values, count = np.array([run.value for run in runs], dtype=float), len(runs)
            mean = float(values.mean())
            half = (
                float(stdtrit(count - 1, 0.975) * values.std(ddof=1)) / count**0.5 if count > 1 else math.nan
            )
            infeasible = sum(not run.feasible for run in runs)
            points.append(Point(x, name, mean, max(mean - half, 0.0), mean + half, count, infeasible))
        return points


@dataclass(frozen=True)
class _Task:
    """One run to be made: the arguments of `generate`, and the settings for `solve`."""

    x: float
    kind: str
    n: int | None
    options: dict[str, float]
    settings: Settings

    @property
    def key(self) -> str:
        """All the inputs of the run, under which the journal keeps it."""
        instance = {"x": self.x, "kind": self.kind, "n": self.n, "options": self.options}
        solver = {"settings": json.loads(result_key(self.settings)), "version": code_version()}
        return json.dumps(instance | solver, sort_keys=True)

    def __call__(self) -> Run | Refusal:
        settings = self.settings
        try:
            instance = generate(self.kind, self.n, seed=settings.seed, **self.options)
            result = solve(instance.replace(settings=settings))
        except InputError as error:
            return self.refusal(str(error))
        except MemoryError:
            return self.refusal("It needs more memory than there is.")
        if result.verdict == "not decided":  # it must not be counted as infeasible
            return self.refusal("The powers of a slot were not found, so its feasibility is not decided.")
        return Run(
            self.x, str(settings.algorithm), settings.seed, result.value, result.feasible, result.seconds
        )

    def refusal(self, reason: str) -> Refusal:
        return Refusal(self.x, str(self.settings.algorithm), self.settings.seed, reason)


def sweep(
    vary: str,
    values: Iterable[float | str] | float,
    /,
    algorithms: Iterable[str] = SWEPT,
    *,
    kind: str = "uniform",
    n: int | None = None,
    options: Mapping[str, float] | None = None,
    seeds: int = 10,
    executor: Executor | None = None,
    journal: str | Path | None = None,
    known: dict[str, Run] | None = None,
    progress: Callable[[Sweep], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Sweep:
    """Run the algorithms at each value of one parameter, on an instance for each seed.

    Parameters
    ----------
    vary : str
        "n", "delta", "alpha", "beta", "gamma" or "z".
    values : number, str, or several
        The values of that parameter.
    algorithms : str, callable, or several
        Names from the registry, or your own functions.
    kind, n, options
        The kind of instance, its size and the generator's options, as for `generate`.
    seeds : int
        The number of instances for each value. The first has the settings' `seed`.
    executor : concurrent.futures.Executor, optional
        Where the runs are made. The default is a pool of local processes, so a script must call this
        function under ``if __name__ == "__main__"``.
    journal : str or Path, optional
        A file to which finished runs are appended. A run is not repeated if the file has it with the same
        settings, the same version of sinrlab and the same code of your own.
    known : dict, optional
        A dictionary that serves as a journal in memory.
    progress : callable, optional
        Called with the sweep so far, as runs finish.
    stop : callable, optional
        Once it returns true, the sweep ends with the runs so far.
    **settings
        Fields of `Settings`, which override the generator's own. `time_limit` is for each run.

    Returns
    -------
    Sweep
        Its `table()` has the means. A run that gives no answer is listed in its `refusals`.

    Raises
    ------
    InputError
        If an argument is wrong, if every run is refused, or if the executor breaks down.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> done = sweep("alpha", [2, 3], "approx-log-n", n=1, seeds=2, executor=ThreadPoolExecutor(1))
    >>> [(point.x, point.mean) for point in done.table()], len(done.refusals)
    ([(3.0, 1.0)], 2)
    """
    optional_functions(progress=progress, stop=stop)
    optional(Mapping, "a dictionary", options=options)
    optional(MutableMapping, "a dictionary", known=known)
    optional(str | PathLike, "a path", journal=journal)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor; got {type(executor).__name__}.")
    options = checked_options(kind, options or {})
    n = None if n is None else checked_size(n)
    base = generate(kind, 0, seed=0, **options).settings.updated(**settings)
    plan = _checked_plan(Sweep(vary, kind, n, base, 0, options=options), values, algorithms, seeds)
    tasks = _tasks(plan)
    done = {} if known is None else known
    refused: dict[str, Refusal] = {}  # these are not journalled, so a resumed sweep tries them again

    def so_far() -> Sweep:
        runs = [done[key] for key in tasks if key in done]
        refusals = [refused[key] for key in tasks if key in refused]
        return dataclasses.replace(plan, planned=len(tasks), runs=runs, refusals=refusals)

    with ExitStack() as stack:
        log = stack.enter_context(open_journal(Path(journal), done)) if journal is not None else None
        waiting = [key for key in reversed(tasks) if key not in done]
        executor = executor or stack.enter_context(local_processes())
        running: dict[Future[Run | Refusal], str] = {}
        stack.callback(lambda: [future.cancel() for future in running])
        while (waiting or running) and not (stop and stop()):
            while waiting and len(running) < _MAX_SUBMITTED:
                key = waiting.pop()
                with executor_error():
                    running[executor.submit(tasks[key])] = key
            finished = wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done
            for future in finished:
                key = running.pop(future)
                outcome = _outcome(future, tasks[key])
                if isinstance(outcome, Refusal):
                    refused[key] = outcome
                    continue
                done[key] = outcome
                if log is not None:
                    append_run(log, key, outcome)
            if finished and progress is not None:
                progress(so_far())
    if len(refused) == len(tasks):
        raise InputError(so_far().refusals[0].reason)
    return so_far()


def _outcome(future: Future[Run | Refusal], task: _Task) -> Run | Refusal:
    with executor_error():
        if killed_its_worker(future.exception()):
            return task.refusal("The Dask worker died during this run, perhaps for lack of memory.")
        return future.result()


def _checked_plan(plan: Sweep, values: object, algorithms: object, seeds: int) -> Sweep:
    """Add the values, algorithms and seeds to the plan. Wrong ones are refused before any process starts."""
    vary = plan.vary
    if not isinstance(vary, str) or vary not in PARAMETERS:
        raise InputError(f"Cannot vary {vary!r}. Choose one of: {', '.join(PARAMETERS)}.")
    if isinstance(seeds, bool) or not isinstance(seeds, Integral):
        raise InputError(f"The number of seeds must be a whole number; got {seeds!r}.")
    units = ("dB",) if vary == "beta" else ()
    xs = sorted({quantity(value, f"A value of {PARAMETERS[vary]}", units) for value in one_or_many(values)})
    names = [algorithm(name, plan.settings.problem).name for name in resolved(one_or_many(algorithms))]
    if not 0 < len(xs) * len(names) * int(seeds) <= MAX_RUNS:
        raise InputError(
            f"A sweep needs a value, an algorithm and a seed, and at most {MAX_RUNS:,} runs in all."
        )
    if vary == "n" and not all(x.is_integer() and x >= 1 for x in xs):
        raise InputError("Every value of n must be a whole number from 1.")
    return dataclasses.replace(plan, values=tuple(xs), algorithms=tuple(names), seeds=int(seeds))


def _tasks(plan: Sweep) -> dict[str, _Task]:
    """Return every run of the plan, by its key."""
    tasks = []
    for name, x in itertools.product(plan.algorithms, plan.values):
        n, options, settings = plan.n, dict(plan.options or {}), plan.settings.updated(algorithm=name)
        if plan.vary == "n":
            n = checked_size(int(x))
        elif plan.vary == "delta":
            options = checked_options(plan.kind, options | {"delta": x})
        else:
            settings = settings.updated(**{VARIED_SETTING[plan.vary]: x})
        for seed in range(settings.seed, settings.seed + plan.seeds):
            tasks.append(_Task(x, plan.kind, n, options, settings.updated(seed=seed)))
    return {task.key: task for task in tasks}
