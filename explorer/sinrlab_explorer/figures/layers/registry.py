"""The layers that can be switched on. A layer's switch, `--layers` name and help come from its row here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from sinrlab.graphs.registry import GRAPHS, GraphKind
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab.solving.registry import algorithm
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.layers import (
    bars,
    curves,
    discs,
    edges,
    field,
    interference,
    node_labels,
    power,
    rings,
    room,
)
from sinrlab_explorer.figures.layers.drawing import PlaneDrawing
from sinrlab_explorer.figures.scene import Panel

LAYER_GROUPS = {"causes": "Show", "graphs": "Graph", "extras": "Also show", "charts": "Chart below"}
"""The title of each group of switches."""


def always_applies(instance: Instance, settings: Settings) -> None:
    """The `why_not` of a layer or a view that can be drawn for every instance."""


@dataclass(frozen=True)
class Layer:
    """One row of the registry.

    name: used by `--layers`, by `figure(layers=...)` and in saved scenes.
    label: the text of its switch. In the label and the help, ``_x`` is a subscript.
    group: one of LAYER_GROUPS.
    draw: adds the layer's marks and legend keys to the plane. If it raises InputError, the message
        becomes a note under the picture. It is None for a layer that only changes the links and labels.
    why_not: returns a sentence that says why the layer cannot be drawn, or None if it can.
    chart: for a layer that stands below the links, returns its panel. It may raise InputError too.
    """

    name: str
    label: str
    help: str
    group: str
    draw: Callable[[PlotContext, PlaneDrawing], None] | None
    why_not: Callable[[Instance, Settings], str | None] = always_applies
    chart: Callable[[PlotContext], Panel] | None = None


def _chart_layer(
    name: str,
    label: str,
    help: str,
    chart: Callable[[PlotContext], Panel],
    why_not: Callable[[Instance, Settings], str | None] = always_applies,
) -> Layer:
    return Layer(name, label, help, "charts", None, why_not, chart)


def _graph_layer(kind: GraphKind) -> Layer:
    def why_not(instance: Instance, settings: Settings) -> str | None:
        return None if kind.applies_to(instance) else "It needs positions, and these links have only gains."

    return Layer(kind.name, kind.label, kind.help, "graphs", partial(edges.draw_edges, kind.name), why_not)


_ROWS = (
    *map(_graph_layer, GRAPHS.values()),
    Layer(
        "discs",
        "Discs",
        "A disc of radius z·d/2 round each sender, so that the discs of neighbours overlap.",
        "graphs",
        discs.draw_discs,
        discs.why_not,
    ),
    Layer(
        "interference",
        "Interference",
        "Who disturbs whom, and a gauge of each receiver’s load.",
        "causes",
        interference.draw_interference,
    ),
    Layer(
        "rings",
        "Rings round a receiver",
        "The senders at each distance from the selected receiver, and their total affectance.",
        "extras",
        rings.draw_rings,
        rings.why_not,
    ),
    Layer(
        "room",
        "Room for a long link",
        "Where the selected link’s sender disturbs the shortest link, and where it is too near the others.",
        "extras",
        room.draw_room,
        room.why_not,
    ),
    Layer("power", "Power", "Rings round each sender, more for a louder one.", "causes", power.draw_power),
    Layer(
        "field",
        "SINR field",
        "A heat map of the SINR of the selected links, or of one slot.",
        "causes",
        field.draw_field,
        field.why_not,
    ),
    Layer(
        "zones",
        "Reception zones",
        "Where each sender can be received, for the selected links or for one slot.",
        "extras",
        field.draw_zones,
        field.why_not,
    ),
    Layer("witness", "Bound’s witness", "Picks out the links that prove the bound.", "extras", None),
    Layer("numbers", "Slot numbers", "Each link’s slot, on a disc at its sender.", "extras", None),
    Layer("ids", "Ids", "Each link’s id, in italics.", "extras", None),
    Layer("nodes", "Node names", "The name of the node at each end.", "extras", None, node_labels.why_not),
    Layer(
        "ends",
        "Names of ends",
        "Names the sender s_v, the receiver r_v and the length ℓ_v of each selected link, or of a few links.",
        "extras",
        None,
    ),
    _chart_layer("loads", "Loads", "Each link’s total affectance, against its limit.", bars.loads),
    _chart_layer(
        "product", "Two links", "Their affectances on each other, and the product of the two.", bars.product
    ),
    _chart_layer(
        "halves",
        "Halves of a load",
        "A link’s load from its own length group, and from the rest.",
        bars.halves,
    ),
    _chart_layer("exponents", "Lengths", "Each length, in doublings of the shortest.", bars.exponents),
    _chart_layer(
        "ring-sums",
        "Rings added up",
        "The affectance on the selected link from its first rings, at α = 2 and α = 3.",
        curves.ring_sums,
        rings.why_not,
    ),
    _chart_layer("gamma", "Slots against γ", "First fit’s slots under each power.", curves.slots_by_gamma),
)

LAYERS = {layer.name: layer for layer in _ROWS}


def layers_on_offer(group: str, instance: Instance, settings: Settings) -> list[Layer]:
    """Return the layers of this group that should have a switch."""
    uses_threshold = settings.objective.can_fail or algorithm(settings.algorithm).only_scored
    if group in ("graphs", "charts") and not uses_threshold:  # these rest on β, which has no control then
        return []
    return [one for one in LAYERS.values() if one.group == group and not one.why_not(instance, settings)]
