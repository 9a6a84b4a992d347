"""A Sheet as a Matplotlib figure, and figures as files that are the same on every run."""

import io
import re
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.lettering import COMPASS, offset, printable
from sinrlab_explorer.figures.scene import DASHES, Areas, Formula, Labels, Lines, Paths
from sinrlab_explorer.figures.sheet import TICK_EMS, Placed, Sheet

_SETTINGS: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "sinrlab",
    "lines.scale_dashes": True,
    "path.simplify": False,
    "path.snap": False,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": "sinrlab"},
    "pdf": {"CreationDate": None, "Creator": "sinrlab", "Producer": None},
    "png": {"Software": "sinrlab"},
}
_LOCK = threading.RLock()  # Matplotlib's settings are global, and sessions share a process


@contextmanager
def _our_settings() -> Iterator[None]:
    with _LOCK, mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        yield


def draw(sheet: Sheet) -> Figure:
    """A figure at true size, with one Axes for each panel, in data coordinates."""
    with _our_settings():
        figure = Figure(figsize=(sheet.page.width / 72, sheet.height / 72), facecolor=sheet.palette.ground)
        for placed in sheet.panels:
            _add_panel(figure, sheet, placed)
        points = Affine2D().scale(1 / sheet.page.width, 1 / sheet.height) + figure.transFigure
        for compound in sheet.page_marks:
            for mark in shapes.flattened(compound, np.ones(2)):
                for artist in _artists(mark, points, figure, sheet):
                    figure.add_artist(artist)
        return figure


def file_bytes(sheet: Sheet, form: str, transparent: bool, dpi: float) -> bytes:
    out = io.BytesIO()
    with _our_settings():
        draw(sheet).savefig(out, format=form, dpi=dpi, transparent=transparent, metadata=_UNDATED[form])
    return out.getvalue()


def pdf_pages(sheets: Iterable[Sheet], transparent: bool) -> bytes:
    out = io.BytesIO()
    with PdfPages(out, metadata=_UNDATED["pdf"]) as pages:
        for sheet in sheets:
            with _our_settings():
                pages.savefig(draw(sheet), transparent=transparent)
        with _our_settings():  # the fonts are written on closing
            pages.close()
    return out.getvalue()


def _add_panel(figure: Figure, sheet: Sheet, placed: Placed) -> None:
    page, palette, panel = sheet.page, sheet.palette, placed.panel
    left, bottom, width, height = placed.box
    axes = figure.add_axes(
        (left / page.width, bottom / sheet.height, width / page.width, height / sheet.height)
    )
    axes.set(facecolor="none", xlim=placed.window[:2], ylim=placed.window[2:], axisbelow=True)
    axes.spines[:].set(visible=panel.framed, color=palette.muted, linewidth=0.7 * page.scale, zorder=2)
    for axis, ours, ticks in ((axes.xaxis, panel.x, placed.x_ticks), (axes.yaxis, panel.y, placed.y_ticks)):
        axis.set_ticks(
            [value for value, _ in ticks], [printable(text) for _, text in ticks], parse_math=False
        )
        if ours is not None and ours.grid:
            axis.grid(color=palette.faint, linewidth=0.8 * page.scale)
    tick = 0.25 * page.font
    axes.tick_params(
        labelsize=TICK_EMS * page.font, colors=palette.muted, length=tick, pad=tick, width=0.7 * page.scale
    )
    for compound in placed.marks:
        for mark in shapes.flattened(compound, placed.per_unit):
            mark = mark if isinstance(mark, Labels) else shapes.clipped(mark, placed.window, 0.05)
            for artist in _artists(mark, axes.transData, figure, sheet):
                axes.add_artist(artist)


def _artists(
    mark: Lines | Areas | Labels, transform: Transform, figure: Figure, sheet: Sheet
) -> Iterator[Artist]:
    if isinstance(mark, Labels):
        for at, ((x, y), text) in enumerate(zip(mark.points.tolist(), mark.texts, strict=True)):
            across, up = COMPASS[mark.side(at)]
            size = mark.size * sheet.page.font
            right, lift = offset(mark.side(at), mark.gap)
            lift += (0.5 * up - 0.36) * size * (not mark.upright)  # to the baseline
            formula = isinstance(text, Formula) and "_" in text and "$" not in text
            yield Text(
                x,
                y,
                re.sub(r"_(\w)", r"$_\\mathregular{\1}$", text) if formula else printable(text),
                transform=transform + ScaledTranslation(right / 72, lift / 72, figure.dpi_scale_trans),
                color=mark.colour,
                fontsize=size,
                fontweight="bold" if mark.bold else "normal",
                horizontalalignment=("center", "left", "right")[across],
                verticalalignment="center" if mark.upright else "baseline",
                rotation=90 * mark.upright,
                parse_math=formula,
            )
    elif len(mark.paths):
        style: dict[str, Any] = {"facecolor": mark.colour, "edgecolor": "none", "linewidth": 0}
        if isinstance(mark, Lines):
            dashes = DASHES[mark.dash]
            style = {"fill": False, "edgecolor": mark.colour, "linewidth": mark.width, "joinstyle": "round"}
            style |= {
                "linestyle": (0, dashes) if dashes else "solid",
                "capstyle": "butt" if dashes else "round",
            }
        yield PathPatch(
            _path(mark.paths, isinstance(mark, Areas)), transform=transform, alpha=mark.opacity, **style
        )


def _path(paths: Paths, closed: bool) -> Path:
    if isinstance(paths, np.ndarray):
        whole = np.concatenate([paths, paths[:, :1]], axis=1) if closed else paths
        vertices, lengths = whole.reshape(-1, 2), np.full(len(whole), whole.shape[1])
    else:
        rings = [np.concatenate([path, path[:1]]) if closed else path for path in paths]
        vertices, lengths = np.concatenate(rings), np.array(list(map(len, rings)))
    codes = np.full(len(vertices), Path.LINETO)
    codes[np.cumsum(lengths) - lengths] = Path.MOVETO
    if closed:
        codes[np.cumsum(lengths) - 1] = Path.CLOSEPOLY
    return Path(vertices, codes)
