"""One HTML file that needs nothing else: pictures as SVG, and frames that a slider turns."""

import base64
import dataclasses
import hashlib
import html
import json
from collections.abc import Sequence
from pathlib import Path

from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.renderers.to_html import legend_html, text_html
from sinrlab_explorer.figures.renderers.to_svg import svg_pieces
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.style import Palette

PAGE = Page(520, None, 15, 1)
"""Narrow, so that its labels can still be read on a phone."""

_STATIC = Path(__file__).parent / "static"


def figure_pieces(scene: Scene, palette: Palette, ids: Sequence[str]) -> list[str]:
    """The picture, with its sentences, pseudocode and legend as HTML, whose lines fit any screen."""
    bare = Scene(scene.rows)
    pieces = svg_pieces(compose(bare, PAGE, palette), ids, f"A picture of {len(ids):,} links")
    if scene.step_text:
        pieces.append(f'<p class="reason">{text_html(scene.step_text)}</p><div class="code">')
        for at, line in enumerate(scene.pseudocode):
            running = ' class="running"' if at == scene.pseudocode_line else ""
            pieces.append(f"<div{running}>{text_html(line)}</div>")
        pieces.append("</div>")
    notes = [*filter(None, [scene.caption]), *scene.notes]
    return [*pieces, f"<figcaption>{legend_html(dataclasses.replace(scene, notes=notes))}</figcaption>"]


class WebPage:
    """A frame is a list of pieces of HTML. The page holds each piece once, however many frames use it."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def slider(self, frames: list[list[str]], labels: list[str], start: int, playable: bool) -> str:
        """The controls and the frame at `start`, which is all that shows without JavaScript."""
        numbers = [[self._numbers.setdefault(one, len(self._numbers)) for one in frame] for frame in frames]
        data = html.escape(json.dumps({"frames": numbers, "labels": labels}, separators=(",", ":")))
        play = "<button data-play>Play</button>" if playable else ""
        label = html.escape(labels[start])
        return (
            f'<div class="slider" data-frames="{data}"><div class="controls">{play}'
            '<button data-by="-1" aria-label="One back">‹</button>'
            f'<input type="range" max="{len(frames) - 1}" value="{start}" autocomplete="off" '
            f'aria-label="{"Step of the run" if playable else "Setting"}" aria-valuetext="{label}">'
            f'<button data-by="1" aria-label="One on">›</button><output>{label}</output></div>'
            f'<div class="frame">{"".join(frames[start])}</div></div>'
        )

    def html(self, title: str, body: str) -> str:
        """The policy lets our one script run, and forbids every fetch."""
        style, script = ((_STATIC / name).read_text(encoding="utf-8") for name in ("page.css", "page.js"))
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy = (
            f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
            "base-uri 'none'; form-action 'none'"
        )
        pieces = json.dumps(list(self._numbers), ensure_ascii=False, separators=(",", ":"))
        pieces = pieces.replace("</", "<\\/").replace("<!", "\\u003c!")  # neither may stand in a script
        return (
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            '<meta name="referrer" content="no-referrer">'
            '<meta http-equiv="x-dns-prefetch-control" content="off">'
            f"<title>{html.escape(title)}</title><style>{style}</style></head>\n<body>{body}\n"
            f'<div id="tip" hidden></div><script type="application/json" id="pieces">{pieces}</script>\n'
            f"<script>{script}</script></body></html>\n"
        )


def player_page(title: str, scenes: list[Scene], start: int, palette: Palette, ids: Sequence[str]) -> str:
    """A run, with a scene for each of its steps."""
    page = WebPage()
    frames = [["<figure>", *figure_pieces(scene, palette, ids), "</figure>"] for scene in scenes]
    labels = [f"{at + 1} of {len(scenes)}" for at in range(len(scenes))]
    heading = f"<h1>{html.escape(title)}</h1>" if title else ""
    body = f'<main class="narrow">{heading}{page.slider(frames, labels, start, playable=True)}</main>'
    return page.html(title or "sinrlab figure", body)
