"""Which ink each link gets, which links stand out, and the legend that says so."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.analysis.inductiveness import Neighbourhood
from sinrlab.graphs.lengths import length_classes
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.units import DB_PER_LG
from sinrlab.numerics import cheapest_assignment
from sinrlab.solving.result import Result
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.scene import ColourBar, Formula, Key
from sinrlab_explorer.figures.style import Ink

MAX_KEYS = 12
DIMMED, _DIMMED_ON_PAPER = 0.16, 0.32
_CROWD = 150  # among more links, one is lost unless the others are dimmed
_MAX_COLOURED = 36  # with more slots than this in sight, colours would only be noise


@dataclass(frozen=True)
class Halo:
    """A glow behind some links. `meaning` is its text in the legend, or empty for none."""

    rows: Ints
    colour: str
    meaning: str


@dataclass(frozen=True)
class Colouring:
    """Row i is drawn with ``inks[ink_of[i]]``, at full strength where `bright`."""

    inks: list[Ink]
    ink_of: Ints
    bright: Bools
    halos: list[Halo]
    legend: list[Key]
    notes: list[str]
    bars: list[ColourBar]
    dimmed: float = DIMMED

    def batches(self, among: Bools) -> Iterator[tuple[Ints, Ink, float]]:
        """Rows that share an ink and an opacity, the dim ones first."""
        for bright, opacity in ((~self.bright, self.dimmed), (self.bright, 1.0)):
            for index in np.unique(self.ink_of[among & bright]):
                yield np.flatnonzero(among & bright & (self.ink_of == index)), self.inks[index], opacity


def steady_colours(before: Result | None, colours: tuple[int, ...], after: Result) -> tuple[int, ...]:
    """A palette entry for each new slot, so that as many links as possible keep their colour."""
    count = len(after.slots)
    if before is None or max(count, len(before.slots)) > 300:
        return ()
    old = [colours[number] if number < len(colours) else number for number in range(len(before.slots))]
    had = {link: colour for slot, colour in zip(before.slots, old, strict=True) for link in slot.links}
    size = max(count, min(max(old, default=0) + 1, MAX_KEYS))
    kept = np.tile(-1e-4 * np.arange(size), (count, 1))
    for number, slot in enumerate(after.slots):
        kept[number, number] += 1e-6
        np.add.at(kept[number], [had[link] for link in slot.links if had.get(link, size) < size], 1)
    chosen = tuple(cheapest_assignment(-kept))
    return () if chosen == tuple(range(count)) else chosen


def slot_entries(context: PlotContext) -> Ints:
    """The palette entry of each slot."""
    colours, count = context.view.colours, len(context.result.slots)
    usable = len(colours) == count and not context.palette.grey
    return np.array(colours if usable else range(count), dtype=np.int64)


def slot_ink(context: PlotContext, slot: int) -> Ink:
    return context.palette.ink(int(slot_entries(context)[slot]))


def colouring(
    context: PlotContext, among: Bools, glyph: str = "arrow", neighbours: bool = False
) -> Colouring:
    """Choose each link's ink and highlighting, and make the legend for the rows in the mask `among`.

    With `neighbours`, the later neighbours of a selected link are highlighted.
    """
    palette, by, notes = context.palette, context.view.colour_by, []
    bars: list[ColourBar] = []
    bright, halos = _emphasis(context, neighbours or context.view.panel == "order")
    if by == "power":
        inks, ink_of, bars = _by_power(context)
        named = {} if bars else {0: Key("one power for all", inks[0].colour, glyph)}
    else:
        period = palette.ink_count
        inks = [*map(palette.ink, range(period)), Ink(palette.idle, "dot" if palette.grey else "solid")]
        label_of, entries, name = _labels(context, period)
        ink_of, present = (
            entries[label_of],
            np.unique(label_of[among & bright]),
        )
        if len(present) > MAX_KEYS + (-1 in present):
            count = f"{len(entries) - (by == 'slot'):,} {'classes' if by == 'class' else by + 's'}"
            if len(present) > _MAX_COLOURED and (among & bright).sum() > _CROWD:
                ink_of = np.where(label_of < 0, period, 0)
                advice = ": pick one out" if context.page.screen else ""
                notes.append(f"{count}, too many for colours{advice}.")
            elif palette.grey:
                notes.append(f"{count}, too many for a legend.")
            else:
                notes.append(f"{count}: colours repeat.")
            present = present[present < 0]
        if context.step is not None and by == "slot":
            present = np.union1d(present, [-1])
        ordered = sorted(present.tolist(), key=lambda label: (label < 0, label))
        named = {
            at: Key(name(at), (ink := inks[entries[at]]).colour, glyph, ink.dash, ink.shape) for at in ordered
        }
    legend = list(named.values())
    legend += [
        Key(h.meaning, h.colour, "area", opacity=0.45)
        for h in halos
        if h.meaning and (context.step or among[h.rows].any())
    ]
    dimmed = DIMMED if context.page.screen or among.sum() > _CROWD else _DIMMED_ON_PAPER
    return Colouring(inks, ink_of, bright, halos, legend + failure_keys(context, among), notes, bars, dimmed)


def _labels(context: PlotContext, period: int) -> tuple[Ints, Ints, Callable[[int], str]]:
    """Each row's slot (or −1), group or class, counted from 0; the palette entry of each; and its name."""
    network, by = context.result.network, context.view.colour_by
    if by == "slot":
        served, idle = ("slot {}", "in no slot") if network.objective.serves_all else ("chosen", "left out")
        entries = np.append(slot_entries(context) % period, period)
        return (
            context.slot_of,
            entries,
            lambda slot: idle if slot < 0 else served.format(context.slot_name(slot)),
        )
    groups = context.geometry.group
    values, label_of = np.unique(
        groups if by == "group" else length_classes(network, groups), return_inverse=True
    )
    entries = (values if len(values) == len(set(values % period)) else np.arange(len(values))) % period
    if by == "class":
        return label_of, entries, lambda at: f"class {values[at]}"
    return label_of, entries, lambda at: context.group_name(values[at])


