"""A file that is being read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from sinrlab.caching import cached_property
from sinrlab.files import strict_json
from sinrlab.files.decoding import decode
from sinrlab.files.options import ReadOptions

Vocabulary = Callable[[str], str | None]


@dataclass(frozen=True)
class Source:
    """What every format's reader is given. The text is decoded, and the JSON parsed, at most once.

    name: for messages only.
    vocabulary: gives the role of a column label, or None.
    notes: the reader adds each assumption that it makes.
    sheets: the reader adds the titles that the option sheet can choose from, for a preview.
    """

    name: str
    data: bytes
    options: ReadOptions
    vocabulary: Vocabulary
    notes: list[str]
    sheets: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return decode(self.name, self.data, self.options.encoding, self.notes)

    @cached_property
    def json(self) -> Any:
        """The parsed list or object, or None if the text does not start as JSON does."""
        return strict_json.parse(self.text, self.name) if strict_json.is_json(self.text) else None
