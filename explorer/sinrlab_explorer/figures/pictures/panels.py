"""Several results as panels (a), (b), (c), with one legend."""

import dataclasses
import math
from collections.abc import Sequence
from string import ascii_lowercase

from sinrlab.errors import InputError
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.powers import power_name
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve
from sinrlab_explorer.figures.captions import algorithms_caption
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures.plane import plane
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Scene
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.view import View, filter_name

_MAX_COPIES_ON_SCREEN = 100  # the answers are found while the picture is drawn
_MAX_SECONDS = 2.0  # for each slow algorithm


def answer_name(result: Result) -> str:
    """'h, mean power'."""
    method = "supplied slots" if result.supplied else result.settings.algorithm
    return f"{method}, {power_name(result.settings.power)}"


def answers_to_compare(context: PlotContext) -> list[Result]:
    """Solve the links with each algorithm of the view's `side_by_side`, under the result's own settings."""
    settings, names = context.result.settings, context.view.side_by_side
    if context.page.screen and context.result.network.n > _MAX_COPIES_ON_SCREEN:
        raise InputError(f"Algorithms are shown side by side for up to {_MAX_COPIES_ON_SCREEN} links.")
    links = context.instance.replace(
        settings=settings.updated(time_limit=min(settings.time_limit, _MAX_SECONDS))
    )
    return context.remembered("side by side", lambda: [solve(links, algorithm=name) for name in names], names)


def algorithms_side_by_side(context: PlotContext) -> Scene:
    """Draw all the links once for each algorithm, with its own graph. If one fails, draw the plain plane."""
    try:
        results = answers_to_compare(context)
    except InputError as error:
        scene = plane(context)
        scene.notes.append(f"The algorithms are not shown side by side. {error}")
        return scene
    view = dataclasses.replace(context.view, window=None, inset=None)
    scene = side_by_side(results, view, context.palette, context.page)
    scene.caption = "" if context.page.screen else algorithms_caption(results)
    return scene


def _with_own_graph(view: View, result: Result) -> View:
    """Return the view with the graph of the result's algorithm in place of any other."""
    own = algorithm(result.settings.algorithm).graph
    return view.updated(layers=[*(set(view.layers) - set(GRAPHS)), *([own] if own else [])])


def side_by_side(results: Sequence[Result], view: View, palette: Palette, page: Page) -> Scene:
    """Draw the plane of each result, for the screen or for paper.

    Give it the whole view. It takes the options that mean the same for every result, and leaves out those
    that belong to one, such as the player's step.
    """
    count = len(results)
    if count > len(ascii_lowercase):
        raise InputError(f"A figure holds up to {len(ascii_lowercase)} panels; there are {count} results.")
    columns = _columns(results, view, page)
    narrow = dataclasses.replace(page, width=page.width / columns)
    shared = View(
        layers=view.layers,
        colour_by=view.colour_by,
        window=view.window,
        unit=view.unit,
        selection=view.selection,
        inset=view.inset,
        only=view.only,
        annotations=view.annotations,
        axes=view.axes,
        scale_bar=view.scale_bar,
    )
    scenes = []
    for one in results:
        seen_as = _with_own_graph(shared, one) if view.side_by_side else shared
        context = PlotContext(one, seen_as, palette, projection_for(one.instance, view), page=narrow)
        scenes.append(plane(context, axes=False))
    panels = [scene.rows[0][0] for scene in scenes]
    for letter, panel, result in zip(ascii_lowercase, panels, results, strict=False):
        panel.title = f"({letter}) {answer_name(result)}: {result.headline()}"
    legend = dict.fromkeys(
        key for scene in sorted(scenes, key=lambda s: -len(s.legend)) for key in scene.legend
    )
    notes = _once([scene.notes for scene in scenes])
    if view.only is not None:
        notes.append(f"Only {filter_name(view.only)}.")
    bars = dict.fromkeys(bar for scene in scenes for bar in scene.bars)
    if len(bars) > len({bar.title for bar in bars}):  # one quantity on several scales: say whose each is
        bars = dict.fromkeys(
            dataclasses.replace(bar, title=type(bar.title)(f"({letter}) {bar.title}"))
            for letter, scene in zip(ascii_lowercase, scenes, strict=False)
            for bar in scene.bars
        )
    return Scene(
        [panels[at : at + columns] for at in range(0, count, columns)], list(legend), notes, list(bars)
    )


def _columns(results: Sequence[Result], view: View, page: Page) -> int:
    """The fewest columns that keep the figure from growing much taller than a single panel would be."""
    count = len(results)
    if page.height:  # four in one row would be tiny, unless the page is very wide
        return 2 if count == 4 and page.width < 2.5 * page.height else count
    shape = page.shape(view.window or projection_for(results[0].instance, view).fit(results[0].instance))
    tallest = 1.5 if page.width < 330 else 0.75
    if page.width >= 330 and count <= 3:
        return count
    return next(c for c in range(1, count + 1) if math.ceil(count / c) * shape / c <= tallest or c == count)


def _once(notes: list[list[str]]) -> list[str]:
    """A note that all panels share stands once. Any other names its panel."""
    shared = [note for note in notes[0] if all(note in some for some in notes)]
    own = zip(ascii_lowercase, notes, strict=False)
    return shared + [
        type(note)(f"({letter}) {note}") for letter, some in own for note in some if note not in shared
    ]
