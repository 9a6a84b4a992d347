"""The views of one result. A view's tab, `--view` name and help come from its row here."""

from collections.abc import Callable
from dataclasses import dataclass

from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab_explorer.figures import log_polar
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers.registry import always_applies
from sinrlab_explorer.figures.pictures import (
    around,
    graph,
    iteration,
    margins,
    matrix,
    ordering,
    plane,
    player,
    slots,
    timeline,
)
from sinrlab_explorer.figures.scene import Scene


@dataclass(frozen=True)
class Picture:
    """One row of the registry.

    name: used by `--view`, by `figure` and in saved scenes.
    label: the text of its tab. rate_label: the text instead, where links have rates and no threshold.
    group: "tabs" if it has a tab in the explorer, or "exports" if it is offered only as a figure.
    draw: returns its Scene.
    why_not: returns a sentence that says why it cannot be drawn, or None if it can.
    """

    name: str
    label: str
    help: str
    group: str
    draw: Callable[[PlotContext], Scene]
    why_not: Callable[[Instance, Settings], str | None] = always_applies
    rate_label: str | None = None

    def label_for(self, settings: Settings) -> str:
        """Return the label under these settings."""
        return self.label if settings.objective.can_fail else self.rate_label or self.label


_ROWS = (
    Picture("plane", "Plane", "The links as arrows, with the chosen layers.", "tabs", plane.plane),
    Picture("ordering", "Ordering", "The links in inductive order.", "tabs", ordering.ordering),
    Picture("graph", "Graph", "The conflict graph in a free layout.", "tabs", graph.graph),
    Picture("slots", "By slot", "A small plane for each slot.", "tabs", slots.slots),
    Picture(
        "timeline",
        "Timeline",
        "Who sends and who receives in each slot, node by node.",
        "tabs",
        timeline.timeline,
    ),
    Picture(
        "around",
        "Around",
        "The links round one receiver, in their true directions, with a logarithmic radius.",
        "tabs",
        around.around,
        log_polar.why_not,
    ),
    Picture("matrix", "Matrix", "How much each link disturbs each other link.", "tabs", matrix.matrix),
    Picture(
        "margins",
        "Margins",
        "How far each link’s SINR is above the threshold, or each link’s rate.",
        "tabs",
        margins.margins,
        rate_label="Rates",
    ),
    Picture(
        "iteration",
        "Iteration",
        "Distributed power control, round by round.",
        "tabs",
        iteration.iteration,
        iteration.why_not,
    ),
    Picture("field", "SINR field", "The plane with the SINR field of one slot.", "exports", plane.field),
    Picture("player", "Steps", "One step of the algorithm, with its pseudocode.", "exports", player.player),
)

VIEWS = {picture.name: picture for picture in _ROWS}
