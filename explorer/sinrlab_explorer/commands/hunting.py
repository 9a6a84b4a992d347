"""hunt: search for the instance on which an algorithm does worst."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import sinrlab
from sinrlab.analysis.hunting.find import Find
from sinrlab.analysis.hunting.run import USUAL_LINKS
from sinrlab.files.formats.delimited import to_csv
from sinrlab.files.formats.native import to_json
from sinrlab.files.schedules import schedule_json
from sinrlab.files.writer import write_atomically
from sinrlab.formatting import counted
from sinrlab_explorer.commands.clusters import dask_executor
from sinrlab_explorer.commands.drawing import Font, Greyscale, Preset, Width
from sinrlab_explorer.commands.options import AsJson, Flags, Source, shared_flags, suffix
from sinrlab_explorer.commands.outputs import DRAWN
from sinrlab_explorer.commands.solving import scene_json
from sinrlab_explorer.commands.terminal import remark, say, say_json, working
from sinrlab_explorer.figures.export import figure
from sinrlab_explorer.figures.page import paper


@dataclass
class Search:
    """What to look for, and where."""

    n: Annotated[
        int | None, typer.Option("--links", "-n", help=f"{USUAL_LINKS}, or those of FILE, unless given.")
    ] = None
    against_power: Annotated[
        str | None, typer.Option(metavar="POWER", help="Of the optimum; the algorithm's own unless given.")
    ] = None
    trouble: Annotated[str, typer.Option(help="suboptimal, or failing to ignore the ratio.")] = "suboptimal"
    spread: Annotated[float | None, typer.Option(metavar="D", help="The largest Δ.")] = None
    climbs: Annotated[
        int | None, typer.Option(min=1, help="A fixed amount of work, in place of the time limit.")
    ] = None
    workers: Annotated[int | None, typer.Option(min=1, help="Processes; one a core unless given.")] = None
    dask: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, or local.")] = None


@shared_flags
def hunt(
    model: Flags,
    method: Flags,
    reading: Flags,
    search: Search,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE", help="Links to start from; else random ones.")
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="The find as .json or .csv, or a figure of it and the optimum.",
        ),
    ] = None,
    preset: Preset = "wide",
    width: Width = None,
    font: Font = "sans",
    greyscale: Greyscale = False,
    as_json: AsJson = False,
) -> None:
    """Search for a few links on which an algorithm is far from the optimum, or fails."""
    forms = {path: suffix(path, ("json", "csv", *DRAWN), files or ()) for path in output or ()}
    paper(preset, width, font)  # refuses a wrong one before the work is done
    if files:
        start = Source(files, model, reading).load(method).instance
    else:
        start = sinrlab.Instance(metric=reading.get("metric", "euclidean"))
    with dask_executor(search.dask, search.workers) as (executor, threads), working("Hunting") as work:
        told = 1.0

        def report(best: Find) -> None:
            nonlocal told
            if best.ratio > told:
                told = best.ratio
                work.tell(f"Best so far: a ratio of {best.ratio:.3g} (Ctrl-C keeps it)")

        find = sinrlab.hunt(
            start,
            n=search.n,
            against_power=search.against_power,
            trouble=search.trouble,
            spread=search.spread,
            climbs=search.climbs,
            executor=executor,
            workers=threads + 1 if executor else search.workers,
            progress=report,
            stop=work.stopped,
            **model,
            **method,
        )
    for path, form in forms.items():
        if form == "json":
            write_atomically(path, _saved(find))
        elif form == "csv":
            sinrlab.write(find.instance, path)
        else:
            figure(find.results, preset=preset, width=width, font=font, greyscale=greyscale).save(path)
    if as_json:
        return say_json(_data(find))
    say(find.summary())
    if not find.failed and (search.trouble == "failing" or find.ratio <= 1):
        remark(f"No trouble was found in {counted(find.tried, 'move')}. A longer hunt may find some.")
    elif not find.steady:
        remark("Small moves of the ends may undo this find.")
    if not forms:
        print(to_csv(find.instance), end="")
    return None


def _saved(find: Find) -> bytes:
    if find.result is None:
        return to_json(find.instance).encode()
    return scene_json(find.result)


def _data(find: Find) -> dict[str, Any]:
    return {
        "ratio": find.ratio if math.isfinite(find.ratio) else None,
        "failed": find.failed,
        "error": find.error,
        "steady": find.steady,
        "tried": find.tried,
        "instance": json.loads(to_json(find.instance)),
        "result": find.result and json.loads(schedule_json(find.result)),
        "optimum": json.loads(schedule_json(find.optimum)),
    }
