"""The PlotContext, which every function that draws a result takes as its first argument."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from sinrlab.analysis import explain
from sinrlab.analysis.changes import changed_rows
from sinrlab.analysis.inductiveness import Neighbourhood, neighbourhood
from sinrlab.analysis.networks import adjacency
from sinrlab.caching import cached_property
from sinrlab.checkpoints import TooCostly, checkpoint, within
from sinrlab.errors import InputError
from sinrlab.formatting import shown_db, shown_lg
from sinrlab.graphs.adjacency import NetworkGraph
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.lengths import length_classes
from sinrlab.graphs.registry import GRAPHS, usual_graph
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import Geometry
from sinrlab.model.instance import Instance
from sinrlab.model.slot import Slot, checked_slot
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.checking import SetVerdict, examine
from sinrlab.solving.job import Bound
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab.solving.trace import Step
from sinrlab_explorer.figures.page import PRESETS, Page
from sinrlab_explorer.figures.projection import Projection, magnitude
from sinrlab_explorer.figures.scene import Formula, Window
from sinrlab_explorer.figures.style import Palette
from sinrlab_explorer.figures.text.lettering import short

if TYPE_CHECKING:  # a View checks its names against the registries, whose functions take a PlotContext
    from sinrlab_explorer.figures.view import View

Value = TypeVar("Value")

EXAMINED_LINKS = 400
_MAX_SECONDS_ON_SCREEN = 3.0


@dataclass
class PlotContext:
    """The result to draw and the view of it, with the values that several pictures need.

    A link is identified by its row in the instance, and masks have one entry for each row. `memo` caches
    what depends on the result alone; pass the same dictionary again until the result changes.
    """

    result: Result
    view: "View"
    palette: Palette
    projection: Projection
    memo: dict[Any, Any] = field(default_factory=dict)
    hidden: int | None = None  # the row being dragged, which the canvas draws itself
    previewing: bool = False  # a drag is under way, so slow extras are left out
    preview_only: bool = False  # only the picture is wanted, and no panels
    page: Page = PRESETS["wide"]  # where the picture will stand, so that it knows how much detail fits

    def remembered(self, key: Any, compute: Callable[[], Value], version: Any = None) -> Value:
        """Return the cached value for this key, or compute it if there is none or its `version` differs."""
        checkpoint()
        if key not in self.memo or self.memo[key][0] != version:
            self.memo[key] = version, compute()
        return cast(Value, self.memo[key][1])

    def affordable(self, key: Any, compute: Callable[[], Value], version: Any = None) -> Value:
        """Like `remembered`, but on screen raise InputError if computing takes more than a few seconds."""
        if not self.page.screen:
            return self.remembered(key, compute, version)
        value = self.remembered(key, lambda: within(_MAX_SECONDS_ON_SCREEN, compute), version)
        if isinstance(value, TooCostly):
            raise InputError("It would take too long to work out here.")
        return value

    @property
    def instance(self) -> Instance:
        return self.result.instance

    @property
    def geometry(self) -> Geometry:
        return self.result.network.geometry

    def slot_name(self, slot: int) -> str:
        """Return the slot's number from 1, or a supplied schedule's own name for it, cut to fit a label."""
        return short(self.result.slot_name(slot))

    def group_name(self, group: int) -> str:
        """Name a length group by its longest length or, without positions, by its weakest gain."""
        if self.instance.has_positions and self.view.page == "around":  # as its rings and links are labelled
            return Formula(f"ℓ ≤ {magnitude(float(group), self.geometry.lg_length.max(initial=0) > 16)}")
        if self.instance.has_positions:
            return Formula(f"ℓ ≤ {shown_lg(float(group))}")
        lg_gain = self.result.network.propagation.lg_direct_gain - group * self.result.settings.alpha
        return f"gain ≥ {shown_db(lg_gain * DB_PER_LG)}"

    @cached_property
    def ends(self) -> tuple[Floats, Floats]:
        return self.projection.ends(self.instance)

    @property
    def rank(self) -> Ints:
        """Each row's place in the inductive order."""
        return self.result.network.propagation.rank

    def rows(self, ids: tuple[str, ...]) -> Ints:
        rows = self.instance.rows if ids else {}
        return np.array([rows[link] for link in ids if link in rows], dtype=np.int64)

    @cached_property
    def selected(self) -> Ints:
        return self.rows(self.view.selection)

    @cached_property
    def step_number(self) -> int | None:
        trace = self.result.trace
        return None if trace is None or self.view.step is None else min(self.view.step, len(trace.steps) - 1)

    @property
    def step(self) -> Step | None:
        trace, number = self.result.trace, self.step_number
        return None if trace is None or number is None else trace.steps[number]

    @cached_property
    def placed(self) -> tuple[Ints, Ints]:
        """The rows that are in a slot at the player's step, and the number of that slot for each."""
        if self.result.trace is not None and self.step_number is not None:
            pairs = np.array(self.result.trace.placed(self.step_number), dtype=np.int64).reshape(-1, 2)
            return pairs[:, 0], pairs[:, 1]
        members = [slot.rows for slot in self.result.slots]
        numbers = np.repeat(np.arange(len(members)), np.array(list(map(len, members)), dtype=np.int64))
        return np.concatenate([np.empty(0, np.int64), *members]), numbers

    @cached_property
    def so_far(self) -> Result:
        """The result, with each slot holding only the links that the player has placed up to its step."""
        if self.step is None:
            return self.result
        rows, numbers = self.placed
        slots = (self._slot_so_far(at, np.sort(rows[numbers == at])) for at in range(len(self.result.slots)))
        return dataclasses.replace(self.result, slots=tuple(slots))

    def _slot_so_far(self, number: int, rows: Ints) -> Slot:
        """Check these links together. If they all stay in the slot, they have their final powers."""
        final = self.result.slots[number]
        if np.array_equal(rows, final.rows):
            return final

        def check() -> Slot:
            if not np.isin(rows, final.rows).all():
                return checked_slot(self.result.network, rows)
            lg_power = final.power_db[np.searchsorted(final.rows, rows)] / DB_PER_LG
            return checked_slot(self.result.network, rows, lg_power)

        return self.remembered(("slot so far", number), check, rows.tobytes())

    def window(self, page: str, whole: Window, across_only: bool = False) -> Window:
        """What the camera of this page shows: the part zoomed to, or else the `whole`."""
        window = self.view.window_of(page) or whole
        return (*window[:2], *whole[2:]) if across_only else window

    @cached_property
    def kept(self) -> Bools:
        """The rows that pass the filter, and have arrived. No view draws the others."""
        return self._filtered() & self._arrived()

    def _arrived(self) -> Bools:
        """An online algorithm meets the links in input order, so its player hides those still to come."""
        rows, trace = np.arange(len(self.instance)), self.result.trace
        if trace is None or self.step_number is None or not algorithm(self.result.settings.algorithm).online:
            return np.ones(len(rows), bool)
        met = [row for step in trace.steps[: self.step_number + 1] for row in step.links]
        return rows <= max(met, default=-1)

    def _filtered(self) -> Bools:
        if self.view.only is None:
            return np.ones(len(self.instance), bool)
        kind, wanted = self.view.only
        groups = self.geometry.group
        if kind == "margin" and not self.can_fail:
            return np.ones(len(self.instance), bool)
        if kind == "margin":
            return explain.margins_db(self.result) <= wanted  # final margins, so that the player hides none
        if kind in ("group", "class"):
            return (groups if kind == "group" else length_classes(self.result.network, groups)) == wanted
        rows = self.rows(wanted) if kind == "links" else self.placed[0][self.placed[1] == wanted]
        return np.isin(np.arange(len(groups)), rows)

    @cached_property
    def sorted_slots(self) -> Ints:
        """The slots' numbers as the view orders them: as they are, largest first, or worst margin first."""
        slots, order = self.result.slots, self.view.slot_order
        if order == "number":
            return np.arange(len(slots))
        return np.argsort(
            [-len(s.rows) if order == "size" else s.worst_sinr_db for s in slots], kind="stable"
        )

    @cached_property
    def picked_slot(self) -> int | None:
        """The slot that the filter keeps, or else the one picked out."""
        slot = self.view.only[1] if self.view.only and self.view.only[0] == "slot" else self.view.slot
        return slot if slot is not None and slot < len(self.result.slots) else None

    @cached_property
    def slot_of(self) -> Ints:
        """Each row's slot, or −1. A link in several slots gets the one picked out, or else the first."""
        rows, numbers = self.placed
        slots = np.full(len(self.instance), -1, np.int64)
        slots[rows[::-1]] = numbers[::-1]
        if self.picked_slot is not None:
            slots[rows[numbers == self.picked_slot]] = self.picked_slot
        return slots

    @cached_property
    def failing(self) -> Bools:
        """Links in range that miss β in their slot, as it is at the player's step."""
        failing = np.zeros(len(self.instance), bool)
        for number in self.so_far.failing_slots:
            slot = self.so_far.slots[number]
            failing[slot.rows[~slot.passing]] = True
        return failing & ~self.out_of_range

    @cached_property
    def out_of_range(self) -> Bools:
        """Links that noise defeats even alone. The graphs leave them out, so they have no edges."""
        return np.isin(np.arange(len(self.instance)), self.result.network.out_of_range)

    @property
    def margins_db(self) -> Floats:
        """Each row's SINR over β at the player's step, or NaN for a link in no slot."""
        return self.remembered("margins", lambda: explain.margins_db(self.so_far), self.step_number)

    @property
    def can_fail(self) -> bool:
        """Whether links pass or fail. Otherwise they have `rates`, and no margins are shown."""
        return self.result.network.objective.can_fail

    @cached_property
    def rates(self) -> Floats:
        """Each row's rate in bit/s/Hz, which is 0 for a link that is off."""
        rates = self.remembered("rates", self.so_far.rates, self.step_number)
        return np.array([rates.get(link, 0.0) for link in self.instance.ids])

    @property
    def witnessed(self) -> Bound:
        """The result's bound if it has witness links, or else the pairwise bound."""
        proof = self.result.proof
        return proof if proof.witness else self.result.pairwise_proof

    def graph(self, kind: str) -> NetworkGraph:
        """The graph of this kind. Raises InputError if there is none, as with a proven z at α ≤ 2."""
        own = self.result.graph
        if own is not None and own.kind == kind:
            return own
        waiting = self.page.screen and self.result.network.n and not self.result.slots
        fitted = GRAPHS[kind].separation_for(self.result.settings.separation) == "fitted"
        if waiting and GRAPHS[kind].uses_separation and fitted:
            raise InputError("Its fitted separation comes with the answer.")
        return self.affordable(("graph", kind), lambda: adjacency(self.instance, kind, self.result.settings))

    def conflict_graph(self) -> ConflictGraph:
        """The graph that `conflict_kind` names. Raises InputError as `graph` does."""
        return cast(ConflictGraph, self.graph(self.conflict_kind))

    @property
    def graph_layers(self) -> list[str]:
        return [kind for kind in GRAPHS if kind in self.view.layers]

    @property
    def conflict_kind(self) -> str:
        """The graph for discs and inductiveness: the one that is shown, or else the algorithm's."""
        own = algorithm(self.result.settings.algorithm).graph or usual_graph(self.instance)
        shown = [kind for kind in self.graph_layers if GRAPHS[kind].uses_separation]
        return shown[0] if len(shown) == 1 else own

    @property
    def single(self) -> int | None:
        """The row of the one selected link."""
        return int(self.selected[0]) if len(self.selected) == 1 else None

    @cached_property
    def reception(self) -> explain.Reception | None:
        if self.single is None or self.step is not None:
            return None
        return explain.reception(self.result, self.single, self.picked_slot)

    @property
    def loudest(self) -> Ints:
        """The rows of the selected link's three worst interferers, which a picture makes stand out."""
        return np.empty(0, np.int64) if self.reception is None else self.reception.interferers[:3]

    @cached_property
    def neighbourhood(self) -> Neighbourhood | None:
        """The selected link's later neighbours, if a conflict graph or the Inductiveness panel is shown."""
        row, asked = self.single, self.view.panel == "order"
        if row is None or not self.view.shows_picture or self.step is not None or not self.can_fail:
            return None
        on_show = any(GRAPHS[kind].uses_separation for kind in self.graph_layers)
        if not asked and (self.previewing or not on_show):
            return None
        try:
            graph = self.conflict_graph()
            if row not in graph.network.row:
                return None
            return self.affordable("neighbourhood", lambda: neighbourhood(graph, row), (row, graph.kind))
        except InputError:
            return None  # the panel gives the reason

    @cached_property
    def selected_slot(self) -> Slot | None:
        """The selected links checked as one slot, or None if fewer than two are selected."""
        if len(self.selected) < 2 or (self.result.network.control and len(self.selected) > EXAMINED_LINKS):
            return None
        try:
            return self.affordable(
                "selected slot", lambda: checked_slot(self.result.network, self.selected), self.view.selection
            )
        except InputError:
            return None

    @cached_property
    def changed(self) -> Bools | None:
        """The links that are in other slots than in the view's baseline, if it has one."""
        before = self.view.baseline
        return (
            None
            if before is None or not self.result.slots
            else self.remembered("changed", lambda: changed_rows(self.result, before), before)
        )

    def in_focus(self, bright: Bools) -> Ints:
        """Return the rows to zoom to: those that are highlighted, or else the selected ones."""
        return self.selected if bright.all() else np.flatnonzero(bright & self.kept)

    @cached_property
    def set_verdict(self) -> SetVerdict | None:
        """Whether the selected links can share a slot, and why not. None if fewer than two are selected."""
        if not 2 <= len(self.selected) <= EXAMINED_LINKS or self.view.edge is not None or self.preview_only:
            return None
        if not self.can_fail:
            return None
        links = [self.instance.ids[row] for row in self.selected]
        instance = self.instance.replace(settings=self.result.settings)
        return self.remembered("set", lambda: examine(instance, links), links)

    @property
    def field_slot(self) -> int | None:
        """The slot whose field is drawn: the one picked out, the selected link's, or the first."""
        number = self.picked_slot
        if number is None:
            number = max(int(self.slot_of[self.selected[0]]), 0) if len(self.selected) else 0
        return number if number < len(self.result.slots) and len(self.so_far.slots[number].rows) else None
