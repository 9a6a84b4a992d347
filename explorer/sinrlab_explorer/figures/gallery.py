"""From a result, a comparison or a sweep to its Scene, with its caption."""

import math
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.model.settings import Settings
from sinrlab.model.units import counted, shown, shown_db
from sinrlab.solving.registry import uses_alpha
from sinrlab.solving.result import Result
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.pictures import charts
from sinrlab_explorer.figures.pictures.panels import side_by_side
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Scene, Window
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.view import View, filter_name

Subject = Result | Sweep | Sequence[Entry] | Sequence[Contender] | Sequence[Result]
"""One result, a sweep, a comparison, or results to put side by side."""


def picture(context: PlotContext, name: str, page: Page) -> Scene:
    context.page = page
    if name not in VIEWS:
        raise InputError(f"Unknown view {name!r}. Choose one of: {', '.join(VIEWS)}.")
    if reason := VIEWS[name].why_not(context.instance, context.result.settings):
        raise InputError(reason)
    return VIEWS[name].draw(context)


def scene_of(
    subject: Subject, name: str, view: View, palette: Palette, page: Page, memo: dict[Any, Any]
) -> Scene:
    """`name` and `memo` apply to a single result."""
    if isinstance(subject, Result):
        scene = picture(
            PlotContext(subject, view, palette, projection_for(subject.instance), memo), name, page
        )
        scene.caption = f"{_method(subject)}; {_model(subject.settings, instance=subject.instance)}"
        scene.caption += "." if name == "player" or view.step is not None else f": {subject.headline()}."
        scene.notes += _selection_notes(view)
        return scene
    if isinstance(subject, Sweep):
        scene = _zoomed(charts.sweep(subject, palette), view.window_of("sweep"))
        size = f", n = {subject.n}" if subject.n is not None and subject.vary != "n" else ""
        separation = subject.settings.separation
        z = (
            ""
            if subject.vary == "z"
            else f", {separation} z"
            if isinstance(separation, str)
            else f", z = {separation:g}"
        )
        scene.caption = (
            f"Instances: {subject.kind}{size}; {_model(subject.settings, PARAMETERS[subject.vary])}{z}."
        )
        return scene
    if isinstance(subject, Sequence) and (stacked := [one for one in subject if isinstance(one, Contender)]):
        scene = charts.shares(stacked, palette)
        scene.caption = (
            f"Means over {counted(len(stacked[0].values), 'layout')}; {_model(stacked[0].settings, 'γ α')}."
        )
        return scene
    results = [one for one in subject if isinstance(one, Result)] if isinstance(subject, Sequence) else []
    entries = [one for one in subject if isinstance(one, Entry)] if isinstance(subject, Sequence) else []
    if results:
        scene = side_by_side(results, view, palette, page)
    elif entries:
        scene, results = (
            _zoomed(charts.comparison(entries, palette), view.window_of("compare")),
            [entry.result for entry in entries if entry.result],
        )
    else:
        raise InputError("A figure needs a result, a list of results, a comparison or a sweep.")
    models = [f"n = {len(one.instance):,}, {_model(one.settings, 'γ')}." for one in results]
    lettered = (f"({letter}) {model}" for letter, model in zip(ascii_lowercase, models, strict=False))
    scene.caption = models[0] if entries or len(set(models)) == 1 else " ".join(lettered)
    return scene


def _selection_notes(view: View) -> list[str]:
    notes = [f"Only {filter_name(view.only)}."] if view.only else []
    return notes + (
        [f"Changes are from {view.baseline_name}."] if view.baseline and view.baseline_name else []
    )


def _zoomed(chart: Scene, window: Window | None) -> Scene:
    if window is not None:
        chart.rows[0][0].window = (*window[:2], *chart.rows[0][0].window[2:])
    return chart


def _method(result: Result) -> str:
    method = "Supplied schedule" if result.supplied else f"Algorithm {result.settings.algorithm}"
    metric = result.instance.metric
    method += f", z = {shown(result.separation)}" if result.separation is not None else ""
    method += "" if result.network.propagation.power_law else f"; {result.network.propagation.title}"
    return method + (f"; {metric.title}" if metric.name != "euclidean" and metric.axes else "")


def _model(settings: Settings, varied: str = "", instance: Instance | None = None) -> str:
    parts = {"α": f"α = {shown(settings.alpha)}", "β": f"β = {shown(settings.beta)}"}
    if instance is not None and not uses_alpha(instance, settings):
        del parts["α"]
    if not settings.objective.thresholded:
        parts["β"] = f"gap Γ = {shown(settings.gap)}"
    if settings.power is not None:
        parts["γ"] = power_name(settings.power)
    if settings.bidirectional:
        parts["direction"] = "bidirectional"
    if settings.margin > 1:
        parts["margin"] = f"margin {shown_db(10 * math.log10(settings.margin))}"
    if settings.noise:
        noise, largest = (shown(10 * math.log10(mw), 4) for mw in (settings.noise, settings.max_power or 1))
        parts["noise"] = f"noise {noise} dBm, largest power {largest} dBm"
    return ", ".join(text for symbol, text in parts.items() if symbol not in varied.split())
