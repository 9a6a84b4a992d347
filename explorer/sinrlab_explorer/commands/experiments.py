"""generate, convert, compare and sweep: making instances, and many runs at once."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.analysis.comparison import USUAL_POWERS, Entry
from sinrlab.analysis.processes import local_processes
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.errors import InputError
from sinrlab.files.formats.delimited import to_csv
from sinrlab.files.formats.native import to_json
from sinrlab.files.writer import write_atomically
from sinrlab.generators import GENERATORS
from sinrlab_explorer.commands.drawing import Greyscale, Preset
from sinrlab_explorer.commands.options import (
    AsJson,
    Files,
    Flags,
    generator_options,
    load,
    shared_flags,
    suffix,
    words,
)
from sinrlab_explorer.commands.terminal import remark, say, say_json, say_table, working
from sinrlab_explorer.figures import export, tables
from sinrlab_explorer.figures.gallery import Subject

_DRAWN = ("svg", "pdf", "png", "html")


@shared_flags
def generate(
    kind: Annotated[str, typer.Argument(help=f"{', '.join(GENERATORS)}.")],
    sizing: Flags,
    model: Flags,
    n: Annotated[int | None, typer.Option("--links", "-n", help="The number of links.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same links.")] = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json or .csv file; else stdout.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make an instance. JSON keeps the model's settings too; CSV has the links alone."""
    instance = sinrlab.generate(kind, n, seed=seed, **generator_options(sizing))
    instance = instance.replace(settings=instance.settings.updated(**model))
    if output is not None:
        sinrlab.write(instance, output)
    else:
        print((to_json if as_json else to_csv)(instance), end="")


@shared_flags
def convert(
    files: Files,
    model: Flags,
    reading: Flags,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json or .csv file; else stdout.")
    ] = None,
) -> None:
    """Read any supported file and write plain CSV or native JSON, listing each link that is left out."""
    loaded = load(files, reading, model)
    for entry in loaded.left_out:
        remark(f"  {entry.link}: {entry.reason} ({entry.place})")
    if output is not None:
        sinrlab.write(loaded.instance, output)
    else:
        print(to_csv(loaded.instance), end="")


def _write(
    outputs: dict[Path, str], texts: dict[str, Callable[[], str]], subject: Subject, preset: str, grey: bool
) -> None:
    for path, form in outputs.items():
        if form in texts:
            write_atomically(path, texts[form]().encode())
        else:
            export.figure(subject, preset=preset, greyscale=grey).save(path)


@shared_flags
def compare(
    files: Files,
    model: Flags,
    method: Flags,
    reading: Flags,
    algorithms: Annotated[str, typer.Option(help="With commas between; all unless given.")] = "",
    powers: Annotated[
        str, typer.Option(help=f"With commas between; {','.join(USUAL_POWERS)} unless given.")
    ] = "",
    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", help="A .csv or .tex table, or a figure.")
    ] = None,
    side_by_side: Annotated[
        bool, typer.Option("--side-by-side", help="Draw 2 to 4 runs on the plane.")
    ] = False,
    preset: Preset = "wide",
    greyscale: Greyscale = False,
    as_json: AsJson = False,
) -> None:
    """Run algorithms against powers. The time limit is for each run, and 2 s unless given."""
    outputs = {path: suffix(path, ("csv", "tex", *_DRAWN), files) for path in output or ()}
    instance = load(files, reading, {"time_limit": 2} | model | method).instance
    names = words(algorithms or method.get("algorithm", "")) or None
    levels = words(powers or model.get("power", "")) or USUAL_POWERS
    with working("Comparing") as work:

        def report(entries: list[Entry]) -> None:
            if not work.bar.disable:
                work.tell(f"{len(entries)} runs done (Ctrl-C keeps them)")

        entries = sinrlab.compare(instance, names, levels, progress=report, stop=work.stopped)
    records = tables.comparison_records(entries)
    if as_json:
        say_json({"runs": records})
    else:
        say_table(tables.COMPARISON_HEADER, tables.comparison_rows(entries))
        for refusal in tables.refusals(entries):
            say(refusal)
    results = [entry.result for entry in entries if entry.result is not None]
    if side_by_side and not 2 <= len(results) <= 4:
        raise InputError(
            f"--side-by-side draws 2 to 4 runs, and there are {len(results)}: set --algorithms and --powers."
        )
    texts = {"csv": lambda: tables.records_csv(records), "tex": lambda: tables.comparison_latex(entries)}
    _write(outputs, texts, results if side_by_side else entries, preset, greyscale)


@contextmanager
def _executor(dask: str | None, workers: int | None) -> Iterator[Executor]:
    if dask is None:
        with local_processes(workers) as pool:
            yield pool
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
        yield client.get_executor()


@shared_flags
def sweep(
    model: Flags,
    method: Flags,
    sizing: Flags,
    vary: Annotated[str, typer.Option(help=f"{', '.join(PARAMETERS)}.")],
    values: Annotated[str, typer.Option(help="Its values, with commas between.")],
    algorithms: Annotated[str, typer.Option(help="With commas between; udg,h,first-fit unless given.")] = "",
    kind: Annotated[str, typer.Option(help="The generator.")] = "uniform",
    n: Annotated[int | None, typer.Option("--links", "-n", help="The number of links.")] = None,
    seeds: Annotated[int, typer.Option(help="Instances for each value.")] = 10,
    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", help="A .csv table, or a figure.")
    ] = None,
    journal: Annotated[
        Path | None, typer.Option(help="Where runs are kept; beside the first -o unless given.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes; one a core unless given.")
    ] = None,
    dask: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, or local.")] = None,
    preset: Preset = "wide",
    greyscale: Greyscale = False,
    as_json: AsJson = False,
) -> None:
    """Vary a parameter over seeded instances. Run the same command again to resume."""
    outputs = {path: suffix(path, ("csv", "tex", *_DRAWN)) for path in output or ()}
    journal = journal or (output[0].with_suffix(".runs.jsonl") if output else None)
    names = words(algorithms or method.get("algorithm", "udg,h,first-fit"))
    with _executor(dask, workers) as executor, working("Sweeping") as work:

        def report(so_far: Sweep) -> None:
            if not work.bar.disable:
                work.tell(f"{len(so_far.runs):,} of {so_far.planned:,} runs (Ctrl-C keeps them)")

        done = sinrlab.sweep(
            vary,
            words(values),
            names,
            kind=kind,
            n=n,
            options=generator_options(sizing),
            seeds=seeds,
            executor=executor,
            journal=journal,
            progress=report,
            stop=work.stopped,
            **model,
            **method,
        )
    records = tables.sweep_records(done)
    if as_json:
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
        _write(outputs, {"csv": lambda: tables.records_csv(records)}, done, preset, greyscale)
