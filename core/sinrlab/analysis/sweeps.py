"""Vary one parameter over seeded instances, on any executor."""

import dataclasses
import itertools
import json
from collections.abc import Callable, Iterable, Mapping, MutableMapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

from sinrlab.analysis.journal import Run, append_run, code_key, code_version, open_journal, result_key
from sinrlab.analysis.processes import executor_error, killed_its_worker, local_processes
from sinrlab.analysis.sweep_results import Point, Refusal, Sweep
from sinrlab.arguments import one_of, one_or_many, optional, optional_functions
from sinrlab.errors import InputError
from sinrlab.generators.catalogue import (
    OPTION_LABELS,
    Kind,
    checked_kind,
    checked_options,
    checked_size,
    generate,
    generate_within,
)
from sinrlab.model.instance import Instance
from sinrlab.model.settings import DECLARATIONS, MODEL_SETTINGS, Settings
from sinrlab.model.units import quantity
from sinrlab.solving.registry import SWEPT, algorithm, resolved
from sinrlab.solving.solve import solve
from sinrlab.user_code import OwnAlgorithm

__all__ = ["MAX_RUNS", "PARAMETERS", "VARIED_SETTING", "Point", "Refusal", "Run", "Sweep", "sweep"]

PARAMETERS = {"n": "n", "delta": "Δ", "alpha": "α", "beta": "β", "gamma": "γ", "z": "z"}
RATIOS = ("optimum", "bound")
MAX_RUNS = 100_000

VARIED_SETTING = {"alpha": "alpha", "beta": "beta", "gamma": "power", "z": "separation"}
"""The setting that each parameter stands for. The other parameters are the generator's."""

_MAX_SUBMITTED = 1_000


@dataclass(frozen=True)
class _Task:
    """One run to be made: the arguments of `generate`, and the settings for `solve`.

    `inherited` has the settings that the sweep took from the generator's first instance.
    """

    x: float
    kind: str
    n: int | None
    options: dict[str, float]
    settings: Settings
    inherited: dict[str, Any]
    needs_bound: bool

    @property
    def key(self) -> str:
        """All the inputs of the run, under which the journal keeps it."""
        instance = {"x": self.x, "kind": code_key(self.kind), "n": self.n, "options": self.options}
        solver = {"settings": json.loads(result_key(self.settings)), "version": code_version()}
        return json.dumps(instance | solver, sort_keys=True)

    def __call__(self) -> Run | Refusal:
        settings = self.settings
        try:
            result = solve(self._instance().replace(settings=settings))
            proof = (result.bound, bool(result.is_optimal())) if self.needs_bound else (None, False)
        except InputError as error:
            return self.refusal(str(error))
        except MemoryError:
            return self.refusal("It needs more memory than there is.")
        if result.verdict == "not decided":  # it must not be counted as infeasible
            return self.refusal("The powers of a slot were not found, so its feasibility is not decided.")
        answer = (result.value, result.feasible, result.seconds)
        return Run(self.x, str(settings.algorithm), settings.seed, *answer, settings.power, *proof)

    def _instance(self) -> Instance:
        settings = self.settings
        instance = generate_within(settings.time_limit, self.kind, self.n, settings.seed, self.options)
        for name, value in self.inherited.items():
            if getattr(instance.settings, name) != value:
                raise InputError(
                    f"{self.kind} gave this instance another {name} than its first one, "
                    "but all the runs of a sweep share their settings."
                )
        return instance

    def refusal(self, reason: str) -> Refusal:
        return Refusal(self.x, str(self.settings.algorithm), self.settings.seed, reason, self.settings.power)


