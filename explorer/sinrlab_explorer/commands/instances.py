"""generate and convert: making instances, and saving them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.errors import InputError
from sinrlab.files.formats.delimited import to_csv
from sinrlab.files.formats.native import to_json
from sinrlab.generators import GENERATORS
from sinrlab_explorer.commands import stacks
from sinrlab_explorer.commands.options import (
    AsJson,
    Flags,
    Source,
    named_code,
    shared_flags,
    suffix,
)
from sinrlab_explorer.commands.terminal import remark


@dataclass
class Size:
    """The flags that a generator takes."""

    sizing: Flags
    n: Annotated[int | None, typer.Option("--links", "-n", help="The number of links.")] = None

    @property
    def options(self) -> Flags:
        return {"delta" if name == "spread" else name: value for name, value in self.sizing.items()}


@shared_flags
def generate(
    kind: Annotated[str, typer.Argument(help=f"{', '.join(GENERATORS)}, or FILE.py:FUNCTION.")],
    size: Size,
    model: Flags,
    seed: Annotated[int, typer.Option(help="The same seed gives the same links.")] = 0,
    layouts: Annotated[
        int | None,
        typer.Option(min=1, help="Write a stack of so many, with successive seeds, to an .npy file."),
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .json or .csv file; else stdout."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make an instance. JSON keeps the model's settings too; CSV has the links alone."""
    kind = named_code(kind)
    instance = sinrlab.generate(kind, size.n, seed=seed, **size.options)
    instance = instance.replace(settings=instance.settings.updated(**model))
    if layouts is not None:
        if not output:
            raise InputError("A stack goes to a file: add -o NAME.npy.")
        for path in output:
            suffix(path, ("npy",))
        stacks.check_stack(instance, layouts)
        seeds = range(seed, seed + layouts)
        stack = [sinrlab.generate(kind, size.n, seed=one, **size.options) for one in seeds]
        for path in output:
            stacks.write_stack(stack, path)
        if flags := stacks.as_flags(instance.settings):
            remark(f"The array holds the positions alone. Use it with: {flags}")
    elif output:
        for path in output:
            sinrlab.write(instance, path)
    else:
        print((to_json if as_json else to_csv)(instance), end="")


@shared_flags
def convert(
    source: Source,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .json, .npz or .csv file; else stdout."),
    ] = None,
) -> None:
    """Read any supported file and write plain CSV or native JSON, listing each link that is left out."""
    loaded = source.load()
    for entry in loaded.left_out:
        remark(f"  {entry.link}: {entry.reason} ({entry.place})")
    for path in output or ():
        sinrlab.write(loaded.instance, path)
    if not output:
        print(to_csv(loaded.instance), end="")
