"""Figures for papers, slides and notebooks. No browser is involved."""

import base64
import dataclasses
import html
import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sinrlab.analysis.sweeps import Sweep
from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.formats import embedded
from sinrlab.files.writer import write_atomically
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.figures import web_page
from sinrlab_explorer.figures.annotations import check_anchors
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.gallery import Subject, missing_runs, scene_of
from sinrlab_explorer.figures.page import Page, paper
from sinrlab_explorer.figures.pictures.iteration import iteration_of, last_round
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.renderers.to_plotly import interactive_json
from sinrlab_explorer.figures.renderers.to_svg import svg_file
from sinrlab_explorer.figures.renderers.to_tikz import tikz
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.sheet import Sheet, compose
from sinrlab_explorer.figures.style import GREY, LIGHT, Palette
from sinrlab_explorer.figures.view import PAGES, View, usual_layers

if TYPE_CHECKING:
    import matplotlib.figure
    import plotly.graph_objects

FORMATS = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "png": "image/png",
    "tex": "text/x-tex",
    "html": "text/html",
    "gif": "image/gif",
}
CARRIERS = ("svg", "pdf", "png")
MAX_FRAMES = 300
_VIEWS_WITH_ENDS = ("plane", "field", "player", "around")  # their TikZ names the ends of the links
_MAX_PIXELS = 6_000  # across a PNG

_BROWSER = Page(1000, 660, 14, 1)


