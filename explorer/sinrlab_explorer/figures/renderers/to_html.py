"""A legend as HTML, for the page round the canvas."""

import html
from functools import lru_cache

from sinrlab_explorer.figures.scene import DASHES, SUBSCRIPT, ColourBar, Formula, Key, Scene
from sinrlab_explorer.figures.shapes import OUTLINES


def text_html(text: str) -> str:
    safe = html.escape(text)
    return SUBSCRIPT.sub(r"<sub>\1</sub>", safe) if isinstance(text, Formula) else safe


def legend_html(scene: Scene) -> str:
    """The notes come first, as they must never be the part that is cut off."""
    parts = [f'<span class="sl-note">{text_html(note)}</span>' for note in scene.notes]
    parts += map(_bar, scene.bars)
    parts += [
        f'<span class="sl-key">{_glyph(key)}<span>{text_html(key.text)}</span></span>' for key in scene.legend
    ]
    if scene.legend_lines > 2:  # the style sheet looks for this
        parts.append(f'<span hidden data-lines="{scene.legend_lines}"></span>')
    return "".join(parts)


def _bar(bar: ColourBar) -> str:
    cells = "".join(
        f'<i style="--sl-step:{colour}"><span>{text_html(edge)}</span></i>'
        for colour, edge in zip(bar.colours, (*bar.edges, ""), strict=True)
    )
    return f'<span class="sl-key">{text_html(bar.title)}<span class="sl-colour-bar">{cells}</span></span>'


@lru_cache(500)
def _glyph(key: Key) -> str:
    if key.glyph in ("line", "curve"):
        dashes = " ".join(str(1.6 * step) for step in DASHES[key.dash])
        width, shape = (
            22,
            f'<path d="M0 6H22" stroke="{key.colour}" stroke-width="{key.width}" opacity="{key.opacity}" '
            f'stroke-dasharray="{dashes}"/>',
        )
        if key.glyph == "curve":
            points = " ".join(f"{11 + 8 * x:.1f},{6 - 8 * y:.1f}" for x, y in OUTLINES[key.shape])
            shape += f'<polygon points="{points}" fill="{key.colour}"/>'
    elif key.glyph == "area":
        fill = f'fill="{key.colour}" fill-opacity="{key.opacity}" stroke="#8888" stroke-width=".6"'
        width, shape = 14, f'<rect x="1" y="1" width="12" height="10" {fill}/>'
    else:
        size = 12 if key.shape in ("cross", "ring") else 9
        points = " ".join(f"{6 + size * x:.1f},{6 - size * y:.1f}" for x, y in OUTLINES[key.shape])
        width, shape = 12, f'<polygon points="{points}" fill="{key.colour}" opacity="{key.opacity}"/>'
    return f'<svg viewBox="0 0 {width} 12" style="width:{width / 13:.2f}em" aria-hidden="true">{shape}</svg>'
