"""A Sheet as a Matplotlib figure, and figures as files that are the same on every run."""

import io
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
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from sinrlab.errors import InputError
from sinrlab_explorer.figures import shapes
from sinrlab_explorer.figures.scene import DASHES, Areas, Formula, Labels, Lines, Paths
from sinrlab_explorer.figures.sheet import TICK_EMS, Placed, Sheet
from sinrlab_explorer.figures.text import fonts
from sinrlab_explorer.figures.text.latex import pieces
from sinrlab_explorer.figures.text.lettering import printable, text_positions

_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,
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
def _our_settings(sheet: Sheet) -> Iterator[None]:
    with _LOCK, mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        families = fonts.families_for(sheet.page.face, sheet.texts())[0]
        mpl.rcParams.update({"font.family": families, "mathtext.fontset": fonts.MATH_FONTS[sheet.page.face]})
        if not all(map(fonts.is_truetype, families)):
            # Otherwise Matplotlib would embed them as TrueType, and PDF readers would complain.
            mpl.rcParams["pdf.fonttype"] = 3
        # SVG keeps its text as text where any viewer has a like font. Otherwise it holds the outlines.
        mpl.rcParams["svg.fonttype"] = "none" if families == [fonts.FAMILIES["sans"]] else "path"
        yield


def draw(sheet: Sheet) -> Figure:
    """A figure at true size, with one Axes for each panel, in data coordinates."""
    with _our_settings(sheet):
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
    with _our_settings(sheet):
        draw(sheet).savefig(out, format=form, dpi=dpi, transparent=transparent, metadata=_UNDATED[form])
    return out.getvalue()


def pdf_pages(sheets: Iterable[Sheet], transparent: bool) -> bytes:
    out = io.BytesIO()
    with PdfPages(out, metadata=_UNDATED["pdf"]) as pages:
        for sheet in sheets:
            with _our_settings(sheet):
                pages.savefig(draw(sheet), transparent=transparent)
        with _our_settings(sheet):  # the fonts are written on closing; there is always a sheet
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
        axis.set_ticks([value for value, _ in ticks], [_written(text, page.math)[0] for _, text in ticks])
        for label, (_, text) in zip(axis.get_ticklabels(), ticks, strict=True):
            label.set_parse_math(_written(text, page.math)[1])
        if ours is not None and ours.grid:
            axis.grid(color=palette.faint, linewidth=0.8 * page.scale)
    tick = 0.25 * page.font
    axes.tick_params(
        labelfontfamily=mpl.rcParams["font.family"],
        labelsize=TICK_EMS * page.font,
        colors=palette.muted,
        length=tick,
        pad=tick,
        width=0.7 * page.scale,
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
        positions = text_positions(mark, sheet.page.font)
        for (x, y), (text, right, up, align) in zip(mark.points.tolist(), positions, strict=True):
            written, has_math = _written(text, sheet.page.math)
            yield Text(
                x,
                y,
                written,
                transform=transform + ScaledTranslation(right / 72, up / 72, figure.dpi_scale_trans),
                color=mark.colour,
                fontsize=mark.size * sheet.page.font,
                fontweight="bold" if mark.bold else "normal",
                horizontalalignment=align,
                verticalalignment="baseline",
                rotation=90 if mark.upright else 0,
                rotation_mode="anchor",
                parse_math=has_math,
                fontstyle="italic" if mark.italic else "normal",
                fontfamily=mpl.rcParams["font.family"],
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


def _written(text: str, math: bool) -> tuple[str, bool]:
    """The text as Matplotlib wants it, and whether it holds mathematics."""
    parts = pieces(text, math)
    if not any(is_math for _, is_math in parts):
        return printable(text), False
    written = "".join(f"${part}$" if is_math else part.replace("$", r"\$") for part, is_math in parts)
    if not isinstance(text, Formula):
        try:
            MathTextParser("path").parse(written)
        except (ValueError, RecursionError):
            raise InputError(
                f"The mathematics in {text[:60]!r} cannot be set: check its commands and braces."
            ) from None
    return written, True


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
