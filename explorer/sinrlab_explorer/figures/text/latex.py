"""Text and tables for pdflatex, with no package beyond the kernel."""

import re
import unicodedata
from collections.abc import Sequence

from sinrlab_explorer.figures.scene import Formula, MathText
from sinrlab_explorer.figures.text.lettering import printable
from sinrlab_explorer.figures.text.mathematics import GREEK, SYMBOLS, tex_pieces

_MATH = {
    **SYMBOLS,
    **{letter: f"{{}}^{digit}" for digit, letter in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "⁻": "{}^-",
    **{letter: f"{{}}_{digit}" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_TEXT = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "-": "-{}"},
    **{"’": "'{}", "‘": "`{}", "'": "'{}", "`": r"\`{}", "“": "``", "”": "''", "–": "--", "—": "---"},
    **{"…": r"\dots{}", "[": "{[}", "]": "{]}", "*": "{*}"},
}
# Greek letters, the variables that our captions use, and the graphs' names.
_SYMBOL = re.compile(rf"([{GREEK}ℓ]|2⁻?[⁰¹²³⁴-⁹]+|H\(S\)|\b[UG]_[a-z]\b|(?<![\w’(])[dknxyz](?![\w)]))")
_LATIN_GAPS = "ĦħĸĿŀŉŦŧſ"  # what the T1 encoding lacks below U+0180


def escaped(text: str, math: bool = False) -> str:
    """The text letter for letter, but for its mathematics. A letter with no font becomes its code point."""
    body = "".join(
        f"${piece}$" if is_math else "".join(map(_letter, unicodedata.normalize("NFC", piece)))
        for piece, is_math in pieces(text, math)
    )
    return body if body.isascii() and '"' not in body else rf"{{\fontencoding{{T1}}\selectfont {body}}}"


def pieces(text: str, math: bool) -> list[tuple[str, bool]]:
    """Runs of text, and of TeX: the symbols in a Formula or, if `math`, what stands between $ signs."""
    if isinstance(text, MathText):
        return list(tex_pieces(text))
    if isinstance(text, Formula):
        parts = _SYMBOL.split(text)
        parts[1::2] = ["".join(f"{_MATH[c]} " if c in _MATH else c for c in part) for part in parts[1::2]]
    else:
        parts = re.split(r"\$([^$]+)\$", printable(text)) if math else [printable(text)]
    return [(part, bool(at % 2)) for at, part in enumerate(parts) if part]


def _letter(letter: str) -> str:
    if letter in _MATH:
        return rf"\ensuremath{{{_MATH[letter]}}}"
    if letter in _TEXT or (ord(letter) < 0x180 and letter not in _LATIN_GAPS):
        return _TEXT.get(letter, letter)
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def tabular(header: Sequence[str], rows: Sequence[Sequence[str]], alignment: str) -> str:
    head, *body = (" & ".join(map(escaped, row)) + r" \\" for row in (header, *rows))
    return "\n".join(
        [
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            head,
            r"\hline",
            *body,
            r"\hline",
            r"\end{tabular}",
            "",
        ]
    )