def sweep(
    vary: str,
    values: Iterable[float | str] | float,
    /,
    algorithms: Iterable[str] = SWEPT,
    powers: Iterable[str | float] | float | None = None,
    *,
    kind: Kind = "uniform",
    n: int | None = None,
    options: Mapping[str, float] | None = None,
    seeds: int = 10,
    ratio: str | None = None,
    labels: Iterable[str] | None = None,
    axes: str | None = None,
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
    powers : str, float, or several, optional
        Names of powers, or values of γ. Each algorithm runs under each.
    kind, n, options
        The kind of instance or your own generator, its size and its options, as for `generate`.
        An option such as `clusters` may also be given as a keyword, unless a setting has its name.
    seeds : int
        The number of instances for each value. The first has the settings' `seed`.
    ratio : "optimum" or "bound", optional
        Divide each value by the best bound that any run proved for its instance and power. With "optimum",
        `exact` is run too. The result's `ratio_to` says whether every bound is the optimum.
    labels : list of str, optional
        Names for the plot and the table: one for each algorithm, or one for each algorithm and power.
    axes : "linear" or "log", optional
        The scale of the plot's axes. By default, an axis is logarithmic if its values are far apart.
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
    kind, options = checked_kind(kind), dict(options or {})
    for name in OPTION_LABELS:
        if name in settings and name not in DECLARATIONS:
            options[name] = settings.pop(name)
    n = None if n is None else checked_size(n)
    plan = Sweep(vary, kind, n, Settings(), 0, options=checked_options(kind, options))
    plan = _with_values(plan, values, seeds)
    example = _example(plan, settings)
    plan = dataclasses.replace(
        plan,
        settings=example.settings.updated(**settings),
        example=example if isinstance(kind, OwnAlgorithm) else None,
    )
    plan = _with_series(plan, algorithms, powers, ratio).styled(labels, axes)
    overridden = (*settings, VARIED_SETTING.get(vary))
    tasks = _tasks(
        plan, {name: getattr(example.settings, name) for name in MODEL_SETTINGS if name not in overridden}
    )
    done = {} if known is None else known
    refused: dict[str, Refusal] = {}  # these are not journalled, so a resumed sweep tries them again

    def is_done(key: str) -> bool:
        return key in done and (ratio is None or done[key].bound is not None)

    def so_far() -> Sweep:
        runs = [done[key] for key in tasks if is_done(key)]
        asked_for = set(map(str, plan.algorithms))
        return dataclasses.replace(
            plan,
            planned=len(tasks),
            runs=[run for run in runs if run.algorithm in asked_for],
            reference_runs=[run for run in runs if run.algorithm not in asked_for],
            refusals=[refused[key] for key in tasks if key in refused],
        )

    with ExitStack() as stack:
        log = stack.enter_context(open_journal(Path(journal), done)) if journal is not None else None
        waiting = [key for key in reversed(tasks) if not is_done(key)]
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
    ended = so_far()
    if ended.finished == ended.planned and not ended.runs:
        raise InputError(ended.refusals[0].reason)
    return ended


def _outcome(future: Future[Run | Refusal], task: _Task) -> Run | Refusal:
    with executor_error():
        if killed_its_worker(future.exception()):
            return task.refusal("The Dask worker died during this run, perhaps for lack of memory.")
        return future.result()


def _with_values(plan: Sweep, values: object, seeds: int) -> Sweep:
    """Add the values and the seeds to the plan. Wrong ones are refused before any process starts."""
    vary = plan.vary
    if not isinstance(vary, str) or vary not in PARAMETERS:
        raise InputError(f"Cannot vary {vary!r}. Choose one of: {', '.join(PARAMETERS)}.")
    if isinstance(seeds, bool) or not isinstance(seeds, Integral):
        raise InputError(f"The number of seeds must be a whole number; got {seeds!r}.")
    units = ("dB",) if vary == "beta" else ()
    xs = sorted({quantity(value, f"A value of {PARAMETERS[vary]}", units) for value in one_or_many(values)})
    _check_run_count(len(xs) * int(seeds))
    if vary == "n" and not all(x.is_integer() and x >= 1 for x in xs):
        raise InputError("Every value of n must be a whole number from 1.")
    return dataclasses.replace(plan, values=tuple(xs), seeds=int(seeds))


def _with_series(plan: Sweep, algorithms: object, powers: object, ratio: str | None) -> Sweep:
    """Add the algorithms, the powers and the ratio to the plan. A lone power becomes the setting."""
    settings = plan.settings
    names = [algorithm(name, settings.problem).name for name in resolved(one_or_many(algorithms))]
    asked = [] if powers is None else one_or_many(powers)
    levels = list(dict.fromkeys(settings.updated(power=power).power or "mean" for power in asked))
    if levels and plan.vary == "gamma":
        raise InputError("γ sets the power, so a sweep that varies it takes no list of powers.")
    if len(levels) == 1:
        settings = settings.updated(power=levels.pop())
    if ratio is not None:
        one_of(ratio, RATIOS, "ratio")
    _check_run_count(len(plan.values) * plan.seeds * len(names) * max(len(levels), 1))
    return dataclasses.replace(
        plan, settings=settings, algorithms=tuple(names), compared_powers=tuple(levels), ratio=ratio
    )


def _check_run_count(count: int) -> None:
    if not 0 < count <= MAX_RUNS:
        raise InputError(
            f"A sweep needs a value, an algorithm and a seed, and at most {MAX_RUNS:,} runs in all."
        )


def _size_and_options(plan: Sweep, x: float) -> tuple[int | None, dict[str, float]]:
    """Return the arguments that the generator gets at this value of the parameter."""
    options = dict(plan.options or {})
    if plan.vary == "delta":
        options = checked_options(plan.kind, options | {"delta": x})
    return checked_size(int(x)) if plan.vary == "n" else plan.n, options


def _example(plan: Sweep, settings: Mapping[str, Any]) -> Instance:
    """Return an instance of at most one link that has the generator's own settings.

    A user's function is asked for the sweep's first instance, or for its last if that fails.
    """
    if not isinstance(plan.kind, OwnAlgorithm):
        return generate(plan.kind, 0, seed=0, **plan.options or {})
    method = Settings(**{name: settings[name] for name in ("time_limit", "seed") if name in settings})
    errors = []
    for x, seed in dict.fromkeys(
        [(plan.values[0], method.seed), (plan.values[-1], method.seed + plan.seeds - 1)]
    ):
        n, options = _size_and_options(plan, x)
        try:
            first, again = (generate_within(method.time_limit, plan.kind, n, seed, options) for _ in range(2))
        except InputError as error:
            errors.append(error)
            continue
        if first.fingerprint != again.fingerprint:
            raise InputError(
                f"{plan.kind} gave different links for the same n and seed, so the algorithms would not get "
                "the same instances. Draw its random numbers from numpy.random.default_rng(seed)."
            )
        # The instances have the seeds that the sweep was given, whichever seed their settings name.
        return first.take(range(min(len(first), 1))).replace(settings=first.settings.updated(seed=0))
    raise errors[0]


def _tasks(plan: Sweep, inherited: dict[str, Any]) -> dict[str, _Task]:
    """Return every run of the plan, by its key."""
    usual_powers = plan.powers()
    series = [
        (name, power)
        for name in plan.algorithms
        for power in plan.compared_powers or [usual_powers.get(name)]
    ]
    if plan.ratio == "optimum":
        series += [("exact", power) for _, power in series]
    tasks = []
    for (name, power), x in itertools.product(dict.fromkeys(series), plan.values):
        n, options = _size_and_options(plan, x)
        settings = plan.settings.updated(algorithm=name, power=power)
        if plan.vary in VARIED_SETTING:
            settings = settings.updated(**{VARIED_SETTING[plan.vary]: x})
        for seed in range(settings.seed, settings.seed + plan.seeds):
            seeded = settings.updated(seed=seed)
            tasks.append(_Task(x, plan.kind, n, options, seeded, inherited, plan.ratio is not None))
    return {task.key: task for task in tasks}