def failure_keys(context: PlotContext, among: Bools) -> list[Key]:
    """The legend for the marks of failure that these rows have."""
    kinds = (
        (context.failing, Formula("SINR under β"), "cross"),
        (context.out_of_range, "out of range", "ring"),
    )
    colour = context.palette.failure
    return [Key(text, colour, "dot", shape=shape) for rows, text, shape in kinds if (rows & among).any()]


def _by_power(context: PlotContext) -> tuple[list[Ink], Ints, list[ColourBar]]:
    power, ramp = row_powers(context.result) * DB_PER_LG, context.palette.ramp
    low, high = float(power.min(initial=np.inf)), float(power.max(initial=-np.inf))
    if not high - low > 0.05:
        return [Ink(ramp[4])], np.zeros(len(power), np.int64), []
    edges = np.linspace(low, high, len(ramp) + 1)[1:-1]
    title = "power (dBm)" if context.result.network.noisy else "power (dB)"
    digits = 0 if high - low > 20 else 1 if high - low > 1 else 2
    bar = ColourBar(title, ramp, tuple(f"{edge:.{digits}f}".replace("-", "−") for edge in edges))
    return list(map(Ink, ramp)), np.searchsorted(edges, power), [bar]


def largest_name(near: Neighbourhood) -> str:
    return "largest feasible set found" if len(near.largest) < near.most else "largest feasible set"


def _emphasis(context: PlotContext, neighbours: bool) -> tuple[Bools, list[Halo]]:
    """Return the mask of links drawn at full strength, and the halos. The first rule that applies wins."""
    palette, layers = context.palette, context.view.layers
    count = len(context.instance)
    halos = [Halo(context.selected, palette.accent, "")] if len(context.selected) else []

    def only(*rows: Ints) -> Bools:
        return np.isin(np.arange(count), np.concatenate(rows))

    if step := context.step:
        deciding, blocking = (np.array(rows, dtype=np.int64) for rows in (step.links, step.blockers))
        halos = [Halo(deciding, palette.accent, "deciding"), Halo(blocking, palette.failure, "in the way")]
        return np.ones(count, bool), halos
    if neighbours and (near := context.neighbourhood):
        return only(near.later, context.selected), [
            *halos,
            Halo(near.largest, palette.link_edge, largest_name(near)),
        ]
    if (verdict := context.set_verdict) and verdict.culprits:
        halos.append(Halo(context.rows(verdict.culprits), palette.failure, "minimal failing subset"))
    if "witness" in layers and len(witness := context.rows(context.witnessed.witness)):
        return only(witness), [Halo(witness, palette.link_edge, "witness of the bound"), *halos]
    if context.changed is not None:
        changed = np.flatnonzero(context.changed)
        return only(changed, context.selected), [
            Halo(changed, palette.close_edge, "changed its slot"),
            *halos,
        ]
    if (
        count > _CROWD
        and context.single is not None
        and context.view.panel == "why"
        and not context.previewing
    ):
        return only(context.selected, context.loudest), halos
    if context.selected_slot is not None and {"field", "zones", "interference"} & set(layers):
        return only(context.selected), halos
    slot = context.field_slot if {"field", "zones"} & set(layers) else context.picked_slot
    if slot is not None:
        return only(context.result.slots[slot].rows, context.selected), halos
    return np.ones(count, bool), halos


def tips(context: PlotContext, rows: Ints) -> list[str]:
    """The hover text of these links. The plane and the strip share what either has made."""
    known: dict[int, str] = context.remembered("tips", dict, (context.picked_slot, context.step_number))
    new = np.array([row for row in rows.tolist() if row not in known], dtype=np.int64)
    known.update(zip(new.tolist(), _new_tips(context, new), strict=True))
    return [known[row] for row in rows.tolist()]


def _new_tips(context: PlotContext, rows: Ints) -> list[str]:
    instance, found = context.instance, []
    ids = {row: instance.link_label(instance.ids[row]) for row in rows.tolist()}
    if not context.can_fail:
        states = (
            f"{context.rates[row]:.2f} bit/s/Hz" if context.slot_of[row] >= 0 else "off" for row in rows
        )
        return [f"link {ids[row]} · {state}" for row, state in zip(rows, states, strict=True)]
    for row, slot, margin in zip(
        rows.tolist(), context.slot_of[rows].tolist(), context.margins_db[rows].tolist(), strict=True
    ):
        state = (
            "alone"
            if margin == math.inf
            else f"margin {margin:+.1f} dB".replace("-", "−").replace("inf", "∞")
        )
        place = f"slot {context.slot_name(slot)} · {state}" if slot >= 0 else "in no slot"
        if context.out_of_range[row]:
            place += " · out of range"
        found.append(f"link {ids[row]} · {place}")
    return found


def selected_colour(context: PlotContext) -> str | None:
    """Return the first selected link's colour, with which the canvas draws it during a drag."""
    if not len(context.selected):
        return None
    inks = colouring(context, np.zeros(len(context.instance), bool))
    return inks.inks[inks.ink_of[context.selected[0]]].colour
