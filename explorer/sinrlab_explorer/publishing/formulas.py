"""A lesson's formulas as outlines of letters, for paper. Matplotlib's mathtext sets them."""

import re
import warnings
from dataclasses import dataclass
from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from sinrlab_explorer.figures.text.lettering import printable
from sinrlab_explorer.lessons.html import MAX_FORMULA_CHARS

EM = 200
"""The size of type in a formula's outline."""


# Common LaTeX commands that mathtext lacks, and what stands in for them.
_ALIASES = {
    "ge": r"\geq", "le": r"\leq", "ne": r"\neq", "gt": ">", "lt": "<", "land": r"\wedge", "lor": r"\vee",
    "lnot": r"\neg", "implies": r"\Rightarrow", "iff": r"\Leftrightarrow", "gets": r"\leftarrow",
    "lvert": "|", "rvert": "|", "lVert": r"\|", "rVert": r"\|", "tfrac": r"\frac", "textrm": r"\text",
    "textbf": r"\mathbf", "textit": r"\mathit", "bmod": r"\ \mathrm{mod}\ ",
    **dict.fromkeys(("displaystyle", "limits", "big", "Big", "bigl", "bigr", "Bigl", "Bigr"), ""),
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Outline:
    """A formula's letters as one path, which starts at x = 0 on the baseline y = 0. Sizes are in ems."""

    path: Path
    width: float
    ascent: float
    descent: float


def outline(source: str, display: bool, fonts: str) -> Outline | None:
    """Return the outline of a formula, or warn and return None if mathtext cannot set it."""
    found = _outline(source, display, fonts) if len(source) <= MAX_FORMULA_CHARS else None
    if found is None:
        warn_of_formula(source)
    return found


def warn_of_formula(source: str) -> None:
    start = printable(source[:80])
    warnings.warn(f"This formula cannot be set, and stays as its source: {start}", stacklevel=2)


@lru_cache(maxsize=1024)
def _outline(source: str, display: bool, fonts: str) -> Outline | None:
    aliases = _ALIASES | ({"frac": r"\dfrac"} if display else {})
    text = re.sub(r"\\([a-zA-Z]+)", lambda name: aliases.get(name[1], name[0]), " ".join(source.split()))
    text = re.sub(r"(\\d?frac) ?(\d)(\d)", r"\1{\2}{\3}", text)
    try:
        path = TextPath((0, 0), f"${text}$", EM, FontProperties(math_fontfamily=fonts))
        points = path.vertices[path.codes != Path.CLOSEPOLY]
        (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    except (ValueError, RecursionError, IndexError, AttributeError):
        return None
    margin = 0.04 * EM
    moved = Path(path.vertices - [left - margin, 0], path.codes)
    return Outline(moved, (right - left + 2 * margin) / EM, max(top, 0) / EM, max(-bottom, 0) / EM)
