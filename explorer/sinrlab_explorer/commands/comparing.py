"""compare: algorithms against powers, on one instance or on a stack of layouts."""

from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.analysis.comparison import USUAL_POWERS, Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.errors import InputError
from sinrlab.formatting import counted
from sinrlab.model.instance import Instance
from sinrlab.model.objectives import named_objective
from sinrlab_explorer.commands import stacks
from sinrlab_explorer.commands.options import (
    Flags,
    Source,
    listed_algorithms,
    shared_flags,
    words,
)
from sinrlab_explorer.commands.outputs import Outputs
from sinrlab_explorer.commands.terminal import remark, say, say_json, say_table, working
from sinrlab_explorer.figures import captions, tables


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
        say(captions.comparison_caption(entries))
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
    """Return every layout of a stack under the sum rate, unless one is chosen, and else the one instance."""
    problem, layout = method.get("problem"), source.reading.get("layout")
    if layout == "all" or (layout is None and problem and named_objective(problem).uses_rates):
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
    remark(captions.stack_caption(found))
    if len(found[0].values) < len(stack):
        remark(f"Stopped after {len(found[0].values):,} of {counted(len(stack), 'layout')}.")
    outputs.write(
        {"csv": lambda: tables.records_csv(records), "tex": lambda: tables.stack_latex(found)}, found
    )
