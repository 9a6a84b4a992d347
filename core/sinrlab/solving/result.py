"""A checked answer."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

import numpy as np

from sinrlab.caching import cached_property
from sinrlab.formatting import counted, listed, shown, shown_db, spelled_out
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.arrays import Floats
from sinrlab.model.description import describe_model
from sinrlab.model.fading import success_chances
from sinrlab.model.feasibility import passes
from sinrlab.model.instance import Instance
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.settings import Settings
from sinrlab.model.slot import Slot, packed, slot_rates, unpacked
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.bounds import quick_bound
from sinrlab.solving.guarantees import Guarantee, unproved
from sinrlab.solving.job import Bound
from sinrlab.solving.registry import algorithm
from sinrlab.solving.trace import Trace

if TYPE_CHECKING:
    import pandas as pd

RECORD_COLUMNS = ("link", "slot", "power_db", "sinr_db", "feasible")

_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,14}")


@dataclass(frozen=True, eq=False)
class Result:
    """An answer whose slots have been through the feasibility check. `solve` and `check` make these.

    Start with `headline`, `summary`, `verdict`, `bound` and `to_frame`.

    Parameters
    ----------
    network : the instance under the settings that were used. See also `instance` and `settings`.
    slots : the `Slot` objects. Capacity and the sum rate have one.
    value : the number of slots, or for capacity the count or weight of the one slot, or its sum rate.
    seconds : the time that the algorithm took.
    separation : the z that a graph algorithm used.
    rounds : the number of rounds that `distributed` took.
    stopped : the time limit or the user ended a run that had more to do.
    notes : what a reader should know about the answer, one sentence each.
    faults : what makes a supplied schedule wrong besides its SINRs, such as a missing link.
    trace : the algorithm's steps, if they were asked for.
    own_bound : the bound that the algorithm proved, if it did. Read `proof` for the bound in any case.
    supplied : the slots came from the caller, and not from an algorithm.
    slot_names : what a supplied schedule calls its slots, or None if they are numbered from 1.
    brought_power_db : the powers that a supplied schedule brought, as they were written, for each slot.

    Examples
    --------
    >>> import sinrlab
    >>> links = sinrlab.Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)], ids=["a", "b"])
    >>> result = sinrlab.solve(links, algorithm="exact")
    >>> result.value, result.verdict, result.is_optimal()
    (2, 'feasible', True)
    """

    network: Network = field(repr=False)
    slots: tuple[Slot, ...] = field(repr=False)
    value: float
    seconds: float = 0.0
    separation: float | None = None
    rounds: int | None = None
    stopped: bool = False
    notes: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    trace: Trace | None = field(default=None, repr=False)
    own_bound: Bound | None = field(default=None, repr=False)
    supplied: bool = False
    slot_names: tuple[str, ...] | None = None
    brought_power_db: tuple[Floats, ...] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "notes", tuple(dict.fromkeys((*self.network.notes, *self.notes, *self._radio_notes())))
        )

    def __getstate__(self) -> dict[str, object]:
        """Unpickling many small arrays would hold up every thread of a server, so the slots go as a few."""
        return vars(self) | {"slots": packed(self.slots)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state | {"slots": unpacked(*state["slots"])})

    def _radio_notes(self) -> tuple[str, ...]:
        """Under the paper's model with β > 1, the SINR itself keeps apart the links of one node."""
        network = self.network
        kept_apart = network.reference > 1 + TOLERANCE and network.propagation.power_law
        if kept_apart or network.instance.nodes is None:
            return ()
        for index, slot in enumerate(self.slots):
            ends = network.instance.nodes[:, slot.rows]
            if slot.feasible and len(np.intersect1d(*ends)):  # only the sum rate lets that pass
                return ("A node sends and receives at once, so the link into it has no rate.",)
            if len(slot.rows) > 1 and slot.feasible and len(np.unique(ends)) < ends.size:
                name = self.slot_name(index)
                return (f"In slot {name} a node serves two links at once. One radio a node forbids that.",)
        return ()

    def slot_name(self, index: int) -> str:
        """Return the name of ``slots[index]``: the supplied schedule's own, or else its number from 1."""
        return str(index + 1) if self.slot_names is None else self.slot_names[index]

    @property
    def instance(self) -> Instance:
        return self.network.instance

    @property
    def settings(self) -> Settings:
        """The settings used, with the power filled in."""
        return self.network.settings

    @property
    def out_of_range(self) -> tuple[str, ...]:
        """Links that noise defeats even alone. Algorithms leave them out."""
        return tuple(self.instance.ids[row] for row in self.network.out_of_range)

    @cached_property
    def failing_slots(self) -> tuple[int, ...]:
        """The indices of the slots that do not pass the check, the undecided ones included."""
        return tuple(number for number, slot in enumerate(self.slots) if not slot.feasible)

    @property
    def undecided_slots(self) -> tuple[int, ...]:
        """The indices of the slots for which power control found no powers, though some may exist."""
        return tuple(number for number in self.failing_slots if self.slots[number].undecided)

    @property
    def verdict(self) -> str:
        """The outcome in words: "feasible", "infeasible", or "not decided" if only that stands in the way."""
        if self.feasible:
            return "feasible"
        if self.faults or self._leaves_links_out or self.failing_slots != self.undecided_slots:
            return "infeasible"
        return "not decided"

    @property
    def _leaves_links_out(self) -> bool:
        return self.network.objective.serves_all and len(self.network.out_of_range) > 0

    @cached_property
    def graph(self) -> ConflictGraph | None:
        """The conflict graph that the algorithm worked on, if it used one."""
        entry = algorithm(self.settings.algorithm)
        if entry.graph is None or self.separation is None:
            return None
        return GRAPHS[entry.graph].on(self.network.thresholded.target, self.separation, entry.online)

    @property
    def guarantee(self) -> Guarantee:
        """What was proved in advance. The check has the last word: a failing answer gets no promise."""
        name, problem = self.settings.algorithm, self.settings.problem
        promise = unproved() if self.supplied else algorithm(name, problem).guarantee(self.graph)
        if not promise.feasible or self.feasible:
            return promise
        if self.failing_slots and self.failing_slots == self.undecided_slots:
            return Guarantee(False, None, "No guarantee is given: the powers of a slot were not found.")
        if self.failing_slots:
            return Guarantee(
                False, None, "No guarantee applies: a slot fails, so an assumption does not hold."
            )
        return Guarantee(False, None, "No schedule serves a link that is out of range.")

    def is_feasible(self) -> bool:
        """The same as `feasible`."""
        return self.feasible

    @property
    def feasible(self) -> bool:
        """Whether every slot passes the check and, for a schedule, every link is served."""
        return not (self.failing_slots or self.faults or self._leaves_links_out)

    @cached_property
    def keeps_margin(self) -> bool:
        """Whether it is feasible for β times the margin, which is what the bound is about."""
        target = self.network.target
        return self.feasible and (
            target is self.network
            or all(passes(target, slot.sinr_db / DB_PER_LG).all() for slot in self.slots)
        )

    def rates(self) -> dict[str, float]:
        """For each link that is served, lg(1 + SINR/Γ) in bit/s/Hz, in its worst slot."""
        rates: dict[str, float] = {}
        for slot in dict.fromkeys(self.slots):
            for link, rate in zip(slot.links, slot_rates(self.network, slot).tolist(), strict=True):
                rates[link] = min(rate, rates.get(link, math.inf))
        return rates

    def success_chances(self) -> dict[str, float]:
        """For each link that is served, its chance of reaching β under Rayleigh fading, in its worst slot."""
        chances: dict[str, float] = {}
        for slot in dict.fromkeys(self.slots):
            for link, chance in zip(slot.links, success_chances(self.network, slot).tolist(), strict=True):
                chances[link] = min(chance, chances.get(link, 1))
        return chances

    @cached_property
    def proof(self) -> Bound:
        """The bound with its reason and witness. Computed on first use, unless the algorithm gave one."""
        return self.own_bound or self.pairwise_proof

    @cached_property
    def pairwise_proof(self) -> Bound:
        """The bound from pairs of links alone. For a schedule, it always has a witness."""
        if self.powers_vary:
            return quick_bound(Network(self.instance, self.settings.updated(power="control")).target)
        return quick_bound(self.network.target)

    def power_db_of(self, index: int) -> Floats:
        """Return the powers of ``slots[index]``. Given powers are as given, and not made relative."""
        slot = self.slots[index]
        if not self.network.given:
            return slot.power_db
        if self.brought_power_db is not None:
            return self.brought_power_db[index]
        return self.network.row_lg_power[slot.rows] * DB_PER_LG

    def powers_to_save(self) -> tuple[tuple[float, ...], ...] | None:
        """Return the powers to save with the slots, or None if the links and the settings give them."""
        if not (self.network.control or self.powers_vary):
            return None
        return tuple(tuple(self.power_db_of(index).tolist()) for index in range(len(self.slots)))

    @cached_property
    def powers_vary(self) -> bool:
        """Whether a supplied schedule has other powers than the one that is given for each link.

        A link may be louder in one slot than in another, or above the largest power. A bound for
        one fixed power a link does not hold for such a schedule, so it gets that of control.
        """
        if self.brought_power_db is None or not self.network.given:
            return False
        given_db = self.network.row_lg_power * DB_PER_LG
        pairs = zip(self.slots, self.brought_power_db, strict=True)
        return any((np.abs(powers - given_db[slot.rows]) > 1e-6).any() for slot, powers in pairs)

    @property
    def bound(self) -> float:
        """No answer under this power has fewer slots, or for capacity a greater value."""
        return self.proof.value

    def is_optimal(self) -> bool:
        """Whether the answer is feasible and meets the bound."""
        return self.keeps_margin and self.network.objective.meets(self.value, self.bound, self.network.weight)

    def records(self) -> Iterator[tuple[str, int | str, float, float, bool]]:
        """Yield `RECORD_COLUMNS` for each link in each slot. Slot names are integers if all are numbers."""
        names = [self.slot_name(index) for index in range(len(self.slots))]
        numbered = all(_WHOLE_NUMBER.fullmatch(name) for name in names)
        for name, slot in zip(names, self.slots, strict=True):
            columns = (slot.power_db.tolist(), slot.sinr_db.tolist(), slot.passing.tolist())
            for link, power, sinr, passing in zip(slot.links, *columns, strict=True):
                yield link, int(name) if numbered else name, power + 0.0, sinr + 0.0, passing

    def to_frame(self) -> "pd.DataFrame":
        """A row for each link in each slot: link, slot (its name), power_db, sinr_db and feasible.

        If the nodes have names, the columns `from` and `to` follow.
        """
        import pandas as pd

        frame = pd.DataFrame(list(self.records()), columns=list(RECORD_COLUMNS))
        return frame.assign(**self.instance.name_columns(frame["link"]))

    def headline(self) -> str:
        """Return the value and the verdict in a few words, such as '9 slots, all feasible'."""
        failing, undecided = len(self.failing_slots), len(self.undecided_slots)
        served = sum(len(slot.rows) for slot in self.slots)
        text = self.network.objective.described(self.value, served, len(self.instance))
        judged = self.slots if self.network.objective.can_fail else ()
        if len(judged) == 1:
            text += f", {judged[0].verdict.upper()}" if failing else ", feasible"
        elif judged:
            counts = {"INFEASIBLE": failing - undecided, "NOT DECIDED": undecided}
            text += (
                "".join(f", {count:,} {word}" for word, count in counts.items() if count) or ", all feasible"
            )
        flaws = [f"{counted(len(self.out_of_range), 'link')} OUT OF RANGE"] if self.out_of_range else []
        flaws += ["NOT A VALID SCHEDULE"] if self.faults else []
        flaws += ["SHORT OF THE MARGIN"] if self.feasible and not self.keeps_margin else []
        return f"{text}, {'and' if failing else 'but'} {' and '.join(flaws)}" if flaws else text

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        """In a notebook, the summary, and a picture if an installed package has registered one."""
        bundle: dict[str, object] = {"text/plain": self.summary()}
        for registered in entry_points(group="sinrlab.notebook_picture"):
            bundle |= registered.load()(self)
        return bundle

    def summary(self) -> str:
        """A few lines of plain text that any console can print: symbols are spelled out."""
        settings, objective = self.settings, self.network.objective
        method = "supplied schedule" if self.supplied else settings.algorithm
        if self.separation is not None:
            method += f", z = {shown(self.separation, 4)}"
            method += "".join(
                f", {phrase}" for phrase in algorithm(settings.algorithm).graph_phrases(settings)
            )
        if self.rounds is not None:
            method += f", {counted(self.rounds, 'round')}"
        bound = "optimal" if self.is_optimal() else f"{objective.bound_side} {objective.shown(self.bound)}"
        lines = [
            self.headline(),
            f"links:      {len(self.instance):,} ({self.instance.metric.title})",
            f"model:      {describe_model(settings, self.instance, varied=['metric'])}",
            f"method:     {method}",
            f"bound:      {bound}. {self.proof.reason}",
        ]
        if objective.can_fail:
            worst = min((slot.worst_sinr_db for slot in self.slots), default=math.inf)
            lines.append(f"worst SINR: {shown_db(worst)} (β = {shown_db(10 * math.log10(settings.beta))})")
        elif rates := self.rates().values():
            lines.append(f"link rates: {shown(min(rates))} to {shown(max(rates))} bit/s/Hz")
        for number in self.failing_slots[:10]:
            slot = self.slots[number]
            victims = [link for link, passing in zip(slot.links, slot.passing, strict=True) if not passing]
            outcome = "is not decided; the best powers found fail" if slot.undecided else "fails"
            lines.append(f"slot {self.slot_name(number)} {outcome} at: {listed(victims)}")
        if self.out_of_range:
            lines.append(f"out of range: {listed(list(map(self.instance.link_label, self.out_of_range)))}")
        return spelled_out("\n".join([*lines, *self.faults, *(f"note: {note}" for note in self.notes)]))