@dataclass(frozen=True)
class Figure:
    """A figure that can be saved in several formats, or shown in a notebook. Make one with `figure`.

    Nothing is drawn until a method is called.

    Parameters
    ----------
    subject : what is drawn.
    name : the name of the view, such as "plane".
    view : the view options.
    preset, title, legend, caption, greyscale, transparent, carry, width, font, math : as in `figure`.
    """

    subject: Subject
    name: str
    view: View
    preset: str
    title: str
    legend: bool
    caption: bool
    greyscale: bool
    transparent: bool
    carry: bool
    _memo: dict[Any, Any] = dataclasses.field(default_factory=dict, repr=False)
    width: str | None = None
    font: str = "sans"
    math: bool = False

    @property
    def page(self) -> Page:
        """The size of the figure and of its type."""
        return paper(self.preset, self.width, self.font, self.math)

    def matplotlib(self) -> "matplotlib.figure.Figure":
        """Draw the figure with Matplotlib.

        Returns
        -------
        A Matplotlib figure at its true size, with one Axes in data coordinates for each panel.
        """
        from sinrlab_explorer.figures.renderers.to_matplotlib import draw

        return draw(self._sheet(self.page, self.view))

    def plotly(self) -> "plotly.graph_objects.Figure":
        """Draw the figure with Plotly.

        Returns
        -------
        A Plotly figure of 1000 × 660 pixels, with zoom and hover text.
        """
        import plotly.graph_objects as go

        return go.Figure(self._plotly_json())

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        """Return the PNG that a notebook shows."""
        still = dataclasses.replace(self, carry=False)
        return {"image/png": base64.b64encode(still.to_bytes("png", dpi=120)).decode()}

    def save(self, path: str | Path) -> None:
        """Write the figure to a file.

        Parameters
        ----------
        path : the file. Its extension chooses the format: .pdf, .svg, .png, .tex, .html or .gif.
        """
        write_atomically(Path(path), self.to_bytes(Path(path).suffix.lower().removeprefix(".")))

    def to_bytes(self, form: str, dpi: float | None = None) -> bytes:
        """Draw the figure in a file format.

        Parameters
        ----------
        form : "pdf", "svg", "png", "tex", "html" or "gif". A GIF holds every step of the player, and so
            does a PDF of the player if no step is chosen.
        dpi : the resolution of a PNG. By default it is 400, up to 6,000 pixels across, and a slide has
            1920 × 1080 pixels.

        Returns
        -------
        The contents of the file.
        """
        if form not in FORMATS:
            raise InputError(f"Unknown figure format {form!r}. Choose one of: {', '.join(FORMATS)}.")
        if self.carry and (form not in CARRIERS or not isinstance(self.subject, Result)):
            raise InputError("Only an SVG, PDF or PNG of one result can carry its instance.")
        page = self.page
        if form == "html":
            return self._html().encode()
        if form == "tex":
            ids = self.subject.instance.ids if isinstance(self.subject, Result) else ()
            sheet = self._sheet(dataclasses.replace(page, tex=True), self.view)
            return tikz(sheet, self.transparent, ids if self.name in _VIEWS_WITH_ENDS else ()).encode()
        if form == "gif":
            return self._gif()
        from sinrlab_explorer.figures.renderers.to_matplotlib import file_bytes, pdf_pages
        from sinrlab_explorer.figures.text.fonts import warn_of_missing_letters

        sheet = self._sheet(page, self.view)
        warn_of_missing_letters(self.font, sheet.texts())
        if form == "pdf" and self.name == "player" and self.view.step is None:
            data = pdf_pages(self._frames(), self.transparent)
        else:
            data = file_bytes(sheet, form, self.transparent, dpi or _usual_dpi(page))
        return self._carrying(data)

    def _carrying(self, data: bytes) -> bytes:
        """Return the file, with the instance inside if that was asked for."""
        if not self.carry or not isinstance(result := self.subject, Result):
            return data
        instance = result.instance.replace(settings=result.settings)
        return embedded.embed(data, share.encode(instance, self._reopening(result)))

    def _reopening(self, result: Result) -> dict[str, Any]:
        """Return the view options with which the explorer shows this figure again."""
        view = dataclasses.replace(self.view, page=self.name if self.name in PAGES else "plane")
        if self.name == "field":
            view = view.updated(
                layers=[*(layer for layer in view.layers if layer in ("ids", "numbers")), "field", "zones"]
            )
        return pinned(view, result).to_data()

    @property
    def _palette(self) -> Palette:
        return GREY if self.greyscale else LIGHT

    def _sheet(self, page: Page, view: View) -> Sheet:
        return compose(self._scene(page, view), page, self._palette)

    def _scene(self, page: Page, view: View) -> Scene:
        if self.name == "player" and view.step is None:
            view = dataclasses.replace(view, step=2**31)
        scene = scene_of(self.subject, self.name, view, self._palette, page, self._memo)
        scene.title = self.title
        scene.legend, scene.bars = (scene.legend, scene.bars) if self.legend else ([], [])
        scene.caption = scene.caption if self.caption else ""
        if isinstance(self.subject, Sweep) and not self.caption:
            scene.notes = missing_runs(self.subject)  # the plot would mislead without these
        return scene

    def _frame_views(self) -> list[View]:
        """Return a view for each step of the player, or for each round of the iteration."""
        result = self.subject
        if isinstance(result, Result) and self.name == "iteration":
            context = PlotContext(
                result, self.view, self._palette, projection_for(result.instance), self._memo
            )
            rounds = range(last_round(iteration_of(context)) + 1)
            return [dataclasses.replace(self.view, round=number) for number in rounds]
        trace = result.trace if isinstance(result, Result) and self.name == "player" else None
        if trace is None:
            raise InputError(
                "Only the player view of a traced result, and the iteration, have steps to export."
            )
        if len(trace.steps) > MAX_FRAMES:
            raise InputError(
                f"This run has {len(trace.steps):,} steps; at most {MAX_FRAMES} can be exported together."
            )
        return [dataclasses.replace(self.view, step=step) for step in range(len(trace.steps))]

    def _frames(self) -> Iterator[Sheet]:
        views = self._frame_views()
        last = self._sheet(self.page, views[-1])
        page = dataclasses.replace(self.page, height=last.height)  # frames of one size
        return (self._sheet(page, view) for view in views)

    def _gif(self) -> bytes:
        from PIL import Image

        from sinrlab_explorer.figures.renderers.to_matplotlib import file_bytes

        dpi = 72 * 960 / self.page.width
        pictures = (Image.open(io.BytesIO(file_bytes(sheet, "png", False, dpi))) for sheet in self._frames())
        first, *rest = (
            picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE) for picture in pictures
        )
        out = io.BytesIO()
        first.save(
            out, "GIF", save_all=True, append_images=rest, duration=[1400] * len(rest) + [4000], loop=0
        )
        return out.getvalue()

    def _plotly_json(self) -> dict[str, Any]:
        figure = interactive_json(self._sheet(dataclasses.replace(_BROWSER, face=self.font), self.view))
        if self.transparent:
            figure["layout"]["paper_bgcolor"] = "rgba(0,0,0,0)"
        return figure

    def _html(self) -> str:
        result = self.subject
        trace = result.trace if isinstance(result, Result) and self.name == "player" else None
        if isinstance(result, Result) and trace is not None and len(trace.steps) <= MAX_FRAMES:
            views = [dataclasses.replace(self.view, step=step) for step in range(len(trace.steps))]
            scenes = [self._scene(web_page.PAGE, view) for view in views]
            start = min(self.view.step or 0, len(scenes) - 1)
            return web_page.player_page(self.title, scenes, start, self._palette, result.instance.ids)
        if trace is not None:
            warnings.warn(f"A run of over {MAX_FRAMES} steps is exported at one step.", stacklevel=3)
        from plotly.io import to_html

        config = {"scrollZoom": True, "displaylogo": False, "showSendToCloud": False, "responsive": False}
        plot = to_html(self._plotly_json(), config, validate=False, full_html=False, div_id="figure")
        head = f'<meta charset="utf-8"><title>{html.escape(self.title or "sinrlab figure")}</title>'
        return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>{plot}</body></html>\n'


