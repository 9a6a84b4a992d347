"""One run of simulated annealing. Its course depends on the seed and its number alone."""

import itertools
import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sinrlab.analysis.hunting import moves
from sinrlab.analysis.hunting.question import ROOM, Question, Record, Trial, loads_under, quick_optimum, ratio
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.user_code import OwnAlgorithm

if TYPE_CHECKING:
    from sinrlab.analysis.hunting.loads import Loads

_PATIENCE = 200  # moves without progress, after which a short climb gives up its aim
_TEMPERATURE = 0.05
_ALTERNATIVES = 40

_FOR_SPAN, _FOR_LATENESS = 0.004, 0.4  # in the score, where a slot counts 1


@dataclass(frozen=True)
class _Tuning:
    """The numbers were chosen on tests/benchmarks/bench_hunt.py.

    leaps: the share of moves that give a link a very different length.
    chance: how far chance, and not closeness, decides among the places for a link.
    for_load, for_closeness: what the score takes for the one, and gives for the other.
    """

    leaps: float
    chance: float
    for_load: float
    for_closeness: float


# Links that all fit in one slot need room, and many scales. Those in several slots need many conflicts.
_ONE_SLOT, _SEVERAL_SLOTS = _Tuning(0.45, 0.25, 0.2, 0.1), _Tuning(0.0, 0.1, 0.0, 0.3)


