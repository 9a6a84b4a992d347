"""The layers that are charts. They stand below the links."""

from sinrlab.errors import InputError
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.scene import Panel

VIEWS_WITH_CHARTS = ("plane", "around")


def has_charts(context: PlotContext) -> bool:
    """Return whether the view's page has a chart below it."""
    view = context.view
    return view.page in VIEWS_WITH_CHARTS and any(LAYERS[name].chart for name in view.layers)


def chart_panels(context: PlotContext) -> list[Panel]:
    """Return a panel for each chart that is switched on. One that cannot be drawn gives the reason."""
    panels = []
    for layer in (LAYERS[name] for name in context.view.layers):
        if layer.chart is None:
            continue
        try:
            if reason := layer.why_not(context.instance, context.result.settings):
                raise InputError(reason)
            panels.append(layer.chart(context))
        except InputError as error:
            title = f"“{layer.label}” is not drawn. {error}"
            panels.append(Panel((0, 1, 0, 1), aspect=0.01, title=title, framed=False))
    return panels
