"""The JavaScript and CSS that show a frame and send the user's edits. They need no build step.

Start reading at app.js. A host gives it a connection to an engine.
"""

import importlib.util
import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent

STYLE_SHEETS = (
    "page.css",
    "controls.css",
    "canvas.css",
    "panels.css",
    "lesson.css",
    "dialogs.css",
    "layout.css",
)
"""The files in styles/, in the order in which a page loads them."""


@cache
def plotly_script() -> bytes:
    """Return the plotly package's own script, so that no network is needed.

    The canvas uses only scatter traces, which Plotly's core has. Setting up the other forty-odd
    trace types takes a browser over a second, so their list is emptied, if it is recognised.
    """
    spec = importlib.util.find_spec("plotly")
    script = (Path(str(spec and spec.origin)).parent / "package_data" / "plotly.min.js").read_bytes()
    return re.sub(rb"\.register\(\[(?:[\w$]+\(\),?){30,}\]\)", b".register([])", script, count=1)
