"""What reading gives back: the links with an account of them, or a question."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from sinrlab.errors import InputError
from sinrlab.formatting import counted, listed
from sinrlab.model.instance import Instance

ZERO_LENGTH = "zero length"
UNPLACED = "unplaced end"
EXAMPLE_TABLE = "id,sx,sy,rx,ry\na,0,0,3,4\nb,10,0,12,1"


@dataclass(frozen=True)
class LeftOut:
    """A link of the file that cannot be used: its id, where it stands, and ZERO_LENGTH or UNPLACED.

    `ends` names its nodes, as in "n931 → n233", if they have names.
    """

    link: str
    place: str
    reason: str
    ends: str = field(default="", repr=False, compare=False)

    @property
    def label(self) -> str:
        """The id with the names of the link's nodes, if it has any."""
        return f"{self.link} ({self.ends})" if self.ends else self.link


@dataclass(frozen=True)
class Loaded:
    """Links that were read from a file, with an account of the reading.

    Attributes
    ----------
    instance : the links, with any settings that were saved with them.
    view : the explorer's saved view, or an empty dict.
    left_out : the links of the file that could not be used.
    notes : each assumption that was made.
    unit : the unit of length, if the file says.
    nodes : the position of each node that has a name.
    """

    instance: Instance
    view: dict[str, Any] = field(default_factory=dict)
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()
    unit: str = ""
    nodes: dict[str, list[float]] = field(default_factory=dict)

    def report(self) -> str:
        """Return plain text, a line for each reason and each note. Empty if there is nothing to say."""
        by_reason: dict[str, list[str]] = {}
        for entry in self.left_out:
            by_reason.setdefault(entry.reason, []).append(entry.label)
        lines = [
            f"Left out {counted(len(links), 'link')} ({reason}): {listed(links)}."
            for reason, links in by_reason.items()
        ]
        return "\n".join([*lines, *self.notes])


@dataclass(frozen=True)
class LessonFile:
    """A file that holds a lesson. The explorer interprets it."""

    name: str
    data: bytes


class Ambiguous(InputError):
    """The file can be read in more than one way, and the user must choose.

    option: the field of `ReadOptions` that settles it.
    choices: its possible values; for "columns", the roles that can be mapped.
    header, preview: the column labels and first rows, where the file is a table.
    meanings: what each choice would mean for this file. Each is also a line of the message.
    asked: the message without those lines.
    """

    def __init__(
        self,
        message: str,
        option: str = "",
        choices: Iterable[str] = (),
        header: Iterable[str] = (),
        preview: Iterable[Sequence[str]] = (),
        meanings: Mapping[str, str] | None = None,
    ) -> None:
        self.meanings = dict(meanings or {})
        super().__init__(message + "".join(f"\n  {one}: {meant}" for one, meant in self.meanings.items()))
        self.asked = message
        self.option = option
        self.choices = tuple(choices)
        self.header = tuple(header)
        self.preview = tuple(tuple(row) for row in preview)


def not_a_known_format(name: str, cause: str = "this is not a format that sinrlab reads") -> InputError:
    """Return the refusal of a file that no option would open, with a table that does open."""
    return InputError(f"{name}: {cause}. A table such as this would open:\n{EXAMPLE_TABLE}")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of an error from code that does not know it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise
