"""A lesson's text: Markdown with facts, and with words that follow the facts.

``{{sinr a}}`` is a fact, ``{{if sinr a >= beta}}…{{else}}…{{end}}`` a choice of words, and ``[[a]]`` the
name of a link.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from urllib.parse import quote

from sinrlab.errors import InputError
from sinrlab_explorer.lessons.conditions import Condition, parse_condition
from sinrlab_explorer.lessons.facts import Fact, Values, parse_fact
from sinrlab_explorer.lessons.html import LINK_ADDRESS

_PLACEHOLDER = re.compile(r"\{\{ *+([a-z][^{}]*+)\}\}")
_LINK_NAME = re.compile(r"\[\[([^\[\]\n]{1,200})\]\]")
_MAX_DEPTH = 8
_NAMES_LINKS = ("victims", "weakest", "selection", "setting")  # their values may be users' text


@dataclass
class Choice:
    """An ``{{if}}``, with the pieces of its two branches."""

    condition: Condition
    then: "list[Piece]" = field(default_factory=list)
    otherwise: "list[Piece]" = field(default_factory=list)


Piece = str | Fact | Choice


@dataclass(frozen=True)
class Prose:
    """A parsed text, with all of the facts and conditions in it."""

    source: str
    pieces: list[Piece]
    facts: list[Fact]
    conditions: list[Condition]

    def __bool__(self) -> bool:
        return bool(self.source)

    def markdown(self, values: Values) -> str:
        """Fill in the values. A fact that is not yet among them shows as an ellipsis."""
        return _filled(self.pieces, values)


def parse_prose(text: str, ids: Collection[str] = ()) -> Prose:
    """Parse a text. ``[[a]]`` becomes a link's name only if a is among the ids."""
    top: list[Piece] = []
    facts: list[Fact] = []
    conditions: list[Condition] = []
    open_choices: list[tuple[Choice, list[Piece]]] = []  # each with the list that it stands in
    pieces = top
    for at, part in enumerate(_PLACEHOLDER.split(text)):
        part = part.rstrip(" ") if at % 2 else part
        if at % 2 == 0:
            pieces.append(_LINK_NAME.sub(lambda name: _link(name[1]) if name[1] in ids else name[0], part))
        elif part.startswith("if "):
            if len(open_choices) == _MAX_DEPTH:
                raise InputError(f"{{{{if}}}} can be nested {_MAX_DEPTH} deep.")
            choice = Choice(parse_condition(part[3:]))
            facts += choice.condition.facts
            conditions.append(choice.condition)
            pieces.append(choice)
            open_choices.append((choice, pieces))
            pieces = choice.then
        elif part in ("else", "end"):
            if not open_choices:
                raise InputError(f"{{{{{part}}}}} has no {{{{if}}}} before it.")
            pieces = open_choices[-1][0].otherwise if part == "else" else open_choices.pop()[1]
        else:
            facts.append(parse_fact(part))
            pieces.append(facts[-1])
    if open_choices:
        raise InputError(f"{{{{if {open_choices[-1][0].condition.text}}}}} has no {{{{end}}}}.")
    return Prose(text, top, facts, conditions)


def _filled(pieces: list[Piece], values: Values) -> str:
    def text(piece: Piece) -> str:
        if isinstance(piece, str):
            return piece
        if isinstance(piece, Fact):
            value = values.get(piece, "…")
            return escaped(value) if piece.name in _NAMES_LINKS else value
        if not all(fact in values for fact in piece.condition.facts):
            return "…"
        holds = piece.condition.holds(values)
        return "–" if holds is None else _filled(piece.then if holds else piece.otherwise, values)

    return "".join(map(text, pieces))


def escaped(text: str) -> str:
    """Escape users' text, so that Markdown shows it letter for letter."""
    return re.sub(r"[\\`*_{}\[\]()<>#!$|~:&@]", r"\\\g<0>", " ".join(text.split()))


def _link(name: str) -> str:
    return f"[{escaped(name)}]({LINK_ADDRESS}{quote(name, safe='')})"
