"""sweep: one parameter varied over seeded instances."""

import dataclasses
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.analysis.processes import local_processes
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.solving.registry import SWEPT
from sinrlab_explorer.commands.clusters import dask_executor
from sinrlab_explorer.commands.instances import Size
from sinrlab_explorer.commands.options import (
    Flags,
    listed_algorithms,
    named_code,
    shared_flags,
    words,
)
from sinrlab_explorer.commands.outputs import Outputs
from sinrlab_explorer.commands.terminal import remark, say, say_json, say_table, working
from sinrlab_explorer.figures import captions, tables


@contextmanager
def _executor(dask: str | None, workers: int | None) -> Iterator[Executor]:
    with dask_executor(dask, workers) as (cluster, _), local_processes(workers) as pool:
        yield cluster or pool


@dataclass
class Plan:
    """The runs of a sweep."""

    vary: Annotated[str, typer.Option(help=f"{', '.join(PARAMETERS)}.")]
    values: Annotated[str, typer.Option(help="Its values, with commas between.")]
    size: Size
    algorithms: Annotated[str, typer.Option(help=f"With commas between; {','.join(SWEPT)} unless given.")] = (
        ""
    )
    powers: Annotated[str, typer.Option(help="With commas between. Each algorithm runs under each.")] = ""
    kind: Annotated[str, typer.Option(help="The generator: its name, or FILE.py:FUNCTION.")] = "uniform"
    seeds: Annotated[int, typer.Option(help="Instances for each value.")] = 10
    ratio: Annotated[
        str | None, typer.Option(metavar="optimum|bound", help="Show each value as a ratio to this.")
    ] = None
    labels: Annotated[
        str, typer.Option(help="Names with commas between: one for each algorithm, or for each curve.")
    ] = ""
    axes: Annotated[
        str | None, typer.Option(metavar="linear|log", help="The axes; chosen by the values unless given.")
    ] = None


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
                work.tell(f"{so_far.finished:,} of {so_far.planned:,} runs (Ctrl-C keeps them)")

        done = sinrlab.sweep(
            plan.vary,
            words(plan.values),
            names,
            words(plan.powers),
            kind=named_code(plan.kind),
            n=plan.size.n,
            options=plan.size.options,
            seeds=plan.seeds,
            ratio=plan.ratio,
            labels=words(plan.labels),
            axes=plan.axes,
            executor=executor,
            journal=journal,
            progress=report,
            stop=work.stopped,
            **model,
            **method,
        )
    records = tables.sweep_records(done)
    if outputs.as_json:
        refusals = [dataclasses.asdict(refusal) for refusal in done.refusals]
        say_json({"points": records, "done": done.finished, "planned": done.planned, "refusals": refusals})
    else:
        say_table(*tables.sweep_rows(done))
        say(f"{captions.sweep_caption(done)} {captions.sweep_ratio_note(done)}".rstrip())
    for sentence in tables.sweep_refusals(done):
        remark(sentence)
    if done.finished < done.planned:
        resume = (
            "Run the same command again to resume."
            if journal
            else "With -o or --journal, a sweep can resume."
        )
        remark(f"Stopped after {done.finished:,} of {done.planned:,} runs. {resume}")
    if done.runs:
        outputs.write({"csv": lambda: tables.records_csv(records)}, done)
