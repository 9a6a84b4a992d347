"""From a result, a comparison or a sweep to its Scene, with its caption."""

from collections.abc import Sequence
from typing import Any

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweeps import Sweep
from sinrlab.errors import InputError
from sinrlab.solving.result import Result
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.figures import captions
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures import charts
from sinrlab_explorer.figures.pictures.below import VIEWS_WITH_CHARTS, chart_panels
from sinrlab_explorer.figures.pictures.panels import algorithms_side_by_side, side_by_side
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Scene, Window
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.tables import sweep_refusals
from sinrlab_explorer.figures.view import View, filter_name

Subject = Result | Sweep | Sequence[Entry] | Sequence[Contender] | Sequence[Result]
"""One result, a sweep, a comparison, or results to put side by side."""


def picture(context: PlotContext, name: str, page: Page) -> Scene:
    context.page = page
    if name == "charts" and page.screen:
        return Scene([chart_panels(context)])
    if name not in VIEWS:
        raise InputError(f"Unknown view {name!r}. Choose one of: {', '.join(VIEWS)}.")
    if reason := VIEWS[name].why_not(context.instance, context.result.settings):
        raise InputError(reason)
    if name == "plane" and context.view.compares_algorithms:
        return algorithms_side_by_side(context)
    scene = VIEWS[name].draw(context)
    if name in VIEWS_WITH_CHARTS and not page.screen:  # on screen, the charts are a plot of their own
        scene.rows += [[panel] for panel in chart_panels(context)]
    return scene


def scene_of(
    subject: Subject, name: str, view: View, palette: Palette, page: Page, memo: dict[Any, Any]
) -> Scene:
    """Return the picture of a subject, with its caption. `name` and `memo` apply only to a single result."""
    if isinstance(subject, Result):
        context = PlotContext(subject, view, palette, projection_for(subject.instance, view), memo)
        scene = picture(context, name, page)
        if not scene.caption:  # a picture that is not of the result has written its own
            scene.caption = captions.result_caption(
                subject, with_verdict=name != "player" and view.step is None
            )
            scene.notes += _view_notes(subject, name, view)
        return scene
    if isinstance(subject, Sweep):
        scene = _zoomed(charts.sweep(subject, palette), view.window_of("sweep"))
        is_users = isinstance(subject.kind, OwnAlgorithm)
        scene.caption = captions.sweep_caption(subject, with_kind=not is_users)
        if is_users:  # a caption would set the _ of a name as a subscript, and a note does not
            scene.notes.insert(0, f"Instances from {subject.kind}.")
        if subject.ratio:
            scene.notes.append(captions.sweep_ratio_note(subject))
        scene.notes += missing_runs(subject)
        return scene
    items = subject if isinstance(subject, Sequence) else ()
    if contenders := [one for one in items if isinstance(one, Contender)]:
        scene = charts.shares(contenders, palette)
        scene.caption = captions.stack_caption(contenders)
    elif results := [one for one in items if isinstance(one, Result)]:
        scene = side_by_side(results, view, palette, page)
        scene.caption = captions.side_by_side_caption(results)
    elif entries := [one for one in items if isinstance(one, Entry)]:
        scene = _zoomed(charts.comparison(entries, palette, page), view.window_of("compare"))
        scene.caption = captions.comparison_caption(entries)
    else:
        raise InputError("A figure needs a result, a list of results, a comparison or a sweep.")
    return scene


def missing_runs(sweep: Sweep) -> list[str]:
    """Return the notes that say which runs a sweep's plot lacks, if it lacks any."""
    answered = len(sweep.runs) + len(sweep.reference_runs)
    count = [f"{answered:,} of {sweep.planned:,} runs."] if answered < sweep.planned else []
    return count + sweep_refusals(sweep, with_reasons=False)


def _view_notes(result: Result, name: str, view: View) -> list[str]:
    """Return what the explorer's controls would tell a reader: the filter, the baseline and the step."""
    notes = []
    if view.only:
        notes.append(f"Only {filter_name(view.only, result.slot_names)}.")
    if view.baseline and view.baseline_name:
        notes.append(f"Changes are from {view.baseline_name}.")
    if view.step is not None and result.trace is not None and name != "player":
        count = len(result.trace.steps)
        notes.append(f"At step {min(view.step + 1, count)} of {count}.")
    return notes


def _zoomed(chart: Scene, window: Window | None) -> Scene:
    if window is not None:
        chart.rows[0][0].window = (*window[:2], *chart.rows[0][0].window[2:])
    return chart
