"""A lesson's Markdown as HTML, for the explorer and for published pages.

Formulas become MathML, which a browser sets in the colour of the text around them. Lessons travel in share
links, so nothing that an author writes may run a script, fetch a file or restyle the page.
"""

import html
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

LINK_ADDRESS = "#link="
"""A Markdown link to this address, followed by an id, names a link of the scene."""

MAX_FORMULA_CHARS = 1_000

# These commands repeat their arguments, so a short formula could expand without limit.
_EXPANDING_COMMANDS = re.compile(r"\\(def|let|(re)?new(command|environment)|DeclareMathOperator|sideset)\b")

# Only these MathML attributes are kept. That leaves out addresses, styles, classes and colours.
_LAYOUT_ATTRIBUTES = {
    "accent", "columnalign", "display", "displaystyle", "fence", "form", "largeop", "linethickness", "lspace",
    "mathvariant", "maxsize", "minsize", "movablelimits", "rspace", "scriptlevel", "stretchy", "width",
}  # fmt: skip

# A browser would set these otherwise than TeX does, for example "loglogΔ" with no spaces and a slanted Δ.
_AS_IN_TEX = {
    **{("mi", name): f'<mo lspace="0" rspace="0.17em">{name}</mo>' for name in ("lg", "ln", "log", "exp")},
    **{("mi", letter): f'<mi mathvariant="normal">{letter}</mi>' for letter in "ΓΔΘΛΞΠΣΦΨΩ"},
    ("mo", "/"): '<mo lspace="0" rspace="0">/</mo>',
}


@lru_cache(maxsize=512)
def to_html(markdown: str) -> str:
    r"""Return the HTML of a lesson's Markdown. Raw HTML and images stay text.

    A page should style four things. A link's name is a ``<span data-link="ID">``. A displayed formula is a
    ``<span class="display">`` with one ``<span>`` for each part. A formula that cannot be read stays as its
    source, in a ``<code class="formula">``. A formula and the punctuation after it are together in a
    ``<span class="unbroken">``.

    >>> to_html("Link [a](#link=a) is <b>.")
    '<p>Link <span data-link="a" tabindex="0">a</span> is &lt;b&gt;.</p>\n'
    """
    return str(_renderer().render(markdown))


def markdown_parser() -> MarkdownIt:
    """Return a parser of the Markdown that lessons use: with tables and formulas, without HTML or images."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    return parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)


def display_parts(source: str) -> list[str]:
    """Split formulas that stand side by side, so that a narrow page can put them under each other."""
    parts = [part.strip() for part in re.split(r"\\qquad", source) if part.strip()]
    balanced = all(
        part.count("{") == part.count("}") and part.count(r"\left") == part.count(r"\right") for part in parts
    )
    return parts if balanced else [source]


@cache
def _renderer() -> MarkdownIt:
    def inline(_: Any, tokens: Sequence[Token], at: int, *rest: Any) -> str:
        formula = _formula(tokens[at].content, "inline")
        following = tokens[at + 1] if at + 1 < len(tokens) else None
        if following is None or following.type != "text" or not formula.startswith("<math"):
            return formula
        # A browser may break the line after a formula, even before a full stop.
        remainder = following.content.lstrip(".,:;?!)")
        punctuation, following.content = following.content.removesuffix(remainder), remainder
        return f'<span class="unbroken">{formula}{punctuation}</span>' if punctuation else formula

    def display(_: Any, tokens: Sequence[Token], at: int, *rest: Any) -> str:
        parts = (f"<span>{_formula(part, 'block')}</span>" for part in display_parts(tokens[at].content))
        return f'<span class="display">{"".join(parts)}</span>'

    def link(renderer: Any, tokens: Sequence[Token], at: int, *rest: Any) -> str:
        address = str(tokens[at].attrs["href"])
        if address.startswith(LINK_ADDRESS):
            tokens[at].attrs = {"data-link": unquote(address.removeprefix(LINK_ADDRESS)), "tabindex": 0}
            closing = next(token for token in tokens[at:] if token.type == "link_close")
            tokens[at].tag = closing.tag = "span"
        elif not address.startswith("#"):
            tokens[at].attrs |= {"target": "_blank", "rel": "noopener noreferrer"}
        return str(renderer.renderToken(tokens, at, *rest))

    parser = markdown_parser()
    rules = {"math_inline": inline, "math_inline_double": display, "math_block": display, "link_open": link}
    for name, rule in rules.items():
        parser.add_render_rule(name, rule)
    return parser


@lru_cache(maxsize=1024)
def _formula(source: str, display: str) -> str:
    source = " ".join(source.split())
    as_source = f'<code class="formula">{html.escape(source)}</code>'
    if len(source) > MAX_FORMULA_CHARS or _EXPANDING_COMMANDS.search(source):
        return as_source
    # In TeX, \frac12 is one half. The converter would read the number twelve.
    source = re.sub(r"(\\[dt]?frac) ?(\d)(\d)", r"\1{\2}{\3}", source)
    try:
        return _serialized(convert_to_element(source, display=display))
    except Exception:  # the converter's errors have no common base class
        return as_source


def _serialized(element: Element) -> str:
    """Write a MathML element as HTML. The converter's own writer does not escape text."""
    text = html.unescape(element.text or "")
    if element.tag == "mi" and text.startswith("\\") and len(text) > 1:
        raise ValueError(f"{text} is an unknown command.")
    if (element.tag, text) in _AS_IN_TEX:
        return _AS_IN_TEX[element.tag, text]
    attributes = "".join(
        f' {name}="{html.escape(value)}"' for name, value in element.items() if name in _LAYOUT_ATTRIBUTES
    )
    children = "".join(map(_serialized, element))
    return f"<{element.tag}{attributes}>{html.escape(text)}{children}</{element.tag}>"