def luby(number: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …: the lengths for restarts when the right one is unknown (Luby et al. 1993)."""
    size = (number + 1).bit_length()
    return 2 ** (size - 1) if number + 2 == 2**size else luby(number + 1 - 2 ** (size - 1))


class Climb:
    """A ratio of slots moves in rare jumps, so a climb treats its two sides apart.

    `aim` is the number of slots that the optimum is to have. First the load of the best such schedule is
    brought down to 1, which is a smooth descent. Then it is kept there, while the algorithm's slots are
    driven up. When that stalls, the next aim is taken. An aim of 0 seeks a failure of the algorithm.
    """

    def __init__(self, question: Question, number: int) -> None:
        self.question, self.number = question, number
        self.rng = np.random.default_rng([question.settings.seed, number])
        self.links = self._first_links()
        self.aims = self._aims()
        self.best: Record | None = None
        self.tried = 0
        self.crowding = np.ones(len(self.links))  # for each link, the size of its slot
        self._take_next_aim()

    def _take_next_aim(self) -> None:
        self.aim = self.aims.pop(0)
        self.tuning = _ONE_SLOT if self.aim == 1 else _SEVERAL_SLOTS
        self.score = self.top_level = -math.inf
        self.load, self.ratio, self.improved_at = math.inf, 1.0, self.tried

    @property
    def settled(self) -> bool:
        return self.best is not None and self.question.settled_by(self.best)

    @property
    def _stalled(self) -> bool:
        """The higher the ratio, the longer it is worth going on."""
        least = 0.2 if self.aims else 0.7
        patience = _PATIENCE * luby(self.number) * min(max(self.ratio - 0.8, least), 3)
        return self.tried > self.improved_at + patience

    @property
    def done(self) -> bool:
        return self.settled or (self._stalled and not self.aims)

    def advance(self, seconds: float) -> "Climb":
        """Go on for about this long. Where a climb is interrupted makes no difference to it."""
        end = time.perf_counter() + seconds
        while not self.done and time.perf_counter() < end:
            if self._stalled:
                self._take_next_aim()
            self.tried += 1
            try:
                links = self.links if self.load == math.inf else self._proposal()
            except InputError:  # a link of no length
                continue
            if links is not None:
                self._try(links)
        return self

    def _first_links(self) -> Instance:
        question, rng = self.question, self.rng
        start = question.start
        for attempt in range(200):  # noise, or the powers psi and log, allow only some lengths
            unit = moves.lengths(start).min() if len(start) else 10 * 2 ** rng.normal(0, attempt / 10)
            spread = min(question.spread, 2 ** rng.uniform(1, 7))
            links = moves.filled(start, question.n, unit, spread, rng)
            if question.loads(links) is not None and question.trial(links) is not None:
                return links
        raise InputError("The hunt needs links that can all be heard alone, and found none to start from.")

    def _aims(self) -> list[int]:
        question = self.question
        if question.failing:
            return [0]
        aims = [1, 2, 3] if self.number % 3 == 2 else [1, 2]
        if not question.settings.objective.serves_all:
            aims = [1]
        elif len(question.start) and self.number % 2 == 0 and (loads := question.loads(self.links)):
            aims = list(range(loads.fewest_slots(), 0, -1))
        return [0, *aims] if isinstance(question.settings.algorithm, OwnAlgorithm) else aims

    def _proposal(self) -> Instance | None:
        """Mostly: of many places for one link, one that is close to the others and keeps to the aim.

        A single network holds all these places, so that they cost little more than one would.
        """
        question, links, rng = self.question, self.links, self.rng
        if (kind := rng.random()) < 0.1:
            return moves.rescaled(links, rng)
        if kind < 0.3 and question.settings.objective.weighted:
            return moves.reweighted(links, rng)
        # A link that shares its slot adds least to the number of slots, so it is moved more often.
        n, chance = len(links), self.crowding**2
        v = int(rng.choice(n, p=chance / chance.sum()))
        places, others = (
            moves.alternatives(links, v, _ALTERNATIVES, self.tuning.leaps, rng),
            np.delete(moves.lengths(links), v),
        )
        length = links.metric.distance(*places)
        allowed = np.maximum(length, others.max()) <= question.spread * np.minimum(length, others.min())
        ends = np.hstack([moves.ends_of(links), places[:, allowed]])
        crowd = Instance(ends[0], ends[1], metric=links.metric, settings=links.settings)
        loads = loads_under(crowd, question.against, ROOM)
        same = question.against == question.settings.power
        own = loads if same else loads_under(crowd, question.settings.power, ROOM)
        order = np.arange(n, len(crowd))
        if loads and own and loads.network.n == own.network.n == len(crowd) and self._has_aim:
            rest = np.delete(np.arange(n), v)
            closeness = own.closeness()[n:, rest].sum(axis=1)
            chance = rng.gumbel(size=len(order)) * self.tuning.chance * 4 ** rng.normal()
            order = order[np.argsort(-closeness - chance)]
            limit = max(self.load * 1.001, ROOM * (rng.random() if self.aim == 1 else 1))
            fitting = (at for at in order if loads.of_schedule(self.aim, limit, np.append(at, rest)) < limit)
            order = np.fromiter(itertools.islice(fitting, 1), int)
        if not len(order):
            return None
        ends[:, v] = ends[:, order[0]]
        return moves.with_ends(links, ends[:, :n])

    @property
    def _has_aim(self) -> bool:
        return self.aim > 0 and self.question.settings.objective.serves_all

    def _try(self, links: Instance) -> None:
        """The Metropolis rule. The algorithm, which costs the most, runs only once the aim is kept."""
        question = self.question
        allowance = _TEMPERATURE * self.rng.exponential()
        if (loads := question.loads(links)) is None:
            return
        load = loads.of_schedule(self.aim) if self._has_aim else 0.0
        if load > max(self.load * 1.001, ROOM):
            return
        if load > ROOM and self.best is not None:
            self.improved_at = self.tried if load < 0.9 * self.load else self.improved_at
            self.links, self.load = links, load
            return
        penalty = _FOR_SPAN * math.log(moves.span(links)) + self.tuning.for_load * min(load, 1)
        trial = question.trial(links)
        if trial is not None and trial.failure == "error":  # a first call may be slow for its imports alone
            trial = question.trial(links)
        if trial is None:
            return
        if trial.failure:
            self.best = Record(links, math.inf, trial.failure)
            return
        record = Record(links, ratio(question.settings.objective, trial.value, quick_optimum(loads)))
        if self.best is None or (record.ratio >= self.best.ratio and record.rank > self.best.rank):
            if self.best is not None and self._on_an_edge(record):
                return
            self.best = record
            self.aims = [aim for aim in self.aims if aim * record.ratio < question.copies]
        score = self._reward(trial, loads, record) - penalty
        if load > ROOM:  # the first links, which are tried for the record alone
            self.load = load
            return
        if score > self.score - allowance:
            self.links, self.score, self.load = links, score, load
            self.ratio = max(self.ratio, record.ratio)
            for slot in trial.result.slots if trial.result and self._has_aim else ():
                self.crowding[slot.rows] = min(len(slot.rows), 3)
        level = trial.value if self._has_aim else score
        if level > self.top_level + 0.1:
            self.top_level, self.improved_at = level, self.tried

    def _on_an_edge(self, record: Record) -> bool:
        """Whether a small move, made both ways, loses the ratio. A ratio of sum rates has no edges."""
        if record.ratio <= 1 or self.question.settings.objective.uses_rates:
            return False
        ends = moves.ends_of(record.links)
        shift = moves.wobbled(record.links, 4 * moves.WOBBLE, self.rng) - ends
        near = (self.question.record(moves.with_ends(record.links, ends + way * shift), 1) for way in (1, -1))
        return any(one is None or one.ratio < record.ratio for one in near)

    def _reward(self, trial: Trial, loads: "Loads", record: Record) -> float:
        settings, result = self.question.settings, trial.result
        if not self.aim and result is not None:
            worst_db = min((slot.worst_sinr_db for slot in result.slots), default=math.inf)
            room_db = min(worst_db - 10 * math.log10(settings.beta), 1_000)
            crowd = max((len(slot.rows) for slot in result.slots), default=0)
            return 0.1 * crowd - math.log(max(room_db, 0) + 0.01)
        if settings.objective.uses_rates:
            return 20 * math.log(min(record.ratio, 1e9))
        if not settings.objective.serves_all:
            nearness = max(loads.heaviest_slot()[1], ROOM) ** (-1 / settings.alpha)
            return 4 * math.log(min(record.ratio, 1e9)) + nearness
        reward = trial.value + self.tuning.for_closeness * loads.closeness().sum() / len(trial.links)
        if result is None:
            return reward
        # A greedy rule comes nearer to another slot as its late slots fill up.
        lateness = sum(len(slot.rows) * 0.5**age for age, slot in enumerate(reversed(result.slots)))
        return reward + _FOR_LATENESS * (1 - 2 / max(lateness, 2))
