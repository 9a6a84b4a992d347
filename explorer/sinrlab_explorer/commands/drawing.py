"""figure, and the flags that every command with a figure shares."""

from pathlib import Path
from typing import Annotated, Any

import typer

import sinrlab
from sinrlab.errors import InputError
from sinrlab.model.units import quantity
from sinrlab_explorer.commands.options import Files, Flags, load, shared_flags, suffix, words
from sinrlab_explorer.commands.solving import solved, supplied
from sinrlab_explorer.commands.terminal import remark, working
from sinrlab_explorer.figures import export
from sinrlab_explorer.figures.gallery import VIEWS
from sinrlab_explorer.figures.view import LAYERS, PICTURES, View

Preset = Annotated[str, typer.Option(help="column, wide (two columns) or slide.")]
Greyscale = Annotated[bool, typer.Option("--greyscale", help="Tell things apart by shape and dash.")]


@shared_flags
def figure(
    files: Files,
    model: Flags,
    method: Flags,
    reading: Flags,
    output: Annotated[
        list[Path], typer.Option("--output", "-o", help="A .svg, .pdf, .png, .tex, .html or .gif file.")
    ],
    view: Annotated[str | None, typer.Option(help=f"{', '.join(VIEWS)}; the file's, or plane.")] = None,
    preset: Preset = "wide",
    title: Annotated[str, typer.Option(help="A title above the figure.")] = "",
    layers: Annotated[str | None, typer.Option(help=f"Some of {','.join(LAYERS)}.")] = None,
    colour_by: Annotated[str | None, typer.Option(help="slot, group, class or power.")] = None,
    matrix_order: Annotated[str | None, typer.Option(help="slot or length.")] = None,
    slot: Annotated[int | None, typer.Option(min=1, help="Pick out this slot.")] = None,
    step: Annotated[
        int | None, typer.Option(min=1, help="One step of the player; else a PDF has all.")
    ] = None,
    select: Annotated[str | None, typer.Option(help="Links to select; one shows its interferers.")] = None,
    window: Annotated[str | None, typer.Option(help="Zoom to x0,x1,y0,y1.")] = None,
    schedule: Annotated[Path | None, typer.Option(help="Draw this schedule, not the algorithm's.")] = None,
    legend: Annotated[bool, typer.Option(help="The legend.")] = True,
    caption: Annotated[bool, typer.Option(help="The model's parameters and the verdict.")] = True,
    greyscale: Greyscale = False,
    transparent: Annotated[bool, typer.Option("--transparent", help="No white ground.")] = False,
    carry: Annotated[
        bool, typer.Option("--carry", help="Put the instance inside an SVG, PDF or PNG.")
    ] = False,
) -> None:
    """Draw a figure for a paper or a slide. A saved scene keeps its zoom and layers."""
    forms = [suffix(path, list(export.FORMATS)) for path in output]
    brought = supplied(schedule, reading) if schedule is not None else None
    loaded = load(files, reading, (brought.model if brought else {}) | model | method)
    saved = View().updated(**loaded.view)
    stale = bool(method or {"separation"} & model.keys())
    options: dict[str, Any] = {
        name: value
        for name, value in loaded.view.items()
        if not (stale and name in ("schedule", "power_db", "step"))
    }
    given = {
        "layers": None if layers is None else words(layers),
        "colour_by": colour_by,
        "matrix_order": matrix_order,
        "slot": slot and slot - 1,
        "step": step and step - 1,
        "selection": select and words(select),
        "window": window and [quantity(value, "A side of the window") for value in words(window)],
    }
    options |= {name: value for name, value in given.items() if value is not None} | (
        {"panel": "why"} if select else {}
    )
    name = view or ("player" if "gif" in forms or step else saved.page if saved.page in PICTURES else "plane")
    if brought is not None:
        options |= {"schedule": brought.slots, "power_db": brought.power_db}
    if options.get("schedule") is not None:
        result = sinrlab.check(loaded.instance, options["schedule"], options.get("power_db"))
    else:
        result = solved(loaded.instance, trace=name == "player" or options.get("step") is not None)
    if slot is not None and slot > len(result.slots):
        raise InputError(f"There is no slot {slot}: the answer has {len(result.slots)}.")
    if step is not None and result.trace is not None and step > len(result.trace.steps):
        raise InputError(f"There is no step {step}: the run has {len(result.trace.steps)}.")
    for link in words(select or ""):
        loaded.instance.row(link)
    looks = {
        "legend": legend,
        "caption": caption,
        "greyscale": greyscale,
        "transparent": transparent,
        "carry": carry,
    }
    with working("Drawing", stoppable=False):
        picture = export.figure(result, name, preset=preset, title=title, **looks, **options)
        for path in output:
            picture.save(path)
    remark(f"Wrote {', '.join(map(str, output))}: {result.headline()}.")
