"""A lesson's Markdown as a tree, and its formulas as outlines."""

import re
import warnings
from dataclasses import dataclass
from functools import lru_cache

from markdown_it import MarkdownIt
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from mdit_py_plugins.dollarmath import dollarmath_plugin

from sinrlab_explorer.figures.lettering import printable

EM = 200
"""The size of type in a formula's outline."""

_LONGEST = 1_000
_ALIASES = {
    "ge": r"\geq", "le": r"\leq", "ne": r"\neq", "gt": ">", "lt": "<", "land": r"\wedge", "lor": r"\vee",
    "lnot": r"\neg", "implies": r"\Rightarrow", "iff": r"\Leftrightarrow", "gets": r"\leftarrow",
    "lvert": "|", "rvert": "|", "lVert": r"\|", "rVert": r"\|", "tfrac": r"\frac", "textrm": r"\text",
    "textbf": r"\mathbf", "textit": r"\mathit", "bmod": r"\ \mathrm{mod}\ ",
    **dict.fromkeys(("displaystyle", "limits", "big", "Big", "bigl", "bigr", "Bigl", "Bigr"), ""),
}  # fmt: skip


def markdown_parser() -> MarkdownIt:
    """Raw HTML and images stay text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    return parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)


@dataclass(frozen=True, eq=False)
class Outline:
    """It starts at x = 0, and its baseline is y = 0. Sizes are in ems."""

    path: Path
    width: float
    ascent: float
    descent: float


def display_parts(source: str) -> list[str]:
    """Formulas that stand side by side, so that a narrow page can put them under each other."""
    parts = [part.strip() for part in re.split(r"\\qquad", source) if part.strip()]
    whole = all(
        part.count("{") == part.count("}") and part.count(r"\left") == part.count(r"\right") for part in parts
    )
    return parts if whole else [source]


def outline(source: str, display: bool, fonts: str = "stix") -> Outline | None:
    """None, with a warning, for a formula that mathtext cannot set."""
    found = _outline(source, display, fonts) if len(source) <= _LONGEST else None
    if found is None:
        warnings.warn(
            f"This formula cannot be set, and stays as its source: {printable(source[:80])}", stacklevel=2
        )
    return found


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
