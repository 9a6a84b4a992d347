"""Which ink each link gets, which links stand out, and the legend that says so."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.graphs.lengths import length_classes
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.units import DB_PER_LG, shown_db, shown_lg
from sinrlab.solving.result import Result
from sinrlab_explorer.figures.scene import Key
from sinrlab_explorer.figures.study import Study
from sinrlab_explorer.figures.style import Ink

MOST_KEYS = 12
DIMMED = 0.16


@dataclass(frozen=True)
class Halo:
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

    def batches(self, among: Bools) -> Iterator[tuple[Ints, Ink, float]]:
        """Rows that share an ink and an opacity, the dim ones first."""
        for bright, opacity in ((~self.bright, DIMMED), (self.bright, 1.0)):
            for index in np.unique(self.ink_of[among & bright]):
                yield np.flatnonzero(among & bright & (self.ink_of == index)), self.inks[index], opacity


def steady_colours(before: Result | None, colours: tuple[int, ...], after: Result) -> tuple[int, ...]:
    """A palette entry for each new slot, so that as many links as possible keep their colour."""
    count = len(after.slots)
    if before is None or max(count, len(before.slots)) > 300:
        return ()
    from scipy.optimize import linear_sum_assignment

    old = [colours[number] if number < len(colours) else number for number in range(len(before.slots))]
    had = {link: colour for slot, colour in zip(before.slots, old, strict=True) for link in slot.links}
    size = max(count, min(max(old, default=0) + 1, MOST_KEYS))
    kept = np.tile(-1e-4 * np.arange(size), (count, 1))
    for number, slot in enumerate(after.slots):
        kept[number, number] += 1e-6
        np.add.at(kept[number], [had[link] for link in slot.links if had.get(link, size) < size], 1)
    chosen = tuple(linear_sum_assignment(kept, maximize=True)[1].tolist())
    return () if chosen == tuple(range(count)) else chosen


def slot_entries(study: Study) -> Ints:
    """The palette entry of each slot."""
    colours, count = study.view.colours, len(study.result.slots)
    usable = len(colours) == count and not study.palette.grey
    return np.array(colours if usable else range(count), dtype=np.int64)


def slot_ink(study: Study, slot: int) -> Ink:
    return study.palette.ink(int(slot_entries(study)[slot]))


def colouring(study: Study, glyph: str = "arrow") -> Colouring:
    palette, by = study.palette, study.view.colour_by
    period = 60 if palette.grey else len(palette.series)
    inks = [palette.ink(index) for index in range(period)] + [
        Ink(palette.idle, "dot" if palette.grey else "solid")
    ]
    geometry, network = study.instance.geometry, study.result.network
    scheduling = network.objective.serves_all
    if by == "power":
        inks, ink_of, named = _by_power(study)
    elif by == "slot":
        entries = np.append(slot_entries(study) % period, period)
        ink_of = entries[study.slot_of]
        named = [(f"slot {n + 1}" if scheduling else "chosen", int(e)) for n, e in enumerate(entries[:-1])]
    else:
        labels = geometry.group if by == "group" else length_classes(network, geometry.group)
        present, place = np.unique(labels, return_inverse=True)
        entries = (
            present if len(present) == len(set(present % period)) else np.arange(len(present))
        ) % period
        ink_of = entries[place]
        named = [
            (f"class {label}" if by == "class" else f"ℓ ≤ {shown_lg(float(label))}", int(entry))
            for label, entry in zip(present, entries, strict=True)
        ]
    notes = []
    if len(named) > MOST_KEYS:
        notes.append(f"{len(named):,} {'classes' if by == 'class' else by + 's'}: colours repeat.")
        named = [named[study.picked_slot]] if by == "slot" and study.picked_slot is not None else []
    if by == "slot" and ((study.slot_of < 0).any() or study.step is not None):
        named.append(("in no slot" if scheduling else "left out", period))
    legend = [Key(text, inks[at].colour, glyph, inks[at].dash, inks[at].shape) for text, at in named]
    bright, halos = _emphasis(study)
    legend += [Key(halo.meaning, halo.colour, "area", opacity=0.45) for halo in halos if halo.meaning]
    legend += failure_keys(study, np.ones(len(ink_of), bool))
    return Colouring(inks, ink_of, bright, halos, legend, notes)


def failure_keys(study: Study, among: Bools) -> list[Key]:
    """The legend for the marks of failure that these rows have."""
    kinds = ((study.failing, "SINR under β", "cross"), (study.out_of_range, "out of range", "ring"))
    colour = study.palette.failure
    return [Key(text, colour, "dot", shape=shape) for rows, text, shape in kinds if (rows & among).any()]


def _by_power(study: Study) -> tuple[list[Ink], Ints, list[tuple[str, int]]]:
    power = row_powers(study.result) * DB_PER_LG
    ramp = study.palette.ramp
    low, high = float(power.min(initial=np.inf)), float(power.max(initial=-np.inf))
    unit = "m" if study.result.network.noisy else ""
    if not high - low > 0.05:
        return [Ink(ramp[4])], np.zeros(len(power), np.int64), [("one power for all", 0)]
    ink_of = np.rint((power - low) / (high - low) * (len(ramp) - 1)).astype(np.int64)
    named = [(shown_db(level) + unit, at) for at, level in enumerate(np.linspace(low, high, len(ramp)))]
    return [Ink(colour) for colour in ramp], ink_of, named


def _emphasis(study: Study) -> tuple[Bools, list[Halo]]:
    palette, layers = study.palette, study.view.layers
    count = len(study.instance)
    halos = [Halo(study.selected, palette.accent, "")] if len(study.selected) else []

    def only(*rows: Ints) -> Bools:
        return np.isin(np.arange(count), np.concatenate(rows))

    if step := study.step:
        deciding, blocking = (np.array(rows, dtype=np.int64) for rows in (step.links, step.blockers))
        halos = [Halo(deciding, palette.accent, "deciding"), Halo(blocking, palette.failure, "in the way")]
        return np.ones(count, bool), halos
    if neighbours := study.neighbourhood:
        found = Halo(neighbours.largest, palette.link_edge, "largest feasible set")
        return only(neighbours.later, study.selected), [*halos, found]
    if (verdict := study.set_verdict) and verdict.culprits:
        halos.append(Halo(study.rows(verdict.culprits), palette.failure, "minimal failing subset"))
    if "witness" in layers and len(witness := study.rows(study.witnessed.witness)):
        return only(witness), [Halo(witness, palette.link_edge, "witness of the bound"), *halos]
    slot = study.field_slot if {"field", "zones"} & set(layers) else study.picked_slot
    if slot is not None:
        return only(study.result.slots[slot].rows, study.selected), halos
    return np.ones(count, bool), halos


def tips(study: Study, rows: Ints) -> list[str]:
    """The hover text of these links."""
    ids, found = study.instance.ids, []
    for row, slot, margin in zip(
        rows.tolist(), study.slot_of[rows].tolist(), study.margins_db[rows].tolist(), strict=True
    ):
        state = (
            "alone"
            if margin == math.inf
            else f"margin {margin:+.1f} dB".replace("-", "−").replace("inf", "∞")
        )
        place = f"slot {slot + 1} · {state}" if slot >= 0 else "in no slot"
        found.append(f"link {ids[row]} · {place}" + " · out of range" * bool(study.out_of_range[row]))
    return found
