"""The flags that say where the table or the figure of many runs goes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from sinrlab.files.writer import write_atomically
from sinrlab_explorer.commands.drawing import Font, Greyscale, Preset, Width
from sinrlab_explorer.commands.options import (
    AsJson,
    suffix,
)
from sinrlab_explorer.figures import export
from sinrlab_explorer.figures.gallery import Subject

DRAWN = ("svg", "pdf", "png", "html")


@dataclass
class Outputs:
    """Where the table or the figure of many runs goes."""

    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", metavar="OUT", help="A .csv, .tex or figure file.")
    ] = None
    preset: Preset = "wide"
    width: Width = None
    font: Font = "sans"
    greyscale: Greyscale = False
    caption: Annotated[bool, typer.Option(help="The model's parameters, under the figure.")] = True
    as_json: AsJson = False

    def forms(self, inputs: Sequence[Path] = ()) -> dict[Path, str]:
        return {path: suffix(path, ("csv", "tex", *DRAWN), inputs) for path in self.output or ()}

    def write(self, texts: dict[str, Callable[[], str]], subject: Subject) -> None:
        """Write each file: the text from `texts` if that has its extension, and otherwise the figure."""
        for path, form in self.forms().items():
            if form in texts:
                write_atomically(path, texts[form]().encode())
            else:
                export.figure(
                    subject,
                    preset=self.preset,
                    width=self.width,
                    font=self.font,
                    greyscale=self.greyscale,
                    caption=self.caption,
                ).save(path)
