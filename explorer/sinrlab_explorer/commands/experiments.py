"""generate, convert, compare and sweep: making instances, and many runs at once."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.analysis.comparison import USUAL_POWERS, Entry
from sinrlab.analysis.processes import local_processes
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.errors import InputError
from sinrlab.files.formats.delimited import to_csv
from sinrlab.files.formats.native import to_json
from sinrlab.files.writer import write_atomically
from sinrlab.generators import GENERATORS
from sinrlab.model.instance import Instance
from sinrlab.model.objectives import named_objective
from sinrlab.model.units import counted
from sinrlab.solving.registry import SWEPT
from sinrlab_explorer.commands import stacks
from sinrlab_explorer.commands.drawing import Font, Greyscale, Preset, Width
from sinrlab_explorer.commands.options import (
    AsJson,
    Flags,
    Source,
    listed_algorithms,
    shared_flags,
    suffix,
    words,
)
from sinrlab_explorer.commands.terminal import remark, say, say_json, say_table, working
from sinrlab_explorer.figures import export, tables
from sinrlab_explorer.figures.gallery import Subject

DRAWN = ("svg", "pdf", "png", "html")


@dataclass
class Size:
    """The flags that a generator takes."""

    sizing: Flags
    n: Annotated[int | None, typer.Option("--links", "-n", help="The number of links.")] = None

    @property
    def options(self) -> Flags:
        return {"delta" if name == "spread" else name: value for name, value in self.sizing.items()}


@dataclass
class Outputs:
    """Where the table or the figure of many runs goes."""

    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", help="A .csv, .tex or figure file.")
    ] = None
    preset: Preset = "wide"
    width: Width = None
    font: Font = "sans"
    greyscale: Greyscale = False
    as_json: AsJson = False

    def forms(self, inputs: Sequence[Path] = ()) -> dict[Path, str]:
        return {path: suffix(path, ("csv", "tex", *DRAWN), inputs) for path in self.output or ()}

    def write(self, texts: dict[str, Callable[[], str]], subject: Subject) -> None:
        """A file whose extension is in `texts` gets that text, and any other the subject's figure."""
        for path, form in self.forms().items():
            if form in texts:
                write_atomically(path, texts[form]().encode())
            else:
                export.figure(
                    subject, preset=self.preset, width=self.width, font=self.font, greyscale=self.greyscale
                ).save(path)


