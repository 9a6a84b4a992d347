"""Vary one parameter over seeded instances, on any executor."""

import dataclasses
import json
import math
from collections.abc import Callable, Iterable, Mapping, MutableMapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from sinrlab.analysis.journal import Run, append_run, code_version, open_journal
from sinrlab.analysis.processes import local_processes
from sinrlab.arguments import one_or_many, optional, optional_functions
from sinrlab.errors import InputError
from sinrlab.generators.catalogue import checked_options, checked_size, generate
from sinrlab.model.own_algorithm import OwnAlgorithm
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import algorithm, resolved
from sinrlab.solving.solve import solve

PARAMETERS = {"n": "n", "delta": "Δ", "alpha": "α", "beta": "β", "gamma": "γ", "z": "z"}
MOST_RUNS = 100_000

_SETTING = {"alpha": "alpha", "beta": "beta", "gamma": "power", "z": "separation"}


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
class Sweep:
    """The runs that are done, of the `planned` number."""

    vary: str
    kind: str
    n: int | None
    settings: Settings
    planned: int
    runs: list[Run] = field(default_factory=list)

    def table(self) -> list[Point]:
        """A point for each algorithm and value."""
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
        name = self.settings.algorithm
        version = code_version() + (name.code.version if isinstance(name, OwnAlgorithm) else "")
        return json.dumps(dataclasses.asdict(self) | {"version": version}, sort_keys=True)

    def __call__(self) -> Run:
        settings = self.settings
        instance = generate(self.kind, self.n, seed=settings.seed, **self.options)
        result = solve(instance.replace(settings=settings))
        return Run(
            self.x, str(settings.algorithm), settings.seed, result.value, result.feasible, result.seconds
        )


def sweep(
    vary: str,
    values: Iterable[float | str] | float,
    /,
    algorithms: Iterable[str] = ("udg", "h", "first-fit"),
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
    vary : "n", "delta", "alpha", "beta", "gamma" or "z".
    values : its values.
    algorithms : a name or a function, or several.
    kind, n, options : the kind of instance, its size and the generator's options, as for `generate`.
    seeds : the number of instances for each value. The first has the settings' `seed`.
    executor : where the runs are made. The default is a pool of local processes, so a script must
        call this under ``if __name__ == "__main__"``.
    journal : a file to which finished runs are appended. Those that this same version of sinrlab
        made are not repeated.
    known : a dictionary that serves as a journal in memory.
    progress : called with the sweep so far, as runs finish.
    stop : once it returns true, the sweep ends with the runs so far.
    **settings : fields of `Settings`, which override the generator's own.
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
    tasks = _plan(vary, values, algorithms, seeds, _Task(math.nan, kind, n, options, base))
    done = {} if known is None else known
    with ExitStack() as stack:
        log = stack.enter_context(open_journal(Path(journal), done)) if journal is not None else None

        def so_far() -> Sweep:
            return Sweep(vary, kind, n, base, len(tasks), [done[key] for key in tasks if key in done])

        waiting = [key for key in reversed(tasks) if key not in done]
        executor = executor or stack.enter_context(local_processes())
        running: dict[Future[Run], str] = {}
        stack.callback(lambda: [future.cancel() for future in running])
        while (waiting or running) and not (stop and stop()):
            while waiting and len(running) < 1_000:
                key = waiting.pop()
                running[executor.submit(tasks[key])] = key
            finished = wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done
            for future in finished:
                key = running.pop(future)
                try:
                    done[key] = future.result()
                except BrokenExecutor:
                    guard = 'In a script, call sweep under `if __name__ == "__main__":`.'
                    raise InputError(f"A worker process ended unexpectedly. {guard}") from None
                if log is not None:
                    append_run(log, key, done[key])
            if finished and progress is not None:
                progress(so_far())
        return so_far()


def _plan(vary: str, values: object, algorithms: object, seeds: int, common: _Task) -> dict[str, _Task]:
    """Every run by its key. `common` has what they share."""
    if not isinstance(vary, str) or vary not in PARAMETERS:
        raise InputError(f"Cannot vary {vary!r}. Choose one of: {', '.join(PARAMETERS)}.")
    if isinstance(seeds, bool) or not isinstance(seeds, Integral):
        raise InputError(f"The number of seeds must be a whole number; got {seeds!r}.")
    units = ("dB",) if vary == "beta" else ()
    xs = sorted({quantity(value, f"A value of {PARAMETERS[vary]}", units) for value in one_or_many(values)})
    methods = [common.settings.updated(algorithm=name) for name in resolved(one_or_many(algorithms))]
    if not 0 < len(xs) * len(methods) * int(seeds) <= MOST_RUNS:
        raise InputError(
            f"A sweep needs a value, an algorithm and a seed, and at most {MOST_RUNS:,} runs in all."
        )
    if vary == "n" and not all(x.is_integer() and x >= 1 for x in xs):
        raise InputError("Every value of n must be a whole number from 1.")
    tasks = []
    for method in methods:
        algorithm(method.algorithm, method.problem)  # refuses a wrong name before any process starts
        for x in xs:
            n = checked_size(int(x)) if vary == "n" else common.n
            options = checked_options(common.kind, common.options | ({"delta": x} if vary == "delta" else {}))
            settings = method.updated(**{_SETTING[vary]: x}) if vary in _SETTING else method
            for seed in range(method.seed, method.seed + int(seeds)):
                tasks.append(_Task(x, common.kind, n, options, settings.updated(seed=seed)))
    return {task.key: task for task in tasks}
