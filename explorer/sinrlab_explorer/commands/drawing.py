"""figure, and the flags that every command with a figure shares."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import sinrlab
from sinrlab.errors import InputError
from sinrlab.files import strict_json
from sinrlab.model.units import quantity
from sinrlab_explorer.commands.options import Flags, Source, shared_flags, suffix, words
from sinrlab_explorer.commands.solving import solved, supplied
from sinrlab_explorer.commands.terminal import remark, working
from sinrlab_explorer.figures import export
from sinrlab_explorer.figures.annotations import read_annotations
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.view import PICTURES, View

_MAX_ANNOTATIONS_CHARS = 1_000_000

Preset = Annotated[str, typer.Option(help="column, wide (two columns) or slide.")]
Width = Annotated[str | None, typer.Option(help="Such as 84mm or 3.3in, in place of the preset.")]
Font = Annotated[str, typer.Option(help="sans or serif.")]
Greyscale = Annotated[bool, typer.Option("--greyscale", help="Tell things apart by shape and dash.")]


@dataclass
class Contents:
    """What a figure shows. Slots and steps count from 1 here, and from 0 in a `View`."""

    view: Annotated[str | None, typer.Option(help=f"{', '.join(VIEWS)}; the file's, or plane.")] = None
    layers: Annotated[str | None, typer.Option(help=f"Some of {','.join(LAYERS)}.")] = None
    colour_by: Annotated[str | None, typer.Option(help="slot, group, class or power.")] = None
    matrix_order: Annotated[str | None, typer.Option(help="slot or length.")] = None
    slot: Annotated[int | None, typer.Option(min=1, help="Pick out this slot.")] = None
    step: Annotated[int | None, typer.Option(min=1, help="One step of the player; else a PDF has all.")] = (
        None
    )
    round: Annotated[int | None, typer.Option(min=0, help="The round that the iteration has reached.")] = None
    select: Annotated[str, typer.Option(help="Links to select; one shows its interferers.")] = ""
    scale: Annotated[str | None, typer.Option(help="Of links on the line: true, log or order.")] = None
    window: Annotated[str, typer.Option(help="Zoom to x0,x1,y0,y1.")] = ""
    inset: Annotated[str, typer.Option(help="Magnify x0,x1,y0,y1 of the plane in an inset.")] = ""
    only: Annotated[str, typer.Option(help="A filter: slot=3, group=4, class=0, margin=1 or links=a,b.")] = ""
    slot_order: Annotated[str | None, typer.Option(help="number, size or margin.")] = None
    unit: Annotated[str | None, typer.Option(help="The unit of length, for the axes and the scale bar.")] = (
        None
    )
    annotations: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="A list of labels, distances and circles.")
    ] = None
    axes: Annotated[bool | None, typer.Option("--axes/--no-axes", help="The axes and the frame.")] = None
    scale_bar: Annotated[
        bool | None, typer.Option("--scale-bar/--no-scale-bar", help="A scale bar, where there are no axes.")
    ] = None

    def _annotations(self) -> Any:
        if self.annotations is None:
            return None
        try:
            with self.annotations.open(encoding="utf-8-sig", errors="replace") as file:
                text = file.read(_MAX_ANNOTATIONS_CHARS + 1)
        except OSError as error:
            raise InputError(f"Cannot read {self.annotations}: {error.strerror}.") from None
        if len(text) > _MAX_ANNOTATIONS_CHARS:
            raise InputError(f"{self.annotations} is too large to be a list of annotations.")
        return read_annotations(strict_json.parse(text, str(self.annotations)))

    def _filter(self) -> tuple[str, Any]:
        kind, _, value = self.only.partition("=")
        if kind == "links":
            return kind, words(value)
        number = quantity(value, "The value of --only")
        return kind, number - 1 if kind == "slot" else number

    def view_options(self) -> dict[str, Any]:
        given = {
            "layers": None if self.layers is None else words(self.layers),
            "colour_by": self.colour_by,
            "matrix_order": self.matrix_order,
            "slot": self.slot and self.slot - 1,
            "step": self.step and self.step - 1,
            "round": self.round,
            "selection": words(self.select) or None,
            "panel": "why" if self.select else None,
            "window": [quantity(value, "A side of the window") for value in words(self.window)] or None,
            "inset": [quantity(value, "A side of the inset") for value in words(self.inset)] or None,
            "only": self._filter() if self.only else None,
            "slot_order": self.slot_order,
            "unit": self.unit,
            "annotations": self._annotations(),
            "axes": self.axes,
            "scale_bar": self.scale_bar,
            "scale": self.scale,
        }
        return {name: value for name, value in given.items() if value is not None}


@dataclass
class Style:
    """The keywords of `figure` that set its look."""

    preset: Preset = "wide"
    width: Width = None
    font: Font = "sans"
    math: Annotated[bool, typer.Option("--math", help="Set $…$ in the title and ids as mathematics.")] = False
    title: Annotated[str, typer.Option(help="A title above the figure.")] = ""
    legend: Annotated[bool, typer.Option(help="The legend.")] = True
    caption: Annotated[bool, typer.Option(help="The model's parameters and the verdict.")] = True
    greyscale: Greyscale = False
    transparent: Annotated[bool, typer.Option("--transparent", help="No white ground.")] = False
    carry: Annotated[bool, typer.Option("--carry", help="Put the instance inside an SVG, PDF or PNG.")] = (
        False
    )


@shared_flags
def figure(
    source: Source,
    method: Flags,
    output: Annotated[
        list[Path],
        typer.Option("--output", "-o", metavar="OUT", help="A .svg, .pdf, .png, .tex, .html or .gif file."),
    ],
    contents: Contents,
    style: Style,
    schedule: Annotated[Path | None, typer.Option(help="Draw this schedule, not the algorithm's.")] = None,
) -> None:
    """Draw a figure for a paper or a slide. A saved scene keeps its zoom and layers."""
    forms = [suffix(path, list(export.FORMATS)) for path in output]
    brought, source = supplied(schedule, source) if schedule is not None else (None, source)
    loaded = source.load(method, brought.model if brought else None)
    saved, slot, step = View().updated(**loaded.view), contents.slot, contents.step
    outdated = (
        ("schedule", "power_db", "slot_names", "step") if method or "separation" in source.model else ()
    )
    options: dict[str, Any] = {"unit": loaded.unit} | {
        name: value for name, value in loaded.view.items() if name not in outdated
    }
    if contents.select and saved.centre not in (None, words(contents.select)[0]):
        options |= {"centre": None, "octaves": None, "windows": ()}  # the selected link takes the centre
    if contents.scale not in (None, saved.scale):
        options["window"] = None  # it was a window on another scale
    options |= contents.view_options()
    usual = "player" if "gif" in forms or step else saved.page if saved.page in PICTURES else "plane"
    name = contents.view or usual
    if brought is not None:
        brought = brought.with_ids(loaded.instance)
        options |= {"schedule": brought.slots, "power_db": brought.power_db, "slot_names": brought.slot_names}
    if options.get("schedule") is not None:
        result = sinrlab.check(
            loaded.instance,
            options["schedule"],
            options.get("power_db"),
            slot_names=options.get("slot_names"),
        )
    else:
        result = solved(loaded.instance, trace=name == "player" or options.get("step") is not None)
    if slot is not None and slot > len(result.slots):
        raise InputError(f"There is no slot {slot}: the answer has {len(result.slots)}.")
    if step is not None and result.trace is not None and step > len(result.trace.steps):
        raise InputError(f"There is no step {step}: the run has {len(result.trace.steps)}.")
    for link in words(contents.select):
        loaded.instance.row(link)  # refuses an unknown id
    with working("Drawing", stoppable=False), warnings.catch_warnings(record=True) as warned:
        picture = export.figure(result, name, **vars(style), **options)
        for path in output:
            picture.save(path)
    for note in (*result.notes, *dict.fromkeys(str(one.message) for one in warned)):
        remark(f"note: {note}")
    remark(f"Wrote {', '.join(map(str, output))}: {result.headline()}.")