@shared_flags
def generate(
    kind: Annotated[str, typer.Argument(help=f"{', '.join(GENERATORS)}.")],
    size: Size,
    model: Flags,
    seed: Annotated[int, typer.Option(help="The same seed gives the same links.")] = 0,
    layouts: Annotated[
        int | None,
        typer.Option(min=1, help="Write a stack of so many, with successive seeds, to an .npy file."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json or .csv file; else stdout.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make an instance. JSON keeps the model's settings too; CSV has the links alone."""
    instance = sinrlab.generate(kind, size.n, seed=seed, **size.options)
    instance = instance.replace(settings=instance.settings.updated(**model))
    if layouts is not None:
        if output is None:
            raise InputError("A stack goes to a file: add -o NAME.npy.")
        suffix(output, ("npy",))
        stacks.check_stack(instance, layouts)
        seeds = range(seed, seed + layouts)
        stacks.write_stack(
            [sinrlab.generate(kind, size.n, seed=one, **size.options) for one in seeds], output
        )
        if flags := stacks.as_flags(instance.settings):
            remark(f"The array holds the positions alone. Use it with: {flags}")
    elif output is not None:
        sinrlab.write(instance, output)
    else:
        print((to_json if as_json else to_csv)(instance), end="")


@shared_flags
def convert(
    source: Source,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json, .npz or .csv file; else stdout.")
    ] = None,
) -> None:
    """Read any supported file and write plain CSV or native JSON, listing each link that is left out."""
    loaded = source.load()
    for entry in loaded.left_out:
        remark(f"  {entry.link}: {entry.reason} ({entry.place})")
    if output is not None:
        sinrlab.write(loaded.instance, output)
    else:
        print(to_csv(loaded.instance), end="")


@shared_flags
def compare(
    source: Source,
    method: Flags,
    outputs: Outputs,
    algorithms: Annotated[str, typer.Option(help="With commas between; all unless given.")] = "",
    powers: Annotated[
        str, typer.Option(help=f"With commas between; {','.join(USUAL_POWERS)} unless given.")
    ] = "",
    side_by_side: Annotated[
        bool, typer.Option("--side-by-side", help="Draw 2 to 4 runs on the plane.")
    ] = False,
    on: Annotated[
        Path | None,
        typer.Option(help="For the sum rate: your own 0 and 1, a row for each layout; .npy or text."),
    ] = None,
) -> None:
    """Run algorithms against powers. The time limit is for each run: 2 s, or 0.2 s on a stack."""
    outputs.forms([*source.files, *filter(None, [on])])  # refuses a bad name before the work is done
    names = listed_algorithms(algorithms, method) or None
    levels = words(powers or source.model.get("power", "")) or None
    stack = _layouts(source, method)
    if len(stack) > 1 or on is not None:
        if side_by_side:
            raise InputError("--side-by-side draws one layout: choose it with --layout, and drop --on.")
        return _compare_stack(stack, names, levels, on, outputs)
    instance = stack[0]
    with working("Comparing") as work:

        def report(entries: list[Entry]) -> None:
            if not work.bar.disable:
                work.tell(f"{len(entries)} runs done (Ctrl-C keeps them)")

        entries = sinrlab.compare(instance, names, levels, progress=report, stop=work.stopped)
    records = tables.comparison_records(entries)
    if outputs.as_json:
        say_json({"runs": records})
    else:
        say_table(tables.comparison_header(entries), tables.comparison_rows(entries))
        for refusal in tables.refusals(entries):
            say(refusal)
    results = [entry.result for entry in entries if entry.result is not None]
    for note in dict.fromkeys(note for result in results for note in result.notes):
        remark(f"note: {note}")
    if side_by_side and not 2 <= len(results) <= 4:
        raise InputError(
            f"--side-by-side draws 2 to 4 runs, and there are {len(results)}: set --algorithms and --powers."
        )
    texts = {"csv": lambda: tables.records_csv(records), "tex": lambda: tables.comparison_latex(entries)}
    outputs.write(texts, results if side_by_side else entries)
    return None


def _layouts(source: Source, method: Flags) -> list[Instance]:
    """Under the sum rate every layout of a stack, unless one is chosen. Otherwise the one instance."""
    problem, layout = method.get("problem"), source.reading.get("layout")
    if layout == "all" or (layout is None and problem and not named_objective(problem).thresholded):
        stack = [loaded.instance for loaded in source.load_stack(method, {"time_limit": 2})]
        if len(stack) == 1 or "time_limit" in method:
            return stack
        return [one.replace(settings=one.settings.updated(time_limit=0.2)) for one in stack]
    return [source.load(method, {"time_limit": 2}).instance]


def _compare_stack(
    stack: list[Instance],
    names: list[str] | None,
    powers: list[str] | None,
    on: Path | None,
    outputs: Outputs,
) -> None:
    marked = None if on is None else stacks.read_on_off(on)
    with working("Comparing") as work:

        def report(so_far: list[Contender]) -> None:
            if not work.bar.disable:
                work.tell(f"{len(so_far[0].values):,} of {len(stack):,} layouts (Ctrl-C keeps them)")

        found = sinrlab.compare(stack, names, powers, on=marked, progress=report, stop=work.stopped)
    if not found:
        raise InputError("Stopped before the first layout was done.")
    records = tables.stack_records(found)
    if outputs.as_json:
        say_json({"contenders": records})
    else:
        say_table(tables.STACK_HEADER, tables.stack_rows(found))
    done = len(found[0].values)
    remark(f"Means over {f'the first {done:,} of ' * (done < len(stack))}{counted(len(stack), 'layout')}.")
    outputs.write(
        {"csv": lambda: tables.records_csv(records), "tex": lambda: tables.stack_latex(found)}, found
    )


@contextmanager
def _executor(dask: str | None, workers: int | None) -> Iterator[Executor]:
    with dask_executor(dask, workers) as (cluster, _), local_processes(workers) as pool:
        yield cluster or pool


@contextmanager
def dask_executor(dask: str | None, workers: int | None) -> Iterator[tuple[Executor | None, int]]:
    """That of --dask, if it was given, and the number of its threads."""
    if dask is None:
        yield None, 0
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--dask needs the extra: pip install ".[dask]" in the checkout.') from None
    try:
        local = {
            "n_workers": workers,
            "threads_per_worker": 1,
            "host": "127.0.0.1",
            "dashboard_address": None,
        }
        client = Client(**local) if dask == "local" else Client(dask, timeout=10)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {dask}.") from None
    with client:
        yield client.get_executor(), sum(client.nthreads().values())


@dataclass
class Plan:
    """The runs of a sweep."""

    vary: Annotated[str, typer.Option(help=f"{', '.join(PARAMETERS)}.")]
    values: Annotated[str, typer.Option(help="Its values, with commas between.")]
    size: Size
    algorithms: Annotated[str, typer.Option(help=f"With commas between; {','.join(SWEPT)} unless given.")] = (
        ""
    )
    kind: Annotated[str, typer.Option(help="The generator.")] = "uniform"
    seeds: Annotated[int, typer.Option(help="Instances for each value.")] = 10


@dataclass
class Execution:
    """Where a sweep runs, and where it keeps the finished runs."""

    journal: Annotated[
        Path | None, typer.Option(help="Where runs are kept; beside the first -o unless given.")
    ] = None
    workers: Annotated[int | None, typer.Option(min=1, help="Local processes; one a core unless given.")] = (
        None
    )
    dask: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, or local.")] = None


@shared_flags
def sweep(model: Flags, method: Flags, plan: Plan, execution: Execution, outputs: Outputs) -> None:
    """Vary a parameter over seeded instances. Run the same command again to resume."""
    paths = list(outputs.forms())
    journal = execution.journal or (paths[0].with_suffix(".runs.jsonl") if paths else None)
    names = listed_algorithms(plan.algorithms, method) or list(SWEPT)
    with _executor(execution.dask, execution.workers) as executor, working("Sweeping") as work:

        def report(so_far: Sweep) -> None:
            if not work.bar.disable:
                work.tell(f"{len(so_far.runs):,} of {so_far.planned:,} runs (Ctrl-C keeps them)")

        done = sinrlab.sweep(
            plan.vary,
            words(plan.values),
            names,
            kind=plan.kind,
            n=plan.size.n,
            options=plan.size.options,
            seeds=plan.seeds,
            executor=executor,
            journal=journal,
            progress=report,
            stop=work.stopped,
            **model,
            **method,
        )
    records = tables.sweep_records(done)
    if outputs.as_json:
        say_json({"points": records, "done": len(done.runs), "planned": done.planned})
    else:
        say_table(*tables.sweep_rows(done))
    if len(done.runs) < done.planned:
        resume = (
            "Run the same command again to resume."
            if journal
            else "With -o or --journal, a sweep can resume."
        )
        remark(f"Stopped after {len(done.runs):,} of {done.planned:,} runs. {resume}")
    if done.runs:
        outputs.write({"csv": lambda: tables.records_csv(records)}, done)
