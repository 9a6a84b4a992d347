"""Labelled rows of text: the form that every table, sheet and list of records is brought into."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.loaded import Ambiguous

SAMPLE_ROWS = 200  # the first rows of a file, from which its layout is guessed
PREVIEW_ROWS = 8


class Typed(str):
    """A cell that its file marks as a number, so its decimal mark is always the point."""

    __slots__ = ()


@dataclass(frozen=True)
class Table:
    """Rows may be shorter than the header; the cells that they lack are empty.

    where: says where a row stands in its file, such as "line 7".
    labelled: the header comes from the file. Otherwise it is "1", "2", …
    delimiter: that of a text file.
    unfinished: the text ends with no line break.
    coordinates: how the file says that its x and y are meant, as in `ReadOptions`; "ask" if the
        columns may well be degrees; or a coordinate system such as "EPSG:3857".
    """

    name: str
    header: tuple[str, ...]
    rows: list[list[str]] = field(repr=False)
    where: Callable[[int], str]
    labelled: bool = True
    delimiter: str | None = None
    unfinished: bool = False
    coordinates: str | None = None

    def place(self, row: int, column: int | None = None) -> str:
        return f"{self.name}, {self.where(row)}" + ("" if column is None else f", {self.title(column)}")

    def title(self, column: int) -> str:
        label = " ".join(self.header[column].split())[:40]
        return f"column {label or column + 1}"

    def column(self, column: int) -> list[str]:
        """Return cells without the space around them."""
        cells = [row[column] if column < len(row) else "" for row in self.rows]
        if self.delimiter is not None and not (cells and isinstance(cells[0], Typed)):
            return list(map(str.strip, cells))
        return [cell if isinstance(cell, Typed) else cell.strip() for cell in cells]

    def first_rows(self, count: int) -> "Table":
        """Return the table without the rows after the first `count`."""
        return replace(self, rows=self.rows[:count])

    def preview(self) -> list[list[str]]:
        """Return the first rows for display, each as wide as the header."""
        width = len(self.header)
        return [[cell[:200] for cell in (row + [""] * width)[:width]] for row in self.rows[:PREVIEW_ROWS]]

    def question(self, message: str, option: str, choices: Iterable[str]) -> Ambiguous:
        """Return a question to the user that shows the start of this table."""
        return Ambiguous(message, option, choices, self.header, self.preview())


@dataclass(frozen=True)
class NodesAndLinks:
    """Two tables, from a file that says which is which."""

    nodes: Table
    links: Table


def check_shape(name: str, columns: int = 0, cells: int = 0) -> None:
    if columns > limits.COLUMNS:
        raise InputError(f"{name}: there are more columns than the limit of {limits.COLUMNS:,}.")
    if cells > limits.CELLS:
        raise InputError(f"{name}: there are more cells than the limit of {limits.CELLS:,}.")
