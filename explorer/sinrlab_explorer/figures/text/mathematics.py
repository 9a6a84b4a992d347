"""The small part of TeX's mathematics that annotations may use, and text split into runs for the screen.

Mathematics is parsed here and written out again, so every format shows the same, and no command of a
user's reaches LaTeX or Matplotlib unchecked.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sinrlab.errors import InputError
from sinrlab_explorer.figures.scene import SUBSCRIPT, Formula, MathText

GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
SCRIPT_SIZE = 0.7  # of a subscript or superscript, against the text that it belongs to
_MAX_DEPTH = 6


def _greek_command(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return "\\" + (name.lower() if letter.islower() else name.capitalize())


SYMBOLS = {
    **{letter: _greek_command(letter) for letter in GREEK},
    **{"ℓ": r"\ell", "≤": r"\leq", "≥": r"\geq", "−": "-", "×": r"\times", "·": r"\cdot", "∞": r"\infty"},
    **{"∝": r"\propto", "′": "'", "→": r"\to", "≈": r"\approx", "<": "<", ">": ">", "|": "|", "±": r"\pm"},
    **{"≠": r"\neq", "∈": r"\in", "≪": r"\ll", "≫": r"\gg", "…": r"\ldots", "∑": r"\sum"},
    **{"⌈": r"\lceil", "⌉": r"\rceil", "⌊": r"\lfloor", "⌋": r"\rfloor"},
}
"""The TeX of each sign."""

_SIGNS = {tex: sign for sign, tex in SYMBOLS.items()} | {
    **{r"\le": "≤", r"\ge": "≥", r"\ne": "≠", r"\dots": "…", r"\varepsilon": "ε", r"\varphi": "φ"}
}
_FUNCTIONS = (r"\lg", r"\log", r"\ln", r"\min", r"\max", r"\exp")
_RELATIONS = "=<>≤≥≠≈∝→∈≪≫"
_TOKEN = re.compile(r"\\(?:text|mathrm)\{[^{}\\]*\}|\\[A-Za-z]+|\\.|\S")
_DOLLARS = re.compile(r"(?<!\\)\$((?:\\.|[^$\\])+)\$")


class Run(NamedTuple):
    """Letters in one style. `scripts` has "sub" or "sup" for each level that they stand in."""

    text: str
    italic: bool = False
    scripts: tuple[str, ...] = ()

    @property
    def size(self) -> float:
        return SCRIPT_SIZE ** len(self.scripts)

    @property
    def rise(self) -> float:
        """How far its baseline is above that of the line, in ems."""
        steps = (0.42 if script == "sup" else -0.21 for script in self.scripts)
        return sum(step * SCRIPT_SIZE**level for level, step in enumerate(steps))


def split_at_dollars(text: str) -> list[str]:
    """Return plain text and mathematics in turn, without the $ signs. The first part is plain."""
    return _DOLLARS.split(text)


def runs(text: str) -> tuple[Run, ...]:
    """Return the runs of a text. Only a Formula or a MathText can have more than one."""
    if isinstance(text, MathText):
        return _parsed(text)[0]
    if isinstance(text, Formula):
        parts = enumerate(SUBSCRIPT.split(text))
        return tuple(Run(part, scripts=("sub",) if at % 2 else ()) for at, part in parts if part)
    return (Run(text),)


def tex_pieces(text: MathText) -> tuple[tuple[str, bool], ...]:
    """Return each part of the text, and whether it is TeX. Raises InputError if its mathematics is wrong."""
    return _parsed(text)[1]


@lru_cache(2_000)
def _parsed(text: str) -> tuple[tuple[Run, ...], tuple[tuple[str, bool], ...]]:
    found: list[Run] = []
    pieces = []
    for at, part in enumerate(split_at_dollars(text)):
        if at % 2:
            parser = _Parser(part)
            pieces.append((parser.sequence((), depth=0), True))
            found += parser.runs
        else:
            pieces.append((part.replace(r"\$", "$"), False))
            found.append(Run(pieces[-1][0]))
    merged: list[Run] = []
    for run in found:
        if merged and merged[-1][1:] == run[1:]:
            merged[-1] = run._replace(text=merged[-1].text + run.text)
        elif run.text:
            merged.append(run)
    return tuple(merged), tuple(piece for piece in pieces if piece[0].strip() or (piece[0] and not piece[1]))


def _braced(symbol: str) -> str:
    return symbol if symbol.startswith("{") else f"{{{symbol}}}"


class _Parser:
    """Reads one formula by recursive descent. Each method returns TeX, and appends to `runs`."""

    def __init__(self, formula: str) -> None:
        self._tokens = _TOKEN.findall(formula)[::-1]  # the next one is last
        self._several_superscripts = sum(map(formula.count, "^'′")) > 1
        self.runs: list[Run] = []

    def sequence(self, scripts: tuple[str, ...], depth: int) -> str:
        """Read up to the closing brace, or at depth 0 to the end."""
        tex, attached = "", ""  # `attached` has the _ and ^ that the last symbol has taken
        while self._tokens and self._tokens[-1] != "}":
            if (sign := self._tokens[-1]) in ("_", "^"):
                self._tokens.pop()
                if sign in attached:
                    raise InputError(f"a symbol has two {sign}: group them with braces")
                script = self._symbol((*scripts, "sub" if sign == "_" else "sup"), depth + 1)
                tex, attached = f"{tex or '{}'}{sign}{_braced(script)}", attached + sign
            else:
                tex, attached = tex + self._symbol(scripts, depth), ""
        if bool(self._tokens) != (depth > 0):
            raise InputError("its braces do not match")
        return tex

    def _symbol(self, scripts: tuple[str, ...], depth: int) -> str:
        """Read one symbol, or one group in braces."""
        if not self._tokens or self._tokens[-1] in ("_", "^", "}"):
            raise InputError(r"a symbol is missing after _, ^ or \sqrt")
        if depth > _MAX_DEPTH:
            raise InputError("it is nested too deeply")
        token = self._tokens.pop()

        def show(text: str, italic: bool = False) -> None:
            self.runs.append(Run(text, italic, scripts))

        if token == "{":
            inside = self.sequence(scripts, depth + 1)
            self._tokens.pop()
            if inside == ",":  # {,} is TeX's comma inside a number, with no space after it
                self.runs[-1] = Run(",", False, scripts)
            return f"{{{inside or ' '}}}"
        if token == r"\sqrt":
            show("√")
            start = len(self.runs)
            inside = self._symbol(scripts, depth + 1)
            if sum(run.scripts == scripts and not run.text.isdigit() for run in self.runs[start:]) > 1:
                self.runs.insert(start, Run("(", False, scripts))  # the screen draws no bar over it
                show(")")
            return rf"\sqrt{_braced(inside)}"
        if token.endswith("}") and len(token) > 2:
            words = token[token.index("{") + 1 : -1]
            if not re.fullmatch(r"[A-Za-z0-9 .,:;()/+-]+", words):
                raise InputError(f"{token} can hold only plain letters and digits: put others outside $…$")
            show(words)
            return r"\mathrm{" + words.replace(" ", r"\ ") + "}"
        if token in _FUNCTIONS:
            show(token[1:] + ("" if self._tokens[-1:] in (["("], ["_"], ["^"]) else "\u2009"))
            return token + " "
        if token in (r"\,", r"\;", "\\ "):
            show("\u2009" if token == r"\," else " ")
            return token
        if token in (r"\{", r"\}", r"\%", r"\_", r"\$", "%"):
            show(token[-1])
            return "\\" + token[-1]
        sign = _SIGNS.get(token, token)
        if sign not in SYMBOLS and not re.fullmatch(r"[A-Za-z0-9+=/()\[\].,:;!?*]", sign):
            raise InputError(
                f"{token} is not known. Use letters, digits, _ and ^, Greek letters, and signs such as "
                r"\ell, \le, \cdot and \sqrt"
            )
        after_operand = bool(self.runs) and self.runs[-1].text[-1] not in "([\u2009 "
        if not scripts and (sign in _RELATIONS or (sign in "+−×·±" and after_operand)):
            show(f"\u2009{sign}\u2009")
        elif not scripts and sign == ",":
            show(",\u2009")
        else:
            show(sign, italic=sign.isalpha() and (sign.isascii() or sign.islower()))
        if sign == "′" and (scripts or self._several_superscripts):
            return r"{{}^{\prime}}"  # TeX reads ' as a superscript, which may clash with another
        tex = SYMBOLS.get(sign, sign)
        return f"{tex} " if tex.startswith("\\") else tex
