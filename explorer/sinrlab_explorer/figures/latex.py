"""Text and tables for pdflatex, with no package beyond the kernel."""

import re
import unicodedata
from collections.abc import Sequence

from sinrlab_explorer.figures.lettering import printable
from sinrlab_explorer.figures.scene import Formula

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return "\\" + (name.lower() if letter.islower() else name.capitalize())


_MATH = {
    **{letter: _greek(letter) for letter in _GREEK},
    **{"ℓ": r"\ell", "≤": r"\leq", "≥": r"\geq", "−": "-", "×": r"\times", "·": r"\cdot", "∞": r"\infty"},
    **{"∝": r"\propto", "′": "'", "→": r"\to", "≈": r"\approx", "<": "<", ">": ">", "|": "|", "±": r"\pm"},
    **{letter: f"{{}}^{digit}" for digit, letter in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{letter: f"{{}}_{digit}" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_TEXT = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "-": "-{}"},
    **{"’": "'{}", "‘": "`{}", "'": "'{}", "`": r"\`{}", "“": "``", "”": "''", "–": "--", "—": "---"},
    **{"…": r"\dots{}", "[": "{[}", "]": "{]}", "*": "{*}"},
}
_LATIN_GAPS = "ĦħĸĿŀŉŦŧſ"  # what the T1 encoding lacks below U+0180


def escaped(text: str) -> str:
    """The text letter for letter. A letter that pdflatex has no font for is spelled as its code point."""
    body = "".join(map(_letter, unicodedata.normalize("NFC", printable(text))))
    if isinstance(text, Formula):
        body = re.sub(r"\\_(\w)", r"\\textsubscript{\1}", body)
    return body if body.isascii() and '"' not in body else rf"{{\fontencoding{{T1}}\selectfont {body}}}"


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