def figure(
    subject: Subject,
    view: str = "plane",
    *,
    preset: str = "wide",
    title: str = "",
    legend: bool = True,
    caption: bool = True,
    greyscale: bool = False,
    transparent: bool = False,
    carry: bool = False,
    width: str | None = None,
    font: str = "sans",
    math: bool = False,
    **options: Any,
) -> Figure:
    """Make a figure of a result, of several results side by side, of a comparison or of a sweep.

    Parameters
    ----------
    subject : a `Result`, a list of them, or what `sinrlab.compare` or `sinrlab.sweep` returns.
    view : for one result, "plane", "around", "ordering", "graph", "slots", "matrix", "margins", "field",
        "timeline", "iteration" or "player".
    preset : the page size: "column", "wide" or "slide".
    title : a heading above the picture.
    legend : whether to draw the legend.
    caption : whether to write the model's parameters and the verdict below the picture.
    greyscale : tell slots apart by tone, dash and shape, and not by colour.
    transparent : leave the background unpainted.
    carry : put the instance and settings inside the file, so that the explorer can reopen it.
    width : such as "84mm" or "3.3in", in place of the preset. The height fits the content.
    font : "sans" or "serif".
    math : set what stands between $ signs in the title and in ids as mathematics.
    **options : the view options of docs/figures.md, such as `layers`, `colour_by`, `slot`, `step`,
        `window`, `annotations` and `axes`.
        A sweep takes `labels`, and `axes` as "linear" or "log", as `sinrlab.sweep` does.

    Returns
    -------
    A `Figure`, which can be saved or shown in a notebook.

    Examples
    --------
    >>> import sinrlab
    >>> result = sinrlab.solve(sinrlab.generate("uniform", 10, seed=1))
    >>> picture = figure(result, width="84mm", layers=["interference", "ids"])
    >>> picture.to_bytes("pdf")[:4]
    b'%PDF'
    """
    paper(preset, width, font)  # refuses a wrong one now
    if isinstance(subject, Sweep):
        axes = options.pop("axes", True)  # True is the default of every figure, and keeps the sweep's own
        subject = subject.styled(options.pop("labels", None), None if axes is True else axes)
    chosen = usual_view(subject).updated(**options)
    if isinstance(subject, Result) and chosen.annotations:
        check_anchors(chosen.annotations, subject.instance.rows)
    return Figure(
        subject,
        view,
        chosen,
        preset,
        title,
        legend,
        caption,
        greyscale,
        transparent,
        carry,
        {},
        width,
        font,
        math,
    )


def plain_svg(figure: Figure) -> bytes:
    """Return the figure as an SVG that is drawn without Matplotlib. It sets no $…$ as mathematics."""
    sheet = figure._sheet(dataclasses.replace(figure, math=False).page, figure.view)
    svg = svg_file(sheet, None if figure.transparent else figure._palette.ground)
    return figure._carrying(svg.encode(errors="replace"))


def preview_address(figure: Figure, dpi: float, plain: bool) -> str:
    """Return the figure as a data address for an <img>: a PNG, or with `plain`, the `plain_svg`."""
    kind, data = (
        (FORMATS["svg"], plain_svg(figure)) if plain else (FORMATS["png"], figure.to_bytes("png", dpi))
    )
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _usual_dpi(page: Page) -> float:
    return 144 if page.height else min(400, 72 * _MAX_PIXELS / page.width)


def pinned(view: View, result: Result) -> View:
    """Return the view with the result's slots stored in it, if solving again might not give them.

    That is so if they were supplied, cut short, or made by a user's algorithm.
    """
    name = result.settings.algorithm
    own = isinstance(name, OwnAlgorithm) and not result.supplied
    if view.schedule is not None or not (result.supplied or result.stopped or own):
        return view
    powers = result.powers_to_save()
    slots: dict[str, Any] = {"schedule": [slot.links for slot in result.slots], "power_db": powers}
    slots["slot_names"] = result.slot_names
    return view.updated(**slots, schedule_by=str(name), step=None) if own else view.updated(**slots)


def usual_view(subject: Subject) -> View:
    """Return the default view: it shows the algorithm's graph, and the interferers of a selected link."""
    own = (
        algorithm(subject.settings.algorithm).graph
        if isinstance(subject, Result) and not subject.supplied
        else None
    )
    return View(
        layers=usual_layers(own, subject.instance if isinstance(subject, Result) else None), panel="why"
    )
