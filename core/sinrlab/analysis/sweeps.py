"""Vary one parameter over seeded instances, on any executor."""

import dataclasses
import json
import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from sinrlab.errors import InputError
from sinrlab.generators import generate
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import algorithm
from sinrlab.solving.solve import solve

PARAMETERS = {"n": "n", "delta": "Δ", "alpha": "α", "beta": "β", "gamma": "γ", "z": "z"}
MOST_RUNS = 100_000

_SETTING = {"alpha": "alpha", "beta": "beta", "gamma": "power", "z": "separation"}


@dataclass(frozen=True)
class Run:
    """One algorithm on one seeded instance, at the parameter's value `x`."""

    x: float
    algorithm: str
    seed: int
    value: float
    feasible: bool
    seconds: float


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
            points.append(
                Point(
                    x,
                    name,
                    mean,
                    max(mean - half, 0.0),
                    mean + half,
                    count,
                    sum(not run.feasible for run in runs),
                )
            )
        return points


@dataclass(frozen=True)
class _Task:
    x: float
    kind: str
    n: int | None
    options: dict[str, float]
    settings: Settings

    @property
    def key(self) -> str:
        return json.dumps(dataclasses.asdict(self), sort_keys=True)

    def __call__(self) -> Run:
        settings = self.settings
        instance = generate(self.kind, self.n, seed=settings.seed, **self.options)
        result = solve(instance.replace(settings=settings))
        return Run(
            self.x, settings.algorithm, settings.seed, result.value, result.is_feasible(), result.seconds
        )


def sweep(
    vary: str,
    values: Iterable[float | str],
    /,
    algorithms: Sequence[str] = ("udg", "h", "first-fit"),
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
    """Run the algorithms at each value of `vary` (n, delta, alpha, beta, gamma or z), for each seed.

    `kind`, `n` and `options` go to `generate`. The default executor is a pool of local processes,
    so a script must call this under ``if __name__ == "__main__"``. Finished runs are appended to
    the `journal` file and added to the dictionary `known`; runs found in either are not repeated.
    """
    base = Settings().updated(**settings)
    tasks = _plan(vary, values, algorithms, kind, n, dict(options or {}), seeds, base)
    done = {} if known is None else known
    with ExitStack() as stack:
        log = stack.enter_context(_open_journal(Path(journal), done)) if journal is not None else None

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
                    print(
                        json.dumps({"task": key, "run": dataclasses.asdict(done[key])}), file=log, flush=True
                    )
            if finished and progress is not None:
                progress(so_far())
        return so_far()


def local_processes(workers: int | None = None) -> Executor:
    """Processes start when the first run needs them."""
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=follow_parent)


def follow_parent() -> None:
    """In a worker process: use one core, leave Ctrl-C to the parent, and end when the parent does."""

    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(0)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _plan(
    vary: str,
    values: Iterable[float | str],
    algorithms: Sequence[str],
    kind: str,
    n: int | None,
    options: dict[str, float],
    seeds: int,
    base: Settings,
) -> dict[str, _Task]:
    if vary not in PARAMETERS:
        raise InputError(f"Cannot vary {vary!r}. Choose one of: {', '.join(PARAMETERS)}.")
    units = ("dB",) if vary == "beta" else ()
    xs = sorted({quantity(value, f"A value of {PARAMETERS[vary]}", units) for value in values})
    names = [
        algorithm(name, base.problem).name
        for name in ([algorithms] if isinstance(algorithms, str) else algorithms)
    ]
    if not 0 < len(xs) * len(names) * max(seeds, 0) <= MOST_RUNS:
        raise InputError(
            f"A sweep needs a value, an algorithm and a seed, and at most {MOST_RUNS:,} runs in all."
        )
    if vary == "n" and not all(x.is_integer() and x >= 1 for x in xs):
        raise InputError("Every value of n must be a whole number from 1.")
    tasks = []
    for name in names:
        for x in xs:
            size, extra = int(x) if vary == "n" else n, options | ({"delta": x} if vary == "delta" else {})
            generate(kind, 0, seed=0, **extra)  # refuses a wrong kind or option before any process starts
            settings = base.updated(algorithm=name, **({_SETTING[vary]: x} if vary in _SETTING else {}))
            tasks += [
                _Task(x, kind, size, extra, settings.updated(seed=base.seed + seed)) for seed in range(seeds)
            ]
    return {task.key: task for task in tasks}


def _open_journal(path: Path, done: dict[str, Run]) -> Any:
    """Read the finished runs, and open the file for more. A line cut short by a crash is passed over."""
    try:
        text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
        if not '{"task": '.startswith(text[:9].rstrip("\n")):
            raise InputError(f"{path} is not the journal of a sweep, and was left as it is.")
        for line in text.splitlines():
            try:
                entry = json.loads(line)
                done[entry["task"]] = Run(**entry["run"])
            except (ValueError, KeyError, TypeError):
                continue
        log = path.open("a", encoding="utf-8")
        log.write("\n" if text and not text.endswith("\n") else "")
        return log
    except OSError as error:
        raise InputError(f"Cannot use {path} as the journal: {error.strerror}.") from None
