"""The files that a dialog offers. A file is made only when its button is pressed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sinrlab.model.instance import Instance
from sinrlab_explorer.engine.panels.html import Html, button, button_row

_SMALL_COPIES, _SMALL_TABLE = 2_000, 200  # any file of their links or slots takes under a tenth of a second


@dataclass(frozen=True)
class File:
    """A file with the label of its button. Unless it is `quick`, a worker calls `make`."""

    label: str
    name: str
    make: Callable[[], str | bytes]
    quick: bool = False


def is_small(instance: Instance) -> bool:
    """Return whether the links can be written to a file without a worker."""
    tables = (instance.metric.table, None if instance.gains is None else instance.gains.db)
    side = max((len(table) for table in tables if table is not None), default=0)
    return instance.demands.sum() <= _SMALL_COPIES and side <= _SMALL_TABLE and not instance.is_exact


def download_buttons(files: Iterable[File]) -> Html:
    """Return a row with a button for each file."""
    style = "sl-button sl-download"
    buttons = [button({"op": "download", "name": file.name}, file.label, style=style) for file in files]
    return button_row(*buttons)
